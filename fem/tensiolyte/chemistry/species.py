"""Ions, salts, and the many ways that people spell them."""

import math
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from tensiolyte.chemistry.tables import shipped_csv
from tensiolyte.errors import InputError, quote, unknown


@dataclass(frozen=True, eq=False)
class Species:
    """An ion, or a neutral trace. Each exists once, so identity is equality."""

    formula: str
    charge: int
    molar_mass: float
    """kg/mol."""
    modelled: bool
    """Whether any model has parameters for it."""
    extended: bool
    """Whether it is a modelled ion that only `mpb2` and `marcus` take. To the other models it is a trace."""
    words: tuple[str, ...]
    """Its names in words, and other ways to write its formula."""

    @cached_property
    def name(self) -> str:
        if not self.charge:
            return self.formula
        if abs(self.charge) == 1:
            return self.formula + self.sign
        return f"{self.formula}{self.charge:+d}"

    @property
    def sign(self) -> str:
        return "-" if self.charge < 0 else "+"

    def is_modelled(self, extended: bool) -> bool:
        """Whether a model has parameters for it. `extended` says whether that model takes the extended ions."""
        return self.modelled and (extended or not self.extended)


class IonCounts(NamedTuple):
    cations: int
    anions: int


@dataclass(frozen=True)
class Salt:
    cation: Species
    anion: Species

    @cached_property
    def counts(self) -> IonCounts:
        """The ions in the formula."""
        common = math.gcd(self.cation.charge, self.anion.charge)
        return IonCounts(-self.anion.charge // common, self.cation.charge // common)

    @cached_property
    def name(self) -> str:
        cation, anion = self.formula_parts
        is_carboxylate = self.anion.formula.endswith("COO")
        return anion + cation if is_carboxylate and self.counts == (1, 1) else cation + anion

    @property
    def formula_parts(self) -> list[str]:
        """The cation's and the anion's part of the formula, as "(NH4)2" and "SO4"."""
        parts = []
        for ion, count in zip((self.cation, self.anion), self.counts, strict=True):
            is_polyatomic = sum(map(str.isupper, ion.formula)) > 1
            grouped = f"({ion.formula})" if is_polyatomic else ion.formula
            parts.append(ion.formula if count == 1 else f"{grouped}{count}")
        return parts

    def is_modelled(self, extended: bool) -> bool:
        return self.cation.is_modelled(extended) and self.anion.is_modelled(extended)

    @property
    def equivalents(self) -> int:
        """The moles of positive charge in a mole."""
        return self.counts.cations * self.cation.charge

    @property
    def ionic_strength(self) -> float:
        """At one mol/kg."""
        return self.equivalents * (self.cation.charge - self.anion.charge) / 2

    @property
    def molar_mass(self) -> float:
        return self.counts.cations * self.cation.molar_mass + self.counts.anions * self.anion.molar_mass


_COMMON_NAMES = {
    "hydrochloric acid": "HCl",
    "nitric acid": "HNO3",
    "perchloric acid": "HClO4",
    "sulfuric acid": "H2SO4",
    "sulphuric acid": "H2SO4",
    "NaHCO2": "HCOONa",
    "NaCHO2": "HCOONa",
}
_PLAIN = str.maketrans("−–—‐", "----", "^{}_")


@lru_cache(maxsize=1024)
def plain(text: str) -> str:
    """Lower case, with subscripts, superscripts and typographic signs made ordinary, and no spaces."""
    return "".join(unicodedata.normalize("NFKC", text[:200]).lower().translate(_PLAIN).split())


@cache
def all_species() -> tuple[Species, ...]:
    """In the fixed order that makes results independent of the order in which a user lists ions."""
    return tuple(
        Species(
            formula=row["formula"],
            charge=int(row["charge"]),
            molar_mass=float(row["molar_mass"]) / 1000,
            modelled=bool(row["modelled"]),
            extended=row["modelled"] == "extended",
            words=tuple(word for word in row["names"].split("|") if word),
        )
        for row in shipped_csv("species.csv")
    )


@cache
def _spellings() -> dict[str, Species | Salt]:
    """Every solute by each of its `plain` spellings. Where two share a spelling, the first keeps it."""
    solutes: dict[str, Species | Salt] = {}
    for species in all_species():
        for spelling in _species_spellings(species):
            solutes.setdefault(spelling, species)
    # Unmodelled ions make salts too, so that FeCl2 can be a trace or be refused for the right reason.
    cations = [species for species in all_species() if species.charge > 0]
    anions = [species for species in all_species() if species.charge < 0]
    for salt in (Salt(cation, anion) for cation in cations for anion in anions):
        if salt.name != "HOH":
            for spelling in _salt_spellings(salt):
                solutes.setdefault(spelling.lower(), salt)
    for common_name, formula in _COMMON_NAMES.items():
        solutes[plain(common_name)] = solutes[plain(formula)]
    return solutes


def _species_spellings(species: Species) -> Iterator[str]:
    """As ca, ca++, ca+2, ca2+ and ca(2+), and the same for calcium."""
    size, sign = abs(species.charge), species.sign
    charges = [sign * size, f"{sign}{size}", f"{size}{sign}"] if size else []
    suffixes = ["", *charges, *(f"({charge})" for charge in charges)]
    for stem in (species.formula, *species.words):
        for suffix in suffixes:
            yield plain(stem) + suffix


def _salt_spellings(salt: Salt) -> Iterator[str]:
    """As HCOONa, NaHCOO and sodiumformate."""
    yield salt.name
    yield "".join(salt.formula_parts)
    if salt.cation.words:
        for anion_word in salt.anion.words:
            yield salt.cation.words[0] + anion_word


@lru_cache(maxsize=1024)
def find_solute(name: str) -> Species | Salt | None:
    return _spellings().get(plain(name).removesuffix("(aq)"))


def parse_solute(name: object, kind: str = "salt or ion") -> Species | Salt:
    """`kind` is what the error says was expected, and decides which names it suggests."""
    solute = find_solute(name) if isinstance(name, str) else None
    if solute is None:
        candidates = (entry for entry in _spellings().values() if kind != "ion" or isinstance(entry, Species))
        names = dict.fromkeys(entry.name for entry in candidates if entry.is_modelled(extended=True))
        raise unknown(kind, name, names)
    return solute


def parse_ion(name: object) -> Species:
    solute = parse_solute(name, "ion")
    if not isinstance(solute, Species):
        raise InputError(f"{quote(name)} is a salt; name one of its ions, such as {solute.cation.name}")
    return solute


def parse_salt(name: object) -> Salt:
    solute = parse_solute(name, "salt")
    if not isinstance(solute, Salt):
        raise InputError(f"{quote(name)} is a single ion; name a salt such as NaCl, or give all the ions")
    return solute
