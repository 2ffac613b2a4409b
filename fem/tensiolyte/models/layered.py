"""What the Poisson-Boltzmann models share. Each is a rule that turns a bulk state into the ions' energies.

The double layer then gives the excesses, and the Gibbs equation gives the tension.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.chemistry.bulk import Activities, Bulk, Composition
from tensiolyte.chemistry.constants import GAS_CONSTANT, PER_CUBIC_ANGSTROM
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.solution import Solution
from tensiolyte.double_layer.energies import EnergyLike
from tensiolyte.double_layer.solve import Excesses, Goal, solve_states
from tensiolyte.double_layer.states import Ion, States
from tensiolyte.models.base import Prediction, SaltModel, Settings
from tensiolyte.models.gibbs import Gibbs, rays_of

TENSION_OF_EXCESS_LENGTH = 1e-4 * GAS_CONSTANT
"""mN/m for each kelvin, mol/L and angstrom of excess length."""
EXCESS_OF_LENGTH = 1e-7
"""mol/m2 for each mol/L and angstrom."""

type Solver = Callable[[States, Goal], Excesses]


@dataclass(frozen=True)
class BulkState:
    """What the energies may depend on."""

    bulk: Bulk
    solutions: Composition
    volume: Floats
    activities: Activities | None
    """None only for a model whose energies do not need them."""

    @property
    def density(self) -> Floats:
        """Of each species, per cubic angstrom."""
        species = self.solutions.molality if self.activities is None else self.activities.species
        return species * (PER_CUBIC_ANGSTROM / self.volume[:, None])


class Batch(NamedTuple):
    """Points of a request that can be solved together. The methods of a model index them from zero."""

    rows: Ints | slice
    solution: Solution
    """Of the whole request."""
    composition: Composition
    settings: Settings
    parameters: Floats
    """One row, or a row for each point."""


class LayeredModel(SaltModel):
    variants = ("pitzer", "unit-activity")
    image: bool
    """Whether an energy is screened, as the image energy is, which gives the Gibbs integral a logarithm at zero."""
    energies_need_activities: bool
    shared: tuple[str, ...] = ()
    """The names of the parameters that belong to no one ion."""
    weak_field = False
    close_packing = math.inf
    """The molarity of all ions together at which they would fill the bulk."""
    nodes: tuple[int, int]
    """Of the Gibbs quadrature, for lone points and for curves."""
    strong_brine_nodes: int | None = None
    """For lone points in strong brine, if they need more."""

    @abstractmethod
    def parameter_table(self, solution: Solution, settings: Settings) -> Floats:
        """The parameters in the order that `energies` expects: one row, or a row for each point."""

    def energies(self, state: BulkState, parameters: Floats) -> Sequence[EnergyLike]:
        """The rule: the energy of each ion. `parameters` has a row of `parameter_table` for each solution."""
        raise NotImplementedError

    def activities(self, bulk: Bulk, solutions: Composition, variant: str) -> Activities:
        """As `energies` is to see them."""
        return bulk.activities(solutions)

    def review(self, solution: Solution, settings: Settings) -> list[Note]:
        return [*solution.notes, *solution.bulk.review(solution.composition)]

    def uncertainty(self, solution: Solution, delta_sigma: Floats) -> Floats | None:
        return None

    def owners(self, request: Request) -> set[str]:
        shared = (name.partition(".")[0] for name in self.shared)
        return {*self.surface_ions(self.dissolve(request)), *shared}

    def surface_ions(self, solution: Solution) -> dict[str, int]:
        """The ions of the double layer, each with the column of the bulk whose activity it has."""
        return {name: column for column, name in enumerate(solution.mixture.names)}

    def batches(self, solution: Solution, settings: Settings) -> Iterator[Batch]:
        yield Batch(slice(None), solution, solution.composition, settings, self.parameter_table(solution, settings))

    def problem(self, batch: Batch, state: BulkState, parameters: Floats) -> States:
        solutions, energies = state.solutions, self.energies(state, parameters)
        pairs = zip(state.bulk.mixture.ions, energies, strict=True)
        ions = tuple(Ion.of(ion.name, ion.charge, energy) for ion, energy in pairs)
        bjerrum = water.bjerrum_length(solutions.temperature, solutions.pressure)
        return States.of(ions, state.density, bjerrum, solutions.temperature)

    def states(
        self, batch: Batch, points: Ints, solutions: Composition, activities: Activities | None = None
    ) -> States:
        """The problems of `solutions`, which have the ion ratios and parameters of the batch's `points`."""
        bulk = batch.solution.bulk
        if activities is None and self.energies_need_activities:
            activities = self.activities(bulk, solutions, batch.settings.variant)
        state = BulkState(bulk, solutions, bulk.volume(solutions), activities)
        return self.problem(batch, state, batch.parameters.take(points, 0, mode="clip"))

    def predict(self, request: Request, settings: Settings) -> Prediction:
        solution = self.dissolve(request)
        batches = list(self.batches(solution, settings))
        solution, delta_sigma = solution.requiring_activities(), np.empty(len(request))
        for batch in batches:
            delta_sigma[batch.rows] = self.delta_sigma(batch)
        notes = self.review(solution, settings)
        return Prediction.of(solution, delta_sigma, notes, self.uncertainty(solution, delta_sigma))

    def delta_sigma(self, batch: Batch, solve: Solver = solve_states) -> Floats:
        """The Gibbs integral. Only the reference of a convergence study replaces `solve`."""
        bulk, composition, settings = batch.solution.bulk, batch.composition, batch.settings
        goal, columns = (
            Goal(settings.numerics.tension, self.weak_field),
            list(self.surface_ions(batch.solution).values()),
        )
        strength = bulk.mixture.ionic_strength(composition.molality)

        def rate(points: Ints, sampled_strength: Floats) -> Floats:
            diluted = composition[points].scaled(sampled_strength / strength[points])
            activities = self.activities(bulk, diluted, settings.variant)
            states = self.states(batch, points, diluted, activities)
            excess = states.density * solve(states, goal).length
            if settings.variant == "pitzer":
                excess *= activities.slope.take(columns, axis=1, mode="clip")  # one salt may have one slope
            return -TENSION_OF_EXCESS_LENGTH / PER_CUBIC_ANGSTROM * diluted.temperature * excess.sum(axis=1)

        ray = rays_of(composition.molality, strength, composition.temperature, composition.pressure, batch.parameters)
        has_curves = ray.max() + 1 < len(ray)
        lone_nodes, curve_nodes = self.nodes
        if goal.numerics.nodes or has_curves:
            gibbs = Gibbs(rate, ray, goal.tolerance, goal.numerics.nodes or curve_nodes)
        else:
            gibbs = Gibbs(rate, ray, goal.tolerance, lone_nodes, self.strong_brine_nodes)
        return gibbs.integrate(strength, bulk.end_of_range(composition.molality), logarithmic=self.image)
