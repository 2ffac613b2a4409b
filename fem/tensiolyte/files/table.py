"""A table of results."""

import html
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np

from tensiolyte.errors import InputError, unknown
from tensiolyte.files.access import PathLike, as_path, is_stream, write_text
from tensiolyte.files.table_formats import as_delimited, as_json, write_workbook
from tensiolyte.files.table_text import PREVIEW_ROWS, Columns, as_html, as_text
from tensiolyte.version import __version__

FORMAT, VERSION = "tensiolyte-table", 1
FORMATS = {".csv": "csv", ".tsv": "tsv", ".json": "json", ".parquet": "parquet", ".xlsx": "xlsx", ".txt": "table"}
BINARY_FORMS = ("parquet", "xlsx")


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Columns of equal length, whose names carry their units.

    `table["sigma_mN_m"]` is a column, iterating gives each row as a dict, and `table.to_pandas()` is a
    data frame. `print` shows every row, and a prompt or a notebook the first thirty.

    Attributes:
        columns: A list of values for each name. A value that does not exist is None.
        meta: What produced it: models, parameters, settings and notes.
    """

    columns: dict[str, list[Any]]
    meta: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, columns: Mapping[str, Any], meta: Mapping[str, Any] | None = None) -> "Table":
        """A table from arrays or lists. Columns that are None are left out."""
        kept = {name: values for name, values in columns.items() if values is not None}
        lists = {name: v if isinstance(v, list) else np.ravel(v).tolist() for name, v in kept.items()}
        return cls(lists, dict(meta or {}))

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, name: str) -> list[Any]:
        if name not in self.columns:
            raise unknown("column", name, self.columns)
        return self.columns[name]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in zip(*self.columns.values(), strict=True))

    def __str__(self) -> str:
        return as_text(self.columns)

    def __repr__(self) -> str:
        return preview_text(self)

    def _repr_html_(self) -> str:
        return preview_html(self)

    @property
    def __array_interface__(self) -> NoReturn:
        # Not __array__, which pandas.DataFrame(table) would call in place of taking the rows.
        raise TypeError("a Table is not one array; take a column, as in table['sigma_mN_m'], or use to_pandas()")

    def to_pandas(self) -> Any:
        """The table as a pandas DataFrame, with `meta` as its `attrs`."""
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas needs pandas, which is not installed") from None
        frame = pandas.DataFrame(self.columns)
        frame.attrs.update(self.meta)
        return frame

    def render(self, form: str) -> str:
        """The whole table as text, in the form "table", "csv", "tsv" or "json"."""
        return "".join(text_pieces(form, [self.columns], self.meta))

    def write(self, path: PathLike, form: str | None = None, record: bool = False) -> None:
        """Write the table to a file, whole or not at all.

        Args:
            path: Its suffix chooses the form: .csv, .tsv, .json, .parquet, .xlsx or .txt.
            form: Overrides the suffix: "csv", "tsv", "json", "parquet", "xlsx" or "table".
            record: Also write `meta` to a .meta.json file, if the form cannot hold it.
        """
        form = form or format_of(path)
        if form == "parquet":
            from tensiolyte.files.parquet import as_arrow, write_parquet

            write_parquet(path, [as_arrow(self.columns)], record_of(self.meta))
        else:
            write_in_parts(path, form, [self.columns], self.meta, record)


def record_of(meta: Mapping[str, Any]) -> dict[str, Any]:
    """What a result file says of itself."""
    return {"format": FORMAT, "version": VERSION, "tensiolyte": __version__, **meta}


def text_pieces(form: str, parts: Iterable[Columns], meta: Mapping[str, Any]) -> Iterator[str]:
    """The text of a table that comes as `parts`, one under another. Only the form "table" holds them all at once."""
    if form == "table":
        yield f"{as_text(joined(parts))}\n"
    elif form == "json":
        yield as_json(record_of(meta), 2).removesuffix("\n}") + ',\n  "rows": [\n'
        for index, part in enumerate(parts):
            yield (",\n" if index else "") + ",\n".join(f"    {as_json(row)}" for row in Table(part))
        yield "\n  ]\n}\n"
    elif form in ("csv", "tsv"):
        for index, part in enumerate(parts):
            yield as_delimited(part, "," if form == "csv" else "\t", with_header=index == 0)
    else:
        raise unknown("format", form, ("table", "csv", "tsv", "json"))


def write_in_parts(path: PathLike, form: str, parts: Iterable[Columns], meta: Mapping[str, Any], record: bool) -> None:
    """`Table.write` as text or as a workbook, for rows that need not fit in memory together."""
    if form == "xlsx":
        write_workbook(path, parts, record_of(meta))
        return
    write_text(path, text_pieces(form, parts, meta))
    if record and form != "json" and as_path(path).is_file() and not is_stream(as_path(path)):
        write_text(as_path(path).with_suffix(".meta.json"), as_json(record_of(meta), 2) + "\n")


def preview_text(table: Table, title: str = "", notes: Iterable[str] = ()) -> str:
    lines = [title, as_text(_first_rows(table)), _rows_left_out(table), *(f"note: {text}" for text in notes)]
    return "\n".join(filter(None, lines))


def preview_html(table: Table, title: str = "", notes: Iterable[str] = ()) -> str:
    caption = f"{title} {_rows_left_out(table)}".strip()
    return as_html(_first_rows(table), caption) + "".join(f"\n<p>Note: {html.escape(text)}</p>" for text in notes)


def _first_rows(table: Table) -> Columns:
    return {name: values[:PREVIEW_ROWS] for name, values in table.columns.items()}


def _rows_left_out(table: Table) -> str:
    return f"(the first {PREVIEW_ROWS} of {len(table):,} rows)" if len(table) > PREVIEW_ROWS else ""


def joined(parts: Iterable[Columns]) -> Columns:
    """One part under another, with None where a part lacks a column."""
    columns: Columns = {}
    rows = 0
    for part in parts:
        count = len(next(iter(part.values()), ()))
        for name in part:
            if name not in columns:
                columns[name] = [None] * rows
        for name, values in columns.items():
            values.extend(part.get(name) or [None] * count)
        rows += count
    return columns


def format_of(path: PathLike) -> str:
    suffix = as_path(path).suffix.lower()
    if suffix and suffix not in FORMATS:
        raise InputError(f"cannot tell the format of {path}; end it in {', '.join(FORMATS)}, or name the format")
    return FORMATS.get(suffix, "csv")
