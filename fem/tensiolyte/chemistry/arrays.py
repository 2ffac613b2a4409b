"""Array types, and the checks that turn users' numbers into them."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tensiolyte.chemistry.quantities import in_unit
from tensiolyte.errors import InputError, quote

type Floats = NDArray[np.float64]
type Ints = NDArray[np.intp]
type Mask = NDArray[np.bool_]

MAX_POINTS = 1_000_000


def finite_array(values: Any, name: str, unit: str = "") -> Floats:
    """A private, finite, real copy of `values`. A quantity is converted to `unit`, by default to a pure number."""
    if isinstance(values, range | list | tuple) and len(values) > MAX_POINTS:
        raise InputError(f"{name} has {len(values):,} values; the limit is {MAX_POINTS:,}")
    values = in_unit(values, name, unit)
    try:
        array = np.asarray(values)
    except (TypeError, ValueError):
        array = np.asarray(None)  # ragged input, which is refused below as not numeric
    if array.size > MAX_POINTS:
        raise InputError(f"{name} has {array.size:,} values; the limit is {MAX_POINTS:,}")
    if array.dtype.kind == "O" and all(isinstance(value, float) for value in array.flat):
        array = array.astype(float)
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} must be a number or an array of numbers, not {quote(values)}")
    if array.size == 0:
        raise InputError(f"{name} is empty")
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise InputError(f"{name} has masked values")
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, not {array[~np.isfinite(array)][0]}")
    return array.astype(float)


def amounts(values: Any, name: str, unit: str = "") -> Floats:
    """`finite_array`, for values that cannot be negative."""
    array = finite_array(values, name, unit)
    if array.min() < 0:
        raise InputError(f"{name} cannot be negative: {array.min():g}")
    return array


def number_between(value: Any, name: str, low: float = -math.inf, high: float = math.inf, unit: str = "") -> float:
    """One number. A quantity is converted to `unit`, by default to a pure number."""
    value = in_unit(value, name, unit)
    if getattr(value, "ndim", None) == 0:
        value = np.asarray(value).item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {quote(value)}")
    number: Any = value
    overflows_float = isinstance(value, int) and value.bit_length() > 1000
    if overflows_float or not low <= number <= high:
        if number < 0 <= low:
            raise InputError(f"{name} cannot be negative: {quote(number)}")
        raise InputError(f"{name} must lie between {low:g} and {high:g}, not {quote(number)}")
    return float(number)


def integer_between(value: Any, name: str, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} must be a whole number from {low} to {high}, not {quote(value)}")
    return int(value)
