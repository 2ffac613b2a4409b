"""Molalities from concentrations per kilogram of water, per litre, per kilogram of solution or per mole."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.species import Salt, Species
from tensiolyte.errors import InputError

MAX_ITERATIONS = 50
_NO_ROOM = "impossible concentration: the solutes would leave no room for water"


class _Fraction(NamedTuple):
    """A basis that counts the solutes along with the water: a kilogram or a mole of solution."""

    basis: str
    water: float
    """How much of the basis a kilogram of water is."""
    solutes: Floats
    """How much of the basis a mole of each solute is."""


def _moles(request: Request, solutes: list[Species | Salt]) -> Floats:
    """Of each solute (columns), in one of whatever its unit is per."""
    # The cap is far past any possible concentration, and only prevents an overflow.
    columns = [
        np.minimum(amount.values, 1e15) * amount.unit.moles(solute)
        for amount, solute in zip(request.amounts, solutes, strict=True)
    ]
    return np.column_stack(columns)


def ratios_of(request: Request, solutes: list[Species | Salt]) -> Floats:
    """Moles of each solute (columns), in proportion to its molality."""
    if len({amount.unit.per for amount in request.amounts}) > 1:
        raise InputError("with a water activity the amounts are ratios, so all must be per the same kg or litre")
    return _moles(request, solutes)


def molalities_of(request: Request, solutes: list[Species | Salt], volume_of: Callable[[Floats], Floats]) -> Floats:
    """A column for each solute. `volume_of` gives the litres that hold a kilogram of water at given molalities."""
    moles = _moles(request, solutes)
    bases = np.array([amount.unit.per for amount in request.amounts])
    fractions = [
        _Fraction("kg solution", 1.0, np.array([solute.molar_mass for solute in solutes])),
        _Fraction("mol solution", 1 / water.MOLAR_MASS, np.ones(len(solutes))),
    ]

    def moles_per(basis: str) -> Floats:
        """Zero for the solutes that are given on another basis."""
        return np.where(bases == basis, moles, 0.0)

    def molality_at(volume: Floats) -> Floats:
        molality = moles_per("kg water") + moles_per("L") * volume[:, None]
        for fraction in fractions:
            given = moles_per(fraction.basis)
            remainder = 1 - given @ fraction.solutes
            if remainder.min() <= 1e-12:
                raise InputError(_NO_ROOM)
            solution_per_kg_water = (fraction.water + molality @ fraction.solutes) / remainder
            molality += given * solution_per_kg_water[:, None]
        return molality

    if "L" not in bases:
        return molality_at(np.ones(len(request)))
    return molality_at(_consistent_volume(lambda volume: volume_of(molality_at(volume)), len(request)))


def _consistent_volume(resulting_volume: Callable[[Floats], Floats], points: int) -> Floats:
    """The fixed point of `resulting_volume`. That is nearly linear, so secant steps find it quickly."""
    volume, last_volume = np.ones(points), np.zeros(points)
    last_gap = resulting_volume(last_volume)
    for _ in range(MAX_ITERATIONS):
        gap = resulting_volume(volume) - volume
        unconverged = np.abs(gap) > 1e-14 * volume
        if not unconverged.any():
            return volume
        step = np.divide(gap * (volume - last_volume), last_gap - gap, out=gap.copy(), where=gap != last_gap)
        last_volume, last_gap = volume, gap
        volume = np.where(unconverged, volume + step, volume)
        if not 0 < volume.min() <= volume.max() < 1e3:
            break
    raise InputError(_NO_ROOM)
