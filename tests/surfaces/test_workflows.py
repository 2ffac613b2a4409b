"""A surface passes wherever a model does."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest

import tensiolyte as tl
from calibration.coalescence import electrolytes, pressure
from comsol_crosscheck import solve, write_export
from support import ROOT, SHARED, needs_shared, rows_of
from surfaces import duignan, iodide_pmf, jones_ray

OWN = """
import numpy as np
import tensiolyte as tl

print("loading")

def iodide(x, depth=1.5):
    return 8 * np.exp(-x) - float(depth) * np.exp(-(((x - 3) / 1.2) ** 2))

surface = tl.Surface({"Na+": tl.Step(2.5) + tl.Image(offset=1), "I-": iodide, "Cl-": tl.Step(2)})
everything = tl.Surface(
    {"Na+": tl.Step(2.5) + tl.Image(offset=1), "Cl-": tl.Step(2, 1) + tl.Step(1), "X-": iodide},
    permittivity=lambda x: 1 - 0.8 * np.exp(-x / 2),
    bulk_permittivity=70, ion_diameter=6, charge=-20, like={"X-": "Cl-"},
)
"""


@pytest.fixture
def own(cli, capsys):
    Path("own.py").write_text(OWN)
    defined = runpy.run_path("own.py")
    capsys.readouterr()
    return defined


def test_every_scale_and_mixture_gives_the_same_solution(own):
    surface = own["surface"]
    found = tl.surface_tension("NaI", [0, 1], model=surface)
    assert (found.delta_sigma[0], found.uncertainty) == (0, None)
    assert any("no calibrated uncertainty" in text for text in found.notes)
    same = [
        tl.surface_tension("NaI", molarity=found.molarity[1], model=surface),
        tl.surface_tension("NaI", mass_fraction=0.1498943 / 1.1498943, model=surface),
        tl.surface_tension({"Na": 1000, "iodide": 1000, "Cl": 0}, unit="mmol/kg", model=surface),
        tl.surface_tension("NaI", water_activity=tl.bulk_properties("NaI", 1).water_activity, model=surface),
    ]
    assert [one.delta_sigma for one in same] == pytest.approx([found.delta_sigma[1]] * 4, rel=1e-4)


def test_an_ion_that_is_like_another_in_all_things_changes_nothing():
    chloride = tl.Step(2, 1) + tl.Image(1)
    surface = tl.Surface({"Ca+2": tl.Step(3), "Cl-": chloride, "X-": chloride}, like={"X-": "Cl-"})
    plain = tl.surface_tension("CaCl2", 1.5, model=surface).delta_sigma
    split = {"Ca+2": 1.5, "Cl-": [3, 2, 0], "X-": [0, 1, 3]}
    assert tl.surface_tension(split, model=surface).delta_sigma == pytest.approx([plain] * 3, rel=1e-9)
    named = tl.surface_tension("CaX2", 1.5, model=surface)
    assert (named.solute, named.delta_sigma) == ("CaX2", pytest.approx(plain, rel=1e-9))
    excess = tl.profile({"CaCl2": 1, "CaX2": 0.5}, model=surface).excess
    assert (list(excess), excess["Cl-"] / excess["X-"]) == (["Ca+2", "Cl-", "X-"], pytest.approx(2))


def test_a_known_ion_that_is_like_another_keeps_its_own_mass():
    table = tl.surface_excess({"Na+": 22.9898, "acetate": 59.044}, unit="mg/L", model=duignan.surface)
    assert table["molarity_mol_L"] == pytest.approx([1e-3])


def test_functions_get_the_arguments_that_they_name():
    def by_hand(x, z, kappa, bjerrum, temperature, offset=2.0):
        assert (temperature == 310).all()
        return z**2 * bjerrum * np.exp(-2 * kappa * (x + offset)) / (4 * (x + offset))

    surfaces = [tl.Surface(dict.fromkeys(["Mg+2", "Cl-"], energy)) for energy in (by_hand, tl.Image(2))]
    ours, built_in = (tl.surface_tension("MgCl2", [1e-4, 0.1, 2], temperature=310, model=one) for one in surfaces)
    assert ours.delta_sigma == pytest.approx(built_in.delta_sigma, rel=1e-4)
    assert surfaces[0].parameters == {"Mg+2.offset": 2.0, "Cl-.offset": 2.0}


def test_each_term_of_a_sum_has_its_own_parameters():
    surface = tl.Surface(
        {"Na+": tl.Step(1) + tl.Step(2, 0), "Cl-": np.vectorize(lambda x, d=1.0: 0.0 if x > d else 99.0)}
    )
    found = tl.profile("NaCl", molarity=1, model=surface, parameters={"Na+.d_2": 4, "Na+.w_2": np.inf, "Cl-.d": 4})
    assert list(found.excess.values()) == pytest.approx([-1000 * 4e-10] * 2, rel=1e-9, abs=0)


def test_a_function_may_itself_call_the_solver():
    def borrowed(x):
        return (x < 13.5) * tl.profile("NaCl", 1).steps["Na+"].w

    step = tl.profile("NaCl", 1).steps["Na+"]
    nested, plain = (tl.profile("NaCl", 1, model=tl.Surface({"Na+": energy, "Cl-": 0})) for energy in (borrowed, step))
    assert nested.excess == pytest.approx(plain.excess, rel=1e-8, abs=0)


def test_the_command_takes_a_file_and_keeps_its_prints_out_of_the_result(own, cli):
    done = cli("curve NaI --molality 1 --model own.py:surface --set I-.depth=2 --format json")
    result, expected = (
        json.loads(done.out),
        tl.surface_tension("NaI", 1, model=own["surface"], parameters={"I-.depth": 2}),
    )
    assert (result["model"], result["rows"][0]["sigma_mN_m"]) == ("own.py:surface", pytest.approx(expected.sigma))
    assert "no calibrated uncertainty" in done.err
    compared = rows_of(cli("compare NaI --molality 1 --model own.py:surface --format csv --plot all.png").out)
    assert {"mpb2", "own.py:surface"} <= {row["model"] for row in compared}


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        (OWN, "own.py:surfce", "did you mean surface"),
        (OWN, "own.py:iodide", "must be a tensiolyte.Surface"),
        (OWN, "other.py:surface", "cannot read other.py"),
        ("x = (", "own.py:surface", "SyntaxError"),
        ("\nimport nothing_at_all", "own.py:surface", "(own.py, line 2)"),
        ("raise SystemExit(0)", "own.py:surface", "SystemExit"),
    ],
)
def test_a_bad_file(text, name, cause, cli):
    Path("own.py").write_text(text)
    done = cli(f"curve NaI --model {name}")
    assert (done.status, done.out, cause in done.err) == (2, "", True)


def test_a_saved_fit_serves_its_surface_and_never_runs_it(own, cli):
    made = tl.surface_tension("NaI", [1, 2, 3], model=own["surface"], parameters={"I-.depth": 2.2})
    tl.Table({"molality": [1, 2, 3], "sigma (mN/m)": made.sigma.tolist()}).write("made.csv")
    assert cli("fit made.csv --solute NaI --model own.py:surface --free I-.depth --save fit.toml").status == 0
    again = tl.surface_tension("NaI", [1, 2, 3], model=own["surface"], parameters="fit.toml")
    assert again.sigma == pytest.approx(made.sigma, abs=1e-4)
    Path("own.py").write_text("open('ran', 'w').close()")
    done = cli("curve NaI --parameters fit.toml")
    assert (done.status, "--model own.py:surface" in done.err, Path("ran").exists()) == (2, True, False)


def test_a_users_mesh_that_misses_a_well_says_so():
    surface = tl.Surface({"Na+": 0, "I-": lambda x: -5 * np.exp(-(((x - 7.37) / 0.005) ** 2))})
    found = tl.profile("NaI", 1, model=surface, mesh=np.arange(41.0))
    assert any("misses part of the energies" in text for text in found.notes)


def test_a_second_code_solves_the_exported_tables(own, cli, tmp_path):
    solution, case = {"NaCl": 0.4, "NaX": 0.1}, {"model": own["everything"], "numerics": tl.Numerics(far="zero")}
    names = {path.name for path in tl.comsol_export(tmp_path, solution, **case)}
    assert {"E_Na.txt", "E_Cl.txt", "E_Xm.txt", "eps_rel.txt"} <= names
    write_export(tmp_path / "export.txt", solve(tmp_path))
    table = tl.comsol_compare(tmp_path / "export.txt", solution, tolerance=1e-4, **case)
    assert (table["quantity"], table.meta["passed"]) == (["potential", "Na+", "Cl-", "X-"], True)


def test_the_comparison_finds_a_wrong_parameter_of_a_function(cli):
    surface = tl.Surface({"Na+": 0, "I-": lambda x, depth=1.5: -depth * np.exp(-x)})
    tl.comsol_export("out", "NaI", 1, model=surface)
    table = tl.comsol_compare(
        "out/solution.txt", "NaI", 1, model=surface, parameters={"I-.depth": 1}, columns={4: "I-"}
    )
    assert "I-.depth is 1.5," in table["likely_cause"][0]


def test_the_potential_of_mean_force_example(capsys):
    before = tl.compare("NaI", data=iodide_pmf.measured, model=iodide_pmf.surface).meta["errors"]["surface"]
    runpy.run_path(str(ROOT / "studies" / "surfaces" / "iodide_pmf.py"), run_name="__main__")
    after = float(capsys.readouterr().out.split("RMS error ")[1].split()[0])
    assert after < 0.5 < before["rmse_mN_m"]


def test_the_jones_ray_example_dips_and_needs_its_impurity():
    molarity = [1e-4, 1e-3, 1e-2, 3e-2]
    assert jones_ray.dip(molarity) == pytest.approx([-0.0076, -0.0094, 0.0037, 0.036], rel=0.04)
    assert (jones_ray.dip(molarity, impurity=0) > 0).all()


@pytest.mark.parametrize(("salt", "molarity", "pascal"), [("NaCl", 0.5, 8759.22), ("CH3COONa", 0.95, 6048.09)])
def test_duignans_example_gives_the_pressures_of_another_program(salt, molarity, pascal, past_range):
    """The program is stijnrommens/GM_pressure."""
    table = tl.coalescence(salt, molarity=molarity, temperature=duignan.TEMPERATURE, model=duignan.surface)
    assert table["gibbs_marangoni_Pa"] == pytest.approx([pascal], rel=2e-4)


@needs_shared
def test_duignans_example_on_every_measured_solution():
    for one in electrolytes(SHARED / "data"):
        large = one.duignan_pressure > 100
        assert pressure(one, model=duignan.surface)[large] == pytest.approx(one.duignan_pressure[large], rel=5e-3)
