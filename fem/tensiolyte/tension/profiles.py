"""The potential and the ions' concentrations below the surface of one solution."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.chemistry.arrays import Floats, amounts
from tensiolyte.chemistry.constants import BOLTZMANN, ELEMENTARY_CHARGE
from tensiolyte.chemistry.request import Request, Solute, make_request
from tensiolyte.double_layer.cells import MissingNode, cells_between
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.field import Field
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.double_layer.solve import solve_cells, solve_one
from tensiolyte.errors import InputError
from tensiolyte.models.base import Settings
from tensiolyte.models.layered import LayeredModel
from tensiolyte.tension import former_default
from tensiolyte.tension.keywords import SolutionKeywords, with_solution_keywords
from tensiolyte.tension.notes import Notes
from tensiolyte.tension.registry import MODELS, ModelChoice, Parameters, resolve_settings, solute_name

EXCESS_OF_DEPTH = 1e-7
"""mol/m2 for each mol/L and angstrom."""
COARSE_MESH = 1e-4
SHORT_MESH = 4.0
"""Debye lengths past the last layer."""


@dataclass(frozen=True, eq=False)
class Profile:
    """The double layer of one solution. Dicts have an entry for each ion.

    Attributes:
        solute: Its name, or "mixture".
        model: The name of the model that was used.
        temperature: Kelvin.
        x: The depth of each value below the surface, in angstrom.
        potential: mV, zero in the bulk.
        concentration: mol/L at each depth.
        excess: The surface excess, in mol/m2.
        bulk_concentration: mol/L.
        steps: Each ion's step as it acts in this solution.
        debye_length: Angstrom.
        nodes: Of the mesh, in angstrom.
        in_range: Whether the solution lies within the range of every parameter.
        notes: Each estimate, adjustment or exceeded range.
    """

    solute: str
    model: str
    temperature: float
    x: Floats
    potential: Floats
    concentration: dict[str, Floats]
    excess: dict[str, float]
    bulk_concentration: dict[str, float]
    steps: dict[str, Step]
    debye_length: float
    nodes: Floats
    in_range: bool
    notes: tuple[str, ...]
    _field: Field | None = field(repr=False)

    @property
    def thermal_voltage(self) -> float:
        """kT/e in mV."""
        return 1000 * BOLTZMANN * self.temperature / ELEMENTARY_CHARGE

    def at(self, x: ArrayLike) -> "Profile":
        """The same solution at other depths `x`, in angstrom, evaluated from its elements."""
        depth = amounts(x, "x").ravel()
        if self._field is None:
            zeros = {ion: np.zeros_like(depth) for ion in self.steps}
            return replace(self, x=depth, potential=np.zeros_like(depth), concentration=zeros)
        relative = zip(self.bulk_concentration.items(), self._field.relative_density(depth).T, strict=True)
        concentration = {ion: bulk * factor for (ion, bulk), factor in relative}
        potential = self.thermal_voltage * self._field.potential(depth)
        return replace(self, x=depth, potential=potential, concentration=concentration)


def field_of(solved: Profile, purpose: str) -> Field:
    if solved._field is None:
        raise InputError(f"pure water has no double layer to {purpose}; give a concentration above zero")
    return solved._field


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
        model: "mpb2" (the default), "mpb" or "leroy2010".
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
    """With no model named, a mesh that was made for the former default is solved by that model."""
    try:
        return _solve_profile(request, settings, mesh, comm)
    except MissingNode as unsuited:
        if not settings.is_default:
            raise
        try:
            former = replace(settings, model=MODELS[former_default.MODEL])
            solved, notes = _solve_profile(request, former, mesh, comm)
        except InputError:
            raise unsuited from None
    note = f"the mesh has the layer boundaries of {solved.model}, so that model is used and not {settings.model.name}"
    return replace(solved, notes=(*solved.notes, note)), notes


def _solve_profile(request: Request, settings: Settings, mesh: ArrayLike | None, comm: Any) -> tuple[Profile, Notes]:
    model, numerics = settings.model, settings.profile_numerics
    if not isinstance(model, LayeredModel):
        raise InputError(f"{model.name} has no profiles; use a salt with mpb2, mpb or leroy2010")
    if len(request) != 1:
        raise InputError(f"a profile is for one concentration and temperature, not {len(request)}")
    if comm is not None and not hasattr(comm, "allgather"):
        raise InputError("comm must be an mpi4py communicator")
    solution = model.dissolve(request)
    bulk, ions, salty = solution.bulk, solution.mixture.names, bool(solution.molality.any())
    parameters, activities = model.parameter_table(solution, settings), None
    composition = solution.composition
    if not salty:  # pure water has the steps of infinite dilution
        composition = composition.with_molality(np.full_like(solution.molality, 1e-30))
    if model.steps_need_activities:
        solution = solution.requiring_activities()
        activities = model.activities(bulk, composition, settings.variant)
    state, molarity = model.states(bulk, composition, parameters, activities)
    molarity *= salty
    notes = Notes.of(model.review(solution, settings), 1)
    steps = {ion: Step(d, w) for ion, d, w in zip(ions, state.d[0], state.w[0], strict=True)}

    nodes = np.linspace(0, state.d.max() + 10, 101)
    flat = Profile(
        solute=solute_name(request.solute),
        model=model.name,
        temperature=float(request.temperature[0]),
        x=nodes,
        potential=nodes,
        concentration={},
        excess=dict.fromkeys(ions, 0.0),
        bulk_concentration=dict(zip(ions, molarity[0].tolist(), strict=True)),
        steps=steps,
        debye_length=np.inf,
        nodes=nodes,
        in_range=bool(notes.in_range[0]),
        notes=tuple(notes.where),
        _field=None,
    )
    if not salty:
        return flat.at(nodes), notes

    tolerance, cautions = numerics.tolerance or 0.0, []
    if mesh is None:
        cells, solved = solve_one(state, numerics, tolerance, comm)
    else:
        cells = cells_between(amounts(mesh, "a mesh node"), {ion: step.d for ion, step in steps.items()})
        solved = solve_cells(state, cells, numerics, np.inf, comm)
        if (error := solved.cell_error.sum()) > COARSE_MESH:
            cautions.append(f"the mesh is coarse: the estimated relative error of the energy is {error:.1e}")
        if (length := (cells.left[-1] - state.d.max()) * state.kappa[0]) < SHORT_MESH:
            cautions.append(f"the mesh is short: it ends {length:.2g} Debye lengths past the last layer")
    solved_field = Field(state, cells, numerics.degree, solved.potential)
    layered = replace(
        flat,
        excess=dict(zip(ions, (EXCESS_OF_DEPTH * molarity[0] * solved.depth[0]).tolist(), strict=True)),
        debye_length=float(1 / state.kappa[0]),
        nodes=cells.left.copy(),
        notes=(*flat.notes, *cautions),
        _field=solved_field,
    )
    return layered.at(solved_field.samples()), notes
