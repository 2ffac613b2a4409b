"""The energies that an ion can have near the surface. Depths are in angstrom and energies in kT."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.chemistry.arrays import Floats, amounts, finite_array, number_between
from tensiolyte.chemistry.quantities import in_unit
from tensiolyte.double_layer.user_function import Conditions, UserFunction
from tensiolyte.errors import InputError, quote

MAX_DISTANCE = 1000.0
DEEPEST_WELL = -20.0
MAX_BREAKS = 1000
MAX_TABLE_ROWS = 10_000
TABLE_END = 0.1
"""kT by which the last value of a table may differ from zero, as noise does."""

type EnergyLike = Term | Sum | Callable[..., ArrayLike] | float


class _Summable:
    def __add__(self, other: EnergyLike) -> "Sum":
        return Sum((*terms_of(self), *terms_of(other)))

    def __radd__(self, other: EnergyLike) -> "Sum":
        return Sum((*terms_of(other), *terms_of(self)))


class Term(_Summable):
    """One term of an ion's energy. Those that are not a `Step` are sampled at the quadrature points."""

    def at(self, x: Floats, z: int, conditions: Conditions) -> Floats:
        """The energy of an ion of charge `z`. The last axis of `x` is that of the conditions."""
        raise NotImplementedError

    @property
    def parameters(self) -> dict[str, float]:
        """The numbers that can be set, fitted or swept."""
        return {one.name: getattr(self, one.name) for one in fields(self)}  # type: ignore[arg-type]

    def with_parameters(self, values: Mapping[str, float]) -> Self:
        return replace(self, **values)  # type: ignore[type-var]

    @classmethod
    def for_each_state(cls, **values: Floats) -> Self:
        """As a built-in model makes it: each number is an array with an entry for each state of a batch."""
        term = object.__new__(cls)
        vars(term).update(values)
        return term


@dataclass(frozen=True)
class Sum(_Summable):
    terms: tuple[Term, ...]

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.terms)) or "0"


@dataclass(frozen=True)
class Step(Term):
    """An energy that is constant near the surface, and zero beyond.

        W(x) = w for x < d

    It is a term of a `Surface`. The models `mpb` and `leroy2010` take steps too, as in `steps={"Na+": Step(d=4.1)}`.

    Attributes:
        d: The width of the step in angstrom, from 0 to 1000.
        w: The energy within it in kT, -20 or more. A negative one attracts the ion. The default, infinity, is a
            hard wall that the ion cannot enter.

    Raises:
        InputError: `d` or `w` is not a number in its range.
    """

    d: float
    w: float = math.inf

    def __post_init__(self) -> None:
        object.__setattr__(self, "d", number_between(self.d, "the distance d", 0, MAX_DISTANCE, "angstrom"))
        object.__setattr__(self, "w", number_between(self.w, "the energy w (kT)", DEEPEST_WELL, unit="kT"))

    def at(self, x: Floats, z: int, conditions: Conditions) -> Floats:
        """At x = d the energy is already zero."""
        return np.where(x < conditions.of(self.d), conditions.of(self.w), 0.0)


@dataclass(frozen=True)
class Image(Term):
    """The repulsion of an ion by its image charge in the air, screened by the other ions.

        W(x) = z^2 l_B exp(-2 kappa s) / (4 s),     s = x + offset

    Here l_B is the Bjerrum length and kappa is the inverse Debye length.

    Attributes:
        offset: How much deeper than the ion the energy is taken, in angstrom, from 0 to 1000.

    Raises:
        InputError: `offset` is not a number in its range.
    """

    offset: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "offset", number_between(self.offset, "the offset", 0, MAX_DISTANCE, "angstrom"))

    def at(self, x: Floats, z: int, conditions: Conditions) -> Floats:
        """The depth must be positive."""
        distance = x + conditions.of(self.offset)
        return np.exp(-2 * conditions.kappa * distance) * (z * z / 4 * conditions.bjerrum) / distance


