"""The commands `comsol export` and `comsol compare`."""

from typing import Any

import click

import tensiolyte as tl
from tensiolyte.cli import options
from tensiolyte.cli.model_options import model_options, numerics_options, settings_of
from tensiolyte.cli.output import Output, note, output_options, plot_option
from tensiolyte.errors import quote
from tensiolyte.tension.ranges import parse_values

case_options = options.group(options.concentration_options, model_options, numerics_options)


@click.group("comsol")
def command() -> None:
    """Cross-check against COMSOL: export a problem, compare its solution."""


@command.command()
@click.argument("solute")
@case_options
@click.option("-o", "--output", default="comsol", metavar="FOLDER", help="By default comsol.")
def export(**given: Any) -> None:
    """Write the files that build the same problem in COMSOL."""
    for path in tl.comsol_export(given["output"], **_case(given)):
        click.echo(path)


@command.command()
@click.argument("file")
@click.argument("solute", required=False)
@click.option("--solute", "named", metavar="NAME", help="The same as SOLUTE.")
@case_options
@click.option("--tolerance", type=float, default=1e-3, help="Of a curve's largest value; by default 0.001.")
@click.option("--length-unit", metavar="UNIT", help="By default the file's, or else m.")
@click.option("--value-unit", metavar="UNIT", help="V, mV, kT/e, mol/m3 or mol/L; by default the file's, or else SI.")
@click.option("--column", multiple=True, metavar="N=WHAT", help="Compare column N, as in 2=potential or 3=Na+.")
@click.option("--swept", multiple=True, metavar="THEIRS=OURS", help="Name a swept parameter: conc=c0, or h=ignore.")
@click.option("--stacked", multiple=True, metavar="NAME=VALUES", help="Of curves in one column, as in c0=500,1000.")
@output_options
@plot_option
def compare(**given: Any) -> None:
    """Check a COMSOL export against our solution; exit with 1 if they differ."""
    if bool(given["solute"]) == bool(given["named"]):
        raise click.UsageError("name the solute once, as in: comsol compare FILE NaCl --molarity 0.5")
    output = Output.of(given, [given["file"]])
    columns = options.pairs(given["column"], "--column", "2=potential")
    stacked = options.pairs(given["stacked"], "--stacked", "c0=500,1000")
    table = tl.comsol_compare(
        given["file"],
        **_case(given | {"solute": given["solute"] or given["named"]}),
        **{name: given[name] for name in ("tolerance", "length_unit", "value_unit", "plot")},
        columns={click.INT(number): quantity for number, quantity in columns.items()},
        swept=options.pairs(given["swept"], "--swept", "conc=c0"),
        stacked={name: parse_values(values) for name, values in stacked.items()},
    )
    note(table.meta["notes"])
    output.table(table)
    click.echo(_verdict(table), err=True)
    if not table.meta["passed"]:
        raise click.exceptions.Exit(1)


def _verdict(table: tl.Table) -> str:
    tolerance = table.meta["tolerance"]
    failed = [row for row in table if not row["passed"]]
    if not failed:
        return f"passed: all within {tolerance:g}"
    first = failed[0]
    difference = f"{first['max_difference']:.3g} {first['unit']}"
    place = f"x = {first['max_difference_at_angstrom']:.4g} angstrom"
    return (
        f"FAILED: {len(failed)} of {len(table)} curves do not agree within {tolerance:g}; {quote(first['curve'])} "
        f"differs most at {place}, by {difference}; likely cause: {first['likely_cause']}"
    )


def _case(given: options.Given) -> dict[str, Any]:
    solution = options.one_solution(given)
    return solution | {"model": settings_of(given, solution["solute"])}
