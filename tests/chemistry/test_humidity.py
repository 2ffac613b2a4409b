import re

import numpy as np
import pytest

import tensiolyte as tl
from support import rows_of

SALTS = {covered.solute: covered for covered in tl.coverage("mpb2") if covered.scale == "molality"}


def molality_at(solute, water_activity, **conditions):
    return tl.surface_tension(solute, water_activity=water_activity, model="marcus", **conditions).molality


@pytest.mark.parametrize("salt", SALTS)
def test_every_salt_returns_from_its_water_activity(salt, past_range):
    covered = SALTS[salt]
    molality = np.geomspace(1e-4, 1, 25) * covered.maximum
    kelvin = np.array([[covered.min_temperature], [298.15], [covered.max_temperature]])
    bulk = tl.bulk_properties(salt, molality, temperature=kelvin)
    activity = np.where(bulk.in_range, bulk.water_activity, np.nan)
    back = tl.surface_tension(salt, water_activity=activity, temperature=kelvin, model="marcus", nan_policy="propagate")
    direct = tl.surface_tension(salt, molality, temperature=kelvin, model="marcus")
    assert bulk.in_range[1].all()
    assert back.molality[bulk.in_range] == pytest.approx(direct.molality[bulk.in_range], rel=1e-8)


@pytest.mark.parametrize("model", ["mpb2", "mpb", "leroy2010", "yu2000"])
def test_the_tension_is_that_of_the_models_own_composition(model):
    activity = tl.bulk_properties("KCl", [0, 0.5, 2], model=model).water_activity
    result = tl.surface_tension("KCl", water_activity=activity, model=model)
    assert result.molality == pytest.approx([0, 0.5, 2], rel=1e-8)
    assert result.delta_sigma == pytest.approx(tl.surface_tension("KCl", [0, 0.5, 2], model=model).delta_sigma)
    assert result.water_activity.tolist() == activity.tolist()


def test_a_mixture_returns_whatever_the_size_of_its_ratios():
    random = np.random.default_rng(1)
    droplet = {salt: random.uniform(0.01, 1.2, 200) for salt in ("(NH4)2SO4", "H2SO4", "Na2SO4")}
    factor, kelvin = 10 ** random.uniform(-3, 3, 200), random.uniform(275, 320, 200)
    there = tl.bulk_properties(droplet, temperature=kelvin)
    ratios = {name: factor * molality for name, molality in droplet.items()}
    back = tl.bulk_properties(ratios, water_activity=there.water_activity, temperature=kelvin)
    for ion, molality in there.molality.items():
        assert back.molality[ion] == pytest.approx(molality, rel=1e-8)


def test_seawater_returns_also_under_pressure():
    for conditions in ({}, {"gas": "CO2", "pressure": 20, "temperature": 330}):
        activity = tl.bulk_properties("seawater", salinity=[5, 35, 110], **conditions).water_activity
        direct = tl.surface_tension("seawater", salinity=[5, 35, 110], model="marcus", **conditions)
        assert molality_at("seawater", activity, **conditions) == pytest.approx(direct.molality, rel=1e-8)


def test_ratios_may_be_by_mass():
    ions = tl.bulk_properties({"NaCl": 60, "KCl": 60}, unit="wt%", water_activity=0.9).molality
    assert ions["Na+"] / ions["K+"] == pytest.approx(74.551 / 58.443, rel=1e-4)


def test_past_saturation_is_marked():
    with pytest.warns(tl.RangeWarning, match="past the range of the Pitzer parameters of NaCl"):
        result = tl.surface_tension("NaCl", water_activity=[0.8, 0.6], model="marcus")
    assert result.in_range.tolist() == [True, False]
    with pytest.raises(tl.InputError, match="past the range"):
        tl.surface_tension("NaCl", water_activity=0.6, model="marcus", strict=True)
    notes = tl.surface_tension("Na2SO4", water_activity=[0.97, 0.9], model="marcus").notes
    assert notes["above the solubility of Na2SO4 at 25 C, 1.98 mol/kg"].tolist() == [False, True]


def lowest_activity(solute, **conditions):
    with pytest.raises(tl.InputError, match="no stable solution has a water activity of 1e-06") as refusal:
        tl.bulk_properties(solute, water_activity=[0.99, 1e-6], **conditions)
    return float(re.search(r"the lowest is (\S+)", str(refusal.value))[1])


@pytest.mark.parametrize(("salt", "kelvin"), [("KNO3", 298.15), ("NH4NO3", 298.15), ("LaCl3", 420), ("Na2SO4", 420)])
def test_an_unreachable_activity_is_refused_with_the_lowest(salt, kelvin, past_range):
    lowest = lowest_activity(salt, temperature=kelvin)
    scanned = tl.bulk_properties(salt, np.geomspace(0.01, 99.999, 4000), temperature=kelvin).water_activity
    first_branch = scanned[: np.append(np.diff(scanned) > 0, True).argmax() + 1]
    assert lowest == pytest.approx(first_branch.min(), rel=1e-3)
    assert tl.bulk_properties(salt, water_activity=lowest, temperature=kelvin).water_activity == pytest.approx(lowest)


@pytest.mark.parametrize(
    ("solute", "arguments", "cause"),
    [
        ("NaCl", {"water_activity": 85}, "for a humidity of 85 % give 0.85"),
        ("NaCl", {"water_activity": 0}, "above 0"),
        ("NaCl", {"water_activity": 0.9, "molality": 1}, "not molality and water_activity"),
        ("ethanol", {"water_activity": 0.9}, "phan has no water activity"),
        ({"NaCl": 0}, {"water_activity": 0.9}, "ratios are all zero"),
        ({"Na+": 1, "Cl-": 2}, {"water_activity": 0.9}, "do not balance"),
        ({"Na+": 1, "Cl-": 0}, {"water_activity": 0.9}, "do not balance"),
        ("La(SCN)3", {"water_activity": 0.9, "model": "marcus"}, "no Pitzer parameters"),
    ],
)
def test_bad_input_names_its_cause(solute, arguments, cause):
    with pytest.raises(tl.InputError, match=cause):
        tl.surface_tension(solute, **arguments)


@pytest.mark.parametrize("solute", ["(NH4)2SO4", "seawater", "NaCl=3,KCl=1"])
def test_the_command_takes_percent(solute, cli):
    rows = rows_of(cli(f"curve {solute} --humidity 95,85 --model marcus --format csv --plot humid.png").out)
    assert [row["water_activity"] for row in rows] == ["0.95", "0.85"]
    expected = molality_at({"NaCl": 3, "KCl": 1} if "=" in solute else solute, [0.95, 0.85])
    assert [float(row["molality_mol_kg"]) for row in rows] == pytest.approx(expected)


@pytest.mark.parametrize("amount", [{"water_activity": [0.95, 0.85]}, {"humidity": "95,85"}])
def test_a_sweep_takes_it_for_salts_mixtures_and_seawater(amount):
    recipe = {"NaCl": 3, "KCl": 1}
    table = tl.sweep({"solutes": ["NaCl", "seawater"], "models": "marcus", "mixtures": {"brine": recipe}, **amount})
    expected = [molality_at(solute, [0.95, 0.85]) for solute in ("NaCl", "seawater", recipe)]
    assert table["molality_mol_kg"] == pytest.approx(np.ravel(expected))
    assert table["water_activity"] == [0.95, 0.85] * 3


def test_the_command_refuses_a_fraction_for_a_humidity(cli):
    done = cli("curve NaCl --humidity 0.85")
    assert (done.status, "write 85" in done.err) == (2, True)
