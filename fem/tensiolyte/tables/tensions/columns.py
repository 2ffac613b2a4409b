"""The numbers in a table of measurements, in mN/m and kelvin."""

from dataclasses import dataclass

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.units import Unit, find_unit, parse_unit
from tensiolyte.errors import InputError, quote, unknown
from tensiolyte.tables.account import Account
from tensiolyte.tables.analyses.conditions import ConditionReader
from tensiolyte.tables.analyses.series import Analyses, Series, split_by_units_in_cells
from tensiolyte.tables.choices import advice
from tensiolyte.tables.sheets.sheet import Sheet
from tensiolyte.tables.tensions.roles import TENSIONS, implied_unit, is_tension, measurement_heading, split_role
from tensiolyte.tables.words.analytes import PRESSURE, Analyte, identify
from tensiolyte.tables.words.cells import is_missing, split_unit, without_spread
from tensiolyte.tables.words.factors import take_factor
from tensiolyte.tables.words.headings import Heading, is_concentration_unit, tension_factor_of
from tensiolyte.tables.words.numbers import Locale

PLAUSIBLE_TENSION = (5.0, 300.0)
"""mN/m. Outside it the unit is wrong, or the values are increments."""
_LOWEST_OF_LIQUIDS = 15.0
"""mN/m. Values with no unit that lie below it may be increments."""


def require_plausible(value: float, is_increment: bool) -> None:
    low, high = PLAUSIBLE_TENSION
    if not (-high if is_increment else low) <= value <= high:
        raise InputError(f"{value:g} mN/m is no liquid's surface tension; is the unit right, or is it an increment?")


@dataclass(frozen=True)
class ColumnReader:
    """Reads the `rows` of a sheet. Any bad cell is refused with its row and column."""

    sheet: Sheet
    roles: dict[str, int]
    chosen: dict[int, str]
    rows: list[int]
    locale: Locale
    account: Account

    def chosen_unit(self, *roles: str) -> str | None:
        """That which the user gave with one of these roles, as in "pressure (bar)"."""
        return next((unit for role, unit in map(split_role, self.chosen.values()) if role in roles and unit), None)

    def concentrations(self, given: str | None) -> tuple[Floats, list[Unit]]:
        """With each one's unit, from its cell, the unit column, the heading or the user."""
        heading = self._heading("concentration")
        units_in_cells = [split_unit(cell)[1] for cell in self._cells("concentration")]
        texts = [unit if is_concentration_unit(unit) else "" for unit in units_in_cells]
        if "unit" in self.roles:
            self.account.use(self.sheet.headings[self.roles["unit"]], "each row's unit")
            texts = [
                in_cell or ("" if is_missing(cell) else cell)
                for in_cell, cell in zip(texts, self._cells("unit"), strict=True)
            ]
        by_text = {
            text: self._unit_of_rows(text, texts) if text else _heading_unit(heading, given) for text in set(texts)
        }
        units = [by_text[text] for text in texts]
        for unit in dict.fromkeys(units):
            self.account.use(heading.text, "the concentration", unit.name)
        cells = [
            split_unit(cell)[0] if is_concentration_unit(in_cell) or in_cell == "%" == unit.name[-1] else cell
            for cell, in_cell, unit in zip(self._cells("concentration"), units_in_cells, units, strict=True)
        ]
        return self._amounts("concentration", cells), units

    def tensions(self, given: str | None) -> dict[str, Floats]:
        """The tension or its increment, and any uncertainty and weight, by their roles."""
        role = next(role for role in TENSIONS if role in self.roles)
        values = self._numbers(role)
        heading_text = self._heading(role).text
        is_named = self.roles[role] in self.chosen or is_tension(self._heading(role).name)
        unit = self._tension_unit(role, given, values)
        self.account.use(heading_text, "the tension" if role == "sigma" else "the increment", unit)
        by_role = {role: values * _factor(unit)}
        for index, value in enumerate(by_role[role].tolist()):
            try:
                require_plausible(value, role == "delta_sigma")
            except InputError as error:
                raise self._fault(role, index, error) from None
        if role == "sigma" and by_role[role].max() < _LOWEST_OF_LIQUIDS and not is_named:
            raise InputError(
                f"{quote(heading_text)} is too low for the tension of a solution; say what it is with "
                f"{advice('delta_sigma', heading_text)} or {advice('sigma', heading_text)}"
            )
        if "uncertainty" in self.roles:
            heading = self._heading("uncertainty")
            if take_factor(heading.text)[0]:
                unit = _unit_of_scaled(heading, given, "--tension-unit")
            elif heading.tension_factor:
                unit = heading.unit
            self.account.use(heading.text, "the uncertainty", unit)
            by_role["uncertainty"] = self._amounts("uncertainty") * _factor(unit)
        if "weight" in self.roles:
            self.account.use(self._heading("weight").text, "the weight")
            by_role["weight"] = self._amounts("weight")
        return by_role

    def condition(self, role: str, given: float | None, given_unit: str | None) -> Floats:
        """The temperatures in kelvin or the pressures in MPa, read as those of a table of analyses are."""
        if given is not None:
            raise InputError(f"it has a {role} column, so no other {role} may be given")
        heading, cells = self._heading(role), self._cells(role)
        unit = (role == PRESSURE and given_unit) or identify(heading.text).unit or heading.unit
        group = split_by_units_in_cells(Series(heading.text, Analyte(role, unit=unit), np.arange(len(cells)), cells))
        reader = ConditionReader(Analyses([], [], self.rows, []), self.locale, self.account)
        values = reader.megapascals(group) if role == PRESSURE else reader.kelvin(group, given_unit)
        for index in np.flatnonzero(np.isnan(values)).tolist():
            raise self._fault(role, index, reader.analyses.errors.get(index, "the cell is empty"))
        return values

    def _heading(self, role: str) -> Heading:
        return measurement_heading(self.sheet.headings[self.roles[role]])

    def _cells(self, role: str) -> list[str]:
        return [self.sheet.columns[self.roles[role]][row] for row in self.rows]

    def _fault(self, role: str, index: int, cause: object) -> InputError:
        number = self.sheet.row_numbers[self.rows[index]]
        return InputError(f"row {number}, column {quote(self._heading(role).text)}: {cause}")

    def _numbers(self, role: str, cells: list[str] | None = None) -> Floats:
        values = np.empty(len(self.rows))
        for index, cell in enumerate(cells or self._cells(role)):
            try:
                values[index] = self.locale.number(without_spread(cell))
            except InputError as error:
                raise self._fault(role, index, error) from None
        return np.clip(values, -1e100, 1e100)  # so that no product overflows

    def _amounts(self, role: str, cells: list[str] | None = None) -> Floats:
        values = self._numbers(role, cells)
        is_wrong = values <= 0 if role == "uncertainty" else values < 0
        if is_wrong.any():
            index = int(is_wrong.argmax())
            raise self._fault(role, index, f"the {role} cannot be {values[index]:g}")
        return values

    def _unit_of_rows(self, text: str, texts: list[str]) -> Unit:
        unit = find_unit(text)
        if unit is None:
            raise self._fault("concentration", texts.index(text), f"the unit {quote(text)} is unknown or ambiguous")
        return unit

    def _tension_unit(self, role: str, given: str | None, values: Floats) -> str:
        heading = self._heading(role)
        if given is not None and tension_factor_of(str(given)) is None:
            raise unknown("tension unit", given, ("mN/m", "dyn/cm", "N/m"))
        if take_factor(heading.text)[0]:
            return _unit_of_scaled(heading, given, "--tension-unit")
        if heading.tension_factor and given and heading.tension_factor != tension_factor_of(given):
            raise InputError(f"the column {quote(heading.text)} states another unit than --tension-unit")
        if heading.tension_factor or given:
            return given or heading.unit
        is_liquids = values.min() >= _LOWEST_OF_LIQUIDS and values.max() <= PLAUSIBLE_TENSION[1]
        if role == "sigma" and not heading.unit and is_liquids:
            self.account.note(f"{quote(heading.text)} has no unit, and only in mN/m are its values those of a liquid")
            return "mN/m"
        raise _no_unit(heading, "--tension-unit", "mN/m")


