"""A reference for convergence studies that shares no discretisation with the finite elements.

The equation is integrated from the bulk to the surface, the direction in which its solution grows, and
the amplitude of the tail is varied until the field at the surface vanishes.
"""

from dataclasses import dataclass
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.double_layer.field import Field
from tensiolyte.double_layer.states import States
from tensiolyte.errors import SolveError

REACH = 24.0
"""Debye lengths past the last layer, where the tail is linear to within e^-24."""
MAX_SHOTS = 12
MAX_EVALUATIONS = 200_000
"""Of the equation, in one shot."""
ACCURACY = 1e-12
"""Of the field at the surface, over the largest field."""
# The unknowns of the integration: these, then the integral of each ion's relative excess.
POTENTIAL, SLOPE, FIRST_EXCESS = 0, 1, 2


@dataclass(frozen=True)
class Shot:
    """One integration from the bulk to the surface."""

    edges: Floats
    """The surface, the layer boundaries and the start in the bulk, in angstrom."""
    zones: list[Any]
    """SciPy's solution between each two edges, from the surface down."""

    @property
    def at_surface(self) -> Floats:
        return self.zones[0].y[:, -1]

    @property
    def excess_length(self) -> Floats:
        """Each ion's excess over its bulk density, in angstrom."""
        return -self.at_surface[FIRST_EXCESS:]

    def potential(self, x: Floats, derivative: int = 0) -> Floats:
        values, zone_of_x = np.zeros_like(x), np.searchsorted(self.edges, x, side="right") - 1
        for index, zone in enumerate(self.zones):
            inside = zone_of_x == index
            if inside.any():
                values[inside] = zone.sol(x[inside])[derivative]
        return values


class _Aim(NamedTuple):
    amplitude: float
    miss: float
    """The slope of the potential at the surface, which should be zero."""


def shoot(guess: Field, dense: bool = True) -> Shot:
    """`guess` supplies only the problem and the first amplitude. Without `dense`, the shot has no `potential`."""
    state = guess.state
    if state.functions or state.ion_volume or state.surface_charge:
        raise SolveError("shooting applies to steps and image energies alone")
    # The guess is read halfway out, where it is still accurate, and decays exponentially from there.
    halfway = state.breaks.max() + REACH / 2 / state.kappa[0]
    amplitude = float(guess.potential(np.array([halfway]))[0]) * np.exp(-REACH / 2)
    previous: _Aim | None = None
    for _ in range(MAX_SHOTS):
        shot = _integrate(state, amplitude, dense)
        miss = shot.at_surface[SLOPE]
        if abs(miss) <= ACCURACY * max(np.abs(zone.y[SLOPE]).max() for zone in shot.zones):
            return shot
        if previous is None:
            correction = 1e-6 * amplitude  # a second point for the secant
        elif miss == previous.miss:
            break
        else:
            correction = miss * (amplitude - previous.amplitude) / (miss - previous.miss)
        previous = _Aim(amplitude, miss)
        amplitude -= correction
    raise SolveError("shooting did not converge")


def _integrate(state: States, amplitude: float, dense: bool) -> Shot:
    z, kappa, conditions = state.charges, state.kappa[0], state.conditions
    bulk_charge = z * state.coupling[0] * state.density[0]
    # Each image energy has an offset, and a prefactor for each ion (rows).
    offsets = np.array([np.ravel(conditions.of(image.offset))[0] for image in state.images])
    counts = [[sum(term is image for term in ion.sampled) for image in state.images] for ion in state.ions]
    prefactors = np.array(counts) * (z * z * conditions.bjerrum[0] / 4)[:, None]
    evaluations = count(1)

    def derivatives(x: float, y: Floats, step_factor: Floats) -> Floats:
        if next(evaluations) > MAX_EVALUATIONS:
            raise SolveError("shooting did not converge")
        distance = max(x, 1e-30) + offsets
        exponent = -z * y[POTENTIAL] - prefactors @ (np.exp(-2 * kappa * distance) / distance)
        excess = step_factor * np.expm1(np.minimum(exponent, 60)) + (step_factor - 1)
        return np.concatenate([[y[SLOPE], -bulk_charge @ excess], excess])

    edges = np.unique([*state.breaks[0], state.breaks.max() + REACH / kappa])
    y = np.array([amplitude, -kappa * amplitude, *(z * amplitude / kappa)])
    # The potential is tiny at the start and must be followed in proportion; the excesses need not be.
    atol = np.full(len(y), 1e-15)
    atol[:FIRST_EXCESS] = 1e-13 * abs(amplitude) + 1e-40
    zones: list[Any] = []
    for left, right in reversed(list(pairwise(edges))):
        step_factor = np.exp(-state.step_energy(np.array([left]), conditions)[:, 0])
        zone = solve_ivp(
            derivatives, (right, left), y, "DOP853", dense_output=dense, args=(step_factor,), rtol=1e-13, atol=atol
        )
        if not zone.success:
            raise SolveError("shooting did not converge")
        zones.insert(0, zone)
        y = zone.y[:, -1]
    return Shot(edges, zones)
