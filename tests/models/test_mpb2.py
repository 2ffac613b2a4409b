import ast
import inspect
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tensiolyte as tl
from calibration.measured import benchmark, jones_and_ray, seawater_increment
from support import SHARED, needs_shared
from tensiolyte.chemistry.pitzer.parameters import usual_molality
from tensiolyte.chemistry.species import parse_salt
from tensiolyte.models import fitted_ions, layered, mpb2, uncertainty
from validation.models import added_in_turn

SALTS = {covered.solute: covered for covered in tl.coverage("mpb2") if covered.scale == "molality"}
ACIDS = ("HCl", "HNO3", "HClO4")


def increment(solute, *arguments, **options):
    return tl.surface_tension(solute, *arguments, **options).delta_sigma


def mean_deviation(tier, model):
    return np.mean([rows.deviation(rows.residuals(model=model)) for rows in tier.values()])


@needs_shared
def test_the_core_rows_are_met_better_than_by_the_additive_rule(past_range):
    core = benchmark(SHARED / "data", "core")
    assert len(core) == 19
    assert mean_deviation(core, "mpb2") <= min(0.38, mean_deviation(core, "marcus"))


@needs_shared
def test_the_extended_rows_are_met(past_range):
    extended = benchmark(SHARED / "data", "extended")
    assert len(extended) == 6
    assert mean_deviation(extended, "mpb2") <= 0.8
    assert np.abs(extended["H2SO4"].residuals()).max() <= 0.4  # these rows are a correlation


@needs_shared
@pytest.mark.parametrize("salt", ["NaCl", "MgSO4"])
def test_every_increment_of_jones_and_ray_is_met(salt):
    rows = jones_and_ray(SHARED / "data")[salt]
    assert len(rows) == 7
    assert rows.predicted().delta_sigma == pytest.approx(rows.delta_sigma, rel=0.12)


@pytest.mark.parametrize(("salinity", "limit"), [(35, 0.1), (120, 0.2)])
def test_seawater_is_predicted(salinity, limit):
    """Against the correlation of IAPWS G14-19. No mixture was fitted."""
    kelvin = np.linspace(278.15, 353.15, 6)
    found = increment("seawater", salinity=salinity, temperature=kelvin)
    assert found == pytest.approx(seawater_increment(salinity, kelvin), abs=limit)


@pytest.mark.parametrize("salt", SALTS)
def test_every_curve_is_smooth_and_never_turns(salt, past_range):
    covered = SALTS[salt]
    molality = np.linspace(0, usual_molality(parse_salt(salt)), 21)  # also past the range of the surface data
    curves = increment(salt, molality, temperature=[[covered.min_temperature], [covered.max_temperature]])
    slopes = np.diff(curves) / molality[1]
    if salt in ACIDS:
        assert (slopes < 0).all()
        assert curves.min() > -7  # about the lowest of the published curves, that of HNO3
    else:
        assert (slopes > 0).all()
        assert np.abs(np.diff(np.log(slopes[:, 1:]))).max() < 0.15


@pytest.mark.parametrize(("sodium", "calcium"), [(0.5, 0.25), (2, 1), (3, 2)])
def test_adding_a_salt_agrees_with_concentrating_both(sodium, calcium, past_range):
    assert added_in_turn(sodium, calcium) == pytest.approx(increment({"NaCl": sodium, "CaCl2": calcium}), rel=0.01)


def test_dilution_leads_to_the_limiting_law():
    """The steps and the offset add a term in c to the law's c ln c, so it is the slopes in ln c that agree."""
    molality = np.array([1e-12, 1e-14])
    law = increment("NaCl", molality, model="onsager-samaras", variant="limiting-law")
    assert np.diff(increment("NaCl", molality) / molality) == pytest.approx(np.diff(law / molality), rel=1e-3)


