"""Completes each analysis by its pH, which gives H+ and OH- and splits the carbon."""

from dataclasses import replace

import numpy as np

from tensiolyte.chemistry import water
from tensiolyte.chemistry.acids import AcidsAndBases
from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.chemistry.flaws import EFFECT_OF_WRONG_SPECIES, NEGLIGIBLE_EFFECT, Flaw
from tensiolyte.chemistry.species import Species, find_solute
from tensiolyte.errors import quote
from tensiolyte.prediction.ions import Ions
from tensiolyte.tables.samples import Samples
from tensiolyte.tables.words.analytes import ALKALINITY, CARBON, PH

FORMS = ("H+", "OH-", "HCO3-", "CO3-2")
LOWEST_PH, HIGHEST_PH = -2.0, 16.0
LEEWAY, LEEWAY_IN_BRINE = 0.3, 0.15
"""How far a pH may be moved to balance the charges; the second for each mol/kg of ionic strength."""
PH_ERROR = 0.1
"""Of an electrode and of the activity coefficients."""
MOST_CARBON_DIOXIDE = 1.5
"""mol/kg. About what water holds at any pressure of a reservoir."""
_ALKALINITIES = np.array([-1, 1, 1, 2])
_BISECTIONS, _MAX_ROUNDS = 45, 40
_STRONGEST = 10.0
"""mol/kg of ionic strength, past which the activity coefficients are held."""


def completed(samples: Samples, gas: str) -> tuple[Samples, list[Flaw]]:
    """With what the pH gives. An ion that the file marks with PHREEQC's `charge` then balances the charges."""
    if PH not in samples.stated or not samples.solutes:
        return samples, []
    strength = Ions.of(samples).ionic_strength
    for _ in range(_MAX_ROUNDS):  # what is split or adjusted changes the ionic strength, and so the equilibria
        split = _Split(samples, np.minimum(strength, _STRONGEST))
        ions = Ions.of(split.samples())
        moles = _adjusted(samples, ions)
        if np.allclose(moles, samples.moles, rtol=1e-9, atol=0) and np.allclose(ions.ionic_strength, strength, 1e-3):
            break
        samples, strength = replace(samples, moles=moles), ions.ionic_strength
    split.add_notes(gas)
    return split.samples(), [split.contradiction(), split.imprecision()]


def _adjusted(samples: Samples, ions: Ions) -> Floats:
    moles = samples.moles.copy()
    for name, rows in samples.adjusted.items():
        ion = find_solute("HCO3-" if name == CARBON else name)
        if isinstance(ion, Species) and ion.charge and ion.name in samples.solutes:
            column = moles[:, samples.solutes.index(ion.name)]
            column[rows] = np.maximum(column - ions.net_charge / ions.to_molal / ion.charge, 0.0)[rows]
    return moles


def _with_more(samples: Samples, name: str, moles: Floats, basis: Ints) -> Samples:
    """With `moles` added to a solute, which need not have a column yet."""
    if name in samples.solutes:
        is_it = np.array(samples.solutes) == name
        bases = np.where(is_it & (samples.moles == 0) & (moles != 0)[:, None], basis[:, None], samples.basis)
        return replace(samples, moles=np.maximum(samples.moles + np.outer(moles, is_it), 0.0), basis=bases)
    return replace(
        samples,
        solutes=[*samples.solutes, name],
        moles=np.column_stack([samples.moles, moles]),
        basis=np.column_stack([samples.basis, basis]),
        analysed=np.column_stack([samples.analysed, np.zeros(len(moles), dtype=bool)]),
    )


