"""The range over which a model holds for a solute."""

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


def brine_coverage(model: str, solute: str, coldest: float, hottest: float) -> Coverage:
    """Of a model that reaches as far as the Pitzer parameters do."""
    if is_seawater(solute):
        return Coverage(model, "seawater", "salinity", MAX_SALINITY, coldest, hottest)
    salt = parse_salt(solute)
    parameters = required_parameters(salt)
    return Coverage(
        model, salt.name, "molality", usual_molality(salt), coldest, min(hottest, parameters.max_temperature)
    )
