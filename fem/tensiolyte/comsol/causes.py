"""The mistakes that can make a COMSOL solution differ from ours. Each is tried, and scored by what it leaves."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.units import angstroms_in
from tensiolyte.comsol.quantities import POTENTIAL, units_of
from tensiolyte.comsol.trial import Scales, Trial
from tensiolyte.errors import TensiolyteError
from tensiolyte.tension.profile_result import breaks_of

LENGTH_UNITS = ("m", "cm", "mm", "um", "nm", "angstrom")
VACUUM = (
    "the medium is a vacuum (relative permittivity 1), as under Free Space, the default from COMSOL 6.3: add Charge "
    "Conservation in Fluids on all domains, with the User defined relative permittivity eps_w"
)
UNSOLVED = 1e100
KEPT_SHARE = 0.98


class Cause(NamedTuple):
    remainder: float
    """The relative difference that is left once the mistake is allowed for."""
    text: str


class Best(NamedTuple):
    """The outcome of a search over one number."""

    remainder: float
    value: float


def remainder(trial: Trial) -> float:
    """Infinity for a problem that cannot be solved."""
    return trial.mismatch if trial.problem.is_solvable else math.inf


def wrong_units(trial: Trial, scales: Scales) -> Iterator[Cause]:
    """Every combination of length unit, value unit and sign but the one that was used."""
    value_units = units_of(trial.quantity, trial.problem.profile)
    for length_unit, value_unit, sign in product(LENGTH_UNITS, value_units, (1, -1)):
        length_ratio = angstroms_in(length_unit) / scales.length
        value_ratio = value_units[value_unit] / scales.value
        texts = []
        if length_ratio != 1:
            texts.append(f"the length unit is {length_unit} (--length-unit {length_unit})")
        if value_ratio != 1:
            texts.append(f"the values are in {value_unit} (--value-unit {value_unit})")
        if sign < 0:
            texts.append("the sign is reversed: check the sign of the space charge and the ions' order")
        if texts:
            reread = replace(trial, x=trial.x * length_ratio, theirs=trial.theirs * sign * value_ratio)
            yield Cause(remainder(reread), " and ".join(texts))


def other_far_ends(trial: Trial) -> Iterator[Cause]:
    """Each far condition, at the file's last point."""
    numerics, profile = trial.problem.original.settings.numerics, trial.problem.profile
    length = (trial.x.max() - breaks_of(profile).max(initial=0)) / profile.debye_length
    if not 1 <= length <= 100:
        return
    for far in ("zero", "robin"):
        problem = trial.problem.with_settings(
            numerics=numerics._replace(profile=replace(numerics.profile, far=far, length=length))
        )
        text = f"the far condition is {far}, {length:.4g} Debye lengths past the last layer"
        yield Cause(remainder(replace(trial, problem=problem)), f"{text} (--far {far} --length {length:.4g})")


def vacuum(trial: Trial) -> Iterator[Cause]:
    """Free Space leaves water's permittivity in our variables. A user's own variables may take the medium's."""
    problems = (trial.problem.with_medium(1.0), trial.problem.with_permittivity(1.0))
    yield Cause(min(remainder(replace(trial, problem=problem)) for problem in problems), VACUUM)


def wrong_values(trial: Trial) -> Iterator[Cause]:
    """Their values are ours times a constant, or their potential is ours plus one."""
    if factor := _value_factor(trial):
        yield Cause(remainder(replace(trial, theirs=trial.theirs / factor)), _factor_text("values are", factor))
    if trial.quantity == POTENTIAL:
        offset = float(np.median(trial.differences))
        text = f"the potential is ours plus a constant {offset:.4g} mV: check the condition at the far end"
        yield Cause(remainder(replace(trial, theirs=trial.theirs - offset)), text)


def wrong_coordinate(trial: Trial) -> Iterator[Cause]:
    """Their x is ours times a constant, or has its origin elsewhere, or runs the other way."""
    x = trial.x
    left, factor = search(lambda factor: replace(trial, x=x / factor), _x_factors(trial))
    yield Cause(left, _x_factor_text(trial, factor))
    first_depths = np.linspace(0, trial.far_end / 2, 25)
    left, depth = search(lambda depth: replace(trial, x=x - x.min() + depth), first_depths)
    yield Cause(left, f"x is shifted: the surface is at {x.min() - depth:.5g} angstrom, and must be at 0")
    left, depth = search(lambda depth: replace(trial, x=x.max() - x + depth), first_depths)
    yield Cause(left, f"x is reversed: the surface is at {x.max() + depth:.5g} angstrom, and must be at 0")


def wrong_coordinate_and_values(trial: Trial) -> Iterator[Cause]:
    """Both are off by a factor, as in a model without dimensions."""

    def rescaled(x_factor: float) -> Trial:
        stretched = replace(trial, x=trial.x / x_factor)
        return replace(stretched, theirs=trial.theirs / (_value_factor(stretched) or 1.0))

    left, x_factor = search(rescaled, _x_factors(trial))
    if value_factor := _value_factor(replace(trial, x=trial.x / x_factor)):
        yield Cause(left, f"{_x_factor_text(trial, x_factor)}, and {_factor_text('values are', value_factor)}")


def _value_factor(trial: Trial) -> float | None:
    """A median, so that the points on the wrong side of a jump do not count."""
    large = np.abs(trial.ours) > 0.1 * np.abs(trial.ours).max()
    if not large.any() or np.abs(trial.ours).max() < 1e-100:
        return None
    factor = float(np.median(trial.theirs[large] / trial.ours[large]))
    return factor if abs(factor) > 1e-100 else None


def _x_factors(trial: Trial) -> Floats:
    """Those under which the file spans from a hundredth of our mesh to a thousand times it."""
    return trial.x.max() / trial.far_end * np.geomspace(1e-3, 100, 51)


def _factor_text(subject: str, factor: float) -> str:
    return f"the file's {subject} {factor:.4g} times ours, a constant factor"


def _x_factor_text(trial: Trial, factor: float) -> str:
    text = _factor_text("x is", factor)
    for unit in ("m", "nm", "angstrom"):  # whichever it was read in
        if math.isclose(factor, angstroms_in(unit) / trial.problem.profile.debye_length, rel_tol=2e-3):
            return f"{text} (is it in Debye lengths?)"
    return text


def search(trial_at: Callable[[float], Trial], grid: Floats) -> Best:
    """The least remainder near the best point of the grid, and the value that gives it."""
    from scipy.optimize import minimize_scalar

    def misfit(value: float) -> float:
        """The mean square, without the few largest, which may lie on the wrong side of a jump."""
        try:
            trial = trial_at(float(value))
            squares = np.sort((trial.differences / trial.scale) ** 2)
        except TensiolyteError:
            return UNSOLVED
        return float(squares[: int(KEPT_SHARE * len(squares))].mean()) if trial.overlaps else UNSOLVED

    nearest = int(np.argmin([misfit(value) for value in grid]))
    low, high = grid[max(nearest - 1, 0)], grid[min(nearest + 1, len(grid) - 1)]
    best = minimize_scalar(misfit, bounds=(low, high), options={"xatol": 1e-6 * (high - low)})
    if best.fun >= UNSOLVED:
        return Best(math.inf, float(best.x))
    return Best(remainder(trial_at(float(best.x))), float(best.x))
