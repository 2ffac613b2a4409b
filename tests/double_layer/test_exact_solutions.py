"""The solver against what is known in closed form. Lengths are in angstrom and potentials in kT/e."""

import math

import numpy as np
import pytest
from numpy.polynomial import legendre

import tensiolyte as tl
from tensiolyte.double_layer.cells import cells_between
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.field import Field
from tensiolyte.double_layer.solve import solve_cells
from tensiolyte.double_layer.states import Ion, States
from tensiolyte.double_layer.user_function import Conditions

BRINE = {"Na+": 1.0, "Ca+2": 0.4, "Cl-": 1.4, "SO4-2": 0.2}
STEPS = {"Na+": tl.Step(4), "Ca+2": tl.Step(6, 1.5), "Cl-": tl.Step(2, -1), "SO4-2": tl.Step(0)}
CHARGES = {"Na+": 1, "Ca+2": 2, "Cl-": -1, "SO4-2": -2}


def layered(solute, steps, **concentration):
    return tl.profile(solute, model="leroy2010", steps=steps, **concentration)


def test_equal_hard_walls_exclude_exactly_their_volume():
    found = layered("NaCl", {"Na+": tl.Step(3), "Cl-": tl.Step(3)}, molarity=2.0)
    assert list(found.excess.values()) == pytest.approx([-2000 * 3e-10] * 2, rel=1e-12, abs=0)
    assert np.abs(found.potential).max() < 1e-10


def test_weak_steps_give_the_linear_solution():
    w, d = 1e-5, 5.0
    found = layered("NaCl", {"Na+": tl.Step(d, w), "Cl-": tl.Step(0)}, molarity=0.3)
    x, edge = found.x / found.debye_length, d / found.debye_length
    linear = -w / 2 * np.where(x < edge, 1 - np.exp(-edge) * np.cosh(x), np.sinh(edge) * np.exp(-x))
    assert found.potential / found.thermal_voltage == pytest.approx(linear, abs=1e-5 * w)


@pytest.mark.parametrize("model", ["leroy2010", "mpb"])
def test_the_surface_is_neutral(model):
    found = tl.profile(BRINE, model=model, steps=STEPS)
    charges = [CHARGES[ion] * excess for ion, excess in found.excess.items()]
    assert abs(sum(charges)) < 1e-8 * np.abs(charges).sum()


def test_the_jumps_in_concentration_balance_the_pressure():
    """The contact theorem: the first integral, summed over all layers."""
    found = layered(BRINE, STEPS)
    at_surface = sum(values[0] for values in found.concentration.values())
    jumps = [np.diff(found.at([s.d * (1 - 1e-12), s.d]).concentration[ion])[0] for ion, s in STEPS.items() if s.d]
    assert at_surface + sum(jumps) == pytest.approx(sum(found.bulk_concentration.values()), rel=1e-7)


def test_the_diffuse_layer_is_gouy_and_chapman():
    found = layered("NaCl", {"Na+": tl.Step(12), "Cl-": tl.Step(0)}, molarity=2.0)
    depth = np.linspace(0, 8, 30)
    u = found.at(12 + depth * found.debye_length).potential / found.thermal_voltage
    assert u == pytest.approx(4 * np.arctanh(np.tanh(u[0] / 4) * np.exp(-depth)), abs=1e-6)


def manufactured_errors(degree, cells):
    """A solution is chosen, and the ions' densities are made to fit it.

    Anions alone fill (0, 1) and cations (1, 2), where Liouville's equation gives u = -2 ln cos(a x) and
    u = c + 2 ln cos(b (x - x0)). No ion is left in (2, 3), and the potential falls linearly to zero at 3.
    """
    a, b = 0.6, 1.0
    x0 = 1 + math.atan(a * math.tan(a) / b) / b
    c = -2 * math.log(math.cos(a) * math.cos(b * (1 - x0)))
    slope = -2 * b * math.tan(b * (2 - x0))
    shift = -slope - c - 2 * math.log(math.cos(b * (2 - x0)))

    def exact(x):
        first, second = a * np.minimum(x, 1), b * (x.clip(1, 2) - x0)
        u = np.where(x < 1, -2 * np.log(np.cos(first)), c + 2 * np.log(np.cos(second)) + slope * np.maximum(x - 2, 0))
        return u + shift, np.where(x < 1, 2 * a * np.tan(first), -2 * b * np.tan(second))

    # A step multiplies the bulk density, so a deep well on a vanishing density confines an ion to (0, d).
    anions, cations, well = 2 * a * a * math.exp(-shift), 2 * b * b * math.exp(c + shift), 80.0
    density = np.array([[anions, cations, -cations]]) * math.exp(-well)
    ions = tuple(Ion.of("", z, Step.for_each_state(d=d, w=-well)) for z, d in [(-1, 1.0), (1, 2.0), (1, 1.0)])
    state = States(ions, density, np.ones(1), Conditions(np.zeros(1, dtype=int), *np.ones((3, 1))))
    mesh = cells_between(np.linspace(0, 3, 3 * cells + 1), [])
    solved = solve_cells(state, mesh, tl.Numerics(degree=degree, far="zero"), math.inf)
    points, weights = legendre.leggauss(10)
    x = ((np.arange(3 * cells)[:, None] + (points + 1) / 2) / cells).ravel()
    field = Field(state, mesh, degree, solved.potential, state.breaks[0])
    return [math.sqrt(np.tile(weights, 3 * cells) @ (field.potential(x, k) - exact(x)[k]) ** 2 / cells) for k in (0, 1)]


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_manufactured_solution_converges_at_the_optimal_rates(degree):
    rates = np.log2(np.divide(manufactured_errors(degree, 16), manufactured_errors(degree, 32)))
    assert rates == pytest.approx([degree + 1, degree], abs=0.1)


def test_the_far_condition_of_the_paper_moves_the_tension_by_2e_5():
    robin, zero = (
        tl.surface_tension("NaCl", 1, model="leroy2010", numerics=tl.Numerics(far=far)) for far in ("robin", "zero")
    )
    assert 1e-5 < abs(zero.delta_sigma / robin.delta_sigma - 1) < 3e-5


def test_a_layer_of_nearly_no_width_is_harmless():
    excess = [
        layered("NaCl", {"Na+": tl.Step(4), "Cl-": tl.Step(4 + gap, 1)}, molarity=1).excess["Na+"]
        for gap in (0, 1e-13, 1e-9)
    ]
    assert excess == pytest.approx([excess[0]] * 3, rel=1e-8, abs=0)


def test_results_do_not_change_with_the_next_solve():
    first = tl.profile("NaCl", 1.0)
    before = first.potential.copy(), first.at([1.0, 5.0]).potential
    tl.profile("NaCl", 1.1)
    assert np.array_equal(first.potential, before[0])
    assert np.array_equal(first.at([1.0, 5.0]).potential, before[1])
