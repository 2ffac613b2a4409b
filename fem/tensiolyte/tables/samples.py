"""A table of analyses in any layout, as numbers with one row a sample."""

from dataclasses import dataclass, replace

import numpy as np

from tensiolyte.chemistry.arrays import MAX_POINTS, Floats, Ints, Mask
from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.chemistry.request import Amount, Request, make_request
from tensiolyte.chemistry.units import Unit, parse_unit
from tensiolyte.chemistry.water import liquid_temperature
from tensiolyte.errors import InputError
from tensiolyte.files.table import Columns
from tensiolyte.tables.account import Account
from tensiolyte.tables.analyses.composition import read_composition
from tensiolyte.tables.analyses.conditions import ConditionReader
from tensiolyte.tables.analyses.detection import PHREEQC_INPUT, read_analyses
from tensiolyte.tables.analyses.rereading import settle_traces
from tensiolyte.tables.analyses.selection import Selection, select
from tensiolyte.tables.analyses.series import Analyses
from tensiolyte.tables.analyses.unknown_species import read_unknown_species
from tensiolyte.tables.choices import Choices, ChosenColumns, advice
from tensiolyte.tables.pages import FRAME, TableLike, open_document
from tensiolyte.tables.sheets.frames import original_value
from tensiolyte.tables.values import BASES, Values
from tensiolyte.tables.words.analytes import MEASURES, PRESSURE, SALINITY, TEMPERATURE
from tensiolyte.tables.words.conditions import note_missing_temperature, parse_temperature_unit
from tensiolyte.tables.words.numbers import Locale

MAX_AMOUNTS = 40_000_000
"""Samples times solutes."""


@dataclass(kw_only=True)
class Samples(Analyses):
    """Analyses whose series have been read. Arrays have a row for each sample, and a column for each solute.

    Attributes:
        source: The path, or "the table" for a data frame.
        solutes: The names of the ions and salts. There are none in a table of salinities.
        moles: Per what `basis` says. Zero where a solute was not analysed or is below its limit.
        basis: Indices in `values.BASES`: per kg of water, litre, kg of solution or mole of solution.
        analysed: False for a blank. True for a measured zero, below a limit, and for HCO3- from an alkalinity.
        unknown_moles, unknown_labels: Of all the species that we do not know, and the label of the largest.
        stated: Whichever the table has of the `MEASURES`, the alkalinity and the total carbon.
        labels: The heading of each solute and each of `stated`, by its name.
        adjusted: By the name of a solute or of the pH, the samples in which it is to balance the charges.
        temperature: Kelvin, with the default filled in.
        salinity: g/kg, if the table is of seawater.
        pressure: MPa; NaN for a blank. None unless it was asked for and the table has it.
        account: How the table was read.
    """

    source: str
    solutes: list[str]
    moles: Floats
    basis: Ints
    analysed: Mask
    unknown_moles: Floats
    unknown_labels: list[str]
    stated: dict[str, Values]
    labels: dict[str, str]
    adjusted: dict[str, Mask]
    temperature: Floats
    salinity: Floats | None
    pressure: Floats | None
    account: Account

    def groups(self, rows: Ints) -> list[Ints]:
        """`rows`, split so that each part can go into one `request`. There is one part unless units vary by row."""
        bases = self.basis[rows]
        if (bases == bases[:1]).all():
            return [rows]
        group_of_row = np.unique(bases, axis=0, return_inverse=True)[1].ravel()
        return np.split(rows[np.argsort(group_of_row, kind="stable")], np.cumsum(np.bincount(group_of_row))[:-1])

    def request(self, rows: Ints, gas: str, pressure: Floats | None) -> Request:
        """For rows of one of the `groups`, with a pressure for each of them unless the gas is air."""
        if self.salinity is not None:
            return make_request(
                "seawater", self.temperature[rows], salinity=self.salinity[rows], gas=gas, pressure=pressure
            )
        amounts = tuple(
            Amount(name, Unit("mol", 1.0, "mol", BASES[self.basis[rows[0], index]]), self.moles[rows, index])
            for index, name in enumerate(self.solutes)
        )
        kelvin = liquid_temperature(self.temperature[rows], under_pressure=gas != AIR)
        return Request("mixture", amounts, kelvin, rows.shape, gas=gas, pressure=pressure)

    def own_columns(self, taken: set[str]) -> Columns:
        """The input's columns, renamed only where a name is empty, occurs twice or is `taken`."""
        columns: Columns = {}
        for index, heading in enumerate(self.headings):
            name = heading or f"column {index + 1}"
            while name in taken or name in columns:
                name += " (input)" if name in taken else f" ({index + 1})"
            cells = self.columns[index]
            columns[name] = list(map(original_value, cells) if self.source == FRAME else cells)
        return columns


