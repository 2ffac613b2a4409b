from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tensiolyte as tl
from tensiolyte.chemistry.species import parse_ion, parse_salt, parse_solute
from tensiolyte.chemistry.units import parse_quantity, parse_unit

SALTS = [covered.solute for covered in tl.coverage("mpb") if covered.scale == "molality"]


@pytest.mark.parametrize("spelling", ["Ca+2", "Ca2+", "Ca++", "Ca", "ca²⁺", "calcium", "Ca^{2+}"])
def test_spellings_of_an_ion(spelling):
    assert parse_ion(spelling).name == "Ca+2"


@given(st.sampled_from(SALTS), st.sampled_from([str.lower, str.upper, " {} ".format]), st.booleans())
def test_a_salt_survives_any_case_and_subscripts(salt, change, subscripts):
    typed = change(salt).translate(str.maketrans("234", "₂₃₄") if subscripts else {})
    assert parse_salt(typed).name == salt


@given(st.text(max_size=20) | st.text("NaClK()+-234OHmolgL/% .", max_size=10))
def test_parsers_answer_or_refuse(text):
    for parse in (parse_solute, parse_unit, lambda text: parse_quantity(text, "K")):
        with suppress(tl.InputError):
            assert parse(text) is not None


@pytest.mark.parametrize(("text", "kelvin"), [("25C", 298.15), ("77 °F", 298.15), ("300", 300), ("-5degC", 268.15)])
def test_temperatures(text, kelvin):
    assert parse_quantity(text, "K") == pytest.approx(kelvin)


@given(st.sampled_from(SALTS), st.floats(1e-4, 0.2))
def test_every_scale_gives_the_same_solution(salt, m):
    mass, molarity = m * parse_salt(salt).molar_mass, m / (1 + m * parse_salt(salt).molar_mass)
    molarity *= tl.bulk_properties(salt, m).density
    for scale in (
        {"molarity": molarity},
        {"mass_fraction": mass / (1 + mass)},
        {"mole_fraction": m / (m + 1 / 0.0180153)},
    ):
        assert min(tl.bulk_properties(salt, **scale).molality.values()) == pytest.approx(m, rel=1e-10)


def test_every_unit_gives_the_same_brine():
    molal, grams = {"Na+": 1.0, "Ca+2": 0.25, "Cl-": 1.5}, {"Na+": 22.9898, "Ca+2": 40.078, "Cl-": 35.453}
    kilograms = 1 + sum(molal[ion] * grams[ion] for ion in molal) / 1000
    litres, expected = kilograms / tl.bulk_properties(molal).density, tl.surface_tension(molal).delta_sigma
    for unit, per, by_mass in [
        ("mol/L", litres, 0),
        ("mmol/L", litres / 1000, 0),
        ("mg/L", litres, 1),
        ("ppm", kilograms, 1),
        ("mg/kg", kilograms, 1),
    ]:
        amounts = {ion: m * (1000 * grams[ion] if by_mass else 1) / per for ion, m in molal.items()}
        assert tl.surface_tension(amounts, unit=unit).delta_sigma == pytest.approx(expected, rel=1e-8)


def test_a_small_imbalance_and_traces_are_reported():
    found = tl.surface_tension({"Na": 1.02, "Cl": 0.97, "HCO3": 0.01, "B": 0.001}, model="mpb")
    assert found.imbalance == pytest.approx(0.02)
    assert found.delta_sigma == pytest.approx(tl.surface_tension("NaCl", 1.0, model="mpb").delta_sigma, rel=1e-9)
    assert {"trace HCO3- counted as Cl-", "trace B left out"} < set(found.notes)


@pytest.mark.parametrize(
    ("solute", "arguments", "cause"),
    [
        ("NaCI2", {"molality": 1}, "did you mean"),
        ("NaCl", {"molality": -1}, "negative"),
        ("NaCl", {"molality": [1, np.nan]}, "finite"),
        ("NaCl", {"molality": []}, "empty"),
        ("NaCl", {"molality": "1"}, "must be a number"),
        ("NaCl", {"molality": range(10**9)}, "limit"),
        ("NaCl", {"molality": 1e9}, "impossible"),
        ("NaCl", {"molarity": 80}, "impossible"),
        ("NaCl", {"mass_fraction": 1.2}, "cannot exceed 1"),
        ("NaCl", {"mole_fraction": 1}, "impossible"),
        ("NaCl", {"molality": 1, "molarity": 1}, "give one of"),
        ("NaCl", {}, "none was given"),
        ("NaCl", {"molality": 1, "temperature": 25}, "298.15 K"),
        ("NaCl", {"molality": [1, 2], "temperature": [290, 300, 310]}, "do not match"),
        ("NaCl", {"molality": 1, "model": "leroy"}, "leroy2010"),
        ("NaCl", {"molality": 1, "steps": {"K+": tl.Step(3)}}, "has only"),
        ("CaCl2", {"molality": 1, "model": "leroy2010"}, r"no step for Ca\+2"),
        ({"Na+": 1, "Cl-": 0.5}, {}, "do not balance"),
        ({"Na+": 1, "HCO3-": 0.5, "Cl-": 0.5}, {"model": "mpb"}, "HCO3- is not modelled"),
        ({"Na": 1, "Na+": 1, "Cl": 2}, {}, "twice"),
        ({"NaCl": 1}, {"unit": "furlongs"}, "unit"),
        ({}, {}, "needs 1 to"),
        (None, {"molality": 1}, "must be a name"),
    ],
)
def test_bad_input_names_its_cause(solute, arguments, cause):
    with pytest.raises(tl.InputError, match=cause):
        tl.surface_tension(solute, **arguments)


@pytest.mark.parametrize("arguments", [(-1,), (np.nan,), (np.inf,), (1, np.nan), (1, -np.inf), ("4",)])
def test_bad_steps(arguments):
    with pytest.raises(tl.InputError):
        tl.Step(*arguments)


def test_only_more_than_a_trace_of_reacting_ions_gets_a_note_of_its_own():
    def is_noted(result):
        return any("would precipitate" in note for note in result.notes)

    assert not is_noted(tl.surface_tension("seawater", salinity=35))
    assert is_noted(tl.surface_tension({"Na+": 1, "Cl-": 1, "Ca+2": 0.04, "CO3-2": 0.04}))
