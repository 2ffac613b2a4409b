"""From a request in any units to the molalities of a neutral solution of modelled ions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.balance import balanced, review_imbalance, review_traces, stand_in
from tensiolyte.chemistry.bulk import Bulk
from tensiolyte.chemistry.mixture import Mixture, mixture_of
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.request import Request
from tensiolyte.chemistry.species import Salt, Species, all_species, parse_salt, parse_solute
from tensiolyte.errors import InputError

MAX_MOLALITY = 100.0
MIN_MOLALITY = 1e-15
"""Below this, but for zero, the double layer is lost in rounding error."""


@dataclass(frozen=True)
class Solution:
    bulk: Bulk
    molality: Floats
    """A row for each point and a column for each ion."""
    temperature: Floats
    total_molality: Floats
    """Of the salts, with the ions paired in proportion to their charge."""
    salts: dict[Salt, Floats]
    """The molality of each salt, where the user gave nothing but salts."""
    imbalance: Floats | None
    notes: list[Note]

    @property
    def mixture(self) -> Mixture:
        return self.bulk.mixture


def dissolve(request: Request, bulk_of: Callable[[Mixture], Bulk]) -> Solution:
    parse = parse_solute if request.scale in (None, "salinity") else parse_salt
    solutes: list[Species | Salt] = [parse(amount.name) for amount in request.amounts]
    for index, solute in enumerate(solutes):
        if solute in solutes[:index]:
            raise InputError(f"{solute.name} is given twice, the second time as {request.amounts[index].name!r}")
    first = solutes[0]
    if request.scale == "molality" and isinstance(first, Salt) and first.cation.modelled and first.anion.modelled:
        molality = _possible(request.amounts[0].values)
        bulk = bulk_of(mixture_of((first.cation, first.anion)))
        ions = molality[:, None] * first.counts
        return Solution(bulk, ions, request.temperature, molality, {first: molality}, None, [])

    listed, release = _dissociation(solutes)
    mixture, substitution = _substitution(listed)
    bulk = bulk_of(mixture)

    def volume_of(molality: Floats) -> Floats:
        return bulk.volume(balanced(mixture, molality @ release @ substitution)[0], request.temperature)

    given = _molalities(request, solutes, volume_of)
    notes = review_traces(listed, given @ release)
    ions, imbalance = balanced(mixture, given @ release @ substitution)
    notes += review_imbalance(imbalance)
    total = _possible(mixture.salt_molalities(ions).sum(axis=1))
    salts = {solute: m for solute, m in zip(solutes, given.T, strict=True) if isinstance(solute, Salt)}
    if len(salts) == len(solutes):
        return Solution(bulk, ions, request.temperature, total, salts, None, notes)
    return Solution(bulk, ions, request.temperature, total, {}, None if request.scale else imbalance, notes)


def _possible(molality: Floats) -> Floats:
    if molality.max() >= MAX_MOLALITY:
        raise InputError(f"impossible concentration: {molality.max():g} mol/kg; the limit is {MAX_MOLALITY:g}")
    if molality.min(where=molality > 0, initial=1) < MIN_MOLALITY / 2:
        raise InputError(f"a concentration under {MIN_MOLALITY:g} mol/kg is too low to resolve; give 0 for water")
    return molality


def _dissociation(solutes: list[Species | Salt]) -> tuple[list[Species], Floats]:
    """The species, and the moles of each (columns) that a mole of each solute (rows) releases."""
    released = [
        dict(zip((s.cation, s.anion), s.counts, strict=True)) if isinstance(s, Salt) else {s: 1} for s in solutes
    ]
    listed = [species for species in all_species() if any(species in parts for parts in released)]
    return listed, np.array([[parts.get(species, 0) for species in listed] for parts in released], dtype=float)


def _substitution(listed: list[Species]) -> tuple[Mixture, Floats]:
    """The modelled ions, and the moles of each (columns) that stand for a mole of each species (rows)."""
    stand_ins = [stand_in(species) for species in listed]
    ions = tuple(ion for ion in all_species() if ion in stand_ins)
    if not (any(ion.charge > 0 for ion in ions) and any(ion.charge < 0 for ion in ions)):
        names = ", ".join(species.name for species in listed)
        raise InputError(f"the charges do not balance: a solution needs cations and anions, and has only {names}")
    moles = [[s.charge / ion.charge * (ion is own) for ion in ions] for s, own in zip(listed, stand_ins, strict=True)]
    return mixture_of(ions), np.array(moles)


def _molalities(request: Request, solutes: list[Species | Salt], volume_of: Callable[[Floats], Floats]) -> Floats:
    """Each solute's molality, though each may be given per kg of water, per litre, per kg or per mole."""
    columns = [np.minimum(a.values, 1e15) * a.unit.moles(s) for a, s in zip(request.amounts, solutes, strict=True)]
    moles, per = np.column_stack(columns), np.array([amount.unit.per for amount in request.amounts])
    molar_masses = np.array([solute.molar_mass for solute in solutes])
    impossible = InputError("impossible concentration: the solutes would leave no room for water")

    def at(volume: Floats) -> Floats:
        molality = moles * (per == "kg water") + moles * (per == "L") * volume[:, None]
        for basis, water_amount, size in (
            ("kg solution", 1.0, molar_masses),
            ("mol solution", 1 / water.MOLAR_MASS, np.ones(len(solutes))),
        ):
            fractions = moles * (per == basis)
            remainder = 1 - fractions @ size
            if remainder.min() <= 1e-12:
                raise impossible
            molality += fractions * ((water_amount + molality @ size) / remainder)[:, None]
        return molality

    # The volume that holds a kilogram of water is nearly linear in itself, so secants find it quickly.
    volume, previous = np.ones(len(request)), np.zeros(len(request))
    if "L" not in per:
        return at(volume)
    previous_gap = volume_of(at(previous))
    for _ in range(50):
        gap = volume_of(at(volume)) - volume
        moving = np.abs(gap) > 1e-14 * volume
        if not moving.any():
            return at(volume)
        step = np.divide(gap * (volume - previous), previous_gap - gap, out=gap.copy(), where=gap != previous_gap)
        previous, previous_gap, volume = volume, gap, volume + step * moving
        if not 0 < volume.min() <= volume.max() < 1e3:
            break
    raise impossible
