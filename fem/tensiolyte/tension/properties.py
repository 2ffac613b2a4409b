"""The bulk properties on which a model rests."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats, Mask, finite_array
from tensiolyte.chemistry.bulk import Bulk
from tensiolyte.chemistry.mixture import Mixture
from tensiolyte.chemistry.msa import MsaBulk, msa_bulk
from tensiolyte.chemistry.pitzer.bulk import pitzer_bulk
from tensiolyte.chemistry.request import Solute, make_request
from tensiolyte.chemistry.solution import dissolve
from tensiolyte.errors import InputError
from tensiolyte.models.base import SaltModel
from tensiolyte.models.leroy2010 import Leroy2010
from tensiolyte.tension.keywords import InterfaceKeywords, with_solution_keywords
from tensiolyte.tension.notes import Notes
from tensiolyte.tension.registry import find_model

_BULKS: dict[str, Callable[[Mixture], Bulk]] = {
    "mpb2": pitzer_bulk,
    "mpb": pitzer_bulk,
    "leroy2010": Leroy2010().bulk_of,
    "yu2000": msa_bulk,
}


@dataclass(frozen=True, eq=False)
class BulkProperties:
    """What `bulk_properties` returns. Arrays are shaped like the input, and dicts have an entry for each ion.

    Attributes:
        molality: mol/kg, after balancing and with bisulfate at equilibrium.
        activity_coefficient: Molal and unscaled. Only neutral combinations can be measured.
        mean_activity_coefficient: The geometric mean over all ions, weighted by molality.
        osmotic_coefficient: Like the mean, it counts all sulfuric acid as H+ and SO4-2.
        water_activity: From 0 to 1.
        density: kg/L, without dissolved gas.
        in_range: Whether the point lies within the range of every parameter.
    """

    molality: dict[str, Floats]
    activity_coefficient: dict[str, Floats]
    mean_activity_coefficient: Floats
    osmotic_coefficient: Floats
    water_activity: Floats
    density: Floats
    in_range: Mask


@with_solution_keywords
def bulk_properties(
    solute: Solute,
    molality: ArrayLike | None = None,
    *,
    model: str = "mpb2",
    cation_diameter: ArrayLike | None = None,
    strict: bool = False,
    **solution: Unpack[InterfaceKeywords],
) -> BulkProperties:
    """The activities and density of a solution, as a model has them.

    They do not depend on the gas, so here a pressure needs none.

    Args:
        **solution: Which solution.
        model: "mpb2" or "mpb" for Pitzer's equations, "leroy2010" or "yu2000".
        cation_diameter: For `yu2000`, your own d0, lambda1 and lambda2 of the paper's eq. 19, in angstrom.
        strict: Makes a value past the range of its parameters an error, not a `RangeWarning`.

    Returns:
        An object with the attributes `molality` and `activity_coefficient` (dicts by ion; mol/kg),
        `mean_activity_coefficient`, `osmotic_coefficient`, `water_activity`, `density` (kg/L) and `in_range`.

    Raises:
        InputError: The solution is impossible, or the model has no parameters for it.
    """
    chosen = find_model(model)
    name = chosen.name
    if name not in _BULKS or not isinstance(chosen, SaltModel):
        raise InputError(f"{name} uses no activities; choose from {', '.join(_BULKS)}")
    if solution.get("pressure") is not None:
        if name not in ("mpb2", "mpb"):
            raise InputError(f"the activities of {name} are those of one atmosphere; at a pressure use mpb2")
        solution.setdefault("gas", "CO2")
    request = make_request(solute, molality=molality, **solution)
    bulk_of = _BULKS[name]
    if cation_diameter is not None:
        diameter = finite_array(cation_diameter, "cation_diameter", "angstrom")
        if name != "yu2000" or diameter.shape != (3,):
            raise InputError("cation_diameter is three numbers, d0, lambda1 and lambda2, for the model yu2000")
        bulk_of = partial(MsaBulk, diameter=diameter)
    brine = dissolve(request, bulk_of, extended=chosen.extended).requiring_activities()
    bulk, totals = brine.bulk, brine.molality
    notes = Notes.of(bulk.review(brine.composition), len(request))
    notes.announce(strict)
    salty = totals.any(axis=1)
    species, ln_gamma, ln_water = totals.copy(), np.zeros_like(totals), np.zeros(len(request))
    if salty.any():
        activities = bulk.activities(brine.composition[salty])
        species[salty], ln_gamma[salty] = activities.species, activities.ln_gamma
        ln_water[salty] = activities.ln_water_activity
    # Tables count all sulfuric acid as H+ and SO4-2, so the means do too.
    free_share = np.divide(species, totals, out=np.ones_like(totals), where=totals > 0)
    total = np.maximum(totals.sum(axis=1), 1e-300)
    ln_mean_gamma = (totals * (ln_gamma + np.log(free_share))).sum(axis=1) / total
    osmotic = np.where(salty, -ln_water / (water.MOLAR_MASS * total), 1.0)

    def shaped(values: Any) -> Any:
        return values.reshape(request.shape)[()]

    return BulkProperties(
        dict(zip(bulk.mixture.names, map(shaped, species.T), strict=True)),
        dict(zip(bulk.mixture.names, map(shaped, np.exp(ln_gamma.T)), strict=True)),
        shaped(np.exp(ln_mean_gamma)),
        shaped(osmotic),
        shaped(np.exp(ln_water)),
        shaped(brine.mass / brine.volume),
        shaped(notes.in_range),
    )
