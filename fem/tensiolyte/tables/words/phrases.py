"""A heading as words and runs of words, and the unit that some of them spell."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

from tensiolyte.chemistry.species import find_solute
from tensiolyte.chemistry.units import find_unit
from tensiolyte.tables.spellings import spelling_csv

MAX_WORDS = 24
"""In a heading. More make a sentence."""
_LONGEST_PHRASE = 6
_GAP = "|"
"""Takes the place of words that have been understood, so that no later phrase reaches across them."""
_WORD = re.compile(r"[%‰]|(?:° ?)?[^\s_,;:.()\[\]{}/*=@°%‰\\|#&·⋅-]+")
# mg SO4/L, mg-N/L and mgCaCO3/kg.
_FORMULA_IN_UNIT = re.compile(
    r"(?i)(?<![a-z])([mμun]?(?:g|mol|eq))[ _.-]?([a-z][a-z0-9]*)[-+]?\s*([/_ .]\s*(?:l|kg|m3))"
)
_CONDUCTIVITY_UNIT = re.compile(
    r"(?i)(?<![a-z])([μumd]|micro|milli)?(?:s|siemens|mhos?)(?: per |[ _./]{0,2})(c|centi)?m(?:eter)?(?:-1)?(?![a-z])"
)
_PREFIXES = {"μ": 1e-6, "u": 1e-6, "micro": 1e-6, "m": 1e-3, "milli": 1e-3, "c": 1e-2, "centi": 1e-2, "d": 0.1, "": 1.0}


@dataclass(frozen=True)
class MassFormula:
    """What a mass is reported as, such as the N of "nitrate as N"."""

    formula: str
    molar_mass: float
    """kg/mol."""


def words_in(text: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(text)]


def phrases(text: str) -> Iterator[tuple[str, str]]:
    """Every run of words, the longest and last first, each with the rest of the text."""
    spans = [word.span() for word in _WORD.finditer(text)]
    for length in range(min(len(spans), _LONGEST_PHRASE), 0, -1):
        for first in range(len(spans) - length, -1, -1):
            start, end = spans[first][0], spans[first + length - 1][1]
            if _GAP not in text[start:end]:
                yield text[start:end], f"{text[:start]}{_GAP}{text[end:]}"


def take_phrase(text: str, is_wanted: Callable[[str], object]) -> tuple[str, str]:
    """The first of `phrases` that is wanted, and the rest; or nothing, and the whole text."""
    return next(((phrase, rest) for phrase, rest in phrases(text) if is_wanted(phrase)), ("", text))


@cache
def _other_formulas() -> dict[str, MassFormula]:
    return {
        row["spelling"].lower(): MassFormula(row["formula"], float(row["molar_mass"]) / 1000)
        for row in spelling_csv("mass_formulas.csv")
    }


@lru_cache(maxsize=4096)
def find_mass_formula(text: str) -> MassFormula | None:
    if other := _other_formulas().get(text.lower()):
        return other
    solute = find_solute(text)
    return MassFormula(getattr(solute, "formula", solute.name), solute.molar_mass) if solute else None


def take_mass_as(text: str) -> tuple[str, str]:
    """The formula in `as CaCO3` or `mg SO4/L`, and the text without it. After `as` it may be an unknown one."""
    for match in _FORMULA_IN_UNIT.finditer(text):
        amount, formula, per = match.groups()
        is_magnesium_column = amount == "Mg" or formula in ("mg", "MG")
        if find_mass_formula(formula) and not is_magnesium_column and not find_unit(match[0]):
            return formula, f"{text[: match.start()]}{amount}{per}{text[match.end() :]}"
    for match in re.finditer(r"(?<=[\W_])(?:as|AS)(?:[ _.-]+|(?=[A-Z]))(\w.*)", text):
        before, after = text[: match.start()], match[1]
        for phrase, rest in phrases(after):
            if rest.startswith(_GAP) and find_mass_formula(phrase):
                return phrase, before + rest
        word = _WORD.match(after)
        if word and any(map(str.isupper, word[0])) and not find_unit(word[0]):
            return word[0], f"{before}{_GAP}{after[word.end() :]}"
    return "", text


def take_concentration_unit(text: str) -> tuple[str, str]:
    """The unit as it is written, and the rest of the text."""
    unit, rest = take_phrase(text, lambda phrase: len(phrase) > 1 and find_unit(phrase))
    if unit or text in ("m", "M"):
        return unit, rest
    # A lone M or m is a unit at the end of a heading, and PHREEQC writes a molality as m_Na+.
    if match := re.search(r"(?<=[ _,/(\[])([Mm‰])[)\]]?$|^(m)(?=[_ (][A-Z])", text):
        return match[1] or match[2], f"{text[: match.start()]}{_GAP}{text[match.end() :]}"
    return "", text


def siemens_per_metre(text: str) -> tuple[float, str]:
    """The size of the unit of conductivity in a text, and that unit; or NaN and an empty string."""
    if not (match := _CONDUCTIVITY_UNIT.search(text)):
        return math.nan, ""
    amount, length = (_PREFIXES[prefix.lower()] for prefix in match.groups(""))
    return amount / length, match[0]
