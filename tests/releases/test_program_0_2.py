"""A program written against version 0.2, whose numbers these are. It must pass unchanged on every later version.

Numbers that were corrected since are left out: the uncertainties, and the increment against hydrogen.
"""

from pathlib import Path

import numpy as np
import pytest

import tensiolyte as tl
from support import EXAMPLES, rows_of

CURVE_COLUMNS = "molality_mol_kg molarity_mol_L temperature_K sigma_mN_m delta_sigma_mN_m uncertainty_mN_m in_range"
CO2 = {"gas": "CO2", "pressure": 10, "temperature": 323.15}
CO2_INCREMENT = 1.563854
"""Of 1 mol/kg NaCl in that state."""


def same(expected):
    """Within the numerical tolerance of mpb2."""
    return pytest.approx(expected, rel=1e-4)


def missing_columns(columns, names):
    return [name for name in names.split() if name not in columns]


@pytest.mark.parametrize(
    ("salt", "molality", "kelvin", "mpb2", "marcus"),
    [
        ("NaCl", 3, 298.15, 4.899516, 4.830370),
        ("NaCl", 0.01, 298.15, 0.0256717, 0.0170564),
        ("CaCl2", 2, 333.15, 8.199805, 8.695531),
        ("HCl", 4, 298.15, -1.174283, -1.287822),
        ("NaI", 5, 283.15, 5.186648, 5.307982),
        ("(NH4)2SO4", 2, 298.15, 4.451247, 4.441235),
        ("MgSO4", 1, 298.15, 2.227236, 2.955702),
        ("NaClO4", 1, 298.15, 0.633540, 0.626309),
    ],
)
@pytest.mark.usefixtures("past_range")
def test_the_default_model_and_marcus_keep_their_numbers(salt, molality, kelvin, mpb2, marcus):
    default = tl.surface_tension(salt, molality, temperature=kelvin)
    assert (default.model, default.variant, default.delta_sigma) == ("mpb2", "pitzer", same(mpb2))
    assert tl.surface_tension(salt, molality, temperature=kelvin, model="marcus").delta_sigma == same(marcus)


@pytest.mark.parametrize(
    ("solute", "options", "delta_sigma"),
    [
        ("KCl", {"molarity": 1}, 1.637908),
        ("KCl", {"mass_fraction": 0.1}, 2.312292),
        ("KCl", {"mole_fraction": 0.02}, 1.786718),
        ("seawater", {"salinity": 35}, 1.057155),
        ({"Na+": 1, "Ca+2": 0.5, "Cl-": 2}, {}, 3.477036),
        ({"Na": 23000, "Ca2+": 4000, "Cl": 42500}, {"unit": "mg/L"}, 2.102612),
        ("NaCl", {"molality": 2, "variant": "unit-activity"}, 3.340599),
        ("NaCl", {"molality": 2, "parameters": {"Na+.energy": 0.3}}, 3.385958),
        ("NaCl", {"molality": 2, "parameters": {"layer.width": 4.0}}, 1.038181),
        ("NaCl", {"molality": 2, "parameters": {"Na+.increment": 1.0}}, 3.674286),
        ("NaCl", {"molality": 2, "numerics": tl.Numerics(4, 2, 1e-6, "zero", 8, 12)}, 3.325656),
    ],
)
def test_scales_and_options(solute, options, delta_sigma):
    assert tl.surface_tension(solute, **options).delta_sigma == same(delta_sigma)


def test_results_are_plain_arrays_or_plain_numbers():
    grid = tl.surface_tension("NaCl", [[1], [2]], temperature=[290, 300, 310])
    for values in (grid.molality, grid.molarity, grid.temperature, grid.sigma, grid.uncertainty, grid.in_range):
        assert (type(values), values.shape) == (np.ndarray, (2, 3))
    assert (grid.gas, grid.pressure, grid.density_difference) == ("air", None, None)
    assert missing_columns(grid.to_table().columns, f"{CURVE_COLUMNS} notes") == []
    assert isinstance(tl.surface_tension("NaCl", 1).sigma, float)


