"""What `mpb2` and `marcus` share: one calibrated number an ion, with its basis, its range and its uncertainty."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import ROUNDING, temperature_note
from tensiolyte.chemistry.mixture import MINOR_SHARE
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.pitzer.parameters import tabulated_salts
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.solution import Solution
from tensiolyte.chemistry.species import parse_ion
from tensiolyte.chemistry.tables import shipped_toml
from tensiolyte.errors import unknown
from tensiolyte.models.base import Parameter, SaltModel, Settings, split_name
from tensiolyte.models.coverage import Coverage, brine_coverage
from tensiolyte.models.uncertainty import calibration_uncertainty, extrapolation_uncertainty

RANGE_MARGIN = 1.25
"""An ion is in range up to this multiple of the highest molality in its data."""


class FittedIons(SaltModel):
    """Its numbers are in data/<name>.toml, which studies/calibration/ions.py writes."""

    extended = True
    counts_flaws = True
    ion_parameter: Parameter
    """The quantity that each ion has, named without the ion."""

    @cached_property
    def calibration(self) -> dict[str, Any]:
        return shipped_toml(f"{self.name}.toml")

    @cached_property
    def shared_parameters(self) -> list[Parameter]:
        return []

    @cached_property
    def defaults(self) -> dict[str, float]:
        quantity = self.ion_parameter.name
        by_ion = {f"{ion}.{quantity}": entry[quantity] for ion, entry in self.calibration["ions"].items()}
        return by_ion | {f"layer.{name}": value for name, value in self.calibration.get("layer", {}).items()}

    def parameter(self, name: str) -> Parameter:
        shared = {parameter.name: parameter for parameter in self.shared_parameters}
        if name.strip().lower() in shared:
            return shared[name.strip().lower()]
        owner, quantity = split_name(name, f"Na+.{self.ion_parameter.name}")
        if quantity != self.ion_parameter.name:
            raise unknown(f"parameter of {self.name}", name, [f"{owner}.{self.ion_parameter.name}", *shared])
        name = f"{parse_ion(owner).name}.{quantity}"
        return replace(self.ion_parameter, name=name, default=self.defaults.get(name))

    def owners(self, request: Request) -> set[str]:
        return {*self.dissolve(request).mixture.names, *(parameter.owner for parameter in self.shared_parameters)}

    def ion_values(self, solution: Solution, settings: Settings) -> list[float | Floats]:
        names = (f"{ion}.{self.ion_parameter.name}" for ion in solution.mixture.names)
        return [settings.parameters.get(name, self.defaults[name]) for name in names]

    @cached_property
    def ion_limits(self) -> dict[str, float]:
        """The molality up to which each ion is in range."""
        return {ion: round(RANGE_MARGIN * entry["data_to"], 6) for ion, entry in self.calibration["ions"].items()}

    def uncertainty(self, solution: Solution, delta_sigma: Floats) -> Floats:
        mixture, species = solution.mixture, solution.bulk.species(solution.composition)
        entries = [self.calibration["ions"][ion] for ion in mixture.names]
        slope, scatter, data_to = np.array([[e["uncertainty"], e["scatter"], e["data_to"]] for e in entries]).T
        dilution = np.maximum((species / data_to).max(axis=1), _dilution_into_bulk_range(solution))
        return np.hypot(
            calibration_uncertainty(species / solution.volume[:, None], mixture.charges, slope, scatter),
            extrapolation_uncertainty(delta_sigma, solution.composition, dilution),
        )

    def review_calibration(self, solution: Solution, settings: Settings) -> list[Note]:
        """The ranges of the data, the ions that rest on something other than measurements, and known disagreements.

        An ion whose number the user set has none of these.
        """
        notes = []
        if solution.composition.pressure is None:  # against a gas, the range is that of its own calibration
            notes.append(temperature_note(self.name, solution.temperature, *self.calibration["temperatures"]))
        names, species = solution.mixture.names, solution.bulk.species(solution.composition)
        set_by_user = {ion for ion in names if f"{ion}.{self.ion_parameter.name}" in settings.parameters}
        charge = species * np.abs(solution.mixture.charges)
        is_major = charge > MINOR_SHARE * charge.sum(axis=1, keepdims=True) / 2
        for column, ion in enumerate(names):
            if ion in set_by_user:
                continue
            entry, limit = self.calibration["ions"][ion], self.ion_limits[ion]
            text = f"past the range of the surface data of {ion}, {limit:g} mol/kg"
            notes.append(Note(text, species[:, column] > limit + ROUNDING, out_of_range=True))
            if "tied_to" in entry:
                text = f"{ion} is not fitted to measurements: it is tied to {entry['tied_to']}"
                notes.append(Note(text, is_major[:, column]))
        return [*notes, *_disagreements(solution, set_by_user)]

    def solutes(self) -> list[str]:
        return [*tabulated_salts(self.extended), "seawater"]

    def coverage(self, solute: str) -> Coverage:
        coldest, hottest = self.calibration["temperatures"]
        return brine_coverage(self.name, solute, coldest, hottest, self.ion_limits)


def _dilution_into_bulk_range(solution: Solution) -> Floats:
    """The factor, 1 or more, that brings each solution within the range of its Pitzer parameters."""
    strength, end = solution.mixture.ionic_strength(solution.molality), solution.bulk.end_of_range(solution.molality)
    if end is None:
        return np.ones_like(strength)
    return np.divide(strength, end, out=np.ones_like(strength), where=strength > end)


def _disagreements(solution: Solution, set_by_user: set[str]) -> list[Note]:
    """A note for each salt that is strong enough to depart from a published curve."""
    mixture, known, notes = solution.mixture, shipped_toml("disagreements.toml"), []
    for column, salt in enumerate(mixture.salts):
        if (entry := known.get(salt.name)) and set_by_user.isdisjoint(entry["ions"]):
            molality = mixture.salt_molalities(solution.molality)[:, column]
            notes.append(Note(entry["note"], molality > entry["past_molality"] + ROUNDING))
    return notes
