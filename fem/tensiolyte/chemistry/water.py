"""Pure liquid water. Temperatures are in kelvin and pressures in MPa; no pressure means one atmosphere."""

import math
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, cast

import numpy as np

from tensiolyte.chemistry.arrays import ORDINARY, Allowance, Floats, finite_array, greatest, least, one_value
from tensiolyte.chemistry.constants import (
    ANGSTROM,
    ATMOSPHERE,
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
HOTTEST_UNDER_PRESSURE = 473.15
"""The upper end of the correlation for CO2. Past `HOTTEST` a result is marked out of range."""
CRITICAL_TEMPERATURE = 647.096
_SATURATION = {1: -7.85951783, 1.5: 1.84408259, 3: -11.7866497, 3.5: 22.6807411, 4: -15.9618719, 7.5: 1.80122502}
"""The coefficient of each power of 1 - T / Tc in the vapour pressure."""
_COULOMB = ELEMENTARY_CHARGE**2 / (4 * math.pi * VACUUM_PERMITTIVITY * BOLTZMANN)


def _once_for_an_isotherm[F: Callable[..., Floats]](formula: F) -> F:
    """Most batches are at one temperature and one atmosphere, where the formula need be evaluated only once."""
    at_one_temperature = lru_cache(maxsize=64)(lambda kelvin: formula(np.array([kelvin]))[0])

    @wraps(formula)
    def evaluate(temperature: Floats, pressure: Floats | None = None) -> Floats:
        if pressure is None and np.ndim(temperature) == 1 and (kelvin := one_value(temperature)) is not None:
            return np.full(len(temperature), at_one_temperature(kelvin))
        return formula(temperature, pressure)

    return cast(F, evaluate)


def liquid_temperature(values: Any, under_pressure: bool = False, allowed: Allowance = ORDINARY) -> Floats:
    hottest = HOTTEST_UNDER_PRESSURE if under_pressure else HOTTEST
    if type(values) is float and COLDEST <= values <= hottest:
        return np.array(values)
    kelvin = finite_array(values, "temperature", "K", allowed)
    for extreme in (least(kelvin), greatest(kelvin)):
        if extreme < COLDEST or extreme > hottest:
            may_be_celsius = COLDEST <= extreme + ZERO_CELSIUS <= hottest
            hint = f"; for {extreme:g} Celsius give {extreme + ZERO_CELSIUS:g} K" if may_be_celsius else ""
            raise InputError(f"temperature must be {COLDEST} to {hottest} kelvin, not {extreme:g}{hint}")
    return kelvin


def tension(temperature: Floats) -> Floats:
    """mN/m. IAPWS Revised Release on Surface Tension of Ordinary Water Substance (2014), from -25 C."""
    tau = 1 - temperature / CRITICAL_TEMPERATURE
    return 235.8 * tau**1.256 * (1 - 0.625 * tau)


def vapour_pressure(temperature: Floats) -> Floats:
    """MPa. IAPWS Supplementary Release on Saturation Properties of Ordinary Water Substance (1992)."""
    tau = 1 - temperature / CRITICAL_TEMPERATURE
    return 22.064 * np.exp(CRITICAL_TEMPERATURE / temperature * sum(a * tau**n for n, a in _SATURATION.items()))


@_once_for_an_isotherm
def density(temperature: Floats, pressure: Floats | None = None) -> Floats:
    """kg/L. Kell (1975), J. Chem. Eng. Data, 0 to 150 C."""
    t = temperature - ZERO_CELSIUS
    cubic = -7.9870401e-3 + t * (-46.170461e-6 + t * (105.56302e-9 - 280.54253e-12 * t))
    uncompressed = (999.83952 + t * (16.945176 + t * cubic)) / (1000 + 16.879850 * t)
    return uncompressed if pressure is None else uncompressed / (1 - compression(temperature, pressure))


def compression(temperature: Floats, pressure: Floats, stiffening: Floats | float = 0.0) -> Floats:
    """The share of its volume at one atmosphere that water loses at `pressure`.

    This is Tait's equation, fitted to IAPWS-95 within 0.4 kg/m3 from 0 to 200 C and up to 100 MPa. Dissolved ions
    add `stiffening`, in MPa, to its internal pressure.
    """
    t = (temperature - ZERO_CELSIUS) / 100
    internal_pressure = 233.928 + t * (165.777 + t * (-221.354 + t * (79.452 - 10.977 * t)))
    return 0.12156 * np.log1p((pressure - ATMOSPHERE) / (internal_pressure + stiffening))


def permittivity(temperature: Floats, pressure: Floats | None = None) -> Floats:
    """Relative. Malmberg and Maryott, as eq. 25 of Yu et al. (2000), and Archer and Wang's rise with pressure."""
    t = temperature - ZERO_CELSIUS
    uncompressed = 87.74 + t * (-0.40008 + t * (9.398e-4 - 1.41e-6 * t))
    if pressure is None:
        return uncompressed
    compressed = _archer_wang(temperature, pressure, density(temperature, pressure))
    return uncompressed * compressed / _archer_wang(temperature, ATMOSPHERE, density(temperature))


@_once_for_an_isotherm
def bjerrum_length(temperature: Floats, pressure: Floats | None = None) -> Floats:
    """Angstrom."""
    return (_COULOMB / ANGSTROM) / (permittivity(temperature, pressure) * temperature)


@_once_for_an_isotherm
def debye_huckel_slope(temperature: Floats, pressure: Floats | None = None) -> Floats:
    """Pitzer's A_phi, in (kg/mol)^1/2.

    Archer and Wang's permittivity gives the 0.3915 at 25 C that goes with the tabulated Pitzer parameters.
    """
    rho = density(temperature, pressure)
    epsilon = _archer_wang(temperature, ATMOSPHERE if pressure is None else pressure, rho)
    length = _COULOMB / (epsilon * temperature)
    return np.sqrt(2000 * math.pi * AVOGADRO * rho * length) * length / 3


def _archer_wang(t: Floats, p: Floats | float, rho: Floats) -> Floats:
    """The relative permittivity of Archer and Wang (1990), J. Phys. Chem. Ref. Data 19, 371."""
    above = t - 215
    root = np.sqrt(above)
    kirkwood = 1 + rho * (
        -4.044525e-2 * p / t + 103.6180 / np.sqrt(t) + 75.32165 / above - 23.23778 / root
        - 3.548184 / np.sqrt(root) + np.exp((-1246.311 - 0.6928953 * p) / t + (263307.7 - 204.4473 * p) / t**2)
    )  # fmt: skip
    dipolar = kirkwood * 6.1375776e-30**2 / (3 * VACUUM_PERMITTIVITY * BOLTZMANN * t)
    polarisation = 1 + 9 * (AVOGADRO * 1000 * rho / (3 * MOLAR_MASS)) * (18.1458392e-30 + dipolar)
    return (polarisation + np.sqrt(polarisation**2 + 8)) / 4
