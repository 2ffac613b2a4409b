"""Which solute each row of a table of measurements is of."""

import re
from functools import lru_cache

from tensiolyte.chemistry.request import is_seawater
from tensiolyte.chemistry.species import Salt, find_solute
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import Account
from tensiolyte.tables.choices import IGNORE, advice
from tensiolyte.tables.sheets.sheet import Sheet
from tensiolyte.tables.tensions.roles import TENSIONS, measurement_heading
from tensiolyte.tables.words.phrases import MAX_WORDS, phrases, words_in
from tensiolyte.tables.words.vocabulary import tidy
from tensiolyte.tension.registry import is_alcohol, solute_name

MAX_SOLUTES = 100
MIXTURE = "a mixture"


def _is_solute(text: str) -> bool:
    return isinstance(find_solute(text), Salt) or is_alcohol(text) or is_seawater(text)


@lru_cache(maxsize=4096)
def solute_in(text: str) -> str:
    """The solute that a label such as "KCl", "KCl-2" or "1 M potassium chloride" names; or an empty string."""
    text = tidy(text)
    if _is_solute(text):
        return solute_name(text)
    if len(words_in(text)) > MAX_WORDS:
        return ""
    # Inside a label, a short word such as "hi" or "Ali" is a salt only if it is spelt as one.
    names = {
        solute_name(phrase)
        for phrase, _ in phrases(re.sub(r"[+]", " ", text))
        if _is_solute(phrase) and (len(phrase) > 3 or solute_name(phrase) == phrase or "cl" in phrase.lower())
    }
    return MIXTURE if len(names) > 1 else "".join(names)


def _only_solute(texts: list[str]) -> str:
    names = {solute_in(text) for text in texts} - {""}
    return "".join(names - {MIXTURE}) if len(names) == 1 else ""


def rows_by_solute(
    sheet: Sheet, roles: dict[str, int], chosen: dict[int, str], solute: str | None, account: Account
) -> dict[str, list[int]]:
    """Of every solute in the table, or of `solute` alone."""
    heading = measurement_heading(sheet.headings[roles["concentration"]])
    in_heading = _only_solute([heading.name, heading.text])
    tension = next(sheet.headings[roles[role]] for role in TENSIONS if role in roles)
    if not in_heading and _only_solute([tension]):
        heading, in_heading = measurement_heading(tension), _only_solute([tension])
    column = roles.get("solute")
    if column is None:
        column = _column_of_names(sheet, {*roles.values(), *chosen}, bool(in_heading), account)
    if column is None:
        if in_heading and solute and in_heading != solute_name(solute):
            raise InputError(f"the column {quote(heading.text)} is not of {solute_name(solute)}")
        name = solute or in_heading or ("seawater" if heading.name == "salinity" else "")
        titles = [account.sheet, *(text for row, text in sheet.remarks.items() if row < sheet.row_numbers[0])][:20]
        if not name and (name := _only_solute(titles)):
            account.note(f"every row is taken to be of {name}, which a title names")
        if not name:
            raise InputError("it does not name its solute; give --solute, or add a column 'solute'")
        _note_other_solute(solute_name(name), titles, account)
        return {solute_name(name): list(range(len(sheet)))}

    account.use(sheet.headings[column], "the solute")
    groups = _groups(sheet, column, "solute" in roles, account)
    if solute is None:
        if len(groups) > MAX_SOLUTES:
            raise InputError(f"it has {len(groups):,} solutes; the limit is {MAX_SOLUTES}")
        return groups
    name = solute_name(solute)
    if name not in groups:
        remedy = f"if that is not the solute, give {advice(IGNORE, sheet.headings[column])}"
        raise InputError(
            f"no row is of {name}; {quote(sheet.headings[column])} has {quote(', '.join(groups))}; {remedy}"
        )
    if len(groups) > 1:
        account.note(f"only the {len(groups[name]):,} of {len(sheet):,} rows that are of {name} are used")
    return {name: groups[name]}


def _column_of_names(sheet: Sheet, taken: set[int], heading_names_solute: bool, account: Account) -> int | None:
    """The column that names a solute in most rows, or at the top of each block of rows, whatever its heading."""
    column_by_names: dict[tuple[str, ...], int] = {}
    for column, cells in enumerate(sheet.columns):
        if column in taken:
            continue
        filled = [cell for cell in cells if cell.strip()]
        names = tuple(solute_in(cell) if re.search(r"[^\W\d]{2}", cell) else "" for cell in filled)
        if not any(names):
            continue
        account.ignore(sheet.headings[column], "the name of a solute")
        is_headed_blocks = bool(cells[0].strip()) and all(map(_is_solute, filled))
        is_several = len(set(names) - {""}) > 1
        is_mostly_names = 2 * sum(map(bool, names)) >= len(cells) or (is_several and len(filled) == len(cells))
        if (is_mostly_names or is_headed_blocks) and (is_several or not heading_names_solute):
            column_by_names.setdefault(names, column)
    if len(column_by_names) > 1:
        headings = " and ".join(quote(sheet.headings[column]) for column in column_by_names.values())
        raise InputError(f"{headings} could each be the solute; choose with {advice('solute')}")
    return next(iter(column_by_names.values()), None)


def _groups(sheet: Sheet, column: int, is_headed_solute: bool, account: Account) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    name, unnamed = "", []
    for index, cell in enumerate(sheet.columns[column]):
        if cell.strip():
            # Under "solute" any name is one, as a fit may be of a liquid that we do not know.
            named = "" if is_headed_solute else solute_in(cell)
            name = named if named not in ("", MIXTURE) else solute_name(cell)
        elif name:
            unnamed.append(sheet.row_numbers[index])
        else:
            raise InputError(f"row {sheet.row_numbers[index]} names no solute")
        groups.setdefault(name, []).append(index)
    if unnamed and len(unnamed) + len(groups) < len(sheet):  # merged cells name each solute once
        raise InputError(f"row {unnamed[0]} names no solute")
    account.note_rows("taken to be of the solute above", unnamed)
    return groups


def _note_other_solute(name: str, titles: list[str], account: Account) -> None:
    for title in titles:
        if solute_in(title) not in ("", name, MIXTURE):
            account.note(f"every row is taken to be of {name}, although it says {quote(title)}")
