"""Concentrations in any unit, and reported as any formula, in moles."""

import re

import numpy as np

from tensiolyte.chemistry.species import Salt, Species, parse_solute
from tensiolyte.chemistry.units import Unit, find_unit
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import Account
from tensiolyte.tables.analyses.selection import unit_fault
from tensiolyte.tables.analyses.series import Series
from tensiolyte.tables.values import BASES, Values, read_numbers, refuse
from tensiolyte.tables.words.analytes import ALKALINITY, CARBON, SODIUM_AND_POTASSIUM, Analyte
from tensiolyte.tables.words.cells import is_placeholder
from tensiolyte.tables.words.numbers import Locale, is_number
from tensiolyte.tables.words.phrases import find_mass_formula

NEGLIGIBLE_MOLES = 0.005
"""Per kg or L. So little moves the tension by under 0.02 mN/m."""
_COUNTED_AS = {ALKALINITY: "HCO3-", CARBON: "HCO3-", SODIUM_AND_POTASSIUM: "Na+"}


def read_moles(series: Series, locale: Locale, account: Account) -> Values:
    """Moles for each cell; of an alkalinity, equivalents."""
    analyte, values = series.analyte, read_numbers(series, locale)
    if analyte.quantity == ALKALINITY:  # an acid water has a negative one, and no bicarbonate
        values.value = np.maximum(values.value, 0.0)
    refuse(values, values.value < 0, lambda value: f"{quote(series.label)} cannot be negative: {value:g}")
    values.is_placeholder[[index for index in values.errors if is_placeholder(series.cells[index])]] = True
    if analyte.is_free_ion:
        fault = f"{quote(series.label)} is the free ion, without its ion pairs; give PHREEQC's -totals in its place"
        refuse(values, values.value > NEGLIGIBLE_MOLES, lambda _: fault)
    unit = find_unit(analyte.unit)
    if unit is None:
        refuse(values, values.value > 0, lambda _: unit_fault(series))
        return values
    mass_as = _mass_as(analyte, unit)
    try:
        factor = _moles_in(unit, analyte, "CaCO3" if lacks_mass_formula(analyte) else mass_as)
    except InputError as error:
        fault = f"in {quote(series.label)}, {error}"
        refuse(values, values.value > 0, lambda _: fault)
        factor = 0.0
    values.value *= factor
    values.basis[:] = BASES.index(unit.per)
    account.use(series.label, analyte.name, f"{unit.name} as {mass_as}" if mass_as else unit.name)
    return values


def lacks_mass_formula(analyte: Analyte) -> bool:
    is_mass = getattr(find_unit(analyte.unit), "of", "") == "kg"
    return analyte.quantity == ALKALINITY and is_mass and not analyte.mass_as and not analyte.usual_mass_as


def _mass_as(analyte: Analyte, unit: Unit) -> str:
    if unit.of != "kg":
        return analyte.mass_as if unit.of == "mol" and analyte.mass_as.lower() == "caco3" else ""
    return analyte.mass_as or analyte.usual_mass_as


def _moles_in(unit: Unit, analyte: Analyte, mass_as: str) -> float:
    solute = analyte.solute or parse_solute(_COUNTED_AS[analyte.quantity])
    if not mass_as:
        return unit.moles(solute)
    if is_number(mass_as):  # PHREEQC's gram formula weight
        if not (grams := Locale(".").number(mass_as)) > 1e-3:
            raise InputError(f"the formula weight cannot be {mass_as}")
        return unit.factor / (grams / 1000)
    formula, own = find_mass_formula(mass_as), find_mass_formula(solute.name)
    if formula is None or own is None:
        raise InputError(f"a mass as {quote(mass_as)} cannot be converted, as that formula is not known")
    if formula.formula == own.formula:
        return unit.moles(solute)
    moles_of_formula = unit.factor / formula.molar_mass if unit.of == "kg" else unit.factor
    return moles_of_formula * _moles_per_formula(solute, own.formula, formula.formula, analyte.quantity)


def _moles_per_formula(solute: Species | Salt, own: str, formula: str, quantity: str) -> float:
    """As CaCO3 goes charge for charge, as water analysts mean it. Any other goes by the element that the two share."""
    if formula == "CaCO3" and isinstance(solute, Species) and solute.charge and quantity != CARBON:
        return 2 / abs(solute.charge)
    if formula == "CO3" and quantity == ALKALINITY:
        return 2
    in_solute, in_formula = _atoms(own), _atoms(formula)
    shared = (in_solute.keys() & in_formula.keys()) - {"H", "O"}
    if len(shared) != 1:
        raise InputError(f"{solute.name} cannot be reported as {formula}")
    (element,) = shared
    return in_formula[element] / in_solute[element]


def _atoms(formula: str) -> dict[str, int]:
    expanded = re.sub(r"\((\w+)\)(\d)", lambda group: group[1] * int(group[2]), formula)
    atoms: dict[str, int] = {}
    for element, count in re.findall(r"([A-Z][a-z]?)(\d*)", expanded):
        atoms[element] = atoms.get(element, 0) + int(count or 1)
    return atoms
