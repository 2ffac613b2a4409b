"""The samples of a table as brines to compute, with what is doubtful about each."""

from dataclasses import dataclass, replace

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.chemistry.flaws import EFFECT_OF_WRONG_SPECIES, Flaw, combined_effect
from tensiolyte.chemistry.gas_phase import AIR, checked_pressure
from tensiolyte.errors import InputError
from tensiolyte.files.table import Columns
from tensiolyte.models.base import Settings
from tensiolyte.parallel.outcomes import BAD_INPUT, ESTIMATED, OK
from tensiolyte.prediction.make_up import MakeUp, roughly_molal
from tensiolyte.prediction.verdicts import judge
from tensiolyte.tables.samples import Samples, refuse_abundant_unknowns
from tensiolyte.tension.result import result_columns
from tensiolyte.tension.surface_tension import predict_points, result_of

CAUSE = "cause"
"""A column that serves only to count the rows, and is left out of the result."""


@dataclass(frozen=True)
class Brines:
    """Arrays have an entry for each sample, and dicts go by a sample's index."""

    samples: Samples
    gas: str
    pressure: Floats | None
    strict: bool
    make_up: MakeUp
    unknown_molality: Floats
    abundant_unknowns: dict[int, str]
    """What to say of each sample that has too much of a species that we cannot identify."""

    @classmethod
    def of(cls, samples: Samples, gas: str, default_pressure: float | None, strict: bool) -> "Brines":
        """Samples that cannot be computed at all gain an entry in `samples.errors`."""
        screened = replace(samples, errors={})
        refuse_abundant_unknowns(screened)
        if strict:
            for row, error in screened.errors.items():
                samples.errors.setdefault(row, error)
        pressure = None if gas == AIR else _pressures(samples, gas, default_pressure)
        make_up = MakeUp.nothing(len(samples)) if strict else MakeUp.of(samples)
        unknown = roughly_molal(samples.unknown_moles, make_up.basis)
        return cls(samples, gas, pressure, strict, make_up, unknown, screened.errors)

    def groups(self, rows: Ints) -> list[Ints]:
        """`rows`, split so that each part can be computed together."""
        return [part for group in self.samples.groups(rows) for part in self.make_up.groups(group)]

    def flaws(self, rows: Ints) -> list[Flaw]:
        """Those that the table shows before any model has seen the samples."""
        is_abundant = np.array([row in self.abundant_unknowns for row in rows.tolist()], dtype=bool)
        effect = EFFECT_OF_WRONG_SPECIES * self.unknown_molality[rows]
        unknown = Flaw("unknown species", effect, is_abundant, lambda row: self.abundant_unknowns[rows[row]])
        return [unknown, *self.make_up.flaws(rows)]

    def compute(self, rows: Ints, settings: Settings) -> Columns:
        """For rows of one of the `groups`."""
        pressure = None if self.pressure is None else checked_pressure(self.pressure[rows])
        request = replace(self.samples.request(rows, self.gas, pressure), lenient=not self.strict)
        prediction, flaws = predict_points(self.make_up.added_to(request, rows), settings), self.flaws(rows)
        if prediction.uncertainty is not None:
            prediction = replace(prediction, uncertainty=np.hypot(prediction.uncertainty, combined_effect(flaws)))
        columns = result_columns(result_of(prediction, request, settings)[0])
        if solution := prediction.solution:
            columns["dissolved_solids_g_kg"] = (1000 * (1 - 1 / solution.mass)).tolist()
            flaws += solution.flaws
        for place, row in enumerate(rows.tolist()):
            if note := self.make_up.note(row):
                columns["charge_imbalance"][place] = float(self.make_up.imbalance[row])
                columns["notes"][place] = joined_notes(note, columns["notes"][place])
        return _judged(columns, flaws)


def _judged(columns: Columns, flaws: list[Flaw]) -> Columns:
    count = len(columns["notes"])
    columns |= {"status": [OK] * count, "error": [None] * count, CAUSE: [None] * count}
    for row, verdict in judge(flaws).items():
        if verdict.status == ESTIMATED:
            columns["notes"][row] = joined_notes(verdict.text, columns["notes"][row])
        else:
            assert verdict.status == BAD_INPUT
            for values in columns.values():
                values[row] = None
            columns["error"][row] = verdict.text
        columns["status"][row], columns[CAUSE][row] = verdict.status, verdict.cause
    return columns


def joined_notes(*notes: str | None) -> str:
    return "; ".join(filter(None, notes))


def _pressures(samples: Samples, gas: str, default: float | None) -> Floats:
    if samples.pressure is None and default is None:
        raise InputError(
            f"{samples.source}: the tension against {gas} needs a pressure, and it has no such column; "
            "give --pressure, or --column pressure=NAME"
        )
    pressure = np.full(len(samples), np.nan) if samples.pressure is None else samples.pressure
    for row in np.flatnonzero(np.isnan(pressure)).tolist():
        if default is None:
            samples.errors.setdefault(row, "it has no pressure; give one for such rows with --pressure")
        elif samples.pressure is not None:
            samples.notes.setdefault(row, []).append(f"no pressure: {default:g} MPa is assumed")
    return np.where(np.isnan(pressure), default or np.nan, pressure)
