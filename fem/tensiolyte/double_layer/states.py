"""A batch of independent half-space problems, in angstrom, kT and elementary charges."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.double_layer.energies import Energy, Image, Step, Term
from tensiolyte.double_layer.user_function import Conditions
from tensiolyte.errors import SurfaceError

LOWEST_ENERGY = -100.0
"""kT. A function that falls below this is taken to diverge."""


class Ion(NamedTuple):
    name: str
    charge: int
    terms: tuple[Term, ...]
    """Of its energy."""

    @property
    def steps(self) -> list[Step]:
        return [term for term in self.terms if isinstance(term, Step)]

    @property
    def sampled_terms(self) -> list[Term]:
        """Those that vary within a cell."""
        return [term for term in self.terms if not isinstance(term, Step)]

    @property
    def has_function(self) -> bool:
        return any(isinstance(term, Energy) for term in self.terms)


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
        """All that the user wrote as code or tables."""
        terms = [*(term for ion in self.ions for term in ion.terms), self.permittivity]
        return [term for term in terms if isinstance(term, Energy)]

    @cached_property
    def images(self) -> list[Image]:
        return list({id(term): term for ion in self.ions for term in ion.terms if isinstance(term, Image)}.values())

    def breaks_of(self, ion: Ion) -> list[float | Floats]:
        """The depths at which its energy is known to jump or have a kink."""
        declared = [depth for term in ion.terms if isinstance(term, Energy) for depth in np.ravel(term.breaks)]
        return [*(self.conditions.of(step.d) for step in ion.steps), *declared]

    @cached_property
    def breaks(self) -> Floats:
        """The surface, and the breaks of every ion and of the permittivity, ascending along each row."""
        depths = [0.0, *(depth for ion in self.ions for depth in self.breaks_of(ion))]
        depths += [] if self.permittivity is None else list(np.ravel(self.permittivity.breaks))
        table = np.empty((len(self), len(depths)))
        for column, depth in enumerate(depths):
            table[:, column] = depth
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
            return ion._replace(terms=(steps[ion.name], *ion.steps[1:], *ion.sampled_terms))

        return replace(self, ions=tuple(changed(ion) if ion.name in steps else ion for ion in self.ions))

    def step_energy(self, x: Floats, conditions: Conditions) -> Floats:
        """Of each ion (first axis)."""
        energy = np.zeros((len(self.ions), *x.shape))
        for row, ion in zip(energy, self.ions, strict=True):
            for step in ion.steps:
                row += step.at(x, ion.charge, conditions)
        return energy

    def energy_of(self, ion: Ion, x: Floats, conditions: Conditions, behind_wall: Mask) -> Floats:
        """The sum of its terms. Behind a wall a function may return anything."""
        with _naming(f"the energy of {ion.name}"):
            values = [term.at(x, ion.charge, conditions) for term in ion.terms] or [np.zeros_like(x)]
            with np.errstate(invalid="ignore"):
                energy = sum(values[1:], values[0])
            if not ion.has_function or energy.min() >= LOWEST_ENERGY:
                return energy
            energy = np.where(behind_wall | np.any(np.equal(values, np.inf), axis=0), np.inf, energy)
            if (is_nan := np.isnan(energy)).any():
                raise SurfaceError(f"it is NaN at x = {x[is_nan].min():.4g} angstrom")
            if energy.min() < LOWEST_ENERGY:
                is_far = x.flat[energy.argmin()] == x.max() > 1e6
                cause = "it does not decay" if is_far else "if it diverges there, add a wall, as in Step(2)"
                raise SurfaceError(
                    f"it is {energy.min():.3g} kT at x = {x.flat[energy.argmin()]:.4g} angstrom, and the limit is "
                    f"{LOWEST_ENERGY:g}; {cause}"
                )
        return energy

    def relative_permittivity(self, x: Floats, conditions: Conditions) -> Floats:
        if self.permittivity is None:
            return np.ones_like(x)
        with _naming("the permittivity"):
            values = self.permittivity.at(x, 0, conditions)
            if (unusable := ~((values > 0) & (values < np.inf))).any():
                first = np.where(unusable, x, np.inf).argmin()
                found = "NaN" if np.isnan(values.flat[first]) else f"{values.flat[first]:.3g}"
                raise SurfaceError(
                    f"it must be positive and finite, and is {found} at x = {x.flat[first]:.4g} angstrom"
                )
        return values


@contextmanager
def _naming(subject: str) -> Iterator[None]:
    try:
        yield
    except SurfaceError as error:
        raise SurfaceError(f"{subject}: {error}") from error.__cause__
