"""What is remembered of a chunk once its rows are on disk."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from tensiolyte.files.parquet import as_columns
from tensiolyte.parallel.outcomes import OK, failures_in
from tensiolyte.parallel.tally import merged, tally


class ChunkSummary(NamedTuple):
    columns: list[str]
    tally: list[dict[str, Any]]
    out_of_range: int

    @classmethod
    def of(cls, rows: pa.Table, first_row: int) -> "ChunkSummary":
        failed, errors = _failed(rows)
        entries = tally(errors["status"], [None] * len(failed), errors["error"], (first_row + failed).tolist())
        if computed := len(rows) - len(failed):
            first = first_row + int(rows["error"].is_null().to_numpy().argmax())
            entries = merged([{"status": OK, "cause": None, "rows": computed, "first_row": first}, *entries])
        return cls(rows.column_names, entries, computed - int(rows["in_range"].drop_null().to_numpy().sum()))

    @property
    def has_failures(self) -> bool:
        return any(entry["status"] != OK for entry in self.tally)


def failures_of(rows: pa.Table, first_row: int) -> list[dict[str, Any]]:
    failed, errors = _failed(rows)
    return failures_in(errors, (first_row + failed).tolist())


def _failed(rows: pa.Table) -> tuple[Any, dict[str, list[Any]]]:
    """The indices of the rows that failed, with their status and error."""
    has_error = rows["error"].is_valid()
    return np.flatnonzero(has_error.to_numpy()), as_columns(rows.select(["status", "error"]).filter(has_error))