def _factor(tension_unit: str) -> float:
    return tension_factor_of(tension_unit) or 1.0


def _no_unit(heading: Heading, flag: str, example: str) -> InputError:
    fault = f"has the unknown or ambiguous unit {quote(heading.unit)}" if heading.unit else "has no unit"
    remedy = flag if heading.text.isascii() else f"{flag} or --encoding"
    return InputError(
        f"the column {quote(heading.text)} {fault}; write one in the header, as in ({example}), or give {remedy}"
    )


def _unit_of_scaled(heading: Heading, given: str | None, flag: str) -> str:
    if given is None:
        raise InputError(
            f"the column {quote(heading.text)} is scaled by a power of ten; "
            f"give the unit of its numbers, as they stand, with {flag}"
        )
    return given


def _heading_unit(heading: Heading, given: str | None) -> Unit:
    if take_factor(heading.text)[0]:
        return parse_unit(_unit_of_scaled(heading, given, "--unit"))
    stated, implied = heading.concentration_unit, implied_unit(heading)
    if heading.unit in ("m", "M") and implied:
        stated = implied
    elif heading.unit in ("m", "MM", "mm"):  # molal, or molar with its case changed
        stated = None
    elif heading.unit == "%" and implied and "fraction" in implied.name:
        stated = parse_unit("wt%" if implied.of == "kg" else "mol%")
    elif heading.unit in ("", "-", "1") and not given:
        stated = implied
    if stated and given is not None and stated != parse_unit(given):
        raise InputError(f"the column {quote(heading.text)} states another unit than --unit")
    if not stated and given is None:
        raise _no_unit(heading, "--unit", "mol/kg")
    unit = stated or parse_unit(given)
    if implied and unit.per != implied.per:
        raise InputError(f"the column {quote(heading.text)} cannot be in {unit.name}")
    return unit
