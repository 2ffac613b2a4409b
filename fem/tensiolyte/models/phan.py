"""Phan: a binary liquid's tension is linear in its surface composition, which follows a sigmoidal isotherm."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import temperature_note
from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.species import plain
from tensiolyte.chemistry.tables import shipped_toml
from tensiolyte.errors import InputError, unknown
from tensiolyte.models.base import Model, Parameter, Prediction, Settings, split_name
from tensiolyte.models.coverage import Coverage

COLDEST, HOTTEST = ROOM_TEMPERATURE - 0.5, ROOM_TEMPERATURE + 0.5


class _Quantity(NamedTuple):
    name: str
    unit: str
    guess: float
    low: float
    high: float


_QUANTITIES = {
    "a": _Quantity("A", "", guess=-0.01, low=-100.0, high=100.0),
    "b": _Quantity("B", "", guess=0.01, low=0.0, high=100.0),
    "sigma": _Quantity("sigma", "mN/m", guess=25.0, low=1e-3, high=1e4),
    "volume": _Quantity("volume", "cm3/mol", guess=50.0, low=1e-3, high=1e6),
}


def _liquids() -> dict[str, dict[str, Any]]:
    return shipped_toml("phan.toml")


@cache
def _spellings() -> dict[str, str]:
    return {plain(word): name for name, entry in _liquids().items() for word in (name, *entry["names"])}


def alcohols() -> list[str]:
    return [name for name in _liquids() if name != "solvent"]


def liquid_name(name: str) -> str:
    """The shipped name of a liquid that has one, or else `name` in lower case."""
    return _spellings().get(plain(name), name.strip().lower())


def surface_volume_fraction(x: Floats, a: Floats | float, b: Floats | float) -> Floats:
    """Eqs. 2 and 3 at the mole fraction `x`.

    Each difference of two arctangents is written as one arctangent, which stays exact as B tends to zero.
    """
    b = np.maximum(b, 1e-100)
    return np.arctan2(b * x, b * b + a * (a - x)) / np.arctan2(b, b * b + a * (a - 1))


class Phan(Model):
    name = "phan"
    summary = "Water with an alcohol, or any binary liquid, from its surface composition"

    def parameter(self, name: str) -> Parameter:
        owner, key = split_name(name, "ethanol.A or solvent.sigma")
        liquid = liquid_name(owner)
        allowed = ["sigma", "volume"] if liquid == "solvent" else list(_QUANTITIES)
        if key not in allowed:
            raise unknown("parameter", name, (f"{liquid}.{_QUANTITIES[other].name}" for other in allowed))
        quantity = _QUANTITIES[key]
        default = _liquids().get(liquid, {}).get(quantity.name)
        return Parameter(
            f"{liquid}.{quantity.name}", quantity.unit, default, quantity.guess, quantity.low, quantity.high
        )

    def owners(self, request: Request) -> set[str]:
        return {liquid_name(request.solute), "solvent"}

    def predict(self, request: Request, settings: Settings) -> Prediction:
        liquid, temperature = liquid_name(request.solute), request.temperature
        if request.scale in (None, "salinity") or liquid == "solvent":
            raise InputError(f"phan takes one liquid in a solvent, such as ethanol, not {request.solute}")
        given = settings.parameters
        if liquid not in _liquids() and not any(name.startswith(f"{liquid}.") for name in given):
            hint = f"; for another liquid set {liquid[:40]}.sigma, .volume, .A and .B"
            raise InputError(f"{unknown('liquid for phan', request.solute, alcohols())}{hint}")

        def value(owner: str, quantity: str) -> Floats | float:
            name = f"{owner}.{quantity}"
            return given[name] if name in given else _shipped_value(owner, quantity, temperature)

        liquid_volume, solvent_volume = value(liquid, "volume"), value("solvent", "volume")
        x = _mole_fraction(request, liquid_volume, solvent_volume, solvent_is_water="solvent.volume" not in given)
        by_volume = surface_volume_fraction(x, value(liquid, "A"), value(liquid, "B"))
        by_mole = by_volume / (by_volume + (1 - by_volume) * liquid_volume / solvent_volume)
        solvent_sigma = np.full_like(x, value("solvent", "sigma"))
        is_published = f"{liquid}.A" not in given and f"{liquid}.B" not in given
        return Prediction(
            delta_sigma=(value(liquid, "sigma") - solvent_sigma) * by_mole,
            molality=np.divide(x, (1 - x) * water.MOLAR_MASS, out=np.full_like(x, np.inf), where=x < 1),
            molarity=1000 * x / (x * liquid_volume + (1 - x) * solvent_volume),
            notes=[temperature_note(self.name, temperature, COLDEST, HOTTEST)] if is_published else [],
            solvent_sigma=solvent_sigma,
            surface_mole_fraction=by_mole,
            surface_volume_fraction=by_volume,
        )

    def solutes(self) -> list[str]:
        return alcohols()

    def coverage(self, solute: str) -> Coverage:
        return Coverage(self.name, liquid_name(solute), "mole_fraction", 1.0, COLDEST, HOTTEST, "the pure liquid")


def _shipped_value(liquid: str, quantity: str, temperature: Floats) -> Floats | float:
    """Of the quantities, only the tensions depend on temperature."""
    if liquid not in _liquids():
        unit = _QUANTITIES[quantity.lower()].unit or "a number"
        raise InputError(f"phan needs the parameter {liquid}.{quantity} ({unit})")
    entry = _liquids()[liquid]
    if quantity != "sigma":
        return entry[quantity]
    if liquid == "solvent":
        return entry["sigma"] + (water.tension(temperature) - water.tension(np.array(ROOM_TEMPERATURE)))
    return entry["sigma"] + entry["sigma_slope"] * (temperature - ROOM_TEMPERATURE)


def _mole_fraction(
    request: Request, liquid_volume: Floats | float, solvent_volume: Floats | float, solvent_is_water: bool
) -> Floats:
    """The molar volumes are in cm3/mol, and are additive, as in the model."""
    liquid, amount = liquid_name(request.solute), request.amounts[0].values
    if request.scale == "molarity":
        if (amount * liquid_volume > 1000 * (1 + 1e-12)).any():
            raise InputError(f"impossible concentration: pure {liquid} is {1000 / np.max(liquid_volume):.4g} mol/L")
        solvent_molarity = (1000 - amount * liquid_volume) / solvent_volume
        return np.minimum(amount / (amount + solvent_molarity), 1)
    if request.scale == "mole_fraction":
        return amount
    if not solvent_is_water or (request.scale == "mass_fraction" and liquid not in _liquids()):
        raise InputError(f"the molar masses of this mixture are not known; give {liquid} as a mole fraction")
    if request.scale == "molality":
        return amount / (amount + 1 / water.MOLAR_MASS)
    moles = amount / _liquids()[liquid]["molar_mass"] * 1000
    return moles / (moles + (1 - amount) / water.MOLAR_MASS)
