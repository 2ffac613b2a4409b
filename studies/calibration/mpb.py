"""Fit the steps of the older model mpb, one number an ion, and measure how well they predict a salt left out."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

import tensiolyte as tl
from calibration.measured import published_curve
from common import SHIPPED, Floats, Series, arguments, ions_of, measured_tensions, print_table
from tensiolyte.chemistry.species import parse_salt

DRYING = "narrowing.drying"
# Weakly hydrated ions have no shell. They feel a finite step, whose width is set and whose energy is fitted:
# 3 angstrom is about one layer of water, and the proton keeps the width of Leroy et al. (2010).
WIDTHS = {"H+.d": 6.2, "Br-.d": 3.0, "I-.d": 3.0, "NO3-.d": 3.0, "ClO4-.d": 3.0}
PROTON_SHARE = 0.7
"""The power of the narrowing that acts on the proton's well. At 1, concentrated HCl would raise the tension."""
# Where the fit starts. A weak pull towards these settles what the data cannot, such as cation against anion.
PRIOR = {
    "Na+.d": 5.0, "K+.d": 4.5, "Rb+.d": 4.5, "NH4+.d": 4.5, "Mg+2.d": 6.0, "Ca+2.d": 7.0, "Sr+2.d": 6.0,
    "Ba+2.d": 6.0, "Cl-.d": 2.0, "OH-.d": 3.0, "SO4-2.d": 6.0, "Br-.w": 0.0, "I-.w": 0.0, "NO3-.w": 0.0,
    "ClO4-.w": 0.0, DRYING: 2.0,
}  # fmt: skip
PULL = 0.04
# The better hydrated ion of each pair should be held further from the surface.
ORDER = [
    ("Ca+2.d", "Na+.d"), ("Sr+2.d", "Na+.d"), ("Ba+2.d", "Na+.d"), ("Na+.d", "K+.d"),
    ("Na+.d", "Rb+.d"), ("Na+.d", "NH4+.d"), ("SO4-2.d", "OH-.d"), ("OH-.d", "Cl-.d"), ("Br-.w", "NO3-.w"),
    ("NO3-.w", "I-.w"), ("I-.w", "ClO4-.w"), ("Li+.d", "Na+.d"), ("Na+.d", "Cs+.d"), ("La+3.d", "Ca+2.d"),
]  # fmt: skip
ORDER_WEIGHT = 3.0
# The one MgCl2 series is doubtful and the one CaCl2 series scattered. Alone they would put Mg+2 inside Na+,
# and Ca+2 inside Sr+2. Floors mend that, where an order would drag the well-measured ions down too. The data
# hardly see the wall of chloride behind that of its cation, so it keeps at least the distance of Leroy et al.
FLOORS = {"Mg+2.d": 5.0, "Ca+2.d": 6.9, "Cl-.d": 1.0}
SCATTER = 0.1
"""Errors over this many percent count by their size and not their square, as the accuracy is stated."""
TIES = {
    "H+.w": ("leroy2010", ["HCl", "HNO3"], -0.5),
    "Li+.d": ("yu2000", ["LiCl", "LiBr", "LiOH"], 5.0),
    "Cs+.d": ("yu2000", ["CsCl"], 4.0),
    "Ag+.d": ("yu2000", ["AgNO3"], 4.0),
    "La+3.d": ("yu2000", ["LaCl3"], 6.0),
}
LEFT_OUT = ["KCl", "NaNO3", "NaOH", "(NH4)2SO4", "NH4Cl"]
# Fixed meshes keep the cost smooth. Their error is a hundredth of the measurements' scatter.
QUICK = tl.Numerics(degree=3, tolerance=math.inf, nodes=7)


def calibrate(data: Iterable[Series], start: dict[str, float], fixed: dict[str, float]) -> dict[str, float]:
    """Minimise the mean over salts of the mean |error| / sigma."""
    names, data = list(start), list(data)

    def misfit(x: Floats, series: Series) -> Floats:
        errors = series.errors(model="mpb", parameters=fixed | dict(zip(names, x, strict=True)), numerics=QUICK)
        return errors / np.sqrt(np.hypot(errors, SCATTER) * len(errors))

    def penalties(x: Floats) -> Floats:
        value = fixed | dict(zip(names, x, strict=True))
        disorder = [max(value[b] - value[a], 0) for a, b in ORDER if a in value and b in value]
        pull = [value[name] - PRIOR[name] for name in names if name in PRIOR]
        return np.concatenate([ORDER_WEIGHT * np.array(disorder), PULL * np.array(pull)])

    # A salt depends on two ions and the narrowing, so a few evaluations give the whole Jacobian.
    owners = [name.rpartition(".")[0] for name in names]
    bears_on = [np.isin(owners, [*ions_of(series.salt), "narrowing"]) for series in data]

    def jacobian(x: Floats) -> Floats:
        blocks = []
        for series, used in [*zip(data, bears_on, strict=True), (None, np.ones(len(x), dtype=bool))]:
            evaluate = penalties if series is None else lambda x, series=series: misfit(x, series)
            base = evaluate(x)
            blocks.append(np.zeros((len(base), len(x))))
            for column in np.flatnonzero(used):
                blocks[-1][:, column] = (evaluate(x + 1e-4 * np.eye(len(x))[column]) - base) / 1e-4
        return np.vstack(blocks)

    fit = least_squares(
        lambda x: np.concatenate([*(misfit(x, series) for series in data), penalties(x)]),
        np.add(list(start.values()), 1e-6),  # strictly inside the bounds
        jacobian,
        bounds=([FLOORS.get(name, -10 if name.endswith(".w") else 0) for name in names], 20),
        ftol=1e-5,
    )
    if not fit.success:
        raise SystemExit(f"the calibration did not converge: {fit.message}")
    return {name: round(float(value), 3) for name, value in zip(names, fit.x, strict=True)}


