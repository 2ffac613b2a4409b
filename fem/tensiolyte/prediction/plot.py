"""The tensions of a table of samples against their salinity."""

import numpy as np

from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Table
from tensiolyte.parallel.outcomes import ESTIMATED, OK
from tensiolyte.plots import figures

SALINITY = "Salinity, as dissolved solids (g/kg)"
STYLES: dict[str, figures.Style] = {OK: "points", ESTIMATED: "crosses"}
LOGARITHMIC_SPAN = 100
"""The ratio of the highest salinity to the lowest above which the axis is logarithmic."""


def draw_samples(path: PathLike, table: Table) -> None:
    """Samples that were refused have no tension, and the title counts them."""
    status = np.array(table["status"])
    salinity = np.array(table.columns.get("dissolved_solids_g_kg", [None] * len(table)), dtype=float)
    is_drawn = ~np.isnan(salinity)
    drawn = salinity[is_drawn]
    is_wide = len(drawn) > 0 and drawn.max() > LOGARITHMIC_SPAN * drawn.min() > 0
    labels = {"sigma_mN_m": f"Tension against {table.meta['gas']}, σ (mN/m)", "delta_sigma_mN_m": figures.INCREMENT}
    panels = []
    for column, label in labels.items():
        tension, curves = np.array(table[column], dtype=float), []
        for color, (name, style) in enumerate(STYLES.items()):
            if (rows := is_drawn & (status == name)).any():
                curves.append(figures.Curve(salinity[rows], tension[rows], f"{name} ({rows.sum():,})", color, style))
        panels.append(figures.Panel(SALINITY, label, curves, log_x=bool(is_wide)))
    figures.draw(path, f"{table.meta['model']}: {is_drawn.sum():,} of {len(table):,} samples computed", panels)
