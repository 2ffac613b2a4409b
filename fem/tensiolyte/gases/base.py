"""What a gas does to the tension: it sets that of pure water, and scales the salt's increment.

    tension(gas, brine) = tension(gas, water) + factor * exp(factor_slope * (T / 298.15 K - 1)) * increment

The increment is the model's own, computed at the gas's pressure. The first term is a correlation.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import ROUNDING, temperature_note
from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.solution import Solution
from tensiolyte.chemistry.tables import shipped_toml
from tensiolyte.errors import InputError
from tensiolyte.gases.pure_gas import gas_density


@dataclass(frozen=True)
class Saturated:
    """Pure water in equilibrium with a gas. Arrays have an entry for each point."""

    tension: Floats
    """mN/m."""
    dissolved: Floats
    """The gas's mole fraction in the water, or zero where it is too small to matter."""


@dataclass(frozen=True)
class GasInterface:
    """A brine against a gas. Arrays have an entry for each point, and tensions are in mN/m."""

    water_sigma: Floats
    delta_sigma: Floats
    uncertainty: Floats
    """Of the whole tension."""
    density_difference: Floats
    """kg/m3."""
    notes: list[Note]


class Gas(ABC):
    name: str
    coolprop_name: str

    @cached_property
    def calibration(self) -> dict[str, Any]:
        return shipped_toml("gases.toml")[self.name]

    @abstractmethod
    def saturated_water(self, pressure: Floats, temperature: Floats) -> Saturated: ...

    def brine_density(self, solution: Solution, saturated: Saturated) -> Floats:
        """kg/m3, with whatever gas it has dissolved."""
        return 1000 * solution.mass / solution.volume

    def review(self, solution: Solution, pressure: Floats) -> list[Note]:
        limits = shipped_toml("gases.toml")
        subject, highest = f"the tension against {self.name}", limits["max_pressure"]
        return [
            temperature_note(subject, solution.temperature, *limits["temperatures"]),
            Note(f"past the pressure range of {subject}, {highest:g} MPa", pressure > highest + ROUNDING, True),
        ]

    def against(self, solution: Solution, increment: Floats, increment_uncertainty: Floats | None) -> GasInterface:
        pressure, temperature = solution.composition.pressure, solution.temperature
        assert pressure is not None
        _refuse_boiling(solution, pressure)
        saturated, fitted = self.saturated_water(pressure, temperature), self.calibration
        factor = increment_factor(fitted, temperature)
        factor_spread = np.hypot(fitted["relative_spread"], fitted.get("pressure_spread", 0.0) * pressure)
        variance = fitted["spread"] ** 2 + (factor_spread * increment) ** 2
        if increment_uncertainty is not None:
            variance += increment_uncertainty**2
        difference = self.brine_density(solution, saturated) - gas_density(self.coolprop_name, pressure, temperature)
        notes = self.review(solution, pressure)
        return GasInterface(saturated.tension, factor * increment, np.sqrt(variance), difference, notes)


def increment_factor(fitted: Mapping[str, Any], temperature: Floats) -> Floats:
    """What a gas multiplies the salt's increment by. `fitted` is its table of data/gases.toml."""
    return fitted["factor"] * np.exp(fitted.get("factor_slope", 0.0) * (temperature / ROOM_TEMPERATURE - 1))


def _refuse_boiling(solution: Solution, pressure: Floats) -> None:
    vapour_pressure = water.vapour_pressure(solution.temperature)
    # Salt only lowers the vapour pressure, so activities are needed only below that of pure water.
    if (doubtful := (pressure <= vapour_pressure) & solution.molality.any(axis=1)).any():
        vapour_pressure[doubtful] *= np.exp(solution.bulk.activities(solution.composition[doubtful]).ln_water_activity)
    if (boiling := pressure <= vapour_pressure).any():
        row = boiling.argmax()
        raise InputError(
            f"the brine would boil: {pressure[row]:g} MPa is under its vapour pressure, {vapour_pressure[row]:.3g} "
            f"MPa at {solution.temperature[row]:g} K"
        )
