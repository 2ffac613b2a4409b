"""The SOLUTION and SOLUTION_SPREAD blocks of a PHREEQC input file.

The syntax is that of Parkhurst and Appelo (2013), USGS Techniques and Methods 6-A43.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import Account
from tensiolyte.tables.analyses.major_ions import is_major
from tensiolyte.tables.analyses.series import MAX_SERIES, Analyses, Series, analyte_of
from tensiolyte.tables.choices import IGNORE, Choices
from tensiolyte.tables.layouts.legends import element_analyte
from tensiolyte.tables.layouts.phreeqc_blocks import SolutionBlock, read_solutions
from tensiolyte.tables.spellings import spelling_toml
from tensiolyte.tables.words.analytes import ALKALINITY, CARBON, PH, PRESSURE, TEMPERATURE, Analyte
from tensiolyte.tables.words.numbers import Exact, is_number

_CONDITIONS = {
    "temp": Analyte(TEMPERATURE, unit="°C"),
    "pressure": Analyte(PRESSURE, unit="atm"),
    "ph": Analyte(PH),
}


@dataclass(frozen=True)
class _Options:
    """What follows a concentration: [units] [as formula | gfw number] [redox couple] [charge | phase [index]]."""

    unit: str = ""
    mass_as: str = ""
    balances_charge: bool = False
    phase: str = ""


def read_phreeqc_input(lines: list[str], choices: Choices, account: Account) -> Analyses:
    solutions = read_solutions(lines, account)
    columns = [[solution.number for solution in solutions], [solution.description for solution in solutions]]
    analyses = Analyses(["Number", "Description"], columns, [solution.line for solution in solutions], [])
    labels = list({name: None for solution in solutions for name in (*dict(solution.concentrations), "ph")})
    roles = {labels[index]: role for index, role in choices.resolve(labels, by_number=False).items()}
    cells_by_kind: dict[tuple[str, Analyte, bool], dict[int, str]] = {}
    for row, solution in enumerate(solutions):
        try:
            for label, analyte, balances_charge, cell in _entries(solution, row, roles, analyses, account):
                cells = cells_by_kind.setdefault((label, analyte, balances_charge), {})
                cells[row] = Exact(cell) if re.fullmatch(r"[-+\d.eE]+", cell) else cell
        except InputError as error:
            analyses.errors[row] = str(error)
        if len(cells_by_kind) > MAX_SERIES:
            raise InputError(f"it has over {MAX_SERIES:,} different elements and units")
    for (label, analyte, balances_charge), cells in cells_by_kind.items():
        analyses.series.append(Series(label, analyte, np.array(list(cells)), list(cells.values()), balances_charge))
    return analyses


def _entries(
    solution: SolutionBlock, row: int, roles: dict[str, str], analyses: Analyses, account: Account
) -> Iterator[tuple[str, Analyte, bool, str]]:
    """The label, analyte, `balances_charge` and cell of each value that the solution gives."""
    named = {element_analyte(name).name: _options(words[1:]) for name, words in solution.concentrations}
    for name, words in ({"ph": ["7"]} | solution.settings).items():
        if name in _CONDITIONS and words and roles.get(name) != IGNORE:
            # An alkalinity beside a total of carbon sets the pH, as `charge` does. Both need to know the carbon.
            options, carbon = _options(words[1:] if name == "ph" else []), named.get(CARBON, _Options())
            is_adjusted = options.balances_charge or (name == "ph" and {ALKALINITY, CARBON} <= named.keys())
            yield name, _CONDITIONS[name], is_adjusted and not carbon.phase, words[0]
            if phase := options.phase:
                analyses.add_doubt(row, "a first guess", f"the pH is set by {quote(phase)}, and its first guess used")
        elif name != "units":
            account.ignore(name)
    default_unit = (solution.settings.get("units") or [spelling_toml("phreeqc.toml")["default_unit"]])[0]
    # What a solution does not list is not in it, so one with no major ion is not hollow.
    absent = [] if any(map(is_major, named)) else [("Na", ["0"]), ("Cl", ["0"])]
    for name, (value, *words) in solution.concentrations + absent:
        account.ignore(name)
        if roles.get(name) == IGNORE:
            continue
        options = _options(words)
        analyte = analyte_of(name, roles[name]) if name in roles else element_analyte(name)
        unit = options.unit or default_unit
        if unit.lower() == "ppt":  # per thousand
            unit = "g/kg"
        analyte = replace(analyte, unit=unit, mass_as=options.mass_as if _is_mass(unit) else "")
        if options.phase:
            cause = f"{name} is set by equilibrium with {quote(options.phase)}"
            if is_major(analyte.name):
                raise InputError(f"{cause}; run PHREEQC, and give its selected output")
            analyses.add_doubt(row, "a first guess", f"{cause}, but its first guess is used")
        yield name, analyte, options.balances_charge, value


def _is_mass(unit: str) -> bool:
    return not re.search("(?i)mol|eq", unit)


def _options(words: list[str]) -> _Options:
    options = _Options()
    remaining = iter(words)
    for word in remaining:
        if word.lower() in ("as", "gfw", "gfm"):
            formula = next(remaining, "?")
            options = replace(options, mass_as="CaCO3" if formula == "Ca0.5(CO3)0.5" else formula)
        elif word.lower() == "charge":
            options = replace(options, balances_charge=True)
        elif word.lower() == "pe" or ")/" in word or is_number(word):  # a redox couple, or a saturation index
            continue
        elif "/" in word or word.lower() in ("ppm", "ppb", "ppt"):
            options = replace(options, unit=word)
        else:
            options = replace(options, phase=word)
    return options
