"""The model that a user's `Surface` stands for."""

import hashlib
import inspect
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.constants import (
    ANGSTROM,
    ELEMENTARY_CHARGE,
    PER_CUBIC_ANGSTROM,
    ROOM_TEMPERATURE,
    ZERO_CELSIUS,
)
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.pitzer.parameters import tabulated_salts
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.solution import Solution
from tensiolyte.chemistry.species import Species, parse_salt
from tensiolyte.double_layer.energies import DEEPEST_WELL, MAX_DISTANCE, Energy, Step
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.double_layer.states import Ion, States
from tensiolyte.double_layer.survey import fine_depths, surveyed
from tensiolyte.errors import InputError, SurfaceError, quote, unknown
from tensiolyte.models.base import Parameter, Prediction, Settings
from tensiolyte.models.coverage import Coverage, brine_coverage
from tensiolyte.models.layered import Batch, BulkState, LayeredModel
from tensiolyte.models.own_ions import OwnIons
from tensiolyte.models.surface import PERMITTIVITY, Surface, parameter_places, terms_by_owner, with_parameters

UNCALIBRATED = "this surface is your own, so its results have no calibrated uncertainty"
_PER_SQUARE_ANGSTROM = 1e-3 * ANGSTROM**2 / ELEMENTARY_CHARGE
"""Elementary charges in one mC/m2."""
_LENGTH = Parameter("", "angstrom", None, guess=3.0, low=0.0, high=MAX_DISTANCE)
_STEP_ENERGY = Parameter("", "kT", None, guess=1.0, low=DEEPEST_WELL)


@dataclass(frozen=True)
class _SharedSolution(Solution):
    shares: dict[Species, Floats] = field(default_factory=dict)
    """Of the ions that share a column of the bulk with an ion of the user's own."""


