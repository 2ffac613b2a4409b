"""Checks a COMSOL export against our solution of the same case."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, Unpack

import numpy as np

from tensiolyte.chemistry.arrays import number_between
from tensiolyte.chemistry.request import SCALE_UNITS, Solute, is_seawater, make_request
from tensiolyte.comsol.diagnosis import likely_cause
from tensiolyte.comsol.plot import draw_comparison
from tensiolyte.comsol.problem import Original, Problem
from tensiolyte.comsol.quantities import POTENTIAL
from tensiolyte.comsol.reading import Compared, Reading, read_export
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.errors import InputError, TensiolyteError
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Table
from tensiolyte.models.user_model import UserModel
from tensiolyte.tension import former_default
from tensiolyte.tension.keywords import SolutionKeywords, with_solution_keywords
from tensiolyte.tension.registry import MODELS, ModelChoice, Parameters, resolve_settings

MAX_DIAGNOSED = 12
"""Failed curves whose cause is looked for."""


@with_solution_keywords
def comsol_compare(
    path: PathLike,
    solute: Solute,
    molality: float | None = None,
    *,
    model: ModelChoice | None = None,
    steps: Mapping[str, Step] | None = None,
    parameters: Parameters | None = None,
    numerics: Numerics | None = None,
    tolerance: float = 1e-3,
    length_unit: str | None = None,
    value_unit: str | None = None,
    columns: Mapping[int, str] | None = None,
    swept: Mapping[str, str] | None = None,
    stacked: Mapping[str, Sequence[float]] | None = None,
    plot: PathLike | None = None,
    **solution: Unpack[SolutionKeywords],
) -> Table:
    """Compare the curves of a 1D COMSOL export with our solution, and say why any of them differs.

    The solution and its model must be those that `comsol_export` was given.
    With no model named, a file that agrees with `mpb`, the former default, is compared with it and a note says so.

    Args:
        path: A data, plot, table or sectionwise export, of at most 100 MB and 1,000 curves. Of a time-dependent
            one, only the last time is compared.
        **solution: Which solution.
        model: As for `profile`, like `steps`, `parameters` and `numerics`.
        tolerance: The largest difference that passes, as a share of the curve's largest value.
        length_unit: Replaces the file's: m, mm, um, nm or angstrom. Where the file states none, it is m.
        value_unit: Replaces the file's: V, mV or kT/e for potentials, or mol/m3 or mol/L for concentrations.
            Where the file states none, it is V or mol/m3.
        columns: "potential" or an ion for each column to compare, counted from 1 at the coordinate. By default
            the labels decide.
        swept: Our name (c0, T0, eps_w, d_<ion>, W_<ion> or t) for each swept parameter that the file calls otherwise,
            or "ignore" for one that does not change the problem.
        stacked: The swept values, in SI units, of curves that follow one another in one column.
        plot: A .png, .pdf or .svg file in which to draw the first ten curves and their differences.

    Returns:
        A table with a row for each curve: `curve`, `quantity`, `points`, `max_difference` and its `unit` (mV or
        mol/L), `relative_difference`, `passed`, `likely_cause` (for the first twelve that fail) and
        `max_difference_at_angstrom`. `meta["passed"]` says whether all passed, `meta["model"]` names the model,
        and `meta["notes"]` lists what was assumed or skipped.

    Raises:
        InputError: If the file cannot be read, or does not say what its columns, units or sweeps are.
    """
    tolerance = number_between(tolerance, "tolerance", 0, 1)
    if not all(isinstance(given, Mapping | None) for given in (columns, swept, stacked)):
        raise InputError("columns, swept and stacked must be dicts")
    settings = resolve_settings(solute, model, None, parameters, steps, numerics)
    own_ions = list(settings.model.surface.like) if isinstance(settings.model, UserModel) else []
    reading = read_export(path, length_unit, value_unit, columns or {}, swept or {}, stacked or {}, own_ions)
    has_amount = molality is not None or any(solution.get(scale) is not None for scale in SCALE_UNITS)
    if reading.is_swept("c0") and isinstance(solute, str) and not has_amount:
        # Any amount will do, as the sweep rescales it.
        solution.update({"salinity": 35.0} if is_seawater(solute) else {"molarity": 1.0})
    problem = Problem(Original(make_request(solute, molality=molality, **solution), settings))

    curves, notes = _best_agreement(reading, problem, tolerance)
    if (model_used := curves[0].trial.problem.profile.model) != settings.model.name:
        notes.append(former_default.announce(f"the file agrees with {model_used} (--model {model_used})"))
    rows = _rows(curves, tolerance)
    if plot is not None:
        draw_comparison(plot, [(curve.name, curve.trial) for curve in curves])
    notes = [*reading.notes, *notes, *(note for curve in curves for note in curve.trial.problem.profile.notes)]
    meta = {
        "source": str(path),
        "model": model_used,
        "tolerance": tolerance,
        "passed": all(row["passed"] for row in rows),
        "notes": list(dict.fromkeys(notes)),
    }
    return Table({name: [row[name] for row in rows] for name in rows[0]}, meta)


def _best_agreement(reading: Reading, problem: Problem, tolerance: float) -> tuple[list[Compared], list[str]]:
    """The curves beside the problem, or beside another meaning of the same call if more of them then pass."""

    def passes(curves: list[Compared]) -> int:
        return sum(curve.trial.mismatch <= tolerance for curve in curves)

    best, best_notes = reading.beside(problem), []
    if passes(best) < len(best):
        for other, notes in _other_meanings(reading, problem):
            with suppress(TensiolyteError):
                if passes(curves := reading.beside(other)) > passes(best):
                    best, best_notes = curves, notes
    return best, best_notes


def _other_meanings(reading: Reading, problem: Problem) -> list[tuple[Problem, list[str]]]:
    """Each comes with the notes that tell the user of it."""
    by_model: list[tuple[Problem, list[str]]] = [(problem, [])]
    if problem.original.settings.is_default:
        by_model.append((problem.with_settings(model=MODELS[former_default.MODEL]), []))
    meanings = by_model[1:]
    if reading.is_swept("c0") or reading.is_swept("T0"):
        held = "the file's steps and eps_w do not follow its sweep, so ours are held at their exported values too"
        meanings += [(one.as_exported(), [*notes, held]) for one, notes in by_model if one.is_solvable]
    return meanings


def _rows(curves: list[Compared], tolerance: float) -> list[dict[str, Any]]:
    rows, diagnosed = [], 0
    for name, trial, scales in curves:
        passed, cause = trial.mismatch <= tolerance, None
        if not passed and diagnosed < MAX_DIAGNOSED:
            cause = likely_cause(trial, scales, tolerance)
            diagnosed += 1
        worst = np.abs(trial.differences).argmax()
        row = {
            "curve": name,
            "quantity": trial.quantity,
            "points": len(trial.x),
            "max_difference": float(abs(trial.differences[worst])),
            "unit": "mV" if trial.quantity == POTENTIAL else "mol/L",
            "relative_difference": trial.relative_difference,
            "passed": passed,
            "likely_cause": cause,
            "max_difference_at_angstrom": float(trial.x[worst]),
        }
        rows.append(row)
    return rows
