import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import constants

import tensiolyte as tl
from common import measured_alcohols, measured_tensions
from support import SHARED, needs_shared, rows_of
from tensiolyte.chemistry import water

ROUTES = {
    "levin_closed_form": ("levin2000", "closed-form"),
    "levin_screened_image": ("levin2000", "screened"),
    "onsager_samaras_gibbs": ("onsager-samaras", "gibbs"),
    "limiting_law": ("onsager-samaras", "limiting-law"),
}


@pytest.mark.parametrize(
    "row", rows_of((Path(__file__).parent / "levin2000.csv").read_text()), ids=lambda row: row["y"]
)
@pytest.mark.parametrize("route", ROUTES)
def test_levin_reference_to_its_printed_digits(row, route, past_range):
    half_bjerrum = 0.5e-10 * water.bjerrum_length(np.array(298.15))
    density = float(row["y"]) ** 2 / (16 * np.pi * half_bjerrum**3)
    model, variant = ROUTES[route]
    found = tl.surface_tension("NaCl", molarity=density / constants.N_A / 1000, model=model, variant=variant)
    ratio = found.delta_sigma / (1000 * constants.k * 298.15 * density * half_bjerrum)
    assert round(ratio, len(row[route].split(".")[1])) == float(row[route])


@pytest.mark.parametrize("model", ["levin2000", "onsager-samaras"])
def test_dilute_models_keep_to_their_salts_and_range(model):
    with pytest.raises(tl.InputError, match="1:1"):
        tl.surface_tension("CaCl2", 0.01, model=model)
    with pytest.warns(tl.RangeWarning):
        assert tl.surface_tension("KCl", molarity=[0.1, 0.2], model=model).in_range.tolist() == [True, False]


def test_phan_check_values():
    found = tl.surface_tension("ethanol", mole_fraction=[0.01, 0.05, 0.2, 0.5])
    assert found.model == "phan"
    assert found.sigma.round(3).tolist() == [63.025, 45.472, 29.872, 24.246]


@given(st.sampled_from(["methanol", "EtOH", "1-propanol", "isopropanol"]), st.floats(1e-6, 0.999))
def test_alcohols_gather_at_the_surface(name, x):
    found = tl.surface_tension(name, mole_fraction=[0, x, 1])
    assert found.sigma[0] > found.sigma[1] > found.sigma[2]
    assert (
        found.surface_mole_fraction[0] == 0 < x < found.surface_mole_fraction[1] < found.surface_mole_fraction[2] == 1
    )


@needs_shared
@pytest.mark.parametrize(
    ("name", "error"), [("ethanol", 0.35), ("1-propanol", 0.57), ("methanol", 0.25), ("2-propanol", 0.30)]
)
def test_alcohols_against_vazquez(name, error):
    x, sigma = measured_alcohols(SHARED / "data")[name]
    assert np.abs(tl.surface_tension(name, mole_fraction=x).sigma - sigma).mean() == pytest.approx(error, abs=0.005)


def test_yu_covers_its_31_salts(past_range):
    covered = tl.coverage("yu2000")
    assert len(covered) == 31
    for one in covered:
        found = tl.surface_tension(one.solute, one.maximum, model="yu2000")
        assert found.in_range
        assert -15 < found.delta_sigma < 35


def test_yu_on_dilution_is_the_ideal_surface_phase():
    slope = 1000 * constants.R * 298.15 / (55.51 * 7225) * 2 * 0.1219
    assert tl.surface_tension("NaCl", 1e-8, model="yu2000").delta_sigma == pytest.approx(slope * 1e-8, rel=1e-3)


def test_yu_mixtures_reduce_to_their_salts():
    mixed = tl.surface_tension({"NaCl": [2, 0, 1], "KCl": [0, 2, 1]}, model="yu2000").delta_sigma
    alone = [tl.surface_tension(salt, 2, model="yu2000").delta_sigma for salt in ("NaCl", "KCl")]
    assert mixed[:2] == pytest.approx(alone, rel=1e-8)
    assert min(alone) < mixed[2] < max(alone)


@needs_shared
def test_yu_on_pitzer_coefficients_has_the_known_deviation(past_range):
    errors = [
        np.abs(s.errors(model="yu2000", variant="pitzer")).mean() for s in measured_tensions(SHARED / "data").values()
    ]
    assert np.mean(errors) == pytest.approx(1.2, abs=0.05)


def test_without_dolfinx_these_run_and_the_others_say_how_to_get_it():
    script = """
import sys
sys.modules.update(dolfinx=None, mpi4py=None, petsc4py=None)
import tensiolyte as tl
for model in ("yu2000", "levin2000", "onsager-samaras"):
    tl.surface_tension("NaCl", 0.1, model=model)
tl.surface_tension("ethanol", mole_fraction=0.1)
try:
    tl.surface_tension("NaCl", 1)
except tl.TensiolyteError as error:
    print(error)
"""
    assert "tensiolyte[dolfinx]" in subprocess.check_output([sys.executable, "-c", script], text=True)


@pytest.mark.parametrize(("variant", "bulk"), [("msa", "yu2000"), ("pitzer", "mpb")])
def test_yu_converts_a_humidity_with_its_own_activities(variant, bulk):
    molality = tl.surface_tension("NaCl", water_activity=0.85, model="yu2000", variant=variant).molality
    assert tl.bulk_properties("NaCl", molality, model=bulk).water_activity == pytest.approx(0.85, abs=1e-7)
