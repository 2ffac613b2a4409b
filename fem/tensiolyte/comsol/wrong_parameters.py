"""Looks for the one number of the problem whose change would give the exported curve."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.comsol.causes import Best, Cause, search
from tensiolyte.comsol.model_files import symbol
from tensiolyte.comsol.problem import Problem
from tensiolyte.comsol.trial import Trial
from tensiolyte.models.stepped import SteppedModel

GRID_POINTS = 13
LOWEST_ENERGY = -4.0
"""kT."""


def wrong_conditions(trial: Trial) -> Iterator[Cause]:
    problem = trial.problem
    factor = _best(trial, problem.with_concentration_times, np.geomspace(1e-3, 1e3, GRID_POINTS))
    yield Cause(factor.remainder, f"the concentration is {factor.value:.4g} times ours")
    kelvin = _best(trial, problem.with_temperature, np.linspace(273.15, 373.15, 3))
    yield Cause(kelvin.remainder, f"the temperature is {kelvin.value:.4g} K, not {problem.profile.temperature:g}")
    medium = _best(trial, problem.with_medium, np.geomspace(1, 1000, 7))
    text = f"the relative permittivity of the medium is {medium.value:.4g}, not {problem.water_permittivity:.4g}"
    yield Cause(medium.remainder, text)


def wrong_model_parameters(trial: Trial) -> Iterator[Cause]:
    """Those of the solution's ions, and those that all ions share."""
    settings = trial.problem.original.settings
    if isinstance(settings.model, SteppedModel):  # its parameters are its steps
        yield from _wrong_steps(trial, lambda ion: (f"{ion}.d", f"{ion}.w"))
        return
    owners = settings.model.owners(trial.problem.original.request)
    for name, ours in {**settings.model.defaults, **settings.parameters}.items():
        if name.rpartition(".")[0] in owners:
            parameter = settings.model.parameter(name)
            size = abs(float(ours)) if np.isfinite(ours) else 1.0
            low, high = max(parameter.low, min(LOWEST_ENERGY, 2 * float(ours))), min(parameter.high, 2 * size + 6)
            best = _best(trial, partial(trial.problem.with_parameter, name), np.linspace(low, high, GRID_POINTS))
            text = f"the parameter {name} is {best.value:.4g} {parameter.unit}".rstrip() + f", not {ours:.4g}"
            yield Cause(best.remainder, f"{text} (--set {name}={best.value:.5g})")


def wrong_exported_steps(trial: Trial) -> Iterator[Cause]:
    """One ion's step was changed in COMSOL, which the parameters of a model with a common layer cannot express."""
    if not isinstance(trial.problem.original.settings.model, SteppedModel):
        yield from _wrong_steps(trial, lambda ion: (f"d_{symbol(ion)}", f"W_{symbol(ion)}"))


def _wrong_steps(trial: Trial, names_of: Callable[[str], tuple[str, str]]) -> Iterator[Cause]:
    """`names_of` gives the names of an ion's width and energy."""
    problem = trial.problem
    for ion, step in problem.profile.steps.items():
        width_name, energy_name = names_of(ion)
        width = _best(trial, partial(problem.with_width, ion), np.linspace(0, 2 * step.d + 6, GRID_POINTS))
        yield Cause(width.remainder, f"the parameter {width_name} is {width.value:.4g} angstrom, not {step.d:.4g}")
        energy = _best(trial, partial(problem.with_energy, ion), np.linspace(LOWEST_ENERGY, 8, GRID_POINTS))
        yield Cause(energy.remainder, f"the parameter {energy_name} is {energy.value:.4g} kT, not {step.w:.4g}")


def _best(trial: Trial, change: Callable[[float], Problem], grid: Floats) -> Best:
    return search(lambda value: replace(trial, problem=change(value)), grid)
