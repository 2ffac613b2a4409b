"""The bulk properties on which a model rests."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Allowance, Floats, Mask, finite_array
from tensiolyte.chemistry.msa import MsaBulk, msa_bulk
from tensiolyte.chemistry.request import Request, Solute, make_request
from tensiolyte.chemistry.solution import Solution, dissolve
from tensiolyte.errors import InputError
from tensiolyte.models.base import Model, SaltModel
from tensiolyte.models.yu2000 import Yu2000
from tensiolyte.tension.fields import in_blocks
from tensiolyte.tension.keywords import InterfaceKeywords, with_solution_keywords
from tensiolyte.tension.notes import Notes
from tensiolyte.tension.pointwise import Pointwise
from tensiolyte.tension.registry import ModelChoice, find_model


@dataclass(frozen=True, eq=False, repr=False)
class BulkProperties(Pointwise):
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
    _request: Request | None = None

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each solution, indexed by the labels of the input."""
        return self._labels().frame(self._arrays())

    def to_xarray(self) -> Any:
        """A Dataset on the dimensions and coordinates of the input."""
        return self._dataset()

    def __array__(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("bulk properties are not one array; take one of them, such as .water_activity")

    def _arrays(self) -> dict[str, NDArray[Any]]:
        by_ion = {f"{ion}_mol_kg": values for ion, values in self.molality.items()}
        by_ion |= {f"{ion}_activity_coefficient": values for ion, values in self.activity_coefficient.items()}
        return self._shown() | {name: np.ravel(values) for name, values in by_ion.items()}

    def _shown(self) -> dict[str, NDArray[Any]]:
        arrays = {
            "water_activity": self.water_activity,
            "osmotic_coefficient": self.osmotic_coefficient,
            "mean_activity_coefficient": self.mean_activity_coefficient,
            "density_kg_L": self.density,
            "in_range": self.in_range,
        }
        return {name: np.ravel(values) for name, values in arrays.items()}

    def _title(self) -> str:
        return f"Bulk properties of {', '.join(self.molality)}"


@with_solution_keywords
def bulk_properties(
    solute: Solute,
    molality: ArrayLike | None = None,
    *,
    model: ModelChoice = "mpb2",
    cation_diameter: ArrayLike | None = None,
    strict: bool = False,
    nan_policy: str = "raise",
    **solution: Unpack[InterfaceKeywords],
) -> BulkProperties:
    """The activities and density of a solution, as a model has them.

    They do not depend on the gas, so here a pressure needs none.

    Args:
        **solution: Which solution.
        model: Any model for salts, or a `Surface`. "leroy2010" and "yu2000" have activities of their own, and the
            others use Pitzer's.
        cation_diameter: For `yu2000`, your own d0, lambda1 and lambda2 of the paper's eq. 19, in angstrom.
        strict: Makes a value past the range of its parameters an error, not a `RangeWarning`.
        nan_policy: As for `surface_tension`.

    Returns:
        An object with the attributes `molality` and `activity_coefficient` (dicts by ion; mol/kg),
        `mean_activity_coefficient`, `osmotic_coefficient`, `water_activity`, `density` (kg/L) and `in_range`, and
        with the methods `to_pandas` and `to_xarray`.

    Raises:
        InputError: The solution is impossible, or the model has no parameters for it.
    """
    chosen = find_model(model, Path())
    dissolved = _dissolving(chosen, cation_diameter)
    if solution.get("pressure") is not None:
        if chosen.name in ("leroy2010", "yu2000"):
            raise InputError(f"the activities of {chosen.name} are those of one atmosphere; at a pressure use mpb2")
        solution.setdefault("gas", "CO2")
    request = make_request(solute, molality=molality, allowed=Allowance.of_field(nan_policy), **solution)
    properties, notes = in_blocks(request, lambda part, _: _properties(dissolved(part), part.shaped))
    notes.announce(strict)
    return replace(properties, _request=request)


def _dissolving(model: Model, cation_diameter: ArrayLike | None) -> Callable[[Request], Solution]:
    if not isinstance(model, SaltModel):
        raise InputError(f"{model.name} uses no activities; choose a model for salts, such as mpb2")
    if cation_diameter is None:
        return partial(dissolve, bulk_of=msa_bulk, extended=False) if isinstance(model, Yu2000) else model.dissolve
    diameter = finite_array(cation_diameter, "cation_diameter", "angstrom")
    if not isinstance(model, Yu2000) or diameter.shape != (3,):
        raise InputError("cation_diameter is three numbers, d0, lambda1 and lambda2, for the model yu2000")
    return partial(dissolve, bulk_of=partial(MsaBulk, diameter=diameter), extended=False)


def _properties(brine: Solution, shaped: Callable[[Any], Any]) -> tuple[BulkProperties, Notes]:
    brine = brine.requiring_activities()
    bulk, totals = brine.bulk, brine.molality
    notes = Notes.of(bulk.review(brine.composition), len(totals))
    salty = totals.any(axis=1)
    species, ln_gamma, ln_water = totals.copy(), np.zeros_like(totals), np.zeros(len(totals))
    if salty.any():
        activities = bulk.activities(brine.composition[salty])
        species[salty], ln_gamma[salty] = activities.species, activities.ln_gamma
        ln_water[salty] = activities.ln_water_activity
    # Tables count all sulfuric acid as H+ and SO4-2, so the means do too.
    free_share = np.divide(species, totals, out=np.ones_like(totals), where=totals > 0)
    total = np.maximum(totals.sum(axis=1), 1e-300)
    ln_mean_gamma = (totals * (ln_gamma + np.log(free_share))).sum(axis=1) / total
    osmotic = np.where(salty, -ln_water / (water.MOLAR_MASS * total), 1.0)

    return BulkProperties(
        dict(zip(bulk.mixture.names, map(shaped, species.T), strict=True)),
        dict(zip(bulk.mixture.names, map(shaped, np.exp(ln_gamma.T)), strict=True)),
        shaped(np.exp(ln_mean_gamma)),
        shaped(osmotic),
        shaped(np.exp(ln_water)),
        shaped(brine.mass / brine.volume),
        shaped(notes.in_range),
    ), notes
