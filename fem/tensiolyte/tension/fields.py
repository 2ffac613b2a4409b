"""Large fields and fields with gaps, computed a block of points at a time so that the working memory is bounded."""

from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.chemistry.request import Request
from tensiolyte.tension.notes import Notes

BLOCK_POINTS = 65_536
GAP_NOTE = "an input is missing here, so the result is NaN"


def in_blocks[R](
    request: Request, compute: Callable[[Request, Ints | None], tuple[R, Notes]], also_varying: Iterable[Floats] = ()
) -> tuple[R, Notes]:
    """What `compute` would give for the whole request, with NaN at its gaps.

    `compute` takes a part of the request and the rows that the part is, or None for all. It returns a dataclass of
    arrays, or of dicts of arrays. `also_varying` are its further inputs that have a value for each point.
    """
    if request.gaps is None and len(request) <= BLOCK_POINTS:
        return compute(request, None)
    order = _order(request, also_varying)
    result: Any = None
    notes = Notes({}, [], np.zeros(len(request), dtype=bool))
    for start in range(0, max(len(order), 1), BLOCK_POINTS):
        rows = np.asarray(order[start : start + BLOCK_POINTS], dtype=np.intp)
        # A field of nothing but gaps has the same attributes as any other, and pure water shows which they are.
        part, part_notes = compute(request[rows], rows) if len(rows) else compute(request.of_pure_water(), np.arange(1))
        result = _gathered(result, part, rows, request.shape)
        notes.include(part_notes, rows)
    if request.gaps is not None:
        notes.where[GAP_NOTE] = request.gaps
    return result, notes


def _order(request: Request, also_varying: Iterable[Floats]) -> Any:
    """The points that are no gaps. Those at equal conditions come together, as they share their solves."""
    order: Any = range(len(request)) if request.gaps is None else np.flatnonzero(~request.gaps)
    keys = [key for key in (request.temperature, request.pressure, *also_varying) if key is not None]
    varying = [key for key in keys if np.fmin.reduce(key) < np.fmax.reduce(key)]
    if varying and len(order) > BLOCK_POINTS:
        order = np.lexsort(varying)
        return order if request.gaps is None else order[~request.gaps[order]]
    return order


def _gathered(whole: Any, part: Any, rows: Ints, shape: tuple[int, ...]) -> Any:
    """`whole`, which is None at first, with the values of `part` at `rows`."""
    if isinstance(part, np.ndarray):
        if whole is None:
            whole = np.zeros(shape, dtype=bool) if part.dtype == bool else np.full(shape, np.nan)
        if not shape:  # a lone point comes here only as a gap
            return whole[()]
        whole.reshape(-1)[rows] = part[: len(rows)]
        return whole
    if isinstance(part, dict):
        whole = whole or {}
        return whole | {key: _gathered(whole.get(key), values, rows, shape) for key, values in part.items()}
    if is_dataclass(part) and not isinstance(part, type):
        names = [field.name for field in fields(part) if not field.name.startswith("_")]
        gathered = {name: _gathered(getattr(whole, name, None), getattr(part, name), rows, shape) for name in names}
        return replace(part, **gathered)
    return part
