import shutil
from typing import Any

import click

import tensiolyte as tl
from tensiolyte.cli import options, reading
from tensiolyte.cli.model_options import model_options, numerics_options, settings_of, variant_option
from tensiolyte.cli.output import Output, finish_batch, note, output_options, plot_option
from tensiolyte.cli.progress import progress_of
from tensiolyte.cli.readable import readable
from tensiolyte.parallel.ranks import is_root, on_root, together
from tensiolyte.prediction.plot import draw_samples


@click.command("predict")
@click.argument("file")
@click.option("--temperature", metavar="VALUE", help="For rows that have none; by default 25C.")
@click.option("--unit", metavar="UNIT", help="Of columns whose headings have none, such as mg/L.")
@options.gas_options
@reading.table_options
@model_options
@variant_option
@numerics_options
@click.option("--strict", is_flag=True, help="Refuse a sample with a flaw past its limit, in place of an estimate.")
@click.option("--add", multiple=True, metavar="excess|coalescence", help="Further columns; it may be given twice.")
@output_options
@plot_option
@click.pass_obj
def command(comm: Any, /, **given: Any) -> None:
    """Surface tension of every brine in a table.

    FILE is a text table or a workbook with one sample a row, under headings such as "Na (mg/L)" and
    "T (°C)"; or with one result a row, or one sample a column; or an NWIS or PHREEQC file. Notes say how
    it was read, and --column Na=NAME corrects that. Under mpiexec the samples are shared over the ranks.
    """
    settings = together(comm, lambda: settings_of(given, "mixture"))
    output = on_root(comm, lambda: Output.of(given, [given["file"]]))
    arguments = reading.table_arguments(given) | options.one_gas(given) | {"add": given["add"]}
    with progress_of("predicting") as progress:
        table = tl.predict(
            given["file"], **arguments, model=settings, strict=given["strict"], comm=comm, progress=progress
        )
    if not is_root(comm):
        return
    note(table.meta["notes"])
    if output.form == "table":
        output.text(readable(table, None if output.path else shutil.get_terminal_size().columns))
    else:
        output.table(table)
    if given["plot"]:
        draw_samples(given["plot"], table)
    finish_batch(table)
