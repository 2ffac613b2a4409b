"""The figure of a convergence study: a panel for each error."""

from typing import Any

from tensiolyte.convergence.kinds import KINDS, QUANTITIES, Kind
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Table
from tensiolyte.plots import figures

SMALLEST_DRAWN = 1e-16
"""An error of zero has no place on a logarithmic axis."""


def draw_study(path: PathLike, table: Table) -> None:
    kind = KINDS[table.meta["study"]]
    panels = [
        figures.Panel(
            kind.axis_label,
            f"{QUANTITIES[quantity]}: relative error",
            _curves(table, kind, quantity),
            log_x=kind.log_axis,
            log_y=True,
        )
        for quantity in kind.quantities
        if f"error_{quantity}" in table.columns
    ]
    figures.draw(path, f"{table.meta['solute']}, {table.meta['model']}", panels, min(len(panels), 2))


def _curves(table: Table, kind: Kind, quantity: str) -> list[figures.Curve]:
    rows_by_label: dict[str, list[dict[str, Any]]] = {}
    for row in table:
        label = f"{kind.curve_by} {row[kind.curve_by]}" if kind.curve_by else table.meta["model"]
        rows_by_label.setdefault(label, []).append(row)
    curves = []
    for color, (label, rows) in enumerate(rows_by_label.items()):
        rates = [rate for row in rows if (rate := row.get(f"rate_{quantity}")) is not None]
        if rates:
            label += f", rate {rates[-1]:.2f}"
        errors = [max(row[f"error_{quantity}"], SMALLEST_DRAWN) for row in rows]
        curves.append(figures.Curve([row[kind.axis] for row in rows], errors, label, color, "joined"))
    return curves
