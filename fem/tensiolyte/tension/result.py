"""What `surface_tension` returns."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tensiolyte.chemistry.arrays import Floats, Mask
from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.files.table import Columns, Table, preview_html, preview_text


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The tensions of one solute or mixture. Arrays are shaped like the input, and one point gives plain numbers.

    Attributes:
        solute: Its name, or "mixture".
        model: The name of the model that was used.
        variant: The model's variant.
        molality: mol/kg. Of a mixture, the sum over its salts.
        molarity: mol/L, likewise.
        temperature: Kelvin.
        sigma: The tension against the gas, in mN/m.
        delta_sigma: `sigma` less the tension of the pure solvent against the same gas, at the same temperature and
            pressure, in mN/m.
        in_range: Whether the point lies within the range of every parameter.
        notes: The text of each estimate, adjustment or exceeded range, with the points that it concerns.
        uncertainty: The standard uncertainty of `sigma`, in mN/m, from `mpb2`, `marcus` and `mpb`. Otherwise None.
        imbalance: Of a dict of ions, (cations - anions) / (cations + anions) before it was balanced. Otherwise None.
        surface_mole_fraction: From `phan`, the alcohol's share of the moles in the surface layer. Otherwise None.
        surface_volume_fraction: From `phan`, its share of the volume of that layer. Otherwise None.
        gas: "air", "CO2" or "H2".
        pressure: MPa, or None against air.
        density_difference: The density of the gas-saturated brine less that of the gas, in kg/m3, or None against air.
    """

    solute: str
    model: str
    variant: str
    molality: Floats
    molarity: Floats
    temperature: Floats
    sigma: Floats
    delta_sigma: Floats
    in_range: Mask
    notes: dict[str, Mask]
    uncertainty: Floats | None
    imbalance: Floats | None
    surface_mole_fraction: Floats | None
    surface_volume_fraction: Floats | None
    gas: str = AIR
    pressure: Floats | None = None
    density_difference: Floats | None = None

    def to_table(self) -> Table:
        """A row for each point, with the columns of `tensiolyte curve`."""
        meta = {"solute": self.solute, "model": self.model, "variant": self.variant, "gas": self.gas}
        return Table(result_columns(self), meta)

    def __repr__(self) -> str:
        return preview_text(self._without_notes(), self._title(), self.notes)

    def _repr_html_(self) -> str:
        return preview_html(self._without_notes(), self._title(), self.notes)

    def _without_notes(self) -> Table:
        return Table(result_columns(replace(self, notes={})))

    def _title(self) -> str:
        return f"{self.solute} against {self.gas}, by {self.model}"


def result_arrays(result: Result) -> dict[str, NDArray[Any]]:
    """The columns of numbers, flat, and `in_range`. A pure alcohol's molality is infinite."""
    arrays = {
        "molality_mol_kg": result.molality,
        "molarity_mol_L": result.molarity,
        "temperature_K": result.temperature,
        "pressure_MPa": result.pressure,
        "sigma_mN_m": result.sigma,
        "delta_sigma_mN_m": result.delta_sigma,
        "uncertainty_mN_m": result.uncertainty,
        "density_difference_kg_m3": result.density_difference,
        "charge_imbalance": result.imbalance,
        "surface_mole_fraction": result.surface_mole_fraction,
        "surface_volume_fraction": result.surface_volume_fraction,
        "in_range": result.in_range,
    }
    return {name: np.ravel(values) for name, values in arrays.items() if values is not None}


def result_columns(result: Result) -> Columns:
    columns = {name: values.tolist() for name, values in result_arrays(result).items()}
    molality = [m if m < math.inf else None for m in columns["molality_mol_kg"]]
    notes = [""] * len(molality)
    for text, where in result.notes.items():
        for point in np.flatnonzero(where):
            notes[point] = f"{notes[point]}; {text}" if notes[point] else text
    return columns | {"molality_mol_kg": molality, "notes": notes}
