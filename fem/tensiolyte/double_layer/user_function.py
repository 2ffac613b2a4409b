"""Calls a user's function of depth with the arguments that it names, and checks the form of its answer."""

import inspect
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints, one_value
from tensiolyte.chemistry.quantities import in_unit
from tensiolyte.errors import InputError, SurfaceError, quote

ARGUMENTS = ("z", "kappa", "bjerrum", "temperature")


@dataclass(frozen=True)
class Conditions:
    """What an energy may depend on besides the depth. Arrays have an entry for each column of depths, or one."""

    rows: Ints
    """The states, counted in the batch that the energies were made for."""
    kappa: Floats
    bjerrum: Floats
    temperature: Floats

    def of(self, value: Any) -> Any:
        """A term's number, which a built-in model gives for each state."""
        return value.take(self.rows) if isinstance(value, np.ndarray) else value


class UserFunction:
    def __init__(self, function: Callable[..., Any]) -> None:
        if not callable(function):
            raise InputError(f"expected a function of x, not {quote(function)}")
        self._function = function
        self.name = str(getattr(getattr(function, "func", function), "__name__", type(function).__name__))
        self.defaults: dict[str, float] = {}
        """Its parameters."""
        try:  # numpy.vectorize keeps the user's function as pyfunc
            named = list(inspect.signature(getattr(function, "pyfunc", function)).parameters.values())[1:]
        except (TypeError, ValueError):  # a compiled function, which takes x alone
            named = []
        named = [one for one in named if one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY)]
        self.arguments = tuple(one.name for one in named if one.name in ARGUMENTS)
        for one in named:
            if one.name in ARGUMENTS:
                continue
            if one.default is one.empty:
                raise InputError(
                    f"the function {self.name} needs the argument {one.name}, which is none of "
                    f"{', '.join(ARGUMENTS)}; give it a default, as in {one.name}=1.0, to make it a parameter"
                )
            if isinstance(one.default, Real) and not isinstance(one.default, bool):
                self.defaults[one.name] = float(one.default)

    def __call__(self, x: Floats, z: int, conditions: Conditions, parameters: Mapping[str, float]) -> Floats:
        """The function gets flat arrays of its own, and one value of an argument that is the same at every depth."""
        given: dict[str, Any] = dict(parameters)
        for name in self.arguments:
            values = np.array([float(z)]) if name == "z" else getattr(conditions, name)
            given[name] = np.broadcast_to(values, x.shape).flatten() if one_value(values) is None else values[:1].copy()
        try:
            with np.errstate(all="ignore"):  # its values are judged, and an overflow in a far tail is harmless
                answer = self._function(x.flatten(), **given)
        except Exception as error:
            raise SurfaceError(f"the function {self.name} raised {describe(error)}") from error
        return self._checked(answer, x.size).reshape(x.shape)

    def _checked(self, answer: Any, size: int) -> Floats:
        answer = in_unit(answer, f"what the function {self.name} returns", "kT")
        try:
            values = np.asarray(answer)
        except (TypeError, ValueError):
            values = np.asarray(None)
        if values.dtype.kind not in "iufb" or np.ma.is_masked(answer):
            raise SurfaceError(f"the function {self.name} must return real numbers, not {quote(answer)}")
        if values.shape == () and values in (0, 1):  # no energy, or the permittivity of the bulk
            return np.full(size, float(values))
        if values.shape != (size,):
            raise SurfaceError(
                f"the function {self.name} returned the wrong shape, {values.shape} for depths of shape {(size,)}; "
                "return one value for each depth"
            )
        return values.astype(float, copy=False)


def describe(error: BaseException) -> str:
    """An exception of a user's code, with the line of theirs that it came from."""
    text = f"{type(error).__name__}: {str(error).strip().partition(chr(10))[0][:200]}".removesuffix(": ")
    frames = traceback.extract_tb(error.__traceback__)[1:]
    return f"{text} ({Path(frames[0].filename).name}, line {frames[0].lineno})" if frames else text
