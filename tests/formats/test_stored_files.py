"""A sample of every version of every stored format. Never change a sample; add one for a new version."""

import json
import shutil
from pathlib import Path

import pytest

import tensiolyte as tl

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


def test_checkpoints_1(tmp_path):
    table = tl.sweep(HERE / "case-1.toml", checkpoints=shutil.copytree(HERE / "checkpoints-1", tmp_path / "saved"))
    assert table.meta["resumed_chunks"] == table.meta["chunks"] == 3
    assert table["sigma_mN_m"] == [row["sigma_mN_m"] for row in TABLE["rows"]]


def test_a_newer_version_is_refused(tmp_path):
    (tmp_path / "new.toml").write_text((HERE / "parameters-1.toml").read_text().replace("version = 1", "version = 99"))
    with pytest.raises(tl.InputError, match="format version 99"):
        tl.surface_tension("NaCl", 1, parameters=tmp_path / "new.toml")
