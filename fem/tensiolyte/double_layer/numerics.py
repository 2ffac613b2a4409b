"""How the problem is discretised."""

from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from tensiolyte.chemistry.arrays import integer_between, number_between
from tensiolyte.errors import unknown

MAX_DEGREE = 8
MAX_NODES = 128


class _NotGiven(int):
    """A default that reads as its number, and that a model may replace by its own."""


_DEFAULT_DEGREE = _NotGiven(5)


@dataclass(frozen=True)
class Numerics:
    """How the PDE models are discretised.

    A field that is not given takes the model's default. `mpb2` computes tensions with `degree=3` and, at its own
    tolerance, `length=4`. Everything else takes the defaults below.

    Attributes:
        degree: The degree of the Lagrange elements, from 1 to 8.
        resolution: A factor on the number of cells in the first mesh, from 0.01 to 200.
        tolerance: Cells and Gibbs nodes are added until each estimated relative error is below this. For a
            tension the default is 1e-6 under `leroy2010` and 1e-4 under `mpb2` and `mpb`. `math.inf` keeps the
            first mesh and nodes, for convergence studies.
        far: The condition on the potential u at the far end: "robin" for u' = -kappa u, or "zero" for u = 0 as in
            Leroy et al. (2010).
        length: The distance from the last layer to the far end, in Debye lengths, from 1 to 100. By default 10
            for "robin" and 5 for "zero".
        nodes: The number of nodes in the first quadrature of the Gibbs integral, from 3 to 128. By default the
            model chooses it.

    Raises:
        InputError: A value is of the wrong type or outside its range.
    """

    degree: int = _DEFAULT_DEGREE
    resolution: float = 1.0
    tolerance: float | None = None
    far: str = "robin"
    length: float | None = None
    nodes: int | None = None

    def __post_init__(self) -> None:
        integer_between(self.degree, "degree", 1, MAX_DEGREE)
        if self.far not in ("robin", "zero"):
            raise unknown("far condition", self.far, ("robin", "zero"))
        vars(self)["resolution"] = number_between(self.resolution, "resolution", 0.01, 200)
        if self.tolerance is not None:
            vars(self)["tolerance"] = number_between(self.tolerance, "tolerance", 1e-14)
        if self.length is not None:
            vars(self)["length"] = number_between(self.length, "length (Debye lengths)", 1, 100)
        if self.nodes is not None:
            integer_between(self.nodes, "nodes", 3, MAX_NODES)

    @property
    def debye_lengths(self) -> float:
        """`length`, or its default for the far condition."""
        return self.length or (10.0 if self.far == "robin" else 5.0)


def _filled_in(given: Numerics, defaults: Numerics) -> Numerics:
    """`given`, with its degree, tolerance and length filled in from `defaults` where the user left them out."""
    # A model's short domain is enough only for its own tolerance and far condition.
    takes_length = given.length is None and given.tolerance in (None, defaults.tolerance) and given.far == defaults.far
    return replace(
        given,
        degree=int(defaults.degree if isinstance(given.degree, _NotGiven) else given.degree),
        tolerance=given.tolerance or defaults.tolerance,
        length=(defaults if takes_length else given).debye_lengths,
    )


class Resolved(NamedTuple):
    """The numerics of each kind of result, with every default filled in."""

    tension: Numerics
    excess: Numerics
    profile: Numerics


def resolved_for(given: Numerics, tension_defaults: Numerics) -> Resolved:
    """A tolerance is of the field energy. 1e-12 makes the potential good to about 1e-7 at every point."""
    share = min(given.degree / 3, 1)  # elements of low degree would need too many cells for all of it
    return Resolved(
        _filled_in(given, tension_defaults),
        _filled_in(given, Numerics(tolerance=1e-7**share)),
        _filled_in(given, Numerics(tolerance=1e-12**share)),
    )


@cache
def default_numerics(tension_defaults: Numerics) -> Resolved:
    return resolved_for(Numerics(), tension_defaults)
