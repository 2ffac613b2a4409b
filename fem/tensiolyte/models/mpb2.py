"""The default model: each ion feels one weak energy within one common layer, and the solution responds linearly.

A weak field W changes the density of a real solution by -W / chi, where chi = d ln a / d ln c is its stiffness.
So each ion is given the step W / chi, and its Boltzmann profile is then that of the real solution. The Gibbs
equation multiplies by chi again, and to first order the increment is kT d sum c_j W_j, as perturbation theory
demands. The PDE adds the image energy, the double layer and the higher orders.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import Activities, Bulk, Composition
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.pitzer.bulk import LEAST_STABLE_SLOPE
from tensiolyte.chemistry.solution import Solution
from tensiolyte.double_layer.energies import MAX_DISTANCE, Image, Step, Sum
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.models.base import Parameter, Settings, as_table
from tensiolyte.models.fitted_ions import FittedIons
from tensiolyte.models.layered import BulkState, LayeredModel

WIDTH, IMAGE_OFFSET, CAPACITY = "layer.width", "layer.image_offset", "layer.capacity"
_LOG_STEP = 1e-5


class Mpb2(FittedIons, LayeredModel):
    name = "mpb2"
    summary = "Poisson-Boltzmann with image forces and steps that follow the activities, for any brine"
    ion_parameter = Parameter("energy", "kT", None, guess=0.3, low=-2.0, high=10.0)
    shared = (WIDTH, IMAGE_OFFSET, CAPACITY)
    image = True
    energies_need_activities = True
    numerics = Numerics(degree=3, length=4, tolerance=1e-4)
    weak_field = True
    nodes = (8, 24)
    strong_brine_nodes = 16

    @cached_property
    def shared_parameters(self) -> list[Parameter]:
        layer = self.calibration["layer"]
        return [
            Parameter(WIDTH, "angstrom", layer["width"], guess=10.0, low=0.0, high=MAX_DISTANCE),
            Parameter(IMAGE_OFFSET, "angstrom", layer["image_offset"], guess=3.0, low=0.0, high=MAX_DISTANCE),
            Parameter(CAPACITY, "kT2 mol/L", layer["capacity"], guess=0.2, low=1e-3, high=math.inf),
        ]

    def parameter_table(self, solution: Solution, settings: Settings) -> Floats:
        """Each ion's energy, then the shared parameters."""
        known = {**self.defaults, **settings.parameters}
        return as_table([*self.ion_values(solution, settings), *(known[name] for name in self.shared)])

    def activities(self, bulk: Bulk, solutions: Composition, variant: str) -> Activities:
        real = bulk.activities(solutions)
        return replace(real, slope=np.ones_like(real.slope)) if variant == "unit-activity" else real

    def energies(self, state: BulkState, parameters: Floats) -> list[Sum]:
        bulk, solutions, volume, activities = state.bulk, state.solutions, state.volume, state.activities
        assert activities is not None
        energy, (width, image_offset, capacity) = parameters[:, :-3], parameters[:, -3:].T.copy()
        molarity_slope = 1 - np.log(bulk.volume(solutions.scaled(math.exp(_LOG_STEP))) / volume) / _LOG_STEP
        # A surface that attracts the ions on balance, as it does those of acids, fills up.
        total = activities.species.sum(axis=1)
        attraction = np.maximum(-(activities.species * energy).sum(axis=1) / total, 0)
        saturation_factor = 1 / (1 + (attraction**2 * total / volume / capacity) ** 2)
        w = linear_response(energy, activities, bulk.mixture.charges, molarity_slope, saturation_factor)
        image = Image.for_each_state(offset=image_offset)
        return [Step.for_each_state(d=width, w=of_ion) + image for of_ion in w.T.copy()]

    def review(self, solution: Solution, settings: Settings) -> list[Note]:
        return [*super().review(solution, settings), *self.review_calibration(solution, settings)]


def linear_response(
    energy: Floats, activities: Activities, charges: Floats, molarity_slope: Floats, saturation_factor: Floats
) -> Floats:
    """The steps that give ideal ions the densities of the real ones in the field `energy`.

    The field is split by what it does. The part that dilutes the whole solution, and the part that separates
    charge, meet the stiffness chi. In a mixture a third part exchanges one salt for another, which the solution
    resists about as an ideal one does. For one salt that part is zero, and the result is energy / chi.

    molarity_slope: d ln(molarity) / d ln(molality).
    saturation_factor: the share of the first part that acts.
    """
    share = activities.species / activities.species.sum(axis=1, keepdims=True)

    def mean(values: Floats) -> Floats:
        return np.einsum("pi,pi->p", share, values)[:, None]

    def along_charge(values: Floats) -> Floats:
        return charges * ((share * values) @ charges / (share @ charges**2))[:, None]

    slope = activities.slope
    # Far outside their range, the Pitzer equations can take the mean slope through zero.
    mean_slope = (mean(slope) ** 4 + LEAST_STABLE_SLOPE**4) ** 0.25
    chi = mean_slope / molarity_slope[:, None]
    exchanging = energy - mean(energy) * slope / mean_slope
    exchanging -= along_charge(exchanging)
    exchanging -= mean(slope * exchanging) / mean_slope  # so that it adds nothing to the Gibbs sum
    return (saturation_factor[:, None] * mean(energy) + along_charge(energy)) / chi + exchanging
