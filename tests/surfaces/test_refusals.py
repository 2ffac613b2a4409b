"""Bad physics gets one error, which names the ion and the cause."""

import math

import numpy as np
import pytest

import tensiolyte as tl

WALLS = {"Na+": tl.Step(2), "I-": tl.Step(1)}
CALLS = [tl.surface_tension, tl.profile, tl.surface_excess]


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("energy", "cause"),
    [
        (lambda x: 1 / 0, r"raised ZeroDivisionError.*test_refusals.py, line \d+"),
        (lambda x: math.exp(-x), "raised TypeError"),
        (lambda x: np.sqrt(x - 2) * np.exp(-x), "NaN at x = "),
        (lambda x: np.where(abs(x - 40) < 0.1, np.nan, 0), "NaN at x = 39.9"),
        (lambda x: np.zeros(3), "wrong shape"),
        (lambda x: np.exp(-x).sum(), "wrong shape"),
        (lambda x: np.exp(-x)[:, None], "wrong shape"),
        (lambda x: None, "real numbers"),
        (lambda x: 1j * np.exp(-x), "real numbers"),
        (lambda x: 1.0, "does not decay"),
        (lambda x: np.exp(-x) + 1e-4, "does not decay"),
        (lambda x: 1 / (1 + x), "does not decay"),
        (lambda x: -x, "does not decay"),
        (lambda x: np.full_like(x, np.inf), "does not decay"),
        (lambda x: -8 / x**3, "add a wall"),
    ],
)
def test_a_bad_function(energy, cause, call):
    with pytest.raises(tl.InputError, match=rf"I-.*{cause}"):
        call("NaI", 1, model=tl.Surface({"Na+": tl.Step(2), "I-": energy}))


def test_a_function_that_no_mesh_can_resolve_is_refused_with_advice():
    def noisy(x):
        return np.random.default_rng(0).normal(0, 0.1, x.shape) * (x < 5)

    with pytest.raises(tl.SolveError, match=r"I-.*breaks="):
        tl.profile("NaI", 1, model=tl.Surface({"Na+": tl.Step(2), "I-": noisy}))


def test_a_function_may_be_undefined_behind_its_wall():
    def undefined(x):
        return np.sqrt(x - 2) * np.exp(-x)

    walled, clipped = (
        tl.profile("NaI", 1, model=tl.Surface({"Na+": 0, "I-": tl.Step(2) + energy})).excess["I-"]
        for energy in (undefined, lambda x: undefined(np.maximum(x, 2)))
    )
    assert walled == pytest.approx(clipped, rel=1e-9)


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("surface", "cause"),
    [
        (tl.Surface(WALLS, permittivity=lambda x: 1 - 2 * np.exp(-x)), "permittivity must be positive"),
        (tl.Surface(WALLS, permittivity=lambda x: 1 - 1.1 * (abs(x - 7) < 0.01)), "permittivity must be positive"),
        (tl.Surface(WALLS, permittivity=lambda x: 78 - 70 * np.exp(-x)), "permittivity does not decay to 1"),
        (tl.Surface(WALLS, permittivity=lambda x: x.nothing), "permittivity: .*AttributeError"),
        (tl.Surface(WALLS, ion_diameter=9.55), r"close packing: Na\+, I-"),
        (tl.Surface({"Na+": 0, "Cl-": 0}), "no entry for I-"),
    ],
)
def test_a_bad_surface(surface, cause, call):
    with pytest.raises(tl.InputError, match=cause):
        call("NaI", 1, model=surface)


def test_a_fixed_charge_has_no_tension_and_needs_salt():
    charged = tl.Surface(WALLS, charge=5)
    with pytest.raises(tl.InputError, match=r"fixed charge.*well"):
        tl.surface_tension("NaI", 1, model=charged)
    with pytest.raises(tl.InputError, match="pure water"):
        tl.profile("NaI", 0, model=charged)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: tl.Surface({}), "dict of energies"),
        (lambda: tl.Surface({"Na+": 2.5}), r"Na\+: an energy must be"),
        (lambda: tl.Surface({"Na+": tl.Image}), r"Na\+: an energy must be"),
        (lambda: tl.Surface({"Na+": lambda x, depth: x}), r"Na\+: .*needs the argument depth"),
        (lambda: tl.Surface({"Na+": 0, "sodium": 0}), "twice"),
        (lambda: tl.Surface({"X-": 0}), "like="),
        (lambda: tl.Surface({"X-": 0}, like={"X-": "Na+"}), "another charge"),
        (lambda: tl.Surface({"X-": 0}, like={"X-": "NO2-"}), "no bulk properties"),
        (lambda: tl.Surface(WALLS, like={'X" "y-': "Cl-"}), "name of an ion"),
        (lambda: tl.Surface(WALLS, permittivity=40), "bulk_permittivity"),
        (lambda: tl.Surface(WALLS, bulk_permittivity=-1), "bulk_permittivity"),
        (lambda: tl.Surface(WALLS, ion_diameter=-1), "ion_diameter"),
        (lambda: tl.Surface(WALLS, charge=math.nan), "charge"),
        (lambda: tl.profile("NaI", 1, model=tl.Surface(WALLS, name="mpb2")), "cannot be named"),
        (lambda: tl.profile("NaI", 1, model=tl.Surface(WALLS), parameters={"I-.depth": 1}), "unknown parameter"),
        (lambda: tl.Energy(np.exp, breaks=[-1]), "negative"),
        (lambda: tl.Energy(3), "function of x"),
        (lambda: tl.Image(-1), "negative"),
        (lambda: tl.Energy.from_table([0, 1, 2], [1, 0]), "as many energies"),
        (lambda: tl.Energy.from_table([0, 1, 1, 2], [2, 2, 0, 0]), "twice"),
        (lambda: tl.Energy.from_table([0, 1, 2], [1, np.nan, 0]), "NaN"),
        (lambda: tl.Energy.from_table([0, 1, 2], [1, 2, 3]), "does not decay"),
        (lambda: tl.Energy.from_table([-2, -1], [0, 0]), "in the water"),
    ],
)
def test_a_bad_definition(make, cause):
    with pytest.raises(tl.InputError, match=cause):
        make()
