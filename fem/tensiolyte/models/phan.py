"""Phan: a binary liquid's tension is linear in its surface composition, which follows a sigmoidal isotherm."""

from functools import cache
from typing import Any

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import temperature_note
from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.species import plain
from tensiolyte.chemistry.tables import shipped_toml
from tensiolyte.errors import InputError, unknown
from tensiolyte.models.base import Coverage, Model, Options, Parameter, Prediction, split_name

COLDEST, HOTTEST = ROOM_TEMPERATURE - 0.5, ROOM_TEMPERATURE + 0.5
# Each quantity's name, unit, first guess and bounds.
_QUANTITIES = {
    "a": ("A", "", -0.01, -100.0, 100.0),
    "b": ("B", "", 0.01, 0.0, 100.0),
    "sigma": ("sigma", "mN/m", 25.0, 1e-3, 1e4),
    "volume": ("volume", "cm3/mol", 50.0, 1e-3, 1e6),
}


def _liquids() -> dict[str, dict[str, Any]]:
    return shipped_toml("phan.toml")


@cache
def _spellings() -> dict[str, str]:
    return {plain(word): name for name, entry in _liquids().items() for word in (name, *entry["names"])}


def alcohols() -> list[str]:
    return [name for name in _liquids() if name != "solvent"]


def liquid_name(name: str) -> str:
    """The shipped name of a liquid that has one, or else the user's own in lower case."""
    return _spellings().get(plain(name), name.strip().lower())


def coverage_of_surface(x: Floats, a: Floats | float, b: Floats | float) -> Floats:
    """Eqs. 2 and 3, each difference of arctangents taken as one, which stays exact as B tends to zero."""
    b = np.maximum(b, 1e-100)
    return np.arctan2(b * x, b * b + a * (a - x)) / np.arctan2(b, b * b + a * (a - 1))


class Phan(Model):
    name = "phan"
    summary = "Water with an alcohol, or any binary liquid, from its surface composition"

    def parameter(self, name: str) -> Parameter:
        owner, quantity = split_name(name, "ethanol.A or solvent.sigma")
        liquid = liquid_name(owner)
        known = ["sigma", "volume"] if liquid == "solvent" else list(_QUANTITIES)
        if quantity not in known:
            raise unknown("parameter", name, (f"{liquid}.{_QUANTITIES[key][0]}" for key in known))
        key, unit, guess, low, high = _QUANTITIES[quantity]
        return Parameter(f"{liquid}.{key}", unit, _liquids().get(liquid, {}).get(key), guess, low, high)

    def owners(self, request: Request) -> set[str]:
        return {liquid_name(request.solute), "solvent"}

    def predict(self, request: Request, options: Options) -> Prediction:
        liquid, temperature = liquid_name(request.solute), request.temperature
        if request.scale in (None, "salinity") or liquid == "solvent":
            raise InputError(f"phan takes one liquid in a solvent, such as ethanol, not {request.solute}")
        given = options.parameters
        if liquid not in _liquids() and not any(name.startswith(f"{liquid}.") for name in given):
            hint = f"; for another liquid set {liquid[:40]}.sigma, .volume, .A and .B"
            raise InputError(f"{unknown('liquid for phan', request.solute, alcohols())}{hint}")

        def value(owner: str, key: str) -> Any:
            if f"{owner}.{key}" in given:
                return given[f"{owner}.{key}"]
            if owner not in _liquids():
                raise InputError(
                    f"phan needs the parameter {owner}.{key} ({_QUANTITIES[key.lower()][1] or 'a number'})"
                )
            entry = _liquids()[owner]
            if key != "sigma":
                return entry[key]
            if owner == "solvent":
                return entry[key] + (water.tension(temperature) - water.tension(np.array(ROOM_TEMPERATURE)))
            return entry[key] + entry["sigma_slope"] * (temperature - ROOM_TEMPERATURE)

        own_volume, solvent_volume = value(liquid, "volume"), value("solvent", "volume")
        x = _mole_fraction(request, liquid, own_volume, solvent_volume, "solvent.volume" in given)
        by_volume = coverage_of_surface(x, value(liquid, "A"), value(liquid, "B"))
        by_mole = by_volume / (by_volume + (1 - by_volume) * own_volume / solvent_volume)
        solvent_sigma = value("solvent", "sigma") + np.zeros_like(x)
        published = f"{liquid}.A" not in given and f"{liquid}.B" not in given
        return Prediction(
            (value(liquid, "sigma") - solvent_sigma) * by_mole,
            np.divide(x, (1 - x) * water.MOLAR_MASS, out=np.full_like(x, np.inf), where=x < 1),
            1000 * x / (x * own_volume + (1 - x) * solvent_volume),
            [temperature_note(self.name, temperature, COLDEST, HOTTEST)] if published else [],
            solvent_sigma,
            surface_mole_fraction=by_mole,
            surface_volume_fraction=by_volume,
        )

    def solutes(self) -> list[str]:
        return alcohols()

    def coverage(self, solute: str) -> Coverage:
        return Coverage(self.name, liquid_name(solute), "mole_fraction", 1.0, COLDEST, HOTTEST)


def _mole_fraction(request: Request, liquid: str, own: Any, solvent: Any, other_solvent: bool) -> Floats:
    """Volumes are additive, as in the model."""
    amount = request.amounts[0].values
    if request.scale == "molarity":
        if (amount * own > 1000 * (1 + 1e-12)).any():
            raise InputError(f"impossible concentration: pure {liquid} is {1000 / np.max(own):.4g} mol/L")
        return np.minimum(amount / (amount + (1000 - amount * own) / solvent), 1)
    if request.scale == "mole_fraction":
        return amount
    if other_solvent or (request.scale == "mass_fraction" and liquid not in _liquids()):
        raise InputError(f"the molar masses of this mixture are not known; give {liquid} as a mole fraction")
    if request.scale == "molality":
        return amount / (amount + 1 / water.MOLAR_MASS)
    moles = amount / _liquids()[liquid]["molar_mass"] * 1000
    return moles / (moles + (1 - amount) / water.MOLAR_MASS)
