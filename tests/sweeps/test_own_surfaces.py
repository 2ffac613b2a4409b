"""Sweeps of a surface that the user wrote."""

import json
from pathlib import Path

import pandas as pd
import pytest

import tensiolyte as tl
from support import COMMAND, on_ranks

OWN = """
import numpy as np
import tensiolyte as tl

def well(x, depth=1.5):
    return 8 * np.exp(-x) - depth * np.exp(-(((x - 3) / 1.2) ** 2))

surface = tl.Surface({"Na+": tl.Step(2.5), "X-": well}, like={"X-": "Cl-"})
"""
CASE = 'solutes = ["NaX"]\nmodels = ["own.py:surface"]\nmolality = [0.5, 1]\n[parameters]\n"X-.depth" = [1, 2]\n'


@pytest.fixture
def surface(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("cases").mkdir()
    Path("cases/own.py").write_text(OWN)
    Path("cases/case.toml").write_text(CASE)
    defined = {}
    exec(OWN, defined)
    return defined["surface"]


def test_a_surface_beside_the_case_is_swept_on_two_ranks(surface):
    done = on_ranks(2, *COMMAND, "sweep", "cases/case.toml", "-o", "out.parquet")
    assert done.returncode == 0, done.stderr
    rows = pd.read_parquet("out.parquet")
    for depth, curve in rows.groupby("X-.depth"):
        alone = tl.surface_tension("NaX", [0.5, 1], model=surface, parameters={"X-.depth": depth})
        assert list(curve["delta_sigma_mN_m"]) == pytest.approx(alone.delta_sigma, rel=1e-4)
    assert list(rows["X-.depth"]) == [1, 1, 2, 2]


def test_a_sweep_refuses_to_resume_after_its_surface_was_edited(surface):
    tl.sweep("cases/case.toml", checkpoints="saved")
    assert tl.sweep("cases/case.toml", checkpoints="saved").meta["resumed_chunks"] == 1
    Path("cases/own.py").write_text(OWN.replace("8 *", "7 *"))
    with pytest.raises(tl.InputError, match="edited since"):
        tl.sweep("cases/case.toml", checkpoints="saved")


def test_a_dict_takes_a_surface_its_ions_and_quantities_and_records_them_plainly(surface):
    kelvin = pytest.importorskip("pint").Quantity([20.0], "degC")
    table = tl.sweep(
        {"mixtures": {"mix": {"Na+": 1, "X-": 1}}, "models": [surface], "molality": 1, "temperatures": kelvin}
    )
    alone = tl.surface_tension("NaX", 1, temperature=293.15, model=surface)
    assert table["delta_sigma_mN_m"] == pytest.approx([alone.delta_sigma])
    recorded = json.loads(table.render("json"))["case"]
    assert (recorded["models"], recorded["temperatures"]["values"]) == ([surface.name], [20])


@pytest.mark.parametrize(
    ("surface", "cause"),
    [(tl.Surface({"Na+": 0}), "no entry for Cl-"), (tl.Surface({"Na+": 0, "Cl-": 0}, charge=5), "fixed charge")],
)
def test_a_surface_that_can_give_no_row_is_one_error(surface, cause):
    with pytest.raises(tl.InputError, match=cause):
        tl.sweep({"solutes": ["NaCl"], "models": [surface], "molality": "0:1:1000"})
