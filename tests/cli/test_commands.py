import json
import shutil
from pathlib import Path

import pytest

import tensiolyte as tl
from support import EXAMPLES, rows_of


def test_curve_covers_the_range_and_draws_it(cli):
    done = cli("curve nacl --model leroy2010 --plot nacl.png --format csv")
    rows = rows_of(done.out)
    assert (done.status, done.err, rows[0]["delta_sigma_mN_m"], rows[-1]["molality_mol_kg"]) == (0, "", "0.0", "5.5")
    assert float(rows[-1]["delta_sigma_mN_m"]) == pytest.approx(10.552035, rel=1e-6)
    assert Path("nacl.png").read_bytes().startswith(b"\x89PNG")


def test_curve_over_temperatures_as_json(cli):
    assert cli("curve KCl --molarity 0:2:3 --temperature 10C,300 -o out.json --plot t.svg").out == ""
    rows = json.loads(Path("out.json").read_text())["rows"]
    assert [(row["molarity_mol_L"], row["temperature_K"]) for row in rows][2:4] == [(2, 283.15), (0, 300)]


def test_a_step_keeps_the_value_that_it_does_not_name(cli):
    (row,) = rows_of(cli("curve HCl --molality 2 --model leroy2010 --step H:d=5 --format csv").out)
    assert (
        float(row["sigma_mN_m"])
        == tl.surface_tension("HCl", 2, model="leroy2010", steps={"H+": tl.Step(5, -0.3)}).sigma
    )


def test_a_range_is_warned_about_once_on_standard_error(cli):
    done = cli("curve NaCl --molality 6,7 --model leroy2010 --plot past.png")
    assert (done.status, done.err.count("warning"), "warning" in done.out) == (0, 1, False)


def test_profile_writes_and_reads_meshes(cli):
    first = json.loads(
        cli("profile Na=1,Ca=0.5,Cl=2 --format json --write-mesh m.msh --write-solution s.vtu --plot p.png").out
    )
    again = json.loads(cli("profile Na=1,Ca=0.5,Cl=2 --format json --mesh m.msh").out)
    assert again["excess_mol_m2"] == pytest.approx(first["excess_mol_m2"], rel=1e-9, abs=0)
    assert set(first["rows"][0]) == {"x_angstrom", "potential_mV", "Na+_mol_L", "Ca+2_mol_L", "Cl-_mol_L"}


def test_a_fit_is_saved_and_other_commands_use_it(cli):
    shutil.copy(EXAMPLES / "nacl.csv", ".")
    line = "fit nacl.csv --solute NaCl --model leroy2010 --free Na+.d"
    found = json.loads(cli(line, "--format", "json", "--save", "fit.toml", "--plot", "fit.png").out)
    assert 3.5 < found["parameters"]["Na+.d"]["value"] < 4.25
    assert 0 < found["parameters"]["Na+.d"]["stderr"] < 0.1
    compared = json.loads(cli("compare NaCl nacl.csv --parameters fit.toml --format json --plot all.png").out)
    assert compared["errors"]["leroy2010"]["rmse_mN_m"] == pytest.approx(found["rmse_mN_m"])
    assert "cannot separate" in cli(line, "--free", "Cl-.d=2", "--cost-map", "map.png").err
    assert Path("map.png").exists()


def test_list_shows_coverage(cli):
    assert "onsager-samaras" in cli("list").out
    assert {row["model"]: row["maximum"] for row in rows_of(cli("list nano3 --format csv").out)}["leroy2010"] == "9.84"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("curv NaCl", "did you mean curve"),
        ("curve NaCll", "did you mean NaCl"),
        ("curve NaCl --molality -1", "negative"),
        ("curve NaCl --molality nan", "not a number"),
        ("curve NaCl --molality 0:6", "start:stop:count"),
        ("curve NaCl --molality 0:6:99999999999", "1,000,000"),
        ("curve NaCl --temperature 25", "298.15"),
        ("curve NaCl --step Na+:d=-1", "negative"),
        ("curve NaCl --step Na+", "write it like"),
        ("curve NaCl --step K+:d=3", "has only"),
        ("curve NaCl --molality 7 --strict", "past the range"),
        ("curve NaCl -o missing/out.csv", "cannot write"),
        ("curve NaCl -o ok.csv --plot out.bmp", "picture format"),
        ("curve NaCl --molarty 1", "--molarity"),
        ("profile NaCl --molality 1,2", "one molality"),
        ("profile NaCl", "give one of"),
        ("converge NaCl --molality 1 --step K+:d=3", "has only"),
        ("fit missing.csv --free Na+.d", "cannot read"),
        ("predict a.csv -o a.csv", "overwritten"),
        ("comsol compare export.txt", "name the solute"),
        ("list sugar", "unknown solute"),
    ],
)
def test_bad_input_exits_2_with_one_line_and_writes_nothing(line, cause, cli):
    done = cli(line)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert cause in done.err
    assert not list(Path().iterdir())


def test_a_failed_solve_exits_1(cli):
    done = cli("curve NaCl --molality 5 --model leroy2010 --step Na+:d=10,w=-8 --step Cl-:d=10,w=-8")
    assert (done.status, done.out) == (1, "")
    assert "no positive tension" in done.err
