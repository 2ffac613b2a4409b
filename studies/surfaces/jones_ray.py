"""The dip in tension near 1 mmol/L that Jones and Ray measured, explained by a charged impurity.

The idea is that of Uematsu, Bonthuis and Netz (2018), and the numbers are ours. A trace of a surface-active anion,
X-, charges the surface and so holds back the rest of itself. Salt screens that charge, more of the anion adsorbs, and
the tension falls, until the salt's own depletion takes over.
"""

import numpy as np
from numpy.typing import NDArray

import tensiolyte as tl

IMPURITY = 3e-9
"""mol/L."""

surface = tl.Surface(
    {"Na+": tl.Step(5, 1.2), "Cl-": tl.Step(5, 1.0), "X-": tl.Step(5, -15.5)},
    like={"X-": "Cl-"},
)


def dip(molarity: list[float], impurity: float = IMPURITY) -> NDArray[np.float64]:
    """The tension at each molarity of NaCl, in mN/m over that of the "pure" water, which has 1 umol/L."""
    solutions = {"NaCl": [1e-6, *molarity], "NaX": [impurity]}
    sigma = tl.surface_tension(solutions, unit="mol/L", model=surface).delta_sigma
    return sigma[1:] - sigma[0]


if __name__ == "__main__":
    molarity = [1e-4, 1e-3, 1e-2, 3e-2]
    for c, with_impurity, without in zip(molarity, dip(molarity), dip(molarity, 0), strict=True):
        print(f"{1000 * c:4g} mmol/L: {with_impurity:+.4f} mN/m with the impurity, and {without:+.4f} without")