class UserModel(LayeredModel):
    summary = "Poisson-Boltzmann with energies of your own"
    extended = True
    energies_need_activities = True  # for the share of bisulfate
    numerics = Numerics(degree=3, length=5, tolerance=1e-4)
    weak_field = True
    nodes = (8, 24)
    strong_brine_nodes = 16

    def __init__(self, surface: Surface, source: bytes = b"") -> None:
        """`source` is the text of the file that defines it, if it has one."""
        self.surface, self.name, self._source = surface, surface.name, source
        self.own_ions = OwnIons.of(surface.like)
        self._terms = terms_by_owner(surface)
        self.shared = (PERMITTIVITY,)
        self.close_packing = 1 / max(PER_CUBIC_ANGSTROM * surface.ion_diameter**3, 1e-300)
        self.image = any(not isinstance(term, Step) for terms in self._terms.values() for term in terms)

    @property
    def defaults(self) -> dict[str, float]:
        return self.surface.parameters

    @cached_property
    def fingerprint(self) -> str:  # type: ignore[override]
        """Of its text and of its values, so that an edit shows whether it is in the code or in a table it reads."""
        surface, digest = self.surface, hashlib.sha256(self._source)
        digest.update(repr([surface.ion_diameter, surface.charge, surface.bulk_permittivity, surface.like]).encode())
        digest.update(repr(sorted(self.defaults.items())).encode())
        states, x = self._typical_states(surface), fine_depths()
        for owner, terms in self._terms.items():
            charge = 0 if owner == PERMITTIVITY else self.own_ions.parse_ion(owner).charge
            for term in terms:
                with suppress(OSError, TypeError):
                    digest.update(inspect.getsource(term.function).encode() if isinstance(term, Energy) else b"")
                with suppress(SurfaceError), np.errstate(all="ignore"):  # in single precision, which any machine gives
                    digest.update(term.at(x, charge, states.conditions).astype("<f4").tobytes())
        return digest.hexdigest()

    def check(self, settings: Settings) -> None:
        for _ in surveyed(self._typical_states(self._surface_of(settings)), degree=3, tolerance=1e-2):
            pass

    def _typical_states(self, surface: Surface) -> States:
        """All its ions, at an ionic strength of about 0.1 mol/L."""
        density = np.full((1, len(surface.energies)), 0.1 * PER_CUBIC_ANGSTROM / len(surface.energies))
        return self._states(surface, list(surface.energies), density, np.array([ROOM_TEMPERATURE]), None)

    def parameter(self, name: str) -> Parameter:
        owner, _, quantity = name.strip().rpartition(".")
        if not owner:
            raise InputError(f"cannot read the parameter name {quote(name)}; write it like I-.depth")
        owner = PERMITTIVITY if owner.lower() == PERMITTIVITY else self.own_ions.parse_ion(owner).name
        name, places = f"{owner}.{quantity}", parameter_places(self.surface)
        if name not in places:
            raise unknown(f"parameter of {self.name}", name, places)
        _, term, key = places[name]
        default = term.parameters[key]
        if not isinstance(term, Energy):
            return replace(_STEP_ENERGY if key == "w" else _LENGTH, name=name, default=default)
        return Parameter(name, "", default, guess=abs(default) if 0 < abs(default) < math.inf else 1.0)

    def solute_name(self, name: str) -> str | None:
        own = self.own_ions.find(name)
        return None if own is None else own.name

    def dissolve(self, request: Request) -> Solution:
        merged, shares = self.own_ions.merged(request)
        solution = super().dissolve(merged)
        if "HSO4-" in solution.mixture.names:
            for own, known in self.own_ions.like.items():
                if own in shares and known.name in ("H+", "SO4-2", "HSO4-"):
                    raise InputError(f"{own.name} cannot be like {known.name} where bisulfate forms")
        return _SharedSolution(**{one.name: getattr(solution, one.name) for one in fields(solution)}, shares=shares)

    def surface_ions(self, solution: Solution) -> dict[str, int]:
        assert isinstance(solution, _SharedSolution)
        ions: dict[str, int] = {}
        for column, known in enumerate(solution.mixture.ions):
            family = [ion for ion in solution.shares if self.own_ions.in_bulk(ion) is known]
            ions |= {ion.name: column for ion in sorted(family, key=lambda ion: ion is not known) or [known]}
        return ions

    def parameter_table(self, solution: Solution, settings: Settings) -> Floats:
        """Each ion's share of its column of the bulk."""
        assert isinstance(solution, _SharedSolution)
        ions, shares = self.surface_ions(solution), {ion.name: share for ion, share in solution.shares.items()}
        molality = solution.bulk.species(solution.composition)
        missing = [ion for ion, column in ions.items() if ion not in self._terms and molality[:, column].any()]
        if missing:
            raise SurfaceError(
                f"the surface has no entry for {', '.join(missing)}; give each ion an energy, which may be 0"
            )
        table = np.ones((len(molality) if shares else 1, len(ions)))
        for column, ion in enumerate(ions):
            table[:, column] = shares.get(ion, 1.0)
        return table

    def batches(self, solution: Solution, settings: Settings) -> Iterator[Batch]:
        """One for each set of parameters, so that a user's function always gets plain numbers."""
        self._refuse_impossible(solution)
        (whole,) = super().batches(solution, settings)
        swept = {name: values for name, values in settings.parameters.items() if isinstance(values, np.ndarray)}
        if not swept:
            yield whole
            return
        distinct, index = np.unique(np.column_stack(list(swept.values())), axis=0, return_inverse=True)
        order = index.ravel().argsort(kind="stable")
        for values, rows in zip(distinct, np.split(order, np.bincount(index.ravel()).cumsum()[:-1]), strict=True):
            fixed = settings.with_parameters(dict(zip(swept, values.tolist(), strict=True)))
            yield Batch(rows, solution, solution.composition[rows], fixed, whole.parameters.take(rows, 0, mode="clip"))

    def _refuse_impossible(self, solution: Solution) -> None:
        if self.surface.charge and not solution.molality.any(axis=1).all():
            raise SurfaceError("pure water cannot screen a fixed charge; give a concentration above zero")
        if self.surface.ion_diameter:
            molarity = (solution.bulk.species(solution.composition).sum(axis=1) / solution.volume).max()
            if (filled := molarity / self.close_packing) >= 1:
                raise SurfaceError(
                    f"crowding past close packing: {', '.join(self.surface_ions(solution))}, at {molarity:.4g} mol/L "
                    f"in all, would fill {filled:.0%} of the bulk; the ion_diameter must be under "
                    f"{self.surface.ion_diameter / filled ** (1 / 3):.3g} angstrom"
                )

    def problem(self, batch: Batch, state: BulkState, parameters: Floats) -> States:
        ions, solutions = self.surface_ions(batch.solution), state.solutions
        density = state.density[:, list(ions.values())] * parameters
        return self._states(
            self._surface_of(batch.settings), list(ions), density, solutions.temperature, solutions.pressure
        )

    def _surface_of(self, settings: Settings) -> Surface:
        return with_parameters(self.surface, {name: float(value) for name, value in settings.parameters.items()})

    def _states(
        self, surface: Surface, names: list[str], density: Floats, temperature: Floats, pressure: Floats | None
    ) -> States:
        ions = tuple(
            Ion.of(name, self.own_ions.parse_ion(name).charge, surface.energies.get(name, 0)) for name in names
        )
        bjerrum = water.bjerrum_length(temperature, pressure)
        if surface.bulk_permittivity:
            bjerrum *= water.permittivity(temperature, pressure) / surface.bulk_permittivity
        assert isinstance(surface.permittivity, Energy | None)
        return replace(
            States.of(ions, density, bjerrum, temperature),
            permittivity=surface.permittivity,
            ion_volume=surface.ion_diameter**3,
            surface_charge=surface.charge * _PER_SQUARE_ANGSTROM,
        )

    def predict(self, request: Request, settings: Settings) -> Prediction:
        if self.surface.charge:
            raise SurfaceError(
                "a surface with a fixed charge has no tension relative to pure water, as the Gibbs integral "
                "diverges; in place of the charge, give the ion that adsorbs a well"
            )
        return super().predict(request, settings)

    def review(self, solution: Solution, settings: Settings) -> list[Note]:
        everywhere, ions = np.ones(len(solution.composition), dtype=bool), self.surface_ions(solution)
        own = [f"{own} takes the bulk properties of {known}" for own, known in self.surface.like.items() if own in ions]
        return [*super().review(solution, settings), *(Note(text, everywhere) for text in (*own, UNCALIBRATED))]

    def solutes(self) -> list[str]:
        salts = map(parse_salt, tabulated_salts(self.extended))
        return [salt.name for salt in salts if {salt.cation.name, salt.anion.name} <= self._terms.keys()]

    def coverage(self, solute: str) -> Coverage:
        """That of the bulk."""
        own = self.own_ions.find(solute)
        known = solute if own is None else self.own_ions.in_bulk(own).name
        covered = brine_coverage(self.name, known, ZERO_CELSIUS, water.HOTTEST)
        return replace(covered, solute=own.name) if own else covered
