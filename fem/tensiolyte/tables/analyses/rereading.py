"""Where a file leaves the scale of a column open, the balance of the charges over all its samples settles it."""

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Mask
from tensiolyte.chemistry.flaws import MAX_IMBALANCE
from tensiolyte.chemistry.species import Species, find_solute, parse_solute
from tensiolyte.chemistry.units import find_unit
from tensiolyte.errors import quote
from tensiolyte.tables.account import Account, listed
from tensiolyte.tables.analyses.major_ions import is_major
from tensiolyte.tables.analyses.moles import lacks_mass_formula
from tensiolyte.tables.analyses.series import Series
from tensiolyte.tables.values import Values

_NEVER_TRACES = ("CO3-2", "OH-", "H+", "NO3-", "NH4+", "CO2", "Si", "SiO2", "H4SiO4")


def settle_alkalinity(group: list[Series], values: Values, solutes: dict[str, Values], account: Account) -> None:
    """A mass that names no formula was read as CaCO3. It becomes one of HCO3 if the charges balance only so."""
    unnamed = [number for number, series in enumerate(group) if lacks_mass_formula(series.analyte)]
    rows = np.isin(values.source, unnamed) & (values.value > 0)
    if not rows.any():
        return
    factor = parse_solute("CaCO3").molar_mass / 2 / parse_solute("HCO3-").molar_mass
    ions = {name: others for name, others in solutes.items() if name not in ("CO3-2", "OH-")} | {"HCO3-": values}
    verdict = "so it is taken as CaCO3"
    if _imbalance(ions, rows, {"HCO3-": factor}) < _imbalance(ions, rows, {}) / 2:
        values.value[rows] *= factor
        verdict = "and the charges balance if it is HCO3"
    account.note(f"{quote(group[unnamed[0]].label)} does not say what its mass is of, {verdict}")


def settle_traces(groups: dict[str, list[Series]], solutes: dict[str, Values], account: Account) -> float:
    """Surveys give major ions in mg/L and traces in µg/L. Returns 0.001 if the table's one unit hid that, or 1."""
    traces = [name for name in solutes if not is_major(name) and name not in _NEVER_TRACES]
    traces = [name for name in traces if all(map(_is_in_default_milligrams, groups[name]))]
    rows = np.any([solutes[name].value > 0 for name in traces], axis=0)
    if not rows.any() or (as_read := _imbalance(solutes, rows, {})) < 2 * MAX_IMBALANCE:
        return 1.0
    # Fluoride and bromide are as often among the major ions.
    metals = [name for name in traces if not name.endswith("-")]
    names = min(metals, traces, key=lambda names: _imbalance(solutes, rows, dict.fromkeys(names, 1e-3)))
    if _imbalance(solutes, rows, dict.fromkeys(names, 1e-3)) > as_read / 2:
        return 1.0
    for name in names:
        solutes[name].value /= 1000
        account.used[groups[name][0].label.strip(), name] = ["ug/L"]
    labels = listed([quote(groups[name][0].label) for name in names])
    account.note(f"the charges balance only if the traces are in µg/L, so these are read so: {labels}")
    return 1e-3


def _is_in_default_milligrams(series: Series) -> bool:
    return series.has_default_unit and find_unit(series.analyte.unit) in (find_unit("mg/L"), find_unit("ppm"))


def _imbalance(solutes: dict[str, Values], rows: Mask, factors: dict[str, float]) -> float:
    """Of the median sample among `rows`, with some solutes multiplied by `factors`."""
    charges: Floats = np.array(
        [
            ion.charge * factors.get(name, 1) * np.nan_to_num(values.value[rows])
            for name, values in solutes.items()
            if isinstance(ion := find_solute(name), Species)
        ]
    )
    return abs(float(np.median(charges.sum(axis=0) / np.maximum(np.abs(charges).sum(axis=0), 1e-300))))
