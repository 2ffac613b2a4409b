"""The problem that the user has built in COMSOL, as far as we know it, and our solution of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from tensiolyte.chemistry import water
from tensiolyte.chemistry.request import Request
from tensiolyte.comsol.model_files import bulk_permittivity
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.solve import solve_one
from tensiolyte.double_layer.states import States
from tensiolyte.errors import InputError, TensiolyteError
from tensiolyte.models.base import Settings
from tensiolyte.tension.profile_result import Profile, field_of
from tensiolyte.tension.profiles import solve_profile


@dataclass(frozen=True, eq=False)
class Original:
    """A solution under a model, as `comsol_export` writes it."""

    request: Request
    settings: Settings

    @cached_property
    def profile(self) -> Profile:
        return solve_profile(self.request, self.settings)[0]


@dataclass(frozen=True, eq=False)
class Problem:
    """The original, with any of the changes that a user can make to it in COMSOL."""

    original: Original
    steps: Mapping[str, Step] = field(default_factory=dict)
    """They act as they are, in place of those that the model derives for this solution."""
    medium_permittivity: float | None = None
    """Replaces water's in Poisson's equation."""
    image_permittivity: float | None = None
    """Replaces water's in the image energy, and in the Debye length that screens it and sets the far end."""

    @cached_property
    def profile(self) -> Profile:
        """Its potential, concentrations, steps and nodes hold the changes. The rest is the model's own."""
        unchanged = self.original.profile
        state = field_of(unchanged, "compare").state
        if not self.steps and self.medium_permittivity is None and self.image_permittivity is None:
            return unchanged
        steps = unchanged.steps | dict(self.steps)
        solution, _ = solve_one(self._changed(state), self.original.settings.numerics.profile)
        return replace(unchanged, steps=steps, nodes=solution.nodes, _field=solution).at(solution.nodes)

    def _changed(self, state: States) -> States:
        state = state.with_steps(self.steps)
        if self.medium_permittivity is not None:
            state = replace(state, coupling=state.coupling * self.water_permittivity / self.medium_permittivity)
        if self.image_permittivity is not None:
            ratio, before = self.water_permittivity / self.image_permittivity, state.conditions
            changed = replace(before, bjerrum=before.bjerrum * ratio, kappa=before.kappa * math.sqrt(ratio))
            state = replace(state, conditions=changed)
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
        return bulk_permittivity(field_of(self.original.profile, "compare").state)

    def with_width(self, ion: str, angstroms: float) -> "Problem":
        return replace(self, steps={**self.steps, ion: Step(angstroms, self.profile.steps[ion].w)})

    def with_energy(self, ion: str, kt: float) -> "Problem":
        return replace(self, steps={**self.steps, ion: Step(self.profile.steps[ion].d, kt)})

    def with_parameter(self, name: str, value: float) -> "Problem":
        return replace(
            self, original=replace(self.original, settings=self.original.settings.with_parameters({name: value}))
        )

    def with_settings(self, **changes: Any) -> "Problem":
        return replace(self, original=replace(self.original, settings=replace(self.original.settings, **changes)))

    def with_request(self, **changes: Any) -> "Problem":
        return replace(self, original=replace(self.original, request=replace(self.original.request, **changes)))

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
        if self.original.request.water_activity is not None:
            raise InputError("a swept c0 needs the solution by its concentration, not by a humidity")
        amounts = tuple(replace(amount, values=amount.values * factor) for amount in self.original.request.amounts)
        return self.with_request(amounts=amounts)
