"""The cells of an analyte's series as numbers, one for each sample."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.chemistry.units import Basis
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.analyses.series import Series
from tensiolyte.tables.words.cells import read_cell
from tensiolyte.tables.words.numbers import Locale

BASES: tuple[Basis, ...] = ("kg water", "L", "kg solution", "mol solution")
"""What an amount can be per."""
NO_UNIT = -1
"""In the place of an index in `BASES`, for a measure whose unit the file does not give."""
LARGEST_VALUE = 1e15
"""Larger ones are cut to it, so that no product overflows. They are refused later as impossible."""
_WIDEST_RATIO_OF_BASES = 1.6
"""Between a concentration per kg of water and the same per litre or kg of the strongest brines."""


@dataclass
class Values:
    """Numbers for some cells, or for every sample.

    Attributes:
        value: NaN where nothing was analysed or the cell is at fault, and zero below a limit.
        is_below, has_limit: Whether it is below a detection limit, and whether the file gives that limit.
        is_placeholder: Whether a cell that is at fault seems to stand for a missing value.
        basis: The index in BASES of what a concentration is per.
        errors: By index, why a cell could not be read.
        source: The index of the series that the value is from.
        gap, rival: How far the value is from another that is as good, and the index of that one's series.
    """

    value: Floats
    is_below: Mask
    has_limit: Mask
    is_placeholder: Mask
    basis: Ints
    source: Ints
    gap: Floats
    rival: Ints
    errors: dict[int, str] = field(default_factory=dict)

    @classmethod
    def blank(cls, count: int) -> "Values":
        basis, source, rival = np.zeros((3, count), dtype=np.intp)
        is_below, has_limit, is_placeholder = np.zeros((3, count), dtype=bool)
        return cls(np.full(count, np.nan), is_below, has_limit, is_placeholder, basis, source, np.zeros(count), rival)

    @property
    def is_reported(self) -> Mask:
        """Whether the file says anything, readable or not."""
        reported = ~np.isnan(self.value)
        reported[list(self.errors)] = True
        return reported

    def copy_from(self, other: "Values", targets: Ints, sources: Ints) -> None:
        for name in ("value", "is_below", "has_limit", "is_placeholder", "basis"):
            getattr(self, name)[targets] = getattr(other, name)[sources]
        if other.errors:
            pairs = zip(targets.tolist(), sources.tolist(), strict=True)
            self.errors |= {target: other.errors[source] for target, source in pairs if source in other.errors}


def read_numbers(series: Series, locale: Locale) -> Values:
    """One for each cell, in the series' own unit."""
    values = Values.blank(len(series.cells))
    is_plain = np.fromiter(map(locale.plain.fullmatch, series.cells), dtype=bool, count=len(series.cells))
    values.value[is_plain] = list(map(float, compress(series.cells, is_plain)))  # most cells, read all at once
    for index in filter(series.cells.__getitem__, np.flatnonzero(~is_plain).tolist()):
        try:
            cell = read_cell(series.cells[index], locale)
            values.value[index], values.is_below[index], values.has_limit[index] = cell
        except InputError as error:
            values.errors[index] = f"in {quote(series.label)}, {error}"
    values.value = np.clip(values.value, -LARGEST_VALUE, LARGEST_VALUE)
    return values


def refuse(values: Values, where: Mask, cause: Callable[[float], str]) -> None:
    for index in np.flatnonzero(where).tolist():
        values.errors[index] = cause(values.value[index])
    values.value[where] = np.nan


def merged(group: list[Series], read: Callable[[Series], Values], sample_count: int) -> Values:
    """Each sample's value from the first series that has one."""
    result = Values.blank(sample_count)
    is_filled = np.zeros(sample_count, dtype=bool)
    ranks = np.array([series.analyte.rank for series in group])
    for number, series in enumerate(group):
        values = read(series)
        cells = np.flatnonzero(values.is_reported)
        samples = series.rows[cells]
        is_first = np.zeros(len(cells), dtype=bool)
        is_first[np.unique(samples, return_index=True)[1]] = True
        is_new = is_first & ~is_filled[samples]
        result.copy_from(values, samples[is_new], cells[is_new])
        result.source[samples[is_new]] = number
        is_filled[samples] = True

        is_rival = ~is_new & (ranks[result.source[samples]] == series.analyte.rank)
        cells, samples = cells[is_rival], samples[is_rival]
        gaps = _gaps(result.value[samples], values.value[cells], result.basis[samples] != values.basis[cells])
        result.rival[samples[gaps > result.gap[samples]]] = number
        np.maximum.at(result.gap, samples, gaps)
    return result


def _gaps(used: Floats, others: Floats, differ_in_basis: Mask) -> Floats:
    may_agree = differ_in_basis & (np.maximum(used, others) <= _WIDEST_RATIO_OF_BASES * np.minimum(used, others))
    return np.where(may_agree, 0.0, np.nan_to_num(np.abs(used - others)))


def disagreement(name: str, group: list[Series], values: Values, row: int) -> str:
    """The error of a sample that has two values of one thing."""
    used, rival = group[values.source[row]].label, group[values.rival[row]].label
    if used == rival:
        return f"it has two different values of {quote(used)}; if they are of two samples, give --column sample=NAME"
    return f"{quote(used)} and {quote(rival)} could each be the {name}, and differ; choose with --column {name}=NAME"


def moles_of(solutes: dict[str, Values], name: str) -> Floats | float:
    """Zero where the solute was not analysed."""
    return np.nan_to_num(solutes[name].value) if name in solutes else 0.0
