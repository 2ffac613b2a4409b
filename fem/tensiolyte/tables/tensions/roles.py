"""Which column of a table of measurements holds what."""

import re
from functools import cache, lru_cache

from tensiolyte.chemistry.species import Salt, find_solute
from tensiolyte.chemistry.units import Unit, find_temperature_unit, find_unit, parse_unit
from tensiolyte.errors import InputError, quote, unknown
from tensiolyte.tables.account import Account
from tensiolyte.tables.choices import IGNORE, Choices, advice
from tensiolyte.tables.sheets.header_row import Meaning
from tensiolyte.tables.sheets.sheet import Sheet
from tensiolyte.tables.spellings import spelling_csv
from tensiolyte.tables.words.analytes import PRESSURE, TEMPERATURE, identify
from tensiolyte.tables.words.cells import starts_with_number
from tensiolyte.tables.words.conditions import temperature_in
from tensiolyte.tables.words.headings import Heading, parse_heading
from tensiolyte.tables.words.numbers import is_number
from tensiolyte.tables.words.vocabulary import any_of

ROLES = ("concentration", "sigma", "delta_sigma", "temperature", "uncertainty", "weight", "solute", "gas", "pressure")
OTHER_ROLES = ("unit", IGNORE)
TENSIONS = ("sigma", "delta_sigma")
TEXT_ROLES = ("solute", "gas", "unit")


@cache
def _patterns(kind: str) -> list[str]:
    patterns = [row["pattern"] for row in spelling_csv("measurement_headings.csv") if row["kind"] == kind]
    while any("{tension}" in pattern for pattern in patterns):
        patterns = list({old.replace("{tension}", name, 1): None for old in patterns for name in _patterns("tension")})
    return patterns


@cache
def _names(kind: str) -> re.Pattern[str]:
    return any_of(_patterns(kind))


def _is(kind: str, name: str) -> bool:
    return bool(_names(kind).match(name))


def is_title_word(word: str) -> bool:
    return _is("title_word", word)


def is_tension(name: str) -> bool:
    """Also with a word such as "measured" before or after it."""
    words = ["", *_patterns("measured")]
    return any(_is("tension", name.removeprefix(before).removesuffix(after)) for before in words for after in words)


def implied_unit(heading: Heading) -> Unit | None:
    rows = (row for row in spelling_csv("measurement_headings.csv") if row["unit"])
    return next((parse_unit(row["unit"]) for row in rows if row["pattern"].strip("*") in heading.name), None)


@lru_cache(maxsize=4096)
def measurement_heading(text: str) -> Heading:
    """Without a temperature that it names, so that "σ at 25 °C (mN/m)" is σ in mN/m."""
    if kelvin_and_rest := temperature_in(text):
        rest = re.sub(r"(?:\bat\b|@|\b[Tt] ?=)|[(\[]\s*[)\]]", " ", kelvin_and_rest[1].replace("_ ", " "))
        rest = re.sub(r"[(\[]\s*[)\]]", " ", rest).strip(" ,_")
        heading = parse_heading(re.sub(r"\s*,\s*(?=[)\]])|(?<=[(\[])\s*,\s*", "", rest))
        return Heading(text, heading.name, heading.unit)
    return parse_heading(text)


@lru_cache(maxsize=4096)
def role_of(text: str) -> str | None:
    heading = measurement_heading(text)
    name, has_tension_unit = heading.name, heading.tension_factor is not None
    if _is("solute", name) and not heading.unit:
        return "solute"
    if _is("gas", name) and not heading.unit:
        return "gas"
    if _is("weight", name) and heading.unit in ("", "-"):
        return "weight"
    analyte = identify(text)
    if analyte.is_known and analyte.quantity == TEMPERATURE and not has_tension_unit:
        return "temperature"
    is_pressure = (analyte.is_known and analyte.quantity == PRESSURE) or (name == "p" and not heading.unit)
    if is_pressure and not has_tension_unit:
        return "pressure"
    if _is("uncertainty", name):
        has_other_unit = heading.concentration_unit or find_temperature_unit(heading.unit)
        if has_tension_unit or (name == "uncertainty" and not has_other_unit):
            return "uncertainty"
        if name != "s":  # which may be a salinity
            return None
    if _is("increment", name) and (has_tension_unit or _is("tension_symbol", name)):
        return "delta_sigma"
    if has_tension_unit or is_tension(name):
        return "sigma"
    if _is("not_concentration", name):
        return None
    is_named = _is("concentration", name) or isinstance(find_solute(name), Salt)
    return "concentration" if is_named or heading.concentration_unit else None


