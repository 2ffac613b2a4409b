"""Pure liquid water at atmospheric pressure. Temperatures are in kelvin."""

import math
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Floats, finite_array
from tensiolyte.chemistry.constants import (
    ANGSTROM,
    AVOGADRO,
    BOLTZMANN,
    ELEMENTARY_CHARGE,
    VACUUM_PERMITTIVITY,
    ZERO_CELSIUS,
)
from tensiolyte.errors import InputError

MOLAR_MASS = 0.0180153
"""kg/mol."""
COLDEST, HOTTEST = 248.15, 423.15
"""What is accepted at all: the lower end of the tension's formula and the upper end of the density's."""
_COULOMB = ELEMENTARY_CHARGE**2 / (4 * math.pi * VACUUM_PERMITTIVITY * BOLTZMANN)


def liquid_temperature(values: Any) -> Floats:
    if type(values) is float and COLDEST <= values <= HOTTEST:
        return np.array(values)
    kelvin = finite_array(values, "temperature")
    for extreme in (kelvin.min(), kelvin.max()):
        if not COLDEST <= extreme <= HOTTEST:
            celsius = COLDEST <= extreme + ZERO_CELSIUS <= HOTTEST
            hint = f"; for {extreme:g} Celsius give {extreme + ZERO_CELSIUS:g} K" if celsius else ""
            raise InputError(f"temperature must be {COLDEST} to {HOTTEST} kelvin, not {extreme:g}{hint}")
    return kelvin


def tension(temperature: Floats) -> Floats:
    """mN/m. IAPWS Revised Release on Surface Tension of Ordinary Water Substance (2014), from -25 C."""
    tau = 1 - temperature / 647.096
    return 235.8 * tau**1.256 * (1 - 0.625 * tau)


def density(temperature: Floats) -> Floats:
    """kg/L. Kell (1975), J. Chem. Eng. Data, 0 to 150 C."""
    t = temperature - ZERO_CELSIUS
    cubic = -7.9870401e-3 + t * (-46.170461e-6 + t * (105.56302e-9 - 280.54253e-12 * t))
    return (999.83952 + t * (16.945176 + t * cubic)) / (1000 + 16.879850 * t)


def permittivity(temperature: Floats) -> Floats:
    """Relative. Malmberg and Maryott, as eq. 25 of Yu et al. (2000)."""
    t = temperature - ZERO_CELSIUS
    return 87.74 + t * (-0.40008 + t * (9.398e-4 - 1.41e-6 * t))


def bjerrum_length(temperature: Floats) -> Floats:
    """Angstrom."""
    return (_COULOMB / ANGSTROM) / (permittivity(temperature) * temperature)


def debye_huckel_slope(temperature: Floats) -> Floats:
    """Pitzer's A_phi, in (kg/mol)^1/2.

    It takes the permittivity of Archer and Wang (1990), J. Phys. Chem. Ref. Data 19, 371, which gives the
    0.3915 at 25 C that goes with the tabulated Pitzer parameters.
    """
    t, p, rho = temperature, 0.101325, density(temperature)
    above = t - 215
    kirkwood = 1 + rho * (
        -4.044525e-2 * p / t + 103.6180 * t**-0.5 + 75.32165 / above - 23.23778 * above**-0.5
        - 3.548184 * above**-0.25 + np.exp((-1246.311 - 0.6928953 * p) / t + (263307.7 - 204.4473 * p) / t**2)
    )  # fmt: skip
    dipolar = kirkwood * 6.1375776e-30**2 / (3 * VACUUM_PERMITTIVITY * BOLTZMANN * t)
    polarisation = 1 + 9 * (AVOGADRO * 1000 * rho / (3 * MOLAR_MASS)) * (18.1458392e-30 + dipolar)
    epsilon = (polarisation + np.sqrt(polarisation**2 + 8)) / 4
    return np.sqrt(2000 * math.pi * AVOGADRO * rho * (_COULOMB / (epsilon * t)) ** 3) / 3
