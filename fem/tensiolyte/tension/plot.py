"""How tensions are drawn: which quantity is the axis, and which points make a curve."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.chemistry.request import Request
from tensiolyte.errors import InputError
from tensiolyte.files.access import PathLike
from tensiolyte.plots import figures

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tensiolyte.tension.result import Result

MAX_CURVES = 50
MAX_DRAWN_POINTS = 1_000_000
COLORS = 10

type Drawing = Callable[[Ints, str, int], tuple[list[figures.Curve], str]]
"""From the rows of one curve, its label and its colour, to what is drawn and the label of its axis."""


def varies(values: Floats | None) -> bool:
    return values is not None and bool(np.ptp(values) > 0)


def composition_varies(request: Request) -> bool:
    return varies(request.water_activity) or any(varies(amount.values) for amount in request.amounts)


def conditions_that_vary(request: Request) -> int:
    return varies(request.temperature) + varies(request.pressure)


def _own_scale(request: Request) -> tuple[Floats, str] | None:
    """The one number that says how concentrated each solution is, with its label. A plain mixture has none."""
    if request.scale and request.concentration is not None:
        return request.concentration, figures.SCALE_LABELS[request.scale]
    if request.water_activity is not None and not any(varies(amount.values) for amount in request.amounts):
        return request.water_activity, figures.SCALE_LABELS["water_activity"]
    return None


def concentration_axis(request: Request, molarity: Floats, own_scale: bool = True) -> tuple[Floats, str]:
    """The concentrations to plot against, and their label. Molarity is the one scale that every solution has."""
    return (own_scale and _own_scale(request)) or (np.ravel(molarity), figures.SCALE_LABELS["molarity"])


def axis_of(request: Request, result: "Result", rows: Ints | slice = slice(None)) -> tuple[Floats, str]:
    """The concentration, or for one composition the pressure or else the temperature, whichever varies."""
    if not composition_varies(request):
        if request.pressure is not None and varies(request.pressure):
            return request.pressure, figures.PRESSURE
        if varies(request.temperature):
            return request.temperature, figures.TEMPERATURE
    return concentration_axis(request, np.ravel(result.molarity)[rows])


def shows_increment(request: Request) -> bool:
    """Against a gas the whole tension is drawn, unless its change with pressure and temperature would hide the salt."""
    return request.gas == AIR or (composition_varies(request) and conditions_that_vary(request) > 0)


def tension_label(request: Request) -> str:
    return figures.INCREMENT if shows_increment(request) else f"Tension against {request.gas}, σ (mN/m)"


def curves_of(
    request: Request, result: "Result", label: str, color: int, rows: Ints | slice = slice(None)
) -> tuple[list[figures.Curve], str]:
    """A line with its uncertainty, dotted where it is past its range, and the label of its axis.

    `request` is that of the `rows` of `result`. Points that differ in more than one quantity are not joined.
    """
    x, axis = axis_of(request, result, rows)
    y = np.ravel(result.delta_sigma if shows_increment(request) else result.sigma)[rows]
    is_joined = composition_varies(request) + conditions_that_vary(request) == 1
    is_joined &= not composition_varies(request) or _own_scale(request) is not None
    inside, curves = np.ravel(result.in_range)[rows], []
    if inside.any():
        band = None if result.uncertainty is None else np.ravel(result.uncertainty)[rows][inside]
        curves.append(figures.Curve(x[inside], y[inside], label, color, "line" if is_joined else "points", band))
    if not inside.all():
        shown = slice(None) if is_joined else ~inside
        style: figures.Style = "dotted" if is_joined else "crosses"
        curves.append(figures.Curve(x[shown], y[shown], f"{label}, past its range", color, style))
    return curves, axis


def draw_result(
    path: PathLike | None, request: Request, result: "Result", ax: Any = None, drawing: Drawing | None = None
) -> "Figure":
    """One panel, with a curve for each value of what is not its axis. By default the result's own points are drawn."""
    if len(request) > MAX_DRAWN_POINTS:
        raise InputError(
            f"a plot shows up to {MAX_DRAWN_POINTS:,} points, not {len(request):,}; map it with to_xarray()"
        )
    parts = _rows_of_curves(request)
    curves, axis = list[figures.Curve](), ""
    for color, rows in enumerate(parts):
        label = _fixed_conditions(request[rows]) or result.model
        if ax is not None:  # where there is no title of ours
            label = f"{result.solute}, {label}"
        drawn, axis = drawing(rows, label, color) if drawing else curves_of(request[rows], result, label, color, rows)
        curves += drawn
    panel = figures.Panel(axis, tension_label(request[parts[0]]), curves)
    return figures.draw(path, f"{result.solute}, {result.model}", [panel], ax=ax)


def _rows_of_curves(request: Request) -> list[Ints]:
    """The axis is the concentration, unless there are more pressures or many more temperatures.

    Scattered points, and a grid of too many curves, make one cloud.
    """
    rows = np.arange(len(request)) if request.gaps is None else np.flatnonzero(~request.gaps)
    if not len(rows):
        raise InputError("there is nothing to plot, as every point is a gap")
    request = request[rows]
    composition = _levels([request.water_activity, *(amount.values for amount in request.amounts)], len(rows))
    pressure, temperature = (_levels([values], len(rows)) for values in (request.pressure, request.temperature))
    is_named = _own_scale(request) is not None or not composition.any()  # or a curve of one could have no label
    if (
        is_named
        and temperature.max() > max(composition.max(), pressure.max())
        and (temperature.max() >= COLORS or not (composition.any() or pressure.any()))
    ):
        fixed = [composition, pressure]
    elif is_named and pressure.max() > composition.max():
        fixed = [composition, temperature]
    else:
        fixed = [temperature, pressure]
    curve = _levels(fixed, len(rows))
    sizes = np.bincount(curve)
    if len(sizes) > MAX_CURVES or sizes.min() == 1:
        return [rows]
    return [rows[curve == number] for number in range(len(sizes))]


def _levels(columns: list[Any], points: int) -> Ints:
    """Numbers the points from zero, so that those with equal values in every column share a number."""
    varying = [values for values in columns if varies(values)]
    if not varying:
        return np.zeros(points, dtype=np.intp)
    return np.unique(np.column_stack(varying), axis=0, return_inverse=True)[1].ravel()


def _fixed_conditions(request: Request) -> str:
    conditions = [(request.temperature, "{:g} K"), (request.pressure, "{:g} MPa")]
    if conditions_that_vary(request) and (scale := _own_scale(request)):
        unit = scale[1].partition("(")[2].rstrip(")")
        conditions.append((scale[0], f"{{:g}} {unit}" if unit else "water activity {:g}"))
    return ", ".join(form.format(values[0]) for values, form in conditions if values is not None and not varies(values))
