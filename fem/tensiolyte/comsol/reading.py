"""What an export is taken to hold, once the user's options have settled its columns, units and sweeps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tensiolyte.chemistry.units import angstroms_in
from tensiolyte.comsol.exported_data import Exported, read_comsol
from tensiolyte.comsol.problem import Problem
from tensiolyte.comsol.quantities import DIMENSIONLESS, choose_curves, value_scale
from tensiolyte.comsol.sweeps import Sweep, at_last_time, sweeps_of, swept_problem
from tensiolyte.comsol.trial import Scales, Trial
from tensiolyte.errors import InputError
from tensiolyte.files.access import PathLike


class Compared(NamedTuple):
    name: str
    trial: Trial
    scales: Scales


@dataclass(frozen=True)
class Reading:
    quantities: Mapping[Exported, str]
    sweeps: Mapping[Exported, Sweep]
    """Of the curves to compare."""
    length_scale: float
    """The file's length unit, in angstrom."""
    value_unit: str | None
    notes: list[str]
    """What was assumed or skipped."""

    def is_swept(self, name: str) -> bool:
        return all(name in sweep for sweep in self.sweeps.values())

    def beside(self, problem: Problem) -> list[Compared]:
        """Each curve beside `problem` at the curve's swept values."""
        swept_problems: dict[object, Problem] = {}
        compared = []
        for curve, sweep in self.sweeps.items():
            values = tuple(sweep.items())
            if values not in swept_problems:
                swept_problems[values] = swept_problem(problem, sweep)
            swept, quantity = swept_problems[values], self.quantities[curve]
            scales = Scales(self.length_scale, value_scale(curve, quantity, self.value_unit, swept.profile))
            trial = Trial(swept, quantity, curve.x.clip(0) * scales.length, curve.values * scales.value)
            compared.append(Compared(curve.name, trial, scales))
        return compared


def read_export(
    path: PathLike,
    length_unit: str | None,
    value_unit: str | None,
    columns: Mapping[int, str],
    swept: Mapping[str, str],
    stacked: Mapping[str, Sequence[float]],
    own_ions: Sequence[str],
) -> Reading:
    """The options are those of `comsol_compare`."""
    curves, stated_unit = read_comsol(path)
    quantities, notes = choose_curves(curves, columns, value_unit, own_ions)
    if not length_unit and stated_unit == DIMENSIONLESS:
        raise InputError(f"{path}: its coordinate is dimensionless; export it as a length, or give --length-unit")
    if not length_unit and not stated_unit:
        notes.append("the file states no length unit; m is assumed")
    sweeps = at_last_time(sweeps_of(list(quantities), swept, stacked), quantities)
    if len(sweeps) < len(quantities):
        notes.append("only the last time is compared, as our solution is the steady state")
    for curve in sweeps:
        _check_coordinate(path, curve)
    return Reading(quantities, sweeps, angstroms_in(length_unit or stated_unit or "m"), value_unit, notes)


def _check_coordinate(path: PathLike, curve: Exported) -> None:
    low, high = curve.x.min(), curve.x.max()
    if low < -1e-9 * abs(high) or low == high:
        fault = "does not overlap ours" if high <= 0 else "is not a stretch of ours"
        raise InputError(
            f"{path}: its x, {low:.4g} to {high:.4g}, {fault}; "
            "the coordinate must rise from 0 at the surface into the solution"
        )
