"""The figure of a comparison: both solutions, and their difference."""

import math

from tensiolyte.comsol.quantities import POTENTIAL
from tensiolyte.comsol.trial import Trial
from tensiolyte.files.access import PathLike
from tensiolyte.plots import figures
from tensiolyte.tension.profile_result import field_of

MAX_CURVES = 10
MAX_MARKERS = 60


def draw_comparison(path: PathLike, trials: list[tuple[str, Trial]]) -> None:
    """`trials` holds each curve's name and its trial."""
    drawn = trials[:MAX_CURVES]
    potentials = [(name, trial) for name, trial in drawn if trial.quantity == POTENTIAL]
    concentrations = [(name, trial) for name, trial in drawn if trial.quantity != POTENTIAL]
    panels = _panels(potentials, "Potential", "mV") + _panels(concentrations, "Concentration", "mol/L")
    profile = drawn[0][1].problem.profile
    figures.draw(path, f"{profile.solute}, {profile.model}", panels, columns=2)


def _panels(trials: list[tuple[str, Trial]], quantity: str, unit: str) -> list[figures.Panel]:
    if not trials:
        return []
    solutions: list[figures.Curve] = []
    differences = []
    for color, (name, trial) in enumerate(trials):
        solved = trial.problem.profile
        profile = solved.at(field_of(solved, "draw").samples())
        ours = profile.potential if trial.quantity == POTENTIAL else profile.concentration[trial.quantity]
        stride = math.ceil(len(trial.x) / MAX_MARKERS)
        solutions.append(figures.Curve(profile.x, ours, "" if solutions else "tensiolyte (lines)", color))
        solutions.append(figures.Curve(trial.x[::stride], trial.theirs[::stride], name, color, "points"))
        differences.append(figures.Curve(trial.x, trial.differences, name, color))
    return [
        figures.Panel(figures.DEPTH, f"{quantity} ({unit})", solutions),
        figures.Panel(figures.DEPTH, f"File − tensiolyte ({unit})", differences, zero_line=True),
    ]
