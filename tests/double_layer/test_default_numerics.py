"""The quick numerics of mpb2 keep the increment within 1e-4 of much finer ones."""

import numpy as np
import pytest

import tensiolyte as tl
from benchmarks.speed import random_brines
from convergence import REFERENCE_NUMERICS, default_error, random_solutions

pytestmark = pytest.mark.usefixtures("past_range")


@pytest.mark.parametrize("salt", ["NaCl", "CsCl", "NaSCN", "HCl", "HClO4", "H2SO4", "K2CO3", "MgSO4", "LaCl3"])
def test_dilute_to_saturated_and_cold_to_hot(salt):
    molality, temperature = random_solutions(salt, 12, np.random.default_rng(0))
    assert default_error(salt, molality, temperature) < 1e-4
    assert default_error(salt, molality, 273.15) < 1e-4


@pytest.mark.parametrize(("salt", "molality"), [("HClO4", 0.0013), ("LaCl3", 3.8)])
def test_the_hardest_points(salt, molality):
    """The acid's increment passes through zero, and the salt's activities bend sharply."""
    assert default_error(salt, np.array([molality]), 275.0) < 1e-4


def test_mixed_brines():
    brines = random_brines(30)
    reference = tl.surface_tension(brines, numerics=REFERENCE_NUMERICS).delta_sigma
    assert tl.surface_tension(brines).delta_sigma == pytest.approx(reference, rel=1e-4)
