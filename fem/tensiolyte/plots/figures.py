"""Figures. Callers describe them as data; matplotlib is imported only to draw."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.errors import InputError, quote
from tensiolyte.files.access import PathLike, as_path, whole_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")
MAX_LEGEND = 24
INCREMENT = "Tension over pure solvent, Δσ (mN/m)"
PRESSURE = "Pressure (MPa)"
TEMPERATURE = "Temperature (K)"
DEPTH = "Distance from the surface (Å)"
SCALE_LABELS = {
    "molality": "Molality (mol/kg)",
    "molarity": "Molarity (mol/L)",
    "mass_fraction": "Mass fraction (kg/kg)",
    "mole_fraction": "Mole fraction (mol/mol)",
    "salinity": "Salinity (g/kg)",
    "water_activity": "Water activity",
}
_BAND_LABEL = "± uncertainty"
_STYLES = {"line": "-", "dotted": ":", "points": "o", "crosses": "x", "joined": "o-"}

type Style = Literal["line", "dotted", "points", "crosses", "joined"]


@dataclass(frozen=True)
class Curve:
    x: ArrayLike
    y: ArrayLike
    label: str
    color: int = 0
    style: Style = "line"
    band: ArrayLike | None = None
    """Half its width."""


@dataclass(frozen=True)
class Panel:
    xlabel: str
    ylabel: str
    curves: Sequence[Curve]
    log_x: bool = False
    log_y: bool = False
    zero_line: bool = False


def require_plot_format(path: PathLike) -> None:
    if as_path(path).suffix.lower() not in FORMATS:
        raise InputError(f"cannot tell the picture format of {path}; end it in {', '.join(FORMATS)}")


@contextmanager
def _figure(path: PathLike | None, title: str, size: tuple[float, float], existing: Any = None) -> Iterator[Any]:
    """A new figure, or the user's own, to draw in. It is then saved, if there is a path."""
    if path is not None:
        require_plot_format(path)
    import matplotlib

    from tensiolyte.plots.inline import InlineFigure

    # A user's text is text, whatever dollar signs it holds and whatever glyphs the font lacks.
    with (
        matplotlib.rc_context({"text.usetex": False, "axes.grid": True, "grid.alpha": 0.25}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph")
        figure = existing
        if figure is None:
            figure = InlineFigure(size, layout="constrained")
            figure.suptitle(title[:100], parse_math=False)
        yield figure
        if path is not None:
            with whole_file(path) as partial:
                figure.savefig(partial, dpi=150)


def draw(
    path: PathLike | None,
    title: str,
    panels: Sequence[Panel],
    columns: int = 1,
    ax: "Axes | Sequence[Axes] | None" = None,
) -> "Figure":
    """`ax` is the user's own Axes, one for each panel. Their figure keeps its own title."""
    rows = math.ceil(len(panels) / columns)
    size = (7.0 if columns == 1 else 5.2 * columns, 4.6 if len(panels) == 1 else 3.6 * rows)
    own = [] if ax is None else _checked_axes(ax, len(panels))
    with _figure(path, title, size, own[0].figure.figure if own else None) as figure:
        for index, panel in enumerate(panels):
            _draw_panel(own[index] if own else figure.add_subplot(rows, columns, index + 1), panel)
    return figure


def _checked_axes(ax: Any, panels: int) -> list[Any]:
    from matplotlib.axes import Axes

    listed = list(np.ravel(ax))
    if len(listed) != panels or not all(isinstance(axes, Axes) for axes in listed):
        wanted = "a matplotlib Axes" if panels == 1 else f"{panels} matplotlib Axes, one for each panel"
        raise InputError(f"ax must be {wanted}, not {quote(ax)}")
    return listed


def _draw_panel(axes: Any, panel: Panel) -> None:
    # What the user's own Axes hold already keeps its colours and its place in the legend.
    entries = list(zip(*axes.get_legend_handles_labels(), strict=True))
    first_color = len({str(line.get_color()) for line in axes.lines})
    for curve in panel.curves:
        x, y, color = np.ravel(curve.x), np.ravel(curve.y), f"C{(first_color + curve.color) % 10}"
        order = np.argsort(x, kind="stable")
        (line,) = axes.plot(
            x[order],
            y[order],
            _STYLES[curve.style if len(x) > 1 or curve.style == "crosses" else "points"],
            color=color,
            ms=4,
        )
        if curve.label:
            line.set_label(curve.label[:60])
            entries.append((line, curve.label[:60]))
        if curve.band is not None:
            low, high = (y + sign * np.ravel(curve.band) for sign in (-1, 1))
            if curve.style == "points" or len(x) == 1:
                band = axes.vlines(x, low, high, color=color, alpha=0.18, linewidth=8)
            else:
                band = axes.fill_between(x[order], low[order], high[order], color=color, alpha=0.18, linewidth=0)
            if all(label != _BAND_LABEL for _, label in entries):
                band.set_label(_BAND_LABEL)
                entries.append((band, _BAND_LABEL))
    if panel.zero_line:
        axes.axhline(0, color="0.4", linewidth=0.8)
    if panel.log_x:
        axes.set_xscale("log")
    if panel.log_y:
        axes.set_yscale("log")
    axes.set_xlabel(panel.xlabel, parse_math=False)
    axes.set_ylabel(panel.ylabel, parse_math=False)
    if entries:
        outside = {"loc": "upper left", "bbox_to_anchor": (1.01, 1)} if len(entries) > 8 else {}
        legend = axes.legend(
            *zip(*entries[:MAX_LEGEND], strict=True), fontsize="x-small" if outside else "small", **outside
        )
        for text in legend.get_texts():
            text.set_parse_math(False)


def draw_map(
    path: PathLike, title: str, labels: Sequence[str], grid: Sequence[ArrayLike], best: tuple[float, float]
) -> None:
    """Contours on a logarithmic scale. `labels` and `grid` are for x, y and the height."""
    from matplotlib.colors import LogNorm

    height = np.ma.masked_invalid(np.maximum(np.asarray(grid[2], dtype=float), 1e-12))
    levels = np.geomspace(height.min(), max(height.max(), 2 * height.min()), 16)
    with _figure(path, title, (7.0, 5.2)) as figure:
        axes = figure.add_subplot()
        filled = axes.contourf(grid[0], grid[1], height, levels=levels, norm=LogNorm())
        figure.colorbar(filled, label=labels[2], format="%.2g", ticks=levels[::3]).minorticks_off()
        axes.autoscale(False)
        axes.plot(*best, "o", color="white", markeredgecolor="black", label="best fit")
        axes.set_xlabel(labels[0], parse_math=False)
        axes.set_ylabel(labels[1], parse_math=False)
        axes.legend()
