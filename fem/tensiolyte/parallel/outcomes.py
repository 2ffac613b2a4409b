"""Many points at once, where one that fails is recorded and the rest go on."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Ints
from tensiolyte.errors import InputError, SolveError
from tensiolyte.files.table import Columns, joined

STATUSES = OK, ESTIMATED, BAD_INPUT, FAILED = "ok", "estimated", "bad input", "failed"
ORDER = (
    "molality_mol_kg", "molarity_mol_L", "temperature_K", "pressure_MPa", "sigma_mN_m", "delta_sigma_mN_m",
    "uncertainty_mN_m", "density_difference_kg_m3", "charge_imbalance", "dissolved_solids_g_kg",
    "surface_mole_fraction", "surface_volume_fraction", "in_range", "status", "error", "notes",
)  # fmt: skip
_OPTIONAL = (
    "pressure_MPa", "uncertainty_mN_m", "density_difference_kg_m3", "charge_imbalance", "dissolved_solids_g_kg",
    "surface_mole_fraction", "surface_volume_fraction",
)  # fmt: skip


def outcomes(compute: Callable[[Ints], Columns], points: Ints) -> Columns:
    """Halves a batch that fails until the points at fault stand alone."""
    try:
        return compute(points)
    except (InputError, SolveError) as error:
        if len(points) == 1:
            return failure(BAD_INPUT if isinstance(error, InputError) else FAILED, str(error))
    return joined(outcomes(compute, half) for half in np.array_split(points, 2))


def failure(status: str, message: str) -> Columns:
    return {"status": [status], "error": [message]}


def failures_in(columns: Columns, row_numbers: Iterable[int]) -> list[dict[str, Any]]:
    rows = zip(row_numbers, columns["status"], columns["error"], strict=True)
    return [{"row": number, "status": status, "error": error} for number, status, error in rows if error]


def in_order(columns: Columns) -> Columns:
    """The same columns whichever points failed, but for those that only some models have."""
    blank = [None] * len(columns["status"])
    return {name: columns.get(name, blank.copy()) for name in ORDER if name in columns or name not in _OPTIONAL}
