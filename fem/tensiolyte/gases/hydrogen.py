"""Brine against hydrogen.

    tension(H2, water) = IAPWS + p (b0 + b1 (T / 298.15 K - 1))

Hydrogen adsorbs weakly, so the tension falls in proportion to the pressure. Too little dissolves to change the density.
"""

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.gases.base import Gas, Saturated


class Hydrogen(Gas):
    name = "H2"
    coolprop_name = "Hydrogen"

    def saturated_water(self, pressure: Floats, temperature: Floats) -> Saturated:
        lowering = baseline_terms(pressure, temperature) @ self.calibration["baseline"]
        return Saturated(water.tension(temperature) + lowering, np.zeros_like(pressure))


def baseline_terms(pressure: Floats, temperature: Floats) -> Floats:
    """What multiplies b0 and b1 (columns)."""
    return np.column_stack([pressure, pressure * (temperature / ROOM_TEMPERATURE - 1)])
