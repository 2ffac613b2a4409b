"""The ions that a table must not lose, and headings that probably name one."""

from dataclasses import replace

from tensiolyte.chemistry.species import Salt, find_solute
from tensiolyte.errors import quote
from tensiolyte.tables.account import Account
from tensiolyte.tables.analyses.series import Series
from tensiolyte.tables.words.analytes import SODIUM_AND_POTASSIUM, identify

MAJOR_IONS = ("Na+", "K+", "Mg+2", "Ca+2", "Cl-", "SO4-2", "HCO3-")


def is_major(name: str) -> bool:
    return name in (*MAJOR_IONS, SODIUM_AND_POTASSIUM) or isinstance(find_solute(name), Salt)


def with_probable_ions(all_series: list[Series], account: Account) -> list[Series]:
    """A heading such as "Na by flame (mg/L)" is sodium if the table has no other column that may be."""
    labels_by_name: dict[str, set[str]] = {}
    for series in all_series:
        if series.analyte.is_known or series.analyte.is_probable:
            labels_by_name.setdefault(series.analyte.resembles or series.analyte.name, set()).add(series.label)
    result = []
    for series in all_series:
        analyte, name = series.analyte, series.analyte.resembles
        if analyte.is_probable and name in MAJOR_IONS and len(labels_by_name[name]) == 1:
            account.note(f"{quote(series.label)} is taken as {name}, as no other column can be")
            analyte = replace(identify(name), unit=analyte.unit, mass_as=analyte.mass_as)
        result.append(replace(series, analyte=analyte))
    return result
