"""PHREEQC's selected output: a wide table whose headings have PHREEQC's own meanings and units."""

import re
from dataclasses import replace

from tensiolyte.chemistry.species import Salt
from tensiolyte.tables.analyses.series import CHOSEN_RANK, Analyses, Series
from tensiolyte.tables.layouts.phreeqc_input import element_analyte
from tensiolyte.tables.spellings import spelling_toml
from tensiolyte.tables.words.analytes import NOT_A_SOLUTE, SOLUTE, Analyte, identify
from tensiolyte.tables.words.vocabulary import any_of

_MOLALITY = "mol/kgw"


def is_selected_output(headings: list[str]) -> bool:
    names = {heading.strip() for heading in headings}
    own_headings = names & set(spelling_toml("phreeqc.toml")["output"]["own_headings"])
    return len(own_headings) > 1 or any(re.fullmatch(r"m_[A-Z]\S*[-+]\d?(\(mol/kgw\))?", name) for name in names)


def with_phreeqc_meanings(analyses: Analyses) -> Analyses:
    has_totals = any(column.analyte.quantity == SOLUTE and not _is_species(column) for column in analyses.series)
    series = [
        column if column.analyte.rank == CHOSEN_RANK else replace(column, analyte=_analyte(column, has_totals))
        for column in analyses.series
    ]
    return replace(analyses, series=series, default_unit=_MOLALITY)


def _is_species(series: Series) -> bool:
    return series.label.strip().startswith("m_")


def _analyte(series: Series, has_totals: bool) -> Analyte:
    words = spelling_toml("phreeqc.toml")["output"]
    name = re.sub(r"\((mol/kgw|eq/kgw|C)\)$", "", series.label.strip())
    if name in words["units"]:
        return replace(series.analyte, unit=words["units"][name])
    if any_of(words["not_concentrations"]).match(name) or name == "m_H2O":
        return Analyte(NOT_A_SOLUTE)
    if not _is_species(series):
        return element_analyte(name) if name in spelling_toml("phreeqc.toml")["elements"] else series.analyte
    species = identify(name.removeprefix("m_"))
    # The total of an element already holds its ion pairs, and its free ion.
    if has_totals and (not species.solute or isinstance(species.solute, Salt)):
        return Analyte(NOT_A_SOLUTE)
    return replace(species if species.solute else Analyte(), unit=_MOLALITY, rank=1)
