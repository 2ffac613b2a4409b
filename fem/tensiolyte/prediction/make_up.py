"""Analyses that lack a major ion. The missing charge is given to that ion, as geochemists do by hand."""

from dataclasses import dataclass, replace

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.chemistry.flaws import EFFECT_OF_DOUBTFUL_SALT, Flaw, is_unbalanced
from tensiolyte.chemistry.request import Amount, Request
from tensiolyte.chemistry.species import parse_ion
from tensiolyte.chemistry.units import Unit
from tensiolyte.prediction.ions import Ions
from tensiolyte.tables.values import BASES

CANDIDATES = ("Cl-", "SO4-2", "HCO3-", "Na+", "Ca+2", "Mg+2")
"""Of each sign, the first that was not analysed makes up the charge."""
NONE = -1


@dataclass(frozen=True)
class MakeUp:
    """Arrays have an entry for each sample."""

    ion: Ints
    """The index in `CANDIDATES` of the ion that is added, or `NONE`."""
    charge: Floats
    """The equivalents that it brings, per what `basis` says."""
    basis: Ints
    imbalance: Floats
    """(cations - anions) / (cations + anions), before the ion is added."""

    @classmethod
    def of(cls, ions: Ions, is_allowed: bool) -> "MakeUp":
        # Amounts per litre and per kilogram cannot be balanced before the density is known.
        is_doubtful = is_unbalanced(ions.imbalance) & ions.is_on_one_basis
        ion = np.full(len(ions.basis), NONE)
        for sign in (1, -1) if is_allowed else ():
            candidates = [index for index, name in enumerate(CANDIDATES) if parse_ion(name).charge * sign > 0]
            is_short, has_sign = sign * ions.imbalance < 0, sign * ions.charges > 0
            ion[~ions.molality[:, has_sign].any(axis=1) & (is_short | ~has_sign.any())] = candidates[0]
            for index in reversed(candidates):
                ion[is_short & is_doubtful & ~ions.has_value(CANDIDATES[index])] = index
        return cls(ion, (ion != NONE) * np.abs(ions.net_charge) / ions.to_molal, ions.basis, ions.imbalance)

    @property
    def kilograms(self) -> Floats:
        """Of the added ion, per what `basis` says."""
        per_charge = np.array([ion.molar_mass / abs(ion.charge) for ion in map(parse_ion, CANDIDATES)])
        return self.charge * per_charge[self.ion]

    def groups(self, rows: Ints) -> list[Ints]:
        """`rows`, split so that each part has one added ion on one basis."""
        kinds = np.where(self.ion[rows] == NONE, NONE, self.ion[rows] * len(BASES) + self.basis[rows])
        return [rows[kinds == kind] for kind in np.unique(kinds)]

    def added_to(self, request: Request, rows: Ints) -> Request:
        """`request` is that of `rows`, which are of one of the `groups`."""
        if self.ion[rows[0]] == NONE:
            return request
        ion = parse_ion(CANDIDATES[self.ion[rows[0]]])
        added = Amount(ion.name, Unit("eq", 1.0, "eq", BASES[self.basis[rows[0]]]), self.charge[rows])
        return replace(request, amounts=(*(amount for amount in request.amounts if amount.name != ion.name), added))

    def flaws(self, to_molal: Floats) -> list[Flaw]:
        """One for each ion that is added to any sample."""
        added = {CANDIDATES[index]: (self.ion == index) & (self.charge > 0) for index in set(self.ion) - {NONE}}
        return [self._flaw(name, added[name], self.charge * to_molal) for name in sorted(added)]

    def _flaw(self, name: str, is_added: Mask, molality: Floats) -> Flaw:
        def describe(row: int) -> str:
            return (
                f"{name} ({parse_ion(name).words[0]}) is missing from the analysis, so the charges do not balance: "
                f"(cations - anions) / (cations + anions) is {self.imbalance[row]:+.0%}"
            )

        return Flaw(f"missing {name}", EFFECT_OF_DOUBTFUL_SALT * molality * is_added, is_added, describe)

    def note(self, row: int) -> str | None:
        return f"{CANDIDATES[self.ion[row]]} is added to balance the charge" if self.charge[row] > 0 else None
