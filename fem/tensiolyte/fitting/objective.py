"""The misfit of a model to measurements, for many trial parameters in one batch."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.errors import InputError, SolveError, SurfaceError
from tensiolyte.models.base import Model, Parameter, Settings
from tensiolyte.tables.measurements import Measurements
from tensiolyte.tension.surface_tension import evaluate

BATCH_POINTS = 50_000
RELATIVE_STEP = 1e-3
"""Of the central differences: far above the solver's error, and with a truncation error near 1e-6."""


def require_effect(model: Model, parameter: Parameter, data: list[Measurements]) -> None:
    if not any(parameter.owner in model.owners(series.request) for series in data):
        solutes = ", ".join(dict.fromkeys(series.solute for series in data))
        raise InputError(f"{parameter.name} has no bearing on measurements of {solutes}")


@dataclass(frozen=True)
class Objective:
    data: list[Measurements]
    offsets: list[float]
    """Each series' error in pure water, which is taken off all its tensions."""
    settings: Settings
    free: list[Parameter]

    @cached_property
    def weight(self) -> Floats:
        return np.concatenate([series.weight for series in self.data])

    def at(self, values: Floats) -> Settings:
        chosen = {parameter.name: float(value) for parameter, value in zip(self.free, values, strict=True)}
        return self.settings.with_parameters(chosen)

    def residuals(self, trials: Floats) -> Floats:
        """Model minus measurement in mN/m: a row for each trial. It is infinite where the solve fails."""
        if len(trials) == 1 or len(trials) * len(self.weight) <= BATCH_POINTS:
            try:
                return self.solved_residuals(trials)
            except (SolveError, SurfaceError):
                if len(trials) == 1:
                    return np.full((1, len(self.weight)), np.inf)
        return np.concatenate([self.residuals(half) for half in np.array_split(trials, 2)])

    def solved_residuals(self, trials: Floats) -> Floats:
        of_each_series = []
        for series, offset in zip(self.data, self.offsets, strict=True):
            tried = {p.name: column.repeat(len(series)) for p, column in zip(self.free, trials.T, strict=True)}
            settings = self.settings.with_parameters(tried)
            result, _ = evaluate(series.request[np.tile(np.arange(len(series)), len(trials))], settings)
            modelled = result.delta_sigma if series.is_increment else result.sigma
            of_each_series.append(modelled.reshape(len(trials), -1) - (series.tension - offset))
        return np.hstack(of_each_series)

    def weighted(self, values: Floats) -> Floats:
        residuals = self.residuals(values[None])[0]
        return residuals * np.sqrt(self.weight) if np.isfinite(residuals).all() else residuals

    def jacobian(self, values: Floats) -> Floats:
        """Of the weighted residuals."""
        step = np.diag(RELATIVE_STEP * np.maximum(np.abs(values), [abs(p.guess) for p in self.free]))
        low, high = np.array([(p.low, p.high) for p in self.free]).T
        above, below = np.minimum(values + step, high), np.maximum(values - step, low)
        upper, lower = np.split(self.solved_residuals(np.concatenate([above, below])), 2)
        return ((upper - lower) * np.sqrt(self.weight)).T / np.diag(above - below)

    def rms(self, residuals: Floats) -> Floats:
        """Weighted, over the last axis."""
        counted = self.weight > 0
        return np.sqrt(residuals[..., counted] ** 2 @ self.weight[counted] / self.weight.sum())
