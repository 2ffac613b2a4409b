"""The double layers of many solutions, solved in one batch."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.chemistry.bulk import Composition
from tensiolyte.chemistry.constants import PER_CUBIC_ANGSTROM
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.solution import Solution
from tensiolyte.double_layer.solve import Goal, solve_states
from tensiolyte.errors import InputError
from tensiolyte.models.base import Model, Settings
from tensiolyte.models.layered import EXCESS_OF_LENGTH, Batch, LayeredModel
from tensiolyte.tension.profile_result import thermal_voltage

BLOCK_POINTS = 65_536
"""Solutions that are solved at a time, which bounds the memory."""
POTENTIAL = "potential_mV"


@dataclass(frozen=True)
class Layers:
    """Arrays have a row for each solution and, where 2D, a column for each ion."""

    molarity: Floats
    excess_length: Floats
    """The excess over the bulk density, in angstrom."""
    potential: Floats
    """At the surface, in kT/e."""


def model_with_excesses(model: Model) -> LayeredModel:
    if not isinstance(model, LayeredModel):
        raise InputError(
            f"{model.name} has no surface excesses, as it solves no double layer; use mpb2, mpb, leroy2010 or a "
            "surface of your own"
        )
    return model


def excess_column(ion: str) -> str:
    return f"excess_{ion}_mol_m2"


@dataclass(frozen=True)
class Interfaces:
    """The solutions of a request, ready to be solved as they are or at other concentrations."""

    model: LayeredModel
    settings: Settings
    request: Request
    solution: Solution
    batches: list[Batch]

    @classmethod
    def of(cls, request: Request, settings: Settings) -> "Interfaces":
        model = model_with_excesses(settings.model)
        solution = model.dissolve(request)
        batches = list(model.batches(solution, settings))
        if model.energies_need_activities:
            solution = solution.requiring_activities()
        return cls(model, settings, request, solution, batches)

    @property
    def ions(self) -> list[str]:
        return list(self.model.surface_ions(self.solution))

    def notes(self) -> list[Note]:
        return self.model.review(self.solution, self.settings)

    def blocks(self) -> Iterator[tuple[Batch, Ints, Ints]]:
        """The points that hold any salt: each block by its indices in its batch, and in the request."""
        for batch in self.batches:
            rows = np.arange(len(self.request))[batch.rows]
            (points,) = batch.composition.molality.any(axis=1).nonzero()
            for start in range(0, len(points), BLOCK_POINTS):
                block = points[start : start + BLOCK_POINTS]
                yield batch, block, rows[block]

    def solve(self, batch: Batch, points: Ints, solutions: Composition) -> Layers:
        """`solutions` have the ion ratios and parameters of the batch's `points`."""
        states = self.model.states(batch, points, solutions)
        found = solve_states(states, Goal(self.settings.numerics.excess))
        return Layers(states.density / PER_CUBIC_ANGSTROM, found.length, found.potential)

    def layers(self) -> Layers:
        """Of the solutions as they are. Pure water has none."""
        shape = len(self.request), len(self.ions)
        layers = Layers(np.zeros(shape), np.zeros(shape), np.zeros(len(self.request)))
        for batch, points, rows in self.blocks():
            found = self.solve(batch, points, batch.composition[points])
            layers.molarity[rows], layers.excess_length[rows] = found.molarity, found.excess_length
            layers.potential[rows] = found.potential
        return layers

    def excess_columns(self, layers: Layers) -> dict[str, Floats]:
        excess = EXCESS_OF_LENGTH * layers.molarity * layers.excess_length + 0.0  # no negative zero
        columns = dict(zip(map(excess_column, self.ions), excess.T, strict=True))
        return columns | {POTENTIAL: thermal_voltage(self.solution.temperature) * layers.potential}
