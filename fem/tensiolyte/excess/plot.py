"""The figures of excesses and of coalescence."""

import numpy as np

from tensiolyte.errors import InputError
from tensiolyte.excess.gibbs_marangoni import PERCENT, PRESSURE
from tensiolyte.excess.layers import POTENTIAL, Interfaces, excess_column
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Table
from tensiolyte.plots import figures
from tensiolyte.tension.plot import MAX_CURVES, composition_varies, concentration_axis, varies


def draw_excesses(path: PathLike, interfaces: Interfaces, table: Table) -> None:
    in_micromoles = {ion: 1e6 * np.array(table[excess_column(ion)]) for ion in interfaces.ions}
    panels = {
        "Surface excess (µmol/m²)": in_micromoles,
        "Surface potential (mV)": {"potential": np.array(table[POTENTIAL])},
    }
    _draw(path, interfaces, table, panels)


def draw_coalescence(path: PathLike, interfaces: Interfaces, table: Table) -> None:
    model = table.meta["model"]
    panels = {
        "Coalescence (% of pure water's)": {model: np.array(table[PERCENT])},
        "Gibbs-Marangoni pressure (Pa)": {model: np.array(table[PRESSURE])},
    }
    _draw(path, interfaces, table, panels)


def _draw(path: PathLike, interfaces: Interfaces, table: Table, panels: dict[str, dict[str, np.ndarray]]) -> None:
    """Against the concentration, with a curve for each temperature, or else against the temperature."""
    request, inside = interfaces.request, np.array(table["in_range"])
    x, axis = concentration_axis(request, np.array(table["molarity_mol_L"]))
    isotherms = {"": np.ones(len(x), dtype=bool)}
    if varies(request.temperature) and not composition_varies(request):
        x, axis = request.temperature, figures.TEMPERATURE
    elif varies(request.temperature):
        if len(levels := np.unique(request.temperature)) > MAX_CURVES:
            raise InputError(f"a plot shows up to {MAX_CURVES} temperatures, not {len(levels):,}")
        isotherms = {f", {kelvin:g} K": request.temperature == kelvin for kelvin in levels}
    ratios = interfaces.solution.molality[x > 0]
    ratios = ratios / np.maximum(ratios.sum(axis=1, keepdims=True), 1e-300)
    style: figures.Style = "line" if np.allclose(ratios, ratios[:1]) else "points"

    drawn = []
    for label, quantities in panels.items():
        curves: list[figures.Curve] = []
        series = [(name + suffix, y, rows) for name, y in quantities.items() for suffix, rows in isotherms.items()]
        for color, (name, y, rows) in enumerate(series):
            hides_another = any(np.allclose(y[rows], other.y) for other in curves if np.size(other.y) == rows.sum())
            curves.append(figures.Curve(x[rows], y[rows], name, color, "points" if hides_another else style))
        if not inside.all():
            outside = np.concatenate([y[~inside] for y in quantities.values()])
            curves.append(figures.Curve(np.tile(x[~inside], len(quantities)), outside, "past its range", 7, "crosses"))
        drawn.append(figures.Panel(axis, label, curves, zero_line=True))
    figures.draw(path, f"{table.meta['solute']}, {table.meta['model']}", drawn)
