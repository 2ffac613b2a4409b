"""Analyses that lack a major ion. The missing charge is given to that ion, as geochemists do by hand."""

from dataclasses import dataclass, replace

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.chemistry.flaws import EFFECT_OF_DOUBTFUL_SALT, Flaw, is_unbalanced
from tensiolyte.chemistry.request import Amount, Request
from tensiolyte.chemistry.species import Salt, parse_ion, parse_solute
from tensiolyte.chemistry.units import Unit
from tensiolyte.tables.samples import Samples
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
    def of(cls, samples: Samples) -> "MakeUp":
        if not samples.solutes:
            return cls.nothing(len(samples))
        cations, anions = (samples.moles @ _charges(samples.solutes, sign) for sign in (1, -1))
        imbalance = (cations - anions) / np.maximum(cations + anions, 1e-300)
        is_present = samples.moles > 0
        basis = samples.basis.max(axis=1, where=is_present, initial=0)
        # Amounts per litre and per kilogram cannot be balanced before the density is known.
        is_doubtful = is_unbalanced(imbalance) & ((samples.basis == basis[:, None]) | ~is_present).all(axis=1)
        ion = np.full(len(samples), NONE)
        for sign, charge, is_short in ((1, cations, imbalance < 0), (-1, anions, imbalance > 0)):
            candidates = [index for index, name in enumerate(CANDIDATES) if parse_ion(name).charge * sign > 0]
            has_no_column = not _charges(samples.solutes, sign).any()
            ion[(charge == 0) & (is_short | has_no_column)] = candidates[0]
            for index in reversed(candidates):
                ion[is_short & is_doubtful & ~_analysed(samples, CANDIDATES[index])] = index
        return cls(ion, np.where(ion == NONE, 0.0, np.abs(cations - anions)), basis, imbalance)

    @classmethod
    def nothing(cls, count: int) -> "MakeUp":
        return cls(np.full(count, NONE), np.zeros(count), np.zeros(count, dtype=np.intp), np.zeros(count))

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

    def flaws(self, rows: Ints) -> list[Flaw]:
        """One for each ion that is added to any of `rows`."""
        return [self._flaw(rows, index) for index in np.unique(self.ion[rows]) if index != NONE]

    def _flaw(self, rows: Ints, index: int) -> Flaw:
        name, is_added = CANDIDATES[index], (self.ion[rows] == index) & (self.charge[rows] > 0)
        molality = roughly_molal(self.charge[rows], self.basis[rows])
        word = parse_ion(name).words[0]

        def describe(row: int) -> str:
            return (
                f"{name} ({word}) is missing from the analysis, so the charges do not balance: "
                f"(cations - anions) / (cations + anions) is {self.imbalance[rows[row]]:+.0%}"
            )

        return Flaw(f"missing {name}", EFFECT_OF_DOUBTFUL_SALT * molality * is_added, is_added, describe)

    def note(self, row: int) -> str | None:
        return f"{CANDIDATES[self.ion[row]]} is added to balance the charge" if self.charge[row] > 0 else None


def roughly_molal(amounts: Floats, basis: Ints) -> Floats:
    """A litre or a kilogram of solution holds about a kilogram of water, which is close enough to size a flaw."""
    return np.where(basis == BASES.index("mol solution"), amounts / water.MOLAR_MASS, amounts)


def _charges(names: list[str], sign: int) -> Floats:
    """The equivalents of one sign in a mole of each solute."""
    solutes = map(parse_solute, names)
    return np.array([s.equivalents if isinstance(s, Salt) else max(sign * s.charge, 0) for s in solutes], dtype=float)


def _analysed(samples: Samples, ion: str) -> Mask:
    """Whether each sample has a value for the ion, or for a salt that holds it."""
    wanted = parse_ion(ion)
    solutes = map(parse_solute, samples.solutes)
    holds_it = [wanted in (s.cation, s.anion) if isinstance(s, Salt) else s is wanted for s in solutes]
    return samples.analysed[:, holds_it].any(axis=1)
