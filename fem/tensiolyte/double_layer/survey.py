"""Looks closely at a user's functions before a solve, so that the mesh misses nothing of them.

A solve can judge only what its own points see. The survey samples each function about every 0.001 angstrom near the
surface, locates its jumps, finds how far it reaches, and keeps as few cells as still give the same integrals.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.double_layer.energies import MAX_BREAKS, MAX_DISTANCE, arguments_of
from tensiolyte.double_layer.sampling import sampling_for
from tensiolyte.double_layer.states import States
from tensiolyte.double_layer.user_function import ARGUMENTS
from tensiolyte.errors import SurfaceError

FINE_DEGREE = 3
NEAR_GROWTH, FAR_GROWTH = 0.003, 0.1
"""The width of a fine cell over its depth plus 2 angstrom, up to `MAX_DISTANCE` and past it."""
FURTHEST = 1e8
"""Angstrom, or 100 Debye lengths if that is more. Past it, rounding error would swamp what is left of a tail."""
LOST_TAIL = 1e-6
"""The share of an excess that may lie past `FURTHEST`."""
SMALLEST_JUMP = 1e-6
SURVEYED_STATES = 7
"""Where functions depend on the solution: every other one makes the mesh, and those between test it."""
TEST_MARGIN = 100


@dataclass(frozen=True)
class Features:
    """What the mesh must have besides the declared breaks. Depths are in angstrom."""

    jumps: Floats
    nodes: Floats
    """Between which the functions are smooth enough for one cell."""
    reach: float
    """The depth past which the functions are smooth and negligible, but for `screened_reach`."""
    screened_reach: float
    """A further distance in Debye lengths, for functions that reach further in dilute solutions."""


NO_FEATURES = Features(np.zeros(0), np.zeros(0), 0.0, 0.0)


def surveyed(states: States, degree: int, tolerance: float) -> Iterator[tuple[Ints, Features]]:
    """The states in groups, each with features that serve all its members."""
    if not states.functions:
        yield np.arange(len(states)), NO_FEATURES
        return
    names = [name for name in ARGUMENTS[1:] if any(name in arguments_of(term) for term in states.functions)]
    arguments = np.column_stack([getattr(states.conditions, name) for name in names] or [np.zeros(len(states))])
    distinct, example, kind = np.unique(arguments, axis=0, return_index=True, return_inverse=True)
    pending = [(0, len(distinct))]
    while pending:
        start, stop = pending.pop()
        spread = np.unique(np.linspace(0, stop - start - 1, SURVEYED_STATES).round().astype(np.intp))
        extremes = np.concatenate([distinct[start:stop].argmin(axis=0), distinct[start:stop].argmax(axis=0)])
        testers = np.setdiff1d(spread[1:-1:2], extremes) if stop - start > SURVEYED_STATES else spread[:0]
        chosen = np.union1d(spread, extremes)
        features = _Survey(states[example[start + chosen]], np.isin(chosen, testers), degree, tolerance).features()
        if features is None:  # a feature moves with the solution
            pending += [(start, (start + stop) // 2), ((start + stop) // 2, stop)]
        else:
            yield np.flatnonzero((start <= kind.ravel()) & (kind.ravel() < stop)), features


@cache
def _fine_nodes(decades: int) -> Floats:
    near = np.arange(0, np.log1p(MAX_DISTANCE / 2), NEAR_GROWTH)
    far = np.arange(near[-1] + FAR_GROWTH, decades * np.log(10), FAR_GROWTH)
    return 2 * np.expm1(np.concatenate([near, far]))


def fine_depths() -> Floats:
    """The middle of each fine cell that is within a micrometre."""
    nodes = _fine_nodes(4)
    return (nodes[1:] + nodes[:-1]) / 2


class _Survey:
    """Its curves are exp(-W) - 1 of each ion that has a function, and 1 / eps - 1, in each of a few states.

    Arrays have a row for each state, then one for each curve, and a last axis for depths or cells.
    """

    def __init__(self, states: States, is_tester: Mask, degree: int, tolerance: float) -> None:
        self.states, self.is_tester, self.degree, self.tolerance = states, is_tester, degree, tolerance
        self.ions = [ions[0] for ions in states.function_sharers]
        self.furthest = max(FURTHEST, 100 / states.kappa.min())

    def curves(self, x: Floats) -> Floats:
        states, by_state = self.states, []
        for row in range(len(states)):
            conditions = states.conditions_of(slice(row, row + 1))
            step_energy, curves = states.step_energy(x, conditions), []
            for ions in states.function_sharers:
                steps = step_energy[ions].min(axis=0)  # of the ion that feels the functions most
                energy = states.function_energy(states.ions[ions[0]], x, conditions, steps == np.inf)
                curves.append(np.expm1(-steps - energy))
            if states.permittivity is not None:
                curves.append(1 / states.relative_permittivity(x, conditions) - 1)
            by_state.append(curves)
        return np.array(by_state)

    def integrals(self, left: Floats, right: Floats, degree: int) -> tuple[Floats, Floats]:
        """Over each cell, by Gauss's rule and by Lobatto's."""
        sampling = sampling_for(degree)
        both = sampling.weights @ self.curves(sampling.depths(left, right - left)) * (right - left)
        return both[:, :, 0], both[:, :, 1]

    def features(self) -> Features | None:
        """None if the cells that suit the other states do not suit the testers."""
        declared = np.unique(self.states.breaks)
        nodes = np.union1d(_fine_nodes(int(np.log10(self.furthest)) + 3), declared)
        fine, check = self.integrals(nodes[:-1], nodes[1:], FINE_DEGREE)
        is_rough = np.abs(fine - check) > SMALLEST_JUMP / 100 * (np.diff(nodes) + np.abs(fine))
        reach = self._reach(nodes, fine)
        (rough,) = is_rough[~self.is_tester].any(axis=(0, 1)).nonzero()
        jumps = self._jumps(nodes[rough], nodes[rough + 1])
        if len(jumps):
            nodes = np.union1d(nodes, jumps)
            fine, check = self.integrals(nodes[:-1], nodes[1:], FINE_DEGREE)

        count = int(np.searchsorted(nodes, max(reach.max(), declared[-1], *jumps)))
        nodes, fine, check = nodes[: count + 1], fine[:, :, :count], check[:, :, :count]
        kept = self._fewest_nodes(nodes, np.isin(nodes, np.append(declared, jumps)), fine, np.abs(fine - check))
        if kept is None:
            return None
        screened_reach = ((reach - reach.min()) * self.states.kappa).max()
        return Features(jumps, np.setdiff1d(kept, [*declared, *jumps]), max(reach.min(), *jumps, 0.0), screened_reach)

    def _reach(self, nodes: Floats, fine: Floats) -> Floats:
        """For each state, the depth past which no curve adds to its integral."""
        remainder = np.abs(fine)[:, :, ::-1].cumsum(axis=2)[:, :, ::-1]
        size = np.clip(remainder[:, :, :1], 1e-3, 1.0)
        last = int(np.searchsorted(nodes, self.furthest))
        lasting = (remainder[:, :, last] > max(self.tolerance, LOST_TAIL) * size[:, :, 0]).any(axis=0)
        if lasting.any():
            raise self._does_not_decay(int(lasting.argmax()))
        return nodes[(remainder[:, :, :last] > self.tolerance / 10 * size).any(axis=1).sum(axis=1)]

    def _does_not_decay(self, curve: int) -> SurfaceError:
        x, conditions = np.array([MAX_DISTANCE]), self.states.conditions_of(slice(1))
        if curve == len(self.ions):
            return SurfaceError(
                "the permittivity does not decay to 1, though it is relative to that of the bulk: it is "
                f"{self.states.relative_permittivity(x, conditions)[0]:.9g} at x = {x[0]:g} angstrom"
            )
        ion = self.states.ions[self.ions[curve]]
        energy = self.states.function_energy(ion, x, conditions, np.array([False]))[0]
        return SurfaceError(
            f"the energy of {ion.name} does not decay: it is {energy:.3g} kT at x = {x[0]:g} angstrom, and must fall "
            "to zero in the bulk at least as fast as 1 / x^2"
        )

    def _jumps(self, left: Floats, right: Floats) -> Floats:
        """Each cell is narrowed to its steepest part, until that is either smooth or as narrow as can be."""
        parts = np.linspace(0, 1, 17)[:, None]
        left, right = sampling_for(1).depths(left, right - left)[[2, -1]]  # not onto the next cell's side of a break
        while len(left) and (right - left > 1e-14 * (right + 1)).any():
            x = left + parts * (right - left)
            values = self.curves(x)[~self.is_tester]
            change = (np.abs(np.diff(values, axis=2)) / (1 + np.abs(values).max(axis=2, keepdims=True))).max(
                axis=(0, 1)
            )
            (cells,) = (change.max(axis=0) > SMALLEST_JUMP).nonzero()
            steepest = change.argmax(axis=0)[cells]
            left, right = x[steepest, cells], x[steepest + 1, cells]
        if len(right) > MAX_BREAKS:
            raise SurfaceError(
                f"the functions of {', '.join(self.states.ions[i].name for i in self.ions) or 'the surface'} jump in "
                f"over {MAX_BREAKS:,} places; smooth them, or declare their jumps as in Energy(function, breaks=[2.5])"
            )
        return np.array([float(f"{depth:.13g}") for depth in right])

    def _fewest_nodes(self, nodes: Floats, is_fixed: Mask, integral: Floats, doubt: Floats) -> Floats | None:
        """Neighbouring cells are merged, pair by pair, while one cell's rules still give their `integral`.

        `doubt` is how far that may itself be off, in a fine cell that holds a kink.
        """
        size = np.clip(np.abs(integral).sum(axis=2, keepdims=True), 1e-3, 1.0)
        running, running_doubt = (np.insert(values.cumsum(axis=2), 0, 0, axis=2) for values in (integral, doubt))

        def error_over_allowed(first: Ints, last: Ints) -> Floats:
            """For each state and each cell between two of the nodes."""
            gauss, lobatto = self.integrals(nodes[first], nodes[last], self.degree)
            known = running[:, :, last] - running[:, :, first]
            error = np.maximum(np.abs(gauss - known), np.abs(lobatto - known))
            error += (running_doubt[:, :, last] - running_doubt[:, :, first]) * (last > first + 1)
            rounding = 1e-14 * np.abs(running[:, :, last])
            return (error / (self.tolerance * (size + np.abs(known)) / 4 + rounding)).max(axis=1)

        kept, idle, parity = np.arange(len(nodes)), 0, 1
        while idle < 2:
            candidates = np.arange(parity, len(kept) - 1, 2)
            candidates = candidates[~is_fixed[kept[candidates]]]
            if len(candidates):
                errors = error_over_allowed(kept[candidates - 1], kept[candidates + 1])
                candidates = candidates[(errors[~self.is_tester] <= 1).all(axis=0)]
            kept, idle, parity = np.delete(kept, candidates), 0 if len(candidates) else idle + 1, 3 - parity
        if self.is_tester.any() and len(kept) > 1:
            errors = error_over_allowed(kept[:-1], kept[1:])[self.is_tester]
            if (errors[:, np.diff(kept) > 1] > TEST_MARGIN).any():
                return None
        return nodes[kept]
