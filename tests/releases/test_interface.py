"""Every argument and command-line flag of the releases still exists. Version 0.2 kept all those of 0.1."""

import inspect
import re
from operator import attrgetter

import pytest

import tensiolyte as tl

SCALES = "molarity mass_fraction mole_fraction salinity unit temperature"
GAS = "gas pressure"
CHOICES = "model steps parameters"
READING = "temperature unit temperature_unit columns decimal encoding sheet"
# The positional arguments in their order (? marks an optional one), and then the keywords (! marks a required one).
SIGNATURES = {
    "bulk_properties": ("solute molality?", f"{SCALES} {GAS} model cation_diameter strict"),
    "capillary": (
        "solute molality?",
        f"{SCALES} {GAS} radius! contact_angle depth surface_temperature temperature_gradient pressure_gradient "
        "model parameters strict plot",
    ),
    "compare": ("solute molality?", f"{SCALES} {GAS} data parameters plot"),
    "comsol_compare": (
        "path solute molality?",
        f"{SCALES} {CHOICES} numerics tolerance length_unit value_unit columns swept stacked plot",
    ),
    "comsol_export": ("folder solute molality?", f"{SCALES} {CHOICES} numerics"),
    "converge": ("solute molality?", f"{SCALES} {CHOICES} study degree levels plot"),
    "coverage": ("model?", ""),
    "fit": ("data free", f"{GAS} {CHOICES} solute variant numerics bounds method own_water progress"),
    "predict": ("path", f"{READING} {GAS} {CHOICES} variant numerics strict plot comm progress"),
    "profile": ("solute molality?", f"{SCALES} {CHOICES} numerics mesh comm strict"),
    "read_measurements": ("path solute?", f"{READING} {GAS} tension_unit"),
    "read_mesh": ("path unit?", ""),
    "surface_tension": ("solute molality?", f"{SCALES} {GAS} {CHOICES} variant numerics strict"),
    "sweep": ("case", "checkpoints comm progress"),
    "write_mesh": ("path profile", "solution unit"),
    "Fit.cost_map": ("self ranges?", "points plot"),
    "Fit.plot": ("self path", ""),
    "Fit.save": ("self path", ""),
    "Fit.to_table": ("self", ""),
    "Measurements": ("solute molality?", f"{SCALES} {GAS} sigma delta_sigma uncertainty weight source notes"),
    "Measurements.increment": ("self solvent_sigma", ""),
    "Numerics": ("degree? resolution? tolerance? far? length? nodes?", ""),
    "Profile.at": ("self x", ""),
    "Result.to_table": ("self", ""),
    "Step": ("d w?", ""),
    "Table": ("columns meta?", ""),
    "Table.of": ("columns meta?", ""),
    "Table.render": ("self form", ""),
    "Table.write": ("self path form? record?", ""),
}

SOLUTION = "--molality --molarity --mass-fraction --mole-fraction --salinity --unit --temperature"
GAS_FLAGS = "--gas --pressure"
MODEL = "--model --step --parameters --set"
NUMERICS = "--degree --resolution --far --length"
TABLE = "--temperature --unit --temperature-unit --column --decimal --encoding --sheet"
OUTPUT = "--format -o --output"
FLAGS = {
    "": "--version -h --help",
    "capillary": f"{SOLUTION} {GAS_FLAGS} {MODEL} {OUTPUT} --radius --contact-angle --depth --surface-temperature "
    "--temperature-gradient --pressure-gradient --strict --plot",
    "compare": f"{SOLUTION} {GAS_FLAGS} {TABLE} {OUTPUT} --data --tension-unit --parameters --plot",
    "comsol compare": f"{SOLUTION} {MODEL} {NUMERICS} {OUTPUT} --solute --tolerance --length-unit --value-unit "
    "--column --swept --stacked --plot",
    "comsol export": f"{SOLUTION} {MODEL} {NUMERICS} -o --output",
    "converge": f"{SOLUTION} {MODEL} {OUTPUT} --study --degree --levels --plot",
    "curve": f"{SOLUTION} {GAS_FLAGS} {MODEL} {NUMERICS} {OUTPUT} --variant --strict --plot",
    "fit": f"{TABLE} {GAS_FLAGS} {MODEL} {NUMERICS} {OUTPUT} --solute --free --bounds --method --own-water "
    "--tension-unit --variant --save --cost-map --plot",
    "list": f"--model {OUTPUT}",
    "predict": f"{TABLE} {GAS_FLAGS} {MODEL} {NUMERICS} {OUTPUT} --variant --strict --plot",
    "profile": f"{SOLUTION} {MODEL} {NUMERICS} {OUTPUT} --strict --mesh --mesh-unit --write-mesh --write-solution "
    "--plot",
    "sweep": f"--checkpoints --restart {OUTPUT}",
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments(name):
    positional, keywords = (re.findall(r"\w+", names) for names in SIGNATURES[name])
    parameters = inspect.signature(attrgetter(name)(tl)).parameters
    in_order = [key for key, one in parameters.items() if one.kind == one.POSITIONAL_OR_KEYWORD]
    assert in_order[: len(positional)] == positional
    assert parameters.keys() >= set(keywords)

    was_required = {word for word in SIGNATURES[name][0].split() if not word.endswith("?")}
    was_required.update(re.findall(r"(\w+)!", SIGNATURES[name][1]))
    named = [one for one in parameters.values() if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)]
    assert {one.name for one in named if one.default is one.empty} <= was_required


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, cli):
    assert set(re.findall(r"(?<!\S)--?[a-z-]+", cli(f"{command} --help").out)) >= set(FLAGS[command].split())
