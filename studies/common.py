"""What the studies share: their arguments, series of measurements, figures and tables."""

import argparse
import csv
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import tensiolyte as tl
from tensiolyte.chemistry import water

type Floats = NDArray[np.float64]

ROOM = 298.15
MOLALITY = "Molality (mol/kg)"
INCREMENT = "Δσ (mN/m)"
DOCS = Path(__file__).parent.parent / "docs"
SHIPPED = Path(__file__).parent.parent / "fem" / "tensiolyte" / "data"


def arguments(description: str | None, data: str | None = None, **switches: str) -> argparse.Namespace:
    """`data` is "required", "optional" or None. Each switch is a flag with its help."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--output", type=Path, default=Path(__file__).parent / "output", help="folder to write to")
    if data:
        help_text = "folder of measurements, as described in studies/README.md"
        parser.add_argument("--data", type=Path, required=data == "required", help=help_text)
    for name, help_text in switches.items():
        parser.add_argument(f"--{name}", action="store_true", help=help_text)
    chosen = parser.parse_args()
    if data and chosen.data and not (chosen.data / "tension_electrolytes.csv").is_file():
        parser.error(f"{chosen.data} holds no tension_electrolytes.csv")
    chosen.output.mkdir(parents=True, exist_ok=True)
    # Studies pass the ends of ranges on purpose, and report that themselves.
    warnings.simplefilter("ignore", tl.RangeWarning)
    return chosen


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def grouped(rows: Iterable[dict[str, str]], key: str, *columns: str) -> dict[str, Floats]:
    """For each value of `key`, an array with a row for each of `columns`. Blanks are NaN."""
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append([float(row[column] or "nan") for column in columns])
    return {name: np.array(values).T for name, values in groups.items()}


@dataclass(frozen=True)
class Series:
    """One salt's tensions, in mN/m. Arrays have an entry for each row."""

    salt: str
    molality: Floats
    temperature: Floats
    sigma: Floats
    source: NDArray[np.str_]
    is_measured: NDArray[np.bool_]
    """False for a row that is evaluated from a published correlation or model."""

    def __len__(self) -> int:
        return len(self.molality)

    @cached_property
    def delta_sigma(self) -> Floats:
        return self.sigma - water.tension(self.temperature)

    @property
    def ions(self) -> list[str]:
        return ions_of(self.salt)

    def where(self, chosen: NDArray[np.bool_]) -> "Series":
        numbers = self.molality[chosen], self.temperature[chosen], self.sigma[chosen]
        return Series(self.salt, *numbers, self.source[chosen], self.is_measured[chosen])

    def near(self, temperature: float, within: float = 5.5) -> "Series":
        return self.where(np.abs(self.temperature - temperature) <= within)

    def predicted(self, **options: Any) -> tl.Result:
        return tl.surface_tension(self.salt, self.molality, temperature=self.temperature, **options)

    def residuals(self, **options: Any) -> Floats:
        """A model's increment less the row's, in mN/m."""
        return self.predicted(**options).delta_sigma - self.delta_sigma

    def errors(self, **options: Any) -> Floats:
        """The residuals in percent of the tension."""
        return 100 * self.residuals(**options) / self.sigma

    def deviation(self, residuals: Floats) -> float:
        """The mean of |residual| / sigma, in percent."""
        return float(100 * np.mean(np.abs(residuals) / self.sigma))


def series_by_salt(rows: Iterable[dict[str, str]]) -> dict[str, Series]:
    """A row is a measurement unless its `kind` says otherwise."""
    by_salt = defaultdict(list)
    for row in rows:
        by_salt[row["solute"]].append(row)
    series = {}
    for salt, salt_rows in sorted(by_salt.items()):
        molality, temperature, sigma = (
            np.array([float(row[column]) for row in salt_rows])
            for column in ("molality_mol_kg", "temperature_K", "sigma_mN_m")
        )
        source = np.array([row["source"] for row in salt_rows])
        is_measured = np.array([row.get("kind", "measured") == "measured" for row in salt_rows])
        series[salt] = Series(salt, molality, temperature, sigma, source, is_measured)
    return series


def measured_tensions(folder: Path | None) -> dict[str, Series]:
    """The rows of the compilation that `mpb` was fitted to."""
    rows = rows_of(folder / "tension_electrolytes.csv") if folder else []
    return series_by_salt(row for row in rows if row["benchmark"] == "1")


def measured_activities(folder: Path | None) -> dict[str, Floats]:
    """Each salt's molalities, mean activity coefficients and osmotic coefficients."""
    rows = rows_of(folder / "activity_25C.csv") if folder else []
    return grouped(rows, "salt", "molality_mol_per_kg", "gamma_pm_molal", "osmotic_coefficient")


def measured_alcohols(folder: Path | None, source: str = "Vazquez1995") -> dict[str, Floats]:
    """Each alcohol's mole fractions and tensions at 25 C."""
    rows = rows_of(folder / "tension_alcohols.csv") if folder else []
    chosen = (row for row in rows if row["source"] == source and row["temperature_K"] == "298.15")
    return grouped(chosen, "solute", "mole_fraction_solute", "sigma_mN_m")


@cache
def ions_of(salt: str) -> list[str]:
    return list(tl.bulk_properties(salt, 0).molality)


def covered_salts(model: str) -> list[str]:
    return [covered.solute for covered in tl.coverage(model) if covered.solute != "seawater"]


def usual_range(salt: str, model: str, points: int = 60) -> Floats:
    return np.linspace(0, next(c.maximum for c in tl.coverage(model) if c.solute == salt), points)


@contextmanager
def figure(path: Path, rows: int = 1, columns: int = 1, size: tuple[float, float] = (5.2, 4)) -> Iterator[Any]:
    """Yields the axes, then gives each a legend and saves. `size` is one panel's, in inches."""
    canvas = Figure((size[0] * columns, size[1] * rows), layout="constrained")
    panels = canvas.subplots(rows, columns, squeeze=False).ravel()
    yield panels if len(panels) > 1 else panels[0]
    for axes in panels:
        if not axes.has_data():
            axes.remove()
        elif axes.get_legend() is None and axes.get_legend_handles_labels()[0] and not canvas.legends:
            axes.legend(fontsize="small")
    canvas.savefig(path, dpi=110)
    print(f"wrote {path}")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 2) -> None:
    """In Markdown, as the docs hold it."""
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(f"{cell:.{digits}f}" if isinstance(cell, float) else str(cell) for cell in row), "|")
    print()
