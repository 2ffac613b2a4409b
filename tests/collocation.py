"""The double layer by Chebyshev collocation on given pieces. It shares no code with the package but the bulk."""

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy import constants

import tensiolyte as tl

BJERRUM = 7.15754009
"""Angstrom, at 25 C."""
ROOM = 298.15
PER_CUBIC_ANGSTROM = constants.N_A * 1e-27
THERMAL_VOLTAGE = 1000 * constants.k * ROOM / constants.e


def collocate(ions, edges, permittivity=np.ones_like, diameter=0.0, charge=0.0, order=24):
    """`ions` holds (z, mol/L, W). Returns the potential at the surface in mV and the excesses in mol/m2.

    The energies must be smooth between the `edges`, to which pieces far into the bulk are added.
    """
    z, n = np.array([[ion[0], ion[1] * PER_CUBIC_ANGSTROM] for ion in ions]).T[:, :, None]
    kappa = np.sqrt(4 * np.pi * BJERRUM * (z * z * n).sum())
    edges = list(edges)
    end = edges[-1] + 30 / kappa
    while edges[-1] < end:
        edges.append(edges[-1] + min(edges[-1] / 2 + 0.5, max(3 / kappa, edges[-1] - 30 / kappa)))
    left, width, t = np.array(edges[:-1])[:, None], np.diff(edges)[:, None], chebyshev.chebpts2(order)
    x = (left + width * (np.clip(t, -1 + 1e-12, 1 - 1e-12) + 1) / 2).ravel()
    to_series = np.linalg.inv(chebyshev.chebvander(t, order - 1))
    slope = np.kron(np.diag(2 / width.ravel()), chebyshev.chebval(t, chebyshev.chebder(to_series)).T)
    weights = (width / 2 * chebyshev.chebval(1, chebyshev.chebint(to_series, lbnd=-1))).ravel()

    flux = permittivity(x)[:, None] * slope
    operator, is_inner = slope @ flux, np.ones(len(x), dtype=bool)
    for last in range(order - 1, len(x) - 1, order):  # the potential and the flux are continuous
        operator[last], operator[last + 1] = 0, flux[last] - flux[last + 1]
        operator[last, [last, last + 1]] = 1, -1
        is_inner[[last, last + 1]] = False
    operator[0], operator[-1], operator[-1, -1], is_inner[[0, -1]] = flux[0], 0, 1, False
    source = np.zeros(len(x))
    source[0] = 4 * np.pi * BJERRUM * charge * 1e-23 / constants.e
    energy = np.array([ion[2](x) for ion in ions])

    def density(u):
        boltzmann = np.exp(-z * u - energy)
        return n * boltzmann / (1 + diameter**3 * (n * (boltzmann - 1)).sum(axis=0))

    u = np.zeros(len(x))
    for _ in range(200):
        rho = 4 * np.pi * BJERRUM * is_inner * (z * density(u + 1e-30j)).sum(axis=0)
        step = np.linalg.solve(operator + np.diag(rho.imag * 1e30), operator @ u + rho.real + source)
        u -= step / max(1, np.abs(step).max())
        if np.abs(step).max() < 1e-9:
            return THERMAL_VOLTAGE * u[0], (density(u) - n) @ weights * 1e20 / constants.N_A
    raise AssertionError("the collocation did not converge")


def increments(salt, molalities, cation, anion, edges):
    """The tension of a 1:1 salt over water's in mN/m, by Gauss's rule in the fourth root of the molality."""
    points, weights = legendre.leggauss(10)
    t, found = (points + 1) / 2, []
    for molality in molalities:
        m = molality * t**4
        molarity = tl.surface_tension(salt, m, model="marcus").molarity
        weaker, stronger = (tl.bulk_properties(salt, m * np.exp(h)).mean_activity_coefficient for h in (-1e-4, 1e-4))
        activity_slope = 1 + np.log(stronger / weaker) / 2e-4
        excess = [collocate([(1, c, cation), (-1, c, anion)], edges, order=12)[1].sum() for c in molarity]
        found.append(-1000 * constants.R * ROOM * (excess * activity_slope * 2 / t) @ weights)
    return np.array(found)
