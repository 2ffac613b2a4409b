"""A user's file or data frame as rows of cells, before anything is known of what they mean."""

import codecs
import csv
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from tensiolyte.errors import InputError, quote, unknown
from tensiolyte.files.access import PathLike, read_bytes, text_lines
from tensiolyte.tables.sheets.code_pages import USUAL, likeliest_code_page
from tensiolyte.tables.sheets.frames import frame_rows, is_frame
from tensiolyte.tables.sheets.workbook import is_workbook, read_sheets
from tensiolyte.tables.spellings import spelling_toml

type Row = tuple[int, list[str]]
"""A row's number in the file, and its cells."""
type TableLike = PathLike | Mapping[str, Any] | Any
"""The path of a file, a dict of columns, or a pandas DataFrame."""

MAX_ROWS = 2_000_000
HEADER_WITHIN = 200
"""Rows of titles; comments do not count."""
MAX_COMMENTS = 20_000
"""Above the header. NWIS writes two for each parameter."""
FRAME = "the table"
WIDE_SPACES, SPACES = "wide spaces", "spaces"
# A spreadsheet's error, such as #DIV/0!, is a cell that must be refused and not a comment.
COMMENT = re.compile(r"\s*(#+(?![A-Z/0]+[!?]|N/A)|%(?!\s*\(?w)|//|!)\s*")
# In a header with single spaces, these belong to the word before them.
_CONTINUES = r"(?i:[(\[][^)\]]*[)\]]|tension\b|fraction\b|%|(?<=delta )sigma\b|/ ?\S+|[mkL]g?-1\b)"
_CELL_BETWEEN = {
    WIDE_SPACES: re.compile(r'"[^"]*"|\S+(?: \S+)*'),
    SPACES: re.compile(rf'"[^"]*"|\S+(?: {_CONTINUES})*'),
}


@dataclass(frozen=True)
class Page:
    """One way to see the input: a sheet of a workbook, or a text split at one delimiter."""

    rows: Callable[[], Iterable[Row]]
    delimiter: str = ""
    sheet: str = ""
    is_frame: bool = False

    @property
    def is_spaced(self) -> bool:
        return self.delimiter in (WIDE_SPACES, SPACES)

    @cached_property
    def head(self) -> list[Row]:
        """The first rows that are not blank, without their trailing blank cells."""
        head: list[Row] = []
        comments = 0
        try:
            for number, cells in self.rows():
                if cells := trimmed(cells):
                    head.append((number, cells))
                    comments += is_comment(cells)
                if len(head) - comments >= HEADER_WITHIN or comments >= MAX_COMMENTS:
                    break
        except InputError:  # reported if this page is the one that is read
            pass
        return head


@dataclass(frozen=True)
class Document:
    name: str
    pages: list[Page]
    lines: list[str] = field(default_factory=list)
    """Of a text file."""
    notes: list[str] = field(default_factory=list)


def trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells if end == len(cells) else cells[:end]


def is_comment(cells: list[str]) -> bool:
    return bool(COMMENT.match(cells[0]))


@contextmanager
def open_document(source: TableLike, encoding: str | None, sheet: str | None) -> Iterator[Document]:
    """An error that is raised while it is open gains its name."""
    document = _document(source, encoding, sheet)
    try:
        yield document
    except InputError as error:
        raise InputError(f"{document.name}: {error}") from None


def _document(source: TableLike, encoding: str | None, sheet: str | None) -> Document:
    if is_frame(source):
        return Document(FRAME, [Page(partial(iter, frame_rows(source, MAX_ROWS)), is_frame=True)])
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected the path of a file, a DataFrame or a dict of columns, not {quote(source)}")
    content = read_bytes(source)
    ends = (content[:4000] + content[4000:][-4000:]).replace(b"\0", b"").removeprefix(codecs.BOM_UTF8)
    for other in spelling_toml("other_formats.toml")["format"]:
        if re.search(other["sign"].encode(), ends):
            raise InputError(f"{source} is {other['name']}, which is not read; {other['export']}")
    if is_workbook(content):
        sheets = {one.name: one for one in read_sheets(content, source) if one.cells}
        if sheet is not None and (not isinstance(sheet, str) or sheet not in sheets):
            raise unknown("sheet", sheet, sheets)
        names = [name for name in sheets if not sheets[name].is_hidden] if sheet is None else [sheet]
        hidden = [f"the sheet {quote(name)} is hidden, and is not read" for name in sheets if name not in names]
        pages = [Page(partial(iter, sheets[name].rows()), sheet=name) for name in names]
        return Document(str(source), pages, notes=hidden if sheet is None else [])
    lines, is_guessed = text_lines(content, source, encoding)
    if len(lines) > 2 * MAX_ROWS + MAX_COMMENTS:
        raise InputError(f"{source} has {len(lines):,} lines; the limit is {MAX_ROWS:,} rows")
    notes = []
    if is_guessed:
        code_page = likeliest_code_page(content)
        if code_page != USUAL:
            lines, _ = text_lines(content.decode(code_page, errors="replace").encode(), source)
        name = "Windows-1252" if code_page == USUAL else code_page
        notes.append(f"the file is not UTF-8 and was read as {name}; give --encoding if text looks wrong")
    pages = [Page(partial(_delimited_rows, lines, delimiter), delimiter) for delimiter in "\t;,|"]
    if any(map(_splits_most_rows, pages)):
        pages = [page for page in pages if any(len(cells) > 1 for _, cells in page.head)]
    pages += [Page(partial(_spaced_rows, lines, spacing), spacing) for spacing in _CELL_BETWEEN]
    return Document(str(source), pages, lines, notes)


def _splits_most_rows(page: Page) -> bool:
    return 2 * sum(len(cells) > 1 for _, cells in page.head) > len(page.head)


def _delimited_rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    reader = csv.reader(map(_tamed, lines), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and reader.line_num >= len(lines) - 1 and cells[-1].endswith("\n"):
                raise csv.Error("a quote is never closed")
            yield number, list(map(sys.intern, cells))  # a long table repeats a few words a million times
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {number}: {error}") from None


def _tamed(line: str) -> str:
    """A stray quote in a comment must not swallow the rows after it."""
    if '"' in line and line.count('"') % 2 and COMMENT.match(line):
        line = line.replace('"', "'")
    return line + "\n"


def _spaced_rows(lines: list[str], spacing: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        mark = COMMENT.match(line)
        cells = [cell.strip('"') for cell in _CELL_BETWEEN[spacing].findall(line[mark.end() if mark else 0 :])]
        if mark:
            cells[:1] = [mark[0].strip() + "".join(cells[:1])]
        yield number, cells
