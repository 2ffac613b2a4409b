"""Whether bubbles merge, from the pressure that resists the thinning of the film between them.

    p = (4 kT / h^2) sum excess_j^2 / n_j,        coalescence = 100 % / (1 + (p / p50)^q)

The pressure is Duignan's (2021), arXiv:2009.00886, for a film of thickness h and ions of bulk density n.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats, Ints, number_between
from tensiolyte.chemistry.bulk import ROUNDING, Composition, temperature_note
from tensiolyte.chemistry.constants import ANGSTROM, GAS_CONSTANT
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.tables import shipped_toml
from tensiolyte.errors import SolveError
from tensiolyte.excess.layers import Interfaces, Layers
from tensiolyte.models.gibbs import rays_of
from tensiolyte.models.layered import Batch

PRESSURE, PERCENT, FACTOR = "gibbs_marangoni_Pa", "coalescence_percent", "transition_factor"
FILM_THICKNESS = 10e-9
"""Metres, as Duignan takes it."""
SCAN = np.log([1e-8, 1e-3, 0.03, 0.1, 0.2, 0.4, 0.7, 1.0])
"""The shares of the highest measured concentration between which a transition is looked for."""
TOLERANCE = 1e-5
"""Of the pressure at the transition, over p50."""
MAX_ITERATIONS = 60


def measured() -> dict[str, Any]:
    return shipped_toml("coalescence.toml")


@dataclass(frozen=True)
class Threshold:
    p50: float
    """The pressure in Pa at which half of the bubbles merge."""
    q: float
    is_shipped: bool

    @classmethod
    def of(cls, p50: float | None = None, q: float | None = None) -> "Threshold":
        return cls(
            number_between(measured()["p50"] if p50 is None else p50, "p50", 1e-6, 1e12, "Pa"),
            number_between(measured()["q"] if q is None else q, "q", 1e-3, 100),
            is_shipped=p50 is None,
        )

    def percent(self, pressure: Floats) -> Floats:
        return 100 / (1 + np.minimum(pressure / self.p50, 1e300 ** min(1 / self.q, 1)) ** self.q)


def pressure_of(layers: Layers, temperature: Floats) -> Floats:
    """In Pa."""
    moles_times_area = 1000 * (layers.molarity * (layers.excess_length * ANGSTROM) ** 2).sum(axis=1)
    return 4 * GAS_CONSTANT * temperature / FILM_THICKNESS**2 * moles_times_area


def coalescence_columns(interfaces: Interfaces, layers: Layers, threshold: Threshold) -> dict[str, Floats]:
    """The factor is NaN where there is none."""
    pressure, factor = pressure_of(layers, interfaces.solution.temperature), np.full(len(layers.potential), np.nan)
    for batch, points, rows in interfaces.blocks():
        factor[rows] = _transition_factor(interfaces, batch, points, threshold.p50)
    return {PRESSURE: pressure, PERCENT: threshold.percent(pressure), FACTOR: factor}


def coalescence_notes(interfaces: Interfaces, threshold: Threshold) -> list[Note]:
    solution, highest, model = interfaces.solution, measured()["max_molarity"], measured()["model"]
    is_strong = solution.total_molality / solution.volume > highest + ROUNDING
    is_borrowed = threshold.is_shipped and interfaces.model.name != model
    return [
        Note(f"past the concentrations at which coalescence was measured, {highest:g} mol/L", is_strong, True),
        temperature_note("coalescence", solution.temperature, *measured()["temperatures"]),
        Note(
            f"p50 and q were fitted to the excesses of {model}, so under another model the percentage is only a guide",
            np.full(len(is_strong), is_borrowed),
        ),
    ]


def _transition_factor(interfaces: Interfaces, batch: Batch, points: Ints, p50: float) -> Floats:
    """On the scale of the user's own concentrations. Solutions that differ only by dilution share their search."""
    bulk, given = batch.solution.bulk, batch.composition[points]
    strength = bulk.mixture.ionic_strength(given.molality)
    parameters = batch.parameters.take(points, 0, mode="clip").round(12)
    _, first, ray = np.unique(
        rays_of(given.molality, strength, given.temperature, parameters), return_index=True, return_inverse=True
    )
    strongest = _strongest_measured(interfaces, given[first].scaled(0.1 / strength[first]))

    def log_pressure(rays: Ints, log_share: Floats) -> Floats:
        solutions = strongest[rays].scaled(np.exp(log_share))
        layers = interfaces.solve(batch, points[first[rays]], solutions)
        return np.log(pressure_of(layers, solutions.temperature) / p50 + 1e-100)

    share = np.exp(_lowest_roots(log_pressure, len(first)))[ray]
    at_transition = strongest[ray].scaled(np.nan_to_num(share, nan=1.0))
    molal_factor = share * bulk.mixture.ionic_strength(strongest.molality)[ray] / strength
    return molal_factor * _per_kg_water(interfaces, given) / _per_kg_water(interfaces, at_transition)


