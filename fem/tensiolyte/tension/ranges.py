"""Lists of values as typed on a command line or in a case file: `1,2,3`, `0:6:13`, `1e-3:1:4:log` or `10,20bar`."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import finite_array, number_between
from tensiolyte.chemistry.quantities import stated_unit
from tensiolyte.chemistry.units import converted, find_temperature_unit, split_unit
from tensiolyte.chemistry.water import HOTTEST_UNDER_PRESSURE
from tensiolyte.errors import InputError, quote
from tensiolyte.tension.notes import warn

MAX_VALUES = 1_000_000
_RANGE = re.compile(
    r"(?P<start>[^:]+):(?P<stop>[^:]+):\s*(?P<count>\d{1,19})\s*(?P<log>:\s*log)?(?P<unit>(?!e?[\d.])[^:]*)"
)


class _Entry(NamedTuple):
    """A number or a range. Each end is a number with the unit that was typed after it, which may be ""."""

    ends: list[tuple[float, str]]
    points: int = 1
    is_logarithmic: bool = False


def parse_values(given: Any, unit: str = "", name: str = "the list") -> list[float]:
    """The values in `unit`, from a text, from numbers or quantities, or from a list of any of those.

    A unit at the end covers every plain number before it, so `10,20,30bar` is three pressures in bar.
    """
    entries = list(_entries(given, unit, name))
    if not entries:
        raise InputError(f"{name} is empty")
    if sum(entry.points for entry in entries) > MAX_VALUES:
        raise InputError(f"{name} has over {MAX_VALUES:,} values")
    plain_unit = _unit_of_plain_numbers([end for entry in entries for end in entry.ends], unit, given)
    values: list[float] = []
    for entry in entries:
        ends = [converted(number, stated or plain_unit, unit) for number, stated in entry.ends]
        if entry.points == 1:
            values += ends
        else:
            spaced = (np.geomspace if entry.is_logarithmic else np.linspace)(ends[0], ends[1], entry.points)
            values += [float(f"{value:.14g}") for value in spaced]  # 0.3, not 0.30000000000000004
    return values


def parse_humidities(given: Any) -> list[float]:
    """Water activities, from relative humidities in percent."""
    percent = parse_values(given, "%", "humidity")
    if not 0 < min(percent) <= max(percent) <= 100:
        wrong = min(percent) if min(percent) <= 0 else max(percent)
        raise InputError(f"a humidity must be above 0 and at most 100 %, not {wrong:g}")
    if max(percent) < 1 and "%" not in str(given):
        raise InputError(f"a humidity is in percent: write {100 * percent[0]:g}, or {percent[0]:g}% if that is meant")
    return [float(f"{value / 100:.14g}") for value in percent]


def _entries(given: Any, unit: str, name: str) -> Iterator[_Entry]:
    if stated_unit(given) and getattr(given, "ndim", 0) == 1:
        yield from (_Entry([(number, unit)]) for number in finite_array(given, name, unit).tolist())
        return
    for item in given if isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1 else [given]:
        if isinstance(item, str):
            yield from (_entry(part, unit) for part in item.split(","))
        else:
            yield _Entry([(number_between(item, name, unit=unit), unit if stated_unit(item) else "")])


def _entry(text: str, unit: str) -> _Entry:
    if ":" not in text:
        return _Entry([split_unit(text, unit)])
    match = _RANGE.fullmatch(text.strip())
    if not match or (match["unit"] and split_unit(match["stop"], unit)[1]):
        raise InputError(f"cannot read the range {quote(text)}; write start:stop:count, as in 0:6:13 or 1e-3:1:4:log")
    ends = [split_unit(end, unit) for end in (match["start"], f"{match['stop']} {match['unit']}")]
    count = int(match["count"])
    if not 2 <= count <= MAX_VALUES:
        raise InputError(f"a range has 2 to {MAX_VALUES:,} points, not {count:,}")
    if not all(abs(number) < 1e100 and (number > 0 or not match["log"]) for number, _ in ends):
        raise InputError(f"the ends of the range {quote(text)} must be finite, and positive if it is logarithmic")
    return _Entry(ends, count, bool(match["log"]))


def _unit_of_plain_numbers(numbers: list[tuple[float, str]], unit: str, given: Any) -> str:
    """That at the end of the list, or else the default. Where the reading is in doubt, a warning says which."""
    plain = [number for number, stated in numbers if not stated]
    sizes = {converted(1.0, stated, unit) for stated in {stated for _, stated in numbers} - {""}}
    last = numbers[-1][1]
    if not plain or sizes <= {1.0} or (last and converted(1.0, last, unit) == 1):
        return unit
    # No water is liquid at 298.15 Celsius, so in "298.15,50C" that number can only be kelvin.
    is_kelvin = find_temperature_unit(last) == "C" and converted(min(plain), last, unit) > HOTTEST_UNDER_PRESSURE
    if last and len(sizes) == 1 and not is_kelvin:
        return last
    warn(f"in {quote(given)}, {plain[0]:g} has no unit and is taken as {plain[0]:g} {unit}".strip(), UserWarning)
    return unit


def round_values(maximum: float) -> list[float]:
    """About a dozen round values from zero, and `maximum` itself."""
    unit = 10.0 ** math.floor(math.log10(maximum / 15))
    step = next(unit * factor for factor in (1, 2, 2.5, 5, 10) if maximum / (unit * factor) <= 15)
    return [*(round(step * i, 10) for i in range(math.ceil(maximum / step - 0.2))), maximum]
