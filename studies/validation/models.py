"""The default model against measurements and correlations, beside marcus, mpb and the published models."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.constants import gas_constant

import tensiolyte as tl
from calibration.ion_fit import MARCUS, MPB2, Data, fit_core, left_out_errors
from calibration.ions import fit_spread
from calibration.measured import seawater_increment
from common import (
    DOCS,
    INCREMENT,
    MOLALITY,
    ROOM,
    SHIPPED,
    Floats,
    Series,
    arguments,
    covered_salts,
    figure,
    measured_activities,
    print_table,
    rows_of,
    usual_range,
)
from tensiolyte.chemistry.pitzer.parameters import usual_molality
from tensiolyte.chemistry.species import parse_salt
from validation.gases import validate_gases

type Residuals = dict[str, Floats]
"""A model's increment less each row's, in mN/m, by salt."""

MODELS = ["mpb2", "marcus", "mpb"]
PUBLISHED_MODELS = [
    ("yu2000", "msa"),
    ("yu2000", "pitzer"),
    ("leroy2010", "pitzer"),
    ("levin2000", "closed-form"),
    ("onsager-samaras", "gibbs"),
]
POINT_STYLES: dict[str, dict[str, Any]] = {
    "measured, 20 to 30 °C": {"marker": "o", "markersize": 3.5, "linestyle": ""},
    "correlation, 25 °C": {"marker": "s", "markersize": 4.5, "linestyle": "", "fillstyle": "none"},
}


def residuals_of(series: dict[str, Series], model: str, variant: str | None = None) -> Residuals:
    """With the shipped parameters, of the salts that the model covers."""
    covered = covered_salts(model)
    return {salt: rows.residuals(model=model, variant=variant) for salt, rows in series.items() if salt in covered}


def scores(series: dict[str, Series], residuals: Residuals, salts: Iterable[str]) -> tuple[float, float]:
    """The mean over `salts` of their mean |error|: in percent of the tension, and in mN/m."""
    by_salt = [(series[salt].deviation(residuals[salt]), np.abs(residuals[salt]).mean()) for salt in salts]
    percent, absolute = np.mean(by_salt, axis=0)
    return float(percent), float(absolute)


def score_cell(series: dict[str, Series], residuals: Residuals, salts: list[str], digits: int = 2) -> str:
    """Blank unless the model has all of `salts`, so that the cells of a row compare like with like."""
    if not residuals.keys() >= set(salts):
        return ""
    percent, absolute = scores(series, residuals, salts)
    return f"{percent:.{digits}f} ({absolute:.2f})"


def kind_of(rows: Series) -> str:
    return "measured" if rows.is_measured.all() else "correlation"


def summary(title: str, series: dict[str, Series], by_model: dict[str, Residuals]) -> list[list[object]]:
    """Table rows for all the salts of `mpb2`, then for the measured ones and the correlations apart."""
    salts = list(by_model["mpb2"])
    groups = {title: salts}
    for kind in ("measured", "correlation"):
        groups[f"of which {kind}"] = [salt for salt in salts if kind_of(series[salt]) == kind]
    # The salts of magnesium make most of the difference between mpb2 and marcus.
    groups["without magnesium"] = [salt for salt in salts if "Mg+2" not in series[salt].ions]
    return [
        [name, len(group), *(score_cell(series, by_model.get(model, {}), group, 3) for model in MODELS)]
        for name, group in groups.items()
        if name == title or group != salts
    ]


def print_by_salt(series: dict[str, Series], columns: dict[str, Residuals]) -> None:
    table = [
        [salt, f"{len(rows)} {kind_of(rows)}", *(score_cell(series, column, [salt]) for column in columns.values())]
        for salt, rows in series.items()
    ]
    print_table(["Salt", "Rows", *columns], table)


def single_salts(data: Data, output: Path) -> None:
    core = {model: residuals_of(data.core, model) for model in MODELS}
    extended = {model: residuals_of(data.extended, model) for model in ("mpb2", "marcus")}
    left_out = {form.model: left_out_errors(form, data, fit_core(form, data, {})) for form in (MPB2, MARCUS)}

    print("Mean |error| in % of the tension and, in brackets, in mN/m of the increment. mpb was fitted to other rows.")
    print_table(
        ["Rows", "Salts", *MODELS],
        [
            *summary("Core, fitted", data.core, core),
            *summary("Core, each salt left out", data.core, left_out),
            *summary("Extended, fitted", data.extended, extended),
        ],
    )
    columns = {f"{model}, fitted": core[model] for model in left_out}
    columns |= {f"{model}, left out": residuals for model, residuals in left_out.items()} | {"mpb": core["mpb"]}
    print_by_salt(data.core, columns)
    print_by_salt(data.extended, {f"{model}, fitted": residuals for model, residuals in extended.items()})
    draw_deviations(data.core, columns, output)

    print("The size of the uncertainty is fitted to these same left-out errors.")
    covered = [[model, *(100 * share for share in fit_spread(data, left_out[model])[1:])] for model in left_out]
    print_table(["Left-out errors (%)", "Within the uncertainty", "Within twice it"], covered, 0)


def published_models(core: dict[str, Series]) -> None:
    """None of them was fitted to these rows."""
    measured = {salt: rows for salt, rows in core.items() if rows.is_measured.all()}
    ours, table = residuals_of(measured, "mpb2"), []
    for model, variant in PUBLISHED_MODELS:
        theirs = residuals_of(measured, model, variant)
        cells = (score_cell(measured, residuals, list(theirs)) for residuals in (theirs, ours))
        table.append([f"{model}, {variant}", len(theirs), *cells])
    print_table(["Model", "Measured core salts", "Its error", "mpb2 on the same salts"], table)

    stated = {row["salt"]: float(row["paper_deviation_percent"]) for row in rows_of(SHIPPED / "yu2000.csv")}
    found = {salt: measured[salt].deviation(residuals) for salt, residuals in residuals_of(measured, "yu2000").items()}
    table = [[salt, deviation, stated[salt]] for salt, deviation in found.items()]
    means = ["Mean", float(np.mean(list(found.values()))), float(np.mean([stated[salt] for salt in found]))]
    print_table(["yu2000 (%)", "On our rows", "In its Table 1"], [*table, means])


def dilute_rows(dilute: dict[str, Series]) -> None:
    """Only mpb2 was fitted to the relative errors of these rows."""
    table = []
    for salt, rows in dilute.items():
        percent = np.array([100 * rows.residuals(model=model) / rows.delta_sigma for model in MODELS])
        table += [[salt, *row] for row in zip(rows.molality, rows.delta_sigma, *percent, strict=True)]
    print("The error in the increment of Jones and Ray, in % of the increment.")
    print_table(["Salt", "mol/kg", "Measured (mN/m)", *MODELS], table)


def published_slopes(slopes: list[Series]) -> None:
    table = [
        [rows.salt, rows.source[0], rows.delta_sigma[0], *(rows.predicted(model=m).delta_sigma[0] for m in MODELS[:2])]
        for rows in slopes
    ]
    print_table(["Salt", "Source", "Published slope", "mpb2 at 1 of its unit (mN/m)", "marcus"], table)


def acids() -> None:
    """They have no measurements, so the published models are all there is to compare with."""
    models, table = [*MODELS, "leroy2010", "yu2000"], []
    for acid in ("HCl", "HNO3", "HClO4"):
        top = usual_molality(parse_salt(acid))
        increments = [
            tl.surface_tension(acid, top, model=model).delta_sigma if acid in covered_salts(model) else ""
            for model in models
        ]
        table.append([acid, top, *increments])
    print_table(["Increment (mN/m)", "mol/kg", *models], table, 1)


def seawater() -> None:
    celsius, table = np.array([5, 25, 50, 80]), []
    for model in MODELS:
        for salinity in (35, 120):
            found = tl.surface_tension("seawater", salinity=salinity, temperature=celsius + 273.15, model=model)
            table.append([model, salinity, *(found.delta_sigma - seawater_increment(salinity, found.temperature))])
    print_table(["Seawater, less IAPWS (mN/m)", "g/kg", *(f"{t} C" for t in celsius)], table)


def added_in_turn(sodium: float, calcium: float) -> float:
    """The increment of NaCl, plus the Gibbs integral of adding CaCl2 to it. The arguments are their molalities."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    increment, step = float(tl.surface_tension("NaCl", sodium).delta_sigma), 1e-6
    for added, weight in zip(calcium * (nodes + 1) / 2, calcium * weights / 2, strict=True):
        excess = tl.profile({"NaCl": sodium, "CaCl2": added}).excess
        bulk = tl.bulk_properties({"NaCl": sodium, "CaCl2": [added - step, added + step]})
        for ion, molality in bulk.molality.items():
            less, more = np.log(molality * bulk.activity_coefficient[ion])
            increment -= 1000 * gas_constant * ROOM * excess[ion] * weight * (more - less) / (2 * step)
    return increment


