"""Damages complete analyses as a misreading would, and counts the results that are wrong in silence."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import tensiolyte as tl
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.species import parse_ion

IONS = ("Na", "K", "Ca", "Mg", "Cl", "SO4", "HCO3")
HEADINGS = [f"{ion} (mg/L)" for ion in IONS] + ["TDS (mg/L)", "Xq (mg/L)"]
ERROR_OF_IONS, ERROR_OF_SOLIDS = 0.025, 0.05
COUNT = 2000


class Survey(NamedTuple):
    cells: Floats
    """mg/L, with a column for each of `HEADINGS`."""
    increment: Floats
    """mN/m, of the waters without their analytical errors."""

    @property
    def columns(self) -> dict[str, Floats]:
        return dict(zip(HEADINGS, self.cells.T, strict=True))


class Outcome(NamedTuple):
    refused: int
    estimated: int
    outside: int
    """Results further from the truth than twice their uncertainty."""
    named: int
    """Samples whose note or error names a damaged column."""


def undamaged(random: np.random.Generator, count: int) -> Survey:
    """Neutral waters from 1 mmol/L to 3 mol/L of charge, in which any ion may lead."""
    shares = np.hstack([random.dirichlet([2, 0.3, 1, 0.7], count), random.dirichlet([2, 0.7, 0.7], count)])
    per_charge = [1e6 * ion.molar_mass / abs(ion.charge) for ion in map(parse_ion, IONS)]
    true = 10 ** random.uniform(-3, 0.5, (count, 1)) * shares * per_charge
    table = tl.predict(dict(zip(HEADINGS, true.T, strict=False)))
    solids = true.sum(axis=1) * random.normal(1, ERROR_OF_SOLIDS, count)
    cells = np.column_stack([true * random.normal(1, ERROR_OF_IONS, true.shape), solids, np.full(count, np.nan)])
    return Survey(cells, np.array(table["delta_sigma_mN_m"], dtype=float))


def _scale_one(cells: Floats, random: np.random.Generator) -> list[int]:
    column = int(random.integers(len(IONS) + 1))
    cells[column] *= random.choice([1e-3, 1e3])
    return [column]


def _scale_all(cells: Floats, random: np.random.Generator) -> list[int]:
    cells[: len(IONS)] *= random.choice([1e-3, 1e3])
    return [len(IONS)]


def _rename(cells: Floats, random: np.random.Generator) -> list[int]:
    column = int(random.integers(len(IONS)))
    cells[[column, -1]] = cells[[-1, column]]
    return [-1]


def _swap(cells: Floats, random: np.random.Generator) -> list[int]:
    columns = random.choice(len(IONS) + 1, 2, replace=False)
    cells[columns] = cells[columns[::-1]]
    return columns.tolist()


DAMAGES: dict[str, Callable[[Floats, np.random.Generator], list[int]]] = {
    "One column off by 1000": _scale_one,
    "All the ions off by 1000": _scale_all,
    "An ion under an unknown heading": _rename,
    "Two columns swapped": _swap,
}


def score(survey: Survey, damage: str, random: np.random.Generator) -> Outcome:
    damaged = survey._replace(cells=survey.cells.copy())
    at_fault = [DAMAGES[damage](cells, random) for cells in damaged.cells]
    table = tl.predict(damaged.columns)
    increment, uncertainty = (np.array(table[name], dtype=float) for name in ("delta_sigma_mN_m", "uncertainty_mN_m"))
    verdicts = [row["error"] or row["notes"] or "" for row in table]
    suspects = ["".join(part for part in text.split("; ") if "most likely" in part) for text in verdicts]
    named = sum(any(HEADINGS[c] in text for c in columns) for columns, text in zip(at_fault, suspects, strict=True))
    outside = int((np.abs(increment - survey.increment) > 2 * uncertainty).sum())
    return Outcome(table["status"].count("bad input"), table["status"].count("estimated"), outside, named)


def main() -> None:
    random = np.random.default_rng(0)
    survey = undamaged(random, COUNT)
    doubted = [entry for entry in tl.predict(survey.columns).meta["summary"] if entry["status"] != "ok"]
    print(f"Of {COUNT:,} undamaged analyses:", "; ".join(f"{e['rows']} {e['status']}, {e['cause']}" for e in doubted))
    print("\n| Damage | Refused | Estimated | Outside twice the uncertainty | Column named |\n" + "| --- " * 5 + "|")
    for damage in DAMAGES:
        print(f"| {damage} | {' | '.join(f'{count:,}' for count in score(survey, damage, random))} |")


if __name__ == "__main__":
    main()
