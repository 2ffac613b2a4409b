"""Regress the cation diameters of Yu et al. (2000), eq. 19, from activity coefficients at 25 C."""

import numpy as np
from scipy.optimize import least_squares

import tensiolyte as tl
from common import SHIPPED, Floats, arguments, measured_activities, print_table, rows_of

HEADER = """\
# Cation diameters (angstrom) of the modified mean spherical approximation, Yu et al. (2000), eq. 19:
# d0 - lambda1 sqrt(I) / (1 + sqrt(I)) - lambda2 I^2. Written by studies/calibration/diameters.py, from mean activity
# coefficients at 25 C: "table" is Hamer and Wu (1972), Goldberg and Nuttall (1978), Goldberg (1981) or the CRC
# Handbook, and "Pitzer" the curve of pitzer.toml where there is no table. The deviation is the mean, in gamma.
salt,d0,lambda1,lambda2,max_molality,fitted_to,deviation_percent
"""
PITZER_WEIGHT = 0.4
"""Of a point that only extends a table."""


def targets(salt: str, table: Floats | None, needed: float) -> tuple[Floats, Floats, int]:
    """Molalities and activity coefficients, and how many of them are tabulated."""
    m, gamma = (np.array([]),) * 2 if table is None else table[:2, np.isfinite(table[1])]
    grid = np.arange(1, round(100 * needed) + 1) / 100
    extra = grid[tl.bulk_properties(salt, grid).in_range].max() * np.linspace(0.05, 1, 24) ** 2
    extra = extra[extra > 1.01 * m.max(initial=0)]
    if len(extra):
        gamma = np.append(gamma, tl.bulk_properties(salt, extra).mean_activity_coefficient)
    return np.append(m, extra), gamma, len(m)


def regress(salt: str, m: Floats, gamma: Floats, tabulated: int) -> tuple[Floats, float]:
    def errors(diameter: Floats) -> Floats:
        try:
            found = tl.bulk_properties(salt, m, model="yu2000", cation_diameter=diameter)
        except tl.SolveError:
            return np.full_like(m, 1e3)
        return 100 * np.log(found.mean_activity_coefficient / gamma)

    weights = np.where(np.arange(len(m)) < tabulated, 1, PITZER_WEIGHT)
    fits = [
        least_squares(lambda x: weights * errors(x), [d0, 0, 0], x_scale=[1, 1, 1e-3], loss="soft_l1", f_scale=0.5)
        for d0 in (1.0, 3.0)
    ]
    best = min(fits, key=lambda fit: fit.cost).x
    return best, float(np.abs(errors(best))[: tabulated or None].mean())


def main() -> None:
    chosen = arguments(__doc__, "required", ship="replace the package's own file")
    tables, rows = measured_activities(chosen.data), []
    for entry in rows_of(SHIPPED / "yu2000.csv"):
        salt = entry["salt"]
        m, gamma, tabulated = targets(salt, tables.get(salt), float(entry["max_molality"]))
        diameter, deviation = regress(salt, m, gamma, tabulated)
        source = "table" if tabulated == len(m) else "table and Pitzer" if tabulated else "Pitzer"
        rows.append([salt, *(f"{value:.6g}" for value in diameter), f"{m.max():.4g}", source, f"{deviation:.2f}"])
    print_table(["Salt", "d0", "lambda1", "lambda2", "To mol/kg", "Fitted to", "Deviation %"], rows)
    deviations = [float(row[-1]) for row in rows if row[-2] != "Pitzer"]
    print(f"Mean deviation from the tables of {len(deviations)} salts: {np.mean(deviations):.2f} %")
    path = (SHIPPED if chosen.ship else chosen.output) / "cation_diameters.csv"
    path.write_text(HEADER + "".join(",".join(row) + "\n" for row in rows), encoding="utf-8")
    print(f"wrote {path}")


if __name__ == "__main__":
    main()
