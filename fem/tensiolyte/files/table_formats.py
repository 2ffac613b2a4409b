"""Columns as CSV, JSON and xlsx, with users' text kept as text."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from tensiolyte.errors import InputError
from tensiolyte.files.access import PathLike, whole_file
from tensiolyte.files.table_text import Columns, printable

MAX_SHEET_ROWS = 1_048_575
_PLAIN_NUMBER = re.compile(r"[-+]?[\d.,]*([eE][-+]?\d+)?")


def as_delimited(columns: Columns, delimiter: str, with_header: bool) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    if with_header:
        writer.writerow(map(_inert, columns))
    writer.writerows(zip(*map(_inert_column, columns.values()), strict=True))
    return text.getvalue()


def as_json(content: Any, indent: int | None = None) -> str:
    """JSON has no infinity, so it is written as the text "inf"."""

    def finite(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: finite(inner) for key, inner in value.items()}
        if isinstance(value, list | tuple):
            return [finite(inner) for inner in value]
        return str(value) if isinstance(value, float) and math.isinf(value) else value

    return json.dumps(finite(content), indent=indent, allow_nan=False)


def write_workbook(path: PathLike, parts: Iterable[Columns], record: Mapping[str, Any]) -> None:
    """The rows on one sheet, and the record of what produced them on another."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    about = [(key, value if isinstance(value, str) else as_json(value)) for key, value in record.items()]

    def cell_of(sheet: Any, value: Any) -> Any:
        if not isinstance(typed := _typed(value), str):
            return typed
        cell = WriteOnlyCell(sheet, printable(typed))
        cell.data_type = "s"  # never a formula
        return cell

    with whole_file(path) as partial:
        book = Workbook(write_only=True)
        for title, content in (("results", _sheet_rows(parts)), ("about", about)):
            sheet = book.create_sheet(title)
            for row in content:
                sheet.append([cell_of(sheet, value) for value in row])
        book.save(partial)


def _sheet_rows(parts: Iterable[Columns]) -> Iterator[tuple[Any, ...]]:
    rows = 0
    for index, part in enumerate(parts):
        if (rows := rows + len(next(iter(part.values()), ()))) > MAX_SHEET_ROWS:
            raise InputError(f"a sheet holds {MAX_SHEET_ROWS:,} rows, not {rows:,}; write Parquet or CSV")
        if index == 0:
            yield tuple(part)
        yield from zip(*part.values(), strict=True)


def _inert_column(values: list[Any]) -> list[Any]:
    """Most columns hold only numbers, or a few words many times."""
    kinds = set(map(type, values)) - {type(None)}
    if kinds <= {float, int}:
        return values
    convert = cache(_inert) if kinds in ({str}, {bool}) else _inert
    return list(map(convert, values))


def _inert(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    if (
        isinstance(value, str)
        and value.lstrip()[:1] in ("=", "+", "-", "@")
        and not _PLAIN_NUMBER.fullmatch(value.strip())
    ):
        return "'" + value
    return str(value).lower() if isinstance(value, bool) else value


def _typed(value: Any) -> Any:
    """A number that was read as text goes back to a number if no digit changes."""
    if isinstance(value, str) and re.fullmatch(r"-?(0|[1-9]\d{0,9})(\.\d{0,4}[1-9])?", value):
        return float(value)
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
