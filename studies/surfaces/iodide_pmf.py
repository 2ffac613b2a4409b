"""A potential of mean force from a table, fitted to measured tensions.

Sodium is kept from the surface by a wall and by its image charge. Iodide's energy is read from a table, as a
simulation would give it. Simulations disagree on how strongly iodide adsorbs, so a well of adjustable depth is added
to the table, and the tensions of NaI say how deep it must be.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import tensiolyte as tl


def extra_well(x: NDArray[np.float64], depth: float = 0.0) -> NDArray[np.float64]:
    return -depth * np.exp(-(((x - 3) / 1.2) ** 2))


x, energy = np.loadtxt(Path(__file__).with_name("iodide_pmf.csv"), delimiter=",", unpack=True)

surface = tl.Surface(
    {"Na+": tl.Step(3.5) + tl.Image(offset=1), "I-": tl.Energy.from_table(x, energy) + extra_well},
)

# At 25 C, from Chen, Li, Wang, Wang and Li (2017), J. Chem. Eng. Data 62, 3783.
measured = tl.Measurements("NaI", [0.74114, 1.6676, 2.2234, 3.5917], sigma=[73.00, 73.96, 74.40, 75.71])

if __name__ == "__main__":
    fit = tl.fit(measured, ["I-.depth"], model=surface)
    print(fit)
    print(tl.profile("NaI", 1, model=surface, parameters=fit.parameters))
