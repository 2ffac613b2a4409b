"""What the image-force theories of dilute 1:1 salts share: the increment is sigma_0 times a function of y.

Here sigma_0 = c kT l_B / 2 and y = kappa l_B / 2, with c the salt's density and l_B the Bjerrum length.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import ROUNDING, temperature_note
from tensiolyte.chemistry.constants import PER_CUBIC_ANGSTROM, ZERO_CELSIUS
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.pitzer.parameters import tabulated_salts
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.species import Salt, parse_salt
from tensiolyte.errors import InputError
from tensiolyte.models.base import Prediction, SaltModel, Settings
from tensiolyte.models.coverage import Coverage
from tensiolyte.models.layered import TENSION_OF_EXCESS_LENGTH

MAX_MOLARITY = 0.15
"""Levin (2000), after eq. 27."""
COLDEST, HOTTEST = ZERO_CELSIUS, ZERO_CELSIUS + 100


class DiluteModel(SaltModel):
    @abstractmethod
    def ratio(self, y: Floats, variant: str) -> Floats:
        """The excess tension over sigma_0, at y = kappa l_B / 2."""

    def predict(self, request: Request, settings: Settings) -> Prediction:
        solution = self.dissolve(request)
        mixture, temperature = solution.mixture, solution.temperature
        for salt, share in zip(mixture.salts, mixture.shares(solution.molality).T, strict=True):
            if share.any() or len(mixture.salts) == 1:
                self._require_monovalent(salt)
        molarity = solution.total_molality / solution.volume
        half_bjerrum = water.bjerrum_length(temperature) / 2
        y = np.sqrt(16 * math.pi * half_bjerrum**3 * molarity * PER_CUBIC_ANGSTROM)
        delta_sigma = TENSION_OF_EXCESS_LENGTH * temperature * molarity * half_bjerrum
        has_salt = molarity > 0
        delta_sigma[has_salt] *= self.ratio(y[has_salt], settings.variant)
        past_range = molarity > MAX_MOLARITY + ROUNDING
        notes = [
            *solution.notes,
            Note(f"past the range of {self.name}, {MAX_MOLARITY} mol/L", past_range, out_of_range=True),
            temperature_note(self.name, temperature, COLDEST, HOTTEST),
        ]
        return Prediction.of(solution, delta_sigma, notes)

    def _require_monovalent(self, salt: Salt) -> None:
        if salt.ionic_strength != 1:
            kind = f"{salt.cation.charge}:{-salt.anion.charge}"
            raise InputError(f"{self.name} holds for 1:1 salts only, and {salt.name} is {kind}; use mpb2")

    def solutes(self) -> list[str]:
        return [name for name in tabulated_salts(self.extended) if parse_salt(name).ionic_strength == 1]

    def coverage(self, solute: str) -> Coverage:
        salt = parse_salt(solute)
        self._require_monovalent(salt)
        return Coverage(self.name, salt.name, "molarity", MAX_MOLARITY, COLDEST, HOTTEST)


@cache
def charging_integral(integrand: Callable[[Floats, Floats], Floats], power: int) -> Callable[[Floats], Floats]:
    """The function of y: 2 int_0^1 lambda int_0^inf integrand(s, lambda^power y) ds dlambda.

    The trapezoidal rule is exponentially accurate in ln s and in ln(lambda / (1 - lambda)). A Chebyshev
    series in ln y then serves any number of points; it spans every concentration that is accepted.
    """
    spacing = 0.25
    s = np.exp(np.arange(-32, 64, spacing))
    coupling = 1 / (1 + np.exp(-np.arange(-13, 26, spacing)))  # lambda

    def log_ratio(log_y: Floats) -> Floats:
        over_s = np.array([integrand(s, y * coupling[:, None] ** power) @ s for y in np.exp(log_y)])
        return np.log(2 * spacing**2 * over_s @ (coupling**2 * (1 - coupling)))

    series = Chebyshev.interpolate(log_ratio, deg=70, domain=(-19, 3.5))
    return lambda y: np.exp(series(np.log(y)))


def image_energy(s: Floats, y: Floats) -> Floats:
    """In kT, at s = x / (l_B / 2)."""
    return np.exp(-2 * y * s) / (2 * s)
