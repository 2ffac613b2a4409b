"""Which series are used, in which unit, and what is said of the others."""

import re
from dataclasses import dataclass, field, replace

from tensiolyte.chemistry.species import Species
from tensiolyte.chemistry.units import find_unit
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import Account
from tensiolyte.tables.analyses.major_ions import is_major, with_probable_ions
from tensiolyte.tables.analyses.series import CHOSEN_RANK, Analyses, Series, split_by_units_in_cells
from tensiolyte.tables.choices import IGNORE, advice
from tensiolyte.tables.words.analytes import (
    ALKALINITY,
    CARBON,
    DISSOLVED,
    LAST_RESORT,
    PRESSURE,
    SALINITY,
    TEMPERATURE,
    UNKNOWN,
    Analyte,
    identify,
    with_unit,
)
from tensiolyte.tables.words.cells import is_missing, is_result, starts_with_number
from tensiolyte.tables.words.headings import is_concentration_unit
from tensiolyte.tables.words.vocabulary import column_role

_PLACES_BESIDE = {"": ("", "formation", "surface")} | {own: (own, "") for own in ("bench", "surface", "formation")}
"""By the place of a pressure, those of the temperatures that may go with it, the best first."""


@dataclass
class Selection:
    known: dict[str, list[Series]] = field(default_factory=dict)
    """By the name of a solute or of another quantity, the best first."""
    unknown: list[Series] = field(default_factory=list)
    """In a unit of concentration, but of no species that we know."""
    is_seawater: bool = False
    """Whether the salinity stands for the composition."""

    @property
    def dissolved(self) -> dict[str, list[Series]]:
        return {name: group for name, group in self.known.items() if group[0].analyte.quantity in DISSOLVED}


def select(analyses: Analyses, unit: str | None, against_gas: bool, account: Account) -> Selection:
    """`unit` is the user's, for concentrations that have none."""
    default_unit = _default_unit(analyses, unit, account)
    selection, unidentified = Selection(), []
    all_series = with_probable_ions(analyses.series, account)
    among_solutes = _among_solutes(all_series)
    for index, series in enumerate(all_series):
        if not series.analyte.is_known:
            unidentified.append(_in_unit(series, default_unit, index in among_solutes))
        elif against_gas or series.analyte.quantity != PRESSURE:
            for part in split_by_units_in_cells(series) if _has_values(series) else []:
                selection.known.setdefault(series.analyte.name, []).append(_in_unit(part, default_unit))
    known = {name: _usable(name, group, len(analyses), account) for name, group in selection.known.items()}
    known[TEMPERATURE] = _temperatures(known.get(TEMPERATURE, []), known.get(PRESSURE, []), against_gas)
    selection.known = {name: group for name, group in known.items() if group}
    _choose_ions_or_salinity(selection, analyses)
    for series in unidentified:
        resembles = series.analyte.resembles
        if _is_unknown_species(series) and (resembles not in selection.known or series.is_like_neutral_solute):
            selection.unknown.append(series)
        elif resembles and _has_numbers(series):
            account.ignore(series.label, _description(resembles))
        elif series.is_like_neutral_solute and series.analyte.quantity == UNKNOWN and len(series.rows) == len(analyses):
            for row, cell in zip(series.rows.tolist(), series.cells, strict=True):
                if starts_with_number(cell) and cell.strip("0.,% "):
                    analyses.add_doubt(row, "unknown species", f"{quote(series.label)} is left out: it has no unit")
    for series in all_series:
        if series.analyte.is_known and _has_numbers(series):
            account.ignore(series.label, _description(series.analyte.name))
    return selection


def _among_solutes(all_series: list[Series]) -> set[int]:
    """The indices of the unknown headings that follow a solute, or one another, and have no unit or other meaning."""
    indices, follows_solute = set(), False
    for index, series in enumerate(all_series):
        is_bare = series.analyte == Analyte() and series.label.strip()[:1].isalpha() and not column_role(series.label)
        if follows_solute and is_bare and series.may_be_concentration:
            indices.add(index)
        else:
            follows_solute = series.analyte.quantity in DISSOLVED and not series.analyte.unit
    return indices


def _temperatures(group: list[Series], pressures: list[Series], against_gas: bool) -> list[Series]:
    """Against a gas, those of the place where the pressure was taken. The bench's goes with no other pressure."""
    if not against_gas or not group or group[0].analyte.rank == CHOSEN_RANK:
        return [one for one in group if one.analyte.place != "formation" or one.analyte.rank == group[0].analyte.rank]
    place = pressures[0].analyte.place if pressures else ""
    choices = ([one for one in group if one.analyte.place == wanted] for wanted in _PLACES_BESIDE[place])
    return next(filter(None, choices), [])


def _description(name: str) -> str:
    """What an unused column looks like, if that is worth saying."""
    if name == TEMPERATURE:
        return "a temperature"
    if name == ALKALINITY:
        return "an alkalinity"
    return "a major ion or a salt" if is_major(name) else ""


def _has_numbers(series: Series) -> bool:
    return any(map(starts_with_number, filter(None, series.cells)))


def _has_amounts(series: Series) -> bool:
    """A result that was not detected is zero in any unit."""
    return any(starts_with_number(cell) and "<" not in cell for cell in series.cells)


