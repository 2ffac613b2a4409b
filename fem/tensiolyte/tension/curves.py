"""Curves of tension: the concentrations at which they are tabulated, and how they are drawn."""

from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.chemistry.request import Request, make_request
from tensiolyte.errors import InputError
from tensiolyte.files.access import PathLike
from tensiolyte.models.base import Settings
from tensiolyte.models.coverage import Coverage
from tensiolyte.plots import figures
from tensiolyte.tension.ranges import round_values
from tensiolyte.tension.result import Result
from tensiolyte.tension.surface_tension import evaluate

SMOOTH_POINTS = 120
MAX_DRAWN = 50


def usual_concentrations(covered: Coverage) -> dict[str, Any]:
    return {covered.scale: round_values(covered.maximum)}


def smooth_request(request: Request) -> Request | None:
    """The same span in many points, closer where curves bend, if one concentration is all that varies."""
    if request.scale is None or request.concentration is None or not _varies(request.concentration):
        return None
    if _conditions_that_vary(request):
        return None
    low, high = request.concentration.min(), request.concentration.max()
    spaced: Any = {request.scale: np.minimum(low + (high - low) * np.linspace(0, 1, SMOOTH_POINTS) ** 2, high)}
    pressure = None if request.pressure is None else request.pressure[0]
    return make_request(request.solute, request.temperature[0], gas=request.gas, pressure=pressure, **spaced)


def _varies(values: Floats | None) -> bool:
    return values is not None and bool(np.ptp(values) > 0)


def _composition_varies(request: Request) -> bool:
    return any(_varies(amount.values) for amount in request.amounts)


def _conditions_that_vary(request: Request) -> int:
    return _varies(request.temperature) + _varies(request.pressure)


def concentration_axis(request: Request, result: Result, own_scale: bool = True) -> tuple[Floats, str]:
    """The concentrations to plot against, and their label. Molarity is the one scale that every solution has."""
    if own_scale and request.scale and request.concentration is not None:
        return request.concentration, figures.SCALE_LABELS[request.scale]
    return np.ravel(result.molarity), figures.SCALE_LABELS["molarity"]


def axis_of(request: Request, result: Result) -> tuple[Floats, str]:
    """The concentration, or for one composition the pressure or else the temperature, whichever varies."""
    if not _composition_varies(request):
        if request.pressure is not None and _varies(request.pressure):
            return request.pressure, figures.PRESSURE
        if _varies(request.temperature):
            return request.temperature, figures.TEMPERATURE
    return concentration_axis(request, result)


def shows_increment(request: Request) -> bool:
    """Against a gas the whole tension is drawn, unless its change with pressure and temperature would hide the salt."""
    return request.gas == AIR or (_composition_varies(request) and _conditions_that_vary(request) > 0)


def tension_label(request: Request) -> str:
    return figures.INCREMENT if shows_increment(request) else f"Tension against {request.gas}, σ (mN/m)"


def model_curves(request: Request, settings: Settings, label: str, color: int) -> tuple[list[figures.Curve], str]:
    """A line with its uncertainty, dotted where it is past its range, and the label of its axis."""
    drawn = smooth_request(request) or request
    result, _ = evaluate(drawn, settings)
    x, axis = axis_of(drawn, result)
    y = np.ravel(result.delta_sigma if shows_increment(request) else result.sigma)
    is_one_curve = drawn is not request or (_conditions_that_vary(request) == 1 and not _composition_varies(request))
    inside, curves = np.ravel(result.in_range), []
    if inside.any():
        band = None if result.uncertainty is None else np.ravel(result.uncertainty)[inside]
        curves.append(figures.Curve(x[inside], y[inside], label, color, "line" if is_one_curve else "points", band))
    if not inside.all():
        rows = slice(None) if is_one_curve else ~inside
        style: figures.Style = "dotted" if is_one_curve else "crosses"
        curves.append(figures.Curve(x[rows], y[rows], f"{label}, past its range", color, style))
    return curves, axis


def draw_curves(path: PathLike, request: Request, settings: Settings, result: Result) -> None:
    """`request` is a grid of temperatures, pressures and concentrations."""
    parts = _rows_of_curves(request)
    if len(parts) > MAX_DRAWN:
        raise InputError(f"a plot shows up to {MAX_DRAWN} curves, not {len(parts)}")
    curves, axis = list[figures.Curve](), ""
    for color, rows in enumerate(parts):
        part = request[rows]
        part_curves, axis = model_curves(part, settings, _fixed_conditions(part) or result.model, color)
        curves += part_curves
    panel = figures.Panel(axis, tension_label(request[parts[0]]), curves)
    figures.draw(path, f"{result.solute}, {result.model}", [panel])


def _rows_of_curves(request: Request) -> Ints:
    """The last quantity that varies is the axis, except that many pressures go before a few concentrations."""
    grid = np.arange(len(request)).reshape(request.shape)
    _, pressures, concentrations = grid.shape
    if request.scale and pressures > concentrations:
        grid = grid.swapaxes(1, 2)
    return grid.reshape(-1, next((size for size in reversed(grid.shape) if size > 1), 1))


def _fixed_conditions(request: Request) -> str:
    conditions = {"K": request.temperature, "MPa": request.pressure}
    if request.scale and _varies(request.pressure):
        unit = figures.SCALE_LABELS[request.scale].partition("(")[2].rstrip(")")
        conditions[unit] = request.concentration
    return ", ".join(f"{v[0]:g} {unit}" for unit, v in conditions.items() if v is not None and not _varies(v))
