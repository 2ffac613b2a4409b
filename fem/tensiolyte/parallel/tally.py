"""The rows of a batch, counted by status and by cause."""

import re
from collections.abc import Iterable
from typing import Any

from tensiolyte.parallel.outcomes import STATUSES

_PARTICULARS = re.compile(r"'[^']*'|(?<![\w+-])[-+]?\d[\d.,]*(e[-+]?\d+)?")
"""The quoted cells and the numbers in an error, which differ between rows that failed for one cause."""


def tally(
    statuses: Iterable[str], causes: Iterable[str | None], errors: Iterable[str | None], row_numbers: Iterable[int]
) -> list[dict[str, Any]]:
    """An entry for each status and cause, commonest first. Where no cause is named, the first such error is."""
    rows = zip(statuses, causes, errors, row_numbers, strict=True)
    return _summed((status, cause or error, not cause, 1, number) for status, cause, error, number in rows)


def merged(entries: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """One tally from the entries of several, in the order of their rows, where each cause is an error."""
    return _summed((entry["status"], entry["cause"], True, entry["rows"], entry["first_row"]) for entry in entries)


def _summed(groups: Iterable[tuple[str, str | None, bool, int, int]]) -> list[dict[str, Any]]:
    """Each group is a status, a cause, whether that is an error's own words, a count of rows, and the first row."""
    entries: dict[tuple[str, str | None], dict[str, Any]] = {}
    for status, cause, is_error, rows, first_row in groups:
        key = status, _PARTICULARS.sub("", cause) if cause and is_error else cause
        if key not in entries:
            entries[key] = {"status": status, "cause": cause, "rows": 0, "first_row": first_row}
        entries[key]["rows"] += rows
    return sorted(entries.values(), key=lambda entry: (STATUSES.index(entry["status"]), -entry["rows"]))