def path_dependence() -> None:
    table = []
    for sodium, calcium in [(0.5, 0.25), (2.0, 1.0), (3.0, 2.0)]:
        together = float(tl.surface_tension({"NaCl": sodium, "CaCl2": calcium}).delta_sigma)
        in_turn = added_in_turn(sodium, calcium)
        table.append([sodium, calcium, together, in_turn, 100 * (in_turn / together - 1)])
    print_table(["NaCl", "CaCl2 (mol/kg)", "Together", "In turn (mN/m)", "Difference %"], table)


def activities(folder: Path) -> None:
    table = []
    for salt, (molality, gamma, _) in measured_activities(folder).items():
        row: list[object] = [salt]
        for model in ("mpb2", "yu2000"):
            found = tl.bulk_properties(salt, molality, model=model)
            row.append(float(np.nanmean(100 * np.abs(found.mean_activity_coefficient / gamma - 1)[found.in_range])))
        table.append(row)
    means = np.array([row[1:] for row in table]).mean(axis=0).tolist()
    print_table(["Deviation in gamma (%)", "Pitzer", "MSA"], [*table, ["Mean", *means]])


def draw_rows(axes: Any, rows: Series, color: str) -> None:
    for style, chosen in zip(POINT_STYLES.values(), (rows.is_measured, ~rows.is_measured), strict=True):
        near = rows.where(chosen).near(ROOM)
        axes.plot(near.molality, near.delta_sigma, color=color, **style)


