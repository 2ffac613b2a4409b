from typing import Any

import click

from tensiolyte.cli.output import Output, output_options
from tensiolyte.errors import unknown
from tensiolyte.files.table import Table
from tensiolyte.models.coverage import Coverage
from tensiolyte.tension.registry import MODELS, coverage, solute_name

UNITS = {"molality": "mol/kg", "molarity": "mol/L", "salinity": "g/kg", "mole_fraction": "mol/mol"}


@click.command("list")
@click.argument("solute", required=False)
@click.option("--model", metavar="NAME", help="Only this model.")
@output_options
def command(**given: Any) -> None:
    """Which model covers which solute, over what range."""
    output, covered = Output.of(given), coverage(given["model"])
    if given["solute"] is not None:
        if solute_name(given["solute"]) not in (known := [one.solute for one in covered]):
            raise unknown("solute", given["solute"], known)
        covered = [one for one in covered if one.solute == solute_name(given["solute"])]
    if output.form != "table" or given["solute"] or given["model"]:
        output.table(_coverage_table(covered))
        return
    models = Table({
        "model": list(MODELS),
        "what it is": [model.summary for model in MODELS.values()],
        "variants": [", ".join(model.variants) for model in MODELS.values()],
    })  # fmt: skip
    ranges = {(one.model, one.solute): f"{one.maximum:.4g} {UNITS[one.scale]}" for one in covered}
    solutes = list(dict.fromkeys(one.solute for one in covered))
    matrix = Table({"solute": solutes} | {model: [ranges.get((model, s)) for s in solutes] for model in MODELS})
    hint = (
        "mpb2, marcus, mpb and yu2000 also take mixtures.\n"
        "'tensiolyte list NaSCN' adds the temperature ranges, and what limits the concentration."
    )
    output.text(f"{models}\n\nHighest concentration in range:\n\n{matrix}\n\n{hint}\n")


def _coverage_table(covered: list[Coverage]) -> Table:
    return Table({
        "model": [one.model for one in covered],
        "solute": [one.solute for one in covered],
        "scale": [one.scale for one in covered],
        "maximum": [one.maximum for one in covered],
        "min_temperature_K": [one.min_temperature for one in covered],
        "max_temperature_K": [one.max_temperature for one in covered],
        "unit": [UNITS[one.scale] for one in covered],
        "limited_by": [one.limited_by for one in covered],
    })  # fmt: skip
