"""Running integrals of t^power g(t) from values of g at Gauss-Jacobi nodes in (0, 1)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from tensiolyte.chemistry.arrays import Floats, Ints


@dataclass(frozen=True)
class Rule:
    nodes: Floats
    power: int
    _to_means: Floats
    """To the Chebyshev series of the running integral over t^(power + 1), which keeps small t accurate."""
    _to_tail: Floats
    """To the coefficients of the last two orthogonal polynomials."""
    _tail_means: Floats

    def running(self, values: Floats, row: Ints, t: Floats) -> tuple[Floats, Floats]:
        """The integral from 0 to each `t` of its `row` of `values`, and its estimated relative error."""
        basis = np.cos(np.arccos(np.minimum(2 * t - 1, 1))[:, None] * np.arange(len(self.nodes)))
        mean = ((values @ self._to_means).take(row, 0) * basis).sum(axis=1)
        tail = np.abs(values @ self._to_tail)
        # An integral that passes through zero is judged against the size of its integrand.
        size = np.abs(values).sum(axis=1) / (len(self.nodes) * (self.power + 1)) + 1e-300
        # The last terms vanish from the whole integral, where Gauss's rule has twice the order.
        whole = (tail.sum(axis=1) / size) ** 1.5 * size
        partial = (tail.take(row, 0) * np.abs(basis @ self._tail_means)).sum(axis=1)
        return mean * t ** (self.power + 1), (partial + whole[row]) / (np.abs(mean) + 0.01 * size[row])


@lru_cache(maxsize=64)
def gauss_jacobi(count: int, power: int) -> Rule:
    """By Golub and Welsch's method, as importing SciPy's would double the command's start-up time."""
    k = np.arange(count)
    order = 2 * k + power
    diagonal = power**2 / np.maximum(order * (order + 2), 1)
    beside = 2 * k[1:] * (k[1:] + power) / (order[1:] * np.sqrt(order[1:] ** 2 - 1.0))
    x, vectors = np.linalg.eigh(np.diag(diagonal) + np.diag(beside, -1))
    nodes, weights = (x + 1) / 2, vectors[0] ** 2 / (power + 1)

    to_series = np.linalg.inv(chebyshev.chebvander(x, count - 1))
    shrunk = chebyshev.chebvander(2 * np.outer(nodes, nodes) - 1, count - 1)
    to_means = to_series @ np.einsum("q,nqk->nk", weights, shrunk) @ to_series
    last = vectors[-2:]
    return Rule(
        nodes, power, to_means.T, (last * vectors[0]).T / (power + 1), to_means @ (last / vectors[0]).T * (power + 1)
    )
