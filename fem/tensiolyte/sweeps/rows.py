"""The rows of a chunk, which stay in arrays from the solver to the disk."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.errors import TensiolyteError
from tensiolyte.excess.additions import added_columns
from tensiolyte.files.table import Columns
from tensiolyte.parallel.outcomes import OK, attempts, result_names, status_of
from tensiolyte.sweeps.chunks import Chunk, in_whole_curves
from tensiolyte.sweeps.grid import Block
from tensiolyte.tension.columns import SCALE_COLUMNS, parameter_column
from tensiolyte.tension.notes import Notes, note_combinations
from tensiolyte.tension.result import result_arrays
from tensiolyte.tension.surface_tension import evaluate

BATCH_POINTS = 32_768
"""Points that are solved at a time, which bounds the solver's memory."""
TEXT = pa.dictionary(pa.int32(), pa.string())
"""Each distinct text is held once, and pandas reads the column as categories."""
_TEXT_COLUMNS = ("solute", "model", "variant", "gas", "status", "error", "notes")


def solve_chunk(block: Block, chunk: Chunk) -> pa.Table:
    size = in_whole_curves(block, BATCH_POINTS)
    batches = (np.arange(start, min(start + size, chunk.stop)) for start in range(chunk.start, chunk.stop, size))
    tables = [_with_coordinates(block, indices, _results(block, indices)) for indices in batches]
    return pa.concat_tables(tables, promote_options="default")


def from_lists(block: Block, chunk: Chunk, results: Columns) -> pa.Table:
    """The rows of a chunk whose results were saved as lists."""
    arrays = {name: pa.array(values, _type_of(name)) for name, values in results.items()}
    return _with_coordinates(block, np.arange(chunk.start, chunk.stop), arrays)


def column_names(blocks: Iterable[Block], computed: Iterable[str]) -> list[str]:
    """Those of the whole sweep: first the columns that say which point a row is, then the results."""
    coordinates = dict.fromkeys(name for block in blocks for name in _coordinates(block, np.arange(1)))
    return [*coordinates, *(name for name in result_names(computed) if name not in coordinates)]


def with_columns(table: pa.Table, names: Sequence[str]) -> pa.Table:
    """`table` with exactly these columns. Those that it lacks are empty."""
    present = set(table.column_names)
    return pa.table({name: table[name] if name in present else pa.nulls(len(table), _type_of(name)) for name in names})


class _Solved(NamedTuple):
    columns: dict[str, Any]
    notes: dict[str, Mask]


class _Texts:
    """A column of text that is filled in piece by piece."""

    def __init__(self, rows: int, text: str | None = None) -> None:
        self._codes = np.full(rows, -1, np.int32)
        self._code_of: dict[str, int] = {}
        if text is not None:
            self[:] = text

    def __setitem__(self, rows: Ints | slice, text: str) -> None:
        self._codes[rows] = self._code_of.setdefault(text, len(self._code_of))

    def array(self) -> pa.Array:
        texts = pa.array([text.encode(errors="replace") for text in self._code_of], pa.string())
        return pa.DictionaryArray.from_arrays(pa.array(self._codes, mask=self._codes < 0), texts)


def _results(block: Block, indices: Ints) -> dict[str, pa.Array]:
    numbers: dict[str, Floats] = defaultdict(lambda: np.full(len(indices), np.nan))
    status, error, notes = (_Texts(len(indices)) for _ in range(3))
    for points, outcome in _attempts(block, indices):
        rows = points - indices[0]
        if isinstance(outcome, TensiolyteError):
            status[rows], error[rows] = status_of(outcome), str(outcome)
            continue
        status[rows] = OK
        for name, values in outcome.columns.items():
            numbers[name][rows] = values
        texts, choice = note_combinations(outcome.notes, len(rows))
        for index in np.unique(choice):
            notes[rows[choice == index]] = texts[index]
    arrays = {
        name: pa.array(values, mask=~np.isfinite(values)).cast(_type_of(name)) for name, values in numbers.items()
    }
    return arrays | {"status": status.array(), "error": error.array(), "notes": notes.array()}


def _attempts(block: Block, indices: Ints) -> Iterator[tuple[Ints, _Solved | TensiolyteError]]:
    """A concentration that fails on the first curve is likely to fail on all, so it is kept from spoiling the rest."""
    compute, length = partial(_evaluate, block), len(block.concentrations)

    def by_suspicion(points: Ints) -> list[Ints]:
        on_first_curve = attempts(compute, points[:length])
        failed = [alone[0] % length for alone, outcome in on_first_curve if isinstance(outcome, TensiolyteError)]
        is_suspect = np.isin(points % length, failed)
        return [points[~is_suspect], points[is_suspect]] if 0 < len(failed) < length else np.array_split(points, 2)

    return attempts(compute, indices, by_suspicion if len(indices) > 2 * length else None)


def _evaluate(block: Block, indices: Ints) -> _Solved:
    points = block.at(indices)
    request = block.request(points)
    settings = block.settings.with_parameters({parameter.name: v for parameter, v in points.parameters.items()})
    result, _ = evaluate(request, settings)
    added, further = added_columns(block.additions, request, settings)
    notes = Notes.of(further, len(indices))
    columns = result_arrays(result) | added | {"in_range": result.in_range & notes.in_range}
    return _Solved(columns, result.notes | notes.where)


def _with_coordinates(block: Block, indices: Ints, results: Mapping[str, pa.Array]) -> pa.Table:
    """A value that the case gives is kept in place of the computed one, so that a row that failed still has it."""
    return with_columns(pa.table({**results, **_coordinates(block, indices)}), column_names([block], results))


def _coordinates(block: Block, indices: Ints) -> dict[str, pa.Array]:
    """The columns that say which point each row is."""
    points, scale = block.at(indices), SCALE_COLUMNS[block.scale]
    labels = {"solute": block.solute, "model": block.settings.model.name, "variant": block.settings.variant}
    if block.gas != AIR:
        labels["gas"] = block.gas
    numbers = {parameter_column(parameter): values for parameter, values in points.parameters.items()}
    numbers["temperature_K"] = points.temperature
    if points.pressure is not None:
        numbers["pressure_MPa"] = points.pressure
    numbers[f"recipe_{scale}" if block.scales_a_recipe else scale] = points.concentration
    texts = {name: _Texts(len(indices), label).array() for name, label in labels.items()}
    return texts | {name: pa.array(values) for name, values in numbers.items()}


def _type_of(name: str) -> pa.DataType:
    return TEXT if name in _TEXT_COLUMNS else pa.bool_() if name == "in_range" else pa.float64()
