"""One solve of a batch of states on given cells: the data for the forms, then the excesses and their errors."""

from dataclasses import dataclass

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.double_layer import forms
from tensiolyte.double_layer.boltzmann import Weights
from tensiolyte.double_layer.cells import Cells
from tensiolyte.double_layer.chain import Discretisation
from tensiolyte.double_layer.newton import minimise
from tensiolyte.double_layer.sampling import Sampling, sampling_for
from tensiolyte.double_layer.states import States
from tensiolyte.errors import SolveError

THINNEST_CELL = 1e-10
"""In Debye lengths. A thinner cell is given this one's stiffness, so it cannot ruin the factorisation."""
ROUND_OFF = 1e-24
"""The field energy, over kappa, of a potential that is only rounding error."""
PINNED = 1e30
"""On the diagonal, this holds an unknown at zero."""
NO_EXCESS = 1e-3
"""Angstrom. The error of a smaller excess length is judged against this."""
RULES_AGREE = 1e-14
"""The difference between two rules' means that rounding alone can make."""


@dataclass(frozen=True)
class Solved:
    potential: Floats
    """At the degrees of freedom, from left to right, in kT/e."""
    surface_potential: Floats
    """Of each state, at x = 0."""
    excess_length: Floats
    """Each state's excess of each ion over its bulk density, in angstrom."""
    gross_length: Floats
    """The same with depletion and enrichment both counted as positive, against which sampling errors are judged."""
    field_energy: Floats
    """Of each state: the integral of eps u'^2, in 1/angstrom."""
    field_error: Floats
    """Each cell's estimated share of the relative error in its state's field energy."""
    sampling_error: Floats
    """Each cell's estimated share of the relative error with which its points integrate the densities."""


def solve_on(chain: Discretisation, states: States, cells: Cells, far: str, tolerance: float) -> Solved:
    """Solve from a cold start, to within `tolerance` of the discrete solution.

    Arrays of samples have a row for each point of a cell, and a column for each cell.
    """
    degree, sampling, state_of = chain.degree, sampling_for(chain.degree), cells.state_of
    x = sampling.depths(cells.left, cells.width)
    weights = Weights(states, state_of, x, sampling.gauss)
    permittivity = None if states.permittivity is None else states.relative_permittivity(x, weights.conditions)
    data = _form_data(chain, states, cells, weights, permittivity)
    chain.load(data, *_point_terms(chain, states, cells, far))

    u = minimise(chain, cells.first * degree, cells.counts * degree, tolerance)

    dofs = u.take(np.arange(degree + 1)[:, None] + degree * np.arange(len(cells)))
    factors = weights.factors(sampling.to_values @ dofs)
    by_gauss, by_lobatto = weights.mean_excess(factors, sampling.weights)
    excess = by_gauss * cells.width
    excess_length = np.add.reduceat(excess, cells.first, axis=1).T
    if far == "robin":  # the exponential tail past the far end
        excess_length -= (u.take(cells.spacer * degree) / states.kappa)[:, None] * states.charges
    if not np.isfinite(excess_length).all():
        raise SolveError("the surface excess overflowed: the energies are too extreme")

    stiffness, *by_charge = data[:, :, : len(cells)].transpose(1, 0, 2)
    charge = np.zeros_like(stiffness)
    for z, weight, factor in zip(weights.charges, by_charge, factors, strict=False):
        charge += z * weight * factor[sampling.gauss]
    cell_energy, field_error = _field_errors(sampling, stiffness, sampling.to_slopes @ dofs, charge)
    if permittivity is not None:
        gauss, lobatto = sampling.weights @ (1 / permittivity)
        field_error += cell_energy * np.maximum(np.abs(lobatto / gauss - 1) - RULES_AGREE, 0)
    energy = np.add.reduceat(cell_energy, cells.first) + ROUND_OFF / tolerance * states.kappa

    size = np.add.reduceat(np.abs(excess), cells.first, axis=1) + NO_EXCESS
    disagreement = np.maximum(np.abs(by_gauss - by_lobatto) - RULES_AGREE, 0) / size.take(state_of, axis=1)
    return Solved(
        potential=u[: len(cells) * degree],
        surface_potential=u.take(cells.first * degree),
        excess_length=excess_length,
        gross_length=size.T,
        field_energy=energy,
        field_error=field_error / energy.take(state_of),
        sampling_error=disagreement.max(axis=0) * cells.width / 2,
    )


def _form_data(
    chain: Discretisation, states: States, cells: Cells, weights: Weights, permittivity: Floats | None
) -> Floats:
    """As `chain.load` takes it. The chain's cells past `cells` are padding."""
    gauss = sampling_for(chain.degree).gauss
    data = np.zeros((gauss.stop, chain.kind.data_size, chain.size))
    used = data[:, :, : len(cells)].transpose(1, 0, 2)
    stiffness = 1 / np.maximum(cells.width, THINNEST_CELL / weights.conditions.kappa)
    stiffness[cells.spacer] = 0
    used[forms.STIFFNESS] = stiffness if permittivity is None else stiffness * permittivity[gauss]
    scale = states.coupling.take(cells.state_of) * cells.width
    np.multiply(weights.by_charge[:, gauss], scale, out=used[forms.FIRST_WEIGHT :][: len(weights.charges)])
    if states.ion_volume:
        used[forms.VOLUME] = states.ion_volume / np.maximum(scale, 1e-100)
    return data


def _point_terms(chain: Discretisation, states: States, cells: Cells, far: str) -> tuple[Floats, Floats]:
    """The diagonal holds each state's far condition, and zeroes spacers and padding. The source is the fixed charge."""
    diagonal = np.ones(chain.size * chain.degree + 1)
    by_cell = diagonal[: len(cells) * chain.degree].reshape(len(cells), chain.degree)
    by_cell[:] = 0
    by_cell[cells.spacer, 1:] = 1
    by_cell[cells.spacer, 0] = states.kappa if far == "robin" else PINNED
    source = np.zeros_like(diagonal)
    source[cells.first * chain.degree] = states.coupling * states.surface_charge
    return diagonal, source


def _field_errors(sampling: Sampling, stiffness: Floats, slope: Floats, charge: Floats) -> tuple[Floats, Floats]:
    """Each cell's field energy, and its error.

    By Gauss's law the displacement plus the enclosed charge is constant. The energy of what varies within a cell
    bounds the error (Prager and Synge). In 1D the bound is sharp, so it gets a margin, as a single excess may be less
    exact than the energy.
    """
    mean = sampling.weights[0, sampling.gauss]
    displacement = stiffness * slope
    imbalance = displacement + sampling.to_integral @ charge
    imbalance -= mean @ imbalance
    margin = len(mean)
    return mean @ (displacement * slope), (margin * mean) @ (imbalance * imbalance / np.maximum(stiffness, 1e-300))
