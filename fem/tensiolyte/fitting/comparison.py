"""Every model that applies to a solute, side by side and against measurements."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.chemistry.request import SCALE_UNITS, Request, Solute, make_request
from tensiolyte.errors import InputError, TensiolyteError
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Table, joined
from tensiolyte.fitting.fit import as_series
from tensiolyte.models.base import Settings
from tensiolyte.plots import figures
from tensiolyte.tables.measurements import Measurements
from tensiolyte.tension.columns import with_given
from tensiolyte.tension.curves import model_curves, usual_concentrations
from tensiolyte.tension.keywords import InterfaceKeywords, with_solution_keywords
from tensiolyte.tension.plot import axis_of, shows_increment, tension_label
from tensiolyte.tension.registry import MODELS, ModelChoice, Parameters, is_alcohol, resolve_settings, solute_name
from tensiolyte.tension.result import Result, result_columns
from tensiolyte.tension.surface_tension import evaluate

_COLUMNS = ("molality_mol_kg", "temperature_K", "pressure_MPa", "sigma_mN_m", "delta_sigma_mN_m", "in_range")


@with_solution_keywords
def compare(
    solute: Solute,
    molality: ArrayLike | None = None,
    *,
    data: Measurements | PathLike | None = None,
    model: ModelChoice | None = None,
    parameters: Parameters | None = None,
    plot: PathLike | None = None,
    **solution: Unpack[InterfaceKeywords],
) -> Table:
    """Every model that applies to a solute, side by side. With no concentration given, it covers the solute's range.

    Args:
        **solution: Which solution, and against which gas.
        data: Measurements or their file. They give the concentrations, temperatures and pressures.
        model: A `Surface` of your own, to set beside the built-in models.
        parameters: Values for `model`, or a saved fit, which its model then uses.
        plot: A .png, .pdf or .svg file in which to draw the curves.

    Returns:
        A row for each model and point, with tensions in mN/m. `meta["skipped"]` says why each other model does not
        apply, and with `data`, `meta["errors"]` has each model's error.

    Raises:
        InputError: No model covers the solution, or the measurements are of another solute.
    """
    preferred, measured = resolve_settings(solute, model, None, parameters), None
    keywords: dict[str, Any] = {"molality": molality, **solution}
    keywords = {name: value for name, value in keywords.items() if value is not None}
    has_concentration = not keywords.keys().isdisjoint(SCALE_UNITS)
    if data is not None:
        if not isinstance(solute, str) or has_concentration or "temperature" in keywords:
            raise InputError("measurements bring their own concentrations and temperatures; name only the solute")
        measured = as_series([data], solute, solution.get("gas"), solution.get("pressure"))[0]
        if measured.solute != solute_name(solute):
            raise InputError(f"the measurements are of {measured.solute}, not of {solute_name(solute)}")
    elif not has_concentration and isinstance(solute, str):
        keywords |= usual_concentrations(preferred.model.coverage(solute))
    request = measured.request if measured else make_request(solute, **keywords)

    results, failures = {}, {}
    is_liquid = is_alcohol(solute) or preferred.model.name == "phan"
    candidates = {
        name: preferred if name == preferred.model.name else resolve_settings(None, name)
        for name in dict.fromkeys([*MODELS, preferred.model.name])
        if (name == "phan") == is_liquid
    }
    for name, settings in candidates.items():
        try:
            results[name] = evaluate(request, settings)[0]
        except TensiolyteError as error:
            failures[name] = error
    if not results or (model is not None and preferred.model.name in failures):
        raise failures[preferred.model.name]
    if plot is not None:
        _draw(plot, request, {name: candidates[name] for name in results}, results, measured)
    skipped = {name: str(error) for name, error in failures.items()}
    meta = {"solute": solute_name(request.solute, preferred.model), "gas": request.gas, "skipped": skipped}
    return _table(request, results, measured, meta)


def _table(request: Request, results: dict[str, Result], measured: Measurements | None, meta: dict[str, Any]) -> Table:
    parts, errors = [], {}
    for name, result in results.items():
        columns = result_columns(result)
        parts.append(
            {
                "model": [name] * len(request),
                **with_given(request, {key: columns[key] for key in _COLUMNS if key in columns}),
            }
        )
        if measured:
            increment = measured.increment(np.ravel(result.sigma - result.delta_sigma))
            error = np.ravel(result.delta_sigma) - increment
            parts[-1] |= {"measured_delta_sigma_mN_m": increment.tolist(), "error_mN_m": error.tolist()}
            errors[name] = {
                "rmse_mN_m": float(np.sqrt(np.mean(error**2))),
                "mean_deviation_percent": float(100 * np.mean(np.abs(error / (np.ravel(result.sigma) - error)))),
                "points": len(error),
                "points_in_range": int(np.count_nonzero(result.in_range)),
            }
    return Table(joined(parts), meta | ({"errors": errors, "notes": list(measured.notes)} if measured else {}))


def _draw(
    path: PathLike,
    request: Request,
    chosen: dict[str, Settings],
    results: dict[str, Result],
    measured: Measurements | None,
) -> None:
    colors = [*MODELS, *(name for name in chosen if name not in MODELS)]
    drawn = [model_curves(request, settings, name, colors.index(name)) for name, settings in chosen.items()]
    curves, label = [curve for of_model, _ in drawn for curve in of_model], drawn[0][1]
    result = next(iter(results.values()))
    if measured:
        solvent = np.ravel(result.sigma - result.delta_sigma)
        increment = measured.increment(solvent)
        tension = increment if shows_increment(request) else solvent + increment
        curves.append(figures.Curve(axis_of(request, result)[0], tension, "measured", 7, "points"))
    title = result.solute if request.gas == AIR else f"{result.solute} against {request.gas}"
    figures.draw(path, title, [figures.Panel(label, tension_label(request), curves)])
