"""A sample of every version of every stored format. Never change a sample; add one for a new version."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import tensiolyte as tl
from tensiolyte.errors import FormerDefaultWarning

HERE = Path(__file__).parent
TABLE = json.loads((HERE / "table-1.json").read_text())


def test_parameters_1():
    saved = tl.surface_tension("NaCl", 2, parameters=HERE / "parameters-1.toml")
    assert saved.sigma == pytest.approx(tl.surface_tension("NaCl", 2, parameters={"Na+.d": 5.147955}).sigma, abs=1e-4)


def test_case_1_still_gives_every_key_and_column_of_table_1():
    today = json.loads(tl.sweep(HERE / "case-1.toml").render("json"))
    assert today.keys() >= TABLE.keys()
    for row, stored in zip(today["rows"], TABLE["rows"], strict=True):
        assert row.keys() >= stored.keys()
        assert (row["solute"], row["sigma_mN_m"]) == (stored["solute"], pytest.approx(stored["sigma_mN_m"], abs=0.01))


def test_case_2():
    table = tl.sweep(HERE / "case-2.toml")
    assert table["pressure_MPa"][:6] == [5, 5, 10, 10, 20, 20]
    for row in table:
        if row["solute"] == "NaCl":
            state = {"temperature": row["temperature_K"], "gas": row["gas"], "pressure": row["pressure_MPa"]}
            alone = tl.surface_tension("NaCl", row["molality_mol_kg"], **state)
            assert (row["gas"], row["sigma_mN_m"]) == ("CO2", pytest.approx(alone.sigma, abs=1e-3))
    assert table["status"] == ["ok"] * 24


def test_case_3():
    table = tl.sweep(HERE / "case-3.toml")
    assert table["model"] == ["mpb2"] * 2 + ["case-3.py:surface"] * 4
    assert (table["water_activity"], table["temperature_K"]) == ([0.999, 0.99] * 3, [293.15] * 6)
    assert table["Cl-.depth"] == [None, None, 0.5, 0.5, 1, 1]
    assert table["excess_Cl-_mol_m2"][5] > table["excess_Cl-_mol_m2"][3]  # the deeper well


def test_a_sweep_begun_under_the_former_default_finishes_under_it(tmp_path, cli):
    """The folder holds one of two chunks, written when mpb was the default."""
    case = HERE / "case-1-no-model.toml"
    with pytest.warns(FormerDefaultWarning, match="finishes under mpb"):
        table = tl.sweep(case, checkpoints=shutil.copytree(HERE / "checkpoints-1-no-model", tmp_path / "saved"))
    assert (table.meta["resumed_chunks"], table.meta["chunks"], set(table["model"])) == (1, 2, {"mpb"})
    assert table["sigma_mN_m"][-1] == pytest.approx(tl.surface_tension("KCl", 1, model="mpb").sigma, abs=1e-3)
    assert set(tl.sweep(case)["model"]) == {"mpb2"}
    shutil.copytree(HERE / "checkpoints-1-no-model", tmp_path / "again")
    done = cli("sweep --checkpoints again --format csv", case)
    assert "finishes under mpb" in done.err
    assert "mpb2" not in done.out


def test_checkpoints_1(tmp_path):
    table = tl.sweep(HERE / "case-1.toml", checkpoints=shutil.copytree(HERE / "checkpoints-1", tmp_path / "saved"))
    assert table.meta["resumed_chunks"] == table.meta["chunks"] == 3
    assert table["sigma_mN_m"] == [row["sigma_mN_m"] for row in TABLE["rows"]]


@pytest.mark.parametrize(("release", "model"), [("0.1", "mpb"), ("0.2", "mpb2")])
def test_each_release_resumes_though_it_cut_other_chunks(release, model, cli):
    """Each folder holds the first two of 258 chunks, in which every other point failed."""
    saved = shutil.copytree(HERE / f"checkpoints-1-release-{release}", Path("out.parquet.checkpoints"))
    stored = [json.loads(path.read_text())["columns"] for path in sorted(saved.iterdir())]
    done = cli("sweep -o out.parquet", HERE / "case-1-large.toml")
    assert "resumed with 2 of" in done.err
    assert ("keep the values of tensiolyte" in done.err) == (tl.__version__ != f"{release}.0")
    rows = pd.read_parquet("out.parquet")
    assert (list(rows["status"]), set(rows["model"])) == (["ok", "bad input"] * 770, {model})
    assert list(rows["sigma_mN_m"][:12:2]) == (stored[0]["sigma_mN_m"] + stored[1]["sigma_mN_m"])[::2]
    assert not saved.exists()


def test_checkpoints_2(tmp_path):
    """The folder holds two of three chunks."""
    table = tl.sweep(HERE / "case-1.toml", checkpoints=shutil.copytree(HERE / "checkpoints-2", tmp_path / "saved"))
    assert (table.meta["resumed_chunks"], table.meta["chunks"]) == (2, 3)
    assert table["sigma_mN_m"][:3] == list(pd.read_parquet(HERE / "table-1.parquet")["sigma_mN_m"][:3])


@pytest.mark.parametrize("name", ["table-1.parquet", "table-1-in-parts.parquet"])
def test_parquet_of_today_has_every_key_and_column_of_version_1(name, tmp_path):
    stored = pd.read_parquet(HERE / name)
    tl.sweep(HERE / "case-1.toml", output=tmp_path / "today.parquet")
    today = pd.read_parquet(tmp_path / "today.parquet")
    assert (stored.attrs["version"], today.attrs.keys() >= stored.attrs.keys()) == (1, True)
    assert list(today[stored.columns].dtypes.map(str)) == list(stored.dtypes.map(str))
    assert list(today["sigma_mN_m"]) == pytest.approx(list(stored["sigma_mN_m"]), abs=0.01)


def test_a_newer_version_is_refused(tmp_path):
    (tmp_path / "new.toml").write_text((HERE / "parameters-1.toml").read_text().replace("version = 1", "version = 99"))
    with pytest.raises(tl.InputError, match="format version 99"):
        tl.surface_tension("NaCl", 1, parameters=tmp_path / "new.toml")
