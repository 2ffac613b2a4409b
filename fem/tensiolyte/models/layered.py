"""What the Poisson-Boltzmann models share: ions feel steps at the surface, and the Gibbs equation gives the tension."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.chemistry.bulk import Activities, Bulk, Composition
from tensiolyte.chemistry.constants import GAS_CONSTANT, PER_CUBIC_ANGSTROM
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.solution import Solution
from tensiolyte.double_layer.solve import Goal, excess_depths
from tensiolyte.double_layer.states import States
from tensiolyte.models.base import Prediction, SaltModel, Settings
from tensiolyte.models.gibbs import Gibbs, rays_of

TENSION_OF_DEPTH = 1e-4 * GAS_CONSTANT
"""mN/m for each kelvin, mol/L and angstrom."""


@dataclass(frozen=True)
class Steps:
    """The potential energy of the ions as it acts in each solution (rows), for each ion (columns)."""

    d: Floats
    """Angstrom."""
    w: Floats
    """kT."""
    image_offset: Floats | None = None
    """The image energy is taken this many angstrom deeper than the ion is. None for no image energy."""


@dataclass(frozen=True)
class BulkState:
    """What the steps may depend on."""

    bulk: Bulk
    solutions: Composition
    volume: Floats
    activities: Activities | None
    """None only for a model whose steps do not need them."""


class LayeredModel(SaltModel):
    variants = ("pitzer", "unit-activity")
    image: bool
    """Whether the screened image energy acts."""
    steps_need_activities: bool
    shared: tuple[str, ...] = ()
    """The names of the parameters that belong to no one ion."""
    weak_steps = False
    nodes: tuple[int, int]
    """Of the Gibbs quadrature, for lone points and for curves."""
    strong_brine_nodes: int | None = None
    """For lone points in strong brine, if they need more."""

    @abstractmethod
    def parameter_table(self, solution: Solution, settings: Settings) -> Floats:
        """The parameters in the order that `steps` expects: one row, or a row for each point."""

    @abstractmethod
    def steps(self, state: BulkState, parameters: Floats) -> Steps:
        """`parameters` has a row of `parameter_table` for each solution."""

    def goal(self, settings: Settings) -> Goal:
        """The numerics of a tension."""
        return Goal(settings.numerics, settings.numerics.tolerance or 0.0, self.weak_steps)

    def activities(self, bulk: Bulk, solutions: Composition, variant: str) -> Activities:
        """As `steps` is to see them."""
        return bulk.activities(solutions)

    def review(self, solution: Solution, settings: Settings) -> list[Note]:
        return [*solution.notes, *solution.bulk.review(solution.composition)]

    def uncertainty(self, solution: Solution, delta_sigma: Floats) -> Floats | None:
        return None

    def owners(self, request: Request) -> set[str]:
        shared = (name.partition(".")[0] for name in self.shared)
        return {*self.dissolve(request).mixture.names, *shared}

    def states(
        self, bulk: Bulk, solutions: Composition, parameters: Floats, activities: Activities | None
    ) -> tuple[States, Floats]:
        """The problems to solve, and the ions' molarities."""
        species = solutions.molality if activities is None else activities.species
        volume = bulk.volume(solutions)
        molarity = species / volume[:, None]
        steps = self.steps(BulkState(bulk, solutions, volume, activities), parameters)
        charges = tuple(ion.charge for ion in bulk.mixture.ions)
        bjerrum = water.bjerrum_length(solutions.temperature, solutions.pressure)
        states = States.build(charges, molarity * PER_CUBIC_ANGSTROM, bjerrum, steps.d, steps.w, steps.image_offset)
        return states, molarity

    def predict(self, request: Request, settings: Settings) -> Prediction:
        solution = self.dissolve(request)
        parameters = self.parameter_table(solution, settings)
        solution = solution.requiring_activities()
        delta_sigma = self.delta_sigma(solution, parameters, settings)
        return Prediction.of(
            solution, delta_sigma, self.review(solution, settings), self.uncertainty(solution, delta_sigma)
        )

    def delta_sigma(
        self,
        solution: Solution,
        parameters: Floats,
        settings: Settings,
        depths: Callable[[States, Goal], Floats] = excess_depths,
    ) -> Floats:
        """The Gibbs integral. Only the reference of a convergence study replaces `depths`."""
        bulk, composition, goal = solution.bulk, solution.composition, self.goal(settings)
        strength = bulk.mixture.ionic_strength(composition.molality)

        def rate(points: Ints, sampled_strength: Floats) -> Floats:
            diluted = composition[points].scaled(sampled_strength / strength[points])
            activities = self.activities(bulk, diluted, settings.variant)
            states, molarity = self.states(bulk, diluted, parameters.take(points, 0, mode="clip"), activities)
            excess = molarity * depths(states, goal)
            if settings.variant == "pitzer":
                excess *= activities.slope
            return -TENSION_OF_DEPTH * diluted.temperature * excess.sum(axis=1)

        ray = rays_of(composition.molality, strength, composition.temperature, composition.pressure, parameters)
        has_curves = ray.max() + 1 < len(ray)
        lone_nodes, curve_nodes = self.nodes
        if goal.numerics.nodes or has_curves:
            gibbs = Gibbs(rate, ray, goal.tolerance, goal.numerics.nodes or curve_nodes)
        else:
            gibbs = Gibbs(rate, ray, goal.tolerance, lone_nodes, self.strong_brine_nodes)
        return gibbs.integrate(strength, bulk.end_of_range(composition.molality), logarithmic=self.image)
