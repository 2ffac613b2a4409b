"""What the studies share: their arguments, the data folder, and figures."""

import argparse
import csv
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import tensiolyte as tl

type Floats = NDArray[np.float64]

MOLALITY = "Molality (mol/kg)"
INCREMENT = "Δσ (mN/m)"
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
    salt: str
    molality: Floats
    temperature: Floats
    sigma: Floats

    @property
    def delta_sigma(self) -> Floats:
        return self.sigma - tl.surface_tension("NaCl", 0, temperature=self.temperature, model="levin2000").sigma

    def where(self, chosen: NDArray[np.bool_]) -> "Series":
        return Series(self.salt, self.molality[chosen], self.temperature[chosen], self.sigma[chosen])

    def near(self, temperature: float, within: float = 5.5) -> "Series":
        return self.where(np.abs(self.temperature - temperature) <= within)

    def errors(self, **options: Any) -> Floats:
        """A model's error at each point, in percent of the tension."""
        found = tl.surface_tension(self.salt, self.molality, temperature=self.temperature, **options)
        return 100 * (found.sigma / self.sigma - 1)


def measured_tensions(
    folder: Path | None, keep: Callable[[dict[str, str]], bool] = lambda row: row["benchmark"] == "1"
) -> dict[str, Series]:
    rows = filter(keep, rows_of(folder / "tension_electrolytes.csv")) if folder else []
    columns = grouped(rows, "solute", "molality_mol_kg", "temperature_K", "sigma_mN_m")
    return {salt: Series(salt, *values) for salt, values in sorted(columns.items())}


def measured_activities(folder: Path | None) -> dict[str, Floats]:
    """Each salt's molalities, mean activity coefficients and osmotic coefficients."""
    rows = rows_of(folder / "activity_25C.csv") if folder else []
    return grouped(rows, "salt", "molality_mol_per_kg", "gamma_pm_molal", "osmotic_coefficient")


def measured_alcohols(folder: Path | None, source: str = "Vazquez1995") -> dict[str, Floats]:
    """Each alcohol's mole fractions and tensions at 25 C."""
    rows = rows_of(folder / "tension_alcohols.csv") if folder else []
    chosen = (row for row in rows if row["source"] == source and row["temperature_K"] == "298.15")
    return grouped(chosen, "solute", "mole_fraction_solute", "sigma_mN_m")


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
