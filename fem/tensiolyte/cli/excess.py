from typing import Any

import click
import numpy as np

import tensiolyte as tl
from tensiolyte.cli import options
from tensiolyte.cli.model_options import model_options, numerics_options, settings_of
from tensiolyte.cli.output import Output, note, output_options, plot_option, without
from tensiolyte.tension.curves import usual_concentrations

curve_options = options.group(
    click.argument("solute"),
    options.concentration_options,
    model_options,
    numerics_options,
    options.strict_option,
    output_options,
    plot_option,
)


@click.command("excess")
@curve_options
def command(**given: Any) -> None:
    """Each ion's surface excess, and the surface potential.

    SOLUTE is a salt, seawater, or a mixture such as Na=1,Ca=0.5,Cl=2. With no concentration given, the
    curves cover the solute's range. The dividing surface is x = 0, where the water begins.
    """
    output = Output.of(given)
    show(output, tl.surface_excess(**curve_arguments(given)))


def curve_arguments(given: options.Given, usual: dict[str, Any] | None = None) -> dict[str, Any]:
    """Every temperature goes with every concentration. With none given, they are `usual` or span the model's range."""
    solute, scales = options.solute_of(given["solute"]), options.concentrations(given)
    settings = settings_of(given, solute)
    if not scales and isinstance(solute, str):
        scales = usual or usual_concentrations(settings.model.coverage(solute))
    kelvin = np.reshape(options.temperatures(given), (-1, 1))
    as_given = {name: given[name] for name in ("unit", "strict", "plot")}
    return {"solute": solute, "temperature": kelvin, "model": settings, **scales, **as_given}


def show(output: Output, table: tl.Table) -> None:
    note(table.meta["notes"])
    output.table(without(table, "notes") if output.form == "table" else table)