def label_rows(axes: Any) -> None:
    for label, style in POINT_STYLES.items():
        axes.plot([], [], color="k", label=label, **style)


def draw_deviations(core: dict[str, Series], columns: dict[str, Residuals], output: Path) -> None:
    width = 0.85 / len(columns)
    with figure(output / "deviations.png", size=(12, 4.6)) as axes:
        for index, (name, residuals) in enumerate(columns.items()):
            heights = [rows.deviation(residuals[salt]) if salt in residuals else 0 for salt, rows in core.items()]
            axes.bar(np.arange(len(core)) + width * (index - (len(columns) - 1) / 2), heights, width, label=name)
        names = [salt if rows.is_measured.all() else f"{salt} (correlation)" for salt, rows in core.items()]
        axes.set_xticks(range(len(core)), names, rotation=45, ha="right")
        axes.set(xlabel="Salt", ylabel="Mean |error| / σ (%)")


def draw_all_salts(series: dict[str, Series], output: Path) -> None:
    salts, columns = covered_salts("mpb2"), 7
    with figure(output / "all_salts.png", -(-len(salts) // columns), columns, size=(2.8, 2.2)) as panels:
        for salt, axes in zip(salts, panels, strict=False):
            molality = usual_range(salt, "mpb2")
            found = tl.surface_tension(salt, molality)
            assert found.uncertainty is not None
            axes.plot(molality, found.delta_sigma, "C0", label="mpb2, 25 °C")
            band = found.delta_sigma - found.uncertainty, found.delta_sigma + found.uncertainty
            axes.fill_between(molality, *band, color="C0", alpha=0.15, label="its uncertainty")
            axes.plot(molality, tl.surface_tension(salt, molality, model="marcus").delta_sigma, "C1--", label="marcus")
            if salt in covered_salts("yu2000"):
                within = molality[molality <= usual_range(salt, "yu2000")[-1]]
                axes.plot(within, tl.surface_tension(salt, within, model="yu2000").delta_sigma, "C2:", label="yu2000")
            if salt in series:
                draw_rows(axes, series[salt].where(series[salt].molality <= molality[-1]), "k")
            axes.set(title=salt, xlabel=MOLALITY, ylabel=INCREMENT)
        label_rows(panels[0])
        panels[0].figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=6)


def draw_strong_solutions(axes: Any, core: dict[str, Series]) -> None:
    for index, salt in enumerate(["CaCl2", "(NH4)2SO4", "KOH", "NaCl", "NaNO3", "NaI"]):
        molality = np.linspace(0, core[salt].near(ROOM).molality.max(), 60)
        axes.plot(molality, tl.surface_tension(salt, molality).delta_sigma, f"C{index}", label=salt)
        draw_rows(axes, core[salt], f"C{index}")
    label_rows(axes)
    axes.set(title="Single salts (mpb2, fitted)", xlabel=MOLALITY, ylabel=INCREMENT, xlim=(0, 17.5), ylim=(0, 23))
    axes.legend(fontsize="x-small", loc="lower right")


def draw_dilute_solutions(axes: Any, dilute: dict[str, Series]) -> None:
    molality = np.geomspace(0.015, 2.1, 60)
    for salt, color in (("MgSO4", "C9"), ("NaCl", "C3")):
        for model, style in (("mpb2", "-"), ("marcus", ":")):
            slope = tl.surface_tension(salt, molality, model=model).delta_sigma / molality
            axes.plot(molality, slope, color + style, label=f"{salt}, {model}")
        rows = dilute[salt]
        axes.plot(rows.molality, rows.delta_sigma / rows.molality, f"{color}o", markersize=3.5)
    axes.plot([], [], "ko", markersize=3.5, label="measured (Jones and Ray)")
    axes.set(title="Dilute solutions (fitted)", xlabel=MOLALITY, xscale="log", ylim=(1.5, 4))
    axes.set_ylabel("Δσ / molality (mN/m per mol/kg)")


def draw_seawater(axes: Any) -> None:
    salinity = np.linspace(0, 120, 13)
    for celsius, color in ((5, "C0"), (80, "C1")):
        found = tl.surface_tension("seawater", salinity=salinity, temperature=celsius + 273.15)
        axes.plot(salinity, found.delta_sigma, color, label=f"mpb2, {celsius} °C")
        reference, label = seawater_increment(salinity, found.temperature), f"IAPWS correlation, {celsius} °C"
        axes.plot(salinity, reference, f"{color}s", markersize=4.5, fillstyle="none", label=label)
    axes.set(title="Seawater (predicted)", xlabel="Salinity (g/kg)", ylabel=INCREMENT)


def draw_headline(data: Data, folder: Path) -> None:
    with figure(folder / "predictions.png", 1, 3, size=(4.2, 4)) as (strong, dilute, sea):
        draw_strong_solutions(strong, data.core)
        draw_dilute_solutions(dilute, data.dilute)
        draw_seawater(sea)


def main() -> None:
    chosen = arguments(__doc__, "required", ship="replace the figures in docs")
    data = Data.read(chosen.data)
    draw_headline(data, DOCS if chosen.ship else chosen.output)
    draw_all_salts(data.core | data.extended, chosen.output)
    dilute_rows(data.dilute)
    published_slopes(data.slopes)
    acids()
    seawater()
    path_dependence()
    activities(chosen.data)
    published_models(data.core)
    single_salts(data, chosen.output)
    validate_gases(chosen.data, DOCS if chosen.ship else chosen.output)


if __name__ == "__main__":
    main()
