"""What a user asked for, checked and flattened, before any model has seen it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.chemistry.arrays import ORDINARY, Allowance, Floats, Ints, Mask, amounts, greatest, least
from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.chemistry.gas_phase import AIR, checked_pressure, parse_gas, require_gas_with_pressure
from tensiolyte.chemistry.labels import Labels, aligned, as_composition
from tensiolyte.chemistry.quantities import concentration_unit
from tensiolyte.chemistry.species import plain
from tensiolyte.chemistry.tables import shipped_csv
from tensiolyte.chemistry.units import Unit, parse_unit
from tensiolyte.chemistry.water import liquid_temperature
from tensiolyte.errors import InputError, quote

type Solute = str | Mapping[str, ArrayLike]

SCALES = {
    "molality": parse_unit("mol/kg"),
    "molarity": parse_unit("mol/L"),
    "mass_fraction": parse_unit("mass fraction"),
    "mole_fraction": parse_unit("mole fraction"),
    "salinity": parse_unit("g/kg"),
}
SCALE_UNITS = {scale: unit.name for scale, unit in SCALES.items()} | {"water_activity": ""}
"""Every keyword that says how concentrated a solution is."""
MAX_COMPONENTS = 200
MAX_SALINITY = 120.0
"""g/kg: how far the IAPWS equation for seawater reaches, and with it the check of the model."""


@dataclass(frozen=True)
class Amount:
    name: str
    unit: Unit
    values: Floats


@dataclass(frozen=True)
class Request:
    solute: str
    """The name of one solute, "seawater" or "mixture"."""
    amounts: tuple[Amount, ...]
    temperature: Floats
    shape: tuple[int, ...]
    scale: str | None = None
    """Of a single solute or seawater: the keyword that gave its concentration."""
    concentration: Floats | None = None
    gas: str = AIR
    pressure: Floats | None = None
    """MPa, or None for one atmosphere."""
    lenient: bool = False
    """Whether flaws of the composition past their limits are recorded, for the caller to judge, and not refused."""
    water_activity: Floats | None = None
    """If given, it sets the concentration, and `amounts` give only the ratios."""
    labels: Labels | None = None
    gaps: Mask | None = None
    """The points at which an input is NaN, if there are any."""

    def __len__(self) -> int:
        return len(self.temperature)

    def __getitem__(self, rows: Ints) -> "Request":
        chosen = tuple(Amount(amount.name, amount.unit, amount.values[rows]) for amount in self.amounts)
        optional: dict[str, Any] = {
            name: values[rows]
            for name in ("concentration", "pressure", "water_activity")
            if (values := getattr(self, name)) is not None
        }
        temperature = self.temperature[rows]
        return replace(
            self, amounts=chosen, temperature=temperature, shape=rows.shape, labels=None, gaps=None, **optional
        )

    def shaped(self, values: Any) -> Any:
        """A value for each point, in the shape of the input. One point gives a plain number."""
        return values.reshape(self.shape) if self.shape else values[0]

    def of_pure_water(self) -> "Request":
        """One point of the same kind, with none of the solute."""
        first, one = self[np.arange(1)], np.ones(1)
        return replace(
            first,
            amounts=tuple(replace(amount, values=np.zeros(1)) for amount in first.amounts),
            temperature=ROOM_TEMPERATURE * one,
            pressure=None if self.pressure is None else one,
            water_activity=None if self.water_activity is None else one,
        )


def is_seawater(solute: object) -> bool:
    return isinstance(solute, str) and plain(solute) in ("seawater", "sea-water", "seasalt")


def make_request(
    solute: Solute,
    temperature: ArrayLike | None = ROOM_TEMPERATURE,
    unit: str | None = None,
    *,
    molality: ArrayLike | None = None,
    molarity: ArrayLike | None = None,
    mass_fraction: ArrayLike | None = None,
    mole_fraction: ArrayLike | None = None,
    salinity: ArrayLike | None = None,
    water_activity: ArrayLike | None = None,
    gas: str = AIR,
    pressure: ArrayLike | None = None,
    allowed: Allowance = ORDINARY,
) -> Request:
    """The one place that checks the keywords of tension/keywords.py."""
    on_scales = (molality, molarity, mass_fraction, mole_fraction, salinity, water_activity)
    given: dict[str, Any] = {
        scale: values for scale, values in zip(SCALE_UNITS, on_scales, strict=True) if values is not None
    }
    scales = list(given)
    gas = parse_gas(gas)
    require_gas_with_pressure(gas, pressure is not None)
    given |= {"temperature": temperature, "pressure": pressure}
    composition = solute if isinstance(solute, str) else as_composition(solute)
    if isinstance(composition, Mapping):
        scale, common_unit = None, _unit_of_composition(solute, len(composition), unit, scales)
        entries = {part: _entry_name(part) for part in composition}
        given = {entries[part]: values for part, values in composition.items()} | given
    else:
        scale, entries = _scale_of(solute, unit, scales), {}
    given, labels = aligned(given, bool(allowed.gaps))

    arrays = {"temperature": liquid_temperature(given["temperature"], gas != AIR, allowed)}
    if pressure is not None:
        arrays["pressure"] = checked_pressure(given["pressure"], allowed)
    arrays |= {keyword: _concentration(keyword, given[keyword], allowed) for keyword in scales}
    units = {entry: concentration_unit(given[entry], entry, common_unit) for entry in entries.values()}
    arrays |= {entry: amounts(given[entry], entry, own.name, allowed) for entry, own in units.items()}
    shape, flat = _flattened(arrays, allowed)

    if scale is None:
        name, listed = "mixture", [Amount(part, units[entry], flat[entry]) for part, entry in entries.items()]
    else:
        name, listed = _one_solute(str(solute), scale, flat[scale])
    return Request(
        name,
        tuple(listed),
        flat["temperature"],
        shape,
        scale,
        concentration=flat[scale] if scale else None,
        gas=gas,
        pressure=flat.get("pressure"),
        water_activity=flat.get("water_activity"),
        labels=labels if labels and labels.shape == shape else None,
        gaps=_gaps(arrays, shape) if allowed.gaps else None,
    )


def aligned_solution(solute: Any, given: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """For a call with further values for each point, such as depths: aligns them with the solution by their labels."""
    composition = as_composition(solute)
    if not isinstance(composition, Mapping) or getattr(solute, "ndim", None) == 1:  # a Series is one composition
        return solute, aligned(given)[0]
    both, _ = aligned({_entry_name(part): values for part, values in composition.items()} | given)
    return {part: both[_entry_name(part)] for part in composition}, {name: both[name] for name in given}


def _scale_of(solute: object, unit: str | None, scales: list[str]) -> str:
    """The one scale on which a single solute is given."""
    if not isinstance(solute, str):
        raise InputError(f"the solute must be a name or a dict of ions or salts, not {quote(solute)}")
    if unit is not None:
        raise InputError("unit goes with a dict of ions or salts; for one solute give molality, molarity, ...")
    if len(scales) != 1:
        fault = f"not {' and '.join(scales)}" if scales else "none was given"
        raise InputError(f"give one of {', '.join(SCALE_UNITS)}; {fault}")
    if scales[0] != "water_activity" and is_seawater(solute) != (scales[0] == "salinity"):
        raise InputError("seawater, and only seawater, is given by salinity (g/kg)")
    return scales[0]


def _unit_of_composition(solute: object, components: int, unit: str | None, scales: list[str]) -> Unit:
    """That of the entries that carry none of their own. A Series of ions carries one for all."""
    common_unit = SCALES["molality"] if unit is None else parse_unit(unit)
    if refused := [scale for scale in scales if scale != "water_activity"]:
        raise InputError(f"a dict holds its own concentrations, in `unit`; leave out {' and '.join(refused)}")
    if not 0 < components <= MAX_COMPONENTS:
        raise InputError(f"a composition needs 1 to {MAX_COMPONENTS} ions or salts, not {components}")
    return concentration_unit(solute, "the composition", common_unit)


def _entry_name(part: object) -> str:
    return f"the concentration of {quote(part)}"


def _concentration(scale: str, values: ArrayLike, allowed: Allowance) -> Floats:
    name = scale.replace("_", " ")
    array = amounts(values, name, SCALE_UNITS[scale], allowed)
    if scale.endswith(("fraction", "activity")) and (highest := greatest(array)) > 1:
        may_be_humidity = scale == "water_activity" and 2 <= highest <= 100
        hint = f"; for a humidity of {highest:g} % give {highest / 100:g}" if may_be_humidity else ""
        raise InputError(f"a {name} cannot exceed 1: {highest:g}{hint}")
    if scale == "water_activity" and least(array) == 0:
        raise InputError("a water activity must be above 0, as every solution holds some water")
    return array


def _one_solute(solute: str, scale: str, values: Floats) -> tuple[str, list[Amount]]:
    """Its name and its amounts. With a water activity, which sets the concentration, any amount will do."""
    amount = _each(1.0, len(values)) if scale == "water_activity" else values
    if is_seawater(solute):
        return "seawater", [Amount(species, unit, amount) for species, unit in _sea_salt().items()]
    return solute, [Amount(solute, SCALES.get(scale, SCALES["molality"]), amount)]


@cache
def _sea_salt() -> dict[str, Unit]:
    """Each ion's share goes into its unit, so that the ions of a large field all share the one array of salinities."""
    unit, rows = SCALES["salinity"], shipped_csv("seawater.csv")
    return {row["species"]: replace(unit, factor=unit.factor * float(row["mass_fraction"])) for row in rows}


