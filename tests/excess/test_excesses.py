import numpy as np
import pytest
from numpy.polynomial import legendre
from scipy.constants import gas_constant

import tensiolyte as tl
from benchmarks.speed import random_brines
from support import rows_of


def excesses_in(row):
    return {name[7:-7]: value for name, value in row.items() if name.startswith("excess_")}


@pytest.mark.parametrize(
    ("salt", "model"),
    [("NaCl", "mpb2"), ("HCl", "mpb2"), ("H2SO4", "mpb2"), ("MgSO4", "mpb2"), ("NaI", "mpb"), ("KNO3", "leroy2010")],
)
def test_a_curve_equals_its_profiles(salt, model):
    molality = [1e-5, 0.003, 0.1, 2]
    for m, row in zip(molality, tl.surface_excess(salt, molality, model=model), strict=True):
        found = tl.profile(salt, m, model=model)
        assert excesses_in(row) == pytest.approx(found.excess, rel=1e-5, abs=0)
        assert row["potential_mV"] == pytest.approx(found.potential[0], rel=1e-5)


def test_random_brines_equal_their_profiles_and_are_neutral(past_range):
    brines, charges = random_brines(8), {"Na+": 1, "K+": 1, "Mg+2": 2, "Ca+2": 2, "Cl-": -1, "Br-": -1, "SO4-2": -2}
    for index, row in enumerate(tl.surface_excess(brines)):
        found = excesses_in(row)
        assert found == pytest.approx(tl.profile({ion: m[index] for ion, m in brines.items()}).excess, rel=1e-5, abs=0)
        assert abs(sum(charges[ion] * excess for ion, excess in found.items())) < 1e-6 * abs(found["Cl-"])


@pytest.mark.parametrize(
    ("ions", "model"),
    [({"Na+": 3, "Cl-": 3}, "leroy2010"), ({"Na+": 1, "Mg+2": 0.5, "Cl-": 1.6, "SO4-2": 0.2}, "mpb2")],
)
def test_their_gibbs_integral_is_the_increment(ions, model):
    points, weights = legendre.leggauss(16)
    t = (points + 1) / 2

    def diluted(factor=1.0):
        return {ion: m * t**4 * factor for ion, m in ions.items()}

    table = tl.surface_excess(diluted(), model=model)
    weaker, stronger = (tl.bulk_properties(diluted(np.exp(h)), model=model).activity_coefficient for h in (-1e-4, 1e-4))
    adsorption = sum(table[f"excess_{ion}_mol_m2"] * (1 + np.log(stronger[ion] / weaker[ion]) / 2e-4) for ion in ions)
    increment = -1000 * gas_constant * 298.15 * (adsorption * 2 / t) @ weights
    assert increment == pytest.approx(tl.surface_tension(ions, model=model).delta_sigma, rel=1e-4)


def test_a_grid_has_a_row_for_each_point_and_pure_water_has_none():
    table = tl.surface_excess("NaCl", molarity=[0, 0.5], temperature=[[290], [300]])
    assert (table["molarity_mol_L"], table["temperature_K"]) == ([0, 0.5] * 2, [290, 290, 300, 300])
    assert table["excess_Na+_mol_m2"][::2] == table["potential_mV"][::2] == [0, 0]
    assert "x = 0" in table.meta["dividing_surface"]


@pytest.mark.parametrize("call", [tl.surface_excess, tl.coalescence])
@pytest.mark.parametrize(("solute", "model"), [("NaCl", "marcus"), ("NaCl", "yu2000"), ("ethanol", None)])
def test_a_model_with_no_excesses_is_refused(call, solute, model):
    with pytest.raises(tl.InputError, match="has no surface excesses"):
        call(solute, 0.1, model=model)


def test_the_command(cli, tmp_path):
    done = cli("excess seawater --salinity 10,35 --format csv --plot excess.png")
    expected = tl.surface_excess("seawater", salinity=[10, 35])["excess_Mg+2_mol_m2"]
    assert [float(row["excess_Mg+2_mol_m2"]) for row in rows_of(done.out)] == expected
    assert (tmp_path / "excess.png").exists()
