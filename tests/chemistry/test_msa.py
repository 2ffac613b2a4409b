import numpy as np
import pytest

import tensiolyte as tl
from tensiolyte.chemistry import water
from tensiolyte.chemistry.msa import electrostatic_ln_gamma, hard_sphere_ln_gamma

DENSITY = np.array([[1e-5], [6e-4], [3e-3]]) * [1, 1]


@pytest.mark.parametrize(("salt", "charges", "strength"), [("NaCl", 1, 1), ("CaCl2", 2, 3), ("LaCl3", 3, 6)])
def test_dilution_gives_the_debye_huckel_law(salt, charges, strength):
    law = -3 * water.debye_huckel_slope(np.array(298.15)) * charges * np.sqrt(strength * 1e-8)
    # The two take their permittivities from different sources, which differ by 0.1 %.
    assert np.log(tl.bulk_properties(salt, 1e-8, model="yu2000").mean_activity_coefficient) == pytest.approx(
        law, rel=3e-3
    )


def test_equal_sizes_give_the_restricted_primitive_model():
    d, bjerrum = 4.0, 7.1
    screening = (np.sqrt(1 + 2 * d * np.sqrt(8 * np.pi * bjerrum * DENSITY)) - 1) / (2 * d)
    found = electrostatic_ln_gamma(DENSITY, np.full((3, 2), d), np.array([1.0, -1.0]), bjerrum)
    assert found == pytest.approx(-bjerrum * screening / (1 + screening * d), rel=1e-11)


def test_equal_hard_spheres_follow_carnahan_and_starling():
    eta = np.pi / 6 * 2 * DENSITY * 4.0**3
    expected = (8 * eta - 9 * eta**2 + 3 * eta**3) / (1 - eta) ** 3
    assert hard_sphere_ln_gamma(DENSITY, np.full((3, 2), 4.0)) == pytest.approx(expected, rel=1e-9)


def test_the_osmotic_coefficient_obeys_gibbs_duhem():
    m = 2.0 * np.array([1 - 1e-4, 1, 1 + 1e-4])
    found = tl.bulk_properties("CaCl2", m, model="yu2000")
    change = np.diff(np.log(m * found.mean_activity_coefficient)[::2])
    assert np.diff((m * found.osmotic_coefficient)[::2]) == pytest.approx(m[1] * change, rel=1e-6)
