"""The rules that make a real analysis fit the model: traces are replaced, and charge is balanced."""

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.mixture import Mixture
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.species import Species, parse_ion
from tensiolyte.errors import InputError

MAX_TRACES = 0.05
"""Of all solutes, counting an ion by its charge and a neutral species as one."""
MAX_IMBALANCE = 0.05
"""(cations - anions) / (cations + anions), in equivalents."""
_NEGLIGIBLE_IMBALANCE = 1e-5


def stand_in(species: Species) -> Species | None:
    """The modelled ion that takes the place of `species`, charge for charge."""
    if species.modelled or not species.charge:
        return species if species.charge else None
    return parse_ion({1: "Na+", 2: "Ca+2", -1: "Cl-", -2: "SO4-2"}[max(-2, min(2, species.charge))])


def review_traces(listed: list[Species], molality: Floats) -> list[Note]:
    traces = [index for index, species in enumerate(listed) if not species.modelled]
    if not traces:
        return []
    weighted = molality * [max(1, abs(species.charge)) for species in listed]
    shares = weighted[:, traces] / np.maximum(weighted.sum(axis=1), 1e-300)[:, None]
    worst = shares[shares.sum(axis=1).argmax()]
    if worst.sum() > MAX_TRACES:
        raise InputError(
            f"{listed[traces[worst.argmax()]].name} is not modelled, and is too abundant to treat as a trace: "
            f"such species make up {worst.sum():.1%} of the solutes, and the limit is {MAX_TRACES:.0%}"
        )
    notes = []
    for index, share in zip(traces, shares.T, strict=True):
        substitute = stand_in(listed[index])
        fate = f"counted as {substitute.name}" if substitute else "left out"
        notes.append(Note(f"trace {listed[index].name} {fate}", share > 0))
    return notes


def balanced(mixture: Mixture, molality: Floats) -> tuple[Floats, Floats]:
    """Cations and anions scaled to their mean charge, and the imbalance that this removes."""
    z = mixture.charges
    imbalance = (molality @ z) / np.maximum(molality @ np.abs(z), 1e-300)
    return molality / np.maximum(1 + np.sign(z) * imbalance[:, None], 1e-300), imbalance


def review_imbalance(imbalance: Floats) -> list[Note]:
    worst = imbalance[np.abs(imbalance).argmax()]
    if abs(worst) > MAX_IMBALANCE + 1e-12:
        lacking = "anions" if worst > 0 else "cations"
        raise InputError(
            f"the charges do not balance: (cations - anions) / (cations + anions) is {worst:+.1%} and the limit "
            f"is {MAX_IMBALANCE:.0%}; are {lacking} missing, or is a unit wrong?"
        )
    text = "charge imbalance removed by scaling cations and anions to their mean"
    return [Note(text, np.abs(imbalance) > _NEGLIGIBLE_IMBALANCE)]