def predicted(data: dict[str, Series], fitted: dict[str, float]) -> dict[str, Floats]:
    """The errors of each salt, in percent, with its own data left out. Other salts must hold both its ions."""
    errors = {}
    for salt, series in data.items():
        others = [other for other in data.values() if other is not series]
        if set(ions_of(salt)) <= {ion for other in others for ion in ions_of(other.salt)}:
            errors[salt] = series.errors(model="mpb", parameters=WIDTHS | calibrate(others, fitted, WIDTHS))
    return errors


@dataclass(frozen=True)
class Calibration:
    values: dict[str, float]
    uncertainty: float
    data: dict[str, Series]

    def step(self, ion: str) -> str:
        d, w = self.values[f"{ion}.d"], self.values.get(f"{ion}.w", math.inf)
        if tie := next((tie for name, tie in TIES.items() if name.startswith(ion)), None):
            source = f'tied_to = "{tie[0]} curve{"s" * (len(tie[1]) > 1)} of {", ".join(tie[1])}"'
        else:
            salts = [series for series in self.data.values() if ion in ions_of(series.salt)]
            source = f'fitted_to = "{", ".join(f"{s.salt} to {s.molality.max():.1f}" for s in salts)}"'
        share = f"share = {PROTON_SHARE}, " if ion == "H+" else ""
        return f'"{ion}" = {{ d = {d}, w = {w}, {share}{source} }}\n'

    def toml(self) -> str:
        ions = dict.fromkeys(name[:-2] for name in self.values if name != DRYING)
        return (
            "# Interface parameters of mpb, written by studies/calibration/mpb.py. The measurements are those of the\n"
            "# NIST compilation doi:10.18434/mds2-2962 (Kazakov 2022) and ThermoML; docs/accuracy.md has the errors.\n"
            "temperatures = [273.15, 353.15]\n"
            f"drying = {self.values[DRYING]}\n"
            f"uncertainty = {self.uncertainty:.3f}  # mN/m for each mol/L of charge, from salts left out\n"
            "\n[steps]  # d in angstrom and w in kT, at infinite dilution; ranges in mol/kg\n"
            + "".join(self.step(ion) for ion in sorted(ions, key=lambda ion: "-" in ion))
        )


def uncertainty(data: dict[str, Series], errors: dict[str, Floats]) -> tuple[float, float]:
    """The factor on the molarity of charge that has the errors' mean square, and the share within twice it."""
    pairs = []
    for salt, percent in errors.items():
        series = data[salt]
        charge = parse_salt(salt).equivalents * series.predicted(model="mpb").molarity
        pairs.append((percent / 100 * series.sigma, charge))
    factor = math.sqrt(sum(np.mean(error**2) for error, _ in pairs) / sum(np.mean(c**2) for _, c in pairs))
    return factor, float(np.mean([np.mean(np.abs(error) <= 2 * factor * c) for error, c in pairs]))


def main() -> None:
    chosen = arguments(__doc__, "required", ship="replace the package's own parameters, which changes released results")
    data = measured_tensions(chosen.data)
    data.pop("KBr", None)  # kept back as a test of prediction
    fitted = calibrate(data.values(), PRIOR, WIDTHS)
    values = WIDTHS | fitted
    for name, (model, salts, start) in TIES.items():
        values |= calibrate([published_curve(salt, model) for salt in salts], {name: start}, values)
    print_table(["Parameter", "Value"], values.items())

    errors = predicted(data, fitted)
    own = {salt: np.abs(series.errors(model="mpb", parameters=values)).mean() for salt, series in data.items()}
    left_out = {salt: np.abs(percent).mean() for salt, percent in errors.items()}
    print_table(["Salt", "Fitted %", "Left out %"], ([salt, own[salt], left_out.get(salt, "")] for salt in data))
    print(f"Fitted: {np.mean(list(own.values())):.3f} % with {len(fitted)} numbers, and {len(TIES)} tied")
    print(f"Left out: {np.mean(list(left_out.values())):.3f} %", end="; ")
    print(f"of {', '.join(LEFT_OUT)}: {np.mean([left_out[salt] for salt in LEFT_OUT]):.3f} %")
    factor, covered = uncertainty(data, errors)
    print(f"Uncertainty: {factor:.3f} mN/m for each mol/L of charge; {covered:.0%} of errors are within twice it")
    path = (SHIPPED if chosen.ship else chosen.output) / "mpb.toml"
    path.write_text(Calibration(values, factor, data).toml(), encoding="utf-8")
    print(f"wrote {path}")


if __name__ == "__main__":
    main()
