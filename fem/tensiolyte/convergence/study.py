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
from tensiolyte.convergence.kinds import FINE, KINDS, QUANTITIES, trials_of
from tensiolyte.convergence.plot import draw_study
from tensiolyte.convergence.shooting import REACH, Shot, shoot
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.field import Field
from tensiolyte.double_layer.numerics import MAX_DEGREE, MAX_NODES, Numerics
from tensiolyte.double_layer.solve import Goal, solve_one
from tensiolyte.double_layer.states import States
from tensiolyte.errors import SolveError, unknown
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Table
from tensiolyte.models.base import Settings
from tensiolyte.models.layered import LayeredModel
from tensiolyte.tension.keywords import SolutionKeywords, with_solution_keywords
from tensiolyte.tension.profiles import field_of, solve_profile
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
    depth: Floats
    increment: float


class _Elements(NamedTuple):
    """A finite-element solution."""

    field: Field
    depth: Floats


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
        model: "mpb2" (the default), "mpb" or "leroy2010".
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
        `error_excess` of the surface excesses and `error_tension` of the increment. "nodes" has only the last.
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
    reference = _reference(request, settings, field, study)
    rows = [_errors(request, settings.with_numerics(numerics), field.state, reference) for numerics in trials]

    kind = KINDS[study]
    names = [*kind.settings, *(f"error_{quantity}" for quantity in kind.quantities)]
    columns = {name: [row[name] for row in rows] for name in names}
    if study == "mesh":
        columns |= {f"rate_{quantity}": _rates(rows, f"error_{quantity}") for quantity in QUANTITIES}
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
    except SolveError:  # thick or deep layers amplify the tail past what double precision can aim
        return _reference_by_elements(request, settings, fine.state, replace(FINE, degree=MAX_DEGREE, resolution=64))


def _reference_by_shooting(request: Request, settings: Settings, fine: Field) -> Reference:
    def depths_by_shooting(states: States, goal: Goal) -> Floats:
        guesses = (_solve(states[row : row + 1], goal.numerics).field for row in range(len(states)))
        return np.array([shoot(guess, dense=False).depth for guess in guesses])

    model, settings = settings.model, settings.with_numerics(FINE)
    assert isinstance(model, LayeredModel)
    shot, solution = shoot(fine), model.dissolve(request)
    increment = model.delta_sigma(solution, model.parameter_table(solution, settings), settings, depths_by_shooting)
    return Reference("shooting with an adaptive Runge-Kutta method", shot, shot.depth, increment.item())


def _reference_by_elements(request: Request, settings: Settings, state: States, numerics: Numerics) -> Reference:
    name = f"finite elements of degree {numerics.degree} on a fine mesh, with {numerics.nodes} Gibbs nodes"
    field, depth = _solve(state, numerics)
    return Reference(name, field, depth, _increment(request, settings.with_numerics(numerics)))


def _solve(state: States, numerics: Numerics) -> _Elements:
    cells, solved = solve_one(state, numerics, math.inf)
    return _Elements(Field(state, cells, numerics.degree, solved.potential), solved.depth[0])


def _increment(request: Request, settings: Settings) -> float:
    result, _ = evaluate(request, settings)
    return np.asarray(result.delta_sigma).item()


def _errors(request: Request, settings: Settings, state: States, reference: Reference) -> Row:
    """The row of the trial that has the numerics of `settings`."""
    numerics = settings.numerics
    field, depth = _solve(state, numerics)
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
        "error_excess": _relative(np.abs(depth - reference.depth).max(), np.abs(reference.depth).max()),
        "error_tension": _relative(abs(_increment(request, settings) - reference.increment), abs(reference.increment)),
    }


def _quadrature(field: Field, debye_lengths: float) -> _Quadrature:
    """For the norms of an error. It reaches past a short mesh, which ends `debye_lengths` past the last layer."""
    state = field.state
    past_mesh = state.d.max() + np.arange(math.ceil(debye_lengths) + 1, REACH - 3) / state.kappa[0]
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
