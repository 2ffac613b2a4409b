import numpy as np
import pytest
from scipy import constants

import tensiolyte as tl
from calibration import coalescence as study
from support import SHARED, needs_shared, rows_of


def percent(*arguments, **keywords):
    return tl.coalescence(*arguments, **keywords)["coalescence_percent"]


def test_which_electrolytes_inhibit():
    """As measured (Cellular-Adventures/salts-on-the-surface-pGM): 96 % in HCl, and under 3 % in the others."""
    acid = tl.coalescence("HCl", molarity=[0.01, 0.1, 0.36])
    assert min(acid["coalescence_percent"]) > 95
    assert acid["transition_factor"] == [None] * 3
    assert percent("NaCl", molarity=0.3)[0] < 10
    assert percent("HClO4", molarity=0.3)[0] < 10
    assert percent({"NaCl": 0.14, "HClO4": 0.14}, unit="mol/L")[0] < 10


def test_the_pressure_is_that_of_the_excesses():
    found, table = tl.profile("MgCl2", 0.05), tl.coalescence("MgCl2", 0.05)
    total = sum(found.excess[ion] ** 2 / (1000 * c) for ion, c in found.bulk_concentration.items())
    assert table["gibbs_marangoni_Pa"] == pytest.approx([4 * constants.R * 298.15 / 1e-8**2 * total], rel=1e-5)
    assert percent("MgCl2", 0.05, p50=table["gibbs_marangoni_Pa"][0] / 2, q=3) == pytest.approx([100 / 9])


@pytest.mark.parametrize(
    ("solute", "scale", "values"),
    [
        ("NaCl", "molality", [1e-4, 0.05, 3]),
        ("MgSO4", "molarity", [0.001, 1.5]),
        ("KCl", "mass_fraction", [0.001, 0.2]),
        ("CaCl2", "mole_fraction", [1e-4, 0.03]),
        ("seawater", "salinity", [1, 35]),
    ],
)
def test_the_factor_concentrates_a_solution_to_half(solute, scale, values, past_range):
    factor = np.array(tl.coalescence(solute, **{scale: values})["transition_factor"])
    assert percent(solute, **{scale: factor * values}) == pytest.approx([50] * len(values), abs=0.01)


def test_each_mixture_and_temperature_has_its_own_factor():
    rng = np.random.default_rng(0)
    brines, kelvin = {salt: rng.uniform(0, 0.05, 8) for salt in ("NaCl", "HClO4", "MgCl2")}, rng.uniform(294, 298, 8)
    factor = np.array(tl.coalescence(brines, unit="mol/L", temperature=kelvin)["transition_factor"])
    at_transition = {salt: factor * values for salt, values in brines.items()}
    assert percent(at_transition, unit="mol/L", temperature=kelvin) == pytest.approx([50] * 8, abs=0.01)


def test_pure_water_merges_and_has_no_factor():
    (row,) = tl.coalescence("NaCl", 0)
    assert (row["coalescence_percent"], row["transition_factor"], row["in_range"]) == (100, None, True)


@pytest.mark.parametrize(
    ("solution", "cause"), [({"molarity": 1}, "concentrations"), ({"molarity": 0.1, "temperature": 330}, "temperature")]
)
def test_solutions_unlike_the_measured_ones_are_marked(solution, cause):
    with pytest.warns(tl.RangeWarning, match=cause):
        assert tl.coalescence("NaCl", **solution)["in_range"] == [False]
    with pytest.raises(tl.InputError, match=cause):
        tl.coalescence("NaCl", strict=True, **solution)


def test_another_model_is_told_whose_numbers_it_borrows():
    def borrows(**keywords):
        return "fitted to the excesses of mpb2" in tl.coalescence("NaCl", 0.1, **keywords)["notes"][0]

    assert [borrows(), borrows(model="leroy2010"), borrows(model="leroy2010", p50=2000, q=3)] == [False, True, False]


def test_the_command(cli, tmp_path):
    rows = rows_of(cli("coalescence NaCl --p50 3kPa --q 2 --format csv --plot bubbles.png").out)
    molarity = [float(row["molarity_mol_L"]) for row in rows]
    expected = percent("NaCl", molarity=molarity, p50=3000, q=2)
    assert [float(row["coalescence_percent"]) for row in rows] == pytest.approx(expected, rel=1e-12)
    assert (tmp_path / "bubbles.png").exists()


@needs_shared
def test_the_measurements_are_met_by_the_numbers_that_the_study_fits():
    series = [one for one in study.electrolytes(SHARED / "data") if one.name not in study.NOT_IN_MPB2]
    tables = [one.call(tl.coalescence) for one in series]
    errors = np.concatenate(
        [table["coalescence_percent"] - one.percent for table, one in zip(tables, series, strict=True)]
    )
    assert (len(errors), np.sqrt(np.mean(errors**2)) < 9) == (137, True)
    fitted = study.fit_threshold([np.array(table["gibbs_marangoni_Pa"]) for table in tables], series)
    assert fitted == pytest.approx([tables[0].meta["threshold"][name] for name in ("p50_Pa", "q")], rel=2e-3)
