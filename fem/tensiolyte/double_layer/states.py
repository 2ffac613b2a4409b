"""A batch of independent half-space problems, in angstrom, kT and elementary charges."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.double_layer.energies import MAX_DISTANCE, Energy, EnergyLike, Image, Step, Term, arguments_of, terms_of
from tensiolyte.double_layer.user_function import Conditions
from tensiolyte.errors import SurfaceError

LOWEST_ENERGY = -100.0
"""kT. A function that falls below this is taken to diverge."""


class Ion(NamedTuple):
    """An ion with the terms of its energy."""

    name: str
    charge: int
    steps: tuple[Step, ...]
    sampled: tuple[Term, ...]
    """The terms that vary within a cell."""

    @classmethod
    def of(cls, name: str, charge: int, energy: EnergyLike) -> "Ion":
        terms = terms_of(energy)
        steps = tuple(term for term in terms if isinstance(term, Step))
        return cls(name, charge, steps, tuple(term for term in terms if not isinstance(term, Step)))

    @property
    def functions(self) -> tuple[Energy, ...]:
        """The terms that the user wrote as code or tables."""
        return tuple(term for term in self.sampled if isinstance(term, Energy))


@dataclass(frozen=True)
class States:
    """Arrays have a row for each state."""

    ions: tuple[Ion, ...]
    density: Floats
    """Of each ion (columns) in the bulk, per cubic angstrom."""
    coupling: Floats
    """4 pi l_B, the factor on the charge in Poisson's equation."""
    conditions: Conditions
    permittivity: Energy | None = None
    """Over that of the bulk."""
    ion_volume: float = 0.0
    """Cubic angstrom, for Bikerman's crowding."""
    surface_charge: float = 0.0
    """Per square angstrom."""

    @classmethod
    def of(cls, ions: tuple[Ion, ...], density: Floats, bjerrum: Floats, temperature: Floats) -> "States":
        coupling = 4 * np.pi * bjerrum
        kappa = np.sqrt(coupling * (density @ [ion.charge**2 for ion in ions]))
        return cls(ions, density, coupling, Conditions(np.arange(len(kappa)), kappa, bjerrum, temperature))

    def __len__(self) -> int:
        return len(self.coupling)

    def __getitem__(self, rows: Ints | slice) -> "States":
        return replace(
            self, density=self.density[rows], coupling=self.coupling[rows], conditions=self.conditions_of(rows)
        )

    def conditions_of(self, rows: Ints | slice) -> Conditions:
        of_all = self.conditions
        return Conditions(of_all.rows[rows], of_all.kappa[rows], of_all.bjerrum[rows], of_all.temperature[rows])

    @property
    def kappa(self) -> Floats:
        """One over the Debye length."""
        return self.conditions.kappa

    @cached_property
    def charges(self) -> Floats:
        return np.array([ion.charge for ion in self.ions], dtype=float)

    @cached_property
    def functions(self) -> list[Energy]:
        of_ions = [term for ion in self.ions for term in ion.functions]
        return of_ions if self.permittivity is None else [*of_ions, self.permittivity]

    @cached_property
    def function_sharers(self) -> list[list[int]]:
        """The ions that have functions, grouped where those give the same energies."""
        groups: dict[tuple[int, ...], list[int]] = {}
        for index, ion in enumerate(self.ions):
            if functions := ion.functions:
                charge = ion.charge * any("z" in arguments_of(term) for term in functions)
                groups.setdefault((*map(id, functions), charge), []).append(index)
        return list(groups.values())

    @cached_property
    def images(self) -> list[Image]:
        return list({id(term): term for ion in self.ions for term in ion.sampled if isinstance(term, Image)}.values())

    @cached_property
    def breaks(self) -> Floats:
        """The surface, then the depths at which an energy or the permittivity is known to jump or have a kink.

        They ascend along each row.
        """
        widths = list({id(step.d): step.d for ion in self.ions for step in ion.steps}.values())
        depths = [*widths, *{depth for term in self.functions for depth in np.ravel(term.breaks)}]
        table = np.zeros((len(self), 1 + len(depths)))
        for column, depth in enumerate(depths, 1):
            table[:, column] = self.conditions.of(depth)
        if len(depths) < 2:
            return table
        table.sort(axis=1)
        return table[:, np.append(True, (table[:, 1:] != table[:, :-1]).any(axis=0))]

    def first_steps(self) -> dict[str, Step]:
        """Each ion's first step in the first state, or one of no width."""

        def number(value: float) -> float:
            return float(np.ravel(self.conditions.of(value))[0])

        steps = {ion.name: [*ion.steps, Step(0)][0] for ion in self.ions}
        return {name: Step(number(step.d), number(step.w)) for name, step in steps.items()}

    def with_steps(self, steps: Mapping[str, Step]) -> "States":
        """Each takes the place of its ion's first step."""

        def changed(ion: Ion) -> Ion:
            return ion._replace(steps=(steps[ion.name], *ion.steps[1:]))

        return replace(self, ions=tuple(changed(ion) if ion.name in steps else ion for ion in self.ions))

    def step_energy(self, x: Floats, conditions: Conditions) -> Floats:
        """Of each ion (first axis)."""
        energy = np.zeros((len(self.ions), *x.shape))
        for row, ion in zip(energy, self.ions, strict=True):
            for step in ion.steps:
                row += step.at(x, ion.charge, conditions)
        return energy

    def function_energy(self, ion: Ion, x: Floats, conditions: Conditions, behind_wall: Mask) -> Floats:
        """The sum of its functions, of which it has at least one. Behind a wall they may return anything."""
        try:
            values = [term.at(x, ion.charge, conditions) for term in ion.functions]
        except SurfaceError as error:
            raise SurfaceError(f"the energy of {ion.name}: {error}") from error.__cause__
        with np.errstate(invalid="ignore"):
            energy = sum(values[1:], values[0])
        if energy.min() >= LOWEST_ENERGY:
            return energy
        energy = np.where(behind_wall | np.any(np.equal(values, np.inf), axis=0), np.inf, energy)
        if (is_nan := np.isnan(energy)).any():
            raise SurfaceError(f"the energy of {ion.name} is NaN at x = {x[is_nan].min():.4g} angstrom")
        if (is_low := energy < LOWEST_ENERGY).any():
            depth = x[is_low].max()
            cause = (
                "does not decay" if depth > MAX_DISTANCE else "is too deep; if it diverges, add a wall, as in Step(2)"
            )
            raise SurfaceError(
                f"the energy of {ion.name} is under {LOWEST_ENERGY:g} kT at x = {depth:.4g} angstrom, so it {cause}"
            )
        return energy

    def relative_permittivity(self, x: Floats, conditions: Conditions) -> Floats:
        if self.permittivity is None:
            return np.ones_like(x)
        try:
            values = self.permittivity.at(x, 0, conditions)
        except SurfaceError as error:
            raise SurfaceError(f"the permittivity: {error}") from error.__cause__
        if (unusable := ~((values > 0) & (values < np.inf))).any():
            first = np.where(unusable, x, np.inf).argmin()
            found = "NaN" if np.isnan(values.flat[first]) else f"{values.flat[first]:.3g}"
            raise SurfaceError(
                f"the permittivity must be positive and finite, and is {found} at x = {x.flat[first]:.4g} angstrom"
            )
        return values
