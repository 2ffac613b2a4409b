from typing import Any

import click

import tensiolyte as tl
from tensiolyte.cli import options
from tensiolyte.cli.model_options import model_options, settings_of
from tensiolyte.cli.output import Output, note, output_options, plot_option
from tensiolyte.tension.ranges import parse_values


@click.command("converge")
@click.argument("solute")
@options.concentration_options
@model_options
@click.option("--study", type=click.Choice(["mesh", "degree", "length", "nodes"]), default="mesh", help="What to vary.")
@click.option("--degree", metavar="VALUES", help="Of the elements; by default 1,2,3 for the mesh study.")
@click.option("--levels", type=int, default=6, help="Meshes, each twice as fine as the last; by default 6.")
@output_options
@plot_option
def command(**given: Any) -> None:
    """Errors and observed rates as the mesh is refined."""
    solution, output = options.one_solution(given), Output.of(given)
    degree: Any = given["degree"] and [int(p) if p.is_integer() else p for p in parse_values(given["degree"])]
    table = tl.converge(
        **solution, model=settings_of(given, solution["solute"]), study=given["study"], degree=degree,
        levels=given["levels"], plot=given["plot"],
    )  # fmt: skip
    note([f"errors are relative, against {table.meta['reference']}", *table.meta["notes"]])
    output.table(table)