@dataclass(frozen=True, eq=False, repr=False)
class Energy(Term):
    """An energy of any form, with the depths at which it jumps or has a kink.

        W(x) = function(x, ...)

    A plain function serves as well where the energy is smooth.

    Attributes:
        function: Takes an array of depths in angstrom, and returns the energy at each in kT. Infinity is a wall. It
            may name `z`, `kappa` (1/angstrom), `bjerrum` (angstrom) and `temperature` (K) as further arguments. Any
            other argument with a number as its default is a parameter.
        breaks: Depths in angstrom, from 0 to 1000, on which the mesh gets a node.

    Raises:
        InputError: `function` is not callable or needs an unknown argument, or a break is out of range.
    """

    function: Callable[..., ArrayLike]
    breaks: ArrayLike = ()
    _values: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    """Of the parameters that have been set."""
    _call: UserFunction = field(init=False)

    def __post_init__(self) -> None:
        depths = amounts(self.breaks, "breaks", "angstrom").ravel() if np.size(self.breaks) else np.zeros(0)
        if len(depths) > MAX_BREAKS or (depths > MAX_DISTANCE).any():
            raise InputError(f"breaks must be at most {MAX_BREAKS:,} depths, within {MAX_DISTANCE:g} angstrom")
        object.__setattr__(self, "breaks", tuple(np.unique(depths).tolist()))
        object.__setattr__(self, "_call", UserFunction(self.function))

    @classmethod
    def from_table(cls, x: ArrayLike, w: ArrayLike) -> "Energy":
        """An energy that is known at some depths, such as a potential of mean force from a simulation.

        Monotone cubics join the points, so the curve never overshoots them. Before the first depth the energy keeps
        its first value, and past the last it is zero.

        Args:
            x: 2 to 10,000 different depths in angstrom, positive in the water and at most 1000.
            w: The energy at each, in kT. It must end within 0.1 of zero. It may start with infinities, which are a
                wall up to the first finite value.

        Returns:
            The energy. Its parameters are `scale`, a factor on the energies, and `shift`, which moves the curve
            that many angstrom deeper.
        """
        table = _Table.of(x, w)
        return cls(table, [depth for depth in table.x[[0, -1]] if depth > 0])

    def at(self, x: Floats, z: int, conditions: Conditions) -> Floats:
        """The function's values, whatever they are."""
        return self._call(x, z, conditions, self._values)

    @property
    def parameters(self) -> dict[str, float]:
        """The function's arguments that have a number as their default."""
        return self._call.defaults | dict(self._values)

    def with_parameters(self, values: Mapping[str, float]) -> Self:
        """The same function, with other values of some parameters."""
        checked = {name: number_between(value, name) for name, value in values.items()}
        return replace(self, _values={**self._values, **checked})

    def __repr__(self) -> str:
        return f"{self._call.name}({', '.join(f'{name}={value:g}' for name, value in self.parameters.items())})"


@dataclass(frozen=True, eq=False)
class _Table:
    x: Floats
    w: Floats
    before: float
    """The energy at smaller depths than the first."""
    __name__ = "table"

    @classmethod
    def of(cls, x: ArrayLike, w: ArrayLike) -> "_Table":
        depth = finite_array(x, "the depths of a table", "angstrom")
        w = in_unit(w, "the energies of a table", "kT")
        try:
            energy = np.array(w, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"the energies of a table must be numbers, not {quote(w)}") from None
        if depth.ndim != 1 or energy.shape != depth.shape or not 2 <= len(depth) <= MAX_TABLE_ROWS:
            raise InputError(
                f"a table needs 2 to {MAX_TABLE_ROWS:,} depths and as many energies, not the shapes {depth.shape} "
                f"and {energy.shape}"
            )
        order = depth.argsort()
        depth, energy = depth[order], energy[order]
        if (repeated := depth[1:][np.diff(depth) == 0]).size:
            raise InputError(f"a table has the depth {repeated[0]:g} twice; for a jump, add a Step")
        if not 0 < depth[-1] <= MAX_DISTANCE:
            raise InputError(f"a table must end 0 to {MAX_DISTANCE:g} angstrom deep in the water, not {depth[-1]:g}")
        wall = int(np.argmax(energy != np.inf))
        if (unusable := depth[wall:][~np.isfinite(energy[wall:])]).size or wall == len(depth) - 1:
            place = f", at {unusable[0]:g} angstrom" if unusable.size else ""
            raise InputError(f"a table has NaN or infinity among its energies{place}; only a wall may start it")
        if abs(energy[-1]) > TABLE_END:
            raise InputError(
                f"a table does not decay: its energy at the greatest depth, {depth[-1]:g} angstrom, is "
                f"{energy[-1]:.3g} kT; subtract the value of the bulk"
            )
        return cls(depth[wall:], energy[wall:], float(energy[0]))

    @cached_property
    def _cubics(self) -> Any:
        from scipy.interpolate import PchipInterpolator

        return PchipInterpolator(self.x, self.w)

    def __call__(self, x: Floats, scale: float = 1.0, shift: float = 0.0) -> Floats:
        x = x - shift
        energy = np.where(x < self.x[-1], scale * self._cubics(x.clip(self.x[0], self.x[-1])), 0.0)
        return np.where(x < self.x[0], np.inf, energy) if self.before == np.inf else energy


def arguments_of(term: Term) -> tuple[str, ...]:
    """Which of z, kappa, bjerrum and temperature a user's function asks for."""
    return term._call.arguments if isinstance(term, Energy) else ()


def terms_of(energy: object) -> tuple[Term, ...]:
    if isinstance(energy, Sum):
        return energy.terms
    if isinstance(energy, Term):
        return (energy,)
    if isinstance(energy, Real) and energy == 0:
        return ()
    if callable(energy) and not isinstance(energy, type):
        return (Energy(energy),)
    raise InputError(
        f"an energy must be a Step, an Image, an Energy, a function of x, 0 or a sum of these, not {quote(energy)}"
    )
