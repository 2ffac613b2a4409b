"""Results as the columns of a table, and the record of what produced them."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.request import Request
from tensiolyte.files.table import Columns, Table
from tensiolyte.models.base import Parameter, Settings
from tensiolyte.models.layered import LayeredModel
from tensiolyte.tension.profile_result import Profile

SCALE_COLUMNS = {
    "molality": "molality_mol_kg",
    "molarity": "molarity_mol_L",
    "mass_fraction": "mass_fraction",
    "mole_fraction": "mole_fraction",
    "salinity": "salinity_g_kg",
    "water_activity": "water_activity",
}


def given_column(request: Request) -> Columns:
    """The concentration on the user's own scale."""
    if request.scale is None or request.concentration is None:
        return {}
    return {SCALE_COLUMNS[request.scale]: request.concentration.tolist()}


def with_given(request: Request, columns: Columns) -> Columns:
    """Puts the user's own concentrations first, digit for digit."""
    return given_column(request) | columns | given_column(request)


def with_gaps(arrays: Mapping[str, Floats]) -> Columns:
    """As lists, with None for each NaN, as a table holds a value that does not exist."""
    return {name: [None if math.isnan(v) else v for v in values.tolist()] for name, values in arrays.items()}


def parameter_column(parameter: Parameter) -> str:
    unit = parameter.unit.replace("/", "_").replace(" ", "_")
    return f"{parameter.name}_{unit}" if unit else parameter.name


def settings_record(settings: Settings) -> dict[str, Any]:
    record: dict[str, Any] = {"model": settings.model.name, "variant": settings.variant}
    record["parameters"] = dict(settings.parameters)
    if settings.model.defaults:
        record["default_parameters"] = dict(settings.model.defaults)
    if settings.model.fingerprint:
        record["surface_fingerprint"] = settings.model.fingerprint
    if isinstance(settings.model, LayeredModel):
        record["numerics"] = asdict(settings.numerics.tension)
    return record


def profile_table(profile: Profile) -> Table:
    columns = {"x_angstrom": profile.x, "potential_mV": profile.potential}
    columns |= {f"{ion}_mol_L": values for ion, values in profile.concentration.items()}
    meta = {
        "solute": profile.solute,
        "model": profile.model,
        "temperature_K": profile.temperature,
        "debye_length_angstrom": profile.debye_length,
        "bulk_mol_L": profile.bulk_concentration,
        "excess_mol_m2": profile.excess,
        "steps": {ion: {"d_angstrom": step.d, "w_kT": step.w} for ion, step in profile.steps.items()},
        "in_range": profile.in_range,
        "notes": list(profile.notes),
    }
    return Table.of(columns, meta)
