"""One result a row, as the Water Quality Portal, USGS Samples, NWIS, laboratories and WaterTAP export them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import Ints
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import REMARKS, Account
from tensiolyte.tables.analyses.series import CHOSEN_RANK, MAX_SERIES, STRUCTURE_ROLES, Analyses, Series, analyte_of
from tensiolyte.tables.choices import IGNORE, Choices, advice
from tensiolyte.tables.layouts.field_visits import with_field_readings
from tensiolyte.tables.layouts.legends import nwis_meanings
from tensiolyte.tables.layouts.sample_keys import first_rows, numbered, sample_of_each_row
from tensiolyte.tables.sheets.sheet import Sheet
from tensiolyte.tables.sheets.summaries import without_summaries
from tensiolyte.tables.words.analytes import MEASURES, PRESSURE, TEMPERATURE, Analyte, identify, with_unit
from tensiolyte.tables.words.cells import is_result, with_flag
from tensiolyte.tables.words.phrases import words_in
from tensiolyte.tables.words.unit_columns import holds_units, is_headed_unit
from tensiolyte.tables.words.vocabulary import column_role, qualifier_ranks, result_word

type Roles = dict[str, list[int]]

_MEANINGS = {
    "analyte": "the analyte",
    "value": "its result",
    "unit": "each row's unit",
    "fraction": "the fraction",
    "mass_as": "the formula of a mass",
    "medium": "the medium",
    "status": "the status",
    "limit": "the detection limit",
    "flag": REMARKS,
    "detected": REMARKS,
}


class _Kind(NamedTuple):
    """What tells one series from another. The fields are named as the roles of their columns."""

    analyte: str
    unit: str
    fraction: str
    mass_as: str


def read_long(
    sheet: Sheet, analyte_column: int, chosen: dict[int, str], choices: Choices, account: Account
) -> Analyses:
    """`chosen` holds the user's roles for columns; any that are left in `choices` are for analytes."""
    roles = _roles(sheet, analyte_column, chosen)
    sheet = without_summaries(sheet, [*roles.get("sample", []), *roles.get("place", [])][:1], [], account)
    sheet = _without(sheet, _cells(sheet, roles, "medium"), "other_medium", "not of water", account)
    sheet = _without(sheet, _cells(sheet, roles, "status"), "rejected", "rejected", account)
    for role, meaning in _MEANINGS.items():
        for column in roles.get(role, []):
            if any(sheet.columns[column]):
                account.use(sheet.headings[column], meaning)

    kind_of_row, kinds = numbered(
        zip(*(_cells(sheet, roles, role) for role in ("analyte", *_Kind._fields[1:])), strict=True)
    )
    if len(kinds) > MAX_SERIES:
        raise InputError(f"it has {len(kinds):,} different analytes and units; the limit is {MAX_SERIES:,}")
    sample_of_row, key_columns = sample_of_each_row(sheet, roles, kind_of_row, account)
    sample_of_row = with_field_readings(sheet, roles, sample_of_row, account)
    series = _series(sheet, roles, [_Kind(*kind) for kind in kinds], kind_of_row, sample_of_row, choices)
    for results in series:
        account.ignore(results.label)
    for column, heading in enumerate(sheet.headings):
        looks_like_unit = is_headed_unit(heading) and "unit" not in roles and chosen.get(column) != IGNORE
        account.ignore(heading, "a unit" if looks_like_unit else "")
    for column in roles.get("other", []) + roles.get("condition", []):
        analyte = analyte_of(sheet.headings[column], chosen.get(column))
        if column not in roles.get("condition", []):  # it is listed as ignored, with what it looks like
            analyte = Analyte(resembles=analyte.name if analyte.is_known else analyte.resembles, companion="beside")
        series.append(Series(sheet.headings[column], analyte, sample_of_row, sheet.columns[column]))

    starts = first_rows(sample_of_row)
    kept = _columns_of_samples(sheet, roles, key_columns, sample_of_row, starts)
    errors = {
        int(sample_of_row[row]): f"in row {number}, {sheet.faults[number]}"
        for row, number in enumerate(sheet.row_numbers if sheet.faults else [])
        if number in sheet.faults
    }
    return Analyses(
        [sheet.headings[column] for column in kept],
        [[sheet.columns[column][row] for row in starts.tolist()] for column in kept],
        [sheet.row_numbers[row] for row in starts.tolist()],
        series,
        errors,
        titles=sheet.text_around,
    )


