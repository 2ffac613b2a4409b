"""The options that say which solution, and their translation into the library's arguments."""

from collections.abc import Callable, Iterable
from typing import Any

import click

from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.chemistry.request import SCALES, Solute
from tensiolyte.chemistry.units import parse_quantity
from tensiolyte.errors import InputError, quote
from tensiolyte.tension.ranges import parse_humidities, parse_values

type Decorator = Callable[[Any], Any]
type Given = dict[str, Any]
"""What click collected, by the names of the options."""


def group(*decorators: Decorator) -> Decorator:
    """Several options as one decorator."""

    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


concentration_options = group(
    click.option("--molality", metavar="VALUES", help="mol/kg. VALUES is 1 or 1,2,3 or start:stop:count."),
    click.option("--molarity", metavar="VALUES", help="mol/L."),
    click.option("--mass-fraction", metavar="VALUES", help="kg/kg."),
    click.option("--mole-fraction", metavar="VALUES", help="mol/mol."),
    click.option("--salinity", metavar="VALUES", help="g/kg, of seawater."),
    click.option(
        "--humidity", metavar="VALUES", help="Relative, in %, in place of a concentration; a mixture gives ratios."
    ),
    click.option("--unit", metavar="UNIT", help="Of a SOLUTE written as Na=1,Ca=0.5,Cl=2; by default mol/kg."),
    click.option("--temperature", metavar="VALUES", help="25C or 298.15K (the default); plain numbers are kelvin."),
)
gas_options = group(
    click.option("--gas", default=AIR, metavar="NAME", help="air (the default), CO2 or H2."),
    click.option(
        "--pressure", metavar="VALUES", help="Of CO2 or H2: 10MPa, 100bar, psi or atm; plain numbers are MPa."
    ),
)
strict_option = click.option("--strict", is_flag=True, help="Refuse values past the range of their parameters.")


def pairs(texts: Iterable[str], flag: str, example: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"cannot read {quote(text)} in {flag}; write it like {example}")
        if name in values:
            raise InputError(f"{quote(name)} is given twice in {flag}")
        values[name] = value
    return values


def solute_of(text: str) -> Solute:
    if "=" not in text:
        return text
    return {name: parse_quantity(v) for name, v in pairs(text.split(","), "the solute", "Na=1,Ca=0.5,Cl=2").items()}


def concentrations(given: Given) -> dict[str, Any]:
    scales = {scale: parse_values(given[scale], SCALES[scale].name) for scale in SCALES if given[scale] is not None}
    if given["humidity"] is not None:
        scales["water_activity"] = parse_humidities(given["humidity"])
    return scales


def temperatures(given: Given) -> list[float]:
    return [ROOM_TEMPERATURE] if given["temperature"] is None else parse_values(given["temperature"], "K")


def one_temperature(given: Given) -> float | None:
    if len(kelvin := temperatures(given)) > 1:
        raise InputError(f"this command takes one temperature, not {len(kelvin)}")
    return None if given["temperature"] is None else kelvin[0]


def pressures(given: Given) -> list[float] | None:
    return None if given["pressure"] is None else parse_values(given["pressure"], "MPa")


def one_gas(given: Given) -> dict[str, Any]:
    """The arguments `gas` and `pressure`, for a call that takes one pressure."""
    values = pressures(given)
    if values and len(values) > 1:
        raise InputError(f"this command takes one pressure, not {len(values)}")
    return {"gas": given["gas"], "pressure": values[0] if values else None}


def one_solution(given: Given) -> dict[str, Any]:
    """The arguments of `profile` that say which solution."""
    scales = concentrations(given)
    for scale, values in scales.items():
        if len(values) > 1:
            name = "humidity" if scale == "water_activity" else scale.replace("_", " ")
            raise InputError(f"this command takes one {name}, not {len(values)}")
    chosen = {"solute": solute_of(given["solute"]), "unit": given["unit"], "temperature": one_temperature(given)}
    return {name: value for name, value in chosen.items() if value is not None} | {k: v[0] for k, v in scales.items()}