class _Split:
    """The molalities of the `FORMS` at each sample's pH. Those that were analysed stay as they are."""

    def __init__(self, samples: Samples, strength: Floats) -> None:
        self.given, self.ions = samples, (ions := Ions.of(samples))
        nowhere, stated = np.zeros(len(samples), dtype=bool), samples.stated[PH].value
        carbon, alkalinity = (
            samples.stated[name].value * ions.to_molal if name in samples.stated else np.full(len(samples), np.nan)
            for name in (CARBON, ALKALINITY)
        )
        is_free = samples.adjusted.get(PH, nowhere)
        keeps_carbon = ions.has_value("CO3-2") | ("HCO3-" not in samples.solutes)
        self.is_open = ~np.array([ions.has_value("H+", "HSO4-"), ions.has_value("OH-"), keeps_carbon, keeps_carbon])
        self.before = np.array([ions.amount(name) for name in FORMS])
        # Bicarbonate with no carbonate beside it is the whole alkalinity, unless it is from a total of carbon.
        is_total = (np.isnan(alkalinity) | is_free) & ~ions.has_value("CO2") & ~samples.adjusted.get(CARBON, nowhere)
        self.carbon = np.where(is_total & ~keeps_carbon, carbon, np.nan)
        self.alkalinity = np.where(keeps_carbon, 0.0, self.before[2])
        kelvin = np.clip(samples.temperature, water.COLDEST, water.HOTTEST)
        self.equilibria = AcidsAndBases(kelvin, strength, ions.amount("SO4-2"), ions.amount("Na+"))

        is_stated = (stated >= LOWEST_PH) & (stated <= HIGHEST_PH)
        stated = np.where(is_stated, stated, 7.0)
        has_other_adjusted = np.any([nowhere, *(r for name, r in samples.adjusted.items() if name != PH)], axis=0)
        leeway = np.where(is_free, np.inf, ~has_other_adjusted * (LEEWAY + LEEWAY_IN_BRINE * strength))
        wanted = self.alkalinity + np.where(is_free & (alkalinity > 0), 0.0, ions.net_charge)
        self.ph, is_balanced = self._ph_at(wanted, np.clip([stated - leeway, stated + leeway], LOWEST_PH, HIGHEST_PH))
        self.ph, self.is_balanced = np.where(is_balanced, self.ph, stated), is_balanced
        self.is_used = is_stated & (is_balanced | (stated != 0))  # a zero often stands for a blank
        self.after = np.where(self.is_open & self.is_used, self._without_traces(self._forms(self.ph)), self.before)

    def _forms(self, ph: Floats) -> Floats:
        shares = self.equilibria.at(ph)
        acid, hydroxide = self.is_open[:2] * [shares.acid, shares.hydroxide]
        from_alkalinity = np.maximum(self.alkalinity - hydroxide, 0.0) / (shares.bicarbonate + 2 * shares.carbonate)
        carbon = np.where(np.isnan(self.carbon), from_alkalinity, self.carbon)
        return np.array([acid, hydroxide, carbon * shares.bicarbonate, carbon * shares.carbonate])

    def _ph_at(self, alkalinity: Floats, bounds: Floats) -> tuple[Floats, Mask]:
        """The pH that gives this alkalinity, and where that lies between the bounds."""
        low, high = bounds
        is_within = (_ALKALINITIES @ self._forms(low) < alkalinity) & (alkalinity < _ALKALINITIES @ self._forms(high))
        for _ in range(_BISECTIONS if is_within.any() else 0):
            middle = (low + high) / 2
            is_above = _ALKALINITIES @ self._forms(middle) < alkalinity
            low, high = np.where(is_above, middle, low), np.where(is_above, high, middle)
        return low, is_within

    def _without_traces(self, forms: Floats) -> Floats:
        """An ordinary water keeps its analysis: what cannot move its tension or its balance is not split off."""
        least = np.clip(0.02 * self.ions.total_charge, 1e-6, 1e-4)
        is_trace = forms < [least, least, 0 * least, 10 * least]
        kept = np.where(is_trace, 0.0, forms)
        kept[2] = np.where(np.isnan(self.carbon), np.maximum(self.alkalinity - kept[1], 0), forms[2] + 2 * forms[3])
        kept[2] = np.maximum(kept[2] - 2 * kept[3], 0.0)
        return kept

    def samples(self) -> Samples:
        samples = self.given
        for name, change in zip(FORMS, (self.after - self.before) / self.ions.to_molal, strict=True):
            if change.any():
                samples = _with_more(samples, name, change, self.ions.basis)
        return samples

    def add_notes(self, gas: str) -> None:
        samples = self.given
        for name, is_added in zip(FORMS, self.after > self.before, strict=True):
            samples.add_note(np.flatnonzero(is_added & (name != "HCO3-")), f"{name} is taken from the pH")
        for name, rows in samples.adjusted.items():
            samples.add_note(np.flatnonzero(rows), f"the {name} is adjusted, as the file asks")
        dioxide = (self.is_used & (gas != "CO2")) * (self.carbon - self.after[2:].sum(axis=0))
        for row in np.flatnonzero(EFFECT_OF_WRONG_SPECIES * dioxide > NEGLIGIBLE_EFFECT).tolist():
            samples.add_doubt(
                row, "dissolved CO2", f"at this pH carbon is CO2, which is taken to escape into the {gas}"
            )

    def contradiction(self) -> Flaw:
        """Of forms that could not be there within a unit of the pH, such as bicarbonate in an acid."""
        carbon = self.after[2:].sum(axis=0) + MOST_CARBON_DIOXIDE
        scale = [np.ones_like(carbon), np.ones_like(carbon), carbon, carbon]
        possible = np.array([np.multiply(self.equilibria.at(self.ph + shift), scale) for shift in (-1, 0, 1)])
        wrong = np.maximum(self.after - possible.max(axis=0), 0.0)
        wrong[:2] *= [self.ph > 2, self.ph < 12]  # electrodes read too near 7 in strong acids and bases
        wrong[:2] += ~self.is_open[:2] * np.maximum(possible.min(axis=0) - self.after, 0.0)[:2]
        effect = EFFECT_OF_WRONG_SPECIES * wrong.sum(axis=0) * self.is_used
        label, ph, worst = quote(self.given.labels[PH]), self.ph, wrong.argmax(axis=0)
        return Flaw(
            f"a pH that does not suit the ions, in {label}",
            effect,
            effect > NEGLIGIBLE_EFFECT,
            lambda row: f"{label} is {ph[row]:.3g}, which does not suit the amount of {FORMS[worst[row]]}",
        )

    def imprecision(self) -> Flaw:
        """Of the forms that rest on the pH alone, as the charges did not settle them. It is never past a limit."""
        lower, higher = (_ALKALINITIES @ self._forms(self.ph + shift) for shift in (-PH_ERROR, PH_ERROR))
        rests_on_ph = self.is_used & ~self.is_balanced & (self.after != self.before).any(axis=0)
        effect = EFFECT_OF_WRONG_SPECIES * rests_on_ph * (higher - lower) / 2
        return Flaw("an imprecise pH", effect, np.zeros(len(effect), dtype=bool), str)
