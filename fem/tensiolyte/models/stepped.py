"""What `leroy2010` and `mpb` share: each ion has a step of width d and energy w."""

import math
from collections.abc import Mapping

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.solution import Solution
from tensiolyte.chemistry.species import parse_ion
from tensiolyte.double_layer.energies import DEEPEST_WELL, MAX_DISTANCE, Step
from tensiolyte.errors import InputError, unknown
from tensiolyte.models.base import Parameter, Settings, as_table, split_name
from tensiolyte.models.layered import LayeredModel


class SteppedModel(LayeredModel):
    def parameter(self, name: str) -> Parameter:
        owner, quantity = split_name(name, "Na+.d or H+.w")
        if quantity not in ("d", "w"):
            raise unknown(f"parameter of {self.name}", name, (f"{owner}.d", f"{owner}.w", *self.shared))
        name = f"{parse_ion(owner).name}.{quantity}"
        if quantity == "d":
            return Parameter(name, "angstrom", self.defaults.get(name), guess=3.0, low=0.0, high=MAX_DISTANCE)
        return Parameter(name, "kT", self.defaults.get(name, math.inf), guess=1.0, low=DEEPEST_WELL)

    def parameter_table(self, solution: Solution, settings: Settings) -> Floats:
        """Each ion's d, each ion's w, then the shared parameters."""
        ions = solution.mixture.names
        for ion in settings.stepped:
            if ion not in ions:
                raise InputError(f"a step is given for {ion}, but the solution has only {', '.join(ions)}")
        values = {**self.defaults, **settings.parameters}
        for column, ion in enumerate(ions):
            if f"{ion}.d" not in values and solution.molality[:, column].any():
                raise InputError(
                    f"{self.name} has no step for {ion}; give one (steps=, or --step {ion}:d=...), or use mpb2"
                )
        widths = [values.get(f"{ion}.d", 0.0) for ion in ions]
        energies = [values.get(f"{ion}.w", math.inf) for ion in ions]
        return as_table([*widths, *energies, *(values[name] for name in self.shared)])


def steps_of(d: Floats, w: Floats) -> list[Step]:
    """A step for each ion (columns), in each state (rows)."""
    return [Step.for_each_state(d=width, w=energy) for width, energy in zip(d.T.copy(), w.T.copy(), strict=True)]


def named_steps(steps: Mapping[str, Mapping[str, float]]) -> dict[str, float]:
    """A data file's table of steps as parameters, such as {"Na+.d": 4.25}."""
    return {f"{ion}.{key}": step[key] for ion, step in steps.items() for key in ("d", "w")}
