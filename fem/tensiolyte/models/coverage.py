"""The range over which a model holds for a solute."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from tensiolyte.chemistry.pitzer.parameters import required_parameters, usual_molality
from tensiolyte.chemistry.request import MAX_SALINITY, is_seawater
from tensiolyte.chemistry.species import parse_salt


@dataclass(frozen=True)
class Coverage:
    """A model holds for `solute` from zero to `maximum` on `scale`, between two temperatures in kelvin."""

    model: str
    solute: str
    scale: str
    maximum: float
    min_temperature: float
    max_temperature: float
    limited_by: str = "its published range"
    """What sets `maximum`."""


def brine_coverage(
    model: str, solute: str, coldest: float, hottest: float, ion_limits: Mapping[str, float] | None = None
) -> Coverage:
    """Up to saturation, the end of the Pitzer parameters, or an ion's limit in mol/kg, whichever comes first."""
    if is_seawater(solute):
        return Coverage(model, "seawater", "salinity", MAX_SALINITY, coldest, hottest, "the scale of salinity")
    salt = parse_salt(solute)
    parameters = required_parameters(salt)
    limits = {"the Pitzer parameters": float(parameters.max_molality), "saturation": usual_molality(salt)}
    for ion, count in zip((salt.cation, salt.anion), salt.counts, strict=True):
        limits[f"the surface data of {ion.name}"] = (ion_limits or {}).get(ion.name, math.inf) / count
    cause = min(limits, key=limits.__getitem__)
    return Coverage(
        model, salt.name, "molality", limits[cause], coldest, min(hottest, parameters.max_temperature), cause
    )
