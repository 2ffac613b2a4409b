"""The potential and the ions' concentrations below the surface of one solution."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.chemistry.arrays import Floats, amounts
from tensiolyte.chemistry.constants import PER_CUBIC_ANGSTROM
from tensiolyte.chemistry.request import Request, Solute, make_request
from tensiolyte.double_layer.cells import MissingNode, cells_between
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.field import Field
from tensiolyte.double_layer.numerics import Numerics, default_numerics
from tensiolyte.double_layer.solve import solve_cells, solve_one
from tensiolyte.double_layer.states import States
from tensiolyte.errors import InputError
from tensiolyte.models.base import Settings
from tensiolyte.models.layered import EXCESS_OF_LENGTH, LayeredModel
from tensiolyte.tension import former_default
from tensiolyte.tension.keywords import SolutionKeywords, with_solution_keywords
from tensiolyte.tension.notes import Notes
from tensiolyte.tension.profile_result import Profile
from tensiolyte.tension.registry import MODELS, ModelChoice, Parameters, resolve_settings, solute_name

COARSE_MESH = 1e-4
SHORT_MESH = 4.0
"""Debye lengths past the last layer."""


@with_solution_keywords
def profile(
    solute: Solute,
    molality: float | None = None,
    *,
    model: ModelChoice | None = None,
    steps: Mapping[str, Step] | None = None,
    parameters: Parameters | None = None,
    numerics: Numerics | None = None,
    mesh: ArrayLike | None = None,
    comm: Any = None,
    strict: bool = False,
    **solution: Unpack[SolutionKeywords],
) -> Profile:
    """The potential and the ions' concentrations below the surface of one solution, against air.

    Args:
        **solution: Which solution.
        model: "mpb2" (the default), "mpb", "leroy2010" or a `Surface`.
        steps: As for `surface_tension`, like `parameters`, `numerics` and `strict`.
        mesh: Your own nodes in angstrom, as from `read_mesh`. They are used as they are, without refinement.
        comm: An MPI communicator over whose ranks the mesh is split. Every rank must make the same call.

    Returns:
        The profiles, with depths in angstrom, the potential in mV and concentrations in mol/L.

    Raises:
        InputError: The solution is impossible, the model has no profiles, or the mesh lacks a layer's boundary.
        SolveError: The solve did not converge.
    """
    settings = resolve_settings(solute, model, None, parameters, steps, numerics)
    request = make_request(solute, molality=molality, **solution)
    solved, notes = solve_profile(request, settings, mesh, comm)
    notes.announce(strict)
    return solved


def solve_profile(
    request: Request, settings: Settings, mesh: ArrayLike | None = None, comm: Any = None
) -> tuple[Profile, Notes]:
    """A mesh that lacks the model's layer boundaries is refused, with the model that it suits if there is one."""
    try:
        return _solve_profile(request, settings, mesh, comm)
    except MissingNode as unsuited:
        for name, model in MODELS.items():
            try:
                solved, notes = _solve_profile(request, replace(settings, model=model), mesh, comm)
            except InputError:
                continue
            if former_default.may_stand_in(settings, name):
                note = former_default.announce(f"the mesh has the layer boundaries of {name}")
                return replace(solved, notes=(*solved.notes, note)), notes
            raise InputError(f"{unsuited}. The mesh suits {name} (--model {name}), not {settings.model.name}") from None
        raise


def _solve_profile(request: Request, settings: Settings, mesh: ArrayLike | None, comm: Any) -> tuple[Profile, Notes]:
    model = settings.model
    if not isinstance(model, LayeredModel):
        raise InputError(f"{model.name} has no profiles; use a salt with mpb2, mpb, leroy2010 or a surface of your own")
    if len(request) != 1:
        raise InputError(f"a profile is for one concentration and temperature, not {len(request)}")
    if comm is not None and not hasattr(comm, "allgather"):
        raise InputError("comm must be an mpi4py communicator")
    solution = model.dissolve(request)
    (batch,) = model.batches(solution, settings)
    if model.energies_need_activities:
        solution = solution.requiring_activities()
    composition, has_salt = solution.composition, bool(solution.molality.any())
    if not has_salt:  # pure water has the steps of infinite dilution
        composition = composition.with_molality(np.full_like(solution.molality, 1e-30))
    state = model.states(batch, np.zeros(1, dtype=np.intp), composition)
    notes, names = Notes.of(model.review(solution, settings), 1), [ion.name for ion in state.ions]
    molarity = state.density[0] / PER_CUBIC_ANGSTROM * has_salt

    field, excess_length, cautions = None, np.zeros(len(names)), list[str]()
    if has_salt and mesh is None:
        field, solved = solve_one(state, settings.numerics.profile, comm)
        excess_length = solved.excess_length[0]
    elif has_salt:
        field, excess_length, cautions = _solve_on_mesh(state, settings.numerics.profile, mesh, comm)
    nodes = np.linspace(0, state.breaks.max() + 10, 101) if field is None else field.nodes.copy()
    unsampled = Profile(
        solute=solute_name(request.solute, model),
        model=model.name,
        temperature=float(request.temperature[0]),
        x=nodes,
        potential=nodes,
        concentration={},
        excess=dict(zip(names, (EXCESS_OF_LENGTH * molarity * excess_length).tolist(), strict=True)),
        bulk_concentration=dict(zip(names, molarity.tolist(), strict=True)),
        steps=state.first_steps(),
        debye_length=float(1 / state.kappa[0]) if has_salt else np.inf,
        nodes=nodes,
        in_range=bool(notes.in_range[0]),
        notes=(*notes.where, *cautions),
        _field=field,
    )
    return unsampled.at(nodes if field is None else field.samples()), notes


def _solve_on_mesh(state: States, numerics: Numerics, mesh: Any, comm: Any) -> tuple[Field, Floats, list[str]]:
    """The solution on a user's nodes, its excess lengths, and what is wrong with the mesh."""
    boundaries = [(ion, step.d) for ion, step in state.first_steps().items()]
    boundaries += [("an energy or the permittivity", depth) for depth in state.breaks[0]]
    cells = cells_between(amounts(mesh, "a mesh node", "angstrom"), boundaries)
    solved, cautions = solve_cells(state, cells, numerics, np.inf, comm), []
    if (error := solved.field_error.sum() + solved.sampling_error.sum()) > COARSE_MESH:
        cautions.append(f"the mesh is coarse: the estimated relative error of the energy is {error:.1e}")
    if (length := (cells.left[-1] - state.breaks.max()) * state.kappa[0]) < SHORT_MESH:
        cautions.append(f"the mesh is short: it ends {length:.2g} Debye lengths past the last layer")
    if state.functions:  # of which a mesh may miss a narrow part or a tail altogether, so that no estimate sees it
        exact = solve_one(state, default_numerics(Numerics()).profile)[1].excess_length[0]
        if (error := np.abs(solved.excess_length[0] - exact).max() / (np.abs(exact).max() + 1e-6)) > COARSE_MESH:
            cautions.append(f"the mesh misses part of the energies: the excesses are off by {error:.1e} of themselves")
    return Field(state, cells, numerics.degree, solved.potential, state.breaks[0]), solved.excess_length[0], cautions
