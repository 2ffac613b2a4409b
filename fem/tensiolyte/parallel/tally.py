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
    entries: dict[tuple[str, str], dict[str, Any]] = {}
    for status, cause, error, number in zip(statuses, causes, errors, row_numbers, strict=True):
        key = status, cause or _PARTICULARS.sub("", error or "")
        if key not in entries:
            entries[key] = {"status": status, "cause": cause or error, "rows": 0, "first_row": number}
        entries[key]["rows"] += 1
    return sorted(entries.values(), key=lambda entry: (STATUSES.index(entry["status"]), -entry["rows"]))
