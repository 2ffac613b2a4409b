"""The problem that the user has built in COMSOL, as far as we know it, and our solution of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.request import Request
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.field import Field
from tensiolyte.double_layer.solve import solve_one
from tensiolyte.double_layer.states import States
from tensiolyte.errors import TensiolyteError
from tensiolyte.models.base import Settings
from tensiolyte.tension.profiles import Profile, field_of, solve_profile


@dataclass(frozen=True, eq=False)
class Case:
    """A solution under a model, as `comsol_export` writes it."""

    request: Request
    settings: Settings

    @cached_property
    def profile(self) -> Profile:
        return solve_profile(self.request, self.settings)[0]


@dataclass(frozen=True, eq=False)
class Problem:
    """A case, with any of the changes that a user can make to it in COMSOL."""

    case: Case
    steps: Mapping[str, Step] = field(default_factory=dict)
    """They act as they are, in place of those that the model derives for this solution."""
    medium_permittivity: float | None = None
    """Replaces water's in Poisson's equation."""
    image_permittivity: float | None = None
    """Replaces water's in the image energy, and in the Debye length that screens it and sets the far end."""

    @cached_property
    def profile(self) -> Profile:
        """Its potential, concentrations, steps and nodes hold the changes. The rest is the model's own."""
        unchanged = self.case.profile
        state = field_of(unchanged, "compare").state
        if not self.steps and self.medium_permittivity is None and self.image_permittivity is None:
            return unchanged
        steps = unchanged.steps | dict(self.steps)
        state = self._changed(state, list(steps.values()))
        numerics = self.case.settings.profile_numerics
        tolerance = numerics.tolerance or 0.0
        cells, solved = solve_one(state, numerics, tolerance)
        solution = Field(state, cells, numerics.degree, solved.potential)
        return replace(unchanged, steps=steps, nodes=cells.left, _field=solution).at(cells.left)

    def _changed(self, state: States, steps: list[Step]) -> States:
        state = replace(state, d=np.array([[step.d for step in steps]]), w=np.array([[step.w for step in steps]]))
        if self.medium_permittivity is not None:
            state = replace(state, strength=state.strength * self.water_permittivity / self.medium_permittivity)
        if self.image_permittivity is not None:
            ratio = self.water_permittivity / self.image_permittivity
            image = None if state.image is None else state.image * ratio
            state = replace(state, image=image, kappa=state.kappa * math.sqrt(ratio))
        return state

    @property
    def is_solvable(self) -> bool:
        """False where the model lacks an ion, or the solver fails."""
        try:
            return self.profile is not None
        except TensiolyteError:
            return False

    @property
    def water_permittivity(self) -> float:
        return float(water.permittivity(self.case.request.temperature)[0])

    def with_width(self, ion: str, angstroms: float) -> "Problem":
        return replace(self, steps={**self.steps, ion: Step(angstroms, self.profile.steps[ion].w)})

    def with_energy(self, ion: str, kt: float) -> "Problem":
        return replace(self, steps={**self.steps, ion: Step(self.profile.steps[ion].d, kt)})

    def with_parameter(self, name: str, value: float) -> "Problem":
        return replace(self, case=replace(self.case, settings=self.case.settings.with_parameters({name: value})))

    def with_settings(self, **changes: Any) -> "Problem":
        return replace(self, case=replace(self.case, settings=replace(self.case.settings, **changes)))

    def with_request(self, **changes: Any) -> "Problem":
        return replace(self, case=replace(self.case, request=replace(self.case.request, **changes)))

    def with_medium(self, permittivity: float) -> "Problem":
        return replace(self, medium_permittivity=permittivity)

    def with_permittivity(self, permittivity: float) -> "Problem":
        """As if eps_w were changed, which the medium and the image energy both use."""
        return replace(self, medium_permittivity=permittivity, image_permittivity=permittivity)

    def as_exported(self) -> "Problem":
        """With the steps and eps_w held, as they are in COMSOL when only c0 or T0 is swept."""
        return replace(self, steps=self.profile.steps).with_permittivity(self.water_permittivity)

    def with_temperature(self, kelvin: float) -> "Problem":
        return self.with_request(temperature=water.liquid_temperature([kelvin]))

    def with_concentration_times(self, factor: float) -> "Problem":
        amounts = tuple(replace(amount, values=amount.values * factor) for amount in self.case.request.amounts)
        return self.with_request(amounts=amounts)
