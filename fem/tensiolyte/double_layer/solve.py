"""Solves any number of states in chunks of bounded memory, refining each mesh until it is fine enough."""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.double_layer.backend import require_dolfinx
from tensiolyte.double_layer.cells import FINE_GRADING, MAX_CELLS, WEAK_FIELD_GRADING, Cells, graded_cells
from tensiolyte.double_layer.field import Field
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.double_layer.states import States
from tensiolyte.double_layer.survey import Features, surveyed
from tensiolyte.errors import SolveError

if TYPE_CHECKING:
    from tensiolyte.double_layer.discrete import Solved

BLOCK_STATES = 4096
"""States that are meshed at a time, where their meshes are of the usual size."""
CHUNK_CELLS = 4096
"""Cells that are solved at a time."""
MAX_REFINEMENTS = 40
MAX_PIECES = 8
"""Into which one refinement cuts a cell."""
FINEST_SAMPLING = 1e-9
"""The tolerance of a profile is of an energy, the square of its error. Its integrals need not be as exact."""
COARSEST_SURVEY = 1e-4
LEAST_NET_SHARE = 0.05
"""Of its parts. A summed excess that passes through zero is judged against this much."""

_chain_lock = threading.RLock()
"""Threads share the cached chains, and a solve overwrites its chain's arrays. A user's function may itself solve,
which is safe, as functions are sampled before the chain is loaded."""


@dataclass(frozen=True)
class Goal:
    """How a batch is discretised, and how exact its excesses must be."""

    numerics: Numerics
    """With its tolerance resolved."""
    weak_field: bool = False
    """Whether to judge errors against the whole excess energy, and start with wide cells in the layers.

    Where the field holds little of that energy, a tension gains nothing from resolving the field itself.
    """

    @property
    def tolerance(self) -> float:
        return self.numerics.tolerance or math.inf

    @property
    def sampling_tolerance(self) -> float:
        return max(self.tolerance, FINEST_SAMPLING)


class Excesses(NamedTuple):
    """Arrays have a row for each state."""

    length: Floats
    """Each ion's excess over its bulk density, in angstrom."""
    potential: Floats
    """At x = 0, in kT/e."""


class _Solve(NamedTuple):
    """One solve of some of a batch's states."""

    rows: Ints
    features: Features
    cells: Cells
    solved: "Solved"


def solve_states(states: States, goal: Goal) -> Excesses:
    found = Excesses(np.empty(states.density.shape), np.empty(len(states)))
    for rows, _, _, solved in _solves(states, goal):
        found.length[rows], found.potential[rows] = solved.excess_length, solved.surface_potential
    return found


def solve_one(state: States, numerics: Numerics, comm: Any = None) -> tuple[Field, "Solved"]:
    """One state on its final mesh."""
    *_, (_, features, cells, solved) = _solves(state, Goal(numerics), comm)
    return Field(state, cells, numerics.degree, solved.potential, np.union1d(state.breaks, features.jumps)), solved


def solve_cells(states: States, cells: Cells, numerics: Numerics, tolerance: float, comm: Any = None) -> "Solved":
    """Solve on exactly these cells, split over the ranks of `comm` if given."""
    require_dolfinx()
    from tensiolyte.double_layer.chain import chain_for
    from tensiolyte.double_layer.discrete import solve_on
    from tensiolyte.double_layer.forms import FormKind

    kind = FormKind(int(numerics.degree), max(abs(ion.charge) for ion in states.ions), bool(states.ion_volume))
    # With no bound on the mesh's error, Newton's must be negligible beside whatever it is.
    newton_tolerance = 1e-15 if tolerance == np.inf else min(tolerance / 10, 1e-6)
    if comm is not None and comm.size > 1:
        from tensiolyte.double_layer.split_chain import split_chain

        with split_chain(len(cells), kind, comm) as chain:
            return solve_on(chain, states, cells, numerics.far, newton_tolerance)
    with _chain_lock:
        return solve_on(chain_for(len(cells), kind), states, cells, numerics.far, newton_tolerance)


