"""The concentration at which a solution of given ion ratios has a given water activity.

Newton's method solves ln(-ln a_w) = target for u = ln(molality of all ions), in which it is nearly linear. A solution
is stable while its water activity falls with concentration, so the steps climb from dilute solution, and a point at
which it has stopped falling becomes an upper bound, like one at which it is too low.
"""

import math

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import Bulk, Composition
from tensiolyte.errors import InputError, SolveError

MAX_ITERATIONS = 100
_LONGEST_STEP = 0.5
"""In u. A longer one could leap over a stretch of unstable solutions."""
_LAST_STEP = 1e-7
"""Newton's error after a step this short is rounding error."""
_CLOSED_BRACKET = 1e-9


def ion_molality_at(bulk: Bulk, unit_solutions: Composition, water_activity: Floats, highest: Floats) -> Floats:
    """The molality of all ions together, up to `highest`. Each of `unit_solutions` holds 1 mol/kg of ions."""
    (rows,) = np.nonzero(water_activity < 1)
    molality = np.zeros(len(water_activity))
    target = np.log(-np.log(water_activity[rows]))
    low, high = np.full(len(rows), -np.inf), np.log(highest[rows])
    u = np.minimum(target - math.log(water.MOLAR_MASS), 0)  # the ideal solution, or 1 mol/kg if that is less
    for _ in range(MAX_ITERATIONS):
        if not len(rows):
            return molality
        activities = bulk.activities(unit_solutions[rows].scaled(np.exp(u)))
        lowering = -activities.ln_water_activity
        rate = water.MOLAR_MASS * (activities.species * activities.slope).sum(axis=1)  # of it with u, by Gibbs-Duhem
        is_stable = (rate > 0) & (lowering > 0)
        step = np.full(len(rows), -np.inf)
        step[is_stable] = (target[is_stable] - np.log(lowering[is_stable])) * lowering[is_stable] / rate[is_stable]
        low, high = np.where(step > 0, u, low), np.where(step > 0, high, u)

        is_done = np.abs(step) < _LAST_STEP
        molality[rows[is_done]] = np.exp((u + step)[is_done])
        if (is_stuck := ~is_done & (high - low < _CLOSED_BRACKET)).any():
            worst = np.where(is_stuck, -lowering, -np.inf).argmax()
            raise _unreachable(water_activity[rows[worst]], -lowering[worst], unit_solutions.temperature[rows[worst]])
        u = u + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)
        u = np.where((low < u) & (u < high), u, (low + high) / 2)
        rows, target, u, low, high = (values[~is_done] for values in (rows, target, u, low, high))
    raise SolveError(f"the concentration at a water activity of {water_activity[rows[0]]:g} did not converge")


def _unreachable(wanted: float, ln_lowest: float, kelvin: float) -> InputError:
    lowest = math.exp(ln_lowest)
    last_digit = 10.0 ** (math.floor(math.log10(lowest)) - 3)
    rounded_up = math.ceil(lowest / last_digit) * last_digit  # so that the value in the message can be used
    return InputError(
        f"no stable solution has a water activity of {wanted:g} at {kelvin:g} K; the lowest is {rounded_up:.4g}"
    )
