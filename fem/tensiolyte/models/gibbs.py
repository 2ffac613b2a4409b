"""The Gibbs integral from pure water, along rays of fixed ion ratios.

Points on one ray share their quadrature nodes, so a whole curve costs about a dozen solves.
Throughout, `strength` is the ionic strength in mol/kg and `points` are indices into the caller's batch.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.double_layer.numerics import MAX_NODES
from tensiolyte.errors import SolveError
from tensiolyte.models.quadrature import gauss_jacobi

type Rate = Callable[[Ints, Floats], Floats]
"""d sigma / d ln(ionic strength), on the ray of each given point at each given ionic strength."""

BLOCK_POINTS = 4096
"""Points that are integrated at a time, which bounds the memory."""
NEGLIGIBLE = 1e-9
"""A tension below this many mN/m for each mol/kg is rounding error, and no quadrature improves it."""
STRONG_BRINE = 5.0
"""Above this ionic strength the activities bend so much that a few nodes can miss it, and their error estimate too."""


class Nodes(NamedTuple):
    """The quadrature nodes of a path: a row for each ray and a column for each node."""

    strength: Floats
    jacobian: Floats
    """d ln(strength) / dt."""


class Path(Protocol):
    """A change of variable: t runs from 0 at the start of a ray to 1 at its most concentrated point."""

    @property
    def power(self) -> int:
        """The integrand in t vanishes like t^power."""

    @property
    def trusted_from(self) -> float:
        """Below this t, the quadrature underestimates its error."""

    def distance(self, points: Ints, strength: Floats) -> Floats:
        """How far each point is from the start, in the path's coordinate."""

    def sample(self, points: Ints, end: Floats, t: Floats) -> Nodes:
        """The nodes `t` on the ray of each of `points`, which ends at the distance `end`."""

    def t_of(self, fraction: Floats) -> Floats:
        """The t at a fraction of the distance to the end."""


@dataclass(frozen=True)
class FromWater:
    """Uniform in sqrt(strength) near zero, and in its logarithm far out, where the activities level off."""

    stretch: int
    """The distance grows as t to this power. 2 smooths the logarithm that the image energy has at zero."""
    crossover = 0.8
    """The sqrt(strength) at which one spacing gives way to the other."""

    @property
    def power(self) -> int:
        return 2 * self.stretch - 1

    @property
    def trusted_from(self) -> float:
        return 0.2 if self.stretch > 1 else 0.0  # no polynomial follows the logarithm below the first nodes

    def distance(self, points: Ints, strength: Floats) -> Floats:
        return np.log1p(np.sqrt(strength) / self.crossover)

    def sample(self, points: Ints, end: Floats, t: Floats) -> Nodes:
        distance = end[:, None] * t**self.stretch
        scaled_root = np.expm1(distance)
        strength = (self.crossover * scaled_root) ** 2
        return Nodes(strength, jacobian=(1 + 1 / scaled_root) * distance * (2 * self.stretch / t))

    def t_of(self, fraction: Floats) -> Floats:
        return fraction ** (1 / self.stretch)


@dataclass(frozen=True)
class FromKink:
    """Uniform in ln(strength), from where the activities leave their range."""

    start: Floats
    """The ionic strength of the kink on each point's ray."""
    power = 0
    trusted_from = 0.0

    def distance(self, points: Ints, strength: Floats) -> Floats:
        return np.log(strength / self.start[points])

    def sample(self, points: Ints, end: Floats, t: Floats) -> Nodes:
        return Nodes(self.start[points, None] * np.exp(end[:, None] * t), jacobian=end[:, None])

    def t_of(self, fraction: Floats) -> Floats:
        return fraction


class _Attempt(NamedTuple):
    """The outcome of one quadrature rule, with an entry for each point."""

    integral: Floats
    converged: Mask
    ends_ray: Mask


