"""Files in the shapes of real public ones. Each must give the result of the clean file beside it."""

import json
from pathlib import Path

import pytest

import tensiolyte as tl
from support import rows_of

INPUTS = Path(__file__).parent / "inputs"
PREDICTED = {
    "temperature_suffix.csv": "",
    "unit_column.csv": "",
    "valence_sulfate.csv": "--unit mol/kg",
    "sodium_plus_potassium.csv": "--unit mg/L",
    "header_stolen.csv": "",
    "header_stolen_letters.csv": "",
    "detection_words.csv": "",
    "unit_names_species.csv": "",
    "valence_sulfate_units.csv": "",
    "long_format.csv": "",
    "ions_in_rows.csv": "",
    "parameter_codes.txt": "",
    "phreeqc_solution.pqi": "",
    "phreeqc_spread.pqi": "",
}


def output_of_both(cli, command, name):
    runs = [cli(command, path) for path in (INPUTS / name, (INPUTS / name).with_suffix(".clean.csv"))]
    assert [run.status for run in runs] == [0, 0], runs
    return [run.out for run in runs]


@pytest.mark.parametrize(("name", "flags"), [*PREDICTED.items(), ("unit_column.csv", "--unit mg/L")])
def test_predict(name, flags, cli):
    ours, twins = (
        [float(row["sigma_mN_m"]) for row in rows_of(out)]
        for out in output_of_both(cli, f"predict --format csv {flags}", name)
    )
    assert ours == pytest.approx(twins, abs=1e-9)


@pytest.mark.parametrize(("name", "flags"), [("header_stolen_fit.csv", ""), ("temperature_grid.csv", "--solute NaCl")])
def test_fit(name, flags, cli):
    ours, twins = map(json.loads, output_of_both(cli, f"fit --free Na+.d --format json {flags}", name))
    assert (ours["parameters"], ours["rows"]) == (twins["parameters"], twins["rows"])


def test_compare(cli):
    ours, twins = output_of_both(cli, "compare KCl --format csv", "salt_name_column.csv")
    assert ours == twins


MENDED = {
    "alkalinity_to_ph.csv": {},
    "derived_columns.csv": {"unit": "mg/L"},
    "formula_empty_string.xlsx": {},
    "hidden_sheet.xlsx": {},
    "hollow_row.csv": {},
    "merged_cells.xlsx": {},
    "molality_prefix.csv": {},
    "na_placeholder_as_sodium.csv": {},
    "percent_with_quotes.xlsx": {},
    "phreeqc_acid_brine.pqi": {},
    "phreeqc_co2_brine.sel": {},
    "phreeqc_co2_charged_brine.pqi": {},
    "phreeqc_h2so4.sel": {},
    "phreeqc_hcl.pqi": {},
    "phreeqc_kg_water.pqi": {},
    "phreeqc_mean_gammas.pqi": {},
    "phreeqc_soda_charge.pqi": {},
    "placeholder_cell.csv": {},
    "report_taken_as_long.csv": {},
    "second_temperature.csv": {},
    "total_over_dissolved.csv": {},
    "traces_in_micrograms.csv": {"unit": "mg/L"},
    "unknown_column_under_unit.csv": {"unit": "mol/kg"},
    "wqp_nondetect_no_limit.csv": {},
    "wqp_salinity_ppth.csv": {},
}
REFUSED = {
    "aerosol_per_air.csv": "m3 of air",
    "eq3_input.3i": "EQ3/6",
    "gwb_script.rea": "Geochemist's Workbench",
    "phreeqc_free_ions.sel": "-totals",
    "phreeqc_include.pqi": "INCLUDE$",
    "xlsxwriter_formula.xlsx": "formula that was never calculated",
    "xml_workbook.xls": "XML workbook",
}


@pytest.mark.parametrize("name", MENDED)
def test_a_hard_file_gives_the_tensions_of_its_twin(name):
    ours, twin = tl.predict(INPUTS / name, **MENDED[name]), tl.predict((INPUTS / name).with_suffix(".clean.csv"))
    assert ours["sigma_mN_m"] == pytest.approx(twin["sigma_mN_m"], abs=0.03)


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_cannot_be_read_is_refused_for_its_cause(name, cli):
    run = cli("predict", INPUTS / name)
    assert run.status == 2
    assert REFUSED[name] in run.err


def test_derived_columns_leave_no_doubt():
    assert tl.predict(INPUTS / "derived_columns.csv", unit="mg/L")["status"] == ["ok"] * 3


def test_the_temperature_of_the_bench_is_not_that_of_the_formation():
    path = INPUTS / "pwdb_lab_temperature.csv"
    assert "no temperature that belongs with its pressure" in tl.predict(path, gas="CO2")["error"][0]
    assert tl.predict(path, gas="CO2", temperature=350)["temperature_K"] == [350]
    assert tl.predict(path, gas="CO2", columns={"temperature": "TEMP"})["temperature_K"] == pytest.approx([293.15])
    assert tl.predict(path)["temperature_K"] == pytest.approx([293.15])


def test_waters_rich_in_bicarbonate_lie_close_to_pure_water():
    increments = tl.predict(INPUTS / "bicarbonate.csv")["delta_sigma_mN_m"]
    assert len(increments) == 3
    assert all(abs(increment) < 0.4 for increment in increments)
