"""Every sample's ions in mol/kg of water, within a few percent. That is enough to check a table before it is solved."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.chemistry.species import Salt, Species, all_species, parse_ion, parse_solute
from tensiolyte.chemistry.tables import shipped_csv
from tensiolyte.tables.samples import Samples
from tensiolyte.tables.values import BASES

# A solution holds a kilogram of water in `_WATER + _SOLIDS * kilograms of solids` of each of the `BASES`.
# A kilogram of NaCl, which stands for all solids here, takes up 0.33 L and is 17 mol.
_WATER = np.array([1.0, 1.003, 1.0, 1 / water.MOLAR_MASS])
_SOLIDS = np.array([0.0, 0.33, 1.0, 17.0])
_LEAST_WATER = 0.2
"""As a share of a litre or a kilogram. It keeps an impossible analysis finite, so that its fault can be named."""


@dataclass(frozen=True)
class Ions:
    """Arrays have a row for each sample. Salts are split into their ions."""

    species: list[Species]
    molality: Floats
    analysed: Mask
    basis: Ints
    """What most of a sample's amounts are per, as an index in `BASES`."""
    to_molal: Floats
    """The factor from that basis to a kilogram of water."""
    is_on_one_basis: Mask

    @classmethod
    def of(cls, samples: Samples) -> "Ions":
        names, moles, basis, analysed = samples.solutes, samples.moles, samples.basis, samples.analysed
        if samples.salinity is not None:
            sea_salt = {row["species"]: float(row["mass_fraction"]) for row in shipped_csv("seawater.csv")}
            names, per_gram = list(sea_salt), [w / 1000 / parse_ion(name).molar_mass for name, w in sea_salt.items()]
            moles = np.outer(np.nan_to_num(samples.salinity), per_gram)
            basis, analysed = np.full(moles.shape, BASES.index("kg solution")), np.ones(moles.shape, dtype=bool)
        solutes = [parse_solute(name) for name in names]
        parts = [
            dict(zip((s.cation, s.anion), s.counts, strict=True)) if isinstance(s, Salt) else {s: 1} for s in solutes
        ]
        species = [one for one in all_species() if any(one in part for part in parts)]
        release = np.array([[part.get(one, 0) for one in species] for part in parts], dtype=float)
        solids = solids_per_water(moles * [solute.molar_mass for solute in solutes], basis)
        own = basis.max(axis=1, where=moles > 0, initial=0)
        molality = moles * (_WATER[basis] + _SOLIDS[basis] * solids[:, None])
        is_alike = ((basis == own[:, None]) | (moles == 0)).all(axis=1)
        return cls(
            species, molality @ release, analysed @ release > 0, own, _WATER[own] + _SOLIDS[own] * solids, is_alike
        )

    @cached_property
    def charges(self) -> Floats:
        return np.array([one.charge for one in self.species], dtype=float)

    @cached_property
    def molar_masses(self) -> Floats:
        return np.array([one.molar_mass for one in self.species])

    @cached_property
    def net_charge(self) -> Floats:
        return self.molality @ self.charges

    @cached_property
    def total_charge(self) -> Floats:
        return self.molality @ np.abs(self.charges)

    @cached_property
    def imbalance(self) -> Floats:
        return self.net_charge / np.maximum(self.total_charge, 1e-300)

    @cached_property
    def ionic_strength(self) -> Floats:
        return self.molality @ self.charges**2 / 2

    def amount(self, *names: str) -> Floats:
        return self.molality[:, self._columns(names)].sum(axis=1)

    def has_value(self, *names: str) -> Mask:
        return self.analysed[:, self._columns(names)].any(axis=1)

    def _columns(self, names: tuple[str, ...]) -> list[int]:
        return [column for column, one in enumerate(self.species) if one.name in names]


def solids_per_water(kilograms: Floats, basis: Ints) -> Floats:
    """The sum of each row in kg per kg of water, from masses that are each per their `basis`."""
    water_left = np.maximum(1 - (kilograms * _SOLIDS[basis]).sum(axis=1), _LEAST_WATER)
    return (kilograms * _WATER[basis]).sum(axis=1) / water_left


def solids_per_basis(solids: float, basis: int) -> float:
    """The inverse of `solids_per_water`."""
    return solids / (_WATER[basis] + _SOLIDS[basis] * solids)
