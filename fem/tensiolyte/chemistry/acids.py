"""What a pH says of a solution: its acid, its hydroxide, and the forms of its carbon.

The constants and the extended Debye-Hueckel law are those of PHREEQC's phreeqc.dat. Of its ion pairs, only
bisulfate and NaHCO3 are counted.
"""

from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.constants import GAS_CONSTANT, PER_CUBIC_ANGSTROM, ROOM_TEMPERATURE
from tensiolyte.chemistry.pitzer.bisulfate import ln_association_constant
from tensiolyte.chemistry.tables import shipped_toml


class Speciation(NamedTuple):
    acid: Floats
    """mol/kg of H+, free and in bisulfate."""
    hydroxide: Floats
    """mol/kg."""
    bicarbonate: Floats
    """As a share of all the carbon."""
    carbonate: Floats
    """Likewise. The rest is CO2."""


class AcidsAndBases:
    """The equilibria of a batch of solutions, at fixed temperature, ionic strength sulfate and sodium (mol/kg)."""

    def __init__(self, temperature: Floats, ionic_strength: Floats, sulfate: Floats, sodium: Floats) -> None:
        constants, t = shipped_toml("phreeqc_constants.toml"), temperature
        terms = np.array([np.ones_like(t), t, 1 / t, np.log10(t), t**-2.0, t**2])
        of_water, of_bicarbonate, of_dioxide = 10 ** (np.array(list(constants["log_k"].values())) @ terms)
        bjerrum = water.bjerrum_length(t)
        kappa = np.sqrt(8 * np.pi * bjerrum * ionic_strength * PER_CUBIC_ANGSTROM)
        gamma = {
            name: np.exp(-(charge**2) * bjerrum * kappa / (2 + 2 * kappa * size)) * 10 ** (slope * ionic_strength)
            for name, (charge, size, slope) in constants["activity"].items()
        }
        pair = constants["sodium_bicarbonate"]
        of_pair = 10 ** pair["log_k"] * np.exp(pair["enthalpy"] / GAS_CONSTANT * (1 / ROOM_TEMPERATURE - 1 / t))
        paired = of_pair * sodium * gamma["Na+"] / gamma["NaHCO3"]
        water_activity = np.exp(-2 * ionic_strength * water.MOLAR_MASS)  # of an ideal 1:1 salt
        # Each is a quotient of molalities, but for H+, which enters by its activity.
        self._water = of_water * water_activity / gamma["OH-"]
        self._bicarbonate = of_bicarbonate * gamma["CO3-2"] * (1 / gamma["HCO3-"] + paired)
        self._dioxide = of_dioxide * gamma["CO3-2"] / (gamma["CO2"] * water_activity)
        self._bisulfate = np.exp(ln_association_constant(t)) * gamma["SO4-2"] / gamma["HCO3-"]  # a like ion
        self._proton_gamma, self._sulfate = gamma["H+"], sulfate

    def at(self, ph: Floats) -> Speciation:
        activity = 10.0**-ph
        bisulfate = self._sulfate / (1 + 1 / (self._bisulfate * activity))
        carbonate = 1 / (1 + self._bicarbonate * activity + self._dioxide * activity**2)
        bicarbonate = carbonate * self._bicarbonate * activity
        return Speciation(activity / self._proton_gamma + bisulfate, self._water / activity, bicarbonate, carbonate)
