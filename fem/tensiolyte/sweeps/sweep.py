"""A grid of solutes, models, parameters, temperatures and concentrations, shared over ranks and resumable."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Ints
from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.errors import InputError
from tensiolyte.files.access import PathLike, as_path
from tensiolyte.files.table import Columns, Table, joined
from tensiolyte.parallel.outcomes import OK, failures_in, in_order, outcomes
from tensiolyte.parallel.ranks import is_root, on_root, run_shared, together
from tensiolyte.parallel.tally import tally
from tensiolyte.progress import Progress
from tensiolyte.sweeps.cases import Case, read_case
from tensiolyte.sweeps.checkpoints import Checkpoints, Chunk, saved_fingerprint
from tensiolyte.sweeps.folder_lock import locked_folder
from tensiolyte.sweeps.grid import Block
from tensiolyte.tension import former_default
from tensiolyte.tension.columns import SCALE_COLUMNS, parameter_column, settings_record
from tensiolyte.tension.result import result_columns
from tensiolyte.tension.surface_tension import evaluate

TARGET_CHUNKS = 256
MAX_CURVES_IN_CHUNK = 64
CURVE_COST = {"mpb2": 1.0, "mpb": 1.0, "leroy2010": 0.25, "yu2000": 0.25}
"""The rough cost of a curve under each model. It only steers the balance between ranks."""
CLOSED_FORM_COST = 0.01


def sweep(
    case: PathLike | Mapping[str, Any],
    *,
    checkpoints: PathLike | None = None,
    comm: Any = None,
    progress: Progress | None = None,
) -> Table:
    """Compute every point of a grid of solutes, models, parameters, temperatures, pressures and concentrations.

    Args:
        case: The path of a TOML case file, or a dict with the same keys. docs/clusters.md lists them.
        checkpoints: A folder in which finished chunks are saved, and from which a later call resumes. One sweep
            at a time may use it.
        comm: An mpi4py communicator to share the work over. Every rank of it must make the call.
        progress: Called after each chunk with the number of chunks begun and their total. Under MPI, both count
            the chunks of the calling rank's node.

    Returns:
        A row for each point, in an order that depends on the case alone, with tensions in mN/m. A point that
        cannot be computed has its cause in the column `error`, and is listed in `meta["failures"]`. Under MPI
        the first rank gets the table, and the others an empty one.

    Raises:
        InputError: The case is not valid, or `checkpoints` is in use or holds another case's.
    """
    checked_case = together(comm, lambda: read_case(case))
    if checkpoints is None:
        return run_case(checked_case, None, comm, progress)
    folder = as_path(checkpoints)
    with locked_folder(folder, comm):
        return run_case(case_matching_checkpoints(checked_case, case, folder, comm), folder, comm, progress)


def case_matching_checkpoints(case: Case, source: PathLike | Mapping[str, Any], folder: Path, comm: Any) -> Case:
    """A case that names no model finishes under the former default, if that made the checkpoints in `folder`."""
    fingerprint = on_root(comm, lambda: saved_fingerprint(folder))
    if fingerprint in (None, case.fingerprint):
        return case
    try:
        former = together(comm, lambda: read_case(source, former_default.MODEL))
    except InputError:
        return case
    return former if former.fingerprint == fingerprint else case


def run_case(case: Case, folder: Path | None, comm: Any, progress: Progress | None) -> Table:
    """`sweep`, for a caller that has read the case and holds the lock on the checkpoint folder."""
    chunks = _chunks(case)
    checkpoints = None if folder is None else Checkpoints(folder, case.fingerprint)
    resumed: dict[Chunk, Columns] = {}  # filled on the first rank only

    def load_and_list_pending() -> list[int]:
        if checkpoints:
            resumed.update(checkpoints.load())
        return [index for index, chunk in enumerate(chunks) if chunk not in resumed]

    def compute(index: int) -> Columns:
        block_index, start, stop = chunks[index]
        columns = _solve(case.blocks[block_index], start, stop)
        if checkpoints:
            checkpoints.save(chunks[index], columns)
        return columns

    costs = {index: _cost(case, chunks[index]) for index in on_root(comm, load_and_list_pending)}
    computed = run_shared(comm, costs, compute, progress)
    if not is_root(comm):
        return Table({})
    parts = [computed[index] if index in computed else resumed[chunk] for index, chunk in enumerate(chunks)]
    counts = {"chunks": len(chunks), "resumed_chunks": len(chunks) - len(computed)}
    return _table(case, in_order(joined(parts)), counts)


def _chunks(case: Case) -> list[Chunk]:
    """Whole curves, which share their solves. The chunks depend on the case alone, never on the ranks."""
    curves = sum(math.prod(block.shape[:-1]) for block in case.blocks)
    curves_in_chunk = min(max(curves // TARGET_CHUNKS, 1), MAX_CURVES_IN_CHUNK)
    chunks = []
    for index, block in enumerate(case.blocks):
        size = curves_in_chunk * len(block.concentrations)
        points = math.prod(block.shape)
        chunks += [(index, start, min(start + size, points)) for start in range(0, points, size)]
    return chunks


def _cost(case: Case, chunk: Chunk) -> float:
    block_index, start, stop = chunk
    block = case.blocks[block_index]
    curves = (stop - start) / len(block.concentrations)
    return curves * CURVE_COST.get(block.settings.model.name, CLOSED_FORM_COST)


def _solve(block: Block, start: int, stop: int) -> Columns:
    def compute(indices: Ints) -> Columns:
        points = block.at(indices)
        settings = block.settings.with_parameters({parameter.name: v for parameter, v in points.parameters.items()})
        result, _ = evaluate(block.request(points), settings)
        return result_columns(result) | {"status": [OK] * len(indices)}

    return outcomes(compute, np.arange(start, stop))


def _coordinates(block: Block) -> Columns:
    """The columns that say which point each row is."""
    count = math.prod(block.shape)
    points = block.at(np.arange(count))
    labels = {"solute": block.solute, "model": block.settings.model.name, "variant": block.settings.variant}
    if block.gas != AIR:
        labels["gas"] = block.gas
    columns: Columns = {name: [label] * count for name, label in labels.items()}
    columns |= {parameter_column(parameter): values.tolist() for parameter, values in points.parameters.items()}
    columns["temperature_K"] = points.temperature.tolist()
    if points.pressure is not None:
        columns["pressure_MPa"] = points.pressure.tolist()
    scale = SCALE_COLUMNS[block.scale]
    return columns | {f"recipe_{scale}" if block.recipe else scale: points.concentration.tolist()}


def _table(case: Case, results: Columns, counts: dict[str, int]) -> Table:
    columns = joined(map(_coordinates, case.blocks))
    for name, values in results.items():
        # A value that the case gives is kept, so that a row that failed still has it.
        from_case = columns.get(name, values)
        columns[name] = [result if given is None else given for given, result in zip(from_case, values, strict=True)]
    row_numbers = range(1, len(columns["status"]) + 1)
    failures = failures_in(columns, row_numbers)
    summary = tally(columns["status"], [None] * len(row_numbers), columns["error"], row_numbers)
    settings = {block.settings.model.name: settings_record(block.settings) for block in case.blocks}
    meta = {"case": case.content, "fingerprint": case.fingerprint, "settings": list(settings.values())}
    return Table(columns, meta | counts | {"summary": summary, "failures": failures})
