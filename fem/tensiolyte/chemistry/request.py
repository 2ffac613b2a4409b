"""What a user asked for, checked and flattened, before any model has seen it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.chemistry.arrays import MAX_POINTS, Floats, Ints, amounts
from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.chemistry.gas_phase import AIR, checked_pressure, parse_gas, require_gas_with_pressure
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

    def __len__(self) -> int:
        return len(self.temperature)

    def __getitem__(self, rows: Ints) -> "Request":
        chosen = tuple(Amount(amount.name, amount.unit, amount.values[rows]) for amount in self.amounts)
        concentration = None if self.concentration is None else self.concentration[rows]
        return replace(
            self,
            amounts=chosen,
            temperature=self.temperature[rows],
            shape=rows.shape,
            concentration=concentration,
            pressure=None if self.pressure is None else self.pressure[rows],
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
    gas: str = AIR,
    pressure: ArrayLike | None = None,
) -> Request:
    """The one place that checks the keywords of tension/keywords.py."""
    scales = zip(SCALES, (molality, molarity, mass_fraction, mole_fraction, salinity), strict=True)
    concentrations = {scale: values for scale, values in scales if values is not None}
    gas = parse_gas(gas)
    require_gas_with_pressure(gas, pressure is not None)
    conditions = [liquid_temperature(temperature, under_pressure=gas != AIR)]
    if pressure is not None:
        conditions.append(checked_pressure(pressure))

    if isinstance(solute, Mapping):
        name, scale, listed = "mixture", None, _mixture(solute, unit, list(concentrations))
    else:
        scale = _scale_of(solute, unit, list(concentrations))
        name, listed = solute, [_one_solute(solute, scale, concentrations[scale])]
    shape, flat = _flatten(*(amount.values for amount in listed), *conditions)
    listed = [Amount(amount.name, amount.unit, values) for amount, values in zip(listed, flat, strict=False)]
    kelvin, megapascal = flat[len(listed)], None if pressure is None else flat[-1]
    concentration = listed[0].values if scale else None
    if scale == "salinity":
        name, listed = "seawater", _sea_salt(listed[0])
    return Request(name, tuple(listed), kelvin, shape, scale, concentration, gas, megapascal)


def _scale_of(solute: object, unit: str | None, scales: list[str]) -> str:
    """The one scale on which a single solute is given."""
    if not isinstance(solute, str):
        raise InputError(f"the solute must be a name or a dict of ions or salts, not {quote(solute)}")
    if unit is not None:
        raise InputError("unit goes with a dict of ions or salts; for one solute give molality, molarity, ...")
    if len(scales) != 1:
        fault = f"not {' and '.join(scales)}" if scales else "none was given"
        raise InputError(f"give one of {', '.join(SCALES)}; {fault}")
    if is_seawater(solute) != (scales[0] == "salinity"):
        raise InputError("seawater, and only seawater, is given by salinity (g/kg)")
    return scales[0]


def _one_solute(solute: str, scale: str, values: ArrayLike) -> Amount:
    concentration = amounts(values, scale.replace("_", " "), SCALES[scale].name)
    if scale.endswith("fraction") and concentration.max() > 1:
        raise InputError(f"a {scale.replace('_', ' ')} cannot exceed 1: {concentration.max():g}")
    return Amount(solute, SCALES[scale], concentration)


def _sea_salt(salinity: Amount) -> list[Amount]:
    return [
        Amount(row["species"], salinity.unit, salinity.values * float(row["mass_fraction"]))
        for row in shipped_csv("seawater.csv")
    ]


def _mixture(solutes: Mapping[str, ArrayLike], unit: str | None, scales: list[str]) -> list[Amount]:
    common_unit = parse_unit("mol/kg" if unit is None else unit)
    if scales:
        raise InputError(f"a dict holds its own concentrations, in `unit`; leave out {' and '.join(scales)}")
    if not 0 < len(solutes) <= MAX_COMPONENTS:
        raise InputError(f"a composition needs 1 to {MAX_COMPONENTS} ions or salts, not {len(solutes)}")
    listed = []
    for name, values in solutes.items():
        label = f"the concentration of {quote(name)}"
        own_unit = concentration_unit(values, label, common_unit)
        listed.append(Amount(name, own_unit, amounts(values, label, own_unit.name)))
    return listed


def _flatten(*arrays: Floats) -> tuple[tuple[int, ...], list[Floats]]:
    try:
        distinct = {array.shape for array in arrays if array.ndim}
        shape = distinct.pop() if len(distinct) == 1 else np.broadcast_shapes(*distinct)
    except ValueError:
        shapes = " and ".join(dict.fromkeys(str(array.shape) for array in arrays if array.ndim))
        raise InputError(f"the concentrations and conditions have shapes {shapes}, which do not match") from None
    if math.prod(shape) > MAX_POINTS:
        raise InputError(f"the input has shape {shape}; the limit is {MAX_POINTS:,} points")
    return shape, [(a if a.shape == shape else np.full(shape, a)).ravel() for a in arrays]
