"""Whole curves of tension: the concentrations at which they are tabulated, and the closer ones that are drawn."""

from typing import Any

import numpy as np

from tensiolyte.chemistry.request import Request, make_request
from tensiolyte.files.access import PathLike
from tensiolyte.models.base import Settings
from tensiolyte.models.coverage import Coverage
from tensiolyte.plots import figures
from tensiolyte.tension.plot import conditions_that_vary, curves_of, draw_result, varies
from tensiolyte.tension.ranges import round_values
from tensiolyte.tension.result import Result
from tensiolyte.tension.surface_tension import evaluate

SMOOTH_POINTS = 120


def usual_concentrations(covered: Coverage) -> dict[str, Any]:
    return {covered.scale: round_values(covered.maximum)}


def smooth_request(request: Request) -> Request | None:
    """The same span in many points, closer where curves bend, if one concentration is all that varies."""
    if request.scale is None or request.concentration is None or not varies(request.concentration):
        return None
    if conditions_that_vary(request):
        return None
    low, high = request.concentration.min(), request.concentration.max()
    spaced: Any = {request.scale: np.minimum(low + (high - low) * np.linspace(0, 1, SMOOTH_POINTS) ** 2, high)}
    pressure = None if request.pressure is None else request.pressure[0]
    return make_request(request.solute, request.temperature[0], gas=request.gas, pressure=pressure, **spaced)


def model_curves(request: Request, settings: Settings, label: str, color: int) -> tuple[list[figures.Curve], str]:
    """`curves_of`, computed at closer points if they make one curve."""
    drawn = smooth_request(request) or request
    return curves_of(drawn, evaluate(drawn, settings)[0], label, color)


def draw_curves(path: PathLike, request: Request, settings: Settings, result: Result) -> None:
    draw_result(path, request, result, drawing=lambda rows, *style: model_curves(request[rows], settings, *style))
