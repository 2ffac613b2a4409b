import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tensiolyte as tl
from calibration.gas_rows import Calibration, gas_rows, simulated_rows
from support import SHARED, needs_shared, rows_of
from tensiolyte.chemistry import water
from tensiolyte.chemistry.request import make_request
from tensiolyte.gases.co2_solubility import condensation_pressure
from tensiolyte.tension.curves import model_curves
from tensiolyte.tension.registry import resolve_settings


def against(gas, pressure, kelvin, molality=1.0, solute="NaCl", **more):
    return tl.surface_tension(solute, molality, temperature=kelvin, gas=gas, pressure=pressure, **more)


def test_pure_water_against_co2_is_the_published_correlation():
    # Mutailipu et al. (2024), as evaluated by another code.
    result = against("CO2", [3, 5.12, 8, 21.05], [298.6, 373.15, 393.15, 373.15], molality=0)
    assert result.sigma == pytest.approx([53.08, 47.05, 40.27, 28.63], abs=0.006)
    assert not result.delta_sigma.any()


@pytest.mark.parametrize("gas", ["CO2", "H2"])
def test_the_increment_is_over_water_against_the_same_gas(gas):
    brine, pure = against(gas, 10, 323.15, 2), against(gas, 10, 323.15, 0)
    assert brine.sigma - pure.sigma == pytest.approx(brine.delta_sigma, rel=1e-12)
    assert 0.7 < brine.delta_sigma / tl.surface_tension("NaCl", 2, temperature=323.15).delta_sigma < 1
    assert (brine.gas, brine.pressure, brine.in_range) == (gas, 10, True)


@pytest.mark.parametrize("gas", ["CO2", "H2"])
def test_a_trace_of_gas_leaves_the_tension_of_water(gas):
    assert against(gas, 0.005, 298.15, 0).sigma == pytest.approx(water.tension(np.array(298.15)), abs=0.03)


def test_air_is_the_default_and_has_no_pressure():
    default, named = tl.surface_tension("NaCl", 1), tl.surface_tension("NaCl", 1, gas="air")
    assert (named.sigma, named.pressure, named.density_difference) == (default.sigma, None, None)


@given(st.sampled_from(["CO2", "H2"]), st.floats(0.6, 50), st.floats(283.15, 423.15), st.floats(0.01, 5))
def test_salt_raises_the_tension_and_pressure_lowers_it(gas, pressure, kelvin, molality):
    result = against(gas, [[pressure], [0.9 * pressure]], kelvin, [0, molality])
    assert result.in_range.all()
    assert (np.diff(result.sigma, axis=1) > 0).all()
    assert (np.diff(result.density_difference, axis=1) > 0).all()
    assert result.sigma[0, 0] < result.sigma[1, 0]


def test_every_state_around_condensation_and_boiling_has_a_value():
    kelvin = np.linspace(274, 312, 153)[:, None]
    near = condensation_pressure(kelvin) * np.linspace(0.97, 1.03, 61)
    assert (against("CO2", near, kelvin, 0, model="marcus").sigma > 25).all()
    kelvin = np.linspace(274, 423, 150)[:, None]
    just_liquid = against("CO2", water.vapour_pressure(kelvin) * [0.9, 1.0, 1.001, 1.1], kelvin, 5, model="marcus")
    assert np.abs(just_liquid.sigma - just_liquid.delta_sigma - water.tension(kelvin)).max() < 0.1


def test_the_saturation_pressure_itself_has_a_density():
    from CoolProp.CoolProp import PropsSI

    assert against("CO2", PropsSI("P", "T", 290, "Q", 1, "CO2") / 1e6, 290.0).density_difference > 800


