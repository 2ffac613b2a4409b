"""The options that choose a model and its settings."""

from dataclasses import replace

import click

from tensiolyte.chemistry.species import parse_ion
from tensiolyte.chemistry.units import parse_quantity
from tensiolyte.cli.options import Given, group, pairs
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.errors import InputError, quote
from tensiolyte.models.base import Settings
from tensiolyte.tension.registry import MODELS, checked_parameters, require_steps, resolve_settings

model_options = group(
    click.option(
        "--model",
        metavar="NAME",
        help=f"{', '.join(MODELS)}; or own.py:surface, which runs that file. By default mpb2, or phan for an alcohol.",
    ),
    click.option(
        "--step",
        multiple=True,
        metavar="ION:d=Å,w=kT",
        help="Change an ion's step in mpb or leroy2010, as in Na+:d=4.1.",
    ),
    click.option("--parameters", metavar="FILE", help="A saved fit."),
    click.option(
        "--set", "assigned", multiple=True, metavar="NAME=VALUE", help="Set a parameter, as in Na+.energy=0.3."
    ),
)
variant_option = click.option("--variant", metavar="NAME", help="One of the model's variants; 'list' shows them.")
numerics_options = group(
    click.option("--degree", type=int, help="Of the elements; by default 5, or 3 for mpb2's tensions."),
    click.option("--resolution", type=float, help="Multiplies the number of cells in the first mesh."),
    click.option("--far", type=click.Choice(["robin", "zero"]), help="The far condition; by default robin."),
    click.option("--length", type=float, help="Debye lengths past the last layer; by default 10 (robin) or 5 (zero)."),
)


def settings_of(given: Given, solute: object) -> Settings:
    """The model and its settings, from a saved fit, then --set, then --step. Any call takes them as its `model`."""
    numerics = {name: given[name] for name in ("resolution", "far", "length") if given.get(name) is not None}
    numerics |= {"degree": given["degree"]} if isinstance(given.get("degree"), int) else {}
    steps = [assignment for text in given["step"] for assignment in _step_assignments(text)]
    assigned = pairs([*given["assigned"], *steps], "--set and --step", "Na+.d=4.1")
    free = [part.partition("=")[0] for text in given.get("free", ()) for part in text.split(",")]
    saved = resolve_settings(
        solute, given["model"], given.get("variant"), given["parameters"], None,
        Numerics(**numerics) if numerics else None, also_named=[*assigned, *free],
    )  # fmt: skip
    if steps:
        require_steps(saved.model)
    values = checked_parameters(
        saved.model, {name: parse_quantity(value, saved.model.parameter(name).unit) for name, value in assigned.items()}
    )
    return replace(
        saved.with_parameters(values),
        stepped=tuple(dict.fromkeys(text.partition(".")[0] for text in steps)),
        is_default=saved.is_default and not values,
    )


def _step_assignments(text: str) -> list[str]:
    """A value that is left out stays the model's own."""
    ion, _, rest = text.partition(":")
    values = pairs(rest.replace(":", ",").split(","), "--step", "Na+:d=4.1 or H+:d=6.2,w=-0.3") if rest else {}
    if not values:
        raise InputError(f"cannot read the step {quote(text)}; write it like Na+:d=4.1 or H+:d=6.2,w=-0.3")
    return [f"{parse_ion(ion).name}.{key.lower()}={value}" for key, value in values.items()]
