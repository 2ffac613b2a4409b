"""Every model against the measurements, salt by salt; seawater against IAPWS; all curves to saturation."""

import warnings
from pathlib import Path

import numpy as np

import tensiolyte as tl
from calibrate_mpb import LEFT_OUT, PRIOR, WIDTHS, calibrate, predicted
from common import (
    INCREMENT,
    MOLALITY,
    SHIPPED,
    Series,
    arguments,
    figure,
    measured_activities,
    measured_tensions,
    print_table,
    rows_of,
    usual_range,
)  # fmt: skip

SALT_MODELS = ["mpb", "leroy2010", "yu2000", "levin2000", "onsager-samaras"]
# Plot limits in mol/kg, not data: very soluble salts are drawn well past the range of their Pitzer parameters.
DRAWN_TO = {
    "AgNO3": 13.8, "CaCl2": 7.3, "CsCl": 11.3, "KOH": 21.5, "LiBr": 20.8, "LiCl": 19.9, "LiOH": 5.2,
    "NaBr": 9.2, "NaClO4": 16.7, "NaI": 12.3, "NaOH": 25.0, "NH4NO3": 26.5, "(NH4)2SO4": 5.8,
}  # fmt: skip


def deviation(series: Series, model: str, variant: str | None = None) -> float | None:
    if series.salt not in {covered.solute for covered in tl.coverage(model)}:
        return None
    return float(np.abs(series.errors(model=model, variant=variant)).mean())


def models_side_by_side(data: dict[str, Series], output: Path) -> None:
    left_out = predicted(data, calibrate(data.values(), PRIOR, WIDTHS))
    paper = {row["salt"]: float(row["paper_deviation_percent"]) for row in rows_of(SHIPPED / "yu2000.csv")}
    columns: dict[str, dict[str, float | None]] = {
        "mpb, fitted": {salt: deviation(series, "mpb") for salt, series in data.items()},
        "mpb, left out": {salt: float(np.abs(errors).mean()) for salt, errors in left_out.items()},
        "yu2000, paper": {salt: paper[salt] for salt in data},
        "yu2000, pitzer": {salt: deviation(series, "yu2000", "pitzer") for salt, series in data.items()},
    }
    columns |= {model: {s: deviation(series, model) for s, series in data.items()} for model in SALT_MODELS[1:]}
    rows = [[s, len(data[s].sigma), *(column.get(s) or "" for column in columns.values())] for s in data]
    means = [float(np.mean([value for value in column.values() if value])) for column in columns.values()]
    print_table(["Salt", "Rows", *columns], [*rows, ["Mean", sum(len(s.sigma) for s in data.values()), *means]])
    print(f"mpb, fitted: {means[0]:.3f} %")
    print(f"mpb, left out, of {', '.join(LEFT_OUT)}: {np.mean([np.abs(left_out[s]).mean() for s in LEFT_OUT]):.3f} %\n")

    with figure(output / "deviations.png", size=(11, 4.2)) as axes:
        for shift, name in enumerate(["mpb, fitted", "mpb, left out", "yu2000", "leroy2010"]):
            heights = [columns[name].get(salt) or 0 for salt in data]
            axes.bar(np.arange(len(data)) + 0.2 * (shift - 1.5), heights, 0.2, label=name)
        axes.set_xticks(range(len(data)), list(data), rotation=45, ha="right")
        axes.set(xlabel="Salt", ylabel="Mean |error| / σ (%)")


def seawater() -> None:
    """IAPWS G14-19 (Nayar et al. 2014)."""
    celsius, rows = np.array([5, 25, 50, 80]), []
    for salinity in (35, 120):
        found = tl.surface_tension("seawater", salinity=salinity, temperature=celsius + 273.15)
        reference = (found.sigma - found.delta_sigma) * (0.3766 + 0.002347 * celsius) * salinity / 1000
        rows.append([f"{salinity} g/kg", *(found.delta_sigma - reference).tolist()])
    print_table(["Seawater, mpb - IAPWS (mN/m)", *(f"{t} C" for t in celsius)], rows)


def activities(folder: Path) -> None:
    rows = []
    for salt, (m, gamma, _) in measured_activities(folder).items():
        row: list[object] = [salt]
        for model in ("mpb", "yu2000"):
            found = tl.bulk_properties(salt, m, model=model)
            row.append(float(np.nanmean(100 * np.abs(found.mean_activity_coefficient / gamma - 1)[found.in_range])))
        rows.append(row)
    means = np.array([row[1:] for row in rows]).mean(axis=0).tolist()
    print_table(["Deviation in gamma (%)", "Pitzer", "MSA"], [*rows, ["Mean", *means]])


