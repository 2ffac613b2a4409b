"""Finds the layout of a table of analyses, and reads it."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import partial

from tensiolyte.errors import InputError
from tensiolyte.tables.account import Account
from tensiolyte.tables.analyses.major_ions import MAJOR_IONS
from tensiolyte.tables.analyses.series import STRUCTURE_ROLES, Analyses, require_known_role
from tensiolyte.tables.choices import Choices
from tensiolyte.tables.layouts.ions_in_rows import turned_over
from tensiolyte.tables.layouts.long import read_long
from tensiolyte.tables.layouts.phreeqc_blocks import is_phreeqc_input
from tensiolyte.tables.layouts.phreeqc_input import read_phreeqc_input
from tensiolyte.tables.layouts.wide import read_wide
from tensiolyte.tables.pages import Document, Page, is_comment
from tensiolyte.tables.sheets.header_row import MAX_COLUMNS, Evidence, Header, Meaning, Namer, find_header
from tensiolyte.tables.sheets.sheet import note_other_sheets, read_sheet
from tensiolyte.tables.words.analytes import DISSOLVED, identify
from tensiolyte.tables.words.cells import is_result, starts_with_number
from tensiolyte.tables.words.headings import is_unit
from tensiolyte.tables.words.numbers import is_number
from tensiolyte.tables.words.vocabulary import column_role

PHREEQC_INPUT = "PHREEQC input"
_BLANK_IN_R = "NA"


@dataclass(frozen=True)
class _AnalyteColumn:
    """A column whose cells name analytes."""

    index: int
    first_row: int
    solutes: int
    """How many different ones it names."""
    repeats: bool
    continued_in: int | None
    """Another column that names further major ions, as the anions of a printed report beside its cations."""


@dataclass(frozen=True)
class _Candidate:
    page: Page
    header: Header
    analyte_column: _AnalyteColumn | None = None

    @property
    def strength(self) -> tuple[int, Evidence]:
        named_in_column = self.analyte_column.solutes if self.analyte_column else 0
        return max(named_in_column, self.header.evidence.names_over_data), self.header.evidence


def read_analyses(document: Document, choices: Choices, account: Account) -> Analyses:
    for role in choices.roles:
        require_known_role(role)
    if is_phreeqc_input(document.lines):
        account.layout = PHREEQC_INPUT
        analyses = read_phreeqc_input(document.lines, choices, account)
    else:
        meaning_of = partial(_meaning, choices)
        best = _best_candidate(document, meaning_of)
        note_other_sheets(document, best.page, account)
        analyses = _read_layout(best, choices, meaning_of, account)
        analyses.delimiter = best.page.delimiter
    choices.require_all_matched()
    return analyses


def _meaning(choices: Choices, cell: str) -> Meaning | None:
    if chosen := choices.role_named(cell):
        return Meaning(chosen, chosen == "value" or chosen not in STRUCTURE_ROLES)
    if is_number(cell) and not re.fullmatch(r"0\d{4}", cell):  # which is a parameter code
        return None
    if role := column_role(cell):
        return Meaning(role, role == "value", role in ("analyte", "code", "value", "unit"))
    analyte = identify(cell)
    if not analyte.is_known or (len(cell.strip()) > 1 and is_unit(cell)):
        return None
    return Meaning(analyte.name)


def _is_plainly_dissolved(cell: str) -> bool:
    """Samples are often called B or S6, so those are no evidence of where the ions are."""
    if re.fullmatch(r"\s*[A-Za-z][-_ ]?\d?\s*", cell) or (is_number(cell) and not cell.startswith("00")):
        return False
    analyte = identify(cell)
    return analyte.is_known and analyte.quantity in DISSOLVED and not is_unit(cell)


def _best_candidate(document: Document, meaning_of: Namer) -> _Candidate:
    best: _Candidate | None = None
    for page in document.pages:
        if page.is_spaced and best and best.strength[0] > 1:
            break
        candidate = _candidate(page, meaning_of)
        if candidate and (best is None or candidate.strength > best.strength):
            best = candidate
    if best is None:
        raise InputError("it holds no table with a header and rows of numbers")
    return best


def _candidate(page: Page, meaning_of: Namer) -> _Candidate | None:
    header = find_header(page, meaning_of)
    headings = set(header.headings if header else ()) - {_BLANK_IN_R}
    across = {identify(heading).name for heading in headings if _is_plainly_dissolved(heading)}
    if header and len(across) > 1 and header.evidence.names_over_data:
        return _Candidate(page, header)
    column = _analyte_column(page)
    if column is None or column.solutes <= len(across):
        return _Candidate(page, header) if header else None
    header = find_header(page, meaning_of, before=column.first_row)
    return _Candidate(page, header, column) if header else None


def _analyte_column(page: Page) -> _AnalyteColumn | None:
    rows = [(number, cells[:MAX_COLUMNS]) for number, cells in page.head if not is_comment(cells)]
    rows = [(number, cells) for number, cells in rows if any(map(starts_with_number, cells)) or is_result(cells[-1])]
    names: dict[int, Counter[str]] = {}
    for _, cells in rows:
        for column, cell in enumerate(cells):
            if cell and _is_plainly_dissolved(cell):
                names.setdefault(column, Counter())[cell] += 1
    if not (names := {column: cells for column, cells in names.items() if cells.keys() != {_BLANK_IN_R}}):
        return None
    index = max(names, key=lambda column: len(names[column]))
    solutes = len({identify(cell).name for cell in names[index]})
    if solutes < 2:
        return None
    first_row = next(number for number, cells in rows if index < len(cells) and identify(cells[index]).is_known)
    majors = {column: {identify(cell).name for cell in cells} & set(MAJOR_IONS) for column, cells in names.items()}
    continued_in = next((other for other in majors if majors[other] and majors[other].isdisjoint(majors[index])), None)
    repeats = names[index].total() >= 1.5 * len(names[index])
    return _AnalyteColumn(index, first_row, solutes, repeats, continued_in)


def _read_layout(candidate: _Candidate, choices: Choices, meaning_of: Namer, account: Account) -> Analyses:
    page, header, column = candidate.page, candidate.header, candidate.analyte_column
    roles = [column_role(heading) for heading in header.headings]
    has_ions_across = any(map(_is_plainly_dissolved, header.headings))
    is_headed_long = bool({"analyte", "code"} & set(roles)) and "value" in roles and not has_ions_across
    if column is None and not is_headed_long and not {"analyte", "value"} & set(choices.roles):
        return read_wide(read_sheet(page, header, meaning_of, account), choices, meaning_of, account)

    if column and column.continued_in is not None:
        first, second = sorted((column.index + 1, column.continued_in + 1))
        raise InputError(f"the columns {first} and {second} each name some of its ions; list them all in one column")
    chosen = choices.resolve(header.headings)
    roles = [chosen.get(index, role) for index, role in enumerate(roles)]
    index = _index_of_analytes(chosen, roles, column)
    if column and column.index == index and _has_samples_across(candidate, roles, chosen):
        account.layout = "analytes in rows"
        return read_wide(turned_over(page, index, column.first_row, chosen, account), choices, meaning_of, account)
    account.layout = "long"
    return read_long(read_sheet(page, header, meaning_of, account), index, chosen, choices, account)


def _index_of_analytes(chosen: dict[int, str], roles: list[str], column: _AnalyteColumn | None) -> int:
    for index, role in chosen.items():
        if role == "analyte":
            return index
    if column and (roles[column.index : column.index + 1] == ["analyte"] or "analyte" not in roles):
        return column.index
    for role in ("analyte", "code"):
        if role in roles:
            return column.index if column and roles.count("value") != 1 else roles.index(role)
    raise InputError("no column names the analytes; choose with --column analyte=NAME")


def _has_samples_across(candidate: _Candidate, roles: list[str], chosen: dict[int, str]) -> bool:
    """Whether the columns beside the analytes are samples, and not the parts of one result."""
    assert candidate.analyte_column
    index = candidate.analyte_column.index
    if {"value", "sample"} & set(chosen.values()) or roles.count("value") == 1:
        return False
    names_samples = bool({"sample", "place"} & {role for column, role in enumerate(roles) if column != index})
    if names_samples and ("value" in roles or candidate.analyte_column.repeats):
        return False
    if not candidate.analyte_column.repeats:
        return True
    rows = [cells for number, cells in candidate.page.head if number >= candidate.analyte_column.first_row]
    numeric = {column for cells in rows for column, cell in enumerate(cells) if column > index and is_number(cell)}
    return index == 0 and len(numeric) > 1
