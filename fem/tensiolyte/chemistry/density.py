"""The volume of a solution, by the mixing rule of Laliberte (2009)."""

from collections import Counter
from functools import cache, lru_cache

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.constants import ZERO_CELSIUS
from tensiolyte.chemistry.mixture import Mixture
from tensiolyte.chemistry.species import Salt, parse_ion, parse_salt
from tensiolyte.chemistry.tables import shipped_csv


def volume(mixture: Mixture, molality: Floats, temperature: Floats) -> Floats:
    """Litres of solution for each kilogram of water."""
    masses, shifts, (c0, c1, c2, c3, c4, coldest, hottest, richest) = _recipes(mixture)
    solutes = molality @ mixture.molar_masses
    w = (solutes / (1 + solutes))[:, None]
    # Some fits have a pole past their data. This smooth cap acts only there, and leaves no kink to integrate.
    w = w / (1 + (w / (1.3 * richest)) ** 8) ** 0.125
    t = np.clip(temperature[:, None] - ZERO_CELSIUS, coldest, hottest)
    specific_volume = 1000 * (w + c2 + c3 * t) / ((c0 * w + c1) * np.exp(1e-6 * (t + c4) ** 2))
    salts = mixture.salt_molalities(molality)
    return 1 / water.density(temperature) + ((salts @ masses) * specific_volume).sum(axis=1) + salts @ shifts


def is_measured(salt: Salt) -> bool:
    return salt in _fits()


@cache
def _fits() -> dict[Salt, list[float]]:
    rows = (list(row.values()) for row in shipped_csv("density.csv"))
    return {parse_salt(name): [float(value) for value in values] for name, *values in rows}


@lru_cache(maxsize=256)
def _recipes(mixture: Mixture) -> tuple[Floats, Floats, Floats]:
    """A mole of each salt as kilograms of measured salts and litres besides, and those salts' coefficients."""
    recipes = [_recipe(salt) for salt in mixture.salts]
    measured = list(dict.fromkeys(part for parts, _ in recipes for part in parts))
    equivalents = np.array([salt.equivalents for salt in mixture.salts])
    masses = [[parts[part] * part.molar_mass / part.equivalents for part in measured] for parts, _ in recipes]
    shifts = np.array([shift for _, shift in recipes]) * equivalents
    return np.array(masses) * equivalents[:, None], shifts, np.array([_fits()[part] for part in measured]).T


def _recipe(salt: Salt) -> tuple[Counter[Salt], float]:
    """An equivalent of `salt` from measured ones, taking ionic volumes as additive."""
    ions, shift = [salt.cation, salt.anion], 0.0
    for row in shipped_csv("volume_analogues.csv"):
        if (ion := parse_ion(row["ion"])) in ions:
            own, analogue = parse_salt(row["salt"]), parse_salt(row["analogue"])
            ions[ions.index(ion)] = analogue.cation if ion.charge > 0 else analogue.anion
            shift += float(row["volume"]) / own.equivalents - float(row["analogue_volume"]) / analogue.equivalents
    parts = Counter([Salt(*ions)])
    if not is_measured(Salt(*ions)):
        halite = parse_salt("NaCl")
        parts = Counter([Salt(ions[0], halite.anion), Salt(halite.cation, ions[1])])
        parts[halite] -= 1
    return parts, shift / 1000
