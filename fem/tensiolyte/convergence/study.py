"""How the errors fall with the mesh, the element degree, the domain's length and the Gibbs nodes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple, Unpack

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from tensiolyte.chemistry.arrays import Floats, integer_between
from tensiolyte.chemistry.request import Request, Solute, make_request
from tensiolyte.convergence.kinds import FINE, KINDS, trials_of
from tensiolyte.convergence.plot import draw_study
from tensiolyte.convergence.shooting import POTENTIAL, REACH, Shot, shoot
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.field import Field
from tensiolyte.double_layer.numerics import MAX_DEGREE, MAX_NODES, Numerics
from tensiolyte.double_layer.solve import Excesses, Goal, solve_one
from tensiolyte.double_layer.states import States
from tensiolyte.errors import InputError, SolveError, unknown
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Table
from tensiolyte.models.base import Settings
from tensiolyte.models.layered import LayeredModel
from tensiolyte.tension.keywords import SolutionKeywords, with_solution_keywords
from tensiolyte.tension.profile_result import field_of
from tensiolyte.tension.profiles import solve_profile
from tensiolyte.tension.registry import ModelChoice, Parameters, resolve_settings
from tensiolyte.tension.surface_tension import evaluate

type Row = dict[str, Any]

MAX_LEVELS = 8
NOISE = 3e-12
"""Errors below this are the reference's own or rounding error, and give no rate."""


@dataclass(frozen=True)
class Reference:
    """What the errors are measured against."""

    name: str
    field: Shot | Field
    excess_length: Floats
    increment: float


class _Elements(NamedTuple):
    """A finite-element solution."""

    field: Field
    excess_length: Floats


class _Quadrature(NamedTuple):
    x: Floats
    weights: Floats


@with_solution_keywords
def converge(
    solute: Solute,
    molality: ArrayLike | None = None,
    *,
    model: ModelChoice | None = None,
    steps: Mapping[str, Step] | None = None,
    parameters: Parameters | None = None,
    study: str = "mesh",
    degree: int | Sequence[int] | None = None,
    levels: int = 6,
    plot: PathLike | None = None,
    **solution: Unpack[SolutionKeywords],
) -> Table:
    """How the numerical errors of one solution's potential, excesses and tension fall as the numerics are refined.

    Args:
        **solution: Which solution.
        model: "mpb2" (the default), "mpb", "leroy2010" or a `Surface`.
        steps: For `mpb` and `leroy2010`, a `Step` to replace the model's own for some ions.
        parameters: Values by name, such as `{"Na+.energy": 0.3}`, or the path of a saved fit.
        study: What is varied: "mesh" for the cells, "degree" for the elements, "length" for the domain under both
            far conditions, or "nodes" for the Gibbs integral.
        degree: The degree of the elements, or several. By default 1 to 3 for "mesh" and 1 to 8 for "degree". The
            other studies take one, by default 5.
        levels: For "mesh", the number of meshes, from 2 to 8. Each has twice the cells of the one before.
        plot: The path of a figure to draw, such as "rates.png".

    Returns:
        A row for each trial, with its `degree` and `cells`; "length" adds `far` and `length_debye` (in Debye
        lengths), and "nodes" adds `nodes`. The errors are relative: `error_l2` and `error_h1` of the potential,
        `error_excess` of the surface excesses and `error_tension` of the increment. "nodes" has only the last,
        and a charged surface lacks it.
        "mesh" adds the observed order of each, as `rate_l2` and so on, which is None on the first mesh and for
        errors under 3e-12. `meta["reference"]` names what the errors are measured against.

    Raises:
        InputError: The solution is impossible or pure water, the model solves no PDE, or a setting is out of range.
        SolveError: A solve did not converge.
    """
    if not isinstance(study, str) or study not in KINDS:
        raise unknown("study", study, KINDS)
    trials = trials_of(study, degree, integer_between(levels, "levels", 2, MAX_LEVELS))
    settings = resolve_settings(solute, model, None, parameters, steps)
    request = make_request(solute, molality=molality, **solution)
    profile, _ = solve_profile(request, settings.with_numerics(FINE))
    field = field_of(profile, "refine")
    kind = KINDS[study]
    quantities = [quantity for quantity in kind.quantities if quantity != "tension" or not field.state.surface_charge]
    if not quantities:
        raise InputError("a surface with a fixed charge has no tension, so it has no Gibbs nodes to study")
    reference = _reference(request, settings, field, study)
    rows = [_errors(request, settings.with_numerics(numerics), field.state, reference) for numerics in trials]

    names = [*kind.settings, *(f"error_{quantity}" for quantity in quantities)]
    columns = {name: [row[name] for row in rows] for name in names}
    if study == "mesh":
        columns |= {f"rate_{quantity}": _rates(rows, f"error_{quantity}") for quantity in quantities}
    meta = {
        "solute": profile.solute,
        "model": settings.model.name,
        "parameters": dict(settings.parameters),
        "study": study,
        "reference": reference.name,
        "notes": list(profile.notes),
    }
    table = Table(columns, meta)
    if plot is not None:
        draw_study(plot, table)
    return table


