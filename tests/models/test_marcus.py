import subprocess
import sys

import numpy as np
import pytest

import tensiolyte as tl
from calibration.measured import benchmark
from support import SHARED, needs_shared

INCREMENTS = {"Na+.increment": 0.9, "Ca+2.increment": 2.1, "Cl-.increment": 0.7}


@pytest.mark.parametrize("kelvin", [298.15, 350])
def test_the_formula_by_hand(kelvin):
    brine = {"Na+": 1.0, "Ca+2": 0.5, "Cl-": 2.0}
    found = tl.surface_tension(brine, unit="mol/L", temperature=kelvin, parameters=INCREMENTS)
    assert found.model == "marcus"
    assert found.delta_sigma == pytest.approx((0.9 * 1.0 + 2.1 * 0.5 + 0.7 * 2.0) * kelvin / 298.15, rel=1e-9)


def test_bisulfate_counts_as_the_ions_that_it_forms():
    increments = {"H+.increment": 0, "SO4-2.increment": 0, "HSO4-.increment": 1}
    found = tl.surface_tension("H2SO4", 1, parameters=increments)
    share = tl.bulk_properties("H2SO4", 1).molality["HSO4-"]
    assert 0.5 < share < 0.9
    assert found.delta_sigma == pytest.approx(share * found.molarity, rel=1e-9)


def test_it_needs_no_pitzer_parameters():
    def increment(salt):
        return tl.surface_tension(salt, molarity=0.3, model="marcus").delta_sigma

    assert increment("LaI3") == pytest.approx(increment("LaCl3") + 3 * (increment("NaI") - increment("NaCl")))


@needs_shared
def test_the_core_rows_are_met(past_range):
    core = benchmark(SHARED / "data", "core").values()
    assert np.mean([rows.deviation(rows.residuals(model="marcus")) for rows in core]) <= 0.40


def test_it_runs_without_dolfinx():
    script = """
import sys
sys.modules.update(dolfinx=None, mpi4py=None, petsc4py=None, ufl=None, basix=None)
import tensiolyte as tl
print(tl.surface_tension("H2SO4", 2, model="marcus").delta_sigma)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert float(printed) == pytest.approx(tl.surface_tension("H2SO4", 2, model="marcus").delta_sigma)
