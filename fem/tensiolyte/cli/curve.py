from typing import Any

import click
import numpy as np

from tensiolyte.chemistry.request import make_request
from tensiolyte.cli import options
from tensiolyte.cli.model_options import model_options, numerics_options, settings_of, variant_option
from tensiolyte.cli.output import Output, note, output_options, plot_option, without
from tensiolyte.files.table import Table
from tensiolyte.tension.columns import settings_record, with_given
from tensiolyte.tension.curves import draw_curves, usual_concentrations
from tensiolyte.tension.result import result_columns
from tensiolyte.tension.surface_tension import evaluate


@click.command("curve")
@click.argument("solute")
@options.concentration_options
@options.gas_options
@model_options
@variant_option
@numerics_options
@options.strict_option
@output_options
@plot_option
def command(**given: Any) -> None:
    """Surface tension against concentration, temperature or pressure.

    SOLUTE is a salt, an alcohol, seawater, or a mixture such as Na=1,Ca=0.5,Cl=2. With no concentration
    given, the curve covers the solute's range.
    """
    solute, scales = options.solute_of(given["solute"]), options.concentrations(given)
    settings, output = settings_of(given, solute), Output.of(given)
    if not scales and isinstance(solute, str):
        scales = usual_concentrations(settings.model.coverage(solute))
    # Every temperature goes with every pressure and every concentration.
    kelvin, megapascal = np.reshape(options.temperatures(given), (-1, 1, 1)), options.pressures(given)
    pressure = None if megapascal is None else np.reshape(megapascal, (-1, 1))
    request = make_request(solute, kelvin, given["unit"], gas=given["gas"], pressure=pressure, **scales)
    result, notes = evaluate(request, settings)
    notes.announce(given["strict"])
    note(notes.within_range)
    if given["plot"]:
        draw_curves(given["plot"], request, settings, result)
    meta = {"solute": result.solute, "gas": result.gas, **settings_record(settings)}
    table = Table(with_given(request, result_columns(result)), meta)
    output.table(without(table, "notes") if output.form == "table" else table)
