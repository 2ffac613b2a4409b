"""What `profile` returns."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.chemistry.arrays import Floats, amounts
from tensiolyte.chemistry.constants import BOLTZMANN, ELEMENTARY_CHARGE
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.field import Field
from tensiolyte.errors import InputError
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Table, preview_html, preview_text
from tensiolyte.plots import figures

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VISIBLE = 2e-3
"""A plot ends where every curve has come this close to the bulk, as a share of its own span."""


def thermal_voltage[T: (float, Floats)](temperature: T) -> T:
    """kT/e in mV."""
    return 1000 * BOLTZMANN * temperature / ELEMENTARY_CHARGE


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    """The double layer of one solution. Dicts have an entry for each ion.

    Attributes:
        solute: Its name, or "mixture".
        model: The name of the model that was used.
        temperature: Kelvin.
        x: The depth of each value below the surface, in angstrom.
        potential: mV, zero in the bulk.
        concentration: mol/L at each depth.
        excess: The surface excess, in mol/m2.
        bulk_concentration: mol/L.
        steps: Each ion's step as it acts in this solution. Of a `Surface`, its first `Step`, or one of no width.
        debye_length: Angstrom.
        nodes: Of the mesh, in angstrom.
        in_range: Whether the solution lies within the range of every parameter.
        notes: Each estimate, adjustment or exceeded range.
    """

    solute: str
    model: str
    temperature: float
    x: Floats
    potential: Floats
    concentration: dict[str, Floats]
    excess: dict[str, float]
    bulk_concentration: dict[str, float]
    steps: dict[str, Step]
    debye_length: float
    nodes: Floats
    in_range: bool
    notes: tuple[str, ...]
    _field: Field | None

    @property
    def thermal_voltage(self) -> float:
        """kT/e in mV."""
        return thermal_voltage(self.temperature)

    def at(self, x: ArrayLike) -> "Profile":
        """The same solution at other depths `x`, in angstrom, evaluated from its elements."""
        depth = amounts(x, "x", "angstrom").ravel()
        if self._field is None:
            zeros = {ion: np.zeros_like(depth) for ion in self.steps}
            return replace(self, x=depth, potential=np.zeros_like(depth), concentration=zeros)
        relative = zip(self.bulk_concentration.items(), self._field.relative_density(depth).T, strict=True)
        concentration = {ion: bulk * factor for (ion, bulk), factor in relative}
        potential = self.thermal_voltage * self._field.potential(depth)
        return replace(self, x=depth, potential=potential, concentration=concentration)

    def plot(self, path: PathLike | None = None, *, ax: Any = None) -> "Figure":
        """Draw the potential and the concentrations against depth.

        Args:
            path: A .png, .pdf or .svg file to write as well.
            ax: A matplotlib Axes in which to draw the concentrations alone, or two for both panels.

        Returns:
            The figure, which a notebook shows.
        """
        distance = np.abs(
            [self.potential, *(self.concentration[ion] - c for ion, c in self.bulk_concentration.items())]
        )
        is_disturbed = (distance >= VISIBLE * distance.max(axis=1, keepdims=True) + 1e-300).any(axis=0)
        near = self.at(self.x[self.x <= 1.2 * self.x[is_disturbed].max()]) if is_disturbed.any() else self
        ions = [figures.Curve(near.x, c, ion, color) for color, (ion, c) in enumerate(near.concentration.items())]
        panels = [
            figures.Panel(figures.DEPTH, "Potential (mV)", [figures.Curve(near.x, near.potential, "potential")]),
            figures.Panel(figures.DEPTH, "Concentration (mol/L)", ions),
        ]
        return figures.draw(path, _title(self), panels[1:] if hasattr(ax, "plot") else panels, ax=ax)

    def __repr__(self) -> str:
        return preview_text(*summary_of(self), self.notes)

    def _repr_html_(self) -> str:
        return preview_html(*summary_of(self), self.notes)

    def __array__(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a Profile is not one array; take its x, potential or concentration")


def field_of(solved: Profile, purpose: str) -> Field:
    if solved._field is None:
        raise InputError(f"pure water has no double layer to {purpose}; give a concentration above zero")
    return solved._field


def breaks_of(profile: Profile) -> Floats:
    """The depths past the surface at which an energy jumps or was said to have a kink."""
    depths = [0, *(step.d for step in profile.steps.values())] if profile._field is None else profile._field.breaks
    return np.unique(depths)[1:]


def summary_of(profile: Profile) -> tuple[Table, str]:
    """A row for each ion, and a title."""
    steps = list(profile.steps.values()) if any(step.d for step in profile.steps.values()) else []
    columns = {
        "ion": list(profile.steps),
        "bulk_mol_L": list(profile.bulk_concentration.values()),
        "d_angstrom": [step.d for step in steps] or None,
        "w_kT": [step.w for step in steps] or None,
        "excess_mol_m2": list(profile.excess.values()),
    }
    return Table.of(columns), f"{_title(profile)}: Debye length {profile.debye_length:.4g} angstrom"


def _title(profile: Profile) -> str:
    return f"{profile.solute}, {profile.model}, {profile.temperature:g} K"
