"""The fit of mpb2 and marcus, one number an ion: its forms, its weights and the order in which the ions are fitted."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import tensiolyte as tl
from calibration.measured import benchmark, jones_and_ray, published_curve, slopes
from common import Floats, Series, ions_of
from tensiolyte.chemistry.species import parse_ion

LAYER = {"layer.width": 13.5, "layer.image_offset": 4.5}
"""Tuned on the validation data. Core rows hardly tell 11 angstrom from 16, and wider layers miss the dilute rows."""
CAPACITY = "layer.capacity"
SCATTER = 0.03
"""mN/m. Larger errors count by their size and not their square, as the accuracy is stated."""
DILUTE_WEIGHT = 60.0
"""Of the mean squared relative error in the increment of Jones and Ray's rows, which are ten times as precise."""
SLOPE_WEIGHT = 1.75
"""Of a published slope's squared error, in percent of the tension. It lets a second source temper a lone series."""
PULL = 0.03
"""Towards a typical increment, for each (mN/m per mol/L)^2. It settles what no salt can: cation against anion."""
TYPICAL_INCREMENT = 1.0
"""mN/m for each mol/L of an ion's charge."""
TIES = {
    "H+": [("HCl", "leroy2010"), ("HNO3", "leroy2010"), ("HCl", "yu2000"), ("HNO3", "yu2000"), ("HClO4", "yu2000")],
    "Cs+": [("CsCl", "yu2000")],
    "Ag+": [("AgNO3", "yu2000")],
    "La+3": [("LaCl3", "yu2000")],
}
"""For each ion without data, the salts and the published models whose curves stand in for data."""
SALT_TIES_TO = 3.0
"""mol/kg. A salt's published curve ties its ion only where most solutions lie. The acids' also tie the capacity."""
BICARBONATE_NEIGHBOURS = ("HCOO-", "CO3-2")
"""Bicarbonate takes the mean of their numbers for each charge."""


@dataclass(frozen=True)
class Form:
    """How one model names its ions' numbers, and what it holds fixed."""

    model: str
    quantity: str
    unit: str
    per_increment: float
    """The number that gives an increment of about 1 mN/m for each mol/L."""
    fixed: dict[str, float]
    options: dict[str, Any]

    def name(self, ion: str) -> str:
        return f"{ion}.{self.quantity}"

    def typical(self, name: str) -> float:
        if name == CAPACITY:
            return 0.2
        return TYPICAL_INCREMENT * self.per_increment * abs(parse_ion(name.rpartition(".")[0]).charge)

    def residuals(self, rows: Series, values: Mapping[str, float]) -> Floats:
        return rows.residuals(model=self.model, parameters=self.fixed | dict(values), **self.options)


# Fixed meshes and nodes keep the cost smooth. Their error is a hundredth of the measurements' scatter.
MPB2 = Form(
    "mpb2", "energy", "kT", 0.3, LAYER, {"numerics": tl.Numerics(degree=3, tolerance=math.inf, length=5, nodes=10)}
)
MARCUS = Form("marcus", "increment", "mN/m per mol/L", 1.0, {}, {})


@dataclass(frozen=True)
class Term:
    """Rows, and what each mN/m of their errors costs: in proportion, or squared."""

    rows: Series
    weight: Floats
    squared: bool = False


def terms_of(series: Iterable[Series], dilute: Iterable[Series] = (), published: Iterable[Series] = ()) -> list[Term]:
    """The cost is the sum over salts of the mean |error| / sigma, in percent, with the dilute rows and slopes."""
    terms = [Term(rows, 100 / rows.sigma / len(rows)) for rows in series]
    terms += [Term(rows, 2 * DILUTE_WEIGHT / rows.delta_sigma**2 / len(rows), squared=True) for rows in dilute]
    return terms + [Term(rows, 2 * SLOPE_WEIGHT * (100 / rows.sigma) ** 2, squared=True) for rows in published]


