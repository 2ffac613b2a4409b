"""Which rows of a long table belong to one sample."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import count

import numpy as np

from tensiolyte.chemistry.arrays import Ints
from tensiolyte.chemistry.species import Salt, find_solute
from tensiolyte.tables.account import Account
from tensiolyte.tables.sheets.sheet import Sheet
from tensiolyte.tables.words.analytes import TEMPERATURE, identify
from tensiolyte.tables.words.vocabulary import tidy

_SPARE_SAMPLES = 1.25
"""A column may make this many times the samples that the repeats call for, as not every sample has every analyte."""


def numbered[T: Hashable](items: Iterable[T]) -> tuple[Ints, list[T]]:
    """A number for each item, counting the different ones as they first occur; and those different ones."""
    numbers: defaultdict[T, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(numbers.__getitem__, items), dtype=np.intp)
    return codes, list(numbers)


def first_rows(sample_of_row: Ints) -> Ints:
    return np.flatnonzero(np.diff(np.maximum.accumulate(sample_of_row), prepend=-1))


def sample_of_each_row(
    sheet: Sheet, roles: dict[str, list[int]], kind_of_row: Ints, account: Account
) -> tuple[Ints, list[int]]:
    """The index of each row's sample, and the columns that tell the samples apart.

    These are the columns headed as a sample, a place or a time. Where an analyte still occurs twice in a sample, any
    other column that separates the repeats is added.
    """
    keys = [column for role in ("sample", "place", "moment") for column in roles.get(role, [])]
    keys = [column for column in keys if any(sheet.columns[column])]
    _fill_merged_cells(sheet, keys, account)
    samples = _split_by_all(sheet, keys)
    names = [column for column in keys if column not in roles.get("moment", [])]
    if names != keys and set(names) & set(roles.get("sample", [])):
        by_name = _split_by_all(sheet, names)
        if _are_parts_of(by_name, samples, sheet.columns[roles["analyte"][0]]):
            account.note("no sample has an analyte on two dates, so its rows are taken for one analysis")
            keys, samples = names, by_name
    samples = _with_spellings_joined(sheet, keys, samples, kind_of_row, account)
    candidates = [column for column in roles.get("other", []) if len(set(sheet.columns[column])) > 1]
    candidates += [c for c in roles.get("condition", []) if identify(sheet.headings[c]).quantity == TEMPERATURE]
    while (extra_key := _separating_column(sheet, samples, kind_of_row, candidates)) is not None:
        keys.append(extra_key)
        candidates.remove(extra_key)
        samples = _split(samples, sheet.columns[extra_key])
    for column in keys:
        account.use(sheet.headings[column], "the sample")
    if keys:
        return samples, keys
    (analyte_column,) = roles["analyte"]
    if all(isinstance(find_solute(name), Salt) for name in set(sheet.columns[analyte_column])):
        account.note("no column names the samples, so each row is taken for a solution of its one salt")
        return np.arange(len(sheet)), [analyte_column, *roles["value"]]
    account.note("no column names the samples, so all the rows are taken for one")
    return samples, keys


def _fill_merged_cells(sheet: Sheet, keys: list[int], account: Account) -> None:
    """A spreadsheet often names a sample in its first row alone."""
    columns = [sheet.columns[column] for column in keys]
    if not columns or all(columns[0]):
        return
    unnamed = [row for row, cells in enumerate(zip(*columns, strict=True)) if row and not any(cells)]
    for row in unnamed:
        for cells in columns:
            cells[row] = cells[row - 1]
    account.note_rows("taken to be of the sample above", [sheet.row_numbers[row] for row in unnamed])


def _with_spellings_joined(sheet: Sheet, keys: list[int], samples: Ints, kind_of_row: Ints, account: Account) -> Ints:
    """Takes "Alder" and "ALDER." for one sample, unless that would give it some analyte twice."""
    starts = first_rows(samples).tolist()
    names = (tuple(tidy(sheet.columns[column][row]).casefold().rstrip(".") for column in keys) for row in starts)
    joined, different = numbered(names)
    if len(different) == len(starts):
        return samples
    if _repeats(joined[samples], kind_of_row) > _repeats(samples, kind_of_row):
        return samples
    account.note("names of samples that differ only in letter case or a final point are taken for one")
    return joined[samples]


def _repeats(samples: Ints, kind_of_row: Ints) -> int:
    return _samples_needed(samples, kind_of_row) - int(samples.max() + 1)


def _split(samples: Ints, cells: list[str]) -> Ints:
    codes, different = numbered(map(str.strip, cells))
    return numbered((samples * len(different) + codes).tolist())[0]


def _split_by_all(sheet: Sheet, keys: list[int]) -> Ints:
    samples = np.zeros(len(sheet), dtype=np.intp)
    for column in keys:
        samples = _split(samples, sheet.columns[column])
    return samples


def _are_parts_of(wholes: Ints, parts: Ints, analytes: list[str]) -> bool:
    """Whether some whole has several parts, and no two of them share an analyte, as when dates are of the analysis."""
    if wholes.max() == parts.max():
        return False
    meanings = {name: analyte.name if (analyte := identify(name)).is_known else name for name in set(analytes)}
    names = [meanings[name] for name in analytes]
    return bool(_split(wholes, names).max() == _split(parts, names).max())


def _samples_needed(samples: Ints, kind_of_row: Ints) -> int:
    """The fewest samples that these could be split into, with no analyte twice in any."""
    kind_count = int(kind_of_row.max()) + 1
    pairs, counts = np.unique(samples * kind_count + kind_of_row, return_counts=True)
    most_repeats = np.zeros(samples.max() + 1, dtype=np.intp)
    np.maximum.at(most_repeats, pairs // kind_count, counts)
    return int(most_repeats.sum())


def _separating_column(sheet: Sheet, samples: Ints, kind_of_row: Ints, candidates: list[int]) -> int | None:
    """The column that removes most repeats. One that differs by analyte, as a method does, would cut samples up."""
    needed = _samples_needed(samples, kind_of_row)
    best, fewest_repeats = None, _repeats(samples, kind_of_row)
    for column in candidates:
        if not fewest_repeats:
            break
        split = _split(samples, sheet.columns[column])
        repeats = _repeats(split, kind_of_row)
        if repeats < fewest_repeats and repeats + split.max() + 1 <= _SPARE_SAMPLES * needed:
            best, fewest_repeats = column, repeats
    return best
