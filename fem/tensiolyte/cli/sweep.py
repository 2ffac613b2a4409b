from typing import Any

import click

from tensiolyte.cli.output import Output, note, output_options, sum_up
from tensiolyte.cli.progress import progress_of
from tensiolyte.cli.signals import clean_up_on_sigterm
from tensiolyte.files.access import as_path
from tensiolyte.files.table import text_pieces
from tensiolyte.parallel.ranks import is_root, on_root
from tensiolyte.version import __version__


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
    ranks. Write a large sweep as Parquet (-o results.parquet). A CSV result gets its record of version,
    parameters and settings in a .meta.json file.
    """
    # Not at the top, as --help would wait for pyarrow.
    from tensiolyte.sweeps.destination import Destination
    from tensiolyte.sweeps.run import SweepRun
    from tensiolyte.sweeps.sweep import default_checkpoints, run_sweep

    output = on_root(comm, lambda: Output.of(given, [given["case"]]))
    destination = Destination(as_path(output.path) if output.path else None, output.form)
    named = given["checkpoints"]
    folder = default_checkpoints(destination, given["case"]) if named is None else as_path(named)

    def finish(run: SweepRun) -> dict[str, Any]:
        if run.resumed_chunks:
            note([f"resumed with {run.resumed_chunks:,} of {len(run.chunks):,} chunks from {folder}"])
        if run.begun_by != __version__:
            note([f"those chunks keep the values of tensiolyte {run.begun_by}; --restart computes them afresh"])
        with progress_of("sweeping", run.pending_points, run.resumed_chunks / len(run.chunks)) as progress:
            run.compute(progress)
        if is_root(comm):
            with clean_up_on_sigterm():
                if output.path:
                    run.write()
                else:
                    output.text(text_pieces(output.form, run.parts(), run.meta))
        return run.meta

    meta = run_sweep(given["case"], destination, folder, comm, finish, given["restart"])
    sum_up(meta["summary"], meta["failures"], meta["out_of_range"])
