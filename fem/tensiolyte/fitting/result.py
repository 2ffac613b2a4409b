"""The result of a fit, and how it is saved and drawn."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
import tomli_w

from tensiolyte.chemistry.arrays import Floats, integer_between
from tensiolyte.errors import InputError, SolveError, quote
from tensiolyte.files.access import PathLike, write_text
from tensiolyte.files.table import Columns, Table, joined, preview_html, preview_text
from tensiolyte.fitting.objective import Objective, require_effect
from tensiolyte.fitting.plot import draw_fit
from tensiolyte.fitting.standard_errors import cautions, standard_errors
from tensiolyte.models.base import Parameter, Settings
from tensiolyte.plots import figures
from tensiolyte.tension import parameter_file
from tensiolyte.tension.columns import parameter_column, with_given
from tensiolyte.tension.result import result_columns
from tensiolyte.tension.surface_tension import evaluate
from tensiolyte.version import __version__

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_MAP_POINTS = 300
_MODELLED_COLUMNS = ("molality_mol_kg", "temperature_K", "pressure_MPa", "sigma_mN_m", "delta_sigma_mN_m")


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What `fit` returns. Dicts have an entry for each free parameter.

    Attributes:
        model: The name of the model that was fitted.
        variant: The model's variant.
        method: "least-squares" or "nelder-mead".
        values: The fitted values, each in its parameter's unit.
        stderr: Their standard errors. Infinite for a parameter that the data leave open.
        correlation: The matrix of correlations, in the order of `values`.
        rmse: The root-mean-square residual in mN/m, over the rows that have weight, each counted once.
        residuals: A row for each measurement, with the model's tension and the residual in mN/m.
        notes: What the data cannot determine, and how the files were read.
    """

    model: str
    variant: str
    method: str
    values: dict[str, float]
    stderr: dict[str, float]
    correlation: Floats
    rmse: float
    residuals: Table
    notes: tuple[str, ...]
    _objective: Objective = field(repr=False)

    @property
    def parameters(self) -> dict[str, float]:
        """The fitted values with those that were held, for `parameters=` of any call."""
        return {name: float(value) for name, value in self._settings.parameters.items()}

    @property
    def _settings(self) -> Settings:
        return self._objective.at(np.array(list(self.values.values())))

    def to_table(self) -> Table:
        """A row for each free parameter, with its value, standard error, unit and correlations."""
        columns: Columns = {
            "parameter": list(self.values),
            "value": list(self.values.values()),
            "stderr": list(self.stderr.values()),
            "unit": [parameter.unit for parameter in self._objective.free],
        }
        if len(self.values) > 1:
            rows = zip(self.values, self.correlation.round(4).tolist(), strict=True)
            columns |= {f"r({name})": row for name, row in rows}
        return Table(columns, {"model": self.model, "rmse_mN_m": self.rmse})

    def to_pandas(self) -> Any:
        """`to_table` as a DataFrame, indexed by the parameters' names."""
        return self.to_table().to_pandas().set_index("parameter")

    def __repr__(self) -> str:
        return preview_text(self.to_table(), self._title(), self.notes)

    def _repr_html_(self) -> str:
        return preview_html(self.to_table(), self._title(), self.notes)

    def __array__(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a Fit is not an array; its numbers are in .values, .stderr and .residuals")

    def _title(self) -> str:
        return f"{self.model}, {len(self.residuals)} points: RMS error {self.rmse:.4g} mN/m"

    def save(self, path: PathLike) -> None:
        """Write a parameter file, which every command and `parameters=` accept."""
        source = {
            "tensiolyte": __version__,
            "data": [f"{one.solute}, {len(one)} points: {one.source}".rstrip(": ") for one in self._objective.data],
            "method": self.method,
            "rmse_mN_m": self.rmse,
            "notes": list(self.notes),
            "stderr": self.stderr,
        }
        content = {"format": parameter_file.FORMAT, "version": parameter_file.VERSION, "model": self.model}
        write_text(
            path, tomli_w.dumps(content | {"variant": self.variant, "parameters": self.parameters, "source": source})
        )

    def plot(self, path: PathLike | None = None, *, ax: "Axes | Sequence[Axes] | None" = None) -> "Figure":
        """Draw the measurements with the fitted curves, over the residuals.

        Args:
            path: A .png, .pdf or .svg file in which to save the figure too.
            ax: Your own matplotlib Axes: one for the curves alone, or two for the residuals as well.

        Returns:
            The figure, which a notebook shows.
        """
        title = f"{self.model}: RMS error {self.rmse:.3g} mN/m"
        return draw_fit(path, title, self._objective.data, self._settings, self.residuals, ax)

    def cost_map(
        self, ranges: Mapping[str, tuple[float, float]] | None = None, *, points: int = 40, plot: PathLike | None = None
    ) -> Table:
        """The weighted RMS error on a grid of two parameters, with the others at their fitted values.

        Args:
            ranges: (low, high) for each of the two. By default, around the first two free parameters.
            points: Along each side of the grid.
            plot: A .png, .pdf or .svg file in which to draw the contours.

        Returns:
            A row for each point of the grid, with the error in mN/m, or None where the model cannot be solved.
        """
        integer_between(points, "points", 2, MAX_MAP_POINTS)
        settings = self._settings
        if ranges is None:
            ranges = {p.name: _around(p, self.values[p.name]) for p in self._objective.free[:2]}
        pair = [settings.model.parameter(str(name)) for name in ranges] if isinstance(ranges, Mapping) else []
        if len(set(pair)) != 2 or len(pair) != 2:
            raise InputError(f"a cost map needs two free parameters, or the ranges of two, not {quote(ranges)}")
        for parameter in pair:
            require_effect(settings.model, parameter, self._objective.data)
        spans = [parameter.span(ends) for parameter, ends in zip(pair, ranges.values(), strict=True)]
        if not np.isfinite(spans).all():
            raise InputError("the ranges of a cost map must be finite")
        x, y = np.meshgrid(*(np.linspace(*span, points) for span in spans))
        objective = replace(self._objective, settings=settings, free=pair)
        rms = np.concatenate(
            [objective.rms(objective.residuals(np.column_stack(row))) for row in zip(x, y, strict=True)]
        )
        if not np.isfinite(rms).any():
            raise SolveError("the model could not be solved anywhere on the cost map")
        if plot is not None:
            labels = [f"{p.name} ({p.unit.replace('angstrom', 'Å')})".removesuffix(" ()") for p in pair]
            best: Any = tuple(settings.parameters.get(p.name, p.default or 0.0) for p in pair)
            title = f"{self.model}: {', '.join(dict.fromkeys(one.solute for one in objective.data))}"
            figures.draw_map(plot, title, [*labels, "RMS error (mN/m)"], [x, y, rms.reshape(x.shape)], best)
        heights = [value if value < math.inf else None for value in rms.tolist()]
        return Table.of({parameter_column(pair[0]): x, parameter_column(pair[1]): y, "rmse_mN_m": heights})


def _around(parameter: Parameter, value: float) -> tuple[float, float]:
    reach = max(abs(value) if parameter.unit != "angstrom" else 0, abs(parameter.guess))
    return value - reach, value + reach


def summarise(objective: Objective, values: Floats, limits: Floats, points: int, method: str, notes: list[str]) -> Fit:
    settings, parts = objective.at(values), []
    for series, offset in zip(objective.data, objective.offsets, strict=True):
        result, found = evaluate(series.request, settings)
        columns, increment = result_columns(result), np.ravel(result.delta_sigma)
        measured = series.increment(np.ravel(result.sigma) - increment) - offset
        kept = {name: columns[name] for name in _MODELLED_COLUMNS if name in columns}
        compared = {"measured_delta_sigma_mN_m": measured.tolist(), "residual_mN_m": (increment - measured).tolist()}
        extra = {"weight": series.weight.tolist(), "in_range": columns["in_range"]}
        parts.append({"solute": [result.solute] * len(series), **with_given(series.request, kept), **compared, **extra})
        notes = [*notes, *series.notes, *(f"some measurements are {text}" for text in found.exceeded)]
    table = Table(joined(parts))
    residuals = np.array(table["residual_mN_m"])
    stderr, correlation = standard_errors(objective, values, residuals, points)
    names = [parameter.name for parameter in objective.free]
    return Fit(
        model=settings.model.name,
        variant=settings.variant,
        method=method,
        values=dict(zip(names, values.tolist(), strict=True)),
        stderr=dict(zip(names, stderr.tolist(), strict=True)),
        correlation=correlation,
        rmse=float(np.sqrt(np.mean(residuals[objective.weight > 0] ** 2))),
        residuals=table,
        notes=tuple(dict.fromkeys([*cautions(objective, values, stderr, correlation, limits), *notes])),
        _objective=objective,
    )