def test_density_differences_meet_measurements():
    # Aggelopoulos et al. (2010) for 0.045 mol/kg CaCl2, and Hosseini et al. (2022) for water.
    co2 = against("CO2", [5.07, 8.27], 300.15, 0.045, "CaCl2").density_difference
    assert co2 == pytest.approx([881.7, 254.6], abs=6)
    assert against("H2", 27.58, 373.15, 0).density_difference == pytest.approx(955.1, abs=1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"pressure": 10}, "a pressure needs a gas"),
        ({"gas": "CO2"}, "needs a pressure"),
        ({"gas": "CH4", "pressure": 10}, "no model for the gas 'CH4'"),
        ({"gas": None}, "no model for the gas"),
        ({"gas": "CO2", "pressure": 200}, "for 200 bar give 20 MPa"),
        ({"gas": "CO2", "pressure": 1e7}, "Pa give 10 MPa"),
        ({"gas": "H2", "pressure": 0}, "must be positive"),
        ({"gas": "H2", "pressure": np.nan}, "must be finite"),
        ({"gas": "H2", "pressure": 0.3, "temperature": 423.15}, "under its vapour pressure, 0.461 MPa"),
        ({"gas": "H2", "pressure": [1, 2], "temperature": [300, 310, 320]}, "do not match"),
        ({"gas": "CO2", "pressure": 10, "temperature": 500}, "473.15 kelvin"),
    ],
)
def test_bad_conditions_are_refused_with_their_cause(arguments, cause):
    with pytest.raises(tl.InputError, match=cause):
        tl.surface_tension("NaCl", 1, **arguments)


def test_alcohols_are_for_air_alone():
    with pytest.raises(tl.InputError, match="air alone"):
        against("CO2", 5, 298.15, solute="ethanol")


@pytest.mark.parametrize(
    ("pressure", "kelvin", "word"), [(5, 278.15, "hydrate"), (6.3, 298.15, "condensing"), (20, 298.15, "liquid")]
)
def test_hydrate_and_condensation_are_noted(pressure, kelvin, word):
    assert any(word in note for note in against("CO2", pressure, kelvin).notes)
    assert not any(word in note for note in against("CO2", pressure, 323.15).notes)


@pytest.mark.parametrize(
    ("solute", "pressure", "kelvin", "cause"),
    [
        ("NaCl", 60, 350, "pressure range of the tension against CO2"),
        ("NaCl", 20, 440, "temperature range of the tension against CO2"),
        ("NaBr", 20, 320, "pressure range of NaBr"),
        ("Na2CO3", 0.5, 300, "into bicarbonate"),
    ],
)
def test_what_is_not_checked_is_out_of_range(solute, pressure, kelvin, cause):
    with pytest.warns(tl.RangeWarning, match=cause):
        assert not against("CO2", pressure, kelvin, solute=solute).in_range


@pytest.mark.parametrize(
    ("columns", "solution"),
    [
        ({"NaCl (mol/kg)": [1]}, {"solute": "NaCl", "molality": 1}),
        ({"salinity": [35]}, {"solute": "seawater", "salinity": 35}),
    ],
)
def test_a_table_may_be_as_hot_as_a_call(columns, solution, past_range):
    expected = tl.surface_tension(**solution, temperature=450, gas="CO2", pressure=20).sigma
    columns = columns | {"T": [450], "P (MPa)": [20]}
    (row,) = tl.predict(columns, gas="CO2")
    assert (row["sigma_mN_m"], row["in_range"]) == (pytest.approx(expected), False)
    (series,) = tl.read_measurements(
        columns | {"IFT (mN/m)": [25]}, solution["solute"], gas="CO2", unit=None if "molality" in solution else "g/kg"
    )
    assert series.request.temperature.tolist() == [450]


