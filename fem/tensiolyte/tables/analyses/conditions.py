"""What a table says of each sample beside its solutes: its temperature and pressure, and measures of its whole."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.units import PRESSURE_UNITS, find_temperature_unit, find_unit, to_kelvin
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import Account
from tensiolyte.tables.analyses.series import Analyses, Series
from tensiolyte.tables.values import BASES, NO_UNIT, Values, disagreement, merged, read_numbers, refuse
from tensiolyte.tables.words.analytes import CONDUCTIVITY, PH, PRESSURE, SALINITY, TEMPERATURE, Analyte
from tensiolyte.tables.words.conditions import unit_name, unit_of_pressures, unit_of_temperatures
from tensiolyte.tables.words.numbers import Locale
from tensiolyte.tables.words.phrases import siemens_per_metre, words_in
from tensiolyte.tables.words.vocabulary import words_of_kind

MAX_TEMPERATURE_GAP = 1.0
"""Kelvin between two readings of one sample, which is 0.17 mN/m."""
MAX_RELATIVE_GAP = 0.01


class ConditionReader:
    """Each method gives a value for every sample, NaN where it has none, and adds the errors to the analyses."""

    def __init__(self, analyses: Analyses, locale: Locale, account: Account) -> None:
        self.analyses, self.locale, self.account = analyses, locale, account

    def kelvin(self, group: list[Series], given_unit: str | None) -> Floats:
        """From the best columns, and from the others where those are blank."""
        best = [series for series in group if series.analyte.rank == group[0].analyte.rank]
        if given_unit and all(find_temperature_unit(series.analyte.unit) not in (None, given_unit) for series in best):
            raise InputError(f"the column {quote(group[0].label)} states another unit than --temperature-unit")

        def read(series: Series) -> Values:
            values = read_numbers(series, self.locale)
            values.value[values.is_below] = np.nan  # here n.d. is "not determined"
            refuse(values, values.has_limit, lambda _: f"{quote(series.label)} is given only as below a limit")
            unit = unit_of_temperatures(series.label, series.analyte.unit, given_unit, values.value, self.account)
            self.account.use(series.label, "the temperature", unit_name(unit))
            values.value = to_kelvin(values.value, unit)
            return values

        values = merged(best, read, len(self.analyses))
        if len(group) > len(best) and not values.is_reported.all():
            with suppress(InputError):  # a column whose unit is in doubt is listed as not used
                values = merged(group, read, len(self.analyses))
        return self._checked(TEMPERATURE, group, values, MAX_TEMPERATURE_GAP)

    def megapascals(self, group: list[Series]) -> Floats:
        def read(series: Series) -> Values:
            unit = unit_of_pressures(series.label, series.analyte.unit)
            self.account.use(series.label, "the pressure", unit)
            values = read_numbers(series, self.locale)
            refuse(values, values.value <= 0, lambda value: f"the pressure {quote(series.label)} cannot be {value:g}")
            return replace(values, value=values.value * PRESSURE_UNITS[unit])

        values = merged(group, read, len(self.analyses))
        return self._checked(PRESSURE, group, values, MAX_RELATIVE_GAP * values.value)

    def salinity(self, group: list[Series]) -> Floats:
        """In g/kg, which a practical salinity equals within 0.5 %."""
        for series in group:
            if _scale(series.analyte)[1] != BASES.index("kg solution"):
                label, unit = quote(series.label), quote(series.analyte.unit)
                raise InputError(f"it has no ions, and the salinity {label} is in {unit}, not in g/kg")
        values = self.measure(group, "salinity of seawater")
        return 1000 * self._checked(SALINITY, group, values, MAX_RELATIVE_GAP * values.value)

    def measure(self, group: list[Series], name: str) -> Values:
        """Of one of the `MEASURES`. It only checks the solutes, so a cell or unit that is not understood is a blank."""

        def read(series: Series) -> Values:
            values, (factor, basis) = read_numbers(series, self.locale), _scale(series.analyte)
            if not np.isnan(factor):
                self.account.use(series.label, f"the {name}", series.analyte.unit)
            return replace(values, value=values.value * factor, basis=np.full(len(series.cells), basis))

        return merged(group, read, len(self.analyses))

    def _checked(self, name: str, group: list[Series], values: Values, largest_gap: Floats | float) -> Floats:
        for row, error in values.errors.items():
            self.analyses.errors.setdefault(row, error)
        for row in np.flatnonzero(values.gap > largest_gap).tolist():
            self.analyses.errors.setdefault(row, disagreement(name, group, values, row))
        return values.value


def _scale(measure: Analyte) -> tuple[float, int]:
    """The factor to S/m or to kilograms, or NaN; and the index in `BASES` of what the kilograms are in."""
    unit = find_unit(measure.unit)
    if measure.quantity == SALINITY and not unit:
        is_per_mille = not measure.unit or words_of_kind("per_mille", ["".join(words_in(measure.unit))])
        unit = find_unit("wt%" if measure.unit == "%" else "g/kg" if is_per_mille else "")
    if unit and unit.of == "kg":
        return unit.factor if measure.mass_as in ("", "NaCl") else np.nan, BASES.index(unit.per)
    if measure.quantity == PH or measure.unit in ("", "-") or unit:  # moles are the table's unit, and not its own
        return 1.0, NO_UNIT
    return siemens_per_metre(measure.unit)[0] if measure.quantity == CONDUCTIVITY else np.nan, 0
