from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from tensiolyte.cli.output import Output, finish_batch, note, output_options, progress_of
from tensiolyte.cli.signals import clean_up_on_sigterm
from tensiolyte.files.access import as_path
from tensiolyte.parallel.ranks import is_root, on_root, together
from tensiolyte.sweeps.cases import read_case
from tensiolyte.sweeps.checkpoints import discard_checkpoints
from tensiolyte.sweeps.folder_lock import locked_folder
from tensiolyte.sweeps.sweep import case_matching_checkpoints, run_case
from tensiolyte.tension import former_default
from tensiolyte.tension.registry import DEFAULT_MODEL


@click.command("sweep")
@click.argument("case")
@click.option(
    "--checkpoints", metavar="FOLDER", help="By default the name of the output or case, ending in .checkpoints."
)
@click.option("--restart", is_flag=True, help="Discard the checkpoints and start afresh.")
@output_options
@click.pass_obj
def command(comm: Any, /, **given: Any) -> None:
    """A grid of cases from a TOML file, shared over MPI ranks.

    Finished chunks are saved as they end, and the same command resumes a killed sweep on any number of
    ranks. A CSV result gets its record of version, parameters and settings in a .meta.json file.
    """
    output = on_root(comm, lambda: Output.of(given, [given["case"]]))
    case = together(comm, lambda: read_case(given["case"]))
    folder = _checkpoint_folder(given, output)
    # The lock lasts until the checkpoints are gone, so that they cannot be another sweep's.
    with locked_folder(folder, comm):
        if given["restart"]:
            on_root(comm, lambda: discard_checkpoints(folder))
        begun = case_matching_checkpoints(case, given["case"], folder, comm)
        if begun is not case:
            note([f"this sweep finishes under {former_default.MODEL}, as it began; --restart uses {DEFAULT_MODEL}"])
        with progress_of("sweeping") as progress:
            table = run_case(begun, folder, comm, progress)
        if not is_root(comm):
            return
        if resumed := table.meta["resumed_chunks"]:
            note([f"resumed with {resumed} of {table.meta['chunks']} chunks from {folder}"])
        with clean_up_on_sigterm():
            output.table(table, record=True)
        discard_checkpoints(folder)
    with suppress(OSError):  # the folder stays if it holds other files
        folder.rmdir()
    finish_batch(table)


def _checkpoint_folder(given: dict[str, Any], output: Output) -> Path:
    if given["checkpoints"] is not None:
        return as_path(given["checkpoints"])
    if output.path and not output.path.startswith("/dev/"):
        return as_path(f"{output.path}.checkpoints")
    return as_path(f"{as_path(given['case']).stem}.checkpoints")
