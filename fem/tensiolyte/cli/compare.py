from typing import Any

import click
import numpy as np

import tensiolyte as tl
from tensiolyte.cli import options, reading
from tensiolyte.cli.output import Output, note, output_options, plot_option
from tensiolyte.files.table import Table


@click.command("compare")
@click.argument("solute")
@click.argument("file", required=False)
@click.option("--data", metavar="FILE", help="Measurements to compare with; the same as FILE.")
@options.concentration_options
@options.gas_options
@reading.measurement_options
@click.option("--model", metavar="own.py:surface", help="Your own surface, to set beside the others. Runs the file.")
@click.option("--parameters", metavar="FILE", help="A saved fit, which its model then uses.")
@output_options
@plot_option
def command(**given: Any) -> None:
    """Every model that applies to a solute, side by side.

    With a FILE of measurements, each model's error is given too.
    """
    if given["file"] and given["data"]:
        raise click.UsageError("give the measurements once, as FILE or with --data")
    path, solute = given["file"] or given["data"], options.solute_of(given["solute"])
    output, arguments = Output.of(given, [path]), options.concentrations(given)
    if path:
        how_to_read = reading.measurement_arguments(given) | options.one_gas(given)
        arguments["data"] = tl.read_measurements(path, given["solute"], **how_to_read)[0]
    else:
        pressures = options.pressures(given)
        arguments |= {"temperature": options.one_temperature(given), "unit": given["unit"], "gas": given["gas"]}
        arguments["pressure"] = None if pressures is None else np.reshape(pressures, (-1, 1))
    table = tl.compare(solute, **arguments, model=given["model"], parameters=given["parameters"], plot=given["plot"])
    note([*table.meta.get("notes", ()), *(f"{name} is left out: {why}" for name, why in table.meta["skipped"].items())])
    if output.form == "table":
        output.text(_side_by_side(table))
    else:
        output.table(table)


def _side_by_side(table: Table) -> str:
    models = list(dict.fromkeys(table["model"]))
    points = len(table) // len(models)
    shared = [list(table.columns)[1], "temperature_K", "pressure_MPa", "measured_delta_sigma_mN_m"]
    columns = {name: table[name][:points] for name in shared if name in table.columns}
    for model in models:
        rows = [row for row in table if row["model"] == model]
        columns[model] = [f"{row['delta_sigma_mN_m']:9.4f}{'' if row['in_range'] else '*'}" for row in rows]
    text = f"{table.meta['solute']}: delta_sigma_mN_m by model; * is past the model's range\n\n{Table(columns)}\n"
    if errors := table.meta.get("errors"):
        summary = {"model": list(errors)} | {
            key: [of_model[key] for of_model in errors.values()] for key in errors[models[0]]
        }
        text += f"\n{Table(summary)}\n"
    return text
