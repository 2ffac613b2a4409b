"""The USGS database of produced waters: a wide table whose units stand in its data dictionary, and not in the file."""

from dataclasses import replace

from tensiolyte.tables.account import Account
from tensiolyte.tables.analyses.series import CHOSEN_RANK, Analyses
from tensiolyte.tables.choices import Choices
from tensiolyte.tables.layouts.wide import read_wide
from tensiolyte.tables.sheets.header_row import Namer
from tensiolyte.tables.sheets.sheet import Sheet
from tensiolyte.tables.spellings import spelling_toml
from tensiolyte.tables.words.analytes import identify


def is_produced_waters(headings: list[str]) -> bool:
    dictionary, names = spelling_toml("produced_waters.toml"), {heading.strip() for heading in headings}
    return dictionary["former_unit"] in names and bool(names & set(dictionary["own_headings"]))


def read_produced_waters(sheet: Sheet, choices: Choices, meaning_of: Namer, account: Account) -> Analyses:
    dictionary = spelling_toml("produced_waters.toml")
    former_unit = dictionary["former_unit"]
    choices.ignore_unless_chosen(former_unit)
    analyses = read_wide(sheet, choices, meaning_of, account)
    for index, series in enumerate(analyses.series):
        meaning = dictionary["headings"].get(series.label.strip())
        if meaning and series.analyte.rank != CHOSEN_RANK:
            analyses.series[index] = replace(series, analyte=replace(identify(meaning), rank=series.analyte.rank))
    account.note(f"the database gives every value in {dictionary['unit']}; {former_unit} is the unit that it once had")
    return replace(analyses, default_unit=dictionary["unit"])
