"""Finds the table of measurements in a file, as a sheet with one point a row."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import Account
from tensiolyte.tables.choices import IGNORE, Choices
from tensiolyte.tables.layouts.solutes_across import (
    solute_columns,
    with_ions_joined,
    with_tensions_unfolded,
    without_mixtures,
)
from tensiolyte.tables.layouts.temperature_grid import Grid, find_grid, unfolded
from tensiolyte.tables.pages import Document, Page
from tensiolyte.tables.sheets.header_row import Evidence, Header, find_header
from tensiolyte.tables.sheets.sheet import Sheet, mark_second_table, note_other_sheets, read_sheet
from tensiolyte.tables.sheets.summaries import without_summaries
from tensiolyte.tables.tensions.columns import ColumnReader
from tensiolyte.tables.tensions.gas_column import rows_against
from tensiolyte.tables.tensions.roles import (
    TENSIONS,
    TEXT_ROLES,
    assign_roles,
    implied_unit,
    meaning_in_measurements,
    measurement_heading,
    require_known_roles,
    role_of,
    split_role,
)
from tensiolyte.tables.tensions.sections import with_section_columns
from tensiolyte.tables.tensions.solutes import rows_by_solute, solute_in
from tensiolyte.tables.words.analytes import TEMPERATURE, identify
from tensiolyte.tables.words.cells import is_missing
from tensiolyte.tables.words.headings import is_concentration_unit
from tensiolyte.tables.words.numbers import Locale
from tensiolyte.tables.words.unit_columns import holds_units, is_headed_unit
from tensiolyte.tension.registry import solute_name

_GRID_EVIDENCE = Evidence(names_over_data=2, names=2, is_uncommented=True)
"""A grid counts as much as a header that names a concentration and a tension."""


class _Layout(NamedTuple):
    page: Page
    header: Header
    grid: Grid | None = None

    @property
    def evidence(self) -> Evidence:
        return _GRID_EVIDENCE if self.grid else self.header.evidence


def read_measurement_table(
    document: Document, solute: str | None, gas: str, choices: Choices, locale: Locale | None, account: Account
) -> tuple[ColumnReader, dict[str, list[int]]]:
    """A reader of the rows that count, and those rows by solute."""
    require_known_roles(choices)
    meaning_of = partial(meaning_in_measurements, choices)
    layouts = [layout for page in _pages_of(document, solute) if (layout := _layout(page, choices))]
    if not layouts:
        raise InputError("it holds no table with a header and rows of numbers")
    page, header, grid = max(layouts, key=lambda layout: layout.evidence)
    note_other_sheets(document, page, account)
    account.layout = "grid of concentration by temperature" if grid else "one point a row"
    sheet = read_sheet(page, header, meaning_of, account)
    chosen = choices.resolve(sheet.headings)
    choices.require_all_matched()
    sheet = without_summaries(sheet, range(min(len(sheet.headings), 3)), [], account)
    if grid:
        mark_second_table(sheet, [min(grid.levels) - 1], meaning_of)
        sheet = unfolded(sheet, grid, account)
    elif not _has_chosen_tension(choices):
        sheet = with_tensions_unfolded(sheet, account)
    sheet = with_ions_joined(sheet)
    roles = assign_roles(sheet, _concentration_of(solute, sheet, chosen) | chosen, gas != AIR, account)
    mark_second_table(sheet, [column for role, column in roles.items() if role not in TEXT_ROLES], meaning_of)
    sheet, roles = with_section_columns(sheet, roles, account)
    sheet = without_mixtures(sheet, roles["concentration"], set(chosen), account)
    if "gas" in roles:
        sheet = rows_against(gas, sheet, roles["gas"], account)
    tensions = next(sheet.columns[roles[role]] for role in TENSIONS if role in roles)
    gaps = [row for row, cell in enumerate(tensions) if is_missing(cell) and sheet.row_numbers[row] not in sheet.faults]
    if len(gaps) < len(sheet):
        account.note_rows("skipped for having no tension", [sheet.row_numbers[row] for row in gaps])
        sheet = sheet.without_rows(gaps)
    _review_other_columns(sheet, roles, chosen, account)
    groups = rows_by_solute(sheet, roles, chosen, solute, account)
    rows = [row for solute_rows in groups.values() for row in solute_rows]
    for number in filter(sheet.faults.__contains__, (sheet.row_numbers[row] for row in rows)):
        raise InputError(f"row {number}: {sheet.faults[number]}")
    if locale is None:
        used = [sheet.columns[column] for role, column in roles.items() if role not in TEXT_ROLES]
        locale = Locale.of(used, page.delimiter, sheet.columns)
        account.note(locale.remark(used))
    return ColumnReader(sheet, roles, chosen, rows, locale, account), groups


def _concentration_of(solute: str | None, sheet: Sheet, chosen: dict[int, str]) -> dict[int, str]:
    """Where several salts have a column of concentrations, chooses that of `solute` as the user would."""
    named = solute_columns(sheet, ("concentration",))
    is_chosen = any(split_role(role)[0] == "concentration" for role in chosen.values())
    if solute is None or is_chosen or len(set(named.values())) < 2:
        return {}
    columns = [column for column, name in named.items() if name == solute_name(solute)]
    return {columns[0]: "concentration"} if len(columns) == 1 else {}


def _pages_of(document: Document, solute: str | None) -> list[Page]:
    """A workbook often has a sheet for each salt."""
    if solute is None or len(document.pages) == 1:
        return document.pages
    name = solute_name(solute)
    named = [page for page in document.pages if solute_in(page.sheet) == name]
    unnamed = [page for page in document.pages if not solute_in(page.sheet)]
    if not named and not unnamed:
        sheets = ", ".join(page.sheet for page in document.pages)
        raise InputError(f"no sheet is of {name}; choose among {quote(sheets)} with --sheet")
    return named or unnamed


def _layout(page: Page, choices: Choices) -> _Layout | None:
    header = find_header(page, partial(meaning_in_measurements, choices))
    grid = find_grid(page)
    if grid and not (header and header.row != grid.header.row and _heads_plain_table(header)):
        if not _has_chosen_tension(choices):
            return _Layout(page, grid.header, grid)
        if header is None or not header.row:  # a row of numbers passes for a header only as that of a grid
            return _Layout(page, replace(grid.header, evidence=_GRID_EVIDENCE))
    return _Layout(page, header) if header else None


def _has_chosen_tension(choices: Choices) -> bool:
    return any(split_role(role)[0] in TENSIONS for role in choices.roles)


def _heads_plain_table(header: Header) -> bool:
    """The row above a grid may name a concentration and a tension too, but it does not reach across the grid."""
    has_tension = any(role_of(heading) in TENSIONS for heading in header.headings)
    return has_tension and header.evidence.names_over_data >= 2 and header.evidence.fits_rows


def _review_other_columns(sheet: Sheet, roles: dict[str, int], chosen: dict[int, str], account: Account) -> None:
    """Takes a column of the concentrations' units into `roles`, and points out others that may matter."""
    for column, heading in enumerate(sheet.headings):
        account.ignore(heading)
        if column in roles.values() or chosen.get(column) == IGNORE:
            continue
        cells, analyte = set(sheet.columns[column]), identify(heading)
        if holds_units(heading, sheet.columns[column]) or is_headed_unit(heading):
            account.ignore(heading, "a unit")
            if any(map(is_concentration_unit, cells)) and not _states_unit(sheet.headings[roles["concentration"]]):
                roles.setdefault("unit", column)
        elif TEMPERATURE in (analyte.quantity, analyte.resembles):
            account.ignore(heading, "a temperature")
        elif role_of(heading) == "pressure":
            account.ignore(heading, "a pressure")
        elif solute_in(heading):
            account.ignore(heading, "the name of a solute")


def _states_unit(text: str) -> bool:
    heading = measurement_heading(text)
    return bool(heading.concentration_unit or implied_unit(heading))
