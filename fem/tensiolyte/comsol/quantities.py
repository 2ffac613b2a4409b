"""Which columns of an export hold the potential or a concentration, and in what unit."""

import re
from collections.abc import Iterable, Mapping, Sequence

from tensiolyte.chemistry.species import Species, find_solute, parse_ion
from tensiolyte.chemistry.units import find_unit
from tensiolyte.comsol.exported_data import Exported
from tensiolyte.comsol.model_files import symbol
from tensiolyte.errors import InputError, quote, unknown
from tensiolyte.tension.profile_result import Profile

POTENTIAL = "potential"
"""Any other quantity is the name of an ion."""
POTENTIAL_UNITS = {"V": 1e3, "mV": 1.0}
THERMAL_UNIT = "kT/e"
CONCENTRATION_UNITS = {"mol/m3": 1e-3, "mol/L": 1.0}
VALUE_UNITS = (*POTENTIAL_UNITS, THERMAL_UNIT, *CONCENTRATION_UNITS)
DIMENSIONLESS = "1"
_LOWER_CASE_UNITS = {"v": "V", "mv": "mV", "kt/e": THERMAL_UNIT}
_POTENTIAL_NAMES = r"(?i)v\d?|phil?|psi|(electric |electrolyte )?potential"


def choose_curves(
    curves: list[Exported], columns: Mapping[int, str], value_unit: str | None, own_ions: Sequence[str]
) -> tuple[dict[Exported, str], list[str]]:
    """The curves to compare with the quantity of each, and notes on the others."""
    if value_unit is not None and value_unit not in VALUE_UNITS:
        raise unknown("value unit", value_unit, VALUE_UNITS)
    chosen = _named_by_user(curves, columns, own_ions) if columns else _named_by_labels(curves, value_unit, own_ions)
    skipped = [curve for curve in curves if curve not in chosen]
    advice = _advice_if_dimensionless(skipped)
    if not chosen:
        labels = ", ".join(dict.fromkeys(quote(curve.label.text) for curve in curves[:6]))
        advice = advice or "name one, as in --column 2=potential"
        raise InputError(f"cannot tell a potential or a concentration among {labels}; {advice}")
    notes = [f"{quote(curve.label.text)} is not compared" for curve in skipped]
    if advice and not columns and POTENTIAL not in chosen.values():
        notes.append(advice)
    return chosen, notes


def _named_by_user(curves: list[Exported], columns: Mapping[int, str], own_ions: Sequence[str]) -> dict[Exported, str]:
    quantities = {}
    for column, name in columns.items():
        if column not in {curve.column for curve in curves}:
            raise InputError(f"the file has values in columns 2 to {curves[-1].column}, not in {quote(column)}")
        is_potential = str(name).lower() in (POTENTIAL, "v")
        quantities[column] = POTENTIAL if is_potential else name if name in own_ions else parse_ion(name).name
    return {curve: quantities[curve.column] for curve in curves if curve.column in quantities}


def _named_by_labels(curves: list[Exported], value_unit: str | None, own_ions: Sequence[str]) -> dict[Exported, str]:
    quantities = {curve: _quantity(curve, own_ions) for curve in curves}
    if value_unit == THERMAL_UNIT and POTENTIAL not in quantities.values():
        # The user says that there is a potential in kT/e, and only one expression can be it.
        unitless = [curve for curve in curves if not quantities[curve] and curve.label.unit in (DIMENSIONLESS, "")]
        if len({curve.label.expression for curve in unitless}) == 1:
            quantities |= dict.fromkeys(unitless, POTENTIAL)
    return {curve: quantity for curve, quantity in quantities.items() if quantity}


def _quantity(curve: Exported, own_ions: Sequence[str]) -> str | None:
    name = curve.label.expression.rpartition(".")[2]  # without the component, as in comp1.V
    if re.fullmatch(_POTENTIAL_NAMES, name) or curve.label.unit in POTENTIAL_UNITS:
        return POTENTIAL
    return ion_named(name[1:], own_ions) if name.startswith("c") else None


def ion_named(text: str, ions: Iterable[str]) -> str | None:
    """One of `ions` by its symbol in our files, or any known ion by any spelling."""
    known = find_solute(text)
    by_symbol = {symbol(ion): ion for ion in ions}
    return by_symbol.get(text.removeprefix("_"), known.name if isinstance(known, Species) else None)


def _advice_if_dimensionless(curves: list[Exported]) -> str | None:
    for curve in curves:
        if curve.label.unit == DIMENSIONLESS:
            flags = f"--column {curve.column}=potential --value-unit {THERMAL_UNIT}"
            return f"if the dimensionless {quote(curve.label.expression)} is the potential in kT/e, give {flags}"
    return None


def units_of(quantity: str, profile: Profile) -> dict[str, float]:
    """The units that a quantity may be in, the SI one first, each in mV or mol/L."""
    if quantity == POTENTIAL:
        return POTENTIAL_UNITS | {THERMAL_UNIT: profile.thermal_voltage}
    return CONCENTRATION_UNITS


def value_scale(curve: Exported, quantity: str, value_unit: str | None, profile: Profile) -> float:
    """The factor from the file's values to mV or mol/L. The user's unit applies to the curves that it fits."""
    if quantity != POTENTIAL and quantity not in profile.steps:
        raise InputError(f"the file has a column of {quantity}, but the solution has only {', '.join(profile.steps)}")
    units = units_of(quantity, profile)
    stated = _LOWER_CASE_UNITS.get(curve.label.unit, curve.label.unit)
    if value_unit in units:
        return units[value_unit]
    if not stated:
        return next(iter(units.values()))
    if stated in units:
        return units[stated]
    if stated == DIMENSIONLESS:
        choices = ", ".join(f"--value-unit {unit}" for unit in reversed(units))
        raise InputError(f"{quote(curve.label.text)} is dimensionless; say what it is in, with one of {choices}")
    if quantity == POTENTIAL:
        raise InputError(f"cannot use the unit {quote(stated)}; potentials are in V or mV, or --value-unit kT/e")
    return molar_scale(stated)


def molar_scale(text: str) -> float:
    """One of this unit, in mol/L."""
    unit = find_unit(text)
    if unit is None or (unit.of, unit.per) != ("mol", "L"):
        raise InputError(f"cannot use the unit {quote(text)}; concentrations are in mol/m3 or mol/L")
    return unit.factor
