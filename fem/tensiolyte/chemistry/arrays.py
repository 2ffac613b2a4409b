"""Array types, and the checks that turn users' numbers into them."""

import math
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tensiolyte.chemistry.quantities import as_numbers, in_unit
from tensiolyte.errors import InputError, quote, unknown

type Floats = NDArray[np.float64]
type Ints = NDArray[np.intp]
type Mask = NDArray[np.bool_]

MAX_POINTS = 1_000_000
MAX_FIELD_POINTS = 100_000_000
"""Of the calls that compute a block at a time, and return arrays."""


class Allowance(NamedTuple):
    """What a call takes in an array."""

    points: int = MAX_POINTS
    gaps: bool | None = None
    """Whether NaN and masked values pass. None for a call that has no `nan_policy`."""

    @classmethod
    def of_field(cls, nan_policy: object) -> "Allowance":
        if not isinstance(nan_policy, str) or nan_policy not in ("raise", "propagate"):
            raise unknown("nan_policy", nan_policy, ("raise", "propagate"))
        return cls(MAX_FIELD_POINTS, nan_policy == "propagate")

    def require_room(self, points: int, name: str) -> None:
        if points > self.points:
            raise InputError(f"{name} has {points:,} values; the limit is {self.points:,}")


ORDINARY = Allowance()


def finite_array(values: Any, name: str, unit: str = "", allowed: Allowance = ORDINARY) -> Floats:
    """A private, finite, real copy of `values`. A quantity is converted to `unit`, by default to a pure number."""
    if type(values) in (float, int) and abs(values) < 1e15:  # the commonest input needs nothing below
        return np.array(values, dtype=float)
    size = len(values) if isinstance(values, range | list | tuple) else getattr(values, "size", 1)
    allowed.require_room(size if isinstance(size, int) else 1, name)  # before a lazy array is loaded
    values = in_unit(values, name, unit)
    array = as_numbers(values)
    if array is None:
        raise InputError(f"{name} must be a number or an array of numbers, not {quote(values)}")
    allowed.require_room(array.size, name)
    if array.size == 0:
        raise InputError(f"{name} is empty")
    if not np.isfinite(array).all():
        if np.isinf(array).any():
            raise InputError(f"{name} must be finite, not {array[np.isinf(array)][0]}")
        if not allowed.gaps:
            fault = "has masked values" if np.ma.is_masked(values) else "must be finite, not nan"
            advice = "" if allowed.gaps is None else '; to skip such gaps give nan_policy="propagate"'
            raise InputError(f"{name} {fault}{advice}")
    return array


def amounts(values: Any, name: str, unit: str = "", allowed: Allowance = ORDINARY) -> Floats:
    """`finite_array`, for values that cannot be negative."""
    array = finite_array(values, name, unit, allowed)
    if (lowest := least(array)) < 0:
        raise InputError(f"{name} cannot be negative: {lowest:g}")
    return array


def least(array: Floats) -> float:
    """Gaps aside. It is NaN only if all are gaps, and so fails every comparison."""
    return np.fmin.reduce(array, axis=None) if array.ndim else float(array)


def greatest(array: Floats) -> float:
    return np.fmax.reduce(array, axis=None) if array.ndim else float(array)


def number_between(value: Any, name: str, low: float = -math.inf, high: float = math.inf, unit: str = "") -> float:
    """One number. A quantity is converted to `unit`, by default to a pure number."""
    if type(value) is float and low <= value <= high:
        return value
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


def one_value(values: Floats) -> float | None:
    """The value of every entry of a flat array, or None if they differ."""
    if not len(values) or np.count_nonzero(values != values[0]):
        return None
    return float(values[0])