def _has_values(series: Series) -> bool:
    """Text under a heading with a unit is a fault of its row. Under a bare F or T, it is some other column."""
    if series.analyte.unit and series.analyte.quantity in DISSOLVED:
        return not all(map(is_missing, series.cells))
    return _has_numbers(series) or any(is_result(cell) for cell in set(series.cells) if len(cell) > 1)


def _in_unit(series: Series, default: str, is_among_solutes: bool = False) -> Series:
    if not series.takes_default_unit and not is_among_solutes:
        return series
    return replace(series, analyte=with_unit(series.analyte, default), has_default_unit=True)


def _default_unit(analyses: Analyses, given: str | None, account: Account) -> str:
    if analyses.default_unit and not given:
        return analyses.default_unit
    in_title = _unit_in_titles(analyses)
    if in_title and not given:
        account.note(f"concentrations with no unit are taken to be in {in_title}, as the title says")
    elif in_title and given and find_unit(in_title) != find_unit(given):
        account.note(f"--unit {given} is used, although the file says {in_title}")
    return given or in_title


def _unit_in_titles(analyses: Analyses) -> str:
    """As in "All concentrations in mg/L", if no line around the table names another unit or any analyte."""
    if not any(series.takes_default_unit and is_major(series.analyte.name) for series in analyses.series):
        return ""
    words = [word.strip("()[].,;:") for title in analyses.titles for word in title.split()]
    units = {word for word in words if ("/" in word or word in ("ppm", "ppb")) and find_unit(word)}
    if len(units) != 1:
        return ""
    (unit,) = units
    lines = [title for title in analyses.titles if unit in title]
    if any(re.search(r"\d\s*" + re.escape(unit), line) or identify(line).quantity != UNKNOWN for line in lines):
        return ""
    return "" if any(identify(line).resembles for line in lines) else unit


def _usable(name: str, group: list[Series], sample_count: int, account: Account) -> list[Series]:
    group = sorted(group, key=lambda series: series.analyte.rank)
    best_rank = group[0].analyte.rank
    if best_rank == CHOSEN_RANK or name == PRESSURE:
        group = [series for series in group if series.analyte.rank == best_rank]
    elif best_rank < LAST_RESORT:
        group = [series for series in group if series.analyte.rank < LAST_RESORT]
    if group[0].analyte.quantity not in DISSOLVED:
        return group
    without = [series for series in group if not find_unit(series.analyte.unit) and _has_amounts(series)]
    with_units = [series for series in group if not any(series is other for other in without)]
    is_needed = best_rank == CHOSEN_RANK or (is_major(name) and best_rank < LAST_RESORT)
    if not without:
        return group
    if not is_needed:
        for series in without:
            account.ignore(series.label, "a solute, in no unit that we know")
        return with_units
    if not with_units and len(without[0].rows) >= sample_count:
        raise InputError(unit_fault(without[0]))
    # Each of these fails the rows that have no other value. A whole column, such as Na (%), is something else.
    return with_units + [series for series in without if len(series.rows) < sample_count]


def unit_fault(series: Series) -> str:
    label, analyte = quote(series.label), series.analyte
    if not analyte.unit:
        return f"the column {label} has no unit; write one in the header, as in (mg/L), or give --unit"
    formula = analyte.solute.formula if isinstance(analyte.solute, Species) else analyte.name
    remedy = f"name the unit as in {advice(f'{formula} (mg/L)', series.label)}, or give {advice(IGNORE, series.label)}"
    if not analyte.unit.isascii():
        remedy += ", or --encoding"
    return f"the column {label} has the unknown or ambiguous unit {quote(analyte.unit)}; {remedy}"


def _choose_ions_or_salinity(selection: Selection, analyses: Analyses) -> None:
    """A salinity stands for seawater only in a table that has none of seawater's main ions."""
    dissolved = selection.dissolved
    if SALINITY in selection.known and not any(is_major(name) and name != "HCO3-" for name in dissolved):
        for name in dissolved:
            del selection.known[name]
        selection.is_seawater = True
        return
    if dissolved.keys() - {ALKALINITY, CARBON}:
        return
    named = [series for series in analyses.series if series.analyte.is_known and series.analyte.quantity in DISSOLVED]
    for series in named:
        if _has_numbers(series) and not find_unit(series.analyte.unit):
            raise InputError(unit_fault(series))
    if dissolved:
        return
    if named:
        raise InputError(f"the column {quote(named[0].label)} holds no concentrations")
    labels = list({series.label: None for series in analyses.series})
    if len(analyses.errors) == len(analyses):
        raise InputError(f"row {analyses.row_numbers[0]}: {analyses.errors[0]}")
    raise InputError(
        f"no column of an ion or salt, such as 'Na (mg/L)', among {', '.join(map(quote, labels[:12]))}; "
        f"name one as in {advice('Na (mg/L)')}"
    )


def _is_unknown_species(series: Series) -> bool:
    """Isotope ratios are in ‰ too."""
    unit = series.analyte.unit
    return series.analyte.quantity == UNKNOWN and is_concentration_unit(unit) and unit != "‰" and any(series.cells)
