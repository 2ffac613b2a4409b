"""The gas above a solution and its pressure, as a user gives them."""

from typing import Any

from tensiolyte.chemistry.arrays import ORDINARY, Allowance, Floats, finite_array, greatest, least
from tensiolyte.chemistry.species import plain
from tensiolyte.errors import InputError, quote

AIR = "air"
MAX_PRESSURE = 100.0
"""MPa: as far as the compression of water is fitted."""
_SPELLINGS = {"air": AIR, "co2": "CO2", "carbondioxide": "CO2", "h2": "H2", "hydrogen": "H2"}


def parse_gas(name: object) -> str:
    """As results spell it: air, CO2 or H2."""
    if not isinstance(name, str) or plain(name) not in _SPELLINGS:
        raise InputError(f"there is no model for the gas {quote(name)}; choose from air, CO2 and H2")
    return _SPELLINGS[plain(name)]


def require_gas_with_pressure(gas: str, has_pressure: bool) -> None:
    if gas == AIR and has_pressure:
        raise InputError("a pressure needs a gas, CO2 or H2; the tension against air is that at one atmosphere")
    if gas != AIR and not has_pressure:
        raise InputError(f"the tension against {gas} needs a pressure, in MPa")


def checked_pressure(values: Any, allowed: Allowance = ORDINARY) -> Floats:
    """In MPa, and absolute."""
    pressure = finite_array(values, "pressure", "MPa", allowed)
    if least(pressure) <= 0:
        raise InputError(f"pressure must be positive (absolute, in MPa), not {least(pressure):g}")
    if (highest := greatest(pressure)) > MAX_PRESSURE:
        raise InputError(f"pressure must be at most {MAX_PRESSURE:g} MPa, not {highest:g}{_unit_hint(highest)}")
    return pressure


def _unit_hint(value: float) -> str:
    if value <= 10 * MAX_PRESSURE:
        return f"; for {value:g} bar give {value / 10:g} MPa"
    if value <= 1e3 * MAX_PRESSURE:
        return f"; for {value:g} kPa give {value / 1e3:g} MPa, and for psi or Pa convert likewise"
    return f"; for {value:g} Pa give {value / 1e6:g} MPa"
