"""The four convergence studies of NaCl at 1 mol/kg, and the error of the default numerics in all kinds of solution."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

import tensiolyte as tl
from common import Floats, arguments, print_table
from tensiolyte.chemistry.pitzer.parameters import usual_molality
from tensiolyte.chemistry.species import parse_salt

REFERENCE_NUMERICS = tl.Numerics(degree=5, resolution=2, tolerance=1e-8, length=14, nodes=32)
"""Degree 5, at a ten-thousandth of the default tolerance of mpb2."""
LEAST_INCREMENT = 0.5
"""mN/m for each mol/kg. The increments of acids pass through zero, and a smaller one is judged against this."""
KINDS = {
    "Strong 1:1 acids": ["HCl", "HNO3", "HClO4"],
    "H2SO4 and bisulfates": ["H2SO4", "NaHSO4", "KHSO4", "NH4HSO4"],
    "2:2 salts": ["MgSO4", "ZnSO4"],
    "3:1 salts": ["LaCl3"],
}
OTHER_KIND = "All other salts"


class Solutions(NamedTuple):
    molality: Floats
    temperature: Floats


def random_solutions(salt: str, count: int, rng: np.random.Generator) -> Solutions:
    """Up to the end of the salt's range: half spread evenly, and half over six decades. From 0 to 100 C."""
    highest = usual_molality(parse_salt(salt))
    fractions = np.concatenate([[1], rng.uniform(0, 1, count // 2 - 1), 10 ** rng.uniform(-6, 0, count // 2)])
    return Solutions(highest * fractions, rng.uniform(273.15, 373.15, len(fractions)))


def default_error(salt: str, molality: Floats, temperature: Floats | float) -> float:
    """The largest relative error of mpb2's increment. Points at one temperature are computed as a curve."""
    increment = tl.surface_tension(salt, molality, temperature=temperature).delta_sigma
    reference = tl.surface_tension(salt, molality, temperature=temperature, numerics=REFERENCE_NUMERICS).delta_sigma
    scale = np.maximum(np.abs(reference), LEAST_INCREMENT * molality)
    return float((np.abs(increment - reference) / scale).max())


def print_default_errors() -> None:
    rng = np.random.default_rng(0)
    salts = [entry.solute for entry in tl.coverage("mpb2") if entry.scale == "molality"]
    listed = {salt for kind in KINDS.values() for salt in kind}
    rows = []
    for kind, members in (KINDS | {OTHER_KIND: [salt for salt in salts if salt not in listed]}).items():
        as_points, as_curves = {}, {}
        for salt in members:
            molality, temperature = random_solutions(salt, 100, rng)
            as_points[salt] = default_error(salt, molality, temperature)
            as_curves[salt] = max(default_error(salt, molality, kelvin) for kelvin in (273.15, 298.15, 373.15))
        rows.append([kind, len(members), _largest(as_points), _largest(as_curves)])
    print_table(["Solutions", "Solutes", "Largest error of a lone point", "Of a point on a curve"], rows)


def _largest(errors: dict[str, float]) -> str:
    salt = max(errors, key=lambda name: errors[name])
    return f"{errors[salt]:.1e} ({salt})"


def print_studies(output: Path) -> None:
    rates = []
    for model in ("mpb2", "mpb", "leroy2010"):
        for study in ("mesh", "degree", "length", "nodes"):
            table = tl.converge("NaCl", 1.0, model=model, study=study, plot=output / f"converge_{model}_{study}.png")
            table.write(output / f"converge_{model}_{study}.csv")
            print(f"{model}, {study}, against {table.meta['reference']}\n{table}\n")
            if study == "mesh":
                rates += [[model, degree, *_finest_rates(table, degree)] for degree in (1, 2, 3)]
    print_table(["Model", "Degree", "L2", "H1", "Excess", "Tension"], rates)


def _finest_rates(table: tl.Table, degree: int) -> list[float]:
    """Of each error, the last rate before it sinks into rounding error."""
    rows = [row for row in table if row["degree"] == degree]
    columns = ("rate_l2", "rate_h1", "rate_excess", "rate_tension")
    return [next(row[column] for row in reversed(rows) if row[column]) for column in columns]


def main() -> None:
    print_studies(arguments(__doc__).output)
    print_default_errors()


if __name__ == "__main__":
    main()
