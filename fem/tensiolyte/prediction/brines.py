"""The samples of a table as brines to compute, with what is doubtful about each."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.chemistry.flaws import Flaw, combined_effect, is_unbalanced, review_imbalance
from tensiolyte.chemistry.gas_phase import AIR, checked_pressure
from tensiolyte.errors import InputError
from tensiolyte.excess.additions import added_columns
from tensiolyte.files.table import Columns
from tensiolyte.models.base import Settings
from tensiolyte.parallel.outcomes import BAD_INPUT, CAUSE, ESTIMATED, OK, failure
from tensiolyte.prediction.check import Check, hollow_rows
from tensiolyte.prediction.ions import Ions
from tensiolyte.prediction.make_up import NONE, MakeUp
from tensiolyte.prediction.ph import completed
from tensiolyte.tables.samples import Samples
from tensiolyte.tension.columns import with_gaps
from tensiolyte.tension.result import result_columns
from tensiolyte.tension.surface_tension import predict_points, result_of

MAX_EFFECT = 0.5
"""mN/m by which flaws past their limits may move the tension of a sample that is still computed."""


class Brines:
    """Samples that cannot be computed at all gain an entry in `samples.errors`."""

    def __init__(self, samples: Samples, gas: str, default_pressure: float | None, strict: bool) -> None:
        self.gas, self.strict = gas, strict
        self.pressure = None if gas == AIR else _pressures(samples, gas, default_pressure)
        self.samples, self.flaws = completed(samples, gas)
        self.in_file = set(samples.solutes)
        ions = Ions.of(self.samples)
        for row in np.flatnonzero(hollow_rows(self.samples, ions)).tolist():
            samples.errors.setdefault(row, "it has no major ion, so its salts are not known")
        self.make_up = MakeUp.of(ions, is_allowed=not strict)
        self.check = Check(self.samples, ions, self.make_up.kilograms * ions.to_molal)
        unknown, disagreements = self.check.unknown_species(), self.check.disagreements.values()
        self.flaws += [unknown, *self.make_up.flaws(ions.to_molal), *disagreements]
        self.flaws += [_unsized(cause, texts, len(samples)) for cause, texts in samples.doubts.items()]
        for row in np.flatnonzero(unknown.effect).tolist():
            samples.notes.setdefault(row, []).append(f"{samples.unknown_labels[row]} is unknown and left out")
        self.is_doubted = np.any([is_unbalanced(ions.imbalance), *(one.past_limit for one in disagreements)], axis=0)
        # The model finds an imbalance too, but a wrong unit may leave it no solution to find one in.
        unmended = np.where((self.make_up.ion == NONE) & ions.is_on_one_basis, ions.imbalance, 0.0)
        self.imbalance = review_imbalance(unmended, ions.total_charge / 2)[1]

    def groups(self, rows: Ints) -> list[Ints]:
        """`rows`, split so that each part can be computed together."""
        return [part for group in self.samples.groups(rows) for part in self.make_up.groups(group)]

    def refusals(self) -> dict[int, Columns]:
        """The rows of the samples that need no model to be refused, by their index."""
        flaws = [*self.flaws, *self.imbalance]
        refusals = {row: failure(BAD_INPUT, message) for row, message in self.samples.errors.items()}
        for row in set(np.flatnonzero(self._is_refused(flaws)).tolist()) - refusals.keys():
            refusals[row] = self._refusal(flaws, row, row)
        return refusals

    def compute(self, rows: Ints, settings: Settings, additions: Sequence[str]) -> Columns:
        """For rows of one of the `groups`."""
        pressure = None if self.pressure is None else checked_pressure(self.pressure[rows])
        request = self.samples.request(rows, self.gas, pressure)
        # A model that lacks H+ must still compute the samples to which the pH gave none.
        amounts = (one for one in request.amounts if request.scale or one.name in self.in_file or one.values.any())
        request = replace(request, amounts=tuple(amounts), lenient=not self.strict)
        whole = self.make_up.added_to(request, rows)
        prediction, (added, added_notes) = predict_points(whole, settings), added_columns(additions, whole, settings)
        prediction = replace(prediction, notes=[*prediction.notes, *added_notes])
        flaws = [flaw[rows] for flaw in self.flaws]
        if prediction.uncertainty is not None:
            prediction = replace(prediction, uncertainty=np.hypot(prediction.uncertainty, combined_effect(flaws)))
        columns = result_columns(result_of(prediction, request, settings)[0]) | with_gaps(added)
        if solution := prediction.solution:
            columns["dissolved_solids_g_kg"] = (1000 * (1 - 1 / solution.mass)).tolist()
            flaws += solution.flaws
        for place, row in enumerate(rows.tolist()):
            if note := self.make_up.note(row):
                columns["charge_imbalance"][place] = float(self.make_up.imbalance[row])
                columns["notes"][place] = joined_notes(note, columns["notes"][place])
        return self._judged(columns, flaws, rows)

    def _judged(self, columns: Columns, flaws: Sequence[Flaw], rows: Ints) -> Columns:
        """A sample with a flaw past its limit becomes an estimate, or is refused if its flaws could matter."""
        columns |= {"status": [OK] * len(rows), "error": [None] * len(rows), CAUSE: [None] * len(rows)}
        is_refused = self._is_refused(flaws)
        for place in np.flatnonzero(np.any([flaw.past_limit for flaw in flaws], axis=0)).tolist():
            if is_refused[place]:
                refusal = self._refusal(flaws, place, int(rows[place]))
                for name, values in columns.items():
                    values[place] = refusal.get(name, [None])[0]
                continue
            causes = dict.fromkeys(flaw.cause for flaw in _largest_first(flaws, place))
            reason = f"estimated because of {' and '.join(causes)}"
            columns["notes"][place] = joined_notes(reason, self._suspect(int(rows[place])), columns["notes"][place])
            columns["status"][place], columns[CAUSE][place] = ESTIMATED, next(iter(causes))
        return columns

    def _is_refused(self, flaws: Sequence[Flaw]) -> Mask:
        if self.strict:
            return np.any([flaw.past_limit for flaw in flaws], axis=0)
        return np.linalg.norm([flaw.effect * flaw.past_limit for flaw in flaws], axis=0) > MAX_EFFECT

    def _refusal(self, flaws: Sequence[Flaw], place: int, row: int) -> Columns:
        """`place` is the sample's index in the flaws, and `row` that in the table."""
        worst, *others = _largest_first(flaws, place)
        effect = math.hypot(*(flaw.effect[place] for flaw in (worst, *others)))
        size = f" (this could move the tension by {effect:.2g} mN/m)" if effect else ""
        unsized = (flaw.describe(place) for flaw in others if not flaw.effect[place])
        error = joined_notes(worst.describe(place) + size, *unsized, self._suspect(row))
        return failure(BAD_INPUT, error) | {CAUSE: [worst.cause]}

    def _suspect(self, row: int) -> str:
        return self.check.suspect(row) if self.is_doubted[row] else ""


def _largest_first(flaws: Sequence[Flaw], place: int) -> list[Flaw]:
    return sorted((flaw for flaw in flaws if flaw.past_limit[place]), key=lambda flaw: -flaw.effect[place])


def _unsized(cause: str, texts: dict[int, str], count: int) -> Flaw:
    return Flaw(cause, np.zeros(count), np.isin(np.arange(count), list(texts)), texts.__getitem__)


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
