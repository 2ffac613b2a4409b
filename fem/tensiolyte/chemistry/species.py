"""Ions, salts, and the many ways that people spell them."""

import math
import unicodedata
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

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
    words: tuple[str, ...]

    @cached_property
    def name(self) -> str:
        if not self.charge:
            return self.formula
        return self.formula + (f"{self.charge:+d}" if abs(self.charge) > 1 else "+-"[self.charge < 0])


@dataclass(frozen=True)
class Salt:
    cation: Species
    anion: Species

    @cached_property
    def counts(self) -> tuple[int, int]:
        """Cations and anions in the formula."""
        common = math.gcd(self.cation.charge, self.anion.charge)
        return -self.anion.charge // common, self.cation.charge // common

    @cached_property
    def name(self) -> str:
        parts = []
        for ion, count in zip((self.cation, self.anion), self.counts, strict=True):
            grouped = f"({ion.formula})" if sum(map(str.isupper, ion.formula)) > 1 else ion.formula
            parts.append(ion.formula if count == 1 else f"{grouped}{count}")
        return "".join(parts)

    @property
    def equivalents(self) -> int:
        return self.counts[0] * self.cation.charge

    @property
    def ionic_strength(self) -> float:
        """Of one mol/kg."""
        return self.equivalents * (self.cation.charge - self.anion.charge) / 2

    @property
    def molar_mass(self) -> float:
        return self.counts[0] * self.cation.molar_mass + self.counts[1] * self.anion.molar_mass


_PLAIN = str.maketrans("−–—‐", "----", "^{}_")


def plain(text: str) -> str:
    """Lower case, with subscripts, superscripts and typographic signs made ordinary, and no spaces."""
    return "".join(unicodedata.normalize("NFKC", text[:200]).lower().translate(_PLAIN).split())


@cache
def all_species() -> tuple[Species, ...]:
    """In the fixed order that makes results independent of the order in which a user lists ions."""
    return tuple(
        Species(
            row["formula"],
            int(row["charge"]),
            float(row["molar_mass"]) / 1000,
            row["modelled"] == "1",
            tuple(filter(None, row["names"].split("|"))),
        )
        for row in shipped_csv("species.csv")
    )


@cache
def _spellings() -> dict[str, Species | Salt]:
    found: dict[str, Species | Salt] = {}
    for species in all_species():
        size, sign = abs(species.charge), "+-"[species.charge < 0]
        marks = ["", sign * size, f"{sign}{size}", f"{size}{sign}"] if size else [""]
        for stem in (species.formula, *species.words):
            for mark in (*marks, *(f"({mark})" for mark in marks[1:])):
                found.setdefault(plain(stem) + mark, species)
    # Unmodelled ions make salts too, so that NaHCO3 can be a trace or be refused for the right reason.
    for cation in (species for species in all_species() if species.charge > 0):
        for anion in (species for species in all_species() if species.charge < 0):
            salt = Salt(cation, anion)
            if salt.name != "HOH":
                words = (cation.words[0] + word for word in anion.words if cation.words)
                for spelling in (salt.name, *words):
                    found.setdefault(spelling.lower(), salt)
    for acid, formula in [("hydrochloric", "hcl"), ("nitric", "hno3"), ("perchloric", "hclo4")]:
        found[f"{acid}acid"] = found[formula]
    return found


@lru_cache(maxsize=1024)
def find_solute(name: str) -> Species | Salt | None:
    return _spellings().get(plain(name).removesuffix("(aq)"))


def parse_solute(name: object, kind: str = "salt or ion") -> Species | Salt:
    found = find_solute(name) if isinstance(name, str) else None
    if found is None:
        known = (entry for entry in _spellings().values() if kind != "ion" or isinstance(entry, Species))
        raise unknown(kind, name, {entry.name: 0 for entry in known if _is_modelled(entry)})
    return found


def _is_modelled(entry: Species | Salt) -> bool:
    return entry.cation.modelled and entry.anion.modelled if isinstance(entry, Salt) else entry.modelled


def parse_ion(name: object) -> Species:
    found = parse_solute(name, "ion")
    if not isinstance(found, Species):
        raise InputError(f"{quote(name)} is a salt; name one of its ions, such as {found.cation.name}")
    return found


def parse_salt(name: object) -> Salt:
    found = parse_solute(name, "salt")
    if not isinstance(found, Salt):
        raise InputError(f"{quote(name)} is a single ion; name a salt such as NaCl, or give all the ions")
    return found
