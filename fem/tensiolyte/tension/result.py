"""What `surface_tension` returns."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from tensiolyte.chemistry.arrays import ORDINARY, Floats, Mask
from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.chemistry.request import Request
from tensiolyte.errors import InputError
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Columns, Table
from tensiolyte.tension.notes import notes_by_point
from tensiolyte.tension.plot import draw_result
from tensiolyte.tension.pointwise import Pointwise

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Result(Pointwise):
    """The tensions of one solute or mixture. Arrays are shaped like the input, and one point gives plain numbers.

    `np.asarray(result)` is `sigma`. At a gap in the input every number is NaN, and `in_range` is False.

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
        water_activity: Where the solutions were given by it. Otherwise None.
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
    water_activity: Floats | None = None
    _request: Request | None = None

    def to_table(self) -> Table:
        """A row for each point, with the columns of `tensiolyte curve`."""
        ORDINARY.require_room(np.size(self.sigma), "a table of this result")
        return Table(result_columns(self), self._meta())

    def to_pandas(self) -> Any:
        """A DataFrame with the columns of `to_table`, indexed by the labels of the input."""
        frame = self._labels().frame(self._arrays())
        frame["notes"] = notes_by_point(self.notes, len(frame))
        frame.attrs = self._meta()
        return frame

    def to_xarray(self) -> Any:
        """A Dataset on the dimensions and coordinates of the input, with a variable for each column of numbers."""
        return self._dataset().assign_attrs(self._meta(), notes="; ".join(self.notes))

    def plot(self, path: PathLike | None = None, *, ax: "Axes | None" = None) -> "Figure":
        """Draw the tensions against the concentration, the pressure or the temperature, whichever varies.

        Args:
            path: A .png, .pdf or .svg file in which to save the figure too.
            ax: Your own matplotlib Axes to draw in.

        Returns:
            The figure, which a notebook shows.
        """
        if self._request is None:
            raise InputError("only a result that surface_tension returned can be drawn")
        return draw_result(path, self._request, self, ax)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.sigma, dtype=dtype, copy=copy)

    def _meta(self) -> dict[str, Any]:
        return {"solute": self.solute, "model": self.model, "variant": self.variant, "gas": self.gas}

    def _arrays(self) -> dict[str, NDArray[Any]]:
        return result_arrays(self)

    def _title(self) -> str:
        return f"{self.solute} against {self.gas}, by {self.model}"

    def _remarks(self) -> Iterable[str]:
        return self.notes


def result_arrays(result: Result) -> dict[str, NDArray[Any]]:
    """The columns of numbers, flat, and `in_range`. A pure alcohol's molality is infinite."""
    arrays = {
        "water_activity": result.water_activity,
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
    molality = [m if m != math.inf else None for m in columns["molality_mol_kg"]]
    return columns | {"molality_mol_kg": molality, "notes": notes_by_point(result.notes, len(molality))}
