"""Each sample's solutes, from what was analysed and from sums such as alkalinity and Na+K."""

from dataclasses import replace
from functools import partial

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Mask
from tensiolyte.chemistry.species import Salt, Species, find_solute, parse_ion
from tensiolyte.chemistry.units import find_unit
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import Account
from tensiolyte.tables.analyses.moles import NEGLIGIBLE_MOLES, read_moles
from tensiolyte.tables.analyses.rereading import settle_alkalinity
from tensiolyte.tables.analyses.restated_salts import restated_salts
from tensiolyte.tables.analyses.series import Analyses, Series
from tensiolyte.tables.values import Values, disagreement, merged, moles_of
from tensiolyte.tables.words.analytes import ALKALINITY, CARBON, SODIUM_AND_POTASSIUM
from tensiolyte.tables.words.numbers import Locale

MAX_DISAGREEMENT = 0.01
"""Between two values of one solute in a sample, as a share of all its solutes."""
LEAST_MOLES_IN_WATER = 1e-5
"""In a litre. Rain holds more, and the particles in a litre of air far less."""
_SUMS = (SODIUM_AND_POTASSIUM, ALKALINITY, CARBON)


def read_composition(
    analyses: Analyses, groups: dict[str, list[Series]], locale: Locale, account: Account
) -> tuple[dict[str, Values], dict[str, Values]]:
    """Moles of each solute; and the alkalinity and total carbon of the samples whose bicarbonate was not analysed.

    The samples' errors, doubts and notes are added to `analyses`.
    """
    read = partial(read_moles, locale=locale, account=account)
    reported = {name: merged(group, read, len(analyses)) for name, group in groups.items()}
    solutes = {name: values for name, values in reported.items() if name not in _SUMS}
    total = sum((np.nan_to_num(values.value) for values in reported.values()), np.zeros(len(analyses)))
    for series in (group[0] for group in groups.values() if 0 < total.max() < LEAST_MOLES_IN_WATER):
        if getattr(find_unit(series.analyte.unit), "name", "").endswith("/m3"):
            raise InputError(
                f"{quote(series.label)} seems to be for each m3 of air, as of an aerosol; divide the amounts by the "
                "aerosol's liquid water, and give them in mol/kg"
            )
    for name in restated_salts(solutes, groups, account):
        del solutes[name]
    _forgive_cells(analyses, reported)
    for name in solutes:
        _review(analyses, name, groups[name], reported[name], total, np.ones(len(analyses), dtype=bool))
    if "HSO4-" in solutes and "SO4-2" in solutes and groups["SO4-2"][0].analyte.usual_mass_as:  # as S(6), a total
        solutes["SO4-2"].value = np.maximum(solutes["SO4-2"].value - moles_of(solutes, "HSO4-"), 0.0)

    if SODIUM_AND_POTASSIUM in reported:
        group = groups[SODIUM_AND_POTASSIUM]
        rows = _fill(solutes, "Na+", reported[SODIUM_AND_POTASSIUM], _potassium_in_sum(solutes, group[0]))
        _review(analyses, SODIUM_AND_POTASSIUM, group, reported[SODIUM_AND_POTASSIUM], total, rows)
        analyses.add_note(np.flatnonzero(rows), "Na+ is taken from Na+K")
    sums, has_bicarbonate = {}, solutes.get("HCO3-", Values.blank(len(analyses))).is_reported
    for name, carried_by in ((ALKALINITY, {"CO3-2": 2, "OH-": 1}), (CARBON, {"CO3-2": 1, "CO2": 1})):
        if name in reported and not _has_carbonate_salt(solutes):
            counted = sum(weight * moles_of(solutes, other) for other, weight in carried_by.items())
            if name == ALKALINITY:
                settle_alkalinity(groups[name], reported[name], solutes, account)
            rows = _fill(solutes, "HCO3-", reported[name], counted)
            _review(analyses, name, groups[name], reported[name], total, rows)
            analyses.add_note(np.flatnonzero(rows), f"HCO3- is taken from the {name}")
            sums[name] = replace(reported[name], value=np.where(has_bicarbonate, np.nan, reported[name].value))
    return solutes, sums


def _forgive_cells(analyses: Analyses, reported: dict[str, Values]) -> None:
    """A placeholder counts as a blank, and so does any bad cell under a species that no model takes.

    The balance of the charges shows if much is lost. It cannot for a salt, or for sodium and chloride together.
    """
    errors_of_both = set.intersection(*(set(getattr(reported.get(name), "errors", ())) for name in ("Na+", "Cl-")))
    for name, values in reported.items():
        solute = find_solute(name)
        is_unmodelled = isinstance(solute, Species) and not solute.modelled
        for row in set() if isinstance(solute, Salt) else values.errors.keys() - errors_of_both:
            if is_unmodelled or values.is_placeholder[row]:
                analyses.add_doubt(row, "an unread cell", f"{name} is left out: {values.errors.pop(row)}")


def _has_carbonate_salt(solutes: dict[str, Values]) -> bool:
    salts = (solute for solute in map(find_solute, solutes) if isinstance(solute, Salt))
    return any(salt.anion.name in ("HCO3-", "CO3-2") for salt in salts)


def _potassium_in_sum(solutes: dict[str, Values], series: Series) -> Floats | float:
    """As moles of sodium. A plain sum of masses counts each mole of potassium by its weight."""
    unit = find_unit(series.analyte.unit)
    is_sum_of_masses = unit is not None and unit.of == "kg" and not series.analyte.mass_as
    weight = parse_ion("K+").molar_mass / parse_ion("Na+").molar_mass if is_sum_of_masses else 1.0
    return weight * moles_of(solutes, "K+")


def _fill(solutes: dict[str, Values], name: str, total: Values, already_counted: Floats | float) -> Mask:
    """Where `name` was not analysed, gives it what is left of `total`. Returns those samples."""
    analysed = solutes.setdefault(name, Values.blank(len(total.value)))
    where = total.is_reported & ~analysed.is_reported
    rows = np.flatnonzero(where)
    analysed.copy_from(total, rows, rows)
    analysed.value[rows] = np.maximum(total.value - already_counted, 0.0)[rows]
    return where


def _review(analyses: Analyses, name: str, group: list[Series], values: Values, total: Floats, is_used: Mask) -> None:
    """Passes on what is wrong with, or worth saying of, the values that are used."""
    for row, error in values.errors.items():
        if is_used[row]:
            analyses.errors.setdefault(row, error)
    is_serious = values.gap > np.maximum(MAX_DISAGREEMENT * total, NEGLIGIBLE_MOLES)
    for row in np.flatnonzero(is_used & is_serious).tolist():
        analyses.errors.setdefault(row, disagreement(name, group, values, row))
    differs = is_used & ~is_serious & (values.gap > 1e-3 * values.value)
    analyses.add_note(np.flatnonzero(differs), f"{name} has values that differ slightly, and the first is used")
    for number, series in enumerate(group):
        below = np.flatnonzero(is_used & values.is_below & (values.source == number))
        analyses.add_note(below, f"{series.label.strip()} is below its detection limit and taken as zero")
