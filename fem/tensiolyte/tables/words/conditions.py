"""The unit of a column of temperatures or pressures, and temperatures that stand in headings and titles."""

import re

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.units import PRESSURE_UNITS, find_pressure_unit, find_temperature_unit, to_kelvin
from tensiolyte.chemistry.water import HOTTEST_UNDER_PRESSURE
from tensiolyte.errors import InputError, quote, unknown
from tensiolyte.tables.account import Account
from tensiolyte.tables.choices import advice
from tensiolyte.tables.words.vocabulary import tidy

FREEZING = 271.0
"""Kelvin, of seawater."""
_SHARE_THAT_RULES_OUT = 0.1
"""Of the values. Fewer may be slips in a long table."""
_TEMPERATURE = re.compile(
    r"(?<![\d.,a-zA-Z])(?:[tT]_?)?(-?\d{1,3}(?:[.,]\d+)?)[ _]?((?:[°o?] ?|deg(?:rees?)?\.?[ _]?)?[CFK])(?![a-zA-Z\d])"
)


def unit_name(unit: str) -> str:
    return unit if unit == "K" else f"°{unit}"


def parse_temperature_unit(given: str | None) -> str | None:
    unit = None if given is None else find_temperature_unit(str(given))
    if given is not None and unit is None:
        raise unknown("temperature unit", given, ("K", "C", "F"))
    return unit


def unit_of_temperatures(label: str, stated: str, given: str | None, values: Floats, account: Account) -> str:
    """The unit that is `stated` in the file, or `given` by the user, or the only one that the values allow."""
    if unit := find_temperature_unit(stated) or given:
        return unit
    unit = None if stated else only_possible_unit(values)
    if unit is None:
        fault = f"has the unknown unit {quote(stated)}" if stated else "has no unit, and its values fit more than one"
        raise InputError(
            f"the temperature {quote(label)} {fault}; write one in the header, as in (°C), or give --temperature-unit"
        )
    account.note(f"{quote(label)} has no unit, and only in {unit_name(unit)} are its values those of liquid water")
    return unit


def unit_of_pressures(label: str, stated: str) -> str:
    """The key of `PRESSURE_UNITS`. No range of values shows the unit, so it must be `stated`."""
    unit = find_pressure_unit(stated)
    if unit is None:
        fault = f"the unknown unit {quote(stated)}" if stated else "no unit"
        raise InputError(
            f"the pressure {quote(label)} has {fault}; if it is absolute, name one of "
            f"{', '.join(PRESSURE_UNITS)}, as in {advice('pressure (bar)', label)}"
        )
    return unit


def only_possible_unit(values: Floats) -> str | None:
    """Values from 29 to 270 may be Celsius or Fahrenheit. Zeros are left out, as they often stand for a blank."""
    values = values[np.isfinite(values) & (values != 0)]
    if not len(values):
        return "C"
    if values.min() >= FREEZING and values.max() <= HOTTEST_UNDER_PRESSURE:
        return "K"
    if np.mean(to_kelvin(values, "F") < FREEZING) >= _SHARE_THAT_RULES_OUT:
        return "C"
    return None


def temperature_in(text: str) -> tuple[float, str] | None:
    """The kelvin in a text such as "σ at 40 °C", and the text without them."""
    text = tidy(text)
    match = _TEMPERATURE.search(text)
    if not match or not (unit := find_temperature_unit(match[2])):
        return None
    return to_kelvin(float(match[1].replace(",", ".")), unit), f"{text[: match.start()]} {text[match.end() :]}"


def note_missing_temperature(kelvin: float, titles: list[str], is_given: bool, account: Account) -> None:
    if is_given:
        account.note(f"no temperature in the table: {kelvin:g} K is used")
        return
    text = f"no temperature in the table: {kelvin:g} K is assumed"
    for title in (*titles[:20], account.sheet):
        if mentioned := temperature_in(title):
            says_otherwise = abs(mentioned[0] - kelvin) > 0.5
        else:
            says_otherwise = bool(re.search(r"(?i)\b(?:t|temp|temperature)\b\W{0,4}(?:[CFK]\W{1,3})?\d", title))
        if says_otherwise:
            text += f", although it says {quote(title)}; --temperature gives another"
            break
    account.note(text)
