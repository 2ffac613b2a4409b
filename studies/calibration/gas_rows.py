"""The measured tensions against CO2 and hydrogen, and the fit of each gas's numbers to them."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import tensiolyte as tl
from common import Floats, rows_of
from tensiolyte.chemistry import water
from tensiolyte.gases.base import increment_factor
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

    @cached_property
    def increment(self) -> Floats:
        """The PDE's own, before the gas's factor, whatever numbers are shipped."""
        return self.predicted().delta_sigma / increment_factor(GASES[self.gas[0]].calibration, self.temperature)

    def states(self) -> list[Mask]:
        """The rows of each temperature and pressure at which one laboratory has several concentrations."""
        keys = np.rec.fromarrays([self.laboratory, self.temperature, self.pressure])
        return [rows for key in np.unique(keys) if np.ptp(self.charge[rows := keys == key]) > 0]

    def own_factor(self, states: list[Mask] | None = None) -> float:
        """The slope of the tension against the increment within each state, so that no baseline enters."""
        increment, sigma = (
            np.concatenate([values[rows] - values[rows].mean() for rows in states or self.states()])
            for values in (self.increment, self.sigma)
        )
        return float(increment @ sigma / (increment @ increment))

    def increment_errors(self) -> Floats:
        """Of the brines whose laboratory has pure water in the same state: our increment less theirs."""
        implied_water = self.sigma - self.predicted().delta_sigma
        is_water = self.charge == 0
        states = (rows for rows in self.states() if (rows & is_water).any())
        return np.concatenate(
            [implied_water[rows & is_water].mean() - implied_water[rows & ~is_water] for rows in states]
        )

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


def simulated_rows(folder: Path) -> GasRows:
    """Molecular dynamics of hydrogen against NaCl. Its water is 7 mN/m low, so only its increments are of use."""
    rows = rows_of(folder / "h2_brine_simulated.csv")
    molality, temperature, pressure, sigma = (
        np.array([float(row[name]) for row in rows])
        for name in ("NaCl_mol_kg", "temperature_K", "pressure_MPa", "sigma_mN_m")
    )
    count = len(rows)
    every = GasRows(
        np.full(count, "H2"),
        np.full(count, "van Rooijen"),
        np.zeros(count, dtype=bool),
        pressure,
        temperature,
        molality[:, None] * [salt == "NaCl" for salt in SALTS],
        sigma,
        np.full(count, np.nan),
    )
    return every.where((temperature <= HOTTEST) & (pressure > water.vapour_pressure(temperature)))


class Calibration:
    """The fit of one gas."""

    def __init__(self, folder: Path, gas: str) -> None:
        self.rows = gas_rows(folder, gas)
        self.simulated = simulated_rows(folder) if gas == "H2" else None
        result = self.rows.predicted()
        self._shipped_water = result.sigma - result.delta_sigma

    def fitted(self, used: Mask) -> Numbers:
        """The numbers of data/gases.toml that set the tension, from the rows that are `used`."""
        if self.simulated is not None:
            return _fit_hydrogen(self.rows.where(used), self.simulated)
        brines = used & (self.rows.charge > 0) & ~np.isin(self.rows.laboratory, CONTRADICTED)
        names = ("factor", "factor_slope")
        best = _robust(lambda values: self.errors(dict(zip(names, values, strict=True)))[brines], [1, 0])
        return dict(zip(names, best, strict=True))

    def water_sigma(self, numbers: Numbers) -> Floats:
        if "baseline" not in numbers:
            return self._shipped_water
        rows = self.rows
        return water.tension(rows.temperature) + baseline_terms(rows.pressure, rows.temperature) @ numbers["baseline"]

    def errors(self, numbers: Numbers) -> Floats:
        rows = self.rows
        return self.water_sigma(numbers) + increment_factor(numbers, rows.temperature) * rows.increment - rows.sigma

    def left_out_errors(self) -> Floats:
        """Each row's error when its laboratory is left out of the fit."""
        errors = np.zeros(len(self.rows))
        for laboratory in np.unique(self.rows.laboratory):
            is_theirs = self.rows.laboratory == laboratory
            errors[is_theirs] = self.errors(self.fitted(~is_theirs))[is_theirs]
        return errors


def _fit_hydrogen(measured: GasRows, simulated: GasRows) -> Numbers:
    """The measurements and the simulations agree on the factor's size and on no trend, so it is their mean."""
    pure = measured.where(measured.charge == 0)
    terms, lowering = baseline_terms(pure.pressure, pure.temperature), pure.sigma - water.tension(pure.temperature)
    return {
        "factor": float(np.mean([rows.own_factor() for rows in (measured, simulated) if rows.states()])),
        "baseline": _robust(lambda values: terms @ values - lowering, [0.0, 0.0]),
    }


def _robust(residuals: Callable[[Floats], Floats], start: list[float]) -> list[float]:
    return least_squares(residuals, start, loss="soft_l1", f_scale=SCATTER).x.tolist()
