"""Newton's method for a batch of states on one chain, judged state by state."""

import math
from typing import TYPE_CHECKING

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.errors import SolveError

if TYPE_CHECKING:
    from tensiolyte.double_layer.chain import Discretisation

MAX_ITERATIONS = 200
KEEP_JACOBIAN = 0.02
"""If a step moves no Boltzmann exponent by more than this, the next step reuses the factorised Jacobian."""
LAST_STEP = 0.02
"""The iteration does not stop on a step that moves a Boltzmann exponent by more than this."""


def minimise(chain: "Discretisation", starts: Ints, sizes: Ints, tolerance: float) -> Floats:
    """The potential of least energy. Each state has `sizes` unknowns, from the index `starts`."""
    # Crowded ions compete for room, so what counts is how far their exponents move against each other.
    largest_charge = chain.kind.largest_charge * (2 if chain.kind.is_crowded else 1)
    u = np.zeros(chain.size * chain.degree + 1)
    drift = None  # how far each state has moved since its Jacobian was assembled
    for _ in range(MAX_ITERATIONS):
        step = chain.newton_step(u, refresh=drift is None)
        change = largest_charge * np.maximum.reduceat(np.abs(step), starts)  # of each state's Boltzmann exponents
        largest_change = change.max()
        if not math.isfinite(largest_change):
            break
        if largest_change > 1:
            # A line search in closed form. The energy's third derivative is at most `largest_charge` times its
            # second, so a step that moves no Boltzmann exponent by more than 1 + ln(change) lowers it.
            overshoot = np.maximum(change, 1)
            damping = (1 + np.log(overshoot)) / overshoot
            step[: sizes.sum()] *= damping.repeat(sizes)
        u -= step
        if largest_change > KEEP_JACOBIAN:
            drift = None
            continue
        drift = change if drift is None else drift + change
        if largest_change < LAST_STEP:
            # A step leaves an error under change * drift. The test is relative, as u is tiny at high dilution.
            largest_potential = np.maximum.reduceat(np.abs(u), starts)
            if (change * drift <= tolerance * largest_potential).all():
                return u
    raise SolveError(
        "Newton's method did not converge: the energies or the charge are too extreme for this concentration"
    )
