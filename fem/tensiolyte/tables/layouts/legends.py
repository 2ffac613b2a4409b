"""Wide tables whose headings mean what their source says: NWIS, USGS produced waters and PHREEQC's selected output."""

import re
from dataclasses import dataclass, field, replace

from tensiolyte.chemistry.species import Salt, Species
from tensiolyte.chemistry.units import find_unit
from tensiolyte.tables.sheets.sheet import Sheet
from tensiolyte.tables.spellings import spelling_toml
from tensiolyte.tables.words.analytes import CARBON, NOT_A_SOLUTE, PH, Analyte, identify, with_unit
from tensiolyte.tables.words.vocabulary import any_of, usgs_code, usgs_parameters

_NWIS_COMMENT = re.compile(r"#\s*[Pp]?(\d{5})\s+-\s+(.+)")


@dataclass(frozen=True)
class Legend:
    layout: str = "wide"
    meanings: dict[str, Analyte] = field(default_factory=dict)
    """By heading."""
    unit: str = ""
    """Of the concentrations whose meaning has none."""
    note: str = ""


def legend_of(sheet: Sheet) -> Legend:
    names = {heading.strip() for heading in sheet.headings}
    if any(usgs_code(name) in usgs_parameters() for name in names):
        return Legend("NWIS", nwis_meanings(sheet.text_around, names))
    is_from_phreeqc = len(names & set(spelling_toml("phreeqc.toml")["output"]["own_headings"])) > 1
    if is_from_phreeqc or any(re.fullmatch(r"m_[A-Z]\S*[-+]\d?(\(mol/kgw\))?", name) for name in names):
        return Legend("PHREEQC selected output", _selected_output(names, is_from_phreeqc), "mol/kgw")
    database = spelling_toml("produced_waters.toml")
    if database["former_unit"] in names and names & set(database["own_headings"]):
        meanings = {heading: identify(meaning) for heading, meaning in database["headings"].items()}
        meanings[database["former_unit"]] = Analyte(NOT_A_SOLUTE, companion="former unit")
        return Legend("USGS produced waters", meanings, database["unit"], database["note"])
    return Legend()


def nwis_meanings(comments: list[str], labels: set[str]) -> dict[str, Analyte]:
    """Of the parameter codes that the package lacks. The comments at the top of an NWIS file describe each."""
    descriptions = {match[1]: match[2] for comment in comments if (match := _NWIS_COMMENT.match(comment))}
    codes = {label: usgs_code(label) for label in labels if not identify(label).is_known}
    meanings = {label: identify(descriptions[code]) for label, code in codes.items() if code in descriptions}
    return {label: meaning for label, meaning in meanings.items() if find_unit(meaning.unit)}


def element_analyte(element: str) -> Analyte:
    """What PHREEQC means by the name of an element."""
    species, mass_as = spelling_toml("phreeqc.toml")["elements"].get(element, (element, ""))
    return replace(identify(species), usual_mass_as=mass_as or identify(species).usual_mass_as)


def _selected_output(headings: set[str], is_from_phreeqc: bool) -> dict[str, Analyte]:
    words = spelling_toml("phreeqc.toml")["output"]
    names = {heading: re.sub(r"\((mol/kgw|eq/kgw|C)\)$", "", heading) for heading in headings}
    meanings, species = {}, {}
    for heading, name in names.items():
        if any_of(words["not_concentrations"]).match(name):
            meanings[heading] = Analyte(NOT_A_SOLUTE)
        elif name.startswith("m_"):
            species[heading] = identify(name.removeprefix("m_"))
        else:
            meanings[heading] = with_unit(element_analyte(name), words["units"].get(name, ""))
    given = {meaning.name for meaning in meanings.values()}
    has_totals = any(meaning.solute for meaning in meanings.values())
    has_pairs = any(isinstance(one.solute, Salt) for one in species.values())
    # The total of an element holds its free ion and its ion pairs, and the pH gives all the acid.
    counted = {name for total in (PH, CARBON) if total in given for name in words["counted_in"][total]}
    for heading, one in species.items():
        if one.name in counted or (has_totals and not isinstance(one.solute, Species)):
            meanings[heading] = Analyte(NOT_A_SOLUTE)
        else:
            is_part = is_from_phreeqc and not has_pairs and one.name in words["paired"]
            meanings[heading] = replace(one if one.solute else Analyte(), unit="mol/kgw", rank=1, is_free_ion=is_part)
    return meanings
