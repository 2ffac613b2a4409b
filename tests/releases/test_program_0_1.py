"""A program written against the first release, whose numbers these are. It must pass unchanged on every later one."""

import pytest

import tensiolyte as tl
from support import EXAMPLES, rows_of

# Later versions say when they choose mpb for such a program.
pytestmark = pytest.mark.filterwarnings("ignore:.*the default of version 0.1")

NARROWER_SODIUM = 2.871815
"""The increment of 2 mol/kg NaCl under mpb, with a wall of 4.1 angstrom for Na+."""


def same(expected):
    """Within the numerical tolerance of mpb."""
    return pytest.approx(expected, rel=1e-4)


def missing_attributes(value, names):
    return [name for name in names.split() if not hasattr(value, name)]


def test_attributes():
    result, profile = tl.surface_tension("NaCl", [1, 2]), tl.profile("NaCl", 1)
    assert (type(result), type(profile), result.sigma.shape) == (tl.Result, tl.Profile, (2,))
    expected = [
        (result, "solute model variant molality molarity temperature sigma delta_sigma in_range notes uncertainty"),
        (result, "imbalance surface_mole_fraction surface_volume_fraction"),
        (profile, "solute model temperature x potential concentration excess bulk_concentration steps debye_length"),
        (profile, "nodes in_range notes thermal_voltage at"),
        (tl.bulk_properties("NaCl", 1), "molality activity_coefficient mean_activity_coefficient osmotic_coefficient"),
        (tl.bulk_properties("NaCl", 1), "water_activity density in_range"),
        (tl.coverage("mpb")[0], "model solute scale maximum min_temperature max_temperature"),
        (tl.Measurements("NaCl", [1], sigma=[73.6]), "solute source notes weight tension increment is_increment"),
        (tl.compare("NaCl", [0.1]), "columns meta render write"),
        (tl, "__version__ Fit Table RangeWarning InputError SolveError TensiolyteError"),
    ]
    assert [name for value, names in expected for name in missing_attributes(value, names)] == []


@pytest.mark.parametrize(
    ("salt", "molality", "kelvin", "delta_sigma", "uncertainty"),
    [
        ("NaCl", 3, 298.15, 4.842347, 0.539217),
        ("CaCl2", 2, 333.15, 7.26936, 0.712952),
        ("HCl", 4, 298.15, -2.235095, 0.706213),
        ("NaI", 5, 283.15, 5.144242, 0.807086),
        ("(NH4)2SO4", 2, 298.15, 4.626762, 0.675944),
        ("MgSO4", 1, 298.15, 1.705748, 0.378492),
    ],
)
def test_mpb_keeps_its_numbers(salt, molality, kelvin, delta_sigma, uncertainty):
    found = tl.surface_tension(salt, molality, temperature=kelvin, model="mpb")
    assert (found.delta_sigma, found.uncertainty) == same((delta_sigma, uncertainty))


def test_mpb_keeps_its_mixtures():
    assert tl.surface_tension("seawater", salinity=35, model="mpb").delta_sigma == same(1.024746)
    table = tl.predict(EXAMPLES / "samples.csv", model="mpb")
    assert table["delta_sigma_mN_m"] == same([0.508358, 1.977971, 5.239583, 8.444743])
    assert table["status"] == ["ok"] * 4
    assert table.columns.keys() >= {"sample", "sigma_mN_m", "uncertainty_mN_m", "charge_imbalance", "error", "notes"}


def test_the_published_models_keep_their_numbers():
    expected = {"leroy2010": 0.126761, "yu2000": 0.137241, "levin2000": 0.152419, "onsager-samaras": 0.159499}
    assert {model: tl.surface_tension("NaCl", 0.1, model=model).delta_sigma for model in expected} == same(expected)
    assert tl.surface_tension("ethanol", mole_fraction=0.1).delta_sigma == same(-35.10754)


