"""The additive rule of Marcus (2010), J. Chem. Eng. Data 55, 3641, with increments fitted to the rows of `mpb2`.

    delta_sigma = (T / 298.15 K) sum k_j c_j

with c_j each ion's molarity. It needs no DOLFINx, and shows what the PDE adds.
"""

from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.chemistry.flaws import REACTING
from tensiolyte.chemistry.request import Request
from tensiolyte.models.base import Parameter, Prediction, Settings, as_table
from tensiolyte.models.fitted_ions import FittedIons


class Marcus(FittedIons):
    name = "marcus"
    summary = "One increment an ion, times its molarity; needs no DOLFINx"
    ion_parameter = Parameter("increment", "mN/m per mol/L", None, guess=1.0, low=-100.0, high=100.0)

    def predict(self, request: Request, settings: Settings) -> Prediction:
        solution = self.dissolve(request)
        bulk, composition = solution.bulk, solution.composition
        solution = solution.with_flaws([flaw for flaw in bulk.missing_pairs(composition) if flaw.cause == REACTING])
        molarity = bulk.species(composition) / solution.volume[:, None]
        increments = as_table(self.ion_values(solution, settings))
        delta_sigma = (increments * molarity).sum(axis=1) * solution.temperature / ROOM_TEMPERATURE
        # The rule uses no activities, but their ranges mark the solutions that exist and were measured.
        ranges = [note for note in bulk.review(composition) if note.out_of_range]
        notes = [*solution.notes, *ranges, *self.review_calibration(solution, settings)]
        return Prediction.of(solution, delta_sigma, notes, self.uncertainty(solution, delta_sigma))
