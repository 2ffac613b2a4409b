from typing import Any

import click

import tensiolyte as tl
from tensiolyte.chemistry.units import parse_quantity
from tensiolyte.cli import options
from tensiolyte.cli.model_options import model_options, settings_of
from tensiolyte.cli.output import Output, note, output_options, plot_option
from tensiolyte.cli.readable import with_units_below
from tensiolyte.tension.ranges import parse_values


@click.command("capillary")
@click.argument("solute")
@options.concentration_options
@options.gas_options
@click.option("--radius", required=True, metavar="LENGTH", help="Of the pore throat, as in 50nm or 2um.")
@click.option("--contact-angle", type=float, default=0.0, metavar="DEGREES", help="Through the brine; by default 0.")
@click.option("--depth", metavar="VALUES", help="Metres, in place of --pressure and --temperature.")
@click.option("--surface-temperature", metavar="VALUE", help="At zero depth; by default 15C.")
@click.option("--temperature-gradient", type=float, metavar="K/KM", help="By default 30.")
@click.option("--pressure-gradient", type=float, metavar="MPA/KM", help="By default 10.")
@model_options
@options.strict_option
@output_options
@plot_option
def command(**given: Any) -> None:
    """Entry pressure and gas column of a caprock.

    They are given at a pressure and temperature, or against depth, for one brine and one pore throat.
    """
    output, brine = Output.of(given), options.one_solution(given)
    settings = settings_of(given, brine["solute"])
    surface = given["surface_temperature"]
    as_given = ("gas", "radius", "contact_angle", "temperature_gradient", "pressure_gradient", "strict", "plot")
    table = tl.capillary(
        **brine,
        **{name: given[name] for name in as_given},
        pressure=options.pressures(given),
        depth=None if given["depth"] is None else parse_values(given["depth"], "m"),
        surface_temperature=None if surface is None else parse_quantity(surface, "K"),
        model=settings,
    )
    note(table.meta["notes"])
    if output.form == "table":
        output.text(with_units_below(table, hidden=("molality_mol_kg", "notes")))
    else:
        output.table(table)
