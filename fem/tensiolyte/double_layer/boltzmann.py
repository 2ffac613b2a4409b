"""How the ions respond to the potential. The forms and the results both take the law from here.

    rho_j / n_j = b_j / (1 + v sum n_k (b_k - 1)),     b_j = exp(-z_j u - W_j)

With no volume v it is Boltzmann's law, and with one it is Bikerman's.
"""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.double_layer.energies import arguments_of
from tensiolyte.double_layer.states import States
from tensiolyte.double_layer.user_function import Conditions

_ONE = np.ones((1, 1))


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


class _Group(NamedTuple):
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
        for (first, *others), charge_index, factor in self._groups:
            self.by_charge[charge_index] += sum((density[ion] for ion in others), density[first]) * factor[rows]

    def _sample(self, states: States, x: Floats) -> list[_Group]:
        """Each term is sampled once for all the ions that share it, as the exponentials are most of the work."""
        alike: dict[tuple[int, ...], list[int]] = {}
        for index, ion in enumerate(states.ions):
            alike.setdefault((ion.charge, *map(id, ion.sampled)), []).append(index)
        of_images = {id(image): np.exp(-image.at(x, 1, self.conditions)) for image in states.images}
        of_functions = _function_factors(states, x, self.conditions, self._step_factor == 0)
        groups = []
        for ions in alike.values():
            ion = states.ions[ions[0]]
            factors = [_power(of_images[id(term)], ion.charge**2) for term in ion.sampled if id(term) in of_images]
            factors += [of_functions[ions[0]]] if ion.functions else []
            groups.append(_Group(ions, self.charges.index(ion.charge), reduce(mul, factors or [_ONE])))
        return groups

    def factors(self, u: Floats) -> list[Floats]:
        """The `response` to a potential at the same depths."""
        return response(u, list(self.by_charge), self._volume, np.exp)

    def mean_excess(self, factors: list[Floats], rules: Floats) -> Floats:
        """rho / n - 1, averaged down each column by each row of `rules`. The axes are the rule, ion and column."""
        means = np.empty((len(rules), *self._step_factor.shape))
        for ions, charge_index, factor in self._groups:
            mean = rules @ (factor * factors[charge_index] - 1)
            for ion in ions:
                means[:, ion] = mean
        means *= self._step_factor
        means += self._step_factor - 1
        return means

    def relative_density(self, factors: list[Floats]) -> Floats:
        """rho / n of each ion (first axis) at each depth."""
        density = np.empty((len(self._step_factor), *factors[0].shape))
        for ions, charge_index, factor in self._groups:
            density[ions] = factor * factors[charge_index]
        return density * self._step_factor[:, None]


def _function_factors(states: States, x: Floats, conditions: Conditions, behind_wall: Mask) -> dict[int, Floats]:
    """exp(-W) of the functions of each ion that has any, by its index.

    A function of depth alone is sampled once in each cell that several states have in common.
    """
    factors: dict[int, Floats] = {}
    distinct, index = None, np.zeros(0, dtype=np.intp)
    for ions in states.function_sharers:
        ion, walled = states.ions[ions[0]], behind_wall[ions].all(axis=0)
        if len(states) == 1 or any(name != "z" for term in ion.functions for name in arguments_of(term)):
            factor = np.exp(-states.function_energy(ion, x, conditions, walled))
        else:
            if distinct is None:
                _, distinct, index = np.unique(x[0] + 1j * x[-1], return_index=True, return_inverse=True)
            factor = np.exp(-states.function_energy(ion, x[:, distinct], conditions, walled[distinct])).take(index, 1)
        factors |= dict.fromkeys(ions, factor)
    return factors


def _power(base: Floats, exponent: int) -> Floats:
    """By squaring, which is several times faster than NumPy's."""
    if exponent == 1:
        return base
    even_part = _power(base * base, exponent // 2)
    return even_part * base if exponent % 2 else even_part
