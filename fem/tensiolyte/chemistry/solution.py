"""From a request in any units to the molalities of a neutral solution of modelled ions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.bulk import Bulk, Composition
from tensiolyte.chemistry.flaws import Flaw, balanced, refuse_past_limits, review_imbalance, review_traces, stand_in
from tensiolyte.chemistry.humidity import ion_molality_at
from tensiolyte.chemistry.mixture import Mixture, mixture_of
from tensiolyte.chemistry.molality import molalities_of, ratios_of
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.pitzer.parameters import salt_parameters
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.species import Salt, Species, all_species, parse_ion, parse_salt, parse_solute
from tensiolyte.errors import InputError

MAX_MOLALITY = 100.0
MIN_MOLALITY = 1e-15
"""Below this, but for zero, the double layer is lost in rounding error."""


@dataclass(frozen=True)
class Solution:
    """What a request amounts to, for one model's set of ions. Arrays have an entry for each point."""

    bulk: Bulk
    composition: Composition
    total_molality: Floats
    """Of the salts, with the ions paired in proportion to their charge."""
    salts: dict[Salt, Floats]
    """The molality of each salt, where the user gave nothing but salts."""
    imbalance: Floats | None
    notes: list[Note]
    flaws: list[Flaw]
    lenient: bool
    """Whether flaws past their limits are recorded and not refused."""

    @property
    def mixture(self) -> Mixture:
        return self.bulk.mixture

    @property
    def molality(self) -> Floats:
        return self.composition.molality

    @property
    def temperature(self) -> Floats:
        return self.composition.temperature

    @cached_property
    def volume(self) -> Floats:
        """Litres for each kilogram of water."""
        return self.bulk.volume(self.composition)

    @property
    def mass(self) -> Floats:
        """Kilograms for each kilogram of water."""
        return 1 + self.molality @ self.mixture.molar_masses

    def requiring_activities(self) -> "Solution":
        """The same, with the pairs of ions that lack parameters as further flaws."""
        return self.with_flaws(self.bulk.missing_pairs(self.composition))

    def with_flaws(self, flaws: list[Flaw]) -> "Solution":
        if not self.lenient:
            refuse_past_limits(flaws)
        return replace(self, flaws=[*self.flaws, *flaws]) if flaws else self


def dissolve(request: Request, bulk_of: Callable[[Mixture], Bulk], *, extended: bool) -> Solution:
    """`extended` says whether the model takes the extended ions, or treats them as traces."""
    solutes = _solutes(request)
    if request.scale == "molality" and isinstance(solutes[0], Salt) and _is_plain(solutes[0]):
        return _one_salt(request, solutes[0], bulk_of)

    listed, release = _dissociation(solutes, extended)
    mixture, substitution = _substitution(listed, extended)
    bulk = bulk_of(mixture)

    def volume_of(given: Floats) -> Floats:
        ions, _ = balanced(mixture, given @ release @ substitution)
        return bulk.volume(Composition(ions, request.temperature, request.pressure))

    if request.water_activity is None:
        given = molalities_of(request, solutes, volume_of)
    else:
        given = _at_water_activity(request, ratios_of(request, solutes), release @ substitution, bulk)
    unbalanced = given @ release @ substitution
    ions, imbalance = balanced(mixture, unbalanced)
    trace_notes, trace_flaws = review_traces(listed, given @ release, extended)
    balance_notes, balance_flaws = review_imbalance(imbalance, mixture.equivalents(unbalanced))
    flaws = [*trace_flaws, *balance_flaws]
    if not request.lenient:
        refuse_past_limits(flaws)
    salts = {solute: m for solute, m in zip(solutes, given.T, strict=True) if isinstance(solute, Salt)}
    only_salts = len(salts) == len(solutes)
    return Solution(
        bulk,
        Composition(ions, request.temperature, request.pressure),
        total_molality=_possible(mixture.salt_molalities(ions).sum(axis=1)),
        salts=salts if only_salts else {},
        imbalance=None if only_salts or request.scale else imbalance,
        notes=[*trace_notes, *balance_notes, *_review_saturation(request, salts if only_salts else {})],
        flaws=flaws,
        lenient=request.lenient,
    )