def _strongest_measured(interfaces: Interfaces, dilute: Composition) -> Composition:
    """The solutions at the top of the measured range, or just short of close packing if that comes first."""
    bulk, solutions = interfaces.solution.bulk, dilute
    for _ in range(5):  # molarity is nearly proportional to molality
        volume = bulk.volume(solutions)
        of_salts, of_ions = bulk.mixture.salt_molalities(solutions.molality), solutions.molality
        highest = measured()["max_molarity"] / of_salts.sum(axis=1)
        packed = 0.95 * interfaces.model.close_packing / of_ions.sum(axis=1)
        solutions = solutions.scaled(volume * np.minimum(highest, packed))
    return solutions


def _per_kg_water(interfaces: Interfaces, solutions: Composition) -> Floats:
    """How much of the basis of the user's concentrations, such as litres of solution, holds a kilogram of water."""
    request, bulk = interfaces.request, interfaces.solution.bulk
    basis = "kg water" if request.water_activity is not None else request.amounts[0].unit.per
    if basis == "L":
        return bulk.volume(solutions)
    if basis == "kg solution":
        return 1 + solutions.molality @ bulk.mixture.molar_masses
    if basis == "mol solution":
        moles = bulk.mixture.salt_molalities(solutions.molality) if interfaces.solution.salts else solutions.molality
        return 1 / water.MOLAR_MASS + moles.sum(axis=1)
    return np.ones(len(solutions))


def _lowest_roots(function: Callable[[Ints, Floats], Floats], count: int) -> Floats:
    """Where each of `count` functions first rises through zero along `SCAN`, or NaN. The method is Anderson and
    Bjorck's false position."""
    rays, roots = np.arange(count), np.full(count, np.nan)
    (low, high), (at_low, at_high) = np.full((2, count), SCAN[0]), np.zeros((2, count))
    at_low[:] = function(rays, low)
    rays = rays[at_low < 0]
    for x in SCAN[1:]:
        if len(rays):
            high[rays], at_high[rays] = x, function(rays, np.full(len(rays), x))
            rays = rays[at_high[rays] < 0]
            low[rays], at_low[rays] = x, at_high[rays]

    (rays,) = ((at_low < 0) & (at_high >= 0)).nonzero()
    kept, at_kept, latest, at_latest = low[rays], at_low[rays], high[rays], at_high[rays]
    for _ in range(MAX_ITERATIONS):
        if not len(rays):
            return roots
        roots[rays] = x = latest - at_latest * (latest - kept) / (at_latest - at_kept)
        value = function(rays, x)
        crossed, shrink = value * at_latest < 0, 1 - value / np.where(at_latest == 0, 1, at_latest)
        kept = np.where(crossed, latest, kept)
        at_kept = np.where(crossed, at_latest, at_kept * np.where(shrink > 0, shrink, 0.5))
        is_open = (np.abs(value) > TOLERANCE) & (np.abs(x - kept) > TOLERANCE / 100)
        rays, kept, at_kept, latest, at_latest = (values[is_open] for values in (rays, kept, at_kept, x, value))
    raise SolveError("the concentration at which half of the bubbles merge was not found")
