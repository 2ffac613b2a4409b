"""Solves any number of states in chunks of bounded memory, refining each mesh until it is fine enough."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.double_layer.backend import require_dolfinx
from tensiolyte.double_layer.cells import FINE_GRADING, MAX_CELLS, WEAK_STEP_GRADING, Cells, graded_cells
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.double_layer.states import States
from tensiolyte.errors import SolveError

if TYPE_CHECKING:
    from tensiolyte.double_layer.newton import Solved

BLOCK_STATES = 1024
"""States that are meshed at a time."""
CHUNK_CELLS = 2048
"""Cells that are solved at a time."""
MAX_REFINEMENTS = 40
MAX_PIECES = 8
"""Into which one refinement cuts a cell."""

_chain_lock = threading.Lock()
"""Threads share the cached chains, and a solve overwrites its chain's arrays."""


@dataclass(frozen=True)
class Goal:
    """How a batch is discretised, and how exact its excesses must be."""

    numerics: Numerics
    tolerance: float
    weak_steps: bool = False
    """Whether to judge errors against the whole excess energy, and start with wide cells in the layers.

    Under weak steps the field holds little of that energy, so resolving the field itself would be wasted work.
    """


class Refined(NamedTuple):
    cells: Cells
    solved: "Solved"


class _Estimate(NamedTuple):
    depth: Floats
    cell_error: Floats
    """Each cell's share of its state's relative error."""


def excess_depths(states: States, goal: Goal) -> Floats:
    """Each state's excess of each ion over its bulk density, in angstrom."""
    depth = np.empty(states.d.shape)
    grading = WEAK_STEP_GRADING if goal.weak_steps else FINE_GRADING
    block_size = max(1, int(BLOCK_STATES / max(goal.numerics.resolution, 1)))
    for start in range(0, len(states), block_size):
        rows = slice(start, start + block_size)
        block = states if len(states) <= block_size else states[rows]
        depth[rows] = _refined_depths(block, graded_cells(block, goal.numerics, grading), goal)
    return depth


def solve_one(state: States, numerics: Numerics, tolerance: float, comm: Any = None) -> Refined:
    """One state's final mesh and solution."""
    cells = graded_cells(state, numerics)
    for _ in range(MAX_REFINEMENTS):
        solved = solve_cells(state, cells, numerics, tolerance, comm)
        if solved.cell_error.sum() <= tolerance:
            return Refined(cells, solved)
        cells = _refine(cells, solved.cell_error, numerics.degree, tolerance)
    raise _unresolved(tolerance)


def solve_cells(states: States, cells: Cells, numerics: Numerics, tolerance: float, comm: Any = None) -> "Solved":
    """Solve on exactly these cells, split over the ranks of `comm` if given."""
    require_dolfinx()
    from tensiolyte.double_layer.chain import chain_for
    from tensiolyte.double_layer.forms import FormKind
    from tensiolyte.double_layer.newton import solve_on

    kind = FormKind(numerics.degree, distinct_charges=len(set(states.charges)), has_image=states.image is not None)
    # With no bound on the mesh's error, Newton's must be negligible beside whatever it is.
    newton_tolerance = 1e-15 if tolerance == np.inf else min(tolerance / 10, 1e-7)
    if comm is not None and comm.size > 1:
        from tensiolyte.double_layer.split_chain import split_chain

        with split_chain(len(cells), kind, comm) as chain:
            return solve_on(chain, states, cells, numerics.far, newton_tolerance)
    with _chain_lock:
        return solve_on(chain_for(len(cells), kind), states, cells, numerics.far, newton_tolerance)


def _refined_depths(states: States, cells: Cells, goal: Goal, refinements: int = 0) -> Floats:
    """Solve on `cells`, and then on finer cells for the states that miss the goal."""
    if refinements == MAX_REFINEMENTS:
        raise _unresolved(goal.tolerance)
    depth, cell_error = _solve_in_chunks(states, cells, goal)
    resolved = np.add.reduceat(cell_error, cells.first) <= goal.tolerance
    if not resolved.all():
        unresolved = np.flatnonzero(~resolved)
        errors = cell_error[~resolved.repeat(cells.counts)]
        finer = _refine(cells.select(unresolved), errors, goal.numerics.degree, goal.tolerance)
        depth[unresolved] = _refined_depths(states[unresolved], finer, goal, refinements + 1)
    return depth


def _solve_in_chunks(states: States, cells: Cells, goal: Goal) -> _Estimate:
    if len(cells) <= CHUNK_CELLS:
        return _solve_chunk(states, cells, goal)
    chunks = [
        _solve_chunk(states[rows], cells.select(np.arange(rows.start, rows.stop)), goal)
        for rows in _chunks(cells.counts)
    ]
    depth = np.concatenate([chunk.depth for chunk in chunks])
    return _Estimate(depth, np.concatenate([chunk.cell_error for chunk in chunks]))


def _solve_chunk(states: States, cells: Cells, goal: Goal) -> _Estimate:
    solved = solve_cells(states, cells, goal.numerics, goal.tolerance)
    if not goal.weak_steps:
        return _Estimate(solved.depth, solved.cell_error)
    excess_energy = (states.strength * np.abs(solved.depth)).sum(axis=1)
    field_share = solved.field_energy / (solved.field_energy + excess_energy)
    return _Estimate(solved.depth, solved.cell_error * field_share.repeat(cells.counts))


def _chunks(counts: Ints) -> Iterator[slice]:
    """Runs of states with at most CHUNK_CELLS cells, or single states with more."""
    ends, start = counts.cumsum(), 0
    while start < len(counts):
        limit = ends[start] - counts[start] + CHUNK_CELLS
        stop = max(start + 1, int(np.searchsorted(ends, limit, side="right")))
        yield slice(start, stop)
        start = stop


def _refine(cells: Cells, errors: Floats, degree: int, tolerance: float) -> Cells:
    """Split the cells that exceed their share of the tolerance. In n pieces, an error falls by n^(2 degree)."""
    allowed = (tolerance / 2 / cells.counts).repeat(cells.counts)
    times_too_large = np.nan_to_num(errors / allowed, nan=np.inf)
    pieces = np.ceil(times_too_large ** (0.5 / degree)).clip(1, MAX_PIECES)
    finer = cells.split(pieces.astype(np.intp))
    if finer.counts.max() > MAX_CELLS:
        raise _unresolved(tolerance)
    return finer


def _unresolved(tolerance: float) -> SolveError:
    return SolveError(
        f"the double layer could not be resolved to {tolerance:g} within {MAX_CELLS:,} cells and "
        f"{MAX_REFINEMENTS} refinements; raise the element degree or the tolerance"
    )
