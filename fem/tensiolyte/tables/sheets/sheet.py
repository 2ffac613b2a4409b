"""The rows under a header, as columns of text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import batched, compress

from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import Account, listed
from tensiolyte.tables.pages import MAX_ROWS, Document, Page, Row, is_comment, trimmed
from tensiolyte.tables.sheets.header_row import MAX_COLUMNS, Header, Namer, is_nwis_format_row
from tensiolyte.tables.words.cells import is_missing
from tensiolyte.tables.words.headings import is_unit
from tensiolyte.tables.words.numbers import is_number
from tensiolyte.tables.words.vocabulary import result_word

MAX_CELLS = 100_000_000
_MAX_LABEL_WORDS = 3


@dataclass(frozen=True)
class Sheet:
    """A table with one header.

    Attributes:
        headings: One for each column; blank for cells to the right of the header.
        columns: The cells, as text.
        row_numbers: Of each row in the file.
        faults: By row number, why a row's cells cannot be matched to the headings.
        remarks: By row number, the text of every row that is neither header nor data.
    """

    headings: list[str]
    columns: list[list[str]]
    row_numbers: list[int]
    faults: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def text_around(self) -> list[str]:
        """The titles, comments and footnotes."""
        return list(self.remarks.values())

    def without_rows(self, indices: Iterable[int]) -> "Sheet":
        if not (dropped := set(indices)):
            return self
        is_kept = [index not in dropped for index in range(len(self))]
        columns = [list(compress(cells, is_kept)) for cells in self.columns]
        return replace(self, columns=columns, row_numbers=list(compress(self.row_numbers, is_kept)))

    def with_column(self, heading: str, cells: list[str]) -> "Sheet":
        return replace(self, headings=[*self.headings, heading], columns=[*self.columns, cells])

    def unfolded(self, levels: dict[int, str], level_heading: str, value_heading: str) -> "Sheet":
        """A row for each filled cell in the columns of `levels`, with its level and itself in two new columns.

        The other columns keep their places.
        """
        points = [(row, c) for row in range(len(self)) for c in levels if not is_missing(self.columns[c][row])]
        if not points:
            raise InputError("its grid holds no tensions")
        headings = ["" if column in levels else heading for column, heading in enumerate(self.headings)]
        blank = [""] * len(points)
        columns = [blank if c in levels else [cells[row] for row, _ in points] for c, cells in enumerate(self.columns)]
        sheet = replace(self, headings=headings, columns=columns, row_numbers=[self.row_numbers[r] for r, _ in points])
        sheet = sheet.with_column(level_heading, [levels[column] for _, column in points])
        return sheet.with_column(value_heading, [self.columns[column][row] for row, column in points])


def read_sheet(page: Page, header: Header, meaning_of: Namer, account: Account) -> Sheet:
    if len(header.headings) > MAX_COLUMNS:
        raise InputError(f"it has over {MAX_COLUMNS:,} columns")
    account.header_row = header.row
    body = _Body(page, header, meaning_of)
    columns: list[list[str]] = [[] for _ in header.headings]
    row_numbers: list[int] = []
    for batch in batched(filter(body.is_data, page.rows()), 1000):
        width = max([len(columns), *(len(trimmed(cells)) for _, cells in batch if len(cells) > len(columns))])
        if len(row_numbers) + len(batch) > MAX_ROWS:
            raise InputError(f"it has over {MAX_ROWS:,} rows")
        if width > MAX_COLUMNS or width * (len(row_numbers) + len(batch)) > MAX_CELLS:
            raise InputError(f"it has over {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells")
        columns += [[""] * len(row_numbers) for _ in range(width - len(columns))]
        padded = (cells if len(cells) >= width else cells + [""] * (width - len(cells)) for _, cells in batch)
        for column, cells in zip(columns, zip(*padded, strict=False), strict=False):
            column.extend(cells)
        row_numbers += [number for number, _ in batch]
    if not row_numbers:
        raise InputError("it has a header but no rows")
    account.note_rows("skipped as comments or titles", body.skipped)
    headings = header.headings + [""] * (len(columns) - len(header.headings))
    return Sheet(headings, columns, row_numbers, body.faults, body.remarks)


class _Body:
    """Tells the rows of data from titles, comments and repeats of the header, and records those."""

    def __init__(self, page: Page, header: Header, meaning_of: Namer) -> None:
        self.page, self.header = page, header
        self.width = len(header.headings)
        self.cells_in_header = self.width
        """With its trailing blank ones."""
        self.header_rows: list[list[str]] = []
        self.skipped: list[int] = []
        self.remarks: dict[int, str] = {}
        self.faults: dict[int, str] = {}
        first_meaning = meaning_of(header.headings[0])
        self.has_labels = bool(header.row and header.headings[0].strip()) and not (
            first_meaning and first_meaning.is_numeric
        )

    def is_data(self, row: Row) -> bool:
        number, all_cells = row
        if self.page.is_frame:  # whose rows all count, so that the result lines up with it
            return number > self.header.last_row
        cells = trimmed(all_cells)
        if not cells:
            return False
        if number <= self.header.last_row:
            self._record_above(number, cells, len(all_cells))
            return False
        if number == self.header.last_row + 1 and is_nwis_format_row(cells):
            return False
        if self._repeats_header(cells) or _is_rule(cells):
            self.skipped.append(number)
            return False
        if self._is_remark(cells, len(all_cells)):
            self.skipped.append(number)
            self.remarks[number] = " ".join(filter(None, cells))
            return False
        if len(cells) != self.width and self._is_misaligned(len(cells), len(all_cells)):
            hint = " (are decimal commas unquoted?)" if self.page.delimiter == "," else ""
            self.faults[number] = f"its cells do not line up with the {self.width} columns of the header{hint}"
        return True

    def _record_above(self, number: int, cells: list[str], cell_count: int) -> None:
        if number in (self.header.row, self.header.units_row):
            self.header_rows.append([cell.strip() for cell in cells])
            self.cells_in_header = max(self.cells_in_header, cell_count)
            return
        self.remarks[number] = " ".join(filter(None, cells))
        if len(cells) >= self.width - 1 and not is_comment(cells) and any(map(is_number, cells[1:])):
            self.skipped.append(number)

    def _is_remark(self, cells: list[str], cell_count: int) -> bool:
        if is_comment(cells):
            # Where the first column holds labels, "#12" is a sample.
            is_sample = self.has_labels and re.match(r"\s*#\S", cells[0]) and cell_count >= self.width
            return not (is_sample and any(map(is_number, cells[1:])))
        if len(cells) > 1 or self.width == 1 or re.match(r"\s*[-+.,]?\d", cells[0]):
            return False
        # Under a column of labels, a lone label is a sample with no results, and a sentence is a footnote.
        is_sentence = len(cells[0].split()) > _MAX_LABEL_WORDS or ": " in cells[0]
        return cell_count == 1 or not self.has_labels or is_sentence

    def _repeats_header(self, cells: list[str]) -> bool:
        for header_cells in self.header_rows:
            if cells[-1].strip() == header_cells[-1] and [cell.strip() for cell in cells] == header_cells:
                return True
        return False

    def _is_misaligned(self, filled: int, cell_count: int) -> bool:
        if self.page.is_spaced:
            return True
        # A cell under a blank heading is in its place, and so is any cell of a workbook.
        return filled > self.width and bool(self.page.delimiter) and cell_count != self.cells_in_header


def _is_rule(cells: list[str]) -> bool:
    """Nothing but dashes, as under a Markdown header."""
    return len(cells) > 1 and cells[-1][-1] in " -=:+" and not "".join(cells).strip(" -=:+")


def mark_second_table(sheet: Sheet, numeric_columns: Sequence[int], meaning_of: Namer) -> None:
    """Rows under another header, or under other units, must not be read by the first."""

    def is_new_heading(cell: str, column: int) -> bool:
        if not cell or cell[0].isdigit() or result_word(cell):
            return False
        if cell.strip() == sheet.headings[column].strip():
            return False
        meaning = meaning_of(cell)
        return (is_unit(cell) and len(cell) > 1) or bool(meaning and meaning.is_numeric)

    starts = []
    for column in numeric_columns:
        cells = sheet.columns[column]
        new_headings = {cell for cell in set(cells) if is_new_heading(cell, column)}
        if new_headings:
            rows = (index for index, cell in enumerate(cells) if cell in new_headings)
            starts += [row for row in rows if not any(is_number(sheet.columns[c][row]) for c in numeric_columns)]
    if starts:
        numbers = sheet.row_numbers[min(starts) :]
        fault = f"row {numbers[0]} is a second header, unlike the first; give each table a file or sheet of its own"
        sheet.faults.update(dict.fromkeys(numbers, fault))


def note_other_sheets(document: Document, page: Page, account: Account) -> None:
    account.sheet = page.sheet
    if page.sheet and len(document.pages) > 1:
        others = listed([quote(other.sheet) for other in document.pages if other is not page])
        account.note(f"read the sheet {quote(page.sheet)}, one of {len(document.pages)}; --sheet chooses {others}")
