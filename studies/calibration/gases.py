"""Fit each gas's factor on the increment, hydrogen's tension against pure water, and the uncertainties."""

from typing import Any

import numpy as np
import tomli_w

from calibration.gas_rows import Calibration, GasRows, Numbers
from common import SHIPPED, Floats, arguments

HEADER = """\
# Written by studies/calibration/gases.py. docs/gases.md gives the equations, the data and the errors.
#   factor, factor_slope  the salt's increment is multiplied by factor * exp(factor_slope * (T / 298.15 K - 1))
#   baseline              b0 and b1 of hydrogen against pure water, in mN/m for each MPa
#   spread                mN/m: the root-mean-square error with each laboratory left out
#   relative_spread       of the increment: how far the factor differs between laboratories (CO2) or states (H2)
#   pressure_spread       of the increment, for each MPa: a trend of the factor that only one laboratory finds
#   density_spread        kg/m3: the root-mean-square error of the density difference
"""
RANGES = {"temperatures": [273.15, 423.15], "max_pressure": 50.0}
"""Kelvin and MPa: where the measurements and the checks of the bulk properties reach."""
ENOUGH_ROWS = 20
"""Of one laboratory's brines, to give it a factor of its own."""


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def spread_between_laboratories(calibration: Calibration, numbers: Numbers) -> float:
    """Each laboratory's factor is the slope of its own rows, so that its offset, which `spread` holds, drops out."""
    rows, increment = calibration.rows, calibration.rows.increment
    measured = rows.sigma - calibration.water_sigma(numbers)
    series = [(rows.laboratory == laboratory) & (rows.charge > 0) for laboratory in np.unique(rows.laboratory)]
    factors = [np.polyfit(increment[one], measured[one], 1)[0] for one in series if one.sum() >= ENOUGH_ROWS]
    return float(np.std(factors) / np.mean(factors))


def spreads_of_one_laboratory(rows: GasRows, numbers: Numbers) -> Numbers:
    """One laboratory measured nearly all hydrogen's brines. Its trends are not fitted, so they count here in full."""
    states = rows.states()
    factors = np.array([rows.own_factor([state]) for state in states])
    slope = np.polyfit([rows.pressure[state][0] for state in states], factors, 1)[0]
    return {"relative_spread": rms(factors - numbers["factor"]), "pressure_spread": abs(slope)}


def main() -> None:
    chosen = arguments(__doc__, data="required", ship="write the result into the package")
    content: dict[str, Any] = dict(RANGES)
    for gas in ("CO2", "H2"):
        calibration = Calibration(chosen.data, gas)
        rows = calibration.rows
        numbers = calibration.fitted(np.ones(len(rows), dtype=bool))
        numbers["spread"] = rms(calibration.left_out_errors())
        if gas == "H2":
            numbers |= spreads_of_one_laboratory(rows, numbers)
        else:
            numbers["relative_spread"] = spread_between_laboratories(calibration, numbers)
        numbers["density_spread"] = rms(rows.density_errors())
        content[gas] = {name: np.round(value, 4).tolist() for name, value in numbers.items()}
    text = HEADER + tomli_w.dumps(content)
    (SHIPPED if chosen.ship else chosen.output).joinpath("gases.toml").write_text(text, encoding="utf-8")
    print(text)


if __name__ == "__main__":
    main()
