from typing import Any

import click

import tensiolyte as tl
from tensiolyte.chemistry.request import is_seawater
from tensiolyte.chemistry.units import parse_quantity
from tensiolyte.cli.excess import curve_arguments, curve_options, show
from tensiolyte.cli.output import Output
from tensiolyte.excess.gibbs_marangoni import measured
from tensiolyte.tension.ranges import round_values

MAX_SALINITY = 24.0
"""g/kg: just under the top of the measured concentrations."""


@click.command("coalescence")
@curve_options
@click.option("--p50", metavar="PA", help="The pressure at which half of the bubbles merge; by default mpb2's.")
@click.option("--q", type=float, help="The steepness of the transition; by default mpb2's.")
def command(**given: Any) -> None:
    """How readily air bubbles merge, in percent of pure water.

    SOLUTE is a salt, seawater, or a mixture such as NaCl=0.05,HClO4=0.05. With no concentration given, the
    curve covers the measured range. The transition factor concentrates a solution to 50 %.
    """
    output, p50 = Output.of(given), None if given["p50"] is None else parse_quantity(given["p50"], "Pa")
    is_sea = is_seawater(given["solute"])
    scale, highest = ("salinity", MAX_SALINITY) if is_sea else ("molarity", measured()["max_molarity"])
    show(output, tl.coalescence(**curve_arguments(given, {scale: round_values(highest)}), p50=p50, q=given["q"]))