def _at_water_activity(request: Request, ratios: Floats, ions_of: Floats, bulk: Bulk) -> Floats:
    """The solutes' molalities. `ions_of` has the moles of each ion (columns) in a mole of each solute (rows)."""
    assert request.water_activity is not None
    ions, imbalance = balanced(bulk.mixture, ratios @ ions_of)
    total = ions.sum(axis=1, keepdims=True)
    if ((bulk.mixture.equivalents(ions) <= 0) & (request.water_activity < 1)).any():
        raise InputError("a water activity under 1 needs a solute, but its ratios are all zero")
    total[total == 0] = 1
    unit_solutions = Composition(ions / total, request.temperature, request.pressure)
    flaws = review_imbalance(imbalance, np.ones(len(request)))[1]
    refuse_past_limits([*flaws, *bulk.missing_pairs(unit_solutions)])  # or the activities would mean nothing
    salt_molality = np.maximum(bulk.mixture.salt_molalities(unit_solutions.molality).sum(axis=1), 1e-300)
    highest = MAX_MOLALITY * (1 - 1e-6) / salt_molality
    return ratios / total * ion_molality_at(bulk, unit_solutions, request.water_activity, highest)[:, None]


def _review_saturation(request: Request, salts: dict[Salt, Floats]) -> list[Note]:
    """One who gives a humidity does not see the concentration, which may pass saturation within the Pitzer range."""
    if request.water_activity is None or len(salts) != 1:
        return []
    ((salt, molality),) = salts.items()
    if not (parameters := salt_parameters(salt)) or not parameters.saturation:
        return []
    text = f"above the solubility of {salt.name} at 25 C, {parameters.saturation:.3g} mol/kg"
    return [Note(text, molality > parameters.saturation)]


def _solutes(request: Request) -> list[Species | Salt]:
    parse = parse_solute if request.scale is None or request.solute == "seawater" else parse_salt
    solutes: list[Species | Salt] = [parse(amount.name) for amount in request.amounts]
    for index, solute in enumerate(solutes):
        if solute in solutes[:index]:
            raise InputError(f"{solute.name} is given twice, the second time as {request.amounts[index].name!r}")
    return solutes


def _is_plain(salt: Salt) -> bool:
    """Whether every model takes it as just its two ions."""
    return salt.is_modelled(extended=False) and salt.name != "H2SO4"


def _one_salt(request: Request, salt: Salt, bulk_of: Callable[[Mixture], Bulk]) -> Solution:
    """The commonest request has nothing to convert, replace or balance."""
    molality = _possible(request.amounts[0].values)
    composition = Composition(molality[:, None] * salt.counts, request.temperature, request.pressure)
    bulk = bulk_of(mixture_of((salt.cation, salt.anion)))
    return Solution(bulk, composition, molality, {salt: molality}, None, [], [], request.lenient)


def _possible(molality: Floats) -> Floats:
    if molality.max() >= MAX_MOLALITY:
        raise InputError(f"impossible concentration: {molality.max():g} mol/kg; the limit is {MAX_MOLALITY:g}")
    if molality.min(where=molality > 0, initial=1) < MIN_MOLALITY / 2:
        raise InputError(f"a concentration under {MIN_MOLALITY:g} mol/kg is too low to resolve; give 0 for water")
    return molality


def _dissociation(solutes: list[Species | Salt], extended: bool) -> tuple[list[Species], Floats]:
    """The species, and the moles of each (columns) that a mole of each solute (rows) releases."""
    released = [_released_by(solute, extended) for solute in solutes]
    listed = [species for species in all_species() if any(species in parts for parts in released)]
    return listed, np.array([[parts.get(species, 0) for species in listed] for parts in released], dtype=float)


def _released_by(solute: Species | Salt, extended: bool) -> dict[Species, int]:
    """Where bisulfate is modelled it is split too, so that nothing depends on how the user split it."""
    if isinstance(solute, Salt):
        parts = {solute.cation: solute.counts[0], solute.anion: solute.counts[1]}
    else:
        parts = {solute: 1}
    if extended and (bisulfate := parts.pop(parse_ion("HSO4-"), 0)):
        for ion in (parse_ion("H+"), parse_ion("SO4-2")):
            parts[ion] = parts.get(ion, 0) + bisulfate
    return parts


def _substitution(listed: list[Species], extended: bool) -> tuple[Mixture, Floats]:
    """The modelled ions, and the moles of each (columns) that stand for a mole of each species (rows)."""
    stand_ins = [stand_in(species, extended) for species in listed]
    present = set(stand_ins)
    if extended and {parse_ion("H+"), parse_ion("SO4-2")} <= present:
        present.add(parse_ion("HSO4-"))
    ions = tuple(ion for ion in all_species() if ion in present)
    if not (any(ion.charge > 0 for ion in ions) and any(ion.charge < 0 for ion in ions)):
        names = ", ".join(species.name for species in listed)
        raise InputError(f"the charges do not balance: a solution needs cations and anions, and has only {names}")
    moles = np.zeros((len(listed), len(ions)))
    for row, (species, substitute) in enumerate(zip(listed, stand_ins, strict=True)):
        if substitute:
            moles[row, ions.index(substitute)] = species.charge / substitute.charge
    return mixture_of(ions), moles
