import numpy as np

import tensiolyte as tl


def well(x, depth=1.0):
    return 8 * np.exp(-x) - depth * np.exp(-((x - 3) ** 2))


surface = tl.Surface({"Na+": tl.Step(2.5), "Cl-": well})
