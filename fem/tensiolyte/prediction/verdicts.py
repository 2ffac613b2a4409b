"""What becomes of a sample with a flaw past its limit: an estimate, or a refusal if the flaw could matter."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tensiolyte.chemistry.flaws import Flaw
from tensiolyte.parallel.outcomes import BAD_INPUT, ESTIMATED

MAX_EFFECT = 0.5
"""mN/m by which flaws past their limits may move the tension of a sample that is still computed."""


@dataclass(frozen=True)
class Verdict:
    status: str
    cause: str
    """Of the largest flaw."""
    text: str
    """The note of an estimate, or the error of a refusal."""


def judge(flaws: Sequence[Flaw]) -> dict[int, Verdict]:
    """By row, for those that have a flaw past its limit."""
    if not flaws:
        return {}
    past_limit = np.array([flaw.past_limit for flaw in flaws])
    effects = np.array([flaw.effect for flaw in flaws]) * past_limit
    totals, largest = np.linalg.norm(effects, axis=0), np.where(past_limit, effects, -1).argmax(axis=0)
    verdicts = {}
    for row in np.flatnonzero(past_limit.any(axis=0)).tolist():
        worst = flaws[largest[row]]
        if totals[row] > MAX_EFFECT:
            error = f"{worst.describe(row)} (this could move the tension by {totals[row]:.2g} mN/m)"
            verdicts[row] = Verdict(BAD_INPUT, worst.cause, error)
        else:
            causes = dict.fromkeys(flaw.cause for flaw in flaws if flaw.past_limit[row])
            verdicts[row] = Verdict(ESTIMATED, worst.cause, f"estimated because of {' and '.join(causes)}")
    return verdicts