def meaning_in_measurements(choices: Choices, cell: str) -> Meaning | None:
    chosen = choices.role_named(cell)
    role = split_role(chosen)[0] if chosen else None if is_number(cell) else role_of(cell)
    return Meaning(role, is_numeric=role not in (*TEXT_ROLES, IGNORE)) if role else None


def split_role(chosen: str) -> tuple[str, str]:
    """A role that the user gave, such as "pressure (bar)", as the role and its unit."""
    role, _, unit = chosen.partition("(")
    return role.strip(), unit.removesuffix(")").strip()


def require_known_roles(choices: Choices) -> None:
    for chosen in choices.roles:
        if split_role(chosen)[0] not in ROLES + OTHER_ROLES:
            raise unknown("column role", chosen, ROLES + OTHER_ROLES)


def assign_roles(sheet: Sheet, chosen: dict[int, str], wants_pressure: bool, account: Account) -> dict[str, int]:
    """The column of each role that the table has."""
    roles = {split_role(role)[0]: column for column, role in chosen.items() if role != IGNORE}
    if "pressure" in roles and not wants_pressure:
        raise InputError("a column of pressures needs a gas; give --gas CO2 or --gas H2")
    has_chosen_tension = any(role in roles for role in TENSIONS)
    for role in ROLES:
        if role in roles or (has_chosen_tension and role in TENSIONS) or (role == "pressure" and not wants_pressure):
            continue
        columns = [column for column, text in enumerate(sheet.headings) if role_of(text) == role]
        columns = _likeliest(sheet, role, [column for column in columns if column not in chosen], account)
        if len(columns) > 1:
            names = " and ".join(quote(sheet.headings[column]) for column in columns[:4])
            raise InputError(f"{names} could each be the {role}; choose with {advice(role)}")
        if columns:
            roles[role] = columns[0]
    if all(role in roles for role in TENSIONS):
        sigma, increment = (measurement_heading(sheet.headings[roles[role]]) for role in TENSIONS)
        unused = "sigma" if increment.unit or not sigma.unit else "delta_sigma"
        account.note(f"the column {quote(sheet.headings[roles.pop(unused)])} is not used, as there are two tensions")
    names = ", ".join(map(quote, sheet.headings[:12]))
    if "concentration" not in roles:
        raise InputError(f"no column of concentration among {names}; choose with {advice('concentration')}")
    if not any(role in roles for role in TENSIONS):
        raise InputError(f"no column of surface tension among {names}; choose with {advice('sigma')}")
    return roles


def _likeliest(sheet: Sheet, role: str, columns: list[int], account: Account) -> list[int]:
    if role in ("temperature", "pressure"):
        columns = [column for column in columns if any(map(starts_with_number, sheet.columns[column]))]
        ranks = {column: identify(sheet.headings[column]).rank for column in columns}
        return [column for column in columns if ranks[column] == min(ranks.values())]
    headings = {column: measurement_heading(sheet.headings[column]) for column in columns}
    # A bare "gamma" or "x" beside a column that states its unit is something else.
    columns = [column for column, heading in headings.items() if heading.unit or implied_unit(heading)] or columns
    if role == "concentration" and len(columns) > 1 and not any(find_solute(headings[c].name) for c in columns):
        units = {column: headings[column].concentration_unit or implied_unit(headings[column]) for column in columns}
        molal = [column for column in columns if units[column] == find_unit("mol/kg")]
        if len(molal) == 1:
            account.note(f"of {len(columns)} concentration columns, {quote(sheet.headings[molal[0]])} is used")
            return molal
    return columns
