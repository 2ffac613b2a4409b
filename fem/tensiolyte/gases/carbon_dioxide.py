"""Brine against CO2. The tension of pure water is the correlation of Mutailipu et al. (2024), Fuel 357, 129712."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats, Mask
from tensiolyte.chemistry.mixture import MINOR_SHARE
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.solution import Solution
from tensiolyte.chemistry.tables import shipped_toml
from tensiolyte.gases.base import Gas, Saturated
from tensiolyte.gases.co2_solubility import condensation_pressure, dissolved_fraction, reduced_temperature

NEAR_CONDENSATION = 0.1
"""The relative distance in pressure within which a note warns of the jump."""
ABSORBING_IONS = ("OH-", "CO3-2")


class CarbonDioxide(Gas):
    name = "CO2"
    coolprop_name = "CarbonDioxide"

    def saturated_water(self, pressure: Floats, temperature: Floats) -> Saturated:
        x = dissolved_fraction(pressure, temperature)
        return Saturated(water.tension(temperature) - _lowering(pressure, temperature, x), x)

    def brine_density(self, solution: Solution, saturated: Saturated) -> Floats:
        constants, x = shipped_toml("co2_water.toml"), saturated.dissolved
        salting_out = np.exp(-constants["salting_out"] * solution.mixture.equivalents(solution.molality))
        molality = salting_out * x / (1 - x) / water.MOLAR_MASS
        t = reduced_temperature(solution.temperature)
        litres_per_mole = polyval(t, constants["solubility"]["dissolved_co2_volume"]) / 1000
        mass = solution.mass + molality * constants["molar_mass"]
        return 1000 * mass / (solution.volume + molality * litres_per_mole)

    def review(self, solution: Solution, pressure: Floats) -> list[Note]:
        temperature, mixture = solution.temperature, solution.mixture
        can_condense = reduced_temperature(temperature) <= 0
        past_condensation = pressure / condensation_pressure(temperature) - 1
        is_near = np.abs(past_condensation) < NEAR_CONDENSATION
        absorbing = solution.molality @ np.where(np.isin(mixture.names, ABSORBING_IONS), -mixture.charges, 0)
        return [
            *super().review(solution, pressure),
            Note("CO2 is close to condensing, where the tension and the density jump", can_condense & is_near),
            Note("CO2 is liquid, past the jump at its condensation", can_condense & ~is_near & (past_condensation > 0)),
            Note("CO2 hydrate may form, though salt hinders it", _is_in_hydrate_field(pressure, temperature)),
            Note(
                "CO2 would turn hydroxide and carbonate into bicarbonate, but they are taken as given",
                absorbing > MINOR_SHARE * mixture.equivalents(solution.molality),
                out_of_range=True,
            ),
        ]


def _lowering(pressure: Floats, temperature: Floats, x: Floats) -> Floats:
    """The paper's D, in mN/m: how far adsorbed CO2 lowers the tension, from its mole fraction `x` in the water."""
    t = reduced_temperature(temperature)
    threshold = condensation_pressure(temperature)
    is_dense = pressure > threshold
    x_vapour = x.copy()  # up to condensation
    if is_dense.any():
        kelvin, index = np.unique(temperature[is_dense], return_inverse=True)
        x_vapour[is_dense] = dissolved_fraction(condensation_pressure(kelvin), kelvin)[index]
    general = (1546.4 - 1439.2 * t * np.tanh(4.0159 * t - 63.118 * x + 4414244 * (x * x) ** 2)) * x
    of_vapour = -430.7 * (1 - (2250.9 + 27889 * t) * x_vapour**2) * x_vapour
    of_dense_phase = (-966.9 + 3169 * t) * (x - x_vapour)
    jump = np.where(is_dense & (t <= 0), 124.5 * np.abs(t) ** 1.25, 0)
    return general + np.exp(-14 * np.maximum(t, 0)) * (of_vapour + of_dense_phase) + jump


def _is_in_hydrate_field(pressure: Floats, temperature: Floats) -> Mask:
    """Of pure water. Straight lines in ln(pressure) between measured points lie a little on the warm side."""
    kelvin, mpa = np.array(shipped_toml("co2_water.toml")["hydrate_line"]).T
    return temperature < np.interp(np.log(pressure), np.log(mpa), kelvin, left=0)
