"""Measurements with their fitted curves, over the residuals."""

from typing import TYPE_CHECKING, Any

import numpy as np

from tensiolyte.chemistry.request import Request
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Table
from tensiolyte.models.base import Settings
from tensiolyte.plots import figures
from tensiolyte.tables.measurements import Measurements
from tensiolyte.tension.curves import smooth_request
from tensiolyte.tension.plot import concentration_axis
from tensiolyte.tension.surface_tension import evaluate

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_ISOTHERMS = 10


def draw_fit(
    path: PathLike | None, title: str, data: list[Measurements], settings: Settings, residuals: Table, ax: Any
) -> "Figure":
    """In one Axes of the user's, the residuals are left out."""
    shared_scale = len({series.request.scale for series in data}) == 1
    measured, misfit = np.array(residuals["measured_delta_sigma_mN_m"]), np.array(residuals["residual_mN_m"])
    curves, misfits, first = list[figures.Curve](), list[figures.Curve](), 0
    for series in data:
        for label, rows in _groups(series).items():
            request, color = series.request[rows], len(misfits)
            x, axis = concentration_axis(request, evaluate(request, settings)[0].molarity, shared_scale)
            curves.append(figures.Curve(x, measured[first + rows], label, color, "points"))
            curves.append(_fitted(request, settings, shared_scale, "" if misfits else "fitted", color))
            misfits.append(figures.Curve(x, misfit[first + rows], label, color, "points"))
        first += len(series)
    below = figures.Panel(axis, "Fitted − measured (mN/m)", misfits, zero_line=True)
    above = figures.Panel(axis, figures.INCREMENT, curves)
    return figures.draw(path, title, [above] if ax is not None and np.size(ax) == 1 else [above, below], ax=ax)


def _groups(series: Measurements) -> dict[str, np.ndarray]:
    """The rows at each temperature, if there are few."""
    kelvin = series.request.temperature
    if len(levels := np.unique(kelvin)) > MAX_ISOTHERMS:
        return {series.solute: np.arange(len(series))}
    return {f"{series.solute}, {level:.8g} K": np.flatnonzero(kelvin == level) for level in levels}


def _fitted(request: Request, settings: Settings, shared_scale: bool, label: str, color: int) -> figures.Curve:
    """A line where one concentration is all that varies, and otherwise a cross for each measurement."""
    smooth = smooth_request(request)
    result, _ = evaluate(smooth or request, settings)
    x, _ = concentration_axis(smooth or request, result.molarity, shared_scale)
    return figures.Curve(x, result.delta_sigma, label, color, "line" if smooth else "crosses")