def _roles(sheet: Sheet, analyte_column: int, chosen: dict[int, str]) -> Roles:
    roles: Roles = {"analyte": [analyte_column]}
    for column, heading in enumerate(sheet.headings):
        if column == analyte_column:
            continue
        role = chosen.get(column) or column_role(heading)
        is_overruled = column not in chosen and role in chosen.values() and role != IGNORE
        if is_overruled or role in ("analyte", "code") or ("sample" in chosen.values() and role in ("place", "moment")):
            role = "result_detail"
        elif role not in STRUCTURE_ROLES and (column in chosen or not role):
            analyte = analyte_of(heading, chosen.get(column))
            is_condition = analyte.is_known and analyte.quantity in (TEMPERATURE, PRESSURE, *MEASURES)
            role = "condition" if is_condition or column in chosen else "other"
        if role == "unit" and column not in chosen and not holds_units(heading, sheet.columns[column]):
            role = "other"
        roles.setdefault(role, []).append(column)
    others = roles.get("other", [])
    if "unit" not in roles:
        roles["unit"] = [column for column in others if holds_units(sheet.headings[column], sheet.columns[column])]
    if "value" not in roles:
        roles["value"] = [column for column in others if column > analyte_column and _holds_results(sheet, column)]
    roles["value"] = [column for column in roles["value"] if _holds_results(sheet, column)] or roles["value"]
    for role in ("value", "unit"):
        if len(roles[role]) > 1:
            names = " and ".join(quote(sheet.headings[column]) for column in roles[role][:4])
            raise InputError(f"{names} could each be the {role} of a result; choose with {advice(role)}")
    if not roles["value"]:
        name = quote(sheet.headings[analyte_column])
        raise InputError(f"{name} names analytes, but no column holds their results; choose with {advice('value')}")
    roles["other"] = [column for column in others if column not in roles["value"] + roles["unit"]]
    return {role: columns for role, columns in roles.items() if columns}


def _holds_results(sheet: Sheet, column: int) -> bool:
    return any(map(is_result, sheet.columns[column][:10_000]))


def _cells(sheet: Sheet, roles: Roles, role: str) -> list[str]:
    return sheet.columns[roles[role][0]] if role in roles else [""] * len(sheet)


def _without(sheet: Sheet, cells: list[str], meaning: str, reason: str, account: Account) -> Sheet:
    """Without the rows whose cell has that `meaning` as a word of results."""
    words = {cell for cell in set(cells) if result_word(cell) == meaning}
    rows = [row for row, cell in enumerate(cells) if cell in words] if words else []
    if len(rows) == len(sheet):
        raise InputError(f"every result is {reason}: each is marked as {quote(', '.join(sorted(words)))}")
    account.note_rows(f"skipped as {reason}", [sheet.row_numbers[row] for row in rows])
    return sheet.without_rows(rows)


def _results(sheet: Sheet, roles: Roles) -> list[str]:
    """The values, with what the other columns say of them written in."""
    cells, limits = _cells(sheet, roles, "value"), _cells(sheet, roles, "limit")
    flag_columns = [sheet.columns[column] for column in roles.get("flag", [])]
    for column in roles.get("detected", []):
        flag_columns.append(["<" if cell.lower() in ("n", "no", "false") else "" for cell in sheet.columns[column]])
    for flags in flag_columns:
        triples = zip(cells, flags, limits, strict=True)
        cells = [with_flag(cell, flag, limit) if flag else cell for cell, flag, limit in triples]
    return cells


def _series(
    sheet: Sheet,
    roles: Roles,
    kinds: list[_Kind],
    kind_of_row: Ints,
    sample_of_row: Ints,
    choices: Choices,
) -> list[Series]:
    names = list({kind.analyte: None for kind in kinds})
    role_of_name = {names[index]: role for index, role in choices.resolve(names, by_number=False).items()}
    headings = [sheet.headings[roles[role][0]] for role in ("value", "analyte")]
    unit_in_header = identify(headings[0]).unit or identify(headings[1]).unit
    is_code = column_role(headings[1]) == "code"
    codes = {*names, *(name.zfill(5) for name in names)}
    results, legend = _results(sheet, roles), nwis_meanings(sheet.text_around, codes)
    rows_by_kind = np.split(np.argsort(kind_of_row, kind="stable"), np.cumsum(np.bincount(kind_of_row))[:-1])
    series = []
    for kind, rows in zip(kinds, rows_by_kind, strict=True):
        role = role_of_name.get(kind.analyte)
        label = kind.analyte.strip().zfill(5) if is_code else kind.analyte
        analyte = Analyte() if role in STRUCTURE_ROLES else _qualified(analyte_of(label, role, legend), kind, role)
        one_kind = Series(label, analyte, sample_of_row[rows], [results[row] for row in rows.tolist()])
        if unit_in_header and one_kind.takes_default_unit:
            one_kind = replace(one_kind, analyte=with_unit(analyte, unit_in_header))
        series.append(one_kind)
    return series


def _qualified(analyte: Analyte, kind: _Kind, role: str | None) -> Analyte:
    """With the unit, formula and fraction that its row gives it."""
    if not (role and identify(role).unit):
        analyte = with_unit(analyte, kind.unit)
    if formula := kind.mass_as.strip().removeprefix("as").strip():
        analyte = (
            analyte if result_word(formula) == "missing" and formula != "Na" else replace(analyte, mass_as=formula)
        )
    if analyte.rank == CHOSEN_RANK or result_word(kind.fraction) == "missing":
        return analyte
    words = words_in(kind.fraction)
    if {"suspended", "sediment"} & set(words):
        return Analyte()
    return replace(analyte, rank=max(analyte.rank, qualifier_ranks().get(words[0], 2) if words else 0))


def _columns_of_samples(sheet: Sheet, roles: Roles, keys: list[int], sample_of_row: Ints, starts: Ints) -> list[int]:
    """Those that tell the samples apart, and those that say the same in all the rows of each."""
    kept = set(keys)
    for column in (column for role in ("other", "condition", IGNORE) for column in roles.get(role, [])):
        if column not in kept and any(sheet.columns[column]):
            codes, _ = numbered(sheet.columns[column])
            if np.array_equal(codes, codes[starts][sample_of_row]):
                kept.add(column)
    return sorted(kept)
