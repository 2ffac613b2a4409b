import openpyxl
import pytest

import tensiolyte as tl
from support import COMMAND, on_ranks, rows_of

SAMPLES = """\
Well,Na (mg/L),Ca2+ (mg/L),Cl [mol/kg],F (mg/L),T (°C),Depth (m),notes
007,22500,,1.0,<0.1,25,120,=1+1
no anions,22500,4000,0.2,,25,5,
text,lots,,1.0,,25,6,
too hot,22500,,1.0,,900,7,
last,45000,8000,2.45,2,60,8,"a, b"
"""


@pytest.fixture
def samples(tmp_path):
    (tmp_path / "samples.csv").write_text(SAMPLES, encoding="utf-8")
    return tmp_path / "samples.csv"


def test_rows_and_columns_are_kept_and_bad_rows_named(samples):
    table = tl.predict(samples)
    assert table["Well"] == ["007", "no anions", "text", "too hot", "last"]
    assert table["notes (input)"][-1] == "a, b"
    assert [failure["row"] for failure in table.meta["failures"]] == [3, 4, 5]
    for cause, error in zip(("do not balance", "lots", "temperature"), table["error"][1:4], strict=True):
        assert cause in error
    assert table["sigma_mN_m"][1:4] == [None] * 3
    assert table["delta_sigma_mN_m"][0] == pytest.approx(tl.surface_tension("NaCl", 1).delta_sigma, rel=1e-3)
    assert "detection limit" in table["notes"][0]
    assert table["temperature_K"][-1] == 333.15


def test_the_command_reports_bad_rows_and_keeps_text_as_text(samples, cli):
    done = cli("predict samples.csv --format csv")
    assert done.status == 2
    assert "row 4:" in done.err
    assert rows_of(done.out)[0]["notes (input)"] == "'=1+1"
    cli("predict samples.csv -o out.xlsx")
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert (sheet["A2"].value, sheet["H2"].value, sheet["H2"].data_type) == ("007", "=1+1", "s")


def test_a_table_of_only_bad_rows(tmp_path):
    (tmp_path / "bad.csv").write_text("Na (mol/kg),Cl (mol/kg)\n-1,1\n")
    assert tl.predict(tmp_path / "bad.csv")["status"] == ["bad input"]


def test_ranks_share_the_rows_and_print_once(samples, cli):
    done = on_ranks(3, *COMMAND, "predict", samples, "--format", "csv")
    assert (done.returncode, done.stdout) == (2, cli("predict samples.csv --format csv").out)
    assert done.stderr.count("row 4:") == 1


def test_excesses_and_coalescence_are_added(cli, tmp_path, monkeypatch):
    (tmp_path / "thin.csv").write_text("well,Na (mol/kg),Cl (mol/kg)\nA,0.05,0.05\nB,0.1,\nC,x1,1\n")
    table = tl.predict(tmp_path / "thin.csv", add=["excess", "coalescence"])
    expected = tl.surface_excess("NaCl", [0.05, 0.1]).columns | tl.coalescence("NaCl", [0.05, 0.1]).columns
    for name in ("excess_Na+_mol_m2", "potential_mV", "coalescence_percent", "transition_factor"):
        assert (table[name][:2], table[name][2]) == (pytest.approx(expected[name], rel=1e-6, abs=0), None)
    monkeypatch.setenv("COLUMNS", "80")
    assert "coalescence" in cli("predict thin.csv --add coalescence").out.splitlines()[0]


def test_a_surface_of_ones_own(cli, tmp_path):
    (tmp_path / "own.py").write_text("import tensiolyte as tl\nsurface = tl.Surface({'Na+': tl.Step(3), 'Cl-': 0})\n")
    (tmp_path / "one.csv").write_text("Na (mol/kg),Cl (mol/kg),pH,TDS (g/kg)\n1,1,7,55\n")
    expected = tl.surface_tension("NaCl", 1, model=tl.Surface({"Na+": tl.Step(3), "Cl-": 0}))
    (row,) = rows_of(cli("predict one.csv --model own.py:surface --format csv").out)
    assert (row["status"], float(row["sigma_mN_m"])) == ("ok", pytest.approx(expected.sigma, abs=1e-3))
