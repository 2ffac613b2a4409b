"""One chain split over MPI ranks. Assembly and the linear solve are shared; every rank gets the answer."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from dolfinx import fem, la
from dolfinx.fem import petsc
from petsc4py import PETSc

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.double_layer.chain import Discretisation
from tensiolyte.double_layer.compatibility import partition
from tensiolyte.double_layer.forms import FormKind, Forms, forms_for
from tensiolyte.errors import TensiolyteError


class SplitChain(Discretisation):
    """A chain of which each rank of `comm` holds a run of neighbouring cells."""

    def __init__(self, forms: Forms, size: int, comm: Any) -> None:
        def partition_in_order(_comm: Any, ranks: int, _types: Any, topology: Any) -> Any:
            supplied_cells = len(topology[0]) // 2
            return partition(np.arange(supplied_cells) * ranks // size)

        super().__init__(forms, size, comm, partition_in_order)
        self._comm = comm
        self._matrix = petsc.create_matrix(self._jacobian)
        self._vectors = (*self._matrix.createVecs(), self._matrix.createVecLeft())
        self._solver = PETSc.KSP().create(comm)
        self._solver.setType("preonly")
        # Every PETSc build has this direct solver, and a 1D factorisation is cheap to repeat on each rank.
        self._solver.getPC().setType("redundant")
        self._solver.setOperators(self._matrix)

    def newton_step(self, u: Floats, refresh: bool) -> Floats:
        step, rhs, diagonal = self._vectors
        owned = rhs.getLocalSize()
        point_terms = self._point_terms(u)
        residual = fem.assemble_vector(self._residual, coeffs=self._packed)
        residual.scatter_reverse(la.InsertMode.add)
        rhs.array[:] = (residual.array + point_terms)[:owned]
        if refresh:
            diagonal.array[:] = self._diagonal[:owned]
            self._matrix.zeroEntries()
            petsc.assemble_matrix(self._matrix, self._jacobian, coeffs=self._packed)
            self._matrix.assemble()
            self._matrix.setDiagonal(diagonal, PETSc.InsertMode.ADD_VALUES)
        self._solver.solve(rhs, step)
        local_step = np.zeros_like(u)
        local_step[self._dof_of[:owned]] = step.array_r
        return self._comm.allreduce(local_step)

    def destroy(self) -> None:
        for handle in (self._solver, self._matrix, *self._vectors):
            handle.destroy()


@contextmanager
def split_chain(cells: int, kind: FormKind, comm: Any) -> Iterator[SplitChain]:
    """A chain for one solve. Every rank must enter and leave the block, as PETSc frees its objects collectively."""
    failure = ""
    try:
        forms = forms_for(kind)
    except TensiolyteError as error:
        failure = str(error)
    for message in comm.allgather(failure):
        if message:  # all ranks raise, or the others would wait for the one that failed
            raise TensiolyteError(message)
    # Padding gives every rank a cell.
    chain = SplitChain(forms, max(cells, comm.size), comm)
    try:
        yield chain
    finally:
        chain.destroy()
