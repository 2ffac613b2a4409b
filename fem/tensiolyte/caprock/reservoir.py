"""Temperature and pressure against depth."""

from dataclasses import dataclass, fields
from typing import Any

from tensiolyte.chemistry.arrays import Floats, number_between
from tensiolyte.chemistry.constants import ATMOSPHERE
from tensiolyte.chemistry.gas_phase import MAX_PRESSURE
from tensiolyte.chemistry.water import COLDEST, HOTTEST_UNDER_PRESSURE
from tensiolyte.errors import InputError


@dataclass(frozen=True)
class _Setting:
    unit: str
    default: float
    """A round placeholder, not a site's value. A note says when it is used."""
    low: float
    high: float


_SETTINGS = {
    "surface_temperature": _Setting("K", 288.15, COLDEST, HOTTEST_UNDER_PRESSURE),
    "temperature_gradient": _Setting("K/km", 30.0, 0.0, 500.0),
    "pressure_gradient": _Setting("MPa/km", 10.0, 1.0, 30.0),
}


@dataclass(frozen=True)
class Gradients:
    """As the user gave them. None stands for the default."""

    surface_temperature: float | None
    temperature_gradient: float | None
    pressure_gradient: float | None

    def _value(self, name: str) -> float:
        given, setting = getattr(self, name), _SETTINGS[name]
        if given is None:
            return setting.default
        label = f"the {name.replace('_', ' ')}, in {setting.unit},"
        return number_between(given, label, setting.low, setting.high, setting.unit)

    def conditions_at(self, depth: Floats) -> tuple[Floats, Floats]:
        """Kelvin and MPa at depths in metres."""
        kelvin = self._value("surface_temperature") + self._value("temperature_gradient") * depth / 1000
        megapascal = ATMOSPHERE + self._value("pressure_gradient") * depth / 1000
        if kelvin.max() > HOTTEST_UNDER_PRESSURE or megapascal.max() > MAX_PRESSURE:
            raise InputError(
                f"at {depth.max():g} m the gradients give {kelvin.max():g} K and {megapascal.max():g} MPa; "
                f"the limits are {HOTTEST_UNDER_PRESSURE:g} K and {MAX_PRESSURE:g} MPa"
            )
        return kelvin, megapascal

    def record(self) -> dict[str, Any]:
        return {f"{name}_{setting.unit.replace('/', '_')}": self._value(name) for name, setting in _SETTINGS.items()}

    def assumptions(self) -> list[str]:
        return [
            f"a {name.replace('_', ' ')} of {setting.default:g} {setting.unit} is assumed"
            for name, setting in _SETTINGS.items()
            if getattr(self, name) is None
        ]

    def refuse_without_depth(self) -> None:
        for field in fields(self):
            if getattr(self, field.name) is not None:
                raise InputError(f"a {field.name.replace('_', ' ')} needs a depth")
