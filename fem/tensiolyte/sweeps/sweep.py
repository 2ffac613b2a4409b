"""A grid of solutes, models, parameters, temperatures and concentrations, shared over ranks and resumable."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from tensiolyte.errors import InputError
from tensiolyte.files.access import PathLike, as_path, require_writable
from tensiolyte.files.table import Table, format_of
from tensiolyte.parallel.ranks import is_root, on_root, require_same_job, together
from tensiolyte.progress import Progress
from tensiolyte.sweeps.cases import Case, read_case
from tensiolyte.sweeps.checkpoints import discard_checkpoints, first_record, of_another_case
from tensiolyte.sweeps.destination import Destination
from tensiolyte.sweeps.folder_lock import locked_folder
from tensiolyte.sweeps.run import SweepRun
from tensiolyte.tension import former_default

type CaseSource = PathLike | Mapping[str, Any]


def sweep(
    case: PathLike | Mapping[str, Any],
    *,
    output: PathLike | None = None,
    checkpoints: PathLike | None = None,
    comm: Any = None,
    progress: Progress | None = None,
) -> Table:
    """Compute every point of a grid of solutes, models, parameters, temperatures, pressures and concentrations.

    Args:
        case: The path of a TOML case file, or a dict with the same keys. docs/clusters.md lists them.
        output: Write the rows here and do not return them, as a grid of over 5,000,000 points must. The suffix
            chooses the form, and .parquet suits large sweeps.
        checkpoints: A folder in which finished chunks are saved, and from which a later call resumes. One sweep
            at a time may use it. With `output` it is by default that name followed by .checkpoints, and it is
            removed once the result is written.
        comm: An mpi4py communicator to share the work over. Every rank of it must make the same call.
        progress: Called with the number of chunks that are finished, and the number to be computed. Under MPI the
            first rank counts the chunks of all ranks, and the others count their own.

    Returns:
        A row for each point, in an order that depends on the case alone, with tensions in mN/m. A point that
        cannot be computed has its cause in the column `error`, is counted in `meta["summary"]`, and is listed in
        `meta["failures"]`. With `output` the table has only its `meta`, which lists the first 100 failures.
        Under MPI the first rank gets the table, and the others an empty one.

    Raises:
        InputError: The case is not valid, the disk is too small, or `checkpoints` is in use or holds another case's.
    """

    def places() -> tuple[Destination, Path | None]:
        folder = None if checkpoints is None else as_path(checkpoints)
        if output is None:
            return Destination(None, "memory"), folder
        destination = Destination(as_path(output), format_of(output))
        if is_root(comm):
            require_writable(output)
            if not isinstance(case, Mapping) and as_path(case).resolve() == as_path(output).resolve():
                raise InputError(f"{output} would be overwritten, as it is also the case file")
        return destination, folder or default_checkpoints(destination, case)

    def finish(run: SweepRun) -> Table:
        run.compute(progress)
        if output is not None:
            on_root(comm, run.write)
        if not is_root(comm):
            return Table({})
        return run.table() if output is None else Table({}, run.meta)

    return run_sweep(case, *together(comm, places), comm, finish)


def default_checkpoints(destination: Destination, source: CaseSource) -> Path:
    if destination.is_on_disk:
        return Path(f"{destination.path}.checkpoints")
    return Path(f"{'sweep' if isinstance(source, Mapping) else as_path(source).stem}.checkpoints")


def run_sweep[T](
    source: CaseSource,
    destination: Destination,
    folder: Path | None,
    comm: Any,
    finish: Callable[[SweepRun], T],
    restart: bool = False,
) -> T:
    """Check and resume a sweep, and let `finish` compute and deliver it. Once it is written, its checkpoints go."""
    case = together(comm, lambda: read_case(source))
    job = {"case": case.fingerprint[:12], "output": destination.path, "checkpoints": folder}
    require_same_job(comm, job, "For a separate sweep on each rank, leave out comm")
    destination.require_capacity(case)
    if folder is None:
        return finish(SweepRun(case, destination, None, comm))
    if destination.path and folder.resolve().is_relative_to(destination.path.resolve()):
        raise InputError(f"the checkpoints cannot be in {destination.path}, which is the result")
    cleans_up = is_root(comm) and destination.form != "memory"
    try:
        # The lock lasts until the checkpoints are gone, so that they cannot be another sweep's.
        with locked_folder(folder, comm):
            if restart:
                on_root(comm, lambda: discard_checkpoints(folder))
            saved = on_root(comm, lambda: first_record(folder))
            if saved and saved["fingerprint"] != case.fingerprint:
                case = _under_former_default(source, saved["fingerprint"], folder, comm)
            result = finish(SweepRun(case, destination, folder, comm, str(saved.get("tensiolyte")) if saved else None))
            if cleans_up:
                discard_checkpoints(folder)
            return result
    finally:
        if cleans_up:
            with suppress(OSError):  # the folder stays if it holds chunks or other files
                folder.rmdir()


def _under_former_default(source: CaseSource, fingerprint: str, folder: Path, comm: Any) -> Case:
    """A case that names no model finishes under the former default, if that made the checkpoints in `folder`."""
    model = former_default.MODEL
    try:
        case = together(comm, lambda: read_case(source, model))
    except InputError:
        raise of_another_case(folder) from None
    if case.fingerprint != fingerprint:
        raise of_another_case(folder)
    reason = f"the sweep in {folder} began under {model} and finishes under {model} unless it is restarted"
    on_root(comm, lambda: former_default.announce(reason))
    return case
