"""Ions of a user's own. In the bulk each is counted as a known ion, and at the surface it is a share of that ion."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.flaws import stand_in
from tensiolyte.chemistry.request import MAX_COMPONENTS, Amount, Request
from tensiolyte.chemistry.species import Salt, Species, all_species, find_solute, parse_ion, parse_solute, plain
from tensiolyte.errors import InputError, quote

_NAME = re.compile(r"([A-Za-z][A-Za-z0-9()]{0,29})(\++|-+|[-+][1-9])")


@dataclass(frozen=True)
class OwnIons:
    like: dict[Species, Species]
    """The known ion whose bulk properties each takes."""

    @classmethod
    def of(cls, like: object) -> "OwnIons":
        if not isinstance(like, Mapping) or len(like) > MAX_COMPONENTS:
            raise InputError(f"like must be a dict such as {{'X-': 'Cl-'}}, not {quote(like)}")
        pairs = {}
        for name, known_name in like.items():
            known = parse_ion(known_name)
            if not known.modelled:
                raise InputError(f"{quote(name)} cannot be like {known.name}, which has no bulk properties of its own")
            own = _species(name, known)
            if own.charge != known.charge:
                raise InputError(f"{own.name} cannot be like {known.name}, which has another charge")
            if own is not known:
                pairs[own] = known
        if len({plain(own.name) for own in pairs}) < len(pairs):
            raise InputError(f"like names one ion twice: {quote(list(like))}")
        return cls(pairs)

    def find(self, name: object) -> Species | Salt | None:
        """One of these ions, or a salt of one."""
        if not isinstance(name, str) or not self.like:
            return None
        known = find_solute(name)
        if known is not None:
            return known if any(ion in self.like for ion in _ions_in(known)) else None
        ions = [*self.like, *all_species()]
        for own in self.like:
            if plain(name) in (plain(own.name), plain(own.formula)):
                return own
            for other in (ion for ion in ions if ion.charge * own.charge < 0):
                salt = Salt(own, other) if own.charge > 0 else Salt(other, own)
                if plain(name) in (plain(salt.name), plain("".join(salt.formula_parts))):
                    return salt
        return None

    def parse_ion(self, name: object) -> Species:
        if isinstance(own := self.find(name), Species):
            return own
        if isinstance(name, str) and find_solute(name) is None and _NAME.fullmatch(name):
            try:
                parse_ion(name)
            except InputError as error:
                raise InputError(
                    f"{error} (for an ion of your own, give like={{{name!r}: 'Cl-'}} or similar)"
                ) from None
        return parse_ion(name)

    def in_bulk(self, solute: Species | Salt) -> Species | Salt:
        if isinstance(solute, Species):
            return self.like.get(solute, solute)
        return Salt(self.like.get(solute.cation, solute.cation), self.like.get(solute.anion, solute.anion))

    def merged(self, request: Request) -> tuple[Request, dict[Species, Floats]]:
        """The request in known ions, and the share of each own ion, and of each that it is like, in their sum."""
        if not any(self.find(amount.name) for amount in request.amounts):
            return request, {}
        amounts: dict[Species | Salt, Amount] = {}
        moles: dict[Species, Floats] = {}
        for amount in request.amounts:
            solute = self.find(amount.name) or parse_solute(amount.name)
            known, in_moles = self.in_bulk(solute), amount.values * amount.unit.moles(solute)
            for ion, count in _ions_in(solute).items():
                if counted_as := ion if ion in self.like else stand_in(ion, extended=True):
                    moles[counted_as] = moles.get(counted_as, 0.0) + in_moles * count * ion.charge / counted_as.charge
            if known in amounts:
                earlier = amounts[known]
                amounts[known] = replace(earlier, values=earlier.values + in_moles / earlier.unit.moles(known))
            else:
                amounts[known] = Amount(known.name, amount.unit, in_moles / amount.unit.moles(known))
        shares = {}
        for known in {self.like[ion] for ion in moles if ion in self.like}:
            family = {ion: values for ion, values in moles.items() if self.like.get(ion, ion) is known}
            total = np.sum(list(family.values()), axis=0)
            for ion, values in family.items():
                shares[ion] = np.divide(values, total, out=np.full(len(total), 1 / len(family)), where=total > 0)
        return replace(request, amounts=tuple(amounts.values())), shares


def _species(name: object, known: Species) -> Species:
    """An ion that we know but do not model, such as acetate, keeps its own molar mass."""
    found = find_solute(name) if isinstance(name, str) else None
    if isinstance(found, Species):
        return found
    if found or not isinstance(name, str) or not (match := _NAME.fullmatch(name.strip())):
        raise InputError(f"cannot use {quote(name)} as the name of an ion; write it like X-, Y+ or Z-2")
    sign = match[2]
    charge = int(sign) if sign[-1].isdigit() else len(sign) * int(f"{sign[0]}1")
    return Species(match[1], charge, known.molar_mass, modelled=False, extended=False, words=())


def _ions_in(solute: Species | Salt) -> dict[Species, int]:
    if isinstance(solute, Species):
        return {solute: 1}
    return {solute.cation: solute.counts.cations, solute.anion: solute.counts.anions}