def fit(form: Form, terms: list[Term], free: list[str], known: Mapping[str, float]) -> dict[str, float]:
    """Gauss-Newton steps. The models are nearly linear, so each solves the linearised problem in full."""
    values = {name: form.typical(name) for name in free} | dict(known)
    typical = np.array([form.typical(name) for name in free])
    pull = PULL / form.per_increment**2
    weight = np.concatenate([term.weight for term in terms])
    squared = np.concatenate([np.full(len(term.rows), term.squared) for term in terms])

    def cost(trial: dict[str, float]) -> float:
        errors = np.concatenate([form.residuals(term.rows, trial) for term in terms])
        misfit = weight @ np.where(squared, errors**2 / 2, np.hypot(errors, SCATTER))
        return float(misfit + pull / 2 * np.sum(([trial[name] for name in free] - typical) ** 2))

    for _ in range(100):
        linearised = [_linearised(form, term.rows, free, values) for term in terms]
        errors, jacobian = (np.concatenate(parts) for parts in zip(*linearised, strict=True))
        now, step = np.array([values[name] for name in free]), np.zeros(len(free))
        for _ in range(100):  # reweighted least squares
            effective = np.where(squared, weight, weight / np.hypot(errors + jacobian @ step, SCATTER))
            normal = jacobian.T @ (effective[:, None] * jacobian) + pull * np.eye(len(free))
            step = -np.linalg.solve(normal, jacobian.T @ (effective * errors) + pull * (now - typical))
        step /= max(1, np.abs(step).max() / form.per_increment)
        trials = (values | dict(zip(free, (now + step / 2**n).tolist(), strict=True)) for n in range(6))
        enough = cost(values) - 1e-5
        better = next((trial for trial in trials if cost(trial) < enough), None)
        if better is None:
            return values
        values = better
    raise SystemExit(f"the calibration of {form.model} did not converge")


def _linearised(form: Form, rows: Series, free: list[str], values: dict[str, float]) -> tuple[Floats, Floats]:
    errors, jacobian = form.residuals(rows, values), np.zeros((len(rows), len(free)))
    bearing = {CAPACITY, *map(form.name, rows.ions)}
    for column, name in enumerate(free):
        if name in bearing:
            jacobian[:, column] = (form.residuals(rows, values | {name: values[name] + 1e-5}) - errors) / 1e-5
    return errors, jacobian


@dataclass(frozen=True)
class Data:
    core: dict[str, Series]
    dilute: dict[str, Series]
    extended: dict[str, Series]
    slopes: list[Series]

    @classmethod
    def read(cls, folder: Path) -> "Data":
        return cls(benchmark(folder, "core"), jones_and_ray(folder), benchmark(folder, "extended"), slopes(folder))

    def salts_with(self, ion: str, left_out: str = "") -> list[str]:
        return [salt for salt, rows in self.core.items() if ion in rows.ions and salt != left_out]

    def predictable(self) -> list[str]:
        """The core salts both of whose ions occur in other salts."""
        return [salt for salt, rows in self.core.items() if all(self.salts_with(ion, salt) for ion in rows.ions)]


def fit_core(form: Form, data: Data, start: Mapping[str, float], left_out: str = "") -> dict[str, float]:
    """Leaving a salt out leaves out its dilute rows and its slopes too."""
    kept = [salt for salt in data.core if salt != left_out]
    core = [data.core[salt] for salt in kept]
    if form is MARCUS:  # the yardstick gets its best score on the core rows, which other rows would only spoil
        terms = terms_of(core)
    else:
        dilute = [rows for salt, rows in data.dilute.items() if salt in kept]
        terms = terms_of(core, dilute, [rows for rows in data.slopes if rows.salt in kept])
    return fit(form, terms, list(dict.fromkeys(form.name(ion) for salt in kept for ion in ions_of(salt))), start)


def left_out_errors(form: Form, data: Data, start: Mapping[str, float]) -> dict[str, Floats]:
    return {salt: form.residuals(data.core[salt], fit_core(form, data, start, salt)) for salt in data.predictable()}


def fit_other_ions(
    form: Form, data: Data, values: dict[str, float]
) -> tuple[dict[str, float], dict[str, list[Series]]]:
    """One ion at a time, so that no doubtful series moves a core ion. Also gives the rows behind each."""
    evidence = {
        ion: [published_curve(salt, model, math.inf if ion == "H+" else SALT_TIES_TO) for salt, model in ties]
        for ion, ties in TIES.items()
    }
    for rows in [*data.extended.values(), *(rows for rows in data.slopes if rows.salt == "NaSCN")]:
        (ion,) = (ion for ion in rows.ions if form.name(ion) not in values and ion not in TIES)
        evidence.setdefault(ion, []).append(rows)
    for ion, series in evidence.items():
        free = [form.name(ion), CAPACITY] if ion == "H+" and form is MPB2 else [form.name(ion)]
        values = fit(form, terms_of(series), free, values)
    per_charge = [values[form.name(ion)] / abs(parse_ion(ion).charge) for ion in BICARBONATE_NEIGHBOURS]
    return values | {form.name("HCO3-"): float(np.mean(per_charge))}, evidence
