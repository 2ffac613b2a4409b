"""Leroy, Lassin, Azaroual and Andre (2010), with the paper's own bulk properties for its six salts."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import ROUNDING, Activities, Bulk, Composition, ln_water_activity, temperature_note
from tensiolyte.chemistry.mixture import Mixture
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.pitzer.bulk import pitzer_bulk
from tensiolyte.chemistry.pitzer.equations import B
from tensiolyte.chemistry.pitzer.parameters import usual_molality
from tensiolyte.chemistry.solution import Solution
from tensiolyte.chemistry.species import parse_salt
from tensiolyte.chemistry.tables import shipped_toml
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.models.base import Settings
from tensiolyte.models.coverage import Coverage
from tensiolyte.models.layered import BulkState
from tensiolyte.models.stepped import SteppedModel, named_steps, steps_of

PAPER = shipped_toml("leroy2010.toml")
COLDEST, HOTTEST = PAPER["temperatures"]


@dataclass(frozen=True)
class _LinearInTemperature:
    """A constant of the paper, on the line through its values at 20 and 25 C."""

    intercept: float
    slope: float

    @classmethod
    def through(cls, values: Floats) -> "_LinearInTemperature":
        slope = float(values[1] - values[0]) / (HOTTEST - COLDEST)
        return cls(float(values[0]) - slope * COLDEST, slope)

    def at(self, temperature: Floats) -> Floats:
        return self.intercept + self.slope * temperature


class _DecayingTerm(NamedTuple):
    """Pitzer's beta exp(-alpha sqrt(m))."""

    beta: float
    alpha: float


class PaperBulk(Bulk):
    """The volumes and Pitzer equations of appendices A and C, for one 1:1 salt."""

    def __init__(self, mixture: Mixture) -> None:
        super().__init__(mixture)
        self._name = mixture.salts[0].name
        self._salt = salt = PAPER["salts"][self._name]
        self._decaying_terms = [_DecayingTerm(salt["beta1"], 2.0)]
        if "beta2" in salt:
            self._decaying_terms.append(_DecayingTerm(salt["beta2"], salt["alpha2"]))
        volumes = PAPER["volumes"]
        cation, anion = mixture.names
        self._water_volume = _LinearInTemperature.through(np.array(volumes["water"]) / PAPER["water_molar_mass"])
        self._salt_volume = _LinearInTemperature.through(np.add(volumes[cation], volumes[anion]) / 1000)
        self._a_phi = _LinearInTemperature.through(np.array(PAPER["debye_huckel_slope"]))

    def volume(self, solutions: Composition) -> Floats:
        m, temperature = solutions.molality[:, 0], solutions.temperature
        return self._water_volume.at(temperature) + m * self._salt_volume.at(temperature)

    def activities(self, solutions: Composition) -> Activities:
        molality = solutions.molality
        m, beta0, cphi = molality[:, 0], self._salt["beta0"], self._salt["cphi"]
        a_phi, root = self._a_phi.at(solutions.temperature), np.sqrt(m)
        shielding = 1 / (1 + B * root)
        debye_huckel = a_phi * root * shielding
        osmotic = 1 - debye_huckel + m * (beta0 + m * cphi)
        slope = 1 - debye_huckel * (1 + shielding / 2) + m * (2 * beta0 + 3 * cphi * m)
        excess_gibbs = -2 / B * a_phi * np.log1p(B * root) + m * (beta0 + cphi / 2 * m)  # in kT for each ion
        for beta, alpha in self._decaying_terms:
            x = alpha * root
            decay = np.exp(-x)
            osmotic += beta * m * decay
            slope += beta * m * decay * (2 - x / 2)
            excess_gibbs -= 2 * beta / alpha**2 * (np.expm1(-x) + x * decay)
        ln_gamma = (excess_gibbs + osmotic - 1)[:, None].repeat(2, axis=1)
        return Activities(molality, ln_gamma, ln_water_activity(osmotic, molality), slope[:, None])

    def review(self, solutions: Composition) -> list[Note]:
        limit = self._salt["max_molality"]
        text = f"past the range of leroy2010 for {self._name}, {limit:g} mol/kg"
        return [Note(text, solutions.molality[:, 0] > limit + ROUNDING, out_of_range=True)]


@lru_cache(maxsize=256)
def _bulk_of(mixture: Mixture) -> Bulk:
    in_paper = len(mixture.salts) == 1 and mixture.salts[0].name in PAPER["salts"]
    return PaperBulk(mixture) if in_paper else pitzer_bulk(mixture)


class Leroy2010(SteppedModel):
    name = "leroy2010"
    summary = "Poisson-Boltzmann with a step for each ion, as published"
    image = False
    energies_need_activities = False
    numerics = Numerics(tolerance=1e-6)
    nodes = (9, 14)

    @cached_property
    def defaults(self) -> dict[str, float]:
        return named_steps(PAPER["steps"])

    def bulk_of(self, mixture: Mixture) -> Bulk:
        return _bulk_of(mixture)

    def energies(self, state: BulkState, parameters: Floats) -> list[Step]:
        return steps_of(*np.hsplit(parameters, 2))

    def review(self, solution: Solution, settings: Settings) -> list[Note]:
        notes = super().review(solution, settings)
        # The paper's temperatures bound its bulk constants and its steps, but not a user's steps.
        user_set_all_steps = all(f"{ion}.d" in settings.parameters for ion in solution.mixture.names)
        if isinstance(solution.bulk, PaperBulk) or not user_set_all_steps:
            notes.append(temperature_note(self.name, solution.temperature, COLDEST, HOTTEST))
        return notes

    def solutes(self) -> list[str]:
        return list(PAPER["salts"])

    def coverage(self, solute: str) -> Coverage:
        salt = parse_salt(solute)
        in_paper = PAPER["salts"].get(salt.name)
        maximum = in_paper["max_molality"] if in_paper else usual_molality(salt)
        return Coverage(self.name, salt.name, "molality", maximum, COLDEST, HOTTEST)
