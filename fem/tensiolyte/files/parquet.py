"""Tables as Parquet, and the way between Arrow's arrays and Python's lists. Importing pyarrow takes a while."""

import json
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from tensiolyte.files.access import PathLike, whole_file
from tensiolyte.files.table_formats import as_json
from tensiolyte.files.table_text import Columns, printable

RECORD_KEY = b"tensiolyte"
MAX_FAILURES = 100
"""The failed rows that a record lists. Its summary counts them all."""


def write_parquet(path: PathLike, parts: Iterable[pa.Table], record: Mapping[str, Any]) -> None:
    """A table that comes as `parts`, with the `record` of what produced it in the file's metadata, as JSON."""
    if "failures" in record:
        record = {**record, "failures": record["failures"][:MAX_FAILURES]}
    text, rest = as_json(record), iter(parts)
    first = next(rest)
    # pandas.read_parquet gives the second as the data frame's `attrs`.
    schema = first.schema.with_metadata({RECORD_KEY: text, b"PANDAS_ATTRS": text})
    # Python opens the file, so that a full disk raises its usual error, and no path is taken for a URL.
    with (
        whole_file(path) as partial,
        partial.open("wb") as file,
        pq.ParquetWriter(file, schema, write_page_checksum=True, use_dictionary=_repetitive(first)) as writer,
    ):
        for part in chain([first], rest):
            writer.write_table(part.unify_dictionaries())


def read_parquet(path: Path) -> tuple[pa.Table, dict[str, Any]]:
    """A table that `write_parquet` wrote, and its record. Raises `OSError` if the file is damaged."""
    with path.open("rb") as file:
        try:
            table = pq.ParquetFile(file, page_checksum_verification=True).read(use_threads=False)
            return table.replace_schema_metadata(), json.loads((table.schema.metadata or {})[RECORD_KEY])
        except (pa.ArrowException, KeyError, ValueError) as error:
            raise OSError(str(error)) from error


def as_arrow(columns: Columns) -> pa.Table:
    return pa.table([_array(values) for values in columns.values()], names=list(map(printable, columns)))


def as_columns(table: pa.Table) -> Columns:
    return {name: _values(table[name].combine_chunks()) for name in table.column_names}


def _array(values: list[Any]) -> pa.Array:
    try:
        return pa.array(values)
    except (pa.ArrowException, OverflowError, UnicodeError):  # a column holds one type, so a mixed one becomes text
        return pa.array([None if value is None else printable(str(value)) for value in values])


def _values(array: pa.Array) -> list[Any]:
    """As `array.to_pylist()`, but quicker, and with each distinct text held once."""
    if pa.types.is_dictionary(array.type):
        texts = np.array([*array.dictionary.to_pylist(), None], dtype=object)
        return texts[array.indices.fill_null(-1).to_numpy()].tolist()
    values = array.to_numpy(zero_copy_only=False)
    if array.null_count:
        values = np.where(array.is_null().to_numpy(zero_copy_only=False), np.array(None), values)
    return values.tolist()


def _repetitive(table: pa.Table, sample: int = 4096) -> list[str]:
    """The columns that are worth a dictionary of their values. Trying one on computed numbers only costs time."""
    first_rows = table.slice(0, sample)
    return [name for name in table.column_names if 2 * len(first_rows[name].unique()) <= len(first_rows)]
