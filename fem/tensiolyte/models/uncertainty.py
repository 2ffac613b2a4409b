"""The standard uncertainty of `mpb2` and `marcus`, in mN/m. docs/accuracy.md says what each number was sized on."""

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import Composition
from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.chemistry.tables import shipped_toml

HALF_SCATTER_AT = 0.5
"""mol/L of charge at which the calibration's scatter counts by half. Near pure water the increment is exact."""
TEMPERATURE_EXPONENT_DOUBT = 1.0
"""The increment goes as a power of the temperature, whose exponent is this uncertain."""
EXTRAPOLATION_DOUBT = 0.5
"""The relative uncertainty of the part of the increment that is gained past the end of the data."""


def calibration_uncertainty(molarity: Floats, charges: Floats, slope: Floats, scatter: Floats) -> Floats:
    """Of the ions' fitted numbers. `slope` and `scatter` have an entry for each ion.

    slope: the uncertainty of its increment, in mN/m for each mol/L.
    scatter: in mN/m, how far the series behind it may be offset as a whole. It counts by the ion's share of charge.
    """
    charge = molarity * np.abs(charges)
    total = charge.sum(axis=1) / 2
    offset_variance = (charge @ scatter**2) * total / (total + HALF_SCATTER_AT) ** 2
    return np.sqrt(((molarity * slope) ** 2).sum(axis=1) + offset_variance)


def extrapolation_uncertainty(delta_sigma: Floats, solutions: Composition, dilution: Floats) -> Floats:
    """Of the distance from the data. `dilution` is the factor, 1 or more, that brings each solution within them."""
    # Against air the data centre on 25 C. Against a gas they run from there to the top of the gas's range.
    hottest = ROOM_TEMPERATURE if solutions.pressure is None else shipped_toml("gases.toml")["temperatures"][1]
    temperature = solutions.temperature
    of_temperature = TEMPERATURE_EXPONENT_DOUBT * np.log(temperature / np.clip(temperature, ROOM_TEMPERATURE, hottest))
    of_concentration = EXTRAPOLATION_DOUBT * (1 - 1 / dilution)
    return np.abs(delta_sigma) * np.hypot(of_temperature, of_concentration)
