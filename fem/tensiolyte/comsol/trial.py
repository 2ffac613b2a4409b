"""One exported curve beside our solution of a problem."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.comsol.problem import Problem
from tensiolyte.comsol.quantities import POTENTIAL
from tensiolyte.tension.profile_result import breaks_of

AT_A_STEP = 1e-4
"""Labels round swept values to five digits, so a point within this share of a step may lie on either side."""
SMALLEST_SCALE = 1e-6
"""mV or mol/L: the scale of a curve that is zero throughout."""


class Scales(NamedTuple):
    """The factors that turned the file's numbers into angstrom, and into mV or mol/L."""

    length: float
    value: float


@dataclass(frozen=True, eq=False)
class Trial:
    problem: Problem
    quantity: str
    """The potential, or an ion."""
    x: Floats
    """Angstrom."""
    theirs: Floats
    """mV or mol/L."""

    @cached_property
    def ours(self) -> Floats:
        """Where a concentration jumps, the side that is nearer to theirs: never a mean of the two."""
        profile = self.problem.profile
        if self.quantity == POTENTIAL:
            return profile.at(self.x).potential
        ours = profile.at(self.x).concentration[self.quantity]
        for edge in breaks_of(profile):
            if (at_edge := np.abs(self.x - edge) <= AT_A_STEP * edge).any():
                for side in profile.at([edge * (1 - 1e-11), edge * (1 + 1e-11)]).concentration[self.quantity]:
                    ours = np.where(at_edge & (np.abs(side - self.theirs) < np.abs(ours - self.theirs)), side, ours)
        return ours

    @cached_property
    def differences(self) -> Floats:
        """Theirs less ours, in mV or mol/L."""
        return self.theirs - self.ours

    @property
    def scale(self) -> float:
        """The largest value of either curve."""
        return float(max(np.abs(self.ours).max(), np.abs(self.theirs).max(), SMALLEST_SCALE))

    @property
    def relative_difference(self) -> float:
        return float(np.abs(self.differences).max()) / self.scale

    @property
    def far_end(self) -> float:
        """Of our mesh, in angstrom."""
        return float(self.problem.profile.nodes[-1])

    @property
    def overlaps(self) -> bool:
        """Whether any of their points lies on our mesh."""
        return bool(self.x.min() < self.far_end)

    @property
    def mismatch(self) -> float:
        """The relative difference, or infinity with no overlap, as all solutions agree deep in the bulk."""
        return self.relative_difference if self.overlaps else math.inf
