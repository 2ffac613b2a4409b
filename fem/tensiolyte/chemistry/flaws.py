"""What can be wrong with an analysis, how it is mended, and how far each flaw could move the tension."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints, Mask
from tensiolyte.chemistry.mixture import MINOR_SHARE, Mixture
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.species import Salt, Species, parse_ion
from tensiolyte.chemistry.tables import shipped_csv
from tensiolyte.errors import InputError

MAX_TRACES = 0.05
"""Of all solutes, counting an ion by its charge and a neutral species as one."""
MAX_IMBALANCE = 0.05
"""(cations - anions) / (cations + anions), in equivalents."""
NEGLIGIBLE_IMBALANCE = 1e-5
NEGLIGIBLE_EFFECT = 0.01
"""mN/m, which is below what a measurement resolves."""

# How far a flaw could move the tension, in mN/m for each mol/kg of charge that it concerns. The measured
# increments of salts run from 0.5 (NaSCN) to 2 (KOH, MgCl2), which is the scale of all three.
EFFECT_OF_DOUBTFUL_SALT = 1.1
"""Of salt that may or may not be there: half of its increment either way, with a margin."""
EFFECT_OF_WRONG_SPECIES = 1.5
"""Of a species that is replaced by another, or left out."""
EFFECT_OF_MISSING_PAIR = 0.2
"""Times the product of the two charges. Without their parameters CaCl2 moves by up to 0.5 and MgSO4 by 0.6."""

REACTING = "reacting ions"
_STAND_INS = {1: "Na+", 2: "Ca+2", -1: "Cl-", -2: "SO4-2"}


@dataclass(frozen=True)
class Flaw:
    """One kind of flaw in a batch of solutions. Arrays have an entry for each solution."""

    cause: str
    """A few words, the same for every solution, by which flaws are counted."""
    effect: Floats
    """How far it could move the tension, in mN/m."""
    past_limit: Mask
    """Where it is too large for a composition that must be exact."""
    describe: Callable[[int], str]
    """Says what is wrong with one solution that is past the limit."""

    def __getitem__(self, rows: Ints) -> "Flaw":
        return Flaw(self.cause, self.effect[rows], self.past_limit[rows], lambda row: self.describe(int(rows[row])))


def refuse_past_limits(flaws: Iterable[Flaw]) -> None:
    for flaw in flaws:
        if flaw.past_limit.any():
            worst = np.where(flaw.past_limit, flaw.effect, -1).argmax()
            raise InputError(flaw.describe(int(worst)))


def combined_effect(flaws: Iterable[Flaw]) -> Floats:
    """In mN/m. Flaws are independent, so they add in quadrature."""
    return np.sqrt(sum(flaw.effect**2 for flaw in flaws))


def stand_in(species: Species, extended: bool) -> Species | None:
    """The modelled ion that takes the place of `species`, charge for charge. A neutral species has none."""
    if species.is_modelled(extended):
        return species
    if not species.charge:
        return None
    return parse_ion(_STAND_INS[max(-2, min(2, species.charge))])


def review_traces(listed: list[Species], molality: Floats, extended: bool) -> tuple[list[Note], list[Flaw]]:
    """Of the species in `listed` (the columns of `molality`) that the model lacks."""
    columns = [column for column, species in enumerate(listed) if not species.is_modelled(extended)]
    if not columns:
        return [], []
    traces = [listed[column] for column in columns]
    weighted = molality * [max(1, abs(species.charge)) for species in listed]
    amounts = weighted[:, columns]
    share = amounts.sum(axis=1) / np.maximum(weighted.sum(axis=1), 1e-300)

    def describe(row: int) -> str:
        largest = traces[amounts[row].argmax()]
        scope = " except by mpb2 and marcus" if largest.modelled else ""
        return (
            f"{largest.name} is not modelled{scope}, and is too abundant to treat as a trace: such species "
            f"make up {share[row]:.1%} of the solutes, and the limit is {MAX_TRACES:.0%}"
        )

    notes = []
    for species, amount in zip(traces, amounts.T, strict=True):
        substitute = stand_in(species, extended)
        fate = f"counted as {substitute.name}" if substitute else "left out"
        notes.append(Note(f"trace {species.name} {fate}", amount > 0))
    effect = EFFECT_OF_WRONG_SPECIES * amounts.sum(axis=1)
    return notes, [Flaw("unmodelled species", effect, share > MAX_TRACES, describe)]


def balanced(mixture: Mixture, molality: Floats) -> tuple[Floats, Floats]:
    """Cations and anions scaled to their mean charge, and the imbalance that this removes."""
    z = mixture.charges
    imbalance = (molality @ z) / np.maximum(molality @ np.abs(z), 1e-300)
    return molality / np.maximum(1 + np.sign(z) * imbalance[:, None], 1e-300), imbalance


def is_unbalanced(imbalance: Floats) -> Mask:
    return np.abs(imbalance) > MAX_IMBALANCE + 1e-12


def review_imbalance(imbalance: Floats, equivalents: Floats) -> tuple[list[Note], list[Flaw]]:
    """`equivalents` is the mean charge of the cations and the anions, in mol/kg."""

    def describe(row: int) -> str:
        lacking = "anions" if imbalance[row] > 0 else "cations"
        return (
            f"the charges do not balance: (cations - anions) / (cations + anions) is {imbalance[row]:+.1%} and the "
            f"limit is {MAX_IMBALANCE:.0%}; are {lacking} missing, or is a unit wrong?"
        )

    unmatched = 2 * equivalents * np.abs(imbalance)
    text = "charge imbalance removed by scaling cations and anions to their mean"
    flaw = Flaw("charge imbalance", EFFECT_OF_DOUBTFUL_SALT * unmatched, is_unbalanced(imbalance), describe)
    return [Note(text, np.abs(imbalance) > NEGLIGIBLE_IMBALANCE)], [flaw]


def missing_pair(mixture: Mixture, molality: Floats, salt: Salt, advice: str = "") -> Flaw:
    """Of a cation and an anion without Pitzer parameters. Often they lack them because they react."""
    charge = molality * np.abs(mixture.charges)
    equivalents = np.maximum(mixture.equivalents(molality), 1e-300)
    cation, anion = (charge[:, mixture.ions.index(ion)] for ion in (salt.cation, salt.anion))
    share = (cation / equivalents) * (anion / equivalents)
    past_limit = share > MINOR_SHARE
    # Every model allows a trace of an extended ion, whatever it is paired with.
    for ion, ion_charge in ((salt.cation, cation), (salt.anion, anion)):
        if ion.extended:
            past_limit &= ion_charge > MAX_TRACES * 2 * equivalents

    if reaction := reaction_of(salt):
        text = f"{reaction}; give the solution that remains"
        return Flaw(REACTING, EFFECT_OF_WRONG_SPECIES * np.minimum(cation, anion), past_limit, lambda _: text)

    def describe(row: int) -> str:
        return (
            f"there are no Pitzer parameters for {salt.cation.name} with {salt.anion.name} ({salt.name}), which "
            f"makes up {share[row]:.1%} of the charge; up to {MINOR_SHARE:.0%} is allowed{advice}"
        )

    effect = EFFECT_OF_MISSING_PAIR * abs(salt.cation.charge * salt.anion.charge) * share * equivalents
    return Flaw("missing Pitzer parameters", effect, past_limit, describe)


def reaction_of(salt: Salt) -> str | None:
    """As in "Ag+ and Cl- would precipitate at once as AgCl", if its ions cannot share a solution."""
    for row in shipped_csv("reactions.csv"):
        if (row["cation"], row["anion"]) == (salt.cation.name, salt.anion.name):
            return f"{row['cation']} and {row['anion']} would {row['outcome']}"
    return None