def test_gases():
    found = tl.surface_tension("NaCl", 1, **CO2 | {"pressure": [5, 10]})
    assert (found.gas, found.pressure.tolist()) == ("CO2", [5, 10])
    assert found.delta_sigma == same([1.560671, CO2_INCREMENT])
    assert found.sigma - found.delta_sigma == same([46.73135, 33.51821])
    assert found.density_difference == same([927.8713, 652.7030])
    hydrogen = tl.surface_tension("NaCl", [0, 1], **CO2 | {"gas": "H2"})
    assert (hydrogen.sigma[0], *hydrogen.density_difference) == same((67.38656, 985.2683, 1022.813))
    bulk = tl.bulk_properties("seawater", salinity=35, pressure=20)
    assert (bulk.water_activity, bulk.osmotic_coefficient, bulk.density) == same((0.981343, 0.905442, 1.031748))


def test_capillary():
    table = tl.capillary("NaCl", 2, gas="CO2", depth=[1000, 2000], radius="50nm", contact_angle=30)
    assert table["entry_pressure_MPa"] == same([1.222095, 1.127699])
    assert table["column_height_m"] == same([222.5565, 267.2095])
    assert missing_columns(table.columns, "depth_m entry_pressure_uncertainty_MPa column_height_uncertainty_m") == []


def test_a_profile_and_its_mesh(tmp_path):
    found = tl.profile("NaCl", molarity=0.5)
    assert (found.model, found.debye_length, found.excess["Na+"] / -1.834322e-7) == ("mpb2", same(4.296727), same(1))
    assert (found.steps["Na+"].d, found.steps["Na+"].w) == same((13.5, 0.305989))
    assert found.at([0, 5]).potential == same([0.130480, 0.124983])
    assert found.at([5]).concentration["Na+"] == same([0.365583])
    tl.write_mesh(tmp_path / "mesh.xdmf", found)
    assert tl.profile("NaCl", molarity=0.5, mesh=tl.read_mesh(tmp_path / "mesh.xdmf")).potential[0] == same(0.130480)


def test_predict():
    table = tl.predict(EXAMPLES / "samples.csv")
    assert table["delta_sigma_mN_m"] == same([0.514361, 2.071574, 5.444672, 9.015027])
    assert [row["status"] for row in table] == ["ok"] * 4
    added = f"{CURVE_COLUMNS} charge_imbalance dissolved_solids_g_kg error notes"
    assert missing_columns(table.columns, f"sample {added}") == []
    assert missing_columns(table.meta, "model reading notes summary failures") == []

    analyses = {"id": ["a", "b"], "sodium": ["1,5", "2"], "Cl": ["1,5", "2"]}
    table = tl.predict(analyses, unit="mol/kg", columns={"sample": "id", "Na": "sodium"}, decimal="comma", strict=True)
    assert table["delta_sigma_mN_m"] == same([2.523310, 3.325653])
    assert tl.predict({"Na": [1], "Cl": [1]}, unit="mol/kg", **CO2)["delta_sigma_mN_m"] == same([CO2_INCREMENT])


def test_a_sweep_against_a_gas(tmp_path):
    case = {"version": 2, "solutes": ["NaCl"], "models": ["mpb2", "marcus"], "molality": [1]}
    table = tl.sweep(case | {"gas": "CO2", "pressures": ["100bar"], "temperatures": ["50C"]}, checkpoints=tmp_path)
    assert (table["model"], table["delta_sigma_mN_m"]) == (["mpb2", "marcus"], same([CO2_INCREMENT, 1.529140]))
    assert missing_columns(table.columns, f"{CURVE_COLUMNS} solute variant gas pressure_MPa status error") == []
    assert missing_columns(table.meta, "case summary failures") == []


@pytest.mark.parametrize(
    ("free", "model", "value", "stderr"),
    [("Na+.energy", "mpb2", 0.300187, 0.010604), ("Na+.increment", "marcus", 0.866475, 0.030188)],
)
def test_fits(free, model, value, stderr):
    (series,) = tl.read_measurements(EXAMPLES / "nacl.csv", "NaCl")
    assert (series.gas, series.pressure, hasattr(series, "request")) == ("air", None, True)
    fit = tl.fit(series, [free])
    assert (fit.model, fit.values[free], fit.stderr[free]) == (model, same(value), pytest.approx(stderr, rel=1e-3))
    assert missing_columns(fit.to_table().columns, "parameter value stderr unit") == []
    assert missing_columns(fit.residuals.columns, "solute measured_delta_sigma_mN_m residual_mN_m weight") == []
    assert tl.surface_tension("NaCl", 2, parameters=fit.parameters).model == model