def _reference(request: Request, settings: Settings, fine: Field, study: str) -> Reference:
    if study == "nodes":
        return _reference_by_elements(request, settings, fine.state, replace(FINE, nodes=MAX_NODES))
    try:
        return _reference_by_shooting(request, settings, fine)
    except SolveError:  # it does not apply, or thick layers amplify the tail past what double precision can aim
        return _reference_by_elements(request, settings, fine.state, replace(FINE, degree=MAX_DEGREE, resolution=64))


def _reference_by_shooting(request: Request, settings: Settings, fine: Field) -> Reference:
    def solve_by_shooting(states: States, goal: Goal) -> Excesses:
        guesses = (_solve(states[row : row + 1], goal.numerics).field for row in range(len(states)))
        shots = [shoot(guess, dense=False) for guess in guesses]
        potential = [shot.at_surface[POTENTIAL] for shot in shots]
        return Excesses(np.array([shot.excess_length for shot in shots]), np.array(potential))

    shot, model = shoot(fine), settings.model
    assert isinstance(model, LayeredModel)
    (batch,) = model.batches(model.dissolve(request), settings.with_numerics(FINE))
    increment = model.delta_sigma(batch, solve_by_shooting)
    return Reference("shooting with an adaptive Runge-Kutta method", shot, shot.excess_length, increment.item())


def _reference_by_elements(request: Request, settings: Settings, state: States, numerics: Numerics) -> Reference:
    name = f"finite elements of degree {numerics.degree} on a fine mesh, with {numerics.nodes} Gibbs nodes"
    field, excess_length = _solve(state, numerics)
    return Reference(name, field, excess_length, _increment(request, settings.with_numerics(numerics), state))


def _solve(state: States, numerics: Numerics) -> _Elements:
    field, solved = solve_one(state, numerics)
    return _Elements(field, solved.excess_length[0])


def _increment(request: Request, settings: Settings, state: States) -> float:
    if state.surface_charge:  # it has no tension, and the column is left out
        return 0.0
    result, _ = evaluate(request, settings)
    return np.asarray(result.delta_sigma).item()


def _errors(request: Request, settings: Settings, state: States, reference: Reference) -> Row:
    """The row of the trial that has the numerics of `settings`."""
    numerics = settings.numerics.tension
    field, excess_length = _solve(state, numerics)
    increment = _increment(request, settings, state)
    x, weights = _quadrature(field, numerics.debye_lengths)

    def potential_error(derivative: int) -> float:
        exact = reference.field.potential(x, derivative)
        difference = field.potential(x, derivative) - exact
        return _relative(math.sqrt(difference**2 @ weights), math.sqrt(exact**2 @ weights))

    return {
        "degree": numerics.degree,
        "cells": len(field.nodes) - 1,
        "far": numerics.far,
        "length_debye": numerics.length,
        "nodes": numerics.nodes,
        "error_l2": potential_error(derivative=0),
        "error_h1": potential_error(derivative=1),
        "error_excess": _relative(
            np.abs(excess_length - reference.excess_length).max(), np.abs(reference.excess_length).max()
        ),
        "error_tension": _relative(abs(increment - reference.increment), abs(reference.increment)),
    }


def _quadrature(field: Field, debye_lengths: float) -> _Quadrature:
    """For the norms of an error. It reaches past a short mesh, which ends `debye_lengths` past the last layer."""
    past_mesh = field.nodes[-1] + np.arange(1, REACH - 3 - debye_lengths) / field.state.kappa[0]
    nodes = np.concatenate([field.nodes, past_mesh])
    # A rule on each quarter of a cell stays accurate on the coarsest meshes.
    edges = np.interp(np.arange(4 * len(nodes) - 3) / 4, np.arange(len(nodes)), nodes)
    widths = np.diff(edges)
    points, weights = legendre.leggauss(12)
    x = edges[:-1, None] + np.outer(widths, points + 1) / 2
    return _Quadrature(x.ravel(), np.outer(widths, weights).ravel() / 2)


def _relative(error: float, size: float) -> float:
    """Absolute where the exact value is zero, as is the potential between equal walls."""
    is_zero = size <= max(1e-12 * error, 1e-20)
    return float(error if is_zero else error / size)


def _rates(rows: list[Row], error: str) -> list[float | None]:
    """The order at which the column `error` falls from the row before, where that is a coarser mesh of one degree."""
    rates: list[float | None] = [None]
    for coarse, fine in pairwise(rows):
        if coarse["degree"] != fine["degree"] or min(coarse[error], fine[error]) < NOISE:
            rates.append(None)
        else:
            rates.append(math.log(coarse[error] / fine[error]) / math.log(fine["cells"] / coarse["cells"]))
    return rates
