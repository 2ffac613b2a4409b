"""Rows of totals, means and detection limits, which are not samples."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

import numpy as np

from tensiolyte.errors import InputError
from tensiolyte.tables.account import Account
from tensiolyte.tables.sheets.sheet import Sheet
from tensiolyte.tables.spellings import spelling_csv
from tensiolyte.tables.words.numbers import Locale

_ROUNDING = 2e-3
"""How far a total or a mean may be from that of the rows above it."""
_MAX_CHECKED = 20
"""Doubtful labels. More of them are the names of samples."""


@cache
def _word_kinds() -> dict[str, str]:
    return {row["word"]: row["kind"] for row in spelling_csv("summary_rows.csv")}


def summary_kind(label: str) -> str:
    """How likely a label is that of a summary: "sure", "doubtful", "mentioned" as in "Mean, north", or not at all."""
    if len(label) > 60:
        return ""
    words = re.findall(r"[^\W_]+", re.sub(r"\(.*\)|n ?= ?\d+|\d+th", "", label.lower()))
    kinds = {_word_kinds().get(word) for word in words}
    if None in kinds:
        return "mentioned" if "sure" in kinds else ""
    if kinds <= {"filler"}:
        return ""
    return "sure" if "sure" in kinds or len(words) > 1 else "doubtful"


def without_summaries(
    sheet: Sheet, label_columns: Sequence[int], numeric_columns: Sequence[int], account: Account
) -> Sheet:
    """A row's label is its first filled cell among `label_columns`."""
    if not label_columns:
        return sheet
    labels = sheet.columns[label_columns[0]]
    for column in label_columns[1:]:
        if not all(labels):
            labels = [label or cell for label, cell in zip(labels, sheet.columns[column], strict=True)]
    kinds = {label: kind for label in set(labels) if (kind := summary_kind(label))}
    kind_of_row = {index: kinds[label] for index, label in enumerate(labels) if label in kinds}
    summaries = [index for index, kind in kind_of_row.items() if kind == "sure"]
    doubtful = [index for index, kind in kind_of_row.items() if kind != "sure"]
    worded = {index for index, kind in kind_of_row.items() if kind != "mentioned"}
    if len(sheet) > 2 and not labels[-1] and all(labels[:-1]):
        doubtful.append(len(sheet) - 1)
    if len(doubtful) <= _MAX_CHECKED:
        for index in doubtful:
            neighbours = (other for other in (index - 1, index + 1) if other in worded)
            is_in_block = index in worded and any(labels[other] != labels[index] for other in neighbours)
            if is_in_block or _summarises_rows_above(sheet, index, numeric_columns, set(kind_of_row)):
                summaries.append(index)
    if len(summaries) == len(sheet):  # a table of nothing but means is what the user wants computed
        return sheet
    account.note_rows("skipped as totals, means or limits", [sheet.row_numbers[index] for index in sorted(summaries)])
    return sheet.without_rows(summaries)


def _summarises_rows_above(sheet: Sheet, index: int, numeric_columns: Sequence[int], excluded: set[int]) -> bool:
    locale = Locale.of([sheet.columns[column] for column in numeric_columns], "")
    matches = []
    for column in numeric_columns:
        values = {}
        for row, cell in enumerate(sheet.columns[column][: index + 1]):
            with suppress(InputError):
                values[row] = locale.number(cell)
        above = np.array([value for row, value in values.items() if row < index and row not in excluded])
        if index in values and len(above) > 1:
            with np.errstate(all="ignore"):
                statistics = [above.sum(), above.mean(), above.min(), above.max(), above.std(ddof=1), len(above)]
                matches.append(np.isclose(statistics, values[index], rtol=_ROUNDING, atol=0))
    return bool(matches) and bool(np.all(matches, axis=0).any())
