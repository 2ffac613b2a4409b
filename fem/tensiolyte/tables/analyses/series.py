"""What every layout of analyses is turned into: series of cells, each of one analyte in one unit."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tensiolyte.chemistry.arrays import Ints
from tensiolyte.chemistry.units import find_temperature_unit
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.choices import IGNORE
from tensiolyte.tables.words.analytes import (
    DISSOLVED,
    PRESSURE,
    SALINITY,
    TDS,
    TEMPERATURE,
    UNKNOWN,
    Analyte,
    identify,
    with_unit,
)
from tensiolyte.tables.words.cells import split_unit
from tensiolyte.tables.words.headings import is_concentration_unit, is_unit, parse_heading
from tensiolyte.tables.words.phrases import words_in
from tensiolyte.tables.words.vocabulary import words_of_kind

STRUCTURE_ROLES = ("sample", "analyte", "value", "unit", IGNORE)
CHOSEN_RANK = -1
MAX_SERIES = 20_000
_FORMULA = re.compile(r"(?=.*[\d+-])(\(?[A-Z][a-z]?\)?([2-9]|1\d|2[0-2])?){2,}[-+]*\d?")
_UNITS_OF: dict[str, Callable[[str], object]] = {TEMPERATURE: find_temperature_unit, PRESSURE: is_unit}


@dataclass(frozen=True)
class Series:
    """Results of one analyte in one unit.

    Attributes:
        label: The heading or name in the file.
        rows: For each cell, the index of its sample. A sample may have none, or several.
        balances_charge: Whether the file asks for the value to be adjusted until the charges balance.
        has_default_unit: Whether its unit is one that was given for the whole table or row.
    """

    label: str
    analyte: Analyte
    rows: Ints
    cells: list[str]
    balances_charge: bool = False
    has_default_unit: bool = False

    @property
    def takes_default_unit(self) -> bool:
        """Whether a unit that is given for the whole table or row applies to this."""
        analyte = self.analyte
        if analyte.unit or analyte.companion:
            return False
        if analyte.quantity == UNKNOWN:
            return self.is_like_neutral_solute or (bool(analyte.resembles) and self.may_be_concentration)
        return analyte.quantity in (*DISSOLVED, TDS)

    @property
    def is_like_neutral_solute(self) -> bool:
        is_formula = _FORMULA.fullmatch(self.label.strip()) and self.may_be_concentration
        return bool(is_formula or words_of_kind("neutral_solute", words_in(self.label)))

    @property
    def may_be_concentration(self) -> bool:
        """Unless its label is that of a ratio, a flag, an index or a property."""
        return not (re.search(r"[/:]| [(\[]", self.label) or words_of_kind("not_a_concentration", words_in(self.label)))


@dataclass
class Analyses:
    """A table in any layout, with its cells still as text.

    Attributes:
        headings, columns: What the result repeats of the file, with one row a sample.
        row_numbers: Where each sample starts in the file.
        errors, notes: By the index of the sample.
        doubts: By cause and then by sample, what makes a result an estimate although its size is not known.
        titles: The lines of text around the table.
        default_unit: What the format says of concentrations that have no unit.
    """

    headings: list[str]
    columns: list[list[str]]
    row_numbers: list[int]
    series: list[Series]
    errors: dict[int, str] = field(default_factory=dict)
    notes: dict[int, list[str]] = field(default_factory=dict)
    doubts: dict[str, dict[int, str]] = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)
    default_unit: str = ""
    delimiter: str = ""

    def __len__(self) -> int:
        return len(self.row_numbers)

    def add_note(self, rows: Iterable[int], text: str) -> None:
        for row in rows:
            self.notes.setdefault(int(row), []).append(text)

    def add_doubt(self, row: int, cause: str, text: str) -> None:
        self.doubts.setdefault(cause, {})[row] = text
        self.add_note([row], text)


def require_known_role(role: str) -> None:
    if role not in STRUCTURE_ROLES and not identify(role).is_known:
        raise InputError(
            f"unknown column role {quote(role)}; give an ion or salt, as in Na or 'Na (mg/L)', or one of alkalinity, "
            f"temperature, pressure, salinity, TDS, density, conductivity, pH, {', '.join(STRUCTURE_ROLES)}"
        )


def analyte_of(label: str, role: str | None = None, legend: dict[str, Analyte] | None = None) -> Analyte:
    """What a label names, or what the user's `role` or the `legend` of the file's source says that it does."""
    analyte = (legend or {}).get(label.strip()) or identify(label)
    if role is None:
        return analyte
    chosen = identify(role)
    if chosen.quantity in (TEMPERATURE, PRESSURE, SALINITY) and analyte.quantity != chosen.quantity:
        analyte = replace(analyte, unit=analyte.unit or parse_heading(label).unit)
    unit = chosen.unit or (analyte.unit if is_unit(analyte.unit) or analyte.quantity == chosen.quantity else "")
    mass_as = chosen.mass_as if chosen.unit else chosen.mass_as or analyte.mass_as
    return replace(chosen, unit=unit, mass_as=mass_as, rank=CHOSEN_RANK)


def split_by_unit(series: Series, units: Sequence[str]) -> list[Series]:
    """A series for each of the `units` that its cells have. A blank leaves the heading's."""
    positions: dict[str, list[int]] = {}
    for position, unit in enumerate(units):
        positions.setdefault(unit, []).append(position)
    if len(positions) > 1000:
        raise InputError(f"{quote(series.label)} has {len(positions):,} different units; the limit is 1,000")
    return [
        replace(
            series,
            analyte=with_unit(series.analyte, unit),
            rows=series.rows[np.array(with_this_unit)],
            cells=[series.cells[position] for position in with_this_unit],
        )
        for unit, with_this_unit in positions.items()
    ]


def split_by_units_in_cells(series: Series) -> list[Series]:
    """For cells such as `120 mg/L` and `25 °C`."""
    if not re.search(r"\d\s?[^\d\s.,eE\0]", "\0".join(series.cells)):
        return [series]
    is_its_unit = _UNITS_OF.get(series.analyte.quantity, is_concentration_unit)
    cells, units = [], []
    for cell in series.cells:
        number, unit = split_unit(cell)
        is_own_unit = is_its_unit(unit)
        is_repeated_percent = unit == "%" and series.analyte.unit.endswith("%")
        cells.append(number if is_own_unit or is_repeated_percent else cell)
        units.append(unit if is_own_unit else "")
    return split_by_unit(replace(series, cells=cells), units)
