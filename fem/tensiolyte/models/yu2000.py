"""Yu, Gao and Li (2000): a surface phase whose salt is a fraction g of the bulk's."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import ROUNDING, Bulk, Composition, temperature_note
from tensiolyte.chemistry.constants import GAS_CONSTANT
from tensiolyte.chemistry.flaws import refuse_past_limits
from tensiolyte.chemistry.mixture import mixture_of
from tensiolyte.chemistry.msa import msa_bulk
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.pitzer.bulk import pitzer_bulk
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.solution import Solution, dissolve
from tensiolyte.chemistry.species import Salt, parse_salt
from tensiolyte.chemistry.tables import shipped_csv
from tensiolyte.errors import InputError, unknown
from tensiolyte.models.base import Parameter, Prediction, SaltModel, Settings, split_name
from tensiolyte.models.coverage import Coverage

WATER_MOLALITY = 55.51
MOLAR_AREA = 7225.0
"""Of water, in m2/mol."""
COLDEST, HOTTEST = 283.15, 353.15


class _Published(NamedTuple):
    beta: float
    max_molality: float
    """Of the data that beta was fitted to."""


class _SingleSalt(NamedTuple):
    """One salt of a mixture, alone in water at the mixture's ionic strength, or at none where it is absent."""

    bulk: Bulk
    solutions: Composition
    strength_share: Floats
    """The salt's share of the mixture's ionic strength."""


@cache
def _published() -> dict[str, _Published]:
    rows = shipped_csv("yu2000.csv")
    return {row["salt"]: _Published(float(row["beta"]), float(row["max_molality"])) for row in rows}


def _salts(solution: Solution) -> dict[Salt, Floats]:
    """The molality of each salt: as the user gave them, or else with the ions paired in proportion to their charge."""
    mixture = solution.mixture
    salts = solution.salts or dict(zip(mixture.salts, mixture.salt_molalities(solution.molality).T, strict=True))
    return {salt: m for salt, m in salts.items() if m.any() or len(salts) == 1}


class Yu2000(SaltModel):
    name = "yu2000"
    summary = "A surface phase, with the modified mean spherical approximation"
    variants = ("msa", "pitzer")

    def parameter(self, name: str) -> Parameter:
        owner, quantity = split_name(name, "NaCl.beta")
        if quantity != "beta":
            raise unknown("parameter", name, [f"{owner}.beta"])
        salt = parse_salt(owner).name
        default = _published()[salt].beta if salt in _published() else None
        return Parameter(f"{salt}.beta", "", default, guess=0.1, low=-1.0, high=0.999)

    def owners(self, request: Request) -> set[str]:
        return {salt.name for salt in _salts(self.dissolve(request))}

    def predict(self, request: Request, settings: Settings) -> Prediction:
        # One salt's humidity is converted with the activities that the tension then uses.
        by_msa = request.water_activity is not None and settings.variant == "msa" and len(request.amounts) == 1
        solution = dissolve(request, msa_bulk, extended=self.extended) if by_msa else self.dissolve(request)
        salts, temperature = _salts(solution), solution.temperature
        denominator = 1 + 2 * solution.molality.sum(axis=1) / WATER_MOLALITY  # of g = 1 - beta / denominator
        surface_salts = {salt: m * (1 - self._beta(salt, settings) / denominator) for salt, m in salts.items()}

        notes = [*solution.notes, temperature_note(self.name, temperature, COLDEST, HOTTEST)]
        for single in _single_salts(salts, temperature, settings.variant):
            notes += single.bulk.review(single.solutions)
        notes.append(self._range_note(salts, settings, len(request)))

        in_bulk = _osmolality(salts, temperature, settings.variant)
        in_surface = _osmolality(surface_salts, temperature, settings.variant)
        delta_sigma = 1000 * GAS_CONSTANT * temperature / (WATER_MOLALITY * MOLAR_AREA) * (in_bulk - in_surface)
        return Prediction.of(solution, delta_sigma, notes)

    def _beta(self, salt: Salt, settings: Settings) -> float | Floats:
        name = f"{salt.name}.beta"
        if name in settings.parameters:
            return settings.parameters[name]
        if salt.name not in _published():
            raise InputError(f"yu2000 has no beta for {salt.name}; set the parameter {name}, or use mpb2")
        return _published()[salt.name].beta

    def _range_note(self, salts: dict[Salt, Floats], settings: Settings, points: int) -> Note:
        """A beta that the user set has no range. The other salts share theirs."""
        limits = {
            salt: _published()[salt.name].max_molality
            for salt in salts
            if f"{salt.name}.beta" not in settings.parameters
        }
        range_used = sum((salts[salt] / limit for salt, limit in limits.items()), np.zeros(points))
        text = "past the range of yu2000"
        if len(limits) == 1:
            ((salt, limit),) = limits.items()
            text += f" for {salt.name}, {limit:g} mol/kg"
        return Note(text, range_used > 1 + ROUNDING, out_of_range=True)

    def solutes(self) -> list[str]:
        return list(_published())

    def coverage(self, solute: str) -> Coverage:
        salt = parse_salt(solute)
        maximum = msa_bulk(mixture_of((salt.cation, salt.anion))).msa.max_molality
        if salt.name in _published() and (published := _published()[salt.name].max_molality) <= maximum:
            return Coverage(self.name, salt.name, "molality", published, COLDEST, HOTTEST)
        return Coverage(self.name, salt.name, "molality", maximum, COLDEST, HOTTEST, "the fitted cation diameter")


def _single_salts(salts: dict[Salt, Floats], temperature: Floats, variant: str) -> Iterator[_SingleSalt]:
    strength = sum((salt.ionic_strength * m for salt, m in salts.items()), np.zeros_like(temperature))
    for salt, m in salts.items():
        mixture = mixture_of((salt.cation, salt.anion))
        bulk = msa_bulk(mixture) if variant == "msa" else pitzer_bulk(mixture)
        molality_alone = np.where(m > 0, strength / salt.ionic_strength, 0)
        solutions = Composition(molality_alone[:, None] * salt.counts, temperature)
        refuse_past_limits(bulk.missing_pairs(solutions))
        share = np.divide(salt.ionic_strength * m, strength, out=np.zeros_like(strength), where=m > 0)
        yield _SingleSalt(bulk, solutions, share)


def _osmolality(salts: dict[Salt, Floats], temperature: Floats, variant: str) -> Floats:
    """The molality of all ions times the osmotic coefficient, which eq. 24 averages over the single salts."""
    osmotic = np.zeros_like(temperature)
    for single in _single_salts(salts, temperature, variant):
        present = single.strength_share > 0
        if present.any():
            solutions = single.solutions[present]
            osmolality_alone = -single.bulk.activities(solutions).ln_water_activity / water.MOLAR_MASS
            osmotic[present] += single.strength_share[present] * osmolality_alone / solutions.molality.sum(axis=1)
    return osmotic * sum(sum(salt.counts) * m for salt, m in salts.items())
