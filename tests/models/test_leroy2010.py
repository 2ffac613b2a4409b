from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tensiolyte as tl
from support import rows_of

# Solved on the whole half-space by shooting with the first integral, by code that shares nothing with ours.
REFERENCE = rows_of((Path(__file__).parent / "leroy2010.csv").read_text())


def leroy(solute, *arguments, **options):
    return tl.surface_tension(solute, *arguments, model="leroy2010", **options)


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: f"{row['solute']}-{row['molality_mol_kg']}")
def test_reference_values(row):
    case = {
        "solute": row["solute"],
        "molality": float(row["molality_mol_kg"]),
        "temperature": float(row["temperature_K"]),
    }
    found, profile = leroy(**case), tl.profile(**case, model="leroy2010")
    ours = {
        "molarity_mol_L": found.molarity,
        "gamma": tl.bulk_properties(**case, model="leroy2010").mean_activity_coefficient,
        "surface_potential_mV": profile.potential[0],
        "delta_sigma_mN_m": found.delta_sigma,
        "delta_sigma_unit_gamma_mN_m": leroy(**case, variant="unit-activity").delta_sigma,
    }
    assert ours == pytest.approx({name: float(row[name]) for name in ours}, rel=1e-6)
    assert [1e6 * e for e in profile.excess.values()] == pytest.approx(
        [float(row["excess_per_ion_umol_m2"])] * 2, rel=1e-6
    )


@given(st.sampled_from(REFERENCE), st.lists(st.floats(-8, 0), max_size=5))
def test_a_value_does_not_depend_on_the_others_asked_for(row, exponents):
    top = next(covered.maximum for covered in tl.coverage("leroy2010") if covered.solute == row["solute"])
    m = [float(row["molality_mol_kg"]), *(top * 10.0 ** np.array(exponents))]
    found = leroy(row["solute"], m, temperature=float(row["temperature_K"]))
    assert found.delta_sigma[0] == pytest.approx(float(row["delta_sigma_mN_m"]), rel=1e-6)


@pytest.mark.parametrize("model", ["mpb", "leroy2010", "yu2000", "levin2000", "onsager-samaras"])
def test_pure_water_is_exactly_zero_and_shapes_are_kept(model):
    found = tl.surface_tension("NaCl", [[0, 0.1], [0.05, 0]], model=model)
    assert found.sigma.shape == found.in_range.shape == found.molality.shape == (2, 2)
    assert (
        found.delta_sigma[0, 0]
        == found.delta_sigma[1, 1]
        == tl.surface_tension("NaCl", 0, model=model).delta_sigma
        == 0
    )


def test_past_the_range_is_marked_and_warned_about_once():
    with pytest.warns(tl.RangeWarning, match="5.5 mol/kg") as caught:
        found = leroy("NaCl", [5, 6, 7])
    assert (len(caught), found.in_range.tolist()) == (1, [True, False, False])
    with pytest.raises(tl.InputError, match="past the range"):
        leroy("NaCl", 6, strict=True)


def test_any_ions_work_with_steps():
    """Equal walls leave no potential, so the tension is the osmotic pressure times their width."""
    walls, m = {"Mg+2": tl.Step(3), "Cl-": tl.Step(3)}, np.linspace(0, 1, 401) ** 2 * 2
    found, osmoles = leroy("MgCl2", m, steps=walls), 3 * m * tl.bulk_properties("MgCl2", m).osmotic_coefficient
    water_per_litre = np.append(found.molarity[1] / m[1], found.molarity[1:] / m[1:])
    pressure = 1000 * 8.314462618 * 298.15 * np.trapezoid(water_per_litre, osmoles)
    assert found.delta_sigma[-1] == pytest.approx(1000 * pressure * 3e-10, rel=1e-5)
