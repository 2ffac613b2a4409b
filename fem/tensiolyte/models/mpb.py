"""The image energy, and a wall or well for each ion that narrows in strong brine."""

from functools import cached_property

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import temperature_note
from tensiolyte.chemistry.mixture import MINOR_SHARE
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.pitzer.parameters import tabulated_salts
from tensiolyte.chemistry.solution import Solution
from tensiolyte.chemistry.tables import shipped_toml
from tensiolyte.double_layer.energies import Image, Sum
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.models.base import Parameter, Settings
from tensiolyte.models.coverage import Coverage, brine_coverage
from tensiolyte.models.layered import BulkState
from tensiolyte.models.stepped import SteppedModel, named_steps, steps_of

FITTED = shipped_toml("mpb.toml")
COLDEST, HOTTEST = FITTED["temperatures"]
DRYING = "narrowing.drying"
LEAST_SLOPE = 0.1
"""A smooth floor on d ln(activity) / d ln(molality)."""


class Mpb(SteppedModel):
    name = "mpb"
    summary = "Poisson-Boltzmann with image forces and a wall for each ion"
    image = True
    energies_need_activities = True
    shared = (DRYING,)
    numerics = Numerics(tolerance=1e-4)
    nodes = (8, 24)

    @cached_property
    def defaults(self) -> dict[str, float]:
        return named_steps(FITTED["steps"]) | {DRYING: FITTED["drying"]}

    def parameter(self, name: str) -> Parameter:
        if name.strip().lower() != DRYING:
            return super().parameter(name)
        return Parameter(DRYING, "", FITTED["drying"], guess=FITTED["drying"], low=0.0, high=20.0)

    def energies(self, state: BulkState, parameters: Floats) -> list[Sum]:
        """Steps narrow by (1 - drying ln a_w) sqrt(d ln a / d ln m), as water runs short and ions crowd."""
        mixture, activities = state.bulk.mixture, state.activities
        assert activities is not None
        width, energy = np.hsplit(parameters[:, :-1], 2)
        drying = 1 - parameters[:, -1] * np.minimum(activities.ln_water_activity, 0)
        # Far outside their range, the Pitzer equations can take the slope through zero.
        crowding = ((activities.mean_slope**4 + LEAST_SLOPE**4) / (1 + LEAST_SLOPE**4)) ** (1 / 8)
        power = np.array([FITTED["steps"][ion].get("share", 1.0) for ion in mixture.names])
        narrowing = (drying * crowding)[:, None] ** power
        image = Image()
        return [step + image for step in steps_of(width / narrowing, energy)]

    def uncertainty(self, solution: Solution, delta_sigma: Floats) -> Floats:
        return FITTED["uncertainty"] * (solution.mixture.equivalents(solution.molality) / solution.volume)

    def review(self, solution: Solution, settings: Settings) -> list[Note]:
        notes = super().review(solution, settings)
        notes.append(temperature_note(self.name, solution.temperature, COLDEST, HOTTEST))
        for ion, ion_molality in zip(solution.mixture.names, solution.molality.T, strict=True):
            tie = FITTED["steps"].get(ion, {}).get("tied_to")
            if tie and f"{ion}.d" not in settings.parameters and f"{ion}.w" not in settings.parameters:
                text = f"{ion} has no usable measurements: its step is tied to the published {tie}"
                notes.append(Note(text, ion_molality > 0))
        for salt, share in zip(solution.mixture.salts, solution.mixture.shares(solution.molality).T, strict=True):
            if salt.name == "HClO4":
                text = "HClO4 lies far below the published yu2000 curve, by more than the uncertainty says"
                notes.append(Note(text, share > MINOR_SHARE))
        return notes

    def solutes(self) -> list[str]:
        return [*tabulated_salts(self.extended), "seawater"]

    def coverage(self, solute: str) -> Coverage:
        return brine_coverage(self.name, solute, COLDEST, HOTTEST)