@pytest.mark.parametrize(
    ("options", "delta_sigma"),
    [
        ({"steps": {"Na+": tl.Step(4.1)}}, NARROWER_SODIUM),
        ({"parameters": {"Na+.d": 4.1}}, NARROWER_SODIUM),
        ({"parameters": {"Cl-.w": 2.0}}, 3.332084),
        ({"parameters": {"narrowing.drying": 1.0}}, 3.570708),
    ],
)
def test_its_parameters_select_mpb(options, delta_sigma, tmp_path):
    found = tl.surface_tension("NaCl", 2, **options)
    assert (found.model, found.delta_sigma) == ("mpb", same(delta_sigma))
    assert tl.profile("NaCl", 2, **options).model == "mpb"
    assert tl.converge("NaCl", 2, study="nodes", **options).meta["model"] == "mpb"
    (tmp_path / "brine.csv").write_text("Na (mol/kg),Cl (mol/kg)\n2,2\n")
    assert tl.predict(tmp_path / "brine.csv", **options)["delta_sigma_mN_m"] == same([delta_sigma])


@pytest.mark.parametrize("flag", ["--step Na+:d=4.1", "--set Na+.d=4.1"])
def test_its_flags_select_mpb(flag, cli):
    (row,) = rows_of(cli(f"curve NaCl --molality 2 {flag} --format csv").out)
    assert float(row["delta_sigma_mN_m"]) == same(NARROWER_SODIUM)


def test_a_sweep_over_a_wall_selects_mpb():
    table = tl.sweep({"version": 1, "solutes": ["NaCl"], "molality": [2], "parameters": {"Na+.d": [4.1]}})
    assert (table["model"], table["Na+.d_angstrom"]) == (["mpb"], [4.1])
    assert table["delta_sigma_mN_m"] == same([NARROWER_SODIUM])


def test_a_fit_of_a_wall_selects_mpb_and_can_be_saved(tmp_path):
    fit = tl.fit(EXAMPLES / "nacl.csv", ["Na+.d"], solute="NaCl")
    assert (fit.model, fit.values) == ("mpb", pytest.approx({"Na+.d": 5.14796}, abs=1e-3))
    assert missing_attributes(fit, "variant method stderr correlation rmse residuals notes cost_map plot") == []
    fit.save(tmp_path / "fit.toml")
    saved, given = (tl.surface_tension("NaCl", 2, parameters=one) for one in (tmp_path / "fit.toml", fit.parameters))
    assert saved.delta_sigma == same(given.delta_sigma)


def test_a_mesh_made_for_mpb_still_solves():
    chloride_wall, sodium_wall = 0.913092291878793, 4.465021307287297
    nodes = [0, 0.12, 0.37, chloride_wall, 1.5, 2, 3, sodium_wall, 6, 8, 11, 15, 20, 27, 35]
    found = tl.profile("NaCl", 1, mesh=nodes)
    assert (found.model, found.potential[0]) == ("mpb", same(-12.10331))
    assert found.excess["Na+"] / -3.380456e-7 == same(1)


def test_an_export_with_a_step_passes_its_own_comparison(tmp_path):
    steps = {"Na+": tl.Step(4.1)}
    tl.comsol_export(tmp_path / "out", "NaCl", 1, steps=steps)
    assert tl.comsol_compare(tmp_path / "out" / "solution.txt", "NaCl", 1, steps=steps, model="mpb").meta["passed"]


def test_errors_and_warnings():
    assert issubclass(tl.InputError, tl.TensiolyteError) and issubclass(tl.SolveError, tl.TensiolyteError)
    with pytest.warns(tl.RangeWarning):
        assert tl.surface_tension("NaCl", [1, 7]).in_range.tolist() == [True, False]
    with pytest.raises(tl.InputError):
        tl.surface_tension("NaCl", 7, strict=True)
    with pytest.raises(tl.InputError):
        tl.surface_tension({"Na+": 1, "Cl-": 0.5})
