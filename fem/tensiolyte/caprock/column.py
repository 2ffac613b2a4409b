"""The pressure at which gas enters a pore throat, and the height of the gas column that exerts it.

entry pressure = 2 sigma cos(contact angle) / radius
column height = entry pressure / (density difference * g)
"""

import math
from typing import Any, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.caprock.plot import draw_column
from tensiolyte.caprock.reservoir import Gradients
from tensiolyte.chemistry.arrays import amounts, number_between
from tensiolyte.chemistry.constants import STANDARD_GRAVITY
from tensiolyte.chemistry.gas_phase import AIR, parse_gas
from tensiolyte.chemistry.request import Solute, aligned_solution, make_request
from tensiolyte.chemistry.units import parse_quantity
from tensiolyte.errors import InputError
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Columns, Table
from tensiolyte.gases.registry import GASES
from tensiolyte.tension.columns import settings_record, with_given
from tensiolyte.tension.keywords import InterfaceKeywords, with_solution_keywords
from tensiolyte.tension.registry import ModelChoice, Parameters, resolve_settings
from tensiolyte.tension.result import Result, result_columns
from tensiolyte.tension.surface_tension import evaluate

MIN_RADIUS, MAX_RADIUS = 1e-9, 1e-2
"""Metres. A narrower throat is thinner than the surface layer, and in a wider one gravity bends the meniscus."""
_STATE = ("molality_mol_kg", "temperature_K", "pressure_MPa")
_INTERFACE = ("sigma_mN_m", "uncertainty_mN_m", "density_difference_kg_m3")


@with_solution_keywords
def capillary(
    solute: Solute,
    molality: ArrayLike | None = None,
    *,
    radius: float | str,
    contact_angle: float = 0.0,
    depth: ArrayLike | None = None,
    surface_temperature: float | None = None,
    temperature_gradient: float | None = None,
    pressure_gradient: float | None = None,
    model: ModelChoice | None = None,
    parameters: Parameters | None = None,
    strict: bool = False,
    plot: PathLike | None = None,
    **solution: Unpack[InterfaceKeywords],
) -> Table:
    """The capillary entry pressure of a caprock, and the column of CO2 or hydrogen that it holds.

    Give either `pressure` and `temperature`, or `depth`.

    Args:
        **solution: Which brine, and against which gas.
        radius: Of the pore throat, in metres, or as text such as "50nm".
        contact_angle: Degrees, through the brine. Zero is fully water-wet.
        depth: Metres below the surface, at which the gradients give the temperature and the pressure.
        surface_temperature: Kelvin at zero depth. By default 288.15.
        temperature_gradient: K/km. By default 30.
        pressure_gradient: MPa/km, from one atmosphere. By default 10.
        model: As for `surface_tension`, like `parameters` and `strict`.
        plot: A .png, .pdf or .svg file in which to draw the tension, the entry pressure and the height.

    Returns:
        A row for each state, with `entry_pressure_MPa`, `column_height_m` and the standard uncertainty of each. These
        come from the tension and the densities; the radius and the angle are taken as exact.

    Raises:
        InputError: The gas is air, the throat is gas-wet, or the gas is denser than the brine.
    """
    metres = _checked_radius(radius)
    contact_angle = number_between(contact_angle, "the contact angle, in degrees,", 0, 180, "degree")
    if contact_angle > 90:
        raise InputError(f"a contact angle of {contact_angle:g} degrees is gas-wet, and such a throat holds no gas")
    if parse_gas(solution.get("gas", AIR)) == AIR:
        raise InputError("a gas column needs a gas: give CO2 or H2")
    gradients = Gradients(surface_temperature, temperature_gradient, pressure_gradient)
    meta: dict[str, Any] = {"radius_m": metres, "contact_angle_degrees": contact_angle, "notes": []}
    if depth is None:
        gradients.refuse_without_depth()
    elif solution.get("pressure") is not None or solution.get("temperature") is not None:
        raise InputError("the depth sets the pressure and the temperature; give the gradients in their place")
    else:
        solute, given = aligned_solution(solute, {"depth": depth, "molality": molality, **solution})
        depth, molality = amounts(given.pop("depth"), "depth", "m"), given.pop("molality")
        solution.update(cast(InterfaceKeywords, given))
        solution["temperature"], solution["pressure"] = gradients.conditions_at(depth)
        meta |= gradients.record() | {"notes": gradients.assumptions()}

    settings = resolve_settings(solute, model, None, parameters)
    request = make_request(solute, molality=molality, **solution)
    result, notes = evaluate(request, settings)
    notes.announce(strict)
    computed = result_columns(result)
    columns: Columns = {} if depth is None else {"depth_m": np.broadcast_to(depth, request.shape).ravel().tolist()}
    columns |= with_given(request, {name: computed[name] for name in (*_STATE, *_INTERFACE) if name in computed})
    columns |= _sealing(result, metres, contact_angle) | {name: computed[name] for name in ("in_range", "notes")}
    meta["notes"] += notes.within_range
    table = Table(columns, {"solute": result.solute, "gas": result.gas, **settings_record(settings), **meta})
    if plot is not None:
        draw_column(plot, table)
    return table


def _checked_radius(radius: object) -> float:
    metres = parse_quantity(radius, "m") if isinstance(radius, str) else number_between(radius, "the radius", unit="m")
    if not MIN_RADIUS <= metres <= MAX_RADIUS:
        raise InputError(f"the radius must be 1 nm to 1 cm, not {metres:g} m; write it as 50nm, or in metres")
    return metres


def _sealing(result: Result, radius: float, contact_angle: float) -> Columns:
    assert result.density_difference is not None
    sigma, density_difference = np.ravel(result.sigma), np.ravel(result.density_difference)
    if density_difference.min() <= 0:
        kelvin = np.ravel(result.temperature)[density_difference.argmin()]
        raise InputError(f"at {kelvin:g} K the {result.gas} is denser than the brine, so it sinks and forms no column")
    pascals = 2 * (sigma / 1000) * math.cos(math.radians(contact_angle)) / radius
    height = pascals / (density_difference * STANDARD_GRAVITY)
    if result.uncertainty is None:
        return Table.of({"entry_pressure_MPa": pascals / 1e6, "column_height_m": height}).columns
    of_tension = np.ravel(result.uncertainty) / sigma
    of_density = GASES[result.gas].calibration["density_spread"] / density_difference
    return Table.of({
        "entry_pressure_MPa": pascals / 1e6,
        "entry_pressure_uncertainty_MPa": pascals / 1e6 * of_tension,
        "column_height_m": height,
        "column_height_uncertainty_m": height * np.hypot(of_tension, of_density),
    }).columns  # fmt: skip
