"""What every model is given, and what it answers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from tensiolyte.chemistry.arrays import Floats, number_between
from tensiolyte.chemistry.bulk import Bulk
from tensiolyte.chemistry.mixture import Mixture
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.pitzer.bulk import pitzer_bulk
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.solution import Solution, dissolve
from tensiolyte.double_layer.numerics import Numerics, Resolved, resolved_for
from tensiolyte.errors import InputError, quote
from tensiolyte.models.coverage import Coverage


@dataclass(frozen=True)
class Settings:
    """A model and all that the user chose about it, checked and resolved once."""

    model: "Model"
    variant: str
    parameters: Mapping[str, float | Floats]
    """Those that the user sets, by their canonical names. An array holds a value for each point."""
    numerics: Resolved
    stepped: tuple[str, ...] = ()
    """The ions named in `steps=`, which the solution must contain."""
    is_default: bool = False
    """Whether nothing that the user gave chose the model."""

    def with_parameters(self, values: Mapping[str, float | Floats]) -> "Settings":
        return replace(self, parameters={**self.parameters, **values})

    def with_numerics(self, given: Numerics) -> "Settings":
        return replace(self, numerics=resolved_for(given, self.model.numerics))


@dataclass(frozen=True)
class Prediction:
    """A model's answer. Arrays have an entry for each point, and tensions are in mN/m."""

    delta_sigma: Floats
    molality: Floats
    molarity: Floats
    notes: list[Note]
    solvent_sigma: Floats | None = None
    """Where it is not that of IAPWS."""
    uncertainty: Floats | None = None
    surface_mole_fraction: Floats | None = None
    surface_volume_fraction: Floats | None = None
    density_difference: Floats | None = None
    """Against a gas at pressure, in kg/m3."""
    solution: Solution | None = None
    """Of a model for salts."""

    @classmethod
    def of(
        cls, solution: Solution, delta_sigma: Floats, notes: list[Note], uncertainty: Floats | None = None
    ) -> "Prediction":
        molality = solution.total_molality
        return cls(delta_sigma, molality, molality / solution.volume, notes, uncertainty=uncertainty, solution=solution)


@dataclass(frozen=True)
class Parameter:
    name: str
    unit: str
    default: float | None
    """The model's own value, if it has one."""
    guess: float
    """Where a fit starts that has no other finite value."""
    low: float = -math.inf
    high: float = math.inf

    @property
    def owner(self) -> str:
        """The ion or salt before the dot in its name."""
        return self.name.rpartition(".")[0]

    def span(self, pair: object) -> tuple[float, float]:
        """A user's (low, high), cut to the values that are possible."""
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(f"the range of {self.name} must be a pair (low, high), not {quote(pair)}")
        low, high = (number_between(end, f"a bound of {self.name}", unit=self.unit) for end in pair)
        if not max(low, self.low) < min(high, self.high):
            raise InputError(
                f"the range of {self.name}, {low:g} to {high:g}, must ascend and overlap {self.low:g} to {self.high:g}"
            )
        return max(low, self.low), min(high, self.high)


class Model(ABC):
    name: str
    summary: str
    variants: tuple[str, ...] = ("standard",)
    """The first is the default."""
    numerics = Numerics()
    """The defaults of a tension, for a model that solves the PDE."""
    fingerprint: str | None = None
    """Of a user's own surface: it changes when the surface is edited."""

    @property
    def defaults(self) -> Mapping[str, float]:
        """The calibrated parameters of a model for any brine, by name."""
        return {}

    @abstractmethod
    def predict(self, request: Request, settings: Settings) -> Prediction: ...

    @abstractmethod
    def solutes(self) -> list[str]:
        """Those that it covers with its own parameters."""

    @abstractmethod
    def coverage(self, solute: str) -> Coverage: ...

    def parameter(self, name: str) -> Parameter:
        """The parameter that `name` spells."""
        raise InputError(f"{self.name} has no parameters, so {quote(name)} cannot be set or fitted")

    def check(self, settings: Settings) -> None:  # noqa: B027
        """Raise for a fault that every point would have, before work in which points fail one by one."""

    def solute_name(self, name: str) -> str | None:
        """As results spell an ion or salt that only this model knows."""
        return None

    def owners(self, request: Request) -> set[str]:
        """The ions and salts whose parameters affect `request`, and the prefixes of the shared parameters."""
        return set()


class SaltModel(Model):
    """A model of dissolved ions."""

    extended = False
    """Whether it takes the extended ions, such as carbonate and bisulfate, or treats them as traces."""
    counts_flaws = False
    """Whether its uncertainty includes that of a composition's flaws even while they are within their limits."""

    def bulk_of(self, mixture: Mixture) -> Bulk:
        return pitzer_bulk(mixture)

    def dissolve(self, request: Request) -> Solution:
        return dissolve(request, self.bulk_of, extended=self.extended)


def as_table(values: list[float | Floats]) -> Floats:
    """Parameters side by side: one row, or a row for each point if any of them has a value for each."""
    if any(isinstance(value, np.ndarray) for value in values):
        return np.column_stack(np.broadcast_arrays(*values))
    return np.array([values])


def split_name(name: str, example: str) -> tuple[str, str]:
    """A parameter's owner, and its quantity in lower case."""
    owner, _, quantity = name.strip().rpartition(".")
    if not owner:
        raise InputError(f"cannot read the parameter name {quote(name)}; write it like {example}")
    return owner, quantity.lower()
