"""The grid of points that a sweep computes for one solute under one model."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.chemistry.request import SCALES, Request, make_request
from tensiolyte.models.base import Parameter, Settings


@dataclass(frozen=True)
class Points:
    """Arrays have an entry for each point."""

    parameters: dict[Parameter, Floats]
    temperature: Floats
    pressure: Floats | None
    concentration: Floats


@dataclass(frozen=True)
class Block:
    """The concentration runs fastest, then the pressure, the temperature and the parameters."""

    solute: str
    recipe: dict[str, float] | None
    settings: Settings
    scale: str
    concentrations: Floats
    temperatures: Floats
    gas: str
    pressures: Floats | None
    grid: dict[Parameter, Floats]
    additions: tuple[str, ...] = ()

    @property
    def axes(self) -> list[Floats]:
        axes = [*self.grid.values(), self.temperatures, self.pressures, self.concentrations]
        return [axis for axis in axes if axis is not None]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    @property
    def points(self) -> int:
        return math.prod(self.shape)

    @property
    def scales_a_recipe(self) -> bool:
        """Whether the concentration multiplies the amounts of a mixture. With a water activity they are only ratios."""
        return self.recipe is not None and self.scale != "water_activity"

    def at(self, indices: Ints) -> Points:
        values = [axis[index] for axis, index in zip(self.axes, np.unravel_index(indices, self.shape), strict=True)]
        parameters = dict(zip(self.grid, values, strict=False))
        return Points(parameters, values[len(self.grid)], None if self.pressures is None else values[-2], values[-1])

    def dilute_request(self) -> Request:
        """One point that any model of this solute can take, whatever the concentrations of the grid."""
        concentration = 0.999 if self.scale == "water_activity" else 1e-3
        return self.request(replace(self.at(np.array([0])), concentration=np.array([concentration])))

    def request(self, points: Points) -> Request:
        conditions: dict[str, Any] = {"temperature": points.temperature, "gas": self.gas, "pressure": points.pressure}
        if not self.scales_a_recipe:
            conditions[self.scale] = points.concentration
            return make_request(self.recipe or self.solute, **conditions)
        assert self.recipe is not None
        composition = {name: part * points.concentration for name, part in self.recipe.items()}
        return make_request(composition, unit=SCALES[self.scale].name, **conditions)
