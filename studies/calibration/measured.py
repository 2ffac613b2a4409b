"""What `mpb2` and `marcus` are calibrated on and judged by: the benchmark, slopes, published curves and seawater."""

from pathlib import Path
from typing import Any

import numpy as np

import tensiolyte as tl
from common import ROOM, Floats, Series, rows_of, series_by_salt, usual_range
from tensiolyte.chemistry import water
from tensiolyte.chemistry.pitzer.parameters import usual_molality
from tensiolyte.chemistry.species import parse_salt


def benchmark(folder: Path, tier: str) -> dict[str, Series]:
    """Each salt's rows of the tier "core", "dilute" or "extended"."""
    return series_by_salt(row for row in rows_of(folder / "benchmark.csv") if row["tier"] == tier)


def jones_and_ray(folder: Path) -> dict[str, Series]:
    """The only rows precise enough to judge the increment of a dilute solution. Some are also core rows."""
    return series_by_salt(row for row in rows_of(folder / "benchmark.csv") if row["source"] == "JonesRay")


def slopes(folder: Path) -> list[Series]:
    """Each published slope as one row, at 25 C and one of its own unit of concentration."""
    series = []
    for row in rows_of(folder / "slopes.csv"):
        scale: dict[str, Any] = {"molarity" if row["unit"].endswith("mol/L") else "molality": [1.0]}
        molality = tl.surface_tension(row["solute"], **scale, model="marcus").molality
        series.append(_at_room_temperature(row["solute"], molality, np.array([float(row["slope"])]), row["source"]))
    return series


def published_curve(salt: str, model: str, up_to: float = np.inf) -> Series:
    """Twelve points of another model's curve, as far as both it and the Pitzer parameters reach."""
    top = min(usual_range(salt, model)[-1], usual_molality(parse_salt(salt)), up_to)
    molality = np.linspace(0, top, 13)[1:]
    return _at_room_temperature(salt, molality, tl.surface_tension(salt, molality, model=model).delta_sigma, model)


def _at_room_temperature(salt: str, molality: Floats, delta_sigma: Floats, source: str) -> Series:
    count = len(molality)
    temperature = np.full(count, ROOM)
    sigma = water.tension(temperature) + delta_sigma
    return Series(salt, molality, temperature, sigma, np.full(count, source), np.zeros(count, dtype=bool))


def seawater_increment(salinity: Floats | float, temperature: Floats) -> Floats:
    """In mN/m, from g/kg and kelvin, by the correlation of IAPWS G14-19 (Nayar et al. 2014)."""
    return water.tension(temperature) * (0.3766 + 0.002347 * (temperature - 273.15)) * salinity / 1000


def published_correlations(folder: Path, disputed: bool) -> list[Series]:
    """A series for each salt and source. They are not measurements. Rows that are too cold to compute are left out."""
    rows = [
        row
        for row in rows_of(folder / "correlations.csv")
        if row["disputed"] == str(int(disputed)) and float(row["temperature_K"]) >= water.COLDEST
    ]
    by_salt = series_by_salt(row | {"kind": "correlation"} for row in rows)
    return [one.where(one.source == source) for one in by_salt.values() for source in np.unique(one.source)]