def _solves(states: States, goal: Goal, comm: Any = None) -> Iterator[_Solve]:
    """Every solve, in order. A state's last one meets the goal."""
    numerics, grading = goal.numerics, WEAK_FIELD_GRADING if goal.weak_field else FINE_GRADING
    # A convergence study compares degrees on one mesh.
    degree = 3 if goal.tolerance == math.inf else numerics.degree
    for group, features in surveyed(states, degree, min(goal.sampling_tolerance, COARSEST_SURVEY)):
        zones = states.breaks.shape[1] + len(features.nodes) + len(features.jumps)
        size = math.ceil(BLOCK_STATES / max(numerics.resolution, 1) / max(zones / 10, 1))
        for start in range(0, len(group), size):
            rows = group[start : start + size]
            block = states if len(rows) == len(states) else states[rows]
            for part, cells, solved in _refined(block, graded_cells(block, numerics, features, grading), goal, comm):
                yield _Solve(rows[part], features, cells, solved)


def _refined(states: States, cells: Cells, goal: Goal, comm: Any) -> Iterator[tuple[Ints, Cells, "Solved"]]:
    """Solve on `cells`, and then on finer cells for the states that miss the goal."""
    rows = np.arange(len(states))
    for _ in range(MAX_REFINEMENTS):
        errors = []
        for run in _chunks(cells.counts):
            chunk, its_cells = (states, cells) if run.stop - run.start == len(rows) else (states[run], cells.part(run))
            solved = solve_cells(chunk, its_cells, goal.numerics, goal.tolerance, comm)
            yield rows[run], its_cells, solved
            errors.append(_error_over_tolerance(chunk, its_cells, solved, goal))
        error = np.concatenate(errors)
        is_unresolved = ~(np.add.reduceat(error, cells.first) <= 1)
        if not is_unresolved.any():
            return
        (unresolved,) = is_unresolved.nonzero()
        cells = _split(cells.select(unresolved), error[is_unresolved.repeat(cells.counts)], goal.numerics.degree)
        states, rows = states[unresolved], rows[unresolved]
        if cells.counts.max() > MAX_CELLS:
            break
    advice = "raise the element degree or the tolerance"
    if states.functions:
        owners = " or ".join(ion.name for ion in states.ions if ion.functions) or "the permittivity"
        advice += f". If the function of {owners} is noisy, smooth it; declare any jump as in Energy(f, breaks=[2.5])"
    raise SolveError(
        f"the double layer could not be resolved to {goal.tolerance:g} within {MAX_CELLS:,} cells and "
        f"{MAX_REFINEMENTS} refinements; {advice}"
    )


def _error_over_tolerance(states: States, cells: Cells, solved: "Solved", goal: Goal) -> Floats:
    """Each cell's share. A state is resolved when its shares sum to at most 1."""
    field_error, sampling_error = solved.field_error, solved.sampling_error
    if goal.weak_field:
        # A tension follows the summed excess, in which a well may all but cancel the image depletion.
        gross = (states.density * solved.gross_length).sum(axis=1)
        net = np.maximum(np.abs((states.density * solved.excess_length).sum(axis=1)), LEAST_NET_SHARE * gross)
        field_share = solved.field_energy / (solved.field_energy + states.coupling * net)
        field_error = field_error * field_share.take(cells.state_of)
        sampling_error = sampling_error * (gross / net).take(cells.state_of)
    return np.maximum(field_error / goal.tolerance, sampling_error / goal.sampling_tolerance)


def _chunks(counts: Ints) -> Iterator[slice]:
    """Runs of states with at most CHUNK_CELLS cells, or single states with more."""
    ends, start = counts.cumsum(), 0
    while start < len(counts):
        limit = ends[start] - counts[start] + CHUNK_CELLS
        stop = max(start + 1, int(np.searchsorted(ends, limit, side="right")))
        yield slice(start, stop)
        start = stop


def _split(cells: Cells, errors: Floats, degree: int) -> Cells:
    """Split the cells that exceed their share of the tolerance. In n pieces, an error falls by n^(2 degree)."""
    times_too_large = np.nan_to_num(errors * (2 * cells.counts).take(cells.state_of), nan=np.inf)
    return cells.split(np.ceil(times_too_large ** (0.5 / degree)).clip(1, MAX_PIECES).astype(np.intp))
