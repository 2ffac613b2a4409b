"""Many points at once, where one that fails is recorded and the rest go on."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Ints
from tensiolyte.errors import InputError, SolveError, TensiolyteError
from tensiolyte.files.table import Columns, joined

STATUSES = OK, ESTIMATED, BAD_INPUT, FAILED = "ok", "estimated", "bad input", "failed"
CAUSE = "cause"
"""A column by which rows are counted, and that is not shown."""
ORDER = (
    "molality_mol_kg", "molarity_mol_L", "temperature_K", "pressure_MPa", "sigma_mN_m", "delta_sigma_mN_m",
    "uncertainty_mN_m", "density_difference_kg_m3", "charge_imbalance", "dissolved_solids_g_kg",
    "surface_mole_fraction", "surface_volume_fraction", "in_range", "status", "error", "notes",
)  # fmt: skip
_OPTIONAL = (
    "pressure_MPa", "uncertainty_mN_m", "density_difference_kg_m3", "charge_imbalance", "dissolved_solids_g_kg",
    "surface_mole_fraction", "surface_volume_fraction",
)  # fmt: skip


def attempts[T](
    compute: Callable[[Ints], T], points: Ints, first_split: Callable[[Ints], list[Ints]] | None = None
) -> Iterator[tuple[Ints, T | TensiolyteError]]:
    """Batches of `points` with their results. One that fails is halved until the points at fault stand alone."""
    outcome: T | TensiolyteError
    try:
        outcome = compute(points)
    except (InputError, SolveError) as error:
        outcome = error.with_traceback(None)  # which would hold on to the batch's arrays
    if len(points) == 1 or not isinstance(outcome, TensiolyteError):
        yield points, outcome
        return
    for part in first_split(points) if first_split else np.array_split(points, 2):
        yield from attempts(compute, part)


def outcomes(compute: Callable[[Ints], Columns], points: Ints) -> Columns:
    """A row for each point, with its results or the cause of its failure."""
    return joined(
        failure(status_of(outcome), str(outcome)) if isinstance(outcome, TensiolyteError) else outcome
        for _, outcome in attempts(compute, points)
    )


def status_of(error: TensiolyteError) -> str:
    return BAD_INPUT if isinstance(error, InputError) else FAILED


def failure(status: str, message: str) -> Columns:
    return {"status": [status], "error": [message]}


def failures_in(columns: Columns, row_numbers: Iterable[int]) -> list[dict[str, Any]]:
    rows = zip(row_numbers, columns["status"], columns["error"], strict=True)
    return [{"row": number, "status": status, "error": error} for number, status, error in rows if error]


def result_names(computed: Iterable[str]) -> list[str]:
    """The same columns whichever points failed, but for those that only some models or requests have."""
    present = dict.fromkeys(computed)
    usual = [name for name in ORDER if name in present or name not in _OPTIONAL]
    last = usual.index("in_range")
    return [*usual[:last], *(name for name in present if name not in ORDER), *usual[last:]]


def in_order(columns: Columns) -> Columns:
    blank = [None] * len(columns["status"])
    return {name: columns.get(name, blank.copy()) for name in result_names(columns) if name != CAUSE}
