"""One sample a row, and one analyte a column."""

from dataclasses import replace

import numpy as np

from tensiolyte.chemistry.units import find_temperature_unit
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import REMARKS, Account
from tensiolyte.tables.analyses.series import STRUCTURE_ROLES, Analyses, Series, analyte_of, split_by_unit
from tensiolyte.tables.choices import IGNORE, Choices, advice
from tensiolyte.tables.layouts.legends import legend_of
from tensiolyte.tables.sheets.header_row import Namer
from tensiolyte.tables.sheets.sheet import Sheet, mark_second_table
from tensiolyte.tables.sheets.summaries import without_summaries
from tensiolyte.tables.words.analytes import DISSOLVED, TEMPERATURE, Analyte, identify
from tensiolyte.tables.words.cells import with_flag
from tensiolyte.tables.words.phrases import words_in
from tensiolyte.tables.words.unit_columns import holds_units, is_headed_unit
from tensiolyte.tables.words.vocabulary import column_role, usgs_code, words_of_kind


def read_wide(sheet: Sheet, choices: Choices, meaning_of: Namer, account: Account) -> Analyses:
    legend = legend_of(sheet)
    account.layout = account.layout or legend.layout
    account.note(legend.note)
    chosen = choices.resolve(sheet.headings)
    analytes = {
        column: analyte_of(heading, chosen.get(column), legend.meanings)
        for column, heading in enumerate(sheet.headings)
        if chosen.get(column) not in STRUCTURE_ROLES
    }
    dissolved = [column for column, analyte in analytes.items() if analyte.is_known and analyte.quantity in DISSOLVED]
    sheet = without_summaries(sheet, _label_columns(sheet, chosen, analytes), dissolved, account)
    mark_second_table(sheet, dissolved, meaning_of)

    flag_columns = _companions(sheet, analytes, "flag") | _nwis_remarks(sheet.headings)
    unit_columns, row_units = _unit_columns(sheet, chosen, analytes)
    companions = {*flag_columns.values(), *unit_columns.values(), row_units}
    rows = np.arange(len(sheet))
    series = []
    for column, heading in enumerate(sheet.headings):
        account.ignore(heading)
        if column in companions or column not in analytes:
            continue
        results = Series(heading, analytes[column], rows, sheet.columns[column])
        if column in flag_columns and results.analyte.is_known:
            flags = flag_columns[column]
            results = replace(results, cells=list(map(with_flag, results.cells, sheet.columns[flags])))
            account.use(sheet.headings[flags], REMARKS)
        units = unit_columns.get(column, row_units if results.takes_default_unit else None)
        if units is None:
            series.append(results)
        else:
            series += split_by_unit(replace(results, has_default_unit=units == row_units), sheet.columns[units])
            account.use(sheet.headings[units], "each row's unit")
    for column, heading in enumerate(sheet.headings):
        is_unit_column = column in (row_units, *unit_columns.values()) or is_headed_unit(heading)
        if is_unit_column and chosen.get(column) != IGNORE and heading not in legend.meanings:
            account.ignore(heading, looks_like="a unit")
    errors = {row: sheet.faults[number] for row, number in enumerate(sheet.row_numbers) if number in sheet.faults}
    analyses = Analyses(sheet.headings, sheet.columns, sheet.row_numbers, series, errors, titles=sheet.text_around)
    return replace(analyses, default_unit=legend.unit)


def _nwis_remarks(headings: list[str]) -> dict[int, int]:
    """For a column such as p00930, the column r00930."""
    columns = {heading.strip().lower(): column for column, heading in enumerate(headings)}
    remarks = {column: f"r{code}" for heading, column in columns.items() if (code := usgs_code(heading))}
    return {column: columns[heading] for column, heading in remarks.items() if heading in columns}


def _label_columns(sheet: Sheet, chosen: dict[int, str], analytes: dict[int, Analyte]) -> list[int]:
    """Where a row would be called "Total": under a heading that names the samples, or else at its start."""
    named = [
        column
        for column, heading in enumerate(sheet.headings)
        if chosen.get(column) == "sample" or column_role(heading) in ("sample", "place")
    ]
    leading = list(range(min(len(sheet.headings), 3)))
    unread = [column for column in leading if column not in analytes or not analytes[column].is_known]
    return [*named[:1], *(unread or leading[:1])]


def _companions(sheet: Sheet, analytes: dict[int, Analyte], kind: str) -> dict[int, int]:
    """For columns such as Na, the column such as Na_unit or Na_flag. `kind` is "unit" or "flag"."""
    column_by_words = {tuple(words_in(sheet.headings[column])): column for column in analytes}
    column_by_name = {analyte.name: column for column, analyte in analytes.items() if analyte.is_known}
    companions = {}
    for column in analytes:
        words = words_in(sheet.headings[column])
        other_words = tuple(word for word in words if not words_of_kind(kind, [word]))
        owner = column_by_words.get(other_words) if 0 < len(other_words) < len(words) else None
        if owner is None and (analyte := identify(sheet.headings[column])).companion == kind:
            owner = column_by_name.get(analyte.name)
        if owner is not None:
            companions[owner] = column
    return companions


def _unit_columns(
    sheet: Sheet, chosen: dict[int, str], analytes: dict[int, Analyte]
) -> tuple[dict[int, int], int | None]:
    """The unit column of each column that has its own, and the one that serves the rest."""
    by_column = _companions(sheet, analytes, "unit")
    shared = [column for column, role in chosen.items() if role == "unit"]
    if shared:
        return by_column, shared[0]
    for column, analyte in analytes.items():
        heading, cells = sheet.headings[column], sheet.columns[column]
        if analyte.is_known or analyte.companion or column in by_column.values() or not holds_units(heading, cells):
            continue
        if any(map(find_temperature_unit, set(cells))):
            by_column |= {
                other: column for other, named in analytes.items() if named.is_known and named.quantity == TEMPERATURE
            }
        else:
            shared.append(column)
    if _each_follows_a_value(shared, analytes):
        return by_column | {column - 1: column for column in shared}, None
    shared = [column for column in shared if column_role(sheet.headings[column]) == "unit"] or shared
    if len(shared) > 1:
        names = " and ".join(quote(sheet.headings[column]) for column in shared[:4])
        raise InputError(f"{names} could each be the unit; choose with {advice('unit')}")
    return by_column, shared[0] if shared else None


def _each_follows_a_value(unit_columns: list[int], analytes: dict[int, Analyte]) -> bool:
    """Whether the columns run Na, unit, Cl, unit."""
    before = [analytes.get(column - 1, Analyte()) for column in unit_columns]
    return sum(analyte.is_known for analyte in before) > 1 and before[0].is_known
