"""Tensions in a grid of concentration by temperature, either way round. It is unfolded to one point a row."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from tensiolyte.chemistry.units import find_temperature_unit
from tensiolyte.errors import InputError
from tensiolyte.tables.account import Account, listed
from tensiolyte.tables.choices import advice
from tensiolyte.tables.pages import Page, is_comment
from tensiolyte.tables.sheets.header_row import Header
from tensiolyte.tables.sheets.sheet import Sheet
from tensiolyte.tables.tensions.roles import TENSIONS, measurement_heading, role_of
from tensiolyte.tables.words.analytes import identify
from tensiolyte.tables.words.cells import split_unit, starts_with_number
from tensiolyte.tables.words.conditions import temperature_in
from tensiolyte.tables.words.headings import is_concentration_unit, tension_factor_of
from tensiolyte.tables.words.numbers import Exact, is_number
from tensiolyte.tables.words.phrases import take_phrase
from tensiolyte.tables.words.vocabulary import tidy


@dataclass(frozen=True)
class Grid:
    """Where a grid is, and what its columns stand for.

    Attributes:
        header: With the corner cell reduced to what runs down the rows.
        across: The heading of what runs across, such as "temperature (°C)".
        levels: For each column of tensions, its value of that.
        tension: The heading that the tensions get.
    """

    header: Header
    across: str
    levels: dict[int, str]
    tension: str


def find_grid(page: Page) -> Grid | None:
    for index, (number, cells) in enumerate(page.head[:-1]):
        above = page.head[index - 1][1] if index else []
        if is_comment(cells) or len(cells) < 3 or is_number(cells[0]):
            continue
        if (grid := _grid_at(number, cells, above)) and any(map(is_number, page.head[index + 1][1] + page.head[-1][1])):
            first = min(grid.levels)
            if any(starts_with_number(cell) for _, row in page.head[index + 1 : index + 3] for cell in row[:first]):
                return grid
    return None


def _grid_at(number: int, cells: list[str], above: list[str]) -> Grid | None:
    first = next((column for column, cell in enumerate(cells) if column and _level(cell)), None)
    if first is None or any(map(is_number, cells[:first])):
        return None
    levels = {column: level for column in range(first, len(cells)) if (level := _level(cells[column]))}
    if len(levels) < 2 or len(set(levels.values())) < 2:
        return None
    names = [cell.strip() or "".join(above[column : column + 1]) for column, cell in enumerate(cells)]
    # A corner such as "wt% \ T (°C)" names both ways.
    down, *hints = re.split(r"\s*\\\s*|\s+/\s+(?=[Tt])", names[first - 1], maxsplit=1)
    names[first - 1] = down
    hints += above[first:] if len(above) > first else [" ".join(above)]
    roles = [role_of(name) for name in names[:first]]
    if any(role in TENSIONS for role in roles[:-1]):
        return None
    units = {unit for _, unit in levels.values()}
    if len(units) > 1:
        return None
    (unit,) = units
    if "temperature" in roles and "concentration" not in roles and not find_temperature_unit(unit):
        named = next((hint for hint in hints if role_of(hint) == "concentration"), "concentration")
        across = named if not unit or unit == "%" else f"concentration ({unit})"
    elif "temperature" not in roles and (not unit or find_temperature_unit(unit)):
        if "concentration" not in roles:
            if down.strip() and roles[-1] not in TENSIONS and not unit:
                return None
            if not down.strip() or roles[-1] in TENSIONS:
                hints.append(down)
                names[first - 1] = "concentration"
        unit = unit or _first_unit(hints, lambda text: len(text) > 1 and find_temperature_unit(text))
        unit = unit or next((identify(hint).unit for hint in hints if role_of(hint) == "temperature"), "")
        across = f"temperature ({unit})" if unit else "temperature"
    else:
        return None
    tension = _tension_heading([cells[column] for column in levels], hints)
    return Grid(
        Header(names, number, number), across, {column: value for column, (value, _) in levels.items()}, tension
    )


def _level(heading: str) -> tuple[str, str] | None:
    """The value and unit in a heading such as `20`, `T = 20`, `σ at 20 °C` or `5 wt%`."""
    if kelvin_and_rest := temperature_in(heading):
        is_tension = role_of(heading) in TENSIONS or not measurement_heading(heading).name
        return (Exact(repr(round(kelvin_and_rest[0], 9))), "K") if is_tension else None
    if is_number(heading) and not heading.strip().endswith("%"):
        return heading, ""
    value, unit = split_unit(re.sub(r"^\s*[Tt] ?[=_]? ?(?=\d)", "", heading))
    if is_number(value) and (unit in ("", "%") or is_concentration_unit(unit)):
        return value, unit
    return None


def _first_unit(texts: list[str], is_wanted: Callable[[str], object]) -> str:
    return next((unit for text in texts if (unit := take_phrase(tidy(text), is_wanted)[0])), "")


def _tension_heading(headings: list[str], hints: list[str]) -> str:
    texts = [*headings, *hints]
    name = "delta_sigma" if any(role_of(text) == "delta_sigma" for text in texts) else "sigma"
    unit = _first_unit(texts, tension_factor_of)
    return f"{name} ({unit})" if unit else name


def unfolded(sheet: Sheet, grid: Grid, account: Account) -> Sheet:
    labels = listed([sheet.headings[column].strip() for column in grid.levels])
    headings = [sheet.headings[column] for column in grid.levels]
    units = {_first_unit([heading], tension_factor_of) for heading in headings} - {""}
    kinds = {role_of(heading) for heading in headings} & set(TENSIONS)
    if len({tension_factor_of(unit) for unit in units}) > 1 or len(kinds) > 1:
        raise InputError(f"the columns of its grid differ in unit or in kind; choose one with {advice('sigma')}")
    if grid.across == "temperature" and [level.strip() for level in grid.levels.values()][:2] == ["1", "2"]:
        raise InputError(
            f"the columns {labels} may be repeats or temperatures; write a unit beside each, as in 1 °C, "
            f"or choose one with {advice('sigma')}"
        )
    account.note(f"the columns {labels} hold the tension at each {measurement_heading(grid.across).name}")
    return sheet.unfolded(grid.levels, grid.across, grid.tension)
