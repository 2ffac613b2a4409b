"""The volume of a solution, by the mixing rule of Laliberte (2009)."""

from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats, Mask, one_value
from tensiolyte.chemistry.constants import ZERO_CELSIUS
from tensiolyte.chemistry.mixture import Mixture
from tensiolyte.chemistry.species import Salt, parse_ion, parse_salt
from tensiolyte.chemistry.tables import shipped_csv

STIFFENING = 20.0
"""MPa that a mol/kg of charge adds to water's internal pressure. Chosen to match PHREEQC's chlorides at 50 MPa."""
HOLDS_WHEN_HOT = {"NaCl", "KCl", "CaCl2", "MgCl2", "Na2SO4", "K2SO4", "MgSO4"}
"""Under pressure these fits are continued past their data to 150 C, where they stay within 2 % of PHREEQC."""


@dataclass(frozen=True)
class _Recipes:
    """A mixture's salts in terms of those whose densities were measured."""

    masses: Floats
    """The kilograms of each measured salt (rows) that stand for a mole of each of the mixture's (columns)."""
    shifts: Floats
    """Litres to add for a mole of each of the mixture's salts."""
    fits: Floats
    """The columns of data/density.csv (first axis) for each measured salt (second axis)."""
    holds_when_hot: Mask


def volume(mixture: Mixture, molality: Floats, temperature: Floats, pressure: Floats | None = None) -> Floats:
    """Litres of solution for each kilogram of water."""
    recipes = _recipes(mixture)
    c0, c1, *_, richest = recipes.fits
    solute_mass = molality @ mixture.molar_masses
    mass_fraction = solute_mass / (1 + solute_mass)
    # Some fits have a pole past their data. This smooth cap acts only there, and leaves no kink to integrate.
    overshoot = np.square(np.square(np.square(mass_fraction / (1.3 * richest))))
    w = mass_fraction / np.sqrt(np.sqrt(np.sqrt(1 + overshoot)))
    if (kelvin := one_value(temperature)) is None:
        offset, scale = _temperature_terms(mixture, temperature, pressure is not None)
    else:
        offset, scale = _terms_of_isotherm(mixture, kelvin, pressure is not None)
    specific_volume = scale * (w + offset) / (c0 * w + c1)
    salts = mixture.salt_molalities(molality).T
    water_volume = 1 / water.density(temperature)
    if pressure is not None:
        water_volume *= 1 - water.compression(temperature, pressure, STIFFENING * mixture.equivalents(molality))
    return water_volume + (recipes.masses @ salts * specific_volume).sum(axis=0) + recipes.shifts @ salts


def _temperature_terms(mixture: Mixture, temperature: Floats | float, under_pressure: bool) -> tuple[Floats, Floats]:
    """The two parts of each measured salt's specific volume (rows) that depend on temperature alone."""
    recipes = _recipes(mixture)
    _, _, c2, c3, c4, coldest, hottest, _ = recipes.fits
    if under_pressure:
        hottest = np.where(recipes.holds_when_hot, water.HOTTEST - ZERO_CELSIUS, hottest)
    t = np.clip(temperature - ZERO_CELSIUS, coldest, hottest)
    return c2 + c3 * t, 1000 * np.exp(-1e-6 * (t + c4) ** 2)


_terms_of_isotherm = lru_cache(maxsize=256)(_temperature_terms)


def is_measured(salt: Salt) -> bool:
    return salt in _fits()


@cache
def _fits() -> dict[Salt, list[float]]:
    rows = (list(row.values()) for row in shipped_csv("density.csv"))
    return {parse_salt(name): [float(value) for value in values] for name, *values in rows}


@lru_cache(maxsize=256)
def _recipes(mixture: Mixture) -> _Recipes:
    parts_of_salts, shifts = zip(*map(_recipe, mixture.salts), strict=True)
    measured = list(dict.fromkeys(part for parts in parts_of_salts for part in parts))
    equivalents = np.array([salt.equivalents for salt in mixture.salts])
    masses = [[parts[part] * part.molar_mass / part.equivalents for parts in parts_of_salts] for part in measured]
    fits = np.array([_fits()[part] for part in measured])
    holds_when_hot = np.array([[part.name in HOLDS_WHEN_HOT] for part in measured])
    return _Recipes(np.array(masses) * equivalents, np.array(shifts) * equivalents, fits.T[:, :, None], holds_when_hot)


def _recipe(salt: Salt) -> tuple[Counter[Salt], float]:
    """An equivalent of `salt` as equivalents of measured salts and litres besides, taking ionic volumes as additive."""
    ions, shift = [salt.cation, salt.anion], 0.0
    for row in shipped_csv("volume_analogues.csv"):
        if (ion := parse_ion(row["ion"])) in ions:
            salt_of_ion, analogue = parse_salt(row["salt"]), parse_salt(row["analogue"])
            ions[ions.index(ion)] = analogue.cation if ion.charge > 0 else analogue.anion
            shift += (
                float(row["volume"]) / salt_of_ion.equivalents - float(row["analogue_volume"]) / analogue.equivalents
            )
    cation, anion = ions
    parts = Counter([Salt(cation, anion)])
    if not is_measured(Salt(cation, anion)):  # MX = MCl + NaX - NaCl
        halite = parse_salt("NaCl")
        parts = Counter([Salt(cation, halite.anion), Salt(halite.cation, anion)])
        parts[halite] -= 1
    return parts, shift / 1000