def path_dependence() -> None:
    """Pure water to NaCl + CaCl2 along the ray, against NaCl first and then CaCl2 added to it."""
    from scipy.constants import gas_constant

    rows = []
    for sodium, calcium in [(0.5, 0.25), (2.0, 1.0), (3.0, 2.0)]:
        added = calcium * np.linspace(0.005, 1, 200) ** 2
        bulk = tl.bulk_properties({"NaCl": sodium, "CaCl2": added})
        profiles = [tl.profile({"NaCl": sodium, "CaCl2": m}) for m in added]
        in_turn = float(tl.surface_tension({"NaCl": sodium, "CaCl2": added[0]}).delta_sigma)
        for ion, m in bulk.molality.items():
            excess = [profile.excess[ion] for profile in profiles]
            in_turn -= 1000 * gas_constant * 298.15 * np.trapezoid(excess, np.log(m * bulk.activity_coefficient[ion]))
        along_ray = float(tl.surface_tension({"NaCl": sodium, "CaCl2": calcium}).delta_sigma)
        rows.append([sodium, calcium, along_ray, in_turn, 100 * (in_turn / along_ray - 1)])
    print_table(["NaCl", "CaCl2 (mol/kg)", "Along the ray", "In turn (mN/m)", "Difference %"], rows)


def all_curves(data: dict[str, Series], output: Path) -> None:
    from aquasol.solutions import surface_tension as aquasol_tension

    salts, rows = [covered.solute for covered in tl.coverage("mpb") if covered.scale == "molality"], []
    with figure(output / "all_salts.png", 8, 4, size=(3.6, 2.5)) as panels:
        for salt, axes in zip(salts, panels, strict=True):
            m = np.linspace(0, DRAWN_TO.get(salt, usual_range(salt, "mpb")[-1]), 61)
            found = tl.surface_tension(salt, m)
            assert found.uncertainty is not None
            axes.plot(m, found.delta_sigma, "C0", label="mpb")
            axes.fill_between(m, *(found.delta_sigma + s * found.uncertainty for s in (-1, 1)), color="C0", alpha=0.15)
            if deviation(Series(salt, m[:1], np.array([298.15]), np.ones(1)), "yu2000") is not None:
                within = usual_range(salt, "yu2000")
                axes.plot(within, tl.surface_tension(salt, within, model="yu2000").delta_sigma, "C1--", label="yu2000")
            if salt in ("NaCl", "KCl", "LiCl", "CaCl2", "MgCl2", "Na2SO4"):
                warnings.filterwarnings("ignore", module="aquasol")  # it too is past its range at saturation
                other = 1000 * (aquasol_tension(salt, m=m) - aquasol_tension(salt, m=0))
                axes.plot(m, other, "C2:", label="aquasol")
                rows.append([salt, m[-1], *(float(curve[i]) for i in (30, -1) for curve in (found.delta_sigma, other))])
            if salt in data and len((near := data[salt].near(298.15)).sigma):
                axes.plot(near.molality, near.delta_sigma, "k.", label="measured, 20 to 30 °C")
            axes.set(title=salt, xlabel=MOLALITY, ylabel=INCREMENT)
        panels[0].figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    print_table(["Salt", "To mol/kg", "mpb, halfway", "aquasol", "mpb, at the end", "aquasol"], rows, 1)


def headline(data: dict[str, Series], output: Path) -> None:
    with figure(output / "predictions.png", 1, 2, size=(5, 3.9)) as (salts, sea):
        for color, salt in enumerate(["(NH4)2SO4", "KOH", "NaCl", "NaNO3", "NaI"]):
            near = data[salt].near(298.15)
            m = np.linspace(0, near.molality.max(), 60)
            salts.plot(m, tl.surface_tension(salt, m).delta_sigma, f"C{color}", label=salt)
            salts.plot(near.molality, near.delta_sigma, f"C{color}o", markersize=3.5)
        salts.plot([], [], "ko", markersize=3.5, label="measured, 20 to 30 °C")
        salts.set(title="Single salts (fitted)", xlabel=MOLALITY, ylabel=INCREMENT)
        salinity = np.linspace(0, 120, 13)
        for color, celsius in enumerate((5, 80)):
            found = tl.surface_tension("seawater", salinity=salinity, temperature=celsius + 273.15)
            reference = (found.sigma - found.delta_sigma) * (0.3766 + 0.002347 * celsius) * salinity / 1000
            sea.plot(salinity, found.delta_sigma, f"C{color}", label=f"mpb, {celsius} °C")
            sea.plot(salinity, reference, f"C{color}s", markersize=3.5, label=f"IAPWS, {celsius} °C")
        sea.set(title="Seawater (predicted)", xlabel="Salinity (g/kg)", ylabel=INCREMENT)


def main() -> None:
    chosen = arguments(__doc__, "required")
    data = measured_tensions(chosen.data)
    all_curves(data, chosen.output)
    headline(data, chosen.output)
    seawater()
    path_dependence()
    activities(chosen.data)
    models_side_by_side(data, chosen.output)


if __name__ == "__main__":
    main()
