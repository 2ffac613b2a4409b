"""Fits a model's parameters to measured tensions."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Floats, number_between
from tensiolyte.chemistry.gas_phase import AIR, parse_gas
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.errors import InputError, SolveError, quote, unknown
from tensiolyte.fitting.objective import Objective, require_effect
from tensiolyte.fitting.result import Fit, summarise
from tensiolyte.models.base import Parameter, Settings
from tensiolyte.progress import Progress
from tensiolyte.tables.measurements import Measurements, read_measurements
from tensiolyte.tables.pages import TableLike
from tensiolyte.tables.sheets.frames import is_frame
from tensiolyte.tension.registry import ModelChoice, Parameters, resolve_settings
from tensiolyte.tension.surface_tension import evaluate

type Data = Measurements | TableLike | Sequence[Measurements | TableLike]

METHODS = ("least-squares", "nelder-mead")
MAX_FREE = 50
MAX_FIT_POINTS = 100_000
WATER_MISMATCH = 0.2
"""mN/m between a series' pure water and the model's, above which a note says so."""


def fit(
    data: Data,
    free: str | Sequence[str] | Mapping[str, float | None],
    *,
    solute: str | None = None,
    gas: str | None = None,
    pressure: float | None = None,
    model: ModelChoice | None = None,
    variant: str | None = None,
    steps: Mapping[str, Step] | None = None,
    parameters: Parameters | None = None,
    numerics: Numerics | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    method: str = "least-squares",
    own_water: bool = False,
    progress: Progress | None = None,
) -> Fit:
    """The values of some parameters that fit measured tensions best.

    Args:
        data: `Measurements`, files or data frames, one or several. Solutes that share an ion share its parameters.
        free: Names such as "Na+.energy", "layer.width" or "ethanol.A", or a dict of their starting values.
        solute: Of files that do not name theirs.
        gas: What the files' tensions were measured against: "air" (the default), "CO2" or "H2".
        pressure: In MPa, for files against CO2 or H2 that have no column of pressures.
        model: As for `surface_tension`, like `variant`, `steps`, `parameters` and `numerics`. The names in `free`
            imply the model too.
        bounds: (low, high) for any of the free parameters.
        method: "least-squares", or "nelder-mead" as in Leroy et al. (2010).
        own_water: Take each series' increments over its own rows of pure water, not over the model's water.
        progress: Called with the number of trials so far, and None.

    Returns:
        The fitted values with their standard errors, the residuals in mN/m, and notes on what the data leave open.

    Raises:
        InputError: A file cannot be read, there are too few points, or a parameter does not affect them.
        SolveError: The fit did not converge.
    """
    series = as_series(data, solute, gas, pressure)
    names = _free_names(free)
    settings = resolve_settings(series[0].solute, model, variant, parameters, steps, numerics, also_named=names)
    for ion in settings.stepped:  # it need only be in one of the solutes
        _parameter(settings, f"{ion}.d", series)
    settings = replace(settings, stepped=())
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    chosen = [_parameter(settings, name, series) for name in names]
    if len(set(chosen)) < len(chosen):
        raise InputError(f"the parameter {max(chosen, key=chosen.count).name} is named twice")
    limits = _bounds(settings, chosen, series, {} if bounds is None else bounds)
    given = [free[name] if isinstance(free, Mapping) else None for name in names]
    start = np.array([_start(settings, *of_one) for of_one in zip(chosen, given, limits.T, strict=True)])

    objective = Objective(series, [0.0] * len(series), settings, chosen)
    offsets, notes = _water_offsets(objective, start, own_water)
    objective = replace(objective, offsets=offsets)
    points = _informative_points(objective, own_water)
    calls = count(1)

    def weighted(values: Floats) -> Floats:
        if progress:
            progress(next(calls), None)
        return objective.weighted(values)

    minimise = _least_squares if method == "least-squares" else _nelder_mead
    values = minimise(objective, weighted, start, limits)
    return summarise(objective, values, limits, points, method, notes)


def _free_names(free: object) -> list[str]:
    if isinstance(free, str):
        free = free.split(",")
    if not isinstance(free, Sequence | Mapping) or not 0 < len(free) <= MAX_FREE:
        raise InputError(f"free must name 1 to {MAX_FREE} parameters, such as 'Na+.energy', not {quote(free)}")
    return list(free)


def as_series(data: object, solute: str | None, gas: str | None, pressure: Any) -> list[Measurements]:
    items = [data] if isinstance(data, Measurements | str | os.PathLike) or is_frame(data) else data
    if not isinstance(items, Sequence) or not items:
        raise InputError(f"data must be Measurements, the path of a file or a list of them, not {quote(data)}")
    series = []
    for item in items:
        if not isinstance(item, Measurements):
            series += read_measurements(item, solute, gas=gas or AIR, pressure=pressure)
        elif pressure is not None or (gas is not None and parse_gas(gas) != item.gas):
            raise InputError(f"these measurements are against {item.gas} at their own pressure; give neither again")
        else:
            series.append(item)
    if (points := sum(map(len, series))) > MAX_FIT_POINTS:
        raise InputError(f"there are {points:,} measurements; the limit is {MAX_FIT_POINTS:,}")
    return series


def _parameter(settings: Settings, name: object, series: list[Measurements]) -> Parameter:
    solutes = list(dict.fromkeys(one.solute for one in series))
    needs_owner = str(name).strip().lower() in ("a", "b", "beta") and len(solutes) == 1
    parameter = settings.model.parameter(f"{solutes[0]}.{str(name).strip()}" if needs_owner else str(name))
    require_effect(settings.model, parameter, series)
    return parameter


def _bounds(settings: Settings, free: list[Parameter], series: list[Measurements], bounds: object) -> Floats:
    """A row of lower bounds and a row of upper ones."""
    if not isinstance(bounds, Mapping):
        raise InputError(f"bounds must be a dict such as {{'Na+.energy': (0, 1)}}, not {quote(bounds)}")
    limits = {parameter: (parameter.low, parameter.high) for parameter in free}
    for name, pair in bounds.items():
        if (parameter := _parameter(settings, name, series)) not in limits:
            raise InputError(f"{parameter.name} has bounds but is not free")
        limits[parameter] = parameter.span(pair)
    return np.array(list(limits.values())).T


def _start(settings: Settings, parameter: Parameter, given: float | None, limits: Floats) -> float:
    low, high = limits.tolist()
    if given is not None:
        return number_between(given, f"the start of {parameter.name}", max(low, -1e6), min(high, 1e6), parameter.unit)
    value: Any = settings.parameters.get(parameter.name, parameter.default)
    if value is None or not math.isfinite(value):
        value = parameter.guess
    # On a bound the slope may vanish, as it does for a step of no width.
    margin = min(abs(parameter.guess), high - low) / 10
    return min(max(value, low + margin), high - margin)


def _water_offsets(objective: Objective, start: Floats, own_water: bool) -> tuple[list[float], list[str]]:
    offsets, notes = [], []
    for series in objective.data:
        result, _ = evaluate(series.request, objective.at(start))  # and a start that cannot be solved raises here
        pure = (np.ravel(result.molarity) == 0) & (series.weight > 0)
        modelled = np.ravel(result.delta_sigma if series.is_increment else result.sigma)
        if own_water and not pure.any():
            raise InputError(f"the measurements of {series.solute} have no row of pure water to refer to")
        offset = float((series.tension - modelled)[pure].mean()) if pure.any() else 0.0
        offsets.append(offset if own_water else 0.0)
        if abs(offset) > WATER_MISMATCH and not own_water:
            notes.append(
                f"the pure solvent of {series.solute} is {offset:+.2f} mN/m from the model's; --own-water "
                "(own_water=True) takes that off"
            )
    return offsets, notes


def _informative_points(objective: Objective, own_water: bool) -> int:
    """Pure water says nothing of the parameters, and of the scatter only if its tension is absolute."""
    solutions = points = 0
    for series in objective.data:
        counted, salty = series.weight > 0, np.any([amount.values > 0 for amount in series.request.amounts], axis=0)
        solutions += int(np.count_nonzero(counted & salty))
        points += int(np.count_nonzero(counted & salty if series.is_increment or own_water else counted))
    if solutions <= (free := len(objective.free)):
        raise InputError(f"this fit needs at least {free + 1} measurements of solutions, and has {solutions}")
    return points


def _least_squares(objective: Objective, weighted: Callable[[Floats], Floats], start: Floats, limits: Floats) -> Floats:
    from scipy.optimize import least_squares

    # Scaled so that the test on the gradient means the same whatever the weights.
    norm = math.sqrt(objective.weight.mean())
    outcome = least_squares(
        lambda values: weighted(values) / norm, start, lambda values: objective.jacobian(values) / norm, tuple(limits),
        x_scale=[abs(parameter.guess) for parameter in objective.free], ftol=1e-9, xtol=1e-9, max_nfev=500 * len(start),
    )  # fmt: skip
    return _converged(outcome)


def _nelder_mead(objective: Objective, weighted: Callable[[Floats], Floats], start: Floats, limits: Floats) -> Floats:
    from scipy.optimize import minimize

    total = objective.weight.sum()
    stops = {"xatol": 1e-5 * min(abs(p.guess) for p in objective.free), "fatol": 1e-9, "maxfev": 1000 * len(start)}

    def cost(values: Floats) -> float:
        return min(float(np.sum(weighted(values) ** 2) / total), 1e30)

    # A simplex can collapse on a bound or in a narrow valley; a second one starts from where it ended.
    for _ in range(2):
        start = _converged(minimize(cost, start, method="Nelder-Mead", bounds=limits.T, options=stops))
    return start


def _converged(outcome: Any) -> Floats:
    if not outcome.success:
        raise SolveError(f"the fit did not converge in {outcome.nfev} trials; free fewer parameters, or bound them")
    return outcome.x