def test_coolprop_is_imported_only_for_a_gas():
    program = (
        "import sys, tensiolyte as tl; tl.surface_tension('NaCl', 1, model='marcus'); print('CoolProp' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "False\n"


def test_the_commands_take_a_gas_and_any_unit_of_pressure(cli, tmp_path):
    rows = rows_of(
        cli("curve NaCl --molality 1,2 --gas co2 --temperature 50C --pressure 100bar,2900psi --format csv").out
    )
    assert [float(row["pressure_MPa"]) for row in rows] == pytest.approx([10, 10, 19.9948, 19.9948], abs=1e-4)
    assert float(rows[1]["sigma_mN_m"]) == pytest.approx(against("CO2", 10, 323.15, 2).sigma, abs=1e-3)
    assert cli("curve NaCl --molality 1 --gas H2 --pressure 1MPa:30MPa:4 --plot curve.png").status == 0
    compared = rows_of(cli("compare NaCl --molality 1 --gas H2 --pressure 10 --plot compare.png --format csv").out)
    assert float(compared[0]["sigma_mN_m"]) == pytest.approx(against("H2", 10, 298.15).sigma, rel=1e-12)
    assert {path.name for path in tmp_path.iterdir()} == {"curve.png", "compare.png"}


def test_many_pressures_are_the_axis_of_a_few_concentrations(cli, monkeypatch):
    drawn = []
    monkeypatch.setattr("tensiolyte.plots.figures.draw", lambda path, title, panels, **keywords: drawn.extend(panels))
    assert cli("curve NaCl --molality 1,3 --gas H2 --pressure 1:30:8 --plot curve.png").status == 0
    assert drawn[0].xlabel == "Pressure (MPa)"
    assert [curve.label for curve in drawn[0].curves] == ["298.15 K, 1 mol/kg", "298.15 K, 3 mol/kg"]


def test_scattered_conditions_are_drawn_as_increments_and_not_joined(past_range):
    request = make_request("NaCl", [300, 350, 450], molality=[1, 1, 2], gas="CO2", pressure=[5, 10, 20])
    (inside, outside), _ = model_curves(request, resolve_settings("NaCl", "marcus"), "marcus", 0)
    assert (inside.style, len(inside.x), outside.style, len(outside.x)) == ("points", 2, "crosses", 1)
    assert inside.y == pytest.approx(against("CO2", [5, 10], [300, 350], 1, model="marcus").delta_sigma)


def test_a_fit_against_a_gas_recovers_a_parameter(cli, tmp_path):
    molality, pressure = [0.5, 1, 2, 3, 4], [5, 10, 15, 20, 25]
    sigma = against("CO2", pressure, 323.15, molality, parameters={"Na+.energy": 0.4}).sigma
    lines = [f"{m},{10 * p},{tension}" for m, p, tension in zip(molality, pressure, sigma, strict=True)]
    (tmp_path / "ift.csv").write_text("\n".join(["NaCl (mol/kg),Pressure (bar),IFT (mN/m)", *lines]))
    data = tl.read_measurements("ift.csv", "NaCl", gas="CO2", temperature=323.15)
    fit = tl.fit(data, "Na+.energy")
    assert fit.values["Na+.energy"] == pytest.approx(0.4, abs=1e-3)
    assert fit.residuals["pressure_MPa"] == pytest.approx(pressure)
    done = cli("fit ift.csv --solute NaCl --gas CO2 --temperature 50C --free Na+.energy --save fit.toml --plot fit.png")
    assert done.status == 0
    assert tl.compare("NaCl", data=data[0], parameters="fit.toml").meta["errors"]["mpb2"]["rmse_mN_m"] < 0.01
    with pytest.raises(tl.InputError, match="against CO2"):
        tl.fit(data, "Na+.energy", gas="H2")


@pytest.mark.parametrize("kelvin", [298.15, 373.15])
def test_the_pressure_of_hydrogen_hardly_changes_the_effect_of_salt(kelvin):
    """For 5 mol/kg at 1 and 60 MPa, van Rooijen et al. simulate 7.0 and 7.0 mN/m at 298 K, and 6.7 and 7.1 at 373 K."""
    low, high = against("H2", [1, 50], kelvin, 5).delta_sigma
    assert high == pytest.approx(low, rel=0.05)
    assert high == pytest.approx(7.0, abs=1)


def test_the_uncertainty_of_a_brine_grows_with_the_pressure_of_hydrogen():
    """One laboratory finds that pressure weakens the effect of salt. That is not fitted, so it counts here."""
    water, brine = against("H2", [1, 50], 323.15, [[0], [3]]).uncertainty
    assert water[1] == water[0] < brine[0] < 0.8 * brine[1]


@needs_shared
@pytest.mark.parametrize("gas", ["CO2", "H2"])
def test_accuracy_on_the_measurements(gas, past_range):
    calibration = Calibration(SHARED / "data", gas)
    rows = calibration.rows
    result = rows.predicted()
    error = np.abs(result.sigma - rows.sigma)
    assert error[rows.charge > 0].mean() <= 1.25
    assert error[rows.charge == 0].mean() <= 1.0
    assert (error <= 2 * result.uncertainty).mean() >= 0.9
    assert np.abs(rows.density_errors()).mean() <= 15
    # The shipped numbers are those that the calibration gives today.
    refitted = calibration.errors(calibration.fitted(np.ones(len(rows), dtype=bool)))
    assert refitted == pytest.approx(result.sigma - rows.sigma, abs=0.02)


@needs_shared
def test_hydrogen_meets_the_increments_of_both_its_sources(past_range):
    """Each over its own water. A factor that follows the laboratory's trend with pressure gives 0.82 and 1.21."""
    for rows in (gas_rows(SHARED / "data", "H2"), simulated_rows(SHARED / "data")):
        assert np.abs(rows.increment_errors()).mean() <= 0.75