def test_compare_and_converge():
    table = tl.compare("NaCl", data=EXAMPLES / "nacl.csv")
    assert (table["model"][0], table["delta_sigma_mN_m"][0]) == ("mpb2", same(0.781450))
    assert table.meta["errors"].keys() >= {"mpb2", "marcus", "mpb", "leroy2010", "yu2000"}
    assert "leroy2010" in tl.compare("CaCl2", 1).meta["skipped"]

    study = tl.converge("NaCl", 1, degree=2, levels=3)
    assert (study["degree"], study["rate_l2"][0], round(study["rate_l2"][-1])) == ([2, 2, 2], None, 3)
    assert missing_columns(study.columns, "cells error_l2 error_h1 error_excess error_tension rate_tension") == []
    assert tl.Numerics(far="zero").debye_lengths == 5


def test_an_export_passes_its_own_comparison(tmp_path):
    written = tl.comsol_export(tmp_path, "NaCl", 1)
    names = {"parameters.txt", "variables.txt", "mesh.mphtxt", "solution.txt", "steps.txt"}
    assert {Path(path).name for path in written} == names
    table = tl.comsol_compare(tmp_path / "solution.txt", "NaCl", 1)
    assert (table.meta["model"], table.meta["passed"]) == ("mpb2", True)
    assert table["quantity"] == ["potential", "Na+", "Cl-"]


def test_tables_are_written(tmp_path):
    table = tl.Table.of({"x_m": np.array([1.5, 2.0]), "absent": None}, {"model": "mine"})
    assert (list(table), rows_of(table.render("csv"))[0]) == ([{"x_m": 1.5}, {"x_m": 2.0}], {"x_m": "1.5"})
    table.write(tmp_path / "table.dat", "tsv", True)
    assert (tmp_path / "table.dat").read_text().split() == ["x_m", "1.5", "2.0"]
    (record,) = tmp_path.glob("*.meta.json")
    assert "mine" in record.read_text()


@pytest.mark.parametrize(
    ("line", "column", "last"),
    [
        ("curve NaCl --molality 1:3:3 --temperature 25C", "delta_sigma_mN_m", 4.899516),
        ("curve Na=1,Ca=0.5,Cl=2", "delta_sigma_mN_m", 3.477036),
        ("curve NaCl --molality 2 --set Na+.energy=0.3", "delta_sigma_mN_m", 3.385958),
        ("curve NaCl --molality 1 --gas CO2 --temperature 50C --pressure 5MPa:100bar:2", "sigma_mN_m", 35.08207),
        (
            "capillary NaCl --molality 2 --gas CO2 --depth 1000,2000 --radius 50nm --contact-angle 30",
            "column_height_m",
            267.2095,
        ),
        ("profile NaCl --molarity 0.5", "Cl-_mol_L", 0.5),
        ("compare NaCl --molality 3", "molality_mol_kg", 3),
        ("list NaCl --model mpb2", "max_temperature_K", 353.15),
    ],
)
def test_commands(line, column, last, cli):
    done = cli(f"{line} --format csv")
    assert (done.status, float(rows_of(done.out)[-1][column])) == (0, same(last))


def test_commands_that_read_and_write_files(cli):
    assert cli("fit --solute NaCl --free Na+.energy --save fit.toml --plot fit.png", EXAMPLES / "nacl.csv").status == 0
    assert cli("predict --parameters fit.toml -o out.xlsx --plot out.svg", EXAMPLES / "samples.csv").status == 0
    assert {path.name for path in Path().iterdir()} >= {"fit.toml", "fit.png", "out.xlsx", "out.svg"}
    assert cli("curve NaCl --molality 7 --strict").status == 2
