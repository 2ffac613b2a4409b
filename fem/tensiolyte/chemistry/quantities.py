"""Numbers that carry their unit, and the one place where they are converted.

A quantity of pint, astropy or unyt converts itself. A `units` attribute, as xarray and netCDF have, is text, which
chemistry/units.py reads. None of these libraries is imported.
"""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tensiolyte.chemistry.units import Unit, converted, find_unit, parse_unit
from tensiolyte.errors import InputError, quote

_PLAIN_TYPES = (float, int, np.float64, np.ndarray)
# Our units that those libraries spell otherwise. To them a kT is a kilotesla.
_LIBRARY_SPELLINGS = {"kT": "", "kT2 mol/L": "mol/L", "mN/m per mol/L": "(mN/m)/(mol/L)"}


def in_unit(values: Any, name: str, unit: str) -> Any:
    """The bare numbers in `unit`, which is "" for a pure number. Numbers that carry no unit come back as they are."""
    if type(values) in _PLAIN_TYPES and getattr(values, "dtype", None) != np.dtype(object):
        return values
    if _is_list(values):
        items = values.tolist() if isinstance(values, np.ndarray) else values
        if not isinstance(items, list | tuple):  # an array of no dimensions
            return in_unit(items, name, unit)
        if all(issubclass(kind, float | int | np.generic) for kind in set(map(type, items))):
            return items
        if len({stated_unit(item) is None for item in items}) > 1:
            raise InputError(f"{name} mixes plain numbers with quantities; give every value its unit")
        return [in_unit(item, name, unit) for item in items]
    stated = stated_unit(values)
    if stated is None:
        if hasattr(values, "iloc") and values.ndim == 2:  # each column of a DataFrame may have a unit
            columns = [in_unit(column, name, unit) for _, column in values.items()]
            return np.transpose(columns) if any(stated_unit(column) for _, column in values.items()) else values
        is_of_objects = str(getattr(values, "dtype", "")) == "object"  # such as a Series of quantities
        return in_unit(np.asarray(values), name, unit) if is_of_objects else values
    quantity = _quantity_in(values)
    bare = _converted_by_text(values, stated, unit) if quantity is None else _converted_by_library(quantity, unit)
    if bare is None:
        raise InputError(f"{name} is in {quote(stated)}, which cannot be converted to {unit or 'a pure number'}")
    return bare


def as_numbers(values: Any) -> NDArray[np.float64] | None:
    """A copy as floats, with NaN for each value that is masked or missing. None if they are not real numbers."""
    try:
        is_pandas = hasattr(values, "iloc") and all(dtype.kind in "iuf" for dtype in np.ravel(values.dtypes))
        array = values.to_numpy(float, na_value=np.nan) if is_pandas else np.asarray(values)
    except (TypeError, ValueError):  # ragged
        return None
    is_of_floats = array.dtype.kind == "O" and all(isinstance(value, float) for value in array.flat)
    if array.dtype.kind not in "iuf" and not is_of_floats:
        return None
    numbers = array.astype(float, order="C")
    if isinstance(values, np.ma.MaskedArray):
        numbers[np.ma.getmaskarray(values)] = np.nan
    return numbers


def stated_unit(values: Any) -> str | None:
    """The unit that `values` carry, as they spell it, or None for plain numbers."""
    if type(values) in (float, int, np.float64, dict):
        return None
    if _is_list(values):
        items = values.flat if isinstance(values, np.ndarray) else values
        return stated_unit(next(iter(items), 0.0))
    if (quantity := _quantity_in(values)) is not None:
        return str(_library_unit(quantity)) or "dimensionless"
    attributes = getattr(values, "attrs", None)
    if isinstance(attributes, Mapping):
        stated = attributes.get("units", attributes.get("unit"))
    else:
        stated = getattr(values, "units", getattr(values, "unit", None))
    if stated is None:
        return None
    return (stated.decode(errors="replace") if isinstance(stated, bytes) else str(stated)).strip() or None


def concentration_unit(values: Any, name: str, default: Unit) -> Unit:
    """The unit in which to take one entry of a composition, where each may be on its own scale."""
    stated = stated_unit(values)
    if stated is None:
        return default
    quantity = _quantity_in(values)
    if quantity is None:
        return find_unit(stated) or default
    if _converted_by_library(quantity, "") is not None:
        return _fraction_named_by(stated) or default
    for unit in ("mol/kg", "mol/L", "kg/L"):
        if _converted_by_library(quantity, unit) is not None:
            return parse_unit(unit)
    raise InputError(f"{name} is in {quote(stated)}, which is no unit of concentration")


def _is_list(values: Any) -> bool:
    return isinstance(values, list | tuple) or (type(values) is np.ndarray and values.dtype == object)


def _quantity_in(values: Any) -> Any:
    """The quantity that `values` are, or that they hold as a DataArray or as a Series of pint-pandas. Or None."""
    if hasattr(values, "dims"):
        values = getattr(getattr(values, "variable", values), "_data", None)  # `data` would load a whole file
    elif hasattr(values, "iloc") or hasattr(values, "quantity"):
        values = getattr(getattr(values, "array", values), "quantity", None)
    return values if hasattr(values, "to") and _library_unit(values) is not None else None


def _library_unit(quantity: Any) -> Any:
    return getattr(quantity, "units", getattr(quantity, "unit", None))


def _converted_by_library(quantity: Any, unit: str) -> Any:
    stated = str(_library_unit(quantity))
    if (fraction := find_unit(unit)) and fraction.is_fraction:
        # To the library each fraction is a pure number, but one counts moles and another weighs.
        named, number = _fraction_named_by(stated), _converted_by_library(quantity, "")
        is_other_kind = named is not None and named.of != fraction.of
        return None if number is None or is_other_kind else number / fraction.factor
    try:
        result = quantity.to(re.sub(r"(?<=m)(?=\d)", "**", _LIBRARY_SPELLINGS.get(unit, unit)))  # m3 as m**3
    except Exception:  # each library has errors of its own
        is_astropy_temperature = unit == "K" and hasattr(quantity, "value")  # which it converts only if told how
        return converted(quantity.value, stated, unit) if is_astropy_temperature else None
    return result.magnitude if hasattr(result, "magnitude") else result.value


def _converted_by_text(values: Any, stated: str, unit: str) -> Any:
    numbers = as_numbers(values)
    return values if numbers is None else converted(numbers, stated, unit)


def _fraction_named_by(stated: str) -> Unit | None:
    if "mol" in stated:
        return parse_unit("mole fraction")
    return parse_unit("mass fraction") if re.search(r"(?:g|gram|pp[mb])\b", stated) else None
