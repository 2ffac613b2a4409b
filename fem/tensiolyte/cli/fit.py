import math
from typing import TYPE_CHECKING, Any

import click

import tensiolyte as tl
from tensiolyte.chemistry.units import parse_quantity
from tensiolyte.cli import options, reading
from tensiolyte.cli.model_options import model_options, numerics_options, settings_of, variant_option
from tensiolyte.cli.output import Output, note, output_options, plot_option, without
from tensiolyte.cli.progress import progress_of
from tensiolyte.errors import InputError, quote
from tensiolyte.files.table import Table

if TYPE_CHECKING:
    from tensiolyte.models.base import Model


@click.command("fit")
@click.argument("files", nargs=-1, required=True)
@click.option("--solute", multiple=True, metavar="NAME", help="Of files that do not name it: once, or once a file.")
@click.option("--free", multiple=True, required=True, metavar="NAME[=START]", help="Such as Na+.energy or ethanol.A.")
@click.option("--bounds", multiple=True, metavar="NAME=LOW:HIGH", help="Such as Na+.energy=0:1.")
@click.option("--method", type=click.Choice(["least-squares", "nelder-mead"]), default="least-squares")
@click.option("--own-water", is_flag=True, help="Take increments over each series' own rows of pure water.")
@click.option("--temperature", metavar="VALUE", help="Of files with no such column; by default 25C.")
@click.option("--unit", metavar="UNIT", help="Of a concentration column whose heading has none.")
@options.gas_options
@reading.measurement_options
@model_options
@variant_option
@numerics_options
@click.option("--save", metavar="FILE", help="Write a parameter file, for --parameters of any command.")
@click.option("--cost-map", metavar="FILE", help="Draw the error over the first two free parameters.")
@output_options
@plot_option
def command(**given: Any) -> None:
    """Fit a model's parameters to measured tensions.

    FILES are text tables or workbooks, with one point a row or a grid of concentration by temperature.
    Salts that share an ion share its parameters. CSV and xlsx output hold the residuals; JSON holds
    everything.
    """
    files = given["files"]
    sources = _sources(files, given["solute"])
    output = Output.of(given, files, [given["save"]])
    free = _free(given["free"])
    if given["cost_map"] and len(free) < 2:
        raise InputError("a cost map needs two free parameters")
    bounds = {name: _span(text) for name, text in options.pairs(given["bounds"], "--bounds", "Na+.energy=0:1").items()}
    arguments = reading.measurement_arguments(given) | options.one_gas(given)
    data = [series for path, solute in sources for series in tl.read_measurements(path, solute, **arguments)]
    settings = settings_of(given, data[0].solute)
    with progress_of("fitting") as progress:
        fit = tl.fit(
            data, free, model=settings, bounds=bounds, method=given["method"],
            own_water=given["own_water"], progress=progress,
        )  # fmt: skip
    note(fit.notes)
    if given["save"]:
        fit.save(given["save"])
    if given["plot"]:
        fit.plot(given["plot"])
    if given["cost_map"]:
        fit.cost_map(plot=given["cost_map"])
    if output.form == "table":
        output.text(_summary(fit))
    else:
        output.table(Table(fit.residuals.columns, _record(fit, settings.model)))


def _sources(files: tuple[str, ...], solutes: tuple[str, ...]) -> list[tuple[str, str | None]]:
    """Each file with the solute to read from it. One file may be read for several."""
    if len(solutes) <= 1:
        return [(path, solutes[0] if solutes else None) for path in files]
    if len(files) == 1:
        return [(files[0], solute) for solute in solutes]
    if len(solutes) != len(files):
        raise InputError(f"give --solute once, or once for each of the {len(files)} files")
    return list(zip(files, solutes, strict=True))


def _free(texts: tuple[str, ...]) -> dict[str, float | None]:
    parts = [part.partition("=") for text in texts for part in text.split(",")]
    free = {name.strip(): parse_quantity(start) if equals else None for name, equals, start in parts}
    if len(free) < len(parts):
        raise InputError("--free names one parameter twice")
    return free


def _span(text: str) -> tuple[float, float]:
    low, colon, high = text.partition(":")
    if not colon:
        raise InputError(f"cannot read the bounds {quote(text)}; write them as LOW:HIGH")
    return parse_quantity(low or "-inf"), parse_quantity(high or "inf")


def _record(fit: "tl.Fit", model: "Model") -> dict[str, Any]:
    errors = {name: error if error < math.inf else None for name, error in fit.stderr.items()}
    fitted = {n: {"value": v, "stderr": errors[n], "unit": model.parameter(n).unit} for n, v in fit.values.items()}
    held = {name: value for name, value in fit.parameters.items() if name not in fitted}
    record = {"model": fit.model, "variant": fit.variant, "method": fit.method, "parameters": fitted}
    return record | {
        "held": held,
        "rmse_mN_m": fit.rmse,
        "correlation": fit.correlation.tolist(),
        "notes": fit.notes,
    }


def _summary(fit: "tl.Fit") -> str:
    hidden = ["sigma_mN_m"]
    if len(set(fit.residuals["weight"])) == 1:
        hidden.append("weight")
    title = f"{fit.model}, {len(fit.residuals)} points: RMS error {fit.rmse:.4g} mN/m"
    return f"{title}\n\n{fit.to_table()}\n\n{without(fit.residuals, *hidden)}\n"