def read_samples(
    source: TableLike,
    *,
    temperature: float | None = None,
    unit: str | None = None,
    temperature_unit: str | None = None,
    columns: ChosenColumns | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    against_gas: bool = False,
) -> Samples:
    """The arguments are those of `predict`. A pressure column is read only `against_gas`."""
    if unit is not None:
        parse_unit(unit)
    degrees, choices = parse_temperature_unit(temperature_unit), Choices(columns)
    locale = Locale.named(decimal)
    with open_document(source, encoding, sheet) as document:
        account = Account(notes=list(document.notes))
        analyses = read_analyses(document, choices, account)
        selection = select(analyses, unit, against_gas, account)
        samples = _read(analyses, selection, locale, degrees, document.name, account)
    _fill_temperature(samples, temperature, against_gas, {TEMPERATURE, PRESSURE} & selection.known.keys())
    return samples


def _read(
    analyses: Analyses, selection: Selection, locale: Locale | None, degrees: str | None, source: str, account: Account
) -> Samples:
    known, count = selection.known, len(analyses)
    if count > MAX_POINTS or count * len(known) > MAX_AMOUNTS:
        raise InputError(f"it has {count:,} samples; the limits are {MAX_POINTS:,}, and {MAX_AMOUNTS:,} amounts")
    if locale is None:
        needed = [group for name, group in known.items() if name not in MEASURES or selection.is_seawater]
        used = [series.cells for group in (*needed, selection.unknown) for series in group]
        locale = Locale.of(used, analyses.delimiter, analyses.columns)
        account.note(locale.remark(used))

    solutes, stated = read_composition(analyses, selection.dissolved, locale, account)
    scale_of_traces = settle_traces(known, solutes, account)
    conditions = ConditionReader(analyses, locale, account)
    salinity = conditions.salinity(known.pop(SALINITY)) if selection.is_seawater else None
    stated |= {name: conditions.measure(known[name], name) for name in MEASURES if name in known}
    kelvin = conditions.kelvin(known[TEMPERATURE], degrees) if TEMPERATURE in known else np.full(count, np.nan)
    moles = _stacked(solutes, "value", count)
    has_number = ~np.isnan(moles) & (_stacked(solutes, "has_limit", count) >= _stacked(solutes, "is_below", count))
    for row in np.flatnonzero(~has_number.any(axis=1) if salinity is None else np.isnan(salinity)).tolist():
        analyses.errors.setdefault(row, "it has no concentrations")
    unknown = read_unknown_species(analyses, selection.unknown, scale_of_traces, locale, account)
    adjusted: dict[str, Mask] = {}
    for series in (series for series in analyses.series if series.balances_charge):
        adjusted.setdefault(series.analyte.name, np.zeros(count, dtype=bool))[series.rows] = True
    return Samples(
        **vars(replace(analyses, series=[])),
        source=source,
        solutes=list(solutes),
        moles=np.nan_to_num(moles),
        basis=_with_zeros_alike(_stacked(solutes, "basis", count).astype(np.intp), moles > 0),
        analysed=~np.isnan(moles),
        unknown_moles=unknown[0],
        unknown_labels=unknown[1],
        stated=stated,
        labels={name: group[0].label.strip() for name, group in known.items()},
        adjusted=adjusted,
        temperature=kelvin,
        salinity=salinity,
        pressure=conditions.megapascals(known[PRESSURE]) if PRESSURE in known else None,
        account=account,
    )


def _stacked(solutes: dict[str, Values], attribute: str, count: int) -> Floats:
    return np.column_stack([getattr(values, attribute) for values in solutes.values()] or [np.empty((count, 0))])


def _with_zeros_alike(basis: Ints, is_present: Mask) -> Ints:
    """Zero is zero on any basis, so it takes that of its column, or else of its row, and splits no group."""
    of_row = basis.max(axis=1, where=is_present, initial=0)
    for column, present in zip(basis.T, is_present.T, strict=True):
        in_use = np.unique(column[present])
        column[~present] = of_row[~present] if len(in_use) > 1 else in_use.max(initial=0)
    return basis


def _fill_temperature(samples: Samples, given: float | None, against_gas: bool, conditions: set[str]) -> None:
    """A table with `conditions` of its own is of the field, where 25 °C could be wrong by 10 mN/m against a gas."""
    default, is_blank = given or ROOM_TEMPERATURE, np.isnan(samples.temperature)
    rows = [row for row in np.flatnonzero(is_blank).tolist() if row not in samples.errors]
    samples.temperature[is_blank] = default
    remedy = f"give --temperature, or {advice(TEMPERATURE)}"
    if against_gas and not given and samples.account.layout != PHREEQC_INPUT:  # whose own default is 25 °C
        if conditions:
            samples.errors |= dict.fromkeys(rows, f"it has no temperature that belongs with its pressure; {remedy}")
            return
        for row in rows:
            samples.add_doubt(row, "an assumed temperature", f"25 °C is assumed; {remedy}")
    if is_blank.all():
        note_missing_temperature(default, samples.titles, bool(given), samples.account)
    elif rows:
        count = len(samples) - len(samples.errors)
        samples.account.note(f"no temperature in {len(rows):,} of {count:,} samples: {default:g} K is assumed")
        samples.add_note(rows, f"no temperature: {default:g} K is assumed")
