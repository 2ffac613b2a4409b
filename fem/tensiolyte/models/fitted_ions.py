"""What `mpb2` and `marcus` share: one calibrated number an ion, with its basis and its uncertainty."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import temperature_note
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

HALF_SCATTER_AT = 0.5
"""mol/L of charge at which the calibration's scatter counts by half. Near pure water the increment is exact."""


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

    def uncertainty(self, solution: Solution, delta_sigma: Floats) -> Floats:
        molarity = solution.bulk.species(solution.composition) / solution.volume[:, None]
        entries = [self.calibration["ions"][ion] for ion in solution.mixture.names]
        slope, scatter = (np.array([entry[key] for entry in entries]) for key in ("uncertainty", "scatter"))
        return standard_uncertainty(molarity, solution.mixture.charges, slope, scatter)

    def review_calibration(self, solution: Solution, settings: Settings) -> list[Note]:
        """The temperature range, and the ions that rest on something other than measurements."""
        notes = []
        if solution.composition.pressure is None:  # against a gas, the range is that of its own calibration
            notes.append(temperature_note(self.name, solution.temperature, *self.calibration["temperatures"]))
        charge = solution.bulk.species(solution.composition) * np.abs(solution.mixture.charges)
        is_major = charge > MINOR_SHARE * charge.sum(axis=1, keepdims=True) / 2
        for column, ion in enumerate(solution.mixture.names):
            entry = self.calibration["ions"][ion]
            if "tied_to" in entry and f"{ion}.{self.ion_parameter.name}" not in settings.parameters:
                text = f"{ion} is not fitted to measurements: it is tied to {entry['tied_to']}"
                notes.append(Note(text, is_major[:, column]))
        return notes

    def solutes(self) -> list[str]:
        return [*tabulated_salts(self.extended), "seawater"]

    def coverage(self, solute: str) -> Coverage:
        return brine_coverage(self.name, solute, *self.calibration["temperatures"])


def standard_uncertainty(molarity: Floats, charges: Floats, slope: Floats, scatter: Floats) -> Floats:
    """In mN/m. `slope` and `scatter` have an entry for each ion.

    slope: the uncertainty of its increment, in mN/m for each mol/L.
    scatter: in mN/m, how far the series behind it may be offset as a whole. It counts by the ion's share of charge.
    """
    charge = molarity * np.abs(charges)
    total = charge.sum(axis=1) / 2
    offset_variance = (charge @ scatter**2) * total / (total + HALF_SCATTER_AT) ** 2
    return np.sqrt(((molarity * slope) ** 2).sum(axis=1) + offset_variance)
