"""Concentrations of things that are no species we know."""

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.units import parse_unit
from tensiolyte.tables.account import UNKNOWN_SPECIES, Account
from tensiolyte.tables.analyses.series import Analyses, Series
from tensiolyte.tables.values import read_numbers
from tensiolyte.tables.words.cells import is_placeholder
from tensiolyte.tables.words.numbers import Locale

NOMINAL_MOLAR_MASS = 0.05
"""kg/mol, to turn the mass of an unknown species into moles."""
_MOST_MOLES = 30.0
"""In a kilogram or a litre. A column with no unit of its own and more than this holds no concentrations."""


def read_unknown_species(
    analyses: Analyses, unknown: list[Series], default_scale: float, locale: Locale, account: Account
) -> tuple[Floats, list[str]]:
    """For each sample, about how many moles of them a kilogram or a litre holds, and the label of the largest.

    `default_scale` multiplies the series that have no unit of their own.
    """
    total, largest = np.zeros((2, len(analyses)))
    labels = np.full(len(analyses), "", dtype=object)
    for series in unknown:
        unit, values = parse_unit(series.analyte.unit), read_numbers(series, locale)
        moles = np.nan_to_num(values.value) * (unit.factor / NOMINAL_MOLAR_MASS if unit.of == "kg" else unit.factor)
        if series.has_default_unit:
            moles *= default_scale
            if not 0 <= np.median(moles) <= _MOST_MOLES or len(values.errors) > len(moles) / 2:
                continue
        account.use(series.label, UNKNOWN_SPECIES, unit.name)
        for index, error in values.errors.items():
            if not is_placeholder(series.cells[index]):  # 1,234 and >500 may be large
                analyses.add_doubt(int(series.rows[index]), "an unread cell", error)
        total[series.rows] += np.maximum(moles, 0.0)
        labels[series.rows[moles > largest[series.rows]]] = series.label.strip()
        np.maximum.at(largest, series.rows, moles)
    return total, labels.tolist()
