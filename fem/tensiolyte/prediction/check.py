"""Checks each sample's ions against what else it states, as a chemist would, and finds the column at fault."""

from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry import density, water
from tensiolyte.chemistry.arrays import Floats, Mask
from tensiolyte.chemistry.constants import AVOGADRO, BOLTZMANN, ELEMENTARY_CHARGE, ROOM_TEMPERATURE
from tensiolyte.chemistry.flaws import EFFECT_OF_WRONG_SPECIES, NEGLIGIBLE_EFFECT, Flaw, balanced, is_unbalanced
from tensiolyte.chemistry.mixture import mixture_of
from tensiolyte.chemistry.species import Salt, parse_ion, parse_salt, parse_solute
from tensiolyte.chemistry.tables import shipped_toml
from tensiolyte.errors import quote
from tensiolyte.prediction.ions import Ions, solids_per_basis, solids_per_water
from tensiolyte.tables.analyses.major_ions import MAJOR_IONS
from tensiolyte.tables.analyses.unknown_species import NOMINAL_MOLAR_MASS
from tensiolyte.tables.choices import IGNORE, advice
from tensiolyte.tables.samples import Samples
from tensiolyte.tables.values import BASES, NO_UNIT, Values
from tensiolyte.tables.words.analytes import CONDUCTIVITY, DENSITY, SALINITY, TDS

TOLERANCES = {TDS: (1.1, 1.2), SALINITY: (1.1, 1.2), DENSITY: (1.1, 1.2), CONDUCTIVITY: (1.5, 2.0)}
"""The factors by which each measure ordinarily differs from the ions, and at most. The surest measure comes first."""
MAX_UNKNOWN = 0.01
"""Of the solutes' mass, for species that we cannot identify."""
DILUTE = 0.02
"""mol/kg. Below it the tension rises about twice as steeply with the salt."""
_BENCH = np.array([288.15])
_ROWS_AT_ONCE = 10_000


class _Comparison(NamedTuple):
    """A measure as the kg of solids in a kg of water that it implies, and the range that the ions give."""

    stated: Floats
    lowest: Floats
    highest: Floats

    def gap(self, factor: float) -> Floats:
        """How far it lies outside the range, once that is widened by `factor`."""
        lowest = np.minimum(self.lowest, self.lowest / factor)  # it is negative for the density of a hot water
        beyond = np.maximum(self.stated - self.highest * factor, lowest - self.stated)
        return np.nan_to_num(np.maximum(beyond, 0.0))


def hollow_rows(samples: Samples, ions: Ions) -> Mask:
    """Those with no major ion. They are water only if the table says that their main salt is zero."""
    is_salt = [isinstance(parse_solute(name), Salt) for name in samples.solutes]
    is_other_salt = (ions.total_charge > 0) & ~is_unbalanced(ions.imbalance)
    # In a series of some other salt, a row of zeros is its blank.
    is_complete = ions.analysed.all(axis=1) & is_other_salt.any()
    says_zero = (ions.has_value("Na+") & ions.has_value("Cl-")) | samples.analysed[:, is_salt].any(axis=1)
    return (ions.amount(*MAJOR_IONS, "CO3-2") == 0) & ~is_other_salt & ~says_zero & ~is_complete


