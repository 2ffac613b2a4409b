"""Fit the two numbers of each gas, hydrogen's tension against pure water, and the uncertainties."""

from typing import Any

import numpy as np
import tomli_w

from calibration.gas_rows import ENOUGH_ROWS, Calibration, Numbers, gas_rows
from common import SHIPPED, Floats, arguments

HEADER = """\
# Written by studies/calibration/gases.py. docs/gases.md gives the equations, the data and the errors.
#   factor, factor_slope  the salt's increment is multiplied by factor * exp(factor_slope * driver)
#   baseline              b0 and b1 of hydrogen against pure water, in mN/m for each MPa
#   spread                mN/m: the root-mean-square error with each laboratory left out
#   relative_spread       of the increment: how far the factors of single laboratories differ
#   density_spread        kg/m3: the root-mean-square error of the density difference
"""
RANGES = {"temperatures": [273.15, 423.15], "max_pressure": 50.0}
"""Kelvin and MPa: where the measurements and the checks of the bulk properties reach."""


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def spread_of_factors(calibration: Calibration, numbers: Numbers) -> float:
    """Each laboratory's factor is the slope of its own rows, so that its offset, which `spread` holds, drops out."""
    rows, increment = calibration.rows, calibration.increment
    measured = rows.sigma - calibration.water_sigma(numbers)
    series = [(rows.laboratory == laboratory) & (rows.charge > 0) for laboratory in np.unique(rows.laboratory)]
    factors = [np.polyfit(increment[one], measured[one], 1)[0] for one in series if one.sum() >= ENOUGH_ROWS]
    return float(np.std(factors) / np.mean(factors))


def main() -> None:
    chosen = arguments(__doc__, data="required", ship="write the result into the package")
    content: dict[str, Any] = dict(RANGES)
    relative_spread = None
    for gas in ("CO2", "H2"):
        rows = gas_rows(chosen.data, gas)
        calibration = Calibration(rows)
        numbers = calibration.fitted(np.ones(len(rows), dtype=bool))
        # One laboratory measured nearly all hydrogen's brines, so it takes the spread of CO2.
        relative_spread = relative_spread or spread_of_factors(calibration, numbers)
        numbers |= {
            "spread": rms(calibration.left_out_errors()),
            "relative_spread": relative_spread,
            "density_spread": rms(rows.density_errors()),
        }
        content[gas] = {name: np.round(value, 4).tolist() for name, value in numbers.items()}
    text = HEADER + tomli_w.dumps(content)
    (SHIPPED if chosen.ship else chosen.output).joinpath("gases.toml").write_text(text, encoding="utf-8")
    print(text)


if __name__ == "__main__":
    main()