def _flattened(arrays: dict[str, Floats], allowed: Allowance) -> tuple[tuple[int, ...], dict[str, Floats]]:
    try:
        distinct = {array.shape for array in arrays.values() if array.ndim}
        shape = np.broadcast_shapes(*distinct) if len(distinct) > 1 else next(iter(distinct), ())
    except ValueError:
        shapes = " and ".join(dict.fromkeys(str(array.shape) for array in arrays.values() if array.ndim))
        raise InputError(f"the concentrations and conditions have shapes {shapes}, which do not match") from None
    if (points := math.prod(shape)) > allowed.points:
        raise InputError(f"the input has shape {shape}; the limit is {allowed.points:,} points")

    def flat(array: Floats) -> Floats:
        if array.shape == shape:
            return array.ravel()
        return np.full(shape, array).ravel() if array.ndim else _each(array, points)

    return shape, {name: flat(array) for name, array in arrays.items()}


def _each(value: Floats | float, points: int) -> Floats:
    """One value for every point. For a large field it takes no memory."""
    return np.full(points, value) if points <= ORDINARY.points else np.broadcast_to(value, points)


def _gaps(arrays: dict[str, Floats], shape: tuple[int, ...]) -> Mask | None:
    gaps = np.zeros(shape, dtype=bool)
    for array in arrays.values():
        gaps |= np.isnan(array)
    return gaps.ravel() if gaps.any() else None
