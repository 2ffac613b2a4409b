"""A DOLFINx mesh of unit cells in a row, with its forms and PETSc solver, reused from solve to solve.

Callers number cells and degrees of freedom from left to right; DOLFINx's numbering stays in this module.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from dolfinx import fem
from mpi4py import MPI
from petsc4py import PETSc

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.double_layer.compatibility import create_mesh, pack_coefficients
from tensiolyte.double_layer.forms import FormKind, Forms, forms_for
from tensiolyte.errors import SolveError


def _unit_cells(size: int, element: Any, comm: Any, partitioner: Any) -> Any:
    """The mesh of the interval from 0 to `size`. The first rank supplies it, and `partitioner` spreads it."""
    vertices = np.arange(size + 1.0)[:, None]
    cells = np.arange(size)[:, None] + np.array([0, 1])
    if comm.rank != 0:
        vertices, cells = vertices[:0], cells[:0]
    return create_mesh(comm, cells, vertices, element, partitioner)


class Discretisation:
    """The mesh, functions and forms of a chain on any communicator."""

    def __init__(self, forms: Forms, size: int, comm: Any, partitioner: Any = None) -> None:
        self.size, self.kind, self.degree = size, forms.kind, forms.kind.degree
        domain = _unit_cells(size, forms.domain.ufl_coordinate_element(), comm, partitioner)
        space = fem.functionspace(domain, forms.potential.ufl_element())
        data = fem.Function(fem.functionspace(domain, forms.data.ufl_element()))
        coefficients = {forms.potential: fem.Function(space), forms.data: data}
        self._residual, self._jacobian = (
            fem.create_form(form, spaces, domain, {}, coefficients, {})
            for form, spaces in [(forms.residual, [space]), (forms.jacobian, [space, space])]
        )
        # For each degree of freedom and each cell in DOLFINx's order, its index from the left.
        self._dof_of = self._number_dofs(space)
        self._cell_dofs = self._dof_of[space.dofmap.list]
        self._cell_of = self._cell_dofs[:, 0] // self.degree

        # The coefficients are written straight into the rows that the kernels read: a cell's potential, then its data.
        self._packed = pack_coefficients(self._residual)
        (rows,) = self._packed.values()
        self._packed_u, self._packed_data = rows[:, : self.degree + 1], rows[:, self.degree + 1 :]

    def _number_dofs(self, space: Any) -> Ints:
        """The index from the left of each of DOLFINx's degrees of freedom."""
        x = space.tabulate_dof_coordinates()[:, 0]
        cell = np.floor(x + 1e-6)
        points = np.sort(space.element.basix_element.points[:, 0])
        return (cell * self.degree + np.searchsorted(points, x - cell - 1e-6)).astype(np.intp)

    def load(self, data: Floats, diagonal: Floats, source: Floats) -> None:
        """Set the problem.

        Args:
            data: As `forms` lays it out. The axes are the quadrature point, the quantity and the cell.
            diagonal: With `source`, it adds point terms diagonal * u - source to the residual.
            source: An entry for each degree of freedom.
        """
        self._packed_data[:] = data.reshape(-1, self.size).T[self._cell_of]
        self._diagonal, self._source = diagonal.take(self._dof_of), source.take(self._dof_of)

    def _point_terms(self, u: Floats) -> Floats:
        """Their residual at `u`, which the forms now hold too."""
        self._packed_u[:] = u.take(self._cell_dofs)
        return self._diagonal * u.take(self._dof_of) - self._source

    def newton_step(self, u: Floats, refresh: bool) -> Floats:
        """The Jacobian's inverse times the residual, at `u`. Only `refresh` assembles a new Jacobian."""
        raise NotImplementedError


class Chain(Discretisation):
    """A chain on one rank. DOLFINx assembles straight into the arrays that PETSc factorises."""

    def __init__(self, forms: Forms, size: int) -> None:
        super().__init__(forms, size, MPI.COMM_SELF)
        dofs = len(self._dof_of)
        self._left_to_right = np.argsort(self._dof_of)

        self._csr = fem.create_matrix(self._jacobian)
        self._entries = self._csr.data
        indptr, indices = (np.array(a, dtype=PETSc.IntType) for a in (self._csr.indptr, self._csr.indices))
        row_of_entry = np.arange(dofs).repeat(np.diff(indptr))
        self._on_diagonal = np.flatnonzero(indices == row_of_entry)
        self._matrix = PETSc.Mat().createAIJWithArrays(dofs, (indptr, indices, self._entries), comm=PETSc.COMM_SELF)
        self._rhs, self._step = np.zeros(dofs), np.zeros(dofs)
        arrays: list[Any] = [self._rhs, self._step]
        self._vectors = [PETSc.Vec().createWithArray(array, comm=PETSc.COMM_SELF) for array in arrays]

        self._factor = PETSc.PC().create(PETSc.COMM_SELF)
        self._factor.setType("cholesky")
        self._factor.setFactorSolverType("petsc")
        self._factor.setFactorOrdering("natural")
        self._factor.setOperators(self._matrix)

    def newton_step(self, u: Floats, refresh: bool) -> Floats:
        constants, coefficients = np.zeros(0), self._packed
        self._rhs[:] = self._point_terms(u)
        fem.assemble_vector(self._rhs, self._residual, constants, coefficients)
        if refresh:
            self._entries.fill(0)
            self._entries[self._on_diagonal] = self._diagonal
            fem.assemble_matrix(self._csr, self._jacobian, constants=constants, coeffs=coefficients)
            self._matrix.assemble()
        self._factor.apply(*self._vectors)
        if self._factor.getFailedReason():
            _cached_chain.cache_clear()  # PETSc keeps the failure
            raise SolveError("the Jacobian could not be factorised: the energies are too extreme")
        return self._step.take(self._left_to_right)


def chain_for(cells: int, kind: FormKind) -> Chain:
    """A chain of at least `cells` cells. Sizes are rounded up and reused, as each mesh takes an MPI communicator."""
    size_step = 2 ** max(2, int(math.log2(cells)) - 3)  # eight sizes for each doubling
    size = math.ceil(cells / size_step) * size_step
    return _cached_chain(size, kind)


@lru_cache(maxsize=32)
def _cached_chain(size: int, kind: FormKind) -> Chain:
    return Chain(forms_for(kind), size)
