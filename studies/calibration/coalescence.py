"""Fits the two numbers that turn the Gibbs-Marangoni pressure into a percentage, and tests the prediction.

The ions' energies are those fitted to tensions, and are not changed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import least_squares

import tensiolyte as tl
from common import DOCS, ROOM, SHIPPED, Floats, arguments, figure, grouped, print_table, rows_of
from surfaces import duignan
from tensiolyte.chemistry.species import Species, parse_salt

NOT_IN_MPB2 = ("CH3COONa+KClO3", "NaClO3+HClO4")
DATA_FILE = """\
# The numbers that turn the Gibbs-Marangoni pressure into a percentage, from studies/calibration/coalescence.py.
# docs/guides/coalescence.md has the errors.
model = "mpb2"  # whose excesses they belong to
source = "fitted to {rows} points of {count} electrolytes from Cellular-Adventures/salts-on-the-surface-pGM"
p50 = {p50:.0f}.0  # Pa; {p50_range} with any one electrolyte left out
q = {q:.2f}  # {q_range} likewise
max_molarity = {highest}  # mol/L of all salts together: the strongest solution that was measured, rounded up
temperatures = [293.15, 298.15]  # the source gives none, so the usual room temperatures are assumed
"""


@dataclass(frozen=True)
class Electrolyte:
    name: str
    molarity: Floats
    """Of each of its salts."""
    percent: Floats
    duignan_pressure: Floats
    """In Pa, by the program that the measurements came with."""

    def call(self, function: Callable[..., tl.Table], molarity: Floats | None = None, **keywords: Any) -> tl.Table:
        salts = dict.fromkeys(self.name.split("+"), self.molarity if molarity is None else molarity)
        return function(salts, unit="mol/L", **keywords)


def electrolytes(data: Path) -> list[Electrolyte]:
    columns = ("molarity_of_each_salt_mol_L", "coalescence_percent", "duignan_pressure_Pa")
    series = grouped(rows_of(data / "coalescence.csv"), "electrolyte", *columns)
    return [Electrolyte(name, *values) for name, values in series.items()]


def pressure(one: Electrolyte, molarity: Floats | None = None, model: str | tl.Surface = "mpb2") -> Floats:
    kelvin = duignan.TEMPERATURE if model is duignan.surface else ROOM
    return np.array(one.call(tl.coalescence, molarity, model=model, temperature=kelvin)["gibbs_marangoni_Pa"])


def summed_excess(one: Electrolyte) -> Floats:
    """The same measure from the sum of the excesses alone, which is all that the slope of a tension gives."""
    table = one.call(tl.surface_excess)
    total = np.sum([values for name, values in table.columns.items() if name.startswith("excess_")], axis=0)
    return total**2 / sum(ion_molarities(one).values())


def ion_molarities(one: Electrolyte) -> dict[Species, Floats]:
    ions: dict[Species, Floats] = {}
    for salt in map(parse_salt, one.name.split("+")):
        for ion, count in zip((salt.cation, salt.anion), salt.counts, strict=True):
            ions[ion] = ions.get(ion, 0.0) + count * one.molarity
    return ions


def ionic_strength(one: Electrolyte) -> Floats:
    return np.sum([ion.charge**2 * c for ion, c in ion_molarities(one).items()], axis=0) / 2


MEASURES: dict[str, Callable[[Electrolyte], Floats]] = {
    "The excesses of mpb2": pressure,
    "The excesses of mpb": partial(pressure, model="mpb"),
    "Duignan's model": partial(pressure, model=duignan.surface),
    "The summed excess of mpb2": summed_excess,
    "The ionic strength": ionic_strength,
}


def percent_of(measure: Floats, threshold: float, q: float) -> Floats:
    return 100 / (1 + (measure / threshold) ** q)


def fit_threshold(measures: list[Floats], series: list[Electrolyte]) -> tuple[float, float]:
    """The least squares in points of percent, from several starts."""
    measure, percent = np.concatenate(measures), np.concatenate([one.percent for one in series])
    fits = [
        least_squares(lambda v: percent_of(measure, math.exp(v[0]), v[1]) - percent, [math.log(start), 2.0])
        for start in np.quantile(measure, [0.3, 0.5, 0.7])
    ]
    log_threshold, q = min(fits, key=lambda fit: fit.cost).x
    return math.exp(log_threshold), q


def left_out_fits(measures: list[Floats], series: list[Electrolyte]) -> list[tuple[float, float]]:
    return [fit_threshold(measures[:i] + measures[i + 1 :], series[:i] + series[i + 1 :]) for i in range(len(series))]


def rms(measures: list[Floats], series: list[Electrolyte], fits: list[tuple[float, float]]) -> float:
    errors = [percent_of(m, *fit) - one.percent for m, one, fit in zip(measures, series, fits, strict=True)]
    return float(np.sqrt(np.mean(np.concatenate(errors) ** 2)))


def draw(path: Path, series: list[Electrolyte], fits: dict[str, tuple[float, float]]) -> None:
    with figure(path, 3, 3, size=(3.5, 2.8)) as axes:
        for ax, one in zip(axes, series, strict=True):
            molarity = np.linspace(0, one.molarity.max(), 41)
            ax.plot(one.molarity, one.percent, "o", color="0.3", ms=3.5, label="Measured")
            if one.name not in NOT_IN_MPB2:
                predicted = percent_of(pressure(one, molarity), *fits["The excesses of mpb2"])
                ax.plot(molarity, predicted, color="C0", label="mpb2")
            by_duignan = percent_of(pressure(one, molarity, duignan.surface), *fits["Duignan's model"])
            ax.plot(molarity, by_duignan, "--", color="C1", label="Duignan's model")
            ax.set(title=one.name.replace("+", " + "), ylim=(-5, 107))
            ax.set(xlabel="Molarity of each salt (mol/L)", ylabel="Coalescence (%)")
        axes[0].figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)


def main() -> None:
    chosen = arguments(__doc__, "required", ship="replace the package's numbers, and the figure in docs")
    everything = electrolytes(chosen.data)
    series = [one for one in everything if one.name not in NOT_IN_MPB2]
    fits, left_out, rows = {}, {}, []
    for name, measure_of in MEASURES.items():
        measures = [measure_of(one) for one in series]
        fits[name], left_out[name] = fit_threshold(measures, series), left_out_fits(measures, series)
        errors = rms(measures, series, [fits[name]] * len(series)), rms(measures, series, left_out[name])
        rows.append([name, f"{fits[name][0]:.4g}", fits[name][1], *errors])
    print_table(["Measure", "Threshold", "q", "RMS error, points", "Each electrolyte left out"], rows)

    theirs = np.concatenate([one.duignan_pressure for one in everything])
    ours = np.concatenate([pressure(one, model=duignan.surface) for one in everything])
    print(f"Duignan's pressures over 100 Pa are met within {np.abs(ours / theirs - 1)[theirs > 100].max():.2%}")

    (p50, q), (p50s, qs) = fits["The excesses of mpb2"], np.array(left_out["The excesses of mpb2"]).T
    strongest = max(one.molarity.max() * len(one.name.split("+")) for one in series)
    text = DATA_FILE.format(
        rows=sum(len(one.percent) for one in series), count=len(series), p50=p50, q=q,
        p50_range=f"{p50s.min():.0f} to {p50s.max():.0f}", q_range=f"{qs.min():.2f} to {qs.max():.2f}",
        highest=math.ceil(100 * strongest) / 100,
    )  # fmt: skip
    ((SHIPPED if chosen.ship else chosen.output) / "coalescence.toml").write_text(text, encoding="utf-8")
    draw((DOCS if chosen.ship else chosen.output) / "coalescence.png", everything, fits)


if __name__ == "__main__":
    main()
