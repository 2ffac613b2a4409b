"""Errors against CO2 and hydrogen by laboratory, beside those of Mutailipu et al. (2024), and their figure."""

from collections import defaultdict
from pathlib import Path

import numpy as np

import tensiolyte as tl
from calibration.gas_rows import SALTS, Calibration, GasRows, Mask
from common import Floats, arguments, figure, print_table
from tensiolyte.gases.co2_solubility import reduced_temperature

SERIES = [
    ("CO2", "Pereira", 0.0, 333.5, "water"),
    ("CO2", "Pereira", 1.98, 333.4, "NaCl"),
    ("CO2", "Li", 4.95, 343.15, "NaCl + KCl"),
    ("CO2", "Aggelopoulos", 3.0, 344.15, "NaCl + CaCl2"),
    ("CO2", "Pereira", 0.98, 423.2, "NaCl"),
    ("H2", "Chow", 0.0, 323.0, "water"),
    ("H2", "Hosseini", 3.15, 323.15, "NaCl + KCl"),
    ("H2", "Hosseini", 4.95, 373.15, "NaCl + KCl"),
    ("H2", "Hosseini", 1.05, 423.15, "NaCl + KCl"),
]
"""Those that are drawn: gas, laboratory, the cations' charge in mol/kg, kelvin and the salts."""


def mutailipu(rows: GasRows, water_sigma: Floats) -> Floats:
    """The paper's whole correlation. Its salt term knows only the cations' charge."""
    return water_sigma + (1.608 + 1.072 * reduced_temperature(rows.temperature)) * rows.charge


def report(calibration: Calibration) -> None:
    rows = calibration.rows
    gas, result = rows.gas[0], rows.predicted()
    errors = {
        "mpb2": result.sigma - rows.sigma,
        "Laboratory left out": calibration.left_out_errors(),
        "marcus": rows.predicted("marcus").sigma - rows.sigma,
    }
    if gas == "CO2":
        errors["Mutailipu"] = mutailipu(rows, result.sigma - result.delta_sigma) - rows.sigma
    assert result.uncertainty is not None
    is_covered = np.abs(errors["mpb2"]) <= 2 * result.uncertainty

    def summary(label: str, chosen: Mask) -> list[object]:
        means = [float(np.abs(error[chosen]).mean()) for error in errors.values()]
        return [
            label,
            chosen.sum(),
            *means,
            f"{errors['mpb2'][chosen].mean():+.2f}",
            f"{is_covered[chosen].mean():.0%}",
        ]

    table = []
    for liquid, is_liquid in (("brine", rows.charge > 0), ("water", rows.charge == 0)):
        table.append(summary(f"**All {liquid}**", is_liquid))
        table += [
            summary(name, is_liquid & (rows.laboratory == name)) for name in np.unique(rows.laboratory[is_liquid])
        ]
    print(f"{gas}: mean absolute error in mN/m")
    print_table([gas, "Rows", *errors, "Bias of mpb2", "Within 2u"], table)
    density_error = rows.density_errors()
    print(f"{is_covered.mean():.0%} of all rows lie within twice the uncertainty")
    print(f"density difference: {np.abs(density_error).mean():.1f} kg/m3 on {len(density_error)} unflagged rows\n")


def hydrogen_factors(calibration: Calibration) -> None:
    """Each source's own factor at each of its pressures, and how well the increments over its own water are met."""
    assert calibration.simulated is not None
    for rows in (calibration.rows, calibration.simulated):
        states, at_pressure = rows.states(), defaultdict(list)
        for state in states:
            at_pressure[rows.pressure[state][0]].append(state)
        pressures = sorted(p for p, chosen in at_pressure.items() if len(chosen) > 1)
        factors = [rows.own_factor(at_pressure[p]) for p in pressures]
        name = rows.laboratory[states[0]][0]
        print_table(["MPa", *(f"{p:g}" for p in pressures), "All"], [[name, *factors, rows.own_factor()]])
        print(f"{name}: increments over its own water are off by {np.abs(rows.increment_errors()).mean():.2f} mN/m\n")


def draw(path: Path, measured: dict[str, GasRows]) -> None:
    pressure = np.geomspace(0.6, 50, 150)
    with figure(path, 1, 2, size=(5.6, 5.2)) as panels:
        for axes, (gas, every) in zip(panels, measured.items(), strict=True):
            for color, (_, laboratory, charge, kelvin, salts) in enumerate(one for one in SERIES if one[0] == gas):
                is_series = (every.laboratory == laboratory) & (np.abs(every.charge - charge) < 0.02)
                rows = every.where(is_series & (np.abs(every.temperature - kelvin) < 1) & (every.pressure <= 50.5))
                brine = dict(zip(SALTS, rows.molality[0], strict=True))
                curve = tl.surface_tension(brine, temperature=kelvin, gas=gas, pressure=pressure)
                amount = f", {rows.molality[0].sum():.2g} mol/kg" if charge else ""
                label = f"{salts}{amount}, {kelvin - 273.15:.0f} °C ({laboratory})"
                axes.plot(pressure, curve.sigma, color=f"C{color}")
                axes.plot(rows.pressure, rows.sigma, "o", color=f"C{color}", markersize=4, label=label)
            axes.plot([], [], color="0.4", label="mpb2")
            axes.set(xlabel="Pressure (MPa)", ylabel=f"Tension against {gas} (mN/m)")
            axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.15), frameon=False)


def validate_gases(data: Path, output: Path) -> None:
    calibrations = {gas: Calibration(data, gas) for gas in ("CO2", "H2")}
    for calibration in calibrations.values():
        report(calibration)
    hydrogen_factors(calibrations["H2"])
    draw(output / "gases.png", {gas: calibration.rows for gas, calibration in calibrations.items()})


if __name__ == "__main__":
    chosen = arguments(__doc__, data="required")
    validate_gases(chosen.data, chosen.output)
