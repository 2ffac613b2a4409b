"""Units as people write them."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from tensiolyte.chemistry.constants import ZERO_CELSIUS
from tensiolyte.chemistry.species import Salt, Species, plain
from tensiolyte.chemistry.tables import shipped_csv
from tensiolyte.errors import InputError, quote, unknown

type Basis = Literal["kg water", "L", "kg solution", "mol solution"]


@dataclass(frozen=True)
class Unit:
    """A unit of concentration: `factor` moles, kilograms or equivalents in one `per`."""

    name: str = field(compare=False)
    factor: float
    of: Literal["mol", "kg", "eq"]
    per: Basis

    @property
    def is_fraction(self) -> bool:
        return self.per == f"{self.of} solution"

    def moles(self, solute: Species | Salt) -> float:
        """Moles of `solute` in one of this unit."""
        if self.of == "eq":
            charge = solute.equivalents if isinstance(solute, Salt) else abs(solute.charge)
            if not charge:
                raise InputError(f"{solute.name} has no charge, so it cannot be given in {self.name}")
            return self.factor / charge
        return self.factor / solute.molar_mass if self.of == "kg" else self.factor


_USUAL_UNITS = (
    "mol/kg", "mmol/kg", "mol/L", "mmol/L", "umol/L", "meq/L", "g/L", "mg/L", "ug/L", "g/kg", "mg/kg", "ppm", "ppb",
    "wt%", "mass fraction", "mole fraction", "mol%",
)  # fmt: skip
# Here the case is the meaning.
_BY_SYMBOL = {"M": "mol/l", "mM": "mmol/l", "uM": "umol/l", "m": "mol/kg"}

TENSION_UNITS = {"mn/m": 1.0, "dyn/cm": 1.0, "dyne/cm": 1.0, "dynes/cm": 1.0, "mj/m2": 1.0, "erg/cm2": 1.0}
TENSION_UNITS |= {"n/m": 1e3, "j/m2": 1e3}
LENGTH_UNITS = {"m": 1e10, "cm": 1e8, "mm": 1e7, "um": 1e4, "nm": 10.0, "angstrom": 1.0, "å": 1.0, "a": 1.0}
LENGTH_UNITS |= {"km": 1e13, "ft": 0.3048e10}
TEMPERATURE_UNITS = {"k": "K", "kelvin": "K", "c": "C", "celsius": "C", "centigrade": "C", "f": "F", "fahrenheit": "F"}
# MPa in one of each. The atmosphere and the psi are those of scipy.constants.
PRESSURE_UNITS = {"MPa": 1.0, "kPa": 1e-3, "Pa": 1e-6, "bar": 0.1, "psi": 6.894757293168361e-3, "atm": 0.101325}
_DEGREES = {"degree": 1.0, "degrees": 1.0, "deg": 1.0, "°": 1.0, "rad": 180 / math.pi, "radian": 180 / math.pi}
_PURE_NUMBERS = {"": 1.0, "1": 1.0, "-": 1.0, "dimensionless": 1.0, "fraction": 1.0, "%": 0.01, "percent": 0.01}
_PURE_NUMBERS |= {"1e-3": 1e-3, "0.001": 1e-3}
_SALINITY_SPELLINGS = ("psu", "pss", "pss-78", "ppt")
"""Taken as g/kg, which a practical salinity equals within 0.5 %."""
_SYMBOLS = {
    "mega": "M", "kilo": "k", "centi": "c", "milli": "m", "micro": "u", "nano": "n", "pascal": "Pa", "newton": "N",
    "meter": "m", "metre": "m", "gram": "g", "feet": "ft", "foot": "ft", "delta_": "", " ** ": "",
}  # fmt: skip
_NUMBER_WITH_UNIT = re.compile(r"(?i)([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?))(?!\s*[-+.,_\d])(.*)")
_EXAMPLES = {
    "K": ("temperature", "298.15K or 25C"),
    "MPa": ("pressure", f"10MPa or 100bar, in any of {', '.join(PRESSURE_UNITS)}"),
    "m": ("length", "50nm, 2um or 1.5km"),
}
_LONG_NAME = re.compile(f"({'|'.join(map(re.escape, _SYMBOLS))})(?:s\\b)?")
_PRESSURE_SPELLINGS = {name.lower(): name for name in PRESSURE_UNITS} | {"bars": "bar", "bara": "bar", "psia": "psi"}


def ratio_form(text: str) -> str:
    """`mol kg-1`, `mol·kg⁻¹`, `mol_kg` and `mol per kg` all as `mol/kg`."""
    text = unicodedata.normalize("NFKC", text[:200]).replace("μ", "u").replace("Μ", "u").replace("−", "-").strip(" _")
    if text != "m":  # which may be a metre
        text = _BY_SYMBOL.get(text, text)
    text = re.sub(r"[ .·⋅*_]+([A-Za-z]+)\^?\{?-(\d)\}?$", lambda m: f"/{m[1]}{m[2].strip('1')}", text)
    text = re.sub(r"(?i)[ _.]per[ _.]", "/", text)
    text = re.sub(r"(?i)^([munk]?(?:mol|g|eq|n)|dyn)[ _.-](kg[ws]?|l|c?m|m3)$", r"\1/\2", text)
    return plain(text)


@cache
def _concentration_units() -> dict[str, Unit]:
    """By their spellings in `ratio_form`."""
    parts: dict[str, list[dict[str, Any]]] = {"amount": [], "per": [], "whole": []}
    for entry in shipped_csv("units.csv"):
        parts[entry["part"]].append(entry)
    units: dict[str, Unit] = {}
    for amount in parts["amount"]:
        for per in parts["per"]:
            basis = per["per"]
            if basis == "kg":
                basis = "kg solution" if amount["of"] == "kg" else "kg water"
            factor = float(f"{float(amount['factor']) / float(per['factor']):.6g}")
            unit = Unit(f"{amount['spelling']}/{per['spelling']}", factor, amount["of"], basis)
            units[plain(unit.name)] = unit
            # Column names often run a unit together, as in Na_mgL. Short ones, such as GL and NGL, are other words.
            if amount["spelling"] not in ("g", "ng", "kg"):
                units[plain(unit.name).replace("/", "")] = unit
                units[plain(unit.name).replace("/", "") + "-1"] = unit
    first_names: dict[Unit, Unit] = {}
    for row in parts["whole"]:
        unit = Unit(row["spelling"], float(row["factor"]), row["of"], row["per"])
        units[plain(unit.name)] = first_names.setdefault(unit, unit)
    return units


def find_unit(text: str) -> Unit | None:
    if text[:2] in ("K ", "K_", "k_", "N ", "N_"):  # "K mol/L" is of potassium, and no kilomole
        return None
    return _concentration_units().get(_BY_SYMBOL.get(text.strip()) or ratio_form(text))


def parse_unit(text: object) -> Unit:
    unit = find_unit(text) if isinstance(text, str) else None
    if unit is None:
        raise unknown("concentration unit", text, _USUAL_UNITS)
    return unit


def angstroms_in(unit: object) -> float:
    if not isinstance(unit, str) or ratio_form(unit) not in LENGTH_UNITS:
        raise unknown("length unit", unit, ("m", "mm", "um", "nm", "angstrom"))
    return LENGTH_UNITS[ratio_form(unit)]


def find_temperature_unit(text: str) -> str | None:
    """K, C or F. The degree sign may be a letter o, a ring, or what a wrong code page made of it."""
    degree = r"^(?:â?°|o(?=[cf]$)|deg(?:rees?)?\.?|[^\x00-\x7f]{1,2}(?=[cf]$)|\?(?=[cf]$))"
    return TEMPERATURE_UNITS.get(re.sub(degree, "", plain(text).replace("_", "")))


def to_kelvin[T: (float, NDArray[np.float64])](value: T, unit: str) -> T:
    if unit == "K":
        return value
    celsius = value if unit == "C" else (value - 32) / 1.8
    return celsius + ZERO_CELSIUS


def find_pressure_unit(text: str) -> str | None:
    """The key of `PRESSURE_UNITS` that `text` spells. Gauge units, such as psig, are not among them."""
    return _PRESSURE_SPELLINGS.get(plain(text))


def converted(values: Any, stated: str, unit: str) -> Any:
    """`values`, which are in the unit that the text `stated` spells, in `unit`. None if that cannot be done."""
    if stated == unit:
        return values
    for spelling in (stated, _LONG_NAME.sub(lambda name: _SYMBOLS[name[1]], stated[:200])):
        if unit == "K" and (degrees := find_temperature_unit(spelling)):
            return to_kelvin(values, degrees)
        if unit != "K" and (factor := _factor(spelling, unit)):
            return values * factor
    return None


def _factor(stated: str, unit: str) -> float | None:
    """How many of `unit` make one of `stated`."""
    for size_of in _KINDS:
        if wanted := size_of(unit):
            return (size := size_of(stated)) and size / wanted
    if concentration := find_unit(unit):
        given = find_unit("g/kg" if unit == "g/kg" and plain(stated) in _SALINITY_SPELLINGS else stated)
        if given and (given.of, given.per) == (concentration.of, concentration.per):
            return given.factor / concentration.factor
        size = _PURE_NUMBERS.get(plain(stated))
        return size / concentration.factor if size and concentration.is_fraction else None
    above, below = ratio_form(stated).split("/"), unit.split("/")
    if len(above) == len(below) == 2:  # a gradient
        top, bottom = map(_factor, above, below)
        return top and bottom and top / bottom
    return None


# For each kind of quantity, the size of the unit that a text spells. A temperature here is a difference.
_KINDS: tuple[Callable[[str], float | None], ...] = (
    lambda text: _PURE_NUMBERS.get(plain(text)),
    lambda text: PRESSURE_UNITS.get(find_pressure_unit(text) or ""),
    lambda text: LENGTH_UNITS.get(ratio_form(text)),
    lambda text: TENSION_UNITS.get(ratio_form(text)),
    lambda text: _DEGREES.get(plain(text)),
    lambda text: {"K": 1.0, "C": 1.0, "F": 1 / 1.8}.get(find_temperature_unit(text) or ""),
)


def split_unit(text: str, unit: str) -> tuple[float, str]:
    """The number that `text` starts with, and the unit after it: "", or one that can be converted to `unit`."""
    match = _NUMBER_WITH_UNIT.fullmatch(unicodedata.normalize("NFKC", text[:200]).replace("−", "-").strip())
    if match and (math.isfinite(float(match[1])) or "inf" in match[1].lower()):
        stated = match[2].strip()
        if not stated or converted(1.0, stated, unit) is not None:
            return float(match[1]), stated
    if unit not in _EXAMPLES:
        raise InputError(f"{quote(text.strip())} is not a number" + (f" in {unit}" if match and unit else ""))
    kind, example = _EXAMPLES[unit]
    raise InputError(f"cannot read the {kind} {quote(text.strip())}; write it as {example}")


def parse_quantity(text: str, unit: str = "") -> float:
    """A number in `unit`, from text such as `100 bar`, `25C` or `50nm`. A plain number is in `unit` already."""
    number, stated = split_unit(text, unit)
    return converted(number, stated or unit, unit)
