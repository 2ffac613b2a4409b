"""The energies that an ion can have near the surface."""

import math
from dataclasses import dataclass

from tensiolyte.chemistry.arrays import number_between

MAX_DISTANCE = 1000.0
DEEPEST_WELL = -20.0


@dataclass(frozen=True)
class Step:
    """The potential energy of one ion near the surface: `w` within `d` of it, and zero beyond.

    The models `mpb` and `leroy2010` take steps, as in `steps={"Na+": Step(d=4.1)}`.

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
        object.__setattr__(self, "d", number_between(self.d, "the distance d (angstrom)", 0, MAX_DISTANCE))
        object.__setattr__(self, "w", number_between(self.w, "the energy w (kT)", DEEPEST_WELL))
