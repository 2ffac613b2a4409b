"""How the ions respond to the potential. The forms and the results both take the law from here.

    rho_j / n_j = b_j / (1 + v sum n_k (b_k - 1)),     b_j = exp(-z_j u - W_j)

With no volume v it is Boltzmann's law, and with one it is Bikerman's.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.double_layer.energies import arguments_of
from tensiolyte.double_layer.states import States


@cache
def charges_up_to(largest: int) -> tuple[int, ...]:
    """1, -1, 2, -2 and so on: the order in which the ions' weights are summed by charge."""
    return tuple(sign * size for size in range(1, largest + 1) for sign in (1, -1))


def response(u: Any, weights: Sequence[Any], volume: Any, exp: Callable[[Any], Any]) -> list[Any]:
    """The factor by which the potential `u` multiplies the density of each charge, in NumPy or in UFL.

    Args:
        u: In kT/e.
        weights: For each of `charges_up_to`, the sum of n exp(-W) over its ions, over the free share of the bulk.
        volume: That of an ion, in the inverse unit of the weights, or None for point ions.
        exp: The exponential function.
    """
    cation = exp(-u)
    factors = [cation, 1 / cation]
    while len(factors) < len(weights):
        factors += [factors[-2] * factors[0], factors[-1] * factors[1]]
    if volume is None:
        return factors
    free_share = 1 / (1 + volume * sum(weight * factor for weight, factor in zip(weights, factors, strict=True)))
    return [factor * free_share for factor in factors]


@dataclass(frozen=True)
class _Group:
    """Ions of one charge whose energies differ only by their steps, so that they share their samples."""

    ions: list[int]
    charge_index: int
    factor: Floats
    """exp(-W) of the terms that are not steps."""


class Weights:
    """The ions' densities at zero potential, at depths `x` whose columns each lie between two breaks of one state."""

    def __init__(self, states: States, state_of: Ints, x: Floats, assembled: slice = slice(None)) -> None:
        """`assembled` are the rows of `x` that the forms need. Only crowding needs sums by charge at the others."""
        self.conditions = conditions = states.conditions_of(state_of)
        self.charges = charges_up_to(max(abs(ion.charge) for ion in states.ions))
        self._volume = states.ion_volume or None
        self._step_factor = np.exp(-states.step_energy(x[0], conditions))
        density = states.density.T.take(state_of, axis=1)
        if states.ion_volume:
            self._step_factor /= 1 - states.ion_volume * density.sum(axis=0)
        self._groups = self._sample(states, x)
        density *= self._step_factor
        rows = slice(None) if states.ion_volume else assembled
        self.by_charge = np.zeros((len(self.charges), *x[rows].shape))
        """As `response` takes them, per cubic angstrom."""
        for group in self._groups:
            self.by_charge[group.charge_index] += density[group.ions].sum(axis=0) * group.factor[rows]

    def _sample(self, states: States, x: Floats) -> list[_Group]:
        alike: dict[object, list[int]] = {}
        for index, ion in enumerate(states.ions):
            terms = ion.sampled_terms
            tells_sign = any("z" in arguments_of(term) for term in terms)
            alike.setdefault((*map(id, terms), ion.charge if tells_sign else abs(ion.charge)), []).append(index)
        groups = []
        for members in alike.values():
            behind_wall = ~self._step_factor[members].any(axis=0)
            first = states.ions[members[0]]
            sampled = first._replace(terms=tuple(first.sampled_terms))
            factor = np.exp(-states.energy_of(sampled, x, self.conditions, behind_wall))
            for charge in dict.fromkeys(states.ions[index].charge for index in members):
                ions = [index for index in members if states.ions[index].charge == charge]
                groups.append(_Group(ions, self.charges.index(charge), factor))
        return groups

    def factors(self, u: Floats) -> list[Floats]:
        """The `response` to a potential at the same depths."""
        return response(u, list(self.by_charge), self._volume, np.exp)

    def mean_excess(self, factors: list[Floats], rules: Floats) -> Floats:
        """rho / n - 1, averaged down each column by each row of `rules`. The axes are the ion, rule and column."""
        means = np.empty((len(self._step_factor), len(rules), self._step_factor.shape[1]))
        for group in self._groups:
            means[group.ions] = rules @ (group.factor * factors[group.charge_index] - 1)
        means *= self._step_factor[:, None]
        means += self._step_factor[:, None] - 1
        return means

    def relative_density(self, factors: list[Floats]) -> Floats:
        """rho / n of each ion (first axis) at each depth."""
        density = np.empty((len(self._step_factor), *factors[0].shape))
        for group in self._groups:
            density[group.ions] = group.factor * factors[group.charge_index]
        return density * self._step_factor[:, None]
