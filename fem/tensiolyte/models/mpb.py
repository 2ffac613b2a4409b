"""The model for real brines: steps for each ion, the image energy, and shells that thin as water runs short."""

from functools import cached_property

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import temperature_note
from tensiolyte.chemistry.mixture import Mixture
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
THINNING = "hydration.thinning"


class Mpb(LayeredModel):
    name = "mpb"
    summary = "Poisson-Boltzmann with image forces and full Pitzer activities, for any brine"
    image = True
    shared = (THINNING,)
    tolerance = 2e-5
    nodes = (8, 16)

    @cached_property
    def defaults(self) -> dict[str, float]:
        return flat_steps(FITTED["steps"]) | {THINNING: FITTED["thinning"]}

    def parameter(self, name: str) -> Parameter:
        if name.strip().lower() != THINNING:
            return super().parameter(name)
        return Parameter(THINNING, "", FITTED["thinning"], FITTED["thinning"], 0.0, 100.0)

    def steps(self, mixture: Mixture, table: Floats, ln_water_activity: Floats | None) -> tuple[Floats, Floats]:
        """As water runs short, a shell gets thinner, and the step of an ion that has none gets weaker."""
        assert ln_water_activity is not None
        d, w = super().steps(mixture, table, None)
        kept = 1 / (1 - table[:, -1] * np.minimum(ln_water_activity, 0))[:, None]
        shell = np.array([ion not in FITTED["without_shell"] for ion in mixture.names])
        return np.where(shell, d * kept, d), np.where(shell, w, w * kept)

    def uncertainty(self, equivalents: Floats) -> Floats:
        return FITTED["uncertainty"] * equivalents

    def review(self, solution: Solution, options: Options) -> list[Note]:
        notes = super().review(solution, options)
        notes.append(temperature_note(self.name, solution.temperature, COLDEST, HOTTEST))
        for ion, own in zip(solution.mixture.names, solution.molality.T, strict=True):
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