class Check:
    def __init__(self, samples: Samples, ions: Ions, made_up: Floats) -> None:
        """`made_up` is the mass of the ion that is added to balance the charge, in kg per kg of water."""
        self.samples, self.ions, self.made_up = samples, ions, made_up
        self.unknown = samples.unknown_moles * ions.to_molal
        self.solids = ions.molality @ ions.molar_masses + made_up
        compare = {TDS: self._mass, SALINITY: self._mass, DENSITY: self._density, CONDUCTIVITY: self._conductivity}
        self.comparisons = {name: compare[name](samples.stated[name]) for name in compare if name in samples.stated}
        self.disagreements: dict[str, Flaw] = {}
        """By measure. Each sample has only that of the surest measure that it states."""
        is_settled = np.zeros(len(samples), dtype=bool)
        for name, comparison in self.comparisons.items():
            flaw = self.disagreements[name] = self._disagreement(name, ~is_settled)
            # In a fresh water the density agrees with anything, so the conductivity is still asked.
            is_settled |= flaw.past_limit if name == DENSITY else np.isfinite(comparison.stated)

    def unknown_species(self) -> Flaw:
        def describe(row: int) -> str:
            label = self.samples.unknown_labels[row]
            return (
                f"{quote(label)} is no ion that we know, and too abundant to leave out; if it is an ion, name it with "
                f"--column ION=NAME, and if it is no solute, give {advice(IGNORE, label)}"
            )

        effect = EFFECT_OF_WRONG_SPECIES * self.unknown
        matters = (effect > NEGLIGIBLE_EFFECT) & (self.unknown * NOMINAL_MOLAR_MASS > MAX_UNKNOWN * self.solids)
        return Flaw("unknown species", effect, matters, describe)

    def _disagreement(self, name: str, where: Mask) -> Flaw:
        comparison, (ordinary, most), label = self.comparisons[name], TOLERANCES[name], self.samples.labels[name]
        salt = comparison.gap(ordinary) * where / parse_salt("NaCl").molar_mass
        effect = EFFECT_OF_WRONG_SPECIES * salt * (1 + DILUTE / (DILUTE + salt))

        def describe(row: int) -> str:
            stated, summed = (1000 * solids / (1 + solids) for solids in (comparison.stated[row], self.solids[row]))
            return f"the ions add up to {summed:.3g} g/kg, but {quote(label)} implies {max(stated, 0):.3g} g/kg"

        is_past = (comparison.gap(most) > 0) & (effect > NEGLIGIBLE_EFFECT)
        return Flaw(f"ions that disagree with the {name}", effect, is_past, describe)

    def _mass(self, values: Values) -> _Comparison:
        stated = _scaled(values, self.solids, usual_factors=(1e-6, 1e-3))
        basis = np.where(values.basis == NO_UNIT, BASES.index("L"), values.basis)
        lost_on_drying = self.ions.amount("HCO3-") * parse_ion("HCO3-").molar_mass / 2
        highest = self.solids + self.unknown * NOMINAL_MOLAR_MASS
        return _Comparison(solids_per_water(stated[:, None], basis[:, None]), self.solids - lost_on_drying, highest)

    def _density(self, values: Values) -> _Comparison:
        """It may have been measured on the bench or at the sample's temperature, and as a specific gravity."""
        ions, kelvin = self.ions, np.clip(self.samples.temperature, _BENCH, water.HOTTEST)
        stated = _scaled(values, np.ones(len(kelvin)), usual_factors=(1.0, 1e-3))
        stated[(stated < water.density(kelvin) - 0.01) | (stated > 2)] = np.nan  # then it is of oil, gas or rock
        # The slope is what the density gains, in kg/L, for each kg of solids in a kg of water.
        modelled = [column for column, one in enumerate(ions.species) if one.modelled]
        mixture, slope = mixture_of(tuple(ions.species[column] for column in modelled)), np.full(len(kelvin), 0.7)
        for rows in np.array_split(np.arange(len(kelvin)), len(kelvin) // _ROWS_AT_ONCE + 1) if mixture.salts else []:
            molality = np.minimum(balanced(mixture, ions.molality[rows][:, modelled] + 1e-9)[0], 30.0)
            solids, room = molality @ mixture.molar_masses, np.full(len(rows), ROOM_TEMPERATURE)
            slope[rows] = ((1 + solids) / density.volume(mixture, molality, room) - water.density(room)) / solids
        slope = np.clip(slope, 0.1, 1.1)
        rounding = np.where(np.isclose(stated, stated.round(1), rtol=0, atol=1e-9) & (stated > 1), 0.05, 0.006)
        warming = water.density(_BENCH) - water.density(kelvin)
        highest = self.solids + self.unknown * NOMINAL_MOLAR_MASS + rounding / slope
        return _Comparison(
            (stated - water.density(_BENCH)) / slope, self.solids - (rounding + warming) / slope, highest
        )

    def _conductivity(self, values: Values) -> _Comparison:
        """By the Nernst-Einstein relation, slowed as PHREEQC's brines are. It may be at 25 °C or as measured."""
        ions, diffusion = self.ions, shipped_toml("phreeqc_constants.toml")["diffusion"]
        per_diffusion = 1000 * AVOGADRO * ELEMENTARY_CHARGE**2 / (BOLTZMANN * ROOM_TEMPERATURE)
        own = [diffusion.get(one.name, diffusion["Na+"] / max(abs(one.charge), 1)) for one in ions.species]
        strength = ions.ionic_strength[:, None]
        slowing = 1 + 0.4 * np.abs(ions.charges) ** 1.5 * np.sqrt(strength) + 0.12 * strength
        siemens = per_diffusion * (ions.molality / slowing) @ (ions.charges**2 * own)
        per_siemens = (self.solids - self.made_up + 5e-9) / (siemens + 1e-6)  # the small terms are those of NaCl
        stated = _scaled(values, siemens, usual_factors=(1e-4, 0.1)) * per_siemens
        warming = np.clip(1 + 0.02 * (self.samples.temperature - ROOM_TEMPERATURE), 0.5, 4)
        return _Comparison(stated, self.solids * np.minimum(warming, 1), self.solids * np.maximum(warming, 1))

    def suspect(self, row: int) -> str:
        """Tries each likely misreading, and names the one that best mends the balance and the sum of the ions."""
        ions, labels = self.ions, self.samples.labels
        # An ion weighs 0.01 to 0.13 kg for each mole of charge.
        if 0.01 < self.unknown[row] * NOMINAL_MOLAR_MASS / max(abs(ions.net_charge[row]), 1e-300) < 0.13:
            return f"{quote(self.samples.unknown_labels[row])} is most likely an ion; name it with --column ION=NAME"
        name = next((name for name, flaw in self.disagreements.items() if flaw.past_limit[row]), None)
        known = (one.stated[row] for key, one in self.comparisons.items() if key in (name, TDS, SALINITY))
        stated = next(filter(np.isfinite, known), np.nan)
        stated = solids_per_basis(stated, ions.basis[row]) * ions.to_molal[row]  # as the ions were converted
        columns = [column for column, one in enumerate(ions.species) if one.name in labels and one.charge]
        names = [quote(labels[ions.species[column].name]) for column in columns]
        masses = (ions.molality[row] * ions.molar_masses)[columns]
        per_mass, total = (ions.charges / ions.molar_masses)[columns], self.solids[row] - self.made_up[row]

        def misfit(change: Floats, added: float = 0.0) -> Floats:
            """Of the sample, with `change` added to the masses of its columns (the last axis)."""
            net, gross = ions.net_charge[row] + change @ per_mass, ions.total_charge[row] + change @ np.abs(per_mass)
            mass = np.maximum(total + added + change.sum(axis=-1), 1e-12)
            off = np.nan_to_num(np.abs(np.log(mass / max(stated, 1e-12))))
            return off + (0 if added else np.abs(net) / np.maximum(gross, 1e-300))

        # The smallest score wins. To its misfit each misreading adds a little, the more the rarer it is.
        as_read, each = np.zeros(len(columns)), np.eye(len(columns))
        tried = {"": 0.1 if name is None else np.inf}
        if name:
            tried[f"{quote(labels[name])}, or the unit of all the ions,"] = abs(ions.imbalance[row]) + 0.15
        if self.made_up[row]:
            missing = misfit(as_read, self.made_up[row]) + 0.03 + 0.05 * abs(ions.imbalance[row])
            tried[""] = min(tried[""], float(missing))
        balancing = np.maximum(-ions.net_charge[row] / per_mass, -masses)
        for changes, start in ((999 * masses, 0.02), (-0.999 * masses, 0.02), (balancing, 0.1)):
            for label, score in zip(names, misfit(each * changes) + start, strict=True):
                tried[label] = min(tried.get(label, np.inf), score)
        first, second = np.triu_indices(len(columns), 1)
        swaps = misfit((each[first] - each[second]) * (masses[second] - masses[first])[:, None]) + 0.05
        tried |= {f"{names[i]} or {names[j]}": score for i, j, score in zip(first, second, swaps, strict=True)}
        best = min(tried, key=tried.__getitem__)
        return best and f"{best} is most likely misread"


def _scaled(values: Values, expected: Floats, usual_factors: tuple[float, ...]) -> Floats:
    """A measure that has no unit takes the usual one in which most samples agree. A zero is a blank."""
    stated = np.where(values.value > 0, values.value, np.nan)
    is_bare = values.basis == NO_UNIT
    if len(ratios := (expected / stated)[is_bare & (stated > 0) & (expected > 0)]):
        stated[is_bare] *= min(usual_factors, key=lambda factor: abs(np.log(factor / np.median(ratios))))
    else:
        stated[is_bare] *= usual_factors[0]
    return stated
