"""Says why an exported curve differs from ours, by trying the plainest causes first."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tensiolyte.comsol import causes, wrong_parameters
from tensiolyte.comsol.causes import Cause
from tensiolyte.comsol.trial import Scales, Trial
from tensiolyte.models.layered import LayeredModel
from tensiolyte.tension import former_default
from tensiolyte.tension.registry import MODELS

MAX_POINTS = 2000
MAX_NAMED = 3
NEAR_MATCH = 0.05
"""A cause is named if it leaves less than this, and under a tenth of the difference, as a coarse mesh may."""
CERTAIN = 1e-5
"""A factor or shift that leaves less is the cause. Otherwise a parameter may only be acting like one."""
COARSE_MESH = 0.1
"""A larger difference is not blamed on the mesh."""


def likely_cause(trial: Trial, scales: Scales, tolerance: float) -> str:
    stride = math.ceil(len(trial.x) / MAX_POINTS)
    thinned = replace(trial, x=trial.x[::stride], theirs=trial.theirs[::stride])
    is_flat = np.ptp(trial.theirs) <= 1e-3 * np.abs(trial.theirs).max()
    # A flat curve fits any unit and factor, once enough of it is moved into the bulk.
    cause = None if is_flat else _best_cause(thinned, scales, tolerance)
    if overlap_fault := _overlap_fault(trial):
        return f"{overlap_fault}: {cause or 'put the surface at x = 0, and check --length-unit'}"
    if cause:
        return cause
    if is_flat:
        return "the file's curve is flat: check that Space Charge Density is on all domains, and the study was solved"
    unexplained = "no single change of unit, factor, sign, model, far condition or parameter explains it"
    if trial.relative_difference < COARSE_MESH:
        return f"{unexplained}; is their mesh fine enough?"
    advice = "check the model against steps.txt"
    if trial.problem.original.settings.is_default:
        advice += f", and give --model {former_default.MODEL} if it names that former default"
    return f"{unexplained}; {advice}"


def _overlap_fault(trial: Trial) -> str | None:
    """A point at x = 0 stays on our mesh in any unit, so one point is no overlap."""
    beyond = trial.x[trial.x >= trial.far_end]
    if len(beyond) < len(trial.x) - 1:
        return None
    span = f"{beyond.min():.4g} to {beyond.max():.4g} angstrom"
    fault = f"the file's x, {span}, does not overlap ours, 0 to {trial.far_end:.4g}"
    return f"but for one point, {fault}" if trial.overlaps else fault


def _best_cause(trial: Trial, scales: Scales, tolerance: float) -> str | None:
    tried: list[Cause] = []
    for group in _groups_of_causes(trial, scales):
        if matches := sorted(cause for cause in group if cause.remainder <= tolerance):
            return ", or else ".join(cause.text for cause in matches[:MAX_NAMED])
        tried += group
    near = [cause for cause in tried if cause.remainder <= min(NEAR_MATCH, trial.relative_difference / 10)]
    if not near:
        return None
    # A fitted number always leaves a little less, so a plainer cause wins unless it leaves far more.
    least = min(near).remainder
    cause = next(cause for cause in near if cause.remainder <= 3 * least)
    return f"{cause.text}; a difference of {cause.remainder:.1e} then remains"


def _groups_of_causes(trial: Trial, scales: Scales) -> Iterator[list[Cause]]:
    """The plainest first. One curve may not tell the causes within a group apart."""
    yield [min(causes.wrong_units(trial, scales))]
    yield [*causes.other_far_ends(trial), *causes.vacuum(trial)]
    others = list(_under_other_models(trial))
    yield [Cause(causes.remainder(other), text) for text, other in others]
    yield [
        Cause(cause.remainder, f"{text} and {cause.text}")
        for text, other in others
        for cause in (min(causes.wrong_units(other, scales)), *causes.other_far_ends(other), *causes.vacuum(other))
    ]
    fitted = [*causes.wrong_values(trial), *causes.wrong_coordinate(trial)]
    if min(fitted).remainder > CERTAIN:
        fitted += [*wrong_parameters.wrong_conditions(trial), *wrong_parameters.wrong_model_parameters(trial)]
    yield fitted
    yield list(wrong_parameters.wrong_exported_steps(trial))
    yield list(causes.wrong_coordinate_and_values(trial))


def _under_other_models(trial: Trial) -> Iterator[tuple[str, Trial]]:
    """The trial under each other model that can solve it."""
    for name, model in MODELS.items():
        if isinstance(model, LayeredModel) and model is not trial.problem.original.settings.model:
            other = replace(trial, problem=trial.problem.with_settings(model=model))
            if other.problem.is_solvable:
                yield f"the model is {name} (--model {name})", other
