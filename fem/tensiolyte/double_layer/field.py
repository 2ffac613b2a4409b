"""One solved state as a function of x."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.double_layer.boltzmann import Weights
from tensiolyte.double_layer.cells import Cells
from tensiolyte.double_layer.sampling import sampling_for
from tensiolyte.double_layer.states import States

JUST_INSIDE = 1e-12
"""Angstrom. The surface is sampled here, as an energy may be singular at zero."""


@dataclass(frozen=True)
class Field:
    """Lengths are in angstrom and the potential in kT/e. Past the mesh it decays as the Robin condition says."""

    state: States
    cells: Cells
    degree: int
    dofs: Floats
    """The potential at the degrees of freedom, from left to right."""
    breaks: Floats
    """The surface, and the depths at which an energy jumps or was said to have a kink."""

    @property
    def nodes(self) -> Floats:
        return self.cells.left

    @cached_property
    def _series(self) -> Floats:
        """The Legendre coefficients (rows) of the potential in each cell (columns)."""
        windows = np.lib.stride_tricks.sliding_window_view(self.dofs, self.degree + 1)
        dofs_by_cell = windows[:: self.degree][: len(self.cells) - 1]
        return sampling_for(self.degree).to_legendre @ dofs_by_cell.T

    def potential(self, x: Floats, derivative: int = 0) -> Floats:
        end, kappa = self.nodes[-1], self.state.kappa[0]
        cell = (np.searchsorted(self.nodes, x, side="right") - 1).clip(0, len(self.cells) - 2)
        half_width = self.cells.width[cell] / 2
        local_x = (np.minimum(x, end) - self.nodes[cell]) / half_width - 1
        series = legendre.legder(self._series, derivative)[:, cell]
        inside = legendre.legval(local_x, series, tensor=False) / half_width**derivative
        at_end = self._series[:, -1].sum()  # every Legendre polynomial is 1 there
        tail = at_end * (-kappa) ** derivative * np.exp(-kappa * np.maximum(x - end, 0))
        return np.where(x <= end, inside, tail)

    def relative_density(self, x: Floats) -> Floats:
        """The density of each ion (columns) over its bulk value."""
        inside = np.maximum(x, JUST_INSIDE)[None]
        weights = Weights(self.state, np.zeros(len(x), dtype=np.intp), inside)
        return weights.relative_density(weights.factors(self.potential(x)[None]))[:, 0].T

    def samples(self, at_least: int = 400) -> Floats:
        """Ascending points for tables and plots: the nodes, points between, and both sides of each break."""
        per_cell = math.ceil(at_least / (len(self.cells) - 1))
        within_cells = self.nodes[:-1, None] + self.cells.width[:-1, None] * (np.arange(per_cell) / per_cell)
        just_before_breaks = self.breaks * (1 - 1e-8)
        return np.unique(np.concatenate([within_cells.ravel(), just_before_breaks, self.nodes[-1:]]))
