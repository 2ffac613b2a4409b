"""The measured tensions against CO2 and hydrogen, and the fit of each gas's numbers to them."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import tensiolyte as tl
from common import Floats, rows_of
from tensiolyte.chemistry import water
from tensiolyte.gases.hydrogen import baseline_terms
from tensiolyte.gases.registry import GASES

type Mask = NDArray[np.bool_]
type Numbers = dict[str, Any]
"""One gas's table of data/gases.toml."""

SALTS = {"NaCl": 1, "KCl": 1, "CaCl2": 2, "MgCl2": 2}
"""With the charge of each one's cation."""
HOTTEST = 423.65
"""Kelvin: 150 C, with the rows that were measured a few tenths above it."""
CONTRADICTED = ("Aggelopoulos", "Chalbaud")
"""Their nearly salt-free rows lie up to 6 mN/m under every other laboratory's water. They are judged, never fitted."""
ENOUGH_ROWS = 20
"""Of brines, to fit a factor to."""
SCATTER = 0.5
"""mN/m. Larger errors count by their size and not their square, as the accuracy is stated."""


@dataclass(frozen=True)
class GasRows:
    """Arrays have an entry for each measurement. Tensions are in mN/m."""

    gas: NDArray[np.str_]
    laboratory: NDArray[np.str_]
    is_flagged: Mask
    pressure: Floats
    temperature: Floats
    molality: Floats
    """A column for each of `SALTS`."""
    sigma: Floats
    density_difference: Floats
    """kg/m3, or NaN."""

    def __len__(self) -> int:
        return len(self.sigma)

    def where(self, chosen: Mask) -> "GasRows":
        return GasRows(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def charge(self) -> Floats:
        """Of the cations, in mol/kg."""
        return self.molality @ list(SALTS.values())

    def density_errors(self) -> Floats:
        """kg/m3, of the rows that have a density difference and no flag."""
        errors = np.asarray(self.predicted().density_difference) - self.density_difference
        return errors[~self.is_flagged & np.isfinite(errors)]

    def predicted(self, model: str | None = None) -> tl.Result:
        """For rows of one gas, with the shipped numbers."""
        brine = dict(zip(SALTS, self.molality.T, strict=True))
        return tl.surface_tension(
            brine, temperature=self.temperature, gas=str(self.gas[0]), pressure=self.pressure, model=model
        )


def gas_rows(folder: Path, gas: str, hottest: float = HOTTEST) -> GasRows:
    rows = [row for row in rows_of(folder / "tension_gas_brine.csv") if row["gas"] == gas]

    def numbers(name: str) -> Floats:
        return np.array([float(row[name] or "nan") for row in rows])

    every = GasRows(
        np.array([gas] * len(rows)),
        np.array([row["source"].split()[0] for row in rows]),
        np.array([bool(row["flag"]) for row in rows]),
        numbers("pressure_MPa"),
        numbers("temperature_K"),
        np.column_stack([numbers(salt) for salt in SALTS]),
        numbers("ift_mN_m"),
        numbers("density_difference_kg_m3"),
    )
    return every.where(every.temperature <= hottest)


class Calibration:
    """The fit of one gas. It works on the PDE's own increments, whatever numbers are shipped."""

    def __init__(self, rows: GasRows) -> None:
        self.rows, self.gas = rows, GASES[rows.gas[0]]
        self.driver = self.gas.driver(rows.pressure, rows.temperature)
        result, shipped = rows.predicted(), self.gas.calibration
        self.increment = result.delta_sigma / (shipped["factor"] * np.exp(shipped["factor_slope"] * self.driver))
        self._shipped_water = result.sigma - result.delta_sigma

    def fitted(self, used: Mask) -> Numbers:
        """The numbers of data/gases.toml that set the tension. With too few brines, the increment is unscaled."""
        rows = self.rows
        numbers: Numbers = {"factor": 1.0, "factor_slope": 0.0}
        if self.gas.name == "H2":
            pure = used & (rows.charge == 0)
            terms = baseline_terms(rows.pressure, rows.temperature)[pure]
            lowering = (rows.sigma - water.tension(rows.temperature))[pure]
            numbers["baseline"] = _robust(lambda values: terms @ values - lowering, [0.0, 0.0])
        if (brines := used & (rows.charge > 0) & ~np.isin(rows.laboratory, CONTRADICTED)).sum() >= ENOUGH_ROWS:
            names = ("factor", "factor_slope")
            best = _robust(lambda values: self.errors(numbers | dict(zip(names, values, strict=True)))[brines], [1, 0])
            numbers |= dict(zip(names, best, strict=True))
        return numbers

    def water_sigma(self, numbers: Numbers) -> Floats:
        if "baseline" not in numbers:
            return self._shipped_water
        rows = self.rows
        return water.tension(rows.temperature) + baseline_terms(rows.pressure, rows.temperature) @ numbers["baseline"]

    def errors(self, numbers: Numbers) -> Floats:
        factor = numbers["factor"] * np.exp(numbers["factor_slope"] * self.driver)
        return self.water_sigma(numbers) + factor * self.increment - self.rows.sigma

    def left_out_errors(self) -> Floats:
        """Each row's error when its laboratory is left out of the fit."""
        errors = np.zeros(len(self.rows))
        for laboratory in np.unique(self.rows.laboratory):
            is_theirs = self.rows.laboratory == laboratory
            errors[is_theirs] = self.errors(self.fitted(~is_theirs))[is_theirs]
        return errors


def _robust(residuals: Callable[[Floats], Floats], start: list[float]) -> list[float]:
    return least_squares(residuals, start, loss="soft_l1", f_scale=SCATTER).x.tolist()
