"""Each sample's ions against what else it states."""

import numpy as np
import pytest

import tensiolyte as tl
from benchmarks.damaged_analyses import DAMAGES, score, undamaged

BRINE = {"Na (mg/L)": 35000, "Ca (mg/L)": 4000, "Cl (mg/L)": 61050}
THIN = {heading: amount / 1000 for heading, amount in BRINE.items()}
STATED = {"TDS (g/L)": 100, "TDS (ppm)": 93600, "salinity": 94, "SG": 1.07, "density (kg/m3)": 1068, "EC (mS/cm)": 130}


def predicted(columns, **arguments):
    (row,) = tl.predict({heading: [cell] for heading, cell in columns.items()}, **arguments)
    return row


@pytest.mark.parametrize("heading", STATED)
def test_a_measure_that_agrees_changes_nothing_and_one_that_does_not_is_named(heading):
    stated = {heading: STATED[heading]}
    assert predicted(BRINE | stated).items() >= predicted(BRINE).items()
    assert f"{heading!r}, or the unit of all the ions, is most likely misread" in predicted(THIN | stated)["error"]


def test_a_salinity_as_chloride_is_no_sum_of_the_ions():
    assert predicted(BRINE | {"Salinity (mg/L as Cl)": 61050})["status"] == "ok"


@pytest.mark.parametrize("stated", [{"TDS": 100}, {"TDS": 100000}, {"EC": 130}, {"EC": 130000}, {"TDS (mg/L)": 0}])
def test_a_measure_with_no_unit_takes_a_usual_one_and_a_zero_is_a_blank(stated):
    assert predicted(BRINE | stated)["status"] == "ok"


def test_a_disagreement_counts_by_how_far_it_could_move_the_tension():
    assert predicted(THIN | {"TDS (mg/L)": 300})["status"] == "ok"
    row, truth = predicted(THIN | {"TDS (mg/L)": 10000}), predicted({key: 100 * value for key, value in THIN.items()})
    assert row["notes"].startswith("estimated because of ions that disagree with the dissolved solids")
    assert row["uncertainty_mN_m"] == pytest.approx(truth["sigma_mN_m"] - row["sigma_mN_m"], rel=0.3)


@pytest.mark.parametrize(
    "salt", ["Na 1; Cl 1", "K 1; Cl 1", "Ca 0.5; Cl 1", "Mg 0.5; S 0.5", "Na 1; S 0.5", "Li 1; Cl 1", "K 1; N(5) 1"]
)
@pytest.mark.parametrize("celsius", [10, 70])
def test_phreeqcs_density_and_conductivity_raise_no_doubt(salt, celsius):
    phreeqc = pytest.importorskip("phreeqc").Phreeqc()
    phreeqc.LoadBuiltInDatabase("phreeqc.dat")
    ions = {name: float(share) for name, share in map(str.split, salt.split(";"))}
    amounts = [{name: share * charge for name, share in ions.items()} for charge in (0.03, 0.5, 3)]
    blocks = ["".join(f"{name} {amount}\n" for name, amount in one.items()) for one in amounts]
    solutions = "".join(f"SOLUTION {n}\nunits mol/kgw\ntemp {celsius}\n{block}" for n, block in enumerate(blocks))
    phreeqc.RunString(f"{solutions}SELECTED_OUTPUT\nUSER_PUNCH\n-headings EC rho\n10 PUNCH SC, RHO\nEND\n")
    output = phreeqc.GetSelectedOutput()
    table = {name: [one[name] for one in amounts] for name in ions} | {"T (°C)": celsius}
    table |= {"EC (µS/cm)": output["EC"], "density (g/cm3)": output["rho"]}
    assert not any("disagree" in (row["error"] or row["notes"] or "") for row in tl.predict(table, unit="mol/kg"))


def test_the_low_density_of_a_hot_water_raises_no_doubt():
    assert predicted(THIN | {"T (°C)": 145, "density (g/cm3)": 0.9217})["status"] == "ok"


def test_the_surest_measure_decides():
    assert predicted(BRINE | {"TDS (g/L)": 100, "EC (µS/cm)": 130})["status"] == "ok"


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        ({"Ca (mg/L)": 4e6}, "'Ca (mg/L)' is most likely misread"),
        ({"Na (mg/L)": 35}, "'Na (mg/L)' is most likely misread"),
        ({"Na (mg/L)": 4000, "Ca (mg/L)": 35000}, "'Na (mg/L)' or 'Ca (mg/L)' is most likely misread"),
        ({"Cl (mg/L)": None, "Xq (mg/L)": 61050}, "'Xq (mg/L)' is most likely an ion"),
    ],
)
def test_the_column_at_fault_is_named(damage, named):
    row = predicted(BRINE | {"TDS (g/L)": 100} | damage)
    assert named in (row["error"] or row["notes"])


@pytest.mark.parametrize(
    "cells", [{"H2S": 30}, {"Li": 68, "Sr": 900}, {"SO4": "<5"}, {"SO4": 0}, {"Ba": "<1", "F": "<1"}, {"SiO2": 40}]
)
def test_a_row_with_no_major_ion_is_not_water(cells):
    assert "no major ion" in predicted({"Na": None, "Cl": None} | cells, unit="mg/L")["error"]


@pytest.mark.parametrize("cells", [{"Na": 0, "Cl": "<1"}, {"Li": 694, "Br": 7990}, {"KCl": 0}])
def test_a_stated_zero_and_a_rarer_salt_are_not_hollow(cells):
    assert predicted(cells, unit="mg/L")["status"] == "ok"


def test_the_blank_of_a_series_is_water():
    assert tl.predict({"Li": [0, 1], "Br": [0, 1]}, unit="mol/kg")["status"] == ["ok", "ok"]


@pytest.mark.parametrize("cells", [{"Fe (mg/L)": ">100"}, {"K (mg/L)": "lost"}, {"methanol (vol%)": 20}, {"urea": 2}])
def test_a_solute_of_unknown_size_is_not_left_out_in_silence(cells):
    assert predicted(BRINE | cells)["status"] == "estimated"


def test_a_fault_of_most_rows_is_said_once_of_the_file():
    table = tl.predict({heading: [amount] * 4 for heading, amount in (THIN | {"TDS (g/L)": 100}).items()})
    assert sum(note.startswith("4 of 4 samples have one fault") for note in table.meta["notes"]) == 1


def test_against_a_gas_a_missing_temperature_is_not_silent():
    assert predicted(BRINE, gas="H2", pressure=10)["notes"].startswith("estimated because of an assumed temperature")
    assert "give --temperature" in predicted(BRINE | {"P (bar)": 100}, gas="H2")["error"]
    assert predicted(BRINE | {"P (bar)": 100}, gas="H2", temperature=298.15)["status"] == "ok"


@pytest.fixture(scope="module")
def survey():
    return undamaged(np.random.default_rng(21), 300)


def test_few_sound_analyses_are_doubted(survey):
    assert np.mean(np.array(tl.predict(survey.columns)["status"]) != "ok") <= 0.02


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_analysis_is_refused_or_within_twice_its_uncertainty(damage, survey):
    outcome = score(survey, damage, np.random.default_rng(1))
    assert outcome.outside == 0
    assert 0 < outcome.refused < 0.8 * len(survey.cells)
