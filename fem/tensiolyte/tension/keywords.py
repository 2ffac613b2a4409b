"""The keywords that say which solution, declared and documented once for every function that takes them."""

import inspect
import re
import textwrap
from collections.abc import Callable
from functools import wraps
from typing import TypedDict, get_args

from numpy.typing import ArrayLike

from tensiolyte.chemistry.request import make_request


class SolutionKeywords(TypedDict, total=False):
    molarity: ArrayLike | None
    mass_fraction: ArrayLike | None
    mole_fraction: ArrayLike | None
    salinity: ArrayLike | None
    water_activity: ArrayLike | None
    unit: str | None
    temperature: ArrayLike | None


class InterfaceKeywords(SolutionKeywords, total=False):
    gas: str
    pressure: ArrayLike | None


_DESCRIPTIONS = {
    "solute": 'A salt or an alcohol, with one of the concentrations below; "seawater", with `salinity`; or a '
    'dict of ions or salts, such as `{"Na+": 1, "Ca+2": 0.5, "Cl-": 2}`, or a DataFrame or Series of them.',
    "molality": "mol per kg of water.",
    "molarity": "mol per litre of solution.",
    "mass_fraction": "kg per kg of solution.",
    "mole_fraction": "mol per mol of solution.",
    "salinity": "g of sea salt per kg of seawater.",
    "water_activity": "From 0 to 1: the relative humidity with which a flat surface is in equilibrium. It takes the "
    "place of a concentration, and a dict then gives only the ratios.",
    "unit": 'Of the values in a dict, such as "mg/L". By default mol/kg.',
    "temperature": "Kelvin. By default 298.15.",
    "gas": '"air", "CO2" or "H2".',
    "pressure": "MPa, absolute. CO2 and H2 need it, and air takes none.",
}
_PLACEHOLDER = re.compile(r"^( *)\*\*solution: .*$", re.MULTILINE)


def with_solution_keywords[**P, R](function: Callable[P, R]) -> Callable[P, R]:
    """Spells out `**solution` in a function's signature and docstring, and refuses any other keyword."""
    signature = inspect.signature(function)
    *explicit, collected = signature.parameters.values()
    (keywords,) = get_args(collected.annotation)
    declared = inspect.signature(make_request).parameters
    spelled_out = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=declared[name].default, annotation=annotation)
        for name, annotation in keywords.__annotations__.items()
    ]
    # The sort is stable: positional arguments, then the solution's keywords, then the function's own.
    parameters = sorted([*spelled_out, *explicit], key=lambda parameter: parameter.kind)
    accepted = {parameter.name for parameter in parameters}

    @wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> R:
        if not accepted.issuperset(kwargs):
            raise TypeError(
                f"{function.__name__}() got an unexpected keyword argument {min(kwargs.keys() - accepted)!r}"
            )
        return function(*args, **kwargs)

    def described(placeholder: re.Match[str]) -> str:
        indent = placeholder[1]
        entries = (f"{name}: {_DESCRIPTIONS[name]}" for name in ("solute", "molality", *keywords.__annotations__))
        # Wrapped before it is indented, as Python 3.13 strips the indentation of docstrings and 3.12 does not.
        wrapped = (textwrap.fill(entry, 102, subsequent_indent="    ") for entry in entries)
        return textwrap.indent("\n".join(wrapped), indent)

    vars(checked)["__signature__"] = signature.replace(parameters=parameters)
    checked.__doc__ = _PLACEHOLDER.sub(described, function.__doc__ or "")
    return checked
