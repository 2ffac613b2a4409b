"""The model for real brines: steps for each ion, the image energy, and shells that thin as water runs short."""

from functools import cached_property

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import Activities, temperature_note
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.pitzer_parameters import salt_parameters, tabulated_salts, usual_molality
from tensiolyte.chemistry.request import MAX_SALINITY, is_seawater
from tensiolyte.chemistry.solution import Solution
from tensiolyte.chemistry.species import parse_salt
from tensiolyte.chemistry.tables import shipped_toml
from tensiolyte.models.base import Coverage, Options, Parameter
from tensiolyte.models.layered import LayeredModel, flat_steps

FITTED = shipped_toml("mpb.toml")
COLDEST, HOTTEST = FITTED["temperatures"]


class Mpb(LayeredModel):
    name = "mpb"
    summary = "Poisson-Boltzmann with image forces and full Pitzer activities, for any brine"
    image = True
    shared = ("hydration.exponent", "hydration.core")
    tolerance = 2e-5
    nodes = (8, 16)

    @cached_property
    def defaults(self) -> dict[str, float]:
        return flat_steps(FITTED["steps"]) | {f"hydration.{k}": value for k, value in FITTED["hydration"].items()}

    def parameter(self, name: str) -> Parameter:
        if (name := name.strip()).lower() not in self.shared:
            return super().parameter(name)
        value = self.defaults[name.lower()]
        return Parameter(name.lower(), "", value, value, 0.0, 1.0 if name.lower().endswith("core") else 50.0)

    def distances(self, d: Floats, shared: Floats, molality: Floats, activities: Activities | None) -> Floats:
        assert activities is not None
        exponent, core = shared.T
        return d * (core + (1 - core) * np.exp(exponent * activities.ln_water_activity(molality)))[:, None]

    def uncertainty(self, equivalents: Floats) -> Floats:
        return FITTED["uncertainty"] * equivalents

    def review(self, solution: Solution, options: Options) -> list[Note]:
        notes = super().review(solution, options)
        notes.append(temperature_note(self.name, solution.temperature, COLDEST, HOTTEST))
        mixture = solution.mixture
        charge = solution.molality * np.abs(mixture.charges)
        for ion, own in zip(mixture.names, charge.T, strict=True):
            tie = FITTED["steps"].get(ion, {}).get("tied_to")
            if tie and f"{ion}.d" not in options.parameters and f"{ion}.w" not in options.parameters:
                text = f"{ion} has no usable measurements: its step is tied to the published {tie}"
                notes.append(Note(text, own > 0))
        return notes

    def solutes(self) -> list[str]:
        return [*tabulated_salts(), "seawater"]

    def coverage(self, solute: str) -> Coverage:
        if is_seawater(solute):
            return Coverage(self.name, "seawater", "salinity", MAX_SALINITY, COLDEST, HOTTEST)
        salt = parse_salt(solute)
        maximum, parameters = usual_molality(salt), salt_parameters(salt)
        assert parameters is not None
        return Coverage(self.name, salt.name, "molality", maximum, COLDEST, min(HOTTEST, parameters.max_temperature))
