"""Duignan's theory of the surface, and the pressure with which it keeps bubbles apart.

T. T. Duignan, "The surface potential explains ion specific bubble coalescence inhibition", arXiv:2009.00886. The
equations and radii are as the program stijnrommens/GM_pressure has them. An ion of radius a has the image energy

    I(x) = W0 (a / x) exp(-2 kappa (x - a))
    W0   = (z^2 l_B / 2) integral of k (s - k tanh ka) / (s (s + k tanh ka)) dk,     s = sqrt(kappa^2 + k^2)

A hydrated ion cannot come closer than a. Others gain 2.1 kT there, and the proton 3.05 kT.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

import tensiolyte as tl

type Floats = NDArray[np.float64]

TEMPERATURE = 297.15
HYDRATED = {"Na+": 2.50, "K+": 2.40, "Mg+2": 4.28, "Cl-": 2.00, "NO3-": 1.98, "SO4-2": 3.79}
ADSORBING = {"ClO3-": 2.16, "ClO4-": 2.83, "CH3COO-": 3.22}

# Gauss's rule in t, with k = 10 t^3 per angstrom, has enough points near k = 0 for any kappa.
_points, _weights = np.polynomial.legendre.leggauss(48)
K, DK = 10 * ((_points + 1) / 2) ** 3, 15 * ((_points + 1) / 2) ** 2 * _weights


def image(x: Floats, z: Floats, kappa: Floats, bjerrum: Floats, radius: float) -> Floats:
    distinct, index = np.unique(kappa, return_inverse=True)  # many depths share one solution
    s, damped = np.hypot(distinct[:, None], K), K * np.tanh(K * radius)
    integral = (K * (s - damped) / (s * (s + damped))) @ DK
    at_radius = z**2 * bjerrum / 2 * integral[index]
    return at_radius * radius / x * np.exp(-2 * kappa * (x - radius))


surface = tl.Surface(
    {ion: tl.Step(a) + partial(image, radius=a) for ion, a in HYDRATED.items()}
    | {ion: tl.Step(a, -2.1) + partial(image, radius=a) for ion, a in ADSORBING.items()}
    | {"H+": tl.Step(1.97, -3.05) + tl.Image()},
    bulk_permittivity=78.3,
    like={"ClO3-": "NO3-", "CH3COO-": "Cl-"},  # the bulk has no parameters of their own
    name="duignan2021",
)

if __name__ == "__main__":
    for salt in ("NaCl", "HCl", "HClO4", "CH3COONa"):
        table = tl.coalescence(salt, molarity=0.1, temperature=TEMPERATURE, model=surface)
        print(f"{salt} at 0.1 mol/L: {table['gibbs_marangoni_Pa'][0]:.0f} Pa")
