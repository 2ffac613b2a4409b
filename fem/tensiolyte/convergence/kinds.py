"""The four kinds of convergence study: what each varies, and what it reports."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import integer_between
from tensiolyte.double_layer.numerics import MAX_DEGREE, Numerics
from tensiolyte.errors import InputError, quote

BASE = Numerics(degree=5, tolerance=math.inf, length=20, nodes=10)
"""The trials and the reference use the same Gibbs nodes, so that error cancels."""
FINE = replace(BASE, resolution=16)
LENGTHS = (1, 2, 3, 5, 7, 10, 14)
NODE_COUNTS = (3, 4, 6, 8, 12, 16, 24, 32)

QUANTITIES = {"l2": "Potential, L2", "h1": "Potential, H1", "excess": "Surface excess", "tension": "Tension increment"}
"""The titles of the quantities whose errors are measured, by the end of their columns' names."""


@dataclass(frozen=True)
class Kind:
    """How a study is tabulated and drawn."""

    axis: str
    """The column that it varies."""
    axis_label: str
    log_axis: bool = False
    curve_by: str | None = None
    """The column for each of whose values a curve is drawn."""
    settings: tuple[str, ...] = ("degree", "cells")
    """The columns that describe a trial."""
    quantities: tuple[str, ...] = tuple(QUANTITIES)
    degrees: tuple[int, ...] = (FINE.degree,)
    """Unless the user gives others."""


KINDS = {
    "mesh": Kind("cells", "Cells", log_axis=True, curve_by="degree", degrees=(1, 2, 3)),
    "degree": Kind("degree", "Element degree", degrees=tuple(range(1, MAX_DEGREE + 1))),
    "length": Kind(
        "length_debye",
        "Domain past the last layer (Debye lengths)",
        curve_by="far",
        settings=("degree", "cells", "far", "length_debye"),
    ),
    "nodes": Kind(
        "nodes", "Gibbs nodes", log_axis=True, settings=("degree", "cells", "nodes"), quantities=("tension",)
    ),
}


def trials_of(study: str, degree: object, levels: int) -> list[Numerics]:
    """The numerics of each row of a study."""
    degrees = _checked_degrees(KINDS[study].degrees if degree is None else degree)
    if study == "mesh":
        return [replace(BASE, degree=p, resolution=2**level) for p in degrees for level in range(levels)]
    if study == "degree":
        return [replace(BASE, degree=p) for p in degrees]
    if len(degrees) > 1:
        raise InputError(f"the study of {study} takes one degree")
    fine = replace(FINE, degree=degrees[0])
    if study == "length":
        return [replace(fine, far=far, length=length) for far in ("robin", "zero") for length in LENGTHS]
    return [replace(fine, nodes=nodes) for nodes in NODE_COUNTS]


def _checked_degrees(degree: object) -> list[int]:
    """Without repeats."""
    given: Any = degree if isinstance(degree, Sequence | np.ndarray) else [degree]
    if not 0 < len(given) <= MAX_DEGREE:
        raise InputError(f"degree must be 1 to {MAX_DEGREE} whole numbers, not {quote(degree)}")
    return list(dict.fromkeys(integer_between(p, "degree", 1, MAX_DEGREE) for p in given))
