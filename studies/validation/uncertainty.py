"""How the uncertainty of mpb2 and marcus covers published curves far from the data, and what its terms rest on."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

import tensiolyte as tl
from calibration.measured import benchmark, published_correlations
from common import DOCS, INCREMENT, MOLALITY, ROOM, Floats, Series, arguments, figure, print_table

LEAST_INCREMENT = 2.0
"""mN/m. A smaller increment is too close to the scatter of the measurements to give a ratio."""
LEAST_TEMPERATURE_SPAN = 20.0
"""Kelvin, for a salt to give an exponent."""


def errors_and_uncertainties(curves: Iterable[Series], model: str) -> Floats:
    """Two rows, in mN/m, with a column for each row of the curves."""
    results = [(rows, rows.predicted(model=model)) for rows in curves]
    return np.hstack([[found.sigma - rows.sigma, found.uncertainty] for rows, found in results])


def summary(curves: list[Series], model: str = "mpb2") -> list[object]:
    error, uncertainty = errors_and_uncertainties(curves, model)
    shares = [f"{np.mean(np.abs(error) <= multiple * uncertainty):.0%}" for multiple in (1, 2)]
    return [len(error), *shares, np.median(uncertainty), np.median(np.abs(error)), f"{max(error, key=abs):+.1f}"]


def report(undisputed: list[Series], disputed: list[Series], measured: list[Series]) -> None:
    columns = ["Rows", "Within u", "Within 2u", "Median u", "Median error", "Worst error (mN/m)"]
    groups = {
        "Undisputed curves": undisputed,
        "of which NaCl": [rows for rows in undisputed if rows.salt == "NaCl"],
        "Disputed curves": disputed,
        "Fitted measurements": measured,
    }
    table = [[name, model, *summary(group, model)] for model in ("mpb2", "marcus") for name, group in groups.items()]
    with patch.multiple("tensiolyte.models.uncertainty", TEMPERATURE_EXPONENT_DOUBT=0, EXTRAPOLATION_DOUBT=0):
        table += [[name, "mpb2, calibration term alone", *summary(group)] for name, group in groups.items()]
    print_table(["Group", "Model", *columns], table)
    for title, curves in (("Undisputed", undisputed), ("Disputed", disputed)):
        print_table([title, "Source", *columns], [[rows.salt, rows.source[0], *summary([rows])] for rows in curves])


def temperature_exponents(measured: list[Series]) -> None:
    """For each salt, the power of T by which its measured increments depart from those of mpb2."""
    exponents = {}
    for every in measured:
        rows = every.where(every.delta_sigma > LEAST_INCREMENT)
        if len(rows) and np.ptp(rows.temperature) >= LEAST_TEMPERATURE_SPAN:
            ours = rows.predicted().delta_sigma
            # Each source has its own scale, so that an offset between laboratories is not read as a trend.
            scales = [ours * (rows.source == source) for source in np.unique(rows.source)]
            terms = np.column_stack([ours * np.log(rows.temperature / ROOM), *scales])
            exponents[rows.salt] = float(np.linalg.lstsq(terms, rows.delta_sigma)[0][0])
    print_with_rms("Exponent of T, less that of mpb2", exponents)


def extrapolation_errors(measured: list[Series]) -> None:
    """Scale mpb2 to the weaker half of each salt's range, and see how far off it is in the gain over the rest."""
    errors = {}
    for rows in measured:
        ours, half = rows.predicted().delta_sigma, rows.molality.max() / 2
        is_weak = rows.molality <= half
        at_half = tl.surface_tension(rows.salt, half, temperature=rows.temperature[~is_weak]).delta_sigma
        if is_weak.any() and at_half.min() > LEAST_INCREMENT:
            scale = ours[is_weak] @ rows.delta_sigma[is_weak] / (ours[is_weak] @ ours[is_weak])
            gain, error = scale * (ours[~is_weak] - at_half), (scale * ours - rows.delta_sigma)[~is_weak]
            errors[rows.salt] = float(error @ gain / (gain @ gain))
    print_with_rms("Relative error of the extrapolated gain", errors)


def print_with_rms(title: str, by_salt: dict[str, float]) -> None:
    rms = float(np.sqrt(np.mean(np.square(list(by_salt.values())))))
    print_table(["Salt", title], [*by_salt.items(), (f"Root mean square of {len(by_salt)}", rms)])


def draw_band(axes: Any, x: Floats, found: tl.Result) -> None:
    assert found.uncertainty is not None
    axes.plot(x, found.delta_sigma, "C0", label="mpb2")
    for multiple, alpha in ((1, 0.25), (2, 0.1)):
        band = found.delta_sigma - multiple * found.uncertainty, found.delta_sigma + multiple * found.uncertainty
        axes.fill_between(x, *band, color="C0", alpha=alpha, linewidth=0, label="± u" if multiple == 1 else "± 2u")


def draw_curves(axes: Any, curves: list[Series], abscissae: list[Floats]) -> None:
    for rows, x, marker in zip(curves, abscissae, "s^", strict=False):
        axes.plot(x, rows.delta_sigma, f"C1{marker}", fillstyle="none", label=f"curve of {rows.source[0]}")


def draw(path: Path, curves: list[Series], measured: list[Series]) -> None:
    with figure(path, 1, 3, size=(4.2, 4)) as (hot, acid, base):
        celsius = np.linspace(-15, 150, 100)
        draw_band(hot, celsius, tl.surface_tension("NaCl", 6, temperature=celsius + 273.15))
        saturated = [rows.where(rows.molality == 6) for rows in curves if rows.salt == "NaCl"]
        draw_curves(hot, saturated, [rows.temperature - 273.15 for rows in saturated])
        hot.set(title="NaCl, 6 mol/kg", xlabel="Temperature (°C)", ylabel=INCREMENT)
        for axes, salt, top in ((acid, "H2SO4", 28), (base, "KOH", 14)):
            molality = np.linspace(0, top, 80)
            draw_band(axes, molality, tl.surface_tension(salt, molality))
            at_room = [rows.near(ROOM) for rows in curves if rows.salt == salt]
            draw_curves(axes, at_room, [rows.molality for rows in at_room])
            for rows in (rows.near(ROOM) for rows in measured if rows.salt == salt):
                axes.plot(rows.molality, rows.delta_sigma, "ko", markersize=4, label="measured, 30 °C")
            axes.set(title=f"{salt}, 25 °C", xlabel=MOLALITY, ylabel=INCREMENT)


def main() -> None:
    chosen = arguments(__doc__, "required", ship="replace the figure in docs")
    undisputed, disputed = (published_correlations(chosen.data, disputed) for disputed in (False, True))
    fitted = [*benchmark(chosen.data, "core").values(), *benchmark(chosen.data, "extended").values()]
    measured = [rows for rows in fitted if rows.is_measured.all()]
    report(undisputed, disputed, measured)
    temperature_exponents(measured)
    extrapolation_errors(measured)
    draw((DOCS if chosen.ship else chosen.output) / "uncertainty.png", [*undisputed, *disputed], measured)


if __name__ == "__main__":
    main()