@settings(max_examples=10)
@given(st.lists(st.floats(1e-3, 0.4), min_size=3, max_size=3), st.permutations(range(5)))
def test_neither_order_nor_grouping_matters(m, order):
    ions = [("Na+", m[0] + 2 * m[1]), ("Mg+2", m[1]), ("K+", m[2]), ("Cl-", m[0] + 2 * m[1] + m[2]), ("SO4-2", m[1])]
    expected = increment({"NaCl": m[0], "Na2SO4": m[1], "MgCl2": m[1], "KCl": m[2]})
    assert increment(dict(ions[index] for index in order)) == pytest.approx(expected, rel=1e-10)


def test_a_mixture_tends_to_the_single_salt():
    gaps = increment({"NaCl": 2.0, "MgSO4": [1e-2, 1e-4, 0]}) - increment("NaCl", 2.0)
    assert gaps[0] > 50 * abs(gaps[1])
    assert abs(gaps[2]) < 1e-4


@pytest.mark.parametrize(
    ("salt", "splits"),
    [
        ("H2SO4", [{"H+": 4, "SO4-2": 2}, {"H+": 2, "HSO4-": 2}, {"H+": 2.5, "HSO4-": 1.5, "SO4-2": 0.5}]),
        ("NaHSO4", [{"Na+": 2, "HSO4-": 2}, {"Na+": 2, "H+": 2, "SO4-2": 2}, {"Na2SO4": 1, "H2SO4": 1}]),
    ],
)
def test_an_acid_sulfate_is_the_same_however_it_is_split(salt, splits):
    assert [increment(split) for split in splits] == pytest.approx([increment(salt, 2)] * 3, rel=1e-9)


@pytest.mark.parametrize("module", [mpb2, fitted_ions, layered, uncertainty])
def test_no_salt_is_named_in_the_code(module):
    nodes = ast.walk(ast.parse(inspect.getsource(module)))
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    assert set(re.findall(r"[\w()]+", " ".join(texts))) & SALTS.keys() == set()


@pytest.mark.parametrize(
    ("salt", "ion"),
    [
        ("HCl", "H+"), ("LiCl", "Li+"), ("CsCl", "Cs+"), ("AgNO3", "Ag+"), ("CaCl2", "Ca+2"), ("LaCl3", "La+3"),
        ("NaHCO3", "HCO3-"), ("NaHSO4", "HSO4-"), ("NaSCN", "SCN-"),
    ],
)  # fmt: skip
def test_an_ion_without_measurements_says_so_until_the_user_sets_it(salt, ion):
    def says_tied(**options):
        return any(text.startswith(ion) and "tied" in text for text in tl.surface_tension(salt, 1, **options).notes)

    assert says_tied()
    assert not says_tied(parameters={f"{ion}.energy": 0.2})


def test_measured_ions_and_traces_of_tied_ones_need_no_such_note():
    assert not tl.surface_tension("NaCl", 1).notes
    assert not any("tied" in text for text in tl.surface_tension({"NaCl": 1, "LiCl": 1e-4}).notes)


def test_estimated_pitzer_parameters_are_noted():
    assert any("NH4HSO4 are estimated" in text for text in tl.surface_tension("NH4HSO4", 1).notes)


def test_a_profile_is_neutral_and_has_one_layer():
    found = tl.profile("CaCl2", 1)
    assert found.model == "mpb2"
    assert found.excess["Cl-"] == pytest.approx(2 * found.excess["Ca+2"], rel=1e-6)
    assert found.excess["Ca+2"] < 0
    assert found.steps["Ca+2"].d == found.steps["Cl-"].d


def test_a_fit_recovers_an_energy():
    molality = [0.5, 1, 2, 4]
    data = tl.Measurements("KCl", molality, delta_sigma=increment("KCl", molality, parameters={"K+.energy": 0.4}))
    found = tl.fit(data, ["K+.energy"])
    assert (found.model, found.values) == ("mpb2", {"K+.energy": pytest.approx(0.4, abs=1e-3)})


def test_a_convergence_study_runs_on_it():
    table = tl.converge("CaCl2", 1, study="nodes")
    assert table.meta["model"] == "mpb2"
    assert table["error_tension"][-1] < table["error_tension"][0] / 100
