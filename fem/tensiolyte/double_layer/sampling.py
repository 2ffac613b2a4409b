"""The points at which a cell is sampled, and the linear maps that go with them, on the unit cell."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from tensiolyte.chemistry.arrays import Floats

INSIDE = 1e-9
"""The ends of a cell are sampled this share of their depth inside it, to be on its own side of a jump."""


@dataclass(frozen=True)
class Sampling:
    """Gauss's rule, with which the forms are integrated, and Lobatto's of the same order, which checks it.

    The two err on opposite sides, so their difference bounds the error of a smooth integrand. Lobatto's includes
    the ends, so no jump in the cell escapes it.
    """

    gauss: slice
    """Which of the points are Gauss's. Lobatto's follow."""
    points: Floats
    weights: Floats
    """A row for each rule, which is zero at the other's points."""
    to_legendre: Floats
    """From the degrees of freedom of an element to the coefficients of Legendre's polynomials."""
    to_values: Floats
    """From the degrees of freedom to the values at all points."""
    to_slopes: Floats
    """From the degrees of freedom to the derivative at Gauss's points."""
    to_integral: Floats
    """From values at Gauss's points to their running integral at the same points."""

    def depths(self, left: Floats, width: Floats) -> Floats:
        """A row for each point and a column for each cell."""
        x = left + self.points[:, None] * width
        inset = np.minimum(INSIDE * (left + width), width / 100)
        x[self.gauss.stop] += inset
        x[-1] -= inset
        return x


def _lobatto_points(count: int) -> Floats:
    inner = legendre.Legendre.basis(count - 1).deriv().roots().real
    return np.concatenate([[-1], np.sort(inner), [1]])


@cache
def sampling_for(degree: int) -> Sampling:
    """For Lagrange elements whose degrees of freedom are at Lobatto's points."""
    count = degree + 1
    gauss, gauss_weights = legendre.leggauss(count)
    lobatto = _lobatto_points(count + 1)
    points, weights = np.concatenate([gauss, lobatto]), np.zeros((2, 2 * count + 1))
    weights[0, :count] = gauss_weights / 2
    weights[1, count:] = 1 / (count * (count + 1) * legendre.Legendre.basis(count)(lobatto) ** 2)

    to_legendre = np.linalg.inv(legendre.legvander(_lobatto_points(count), degree)).astype(float)
    interpolant = np.linalg.inv(legendre.legvander(gauss, degree))
    return Sampling(
        slice(count),
        (points + 1) / 2,
        weights,
        to_legendre,
        to_values=legendre.legvander(points, degree) @ to_legendre,
        to_slopes=legendre.legval(gauss, legendre.legder(to_legendre, scl=2)).T.astype(float),
        to_integral=legendre.legval(gauss, legendre.legint(interpolant, lbnd=-1, scl=0.5)).T.astype(float),
    )