@dataclass(frozen=True)
class Gibbs:
    """Integrates `rate`, adding nodes until the estimated relative error is below `tolerance`."""

    rate: Rate
    ray: Ints
    """Each point's ray, from `rays_of`."""
    tolerance: float
    nodes: int
    """Of the first attempt."""
    strong_brine_nodes: int | None = None
    """If given, the nodes of the first attempt for the points above `STRONG_BRINE`."""

    def integrate(self, strength: Floats, kink: Floats | None, logarithmic: bool) -> Floats:
        """Each point's tension over that of water.

        Args:
            strength: Of each point.
            kink: The ionic strength on each point's ray at which the rate has a kink. The integral is split there.
            logarithmic: Whether the rate has the image energy's logarithm at zero.
        """
        path = FromWater(stretch=2 if logarithmic else 1)
        if kink is None:
            return self._from_water(path, strength)
        up_to_kink = self._from_water(path, np.minimum(strength, kink))
        return up_to_kink + self._along(FromKink(kink), strength, strength > kink, self.nodes)

    def _from_water(self, path: FromWater, strength: Floats) -> Floats:
        if self.strong_brine_nodes is None:
            return self._along(path, strength, strength > 0, self.nodes)
        is_strong = strength > STRONG_BRINE
        weak = self._along(path, strength, (strength > 0) & ~is_strong, self.nodes)
        return weak + self._along(path, strength, is_strong, self.strong_brine_nodes)

    def _along(self, path: Path, strength: Floats, wanted: Mask, first_nodes: int) -> Floats:
        """The integral along `path` for the `wanted` points, and zero for the others."""
        integral = np.zeros(len(strength))
        (points,) = wanted.nonzero()
        if self.ray.any():
            points = points[self.ray[points].argsort(kind="stable")]
        for start in range(0, len(points), BLOCK_POINTS):
            pending, nodes = points[start : start + BLOCK_POINTS], first_nodes
            # Points far below the end of their ray may fail. They are tried again on a ray that ends with them,
            # and only a failure at the end of a ray calls for more nodes.
            while len(pending):
                attempt = self._attempt(path, pending, strength[pending], nodes)
                integral[pending] = attempt.integral
                if attempt.converged.all():
                    break
                if not attempt.converged[attempt.ends_ray].all():
                    if nodes == MAX_NODES:
                        raise SolveError(f"the Gibbs integral did not converge with {MAX_NODES} nodes")
                    nodes = min(nodes * 3 // 2, MAX_NODES)
                pending = pending[~attempt.converged]
        return integral

    def _attempt(self, path: Path, points: Ints, strength: Floats, nodes: int) -> _Attempt:
        """`points` must be sorted by ray."""
        rule, ray = gauss_jacobi(nodes, path.power), self.ray[points]
        starts_ray = np.ones(len(points), dtype=bool)
        starts_ray[1:] = ray[1:] != ray[:-1]
        (first_of_ray,) = starts_ray.nonzero()
        row_of_point = starts_ray.cumsum() - 1

        distance = path.distance(points, strength)
        end = np.maximum.reduceat(distance, first_of_ray)
        samples = path.sample(points[first_of_ray], end, rule.nodes)
        rate = self.rate(points[first_of_ray].repeat(nodes), samples.strength.ravel()).reshape(-1, nodes)

        fraction = distance / end[row_of_point]
        t = path.t_of(fraction)
        integral, error = rule.integrate(rate * samples.jacobian / rule.nodes**rule.power, row_of_point, t)
        error[t < path.trusted_from] = 1
        converged = error <= self.tolerance
        if not converged.all():
            is_negligible = (np.abs(rate) < NEGLIGIBLE * samples.strength).all(axis=1)
            converged |= is_negligible[row_of_point]
        return _Attempt(integral, converged, ends_ray=fraction == 1)


def rays_of(molality: Floats, strength: Floats, *conditions: Floats | None) -> Ints:
    """Numbers the points so that those with equal ion ratios and equal `conditions` share a ray."""
    columns = [values for values in conditions if values is not None and (values != values[0]).any()]
    if molality.shape[1] > 2:
        ratios = molality / np.maximum(strength, 1e-300)[:, None]
        columns.append(np.log(ratios + 1e-300).round(11))  # so that rounding error does not split a ray
    ray = np.zeros(len(strength), dtype=np.intp)
    if columns:
        keys = np.column_stack(columns)
        order = np.lexsort(keys.T)
        differs_from_previous = (keys[order[1:]] != keys[order[:-1]]).any(axis=1)
        ray[order[1:]] = differs_from_previous.cumsum()
    return ray
