import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import constants as codata

import tensiolyte as tl
from common import measured_activities
from support import SHARED, needs_shared
from tensiolyte.chemistry import constants, water

BRINES = {
    "seawater": {"Na+": 0.486, "K+": 0.0106, "Mg+2": 0.0547, "Ca+2": 0.0107, "Cl-": 0.5688, "SO4-2": 0.0293},
    "formation": {"Na+": 2.5, "Ca+2": 0.6, "Mg+2": 0.2, "Cl-": 4.1},
}


def test_constants_are_codata():
    ours = constants.AVOGADRO, constants.BOLTZMANN, constants.ELEMENTARY_CHARGE, constants.VACUUM_PERMITTIVITY
    assert ours == pytest.approx((codata.N_A, codata.k, codata.e, codata.epsilon_0), rel=1e-9, abs=0)


def test_water_meets_quoted_values():
    kelvin = np.array([293.15, 298.15])
    assert water.permittivity(kelvin) == pytest.approx([80.10, 78.30], abs=0.005)
    # IAPWS G14-19 gives 73.0687 mN/m for 35 g/kg at 25 C, as a multiple of pure water's tension.
    assert water.tension(kelvin)[1] * (1 + 0.035 * (0.3766 + 0.002347 * 25)) == pytest.approx(73.0687, abs=1e-4)
    assert water.debye_huckel_slope(kelvin)[1] == pytest.approx(0.3915, abs=2e-4)


@pytest.mark.parametrize("brine", BRINES)
@pytest.mark.parametrize("celsius", [5, 25, 60])
def test_activities_agree_with_phreeqc(brine, celsius):
    from phreeqc import Phreeqc

    ions, code = BRINES[brine], Phreeqc()
    code.LoadBuiltInDatabase("pitzer.dat")
    totals = "\n".join(f"{'S(6)' if ion == 'SO4-2' else ion.rstrip('+-2')} {m}" for ion, m in ions.items())
    punch = f"SELECTED_OUTPUT\n-reset false\n-high_precision true\n-activities H2O {' '.join(ions)}"
    assert code.RunString(f"SOLUTION 1\nunits mol/kgw\ntemp {celsius}\n{totals}\n{punch}\nEND") == 0
    theirs = {name.removeprefix("la_"): 10 ** values[0] for name, values in code.GetSelectedOutput().items()}
    ours = tl.bulk_properties(ions, temperature=celsius + 273.15)
    activity = {ion: ions[ion] * gamma for ion, gamma in ours.activity_coefficient.items()}
    assert np.log(ours.water_activity) == pytest.approx(np.log(theirs["H2O"]), rel=0.005)
    for cation, anion, p, q in [
        ("Na+", "Cl-", 1, 1),
        ("Ca+2", "Cl-", 1, 2),
        ("Mg+2", "Cl-", 1, 2),
        ("Na+", "SO4-2", 2, 1),
    ]:
        if anion in ions:
            ratio = (activity[cation] / theirs[cation]) ** p * (activity[anion] / theirs[anion]) ** q
            assert ratio ** (1 / (p + q)) == pytest.approx(1, abs=0.01)


@given(st.lists(st.floats(0.01, 0.4), min_size=8, max_size=8), st.floats(275, 350))
def test_gibbs_duhem_holds_along_any_direction(numbers, kelvin):
    salts, start, direction = (
        ("NaCl", "MgCl2", "K2SO4", "CaCl2"),
        np.array(numbers[:4]) / 2,
        np.array(numbers[4:]) - 0.2,
    )
    path = {salt: m + np.array([-1e-5, 0, 1e-5]) * way for salt, m, way in zip(salts, start, direction, strict=True)}
    found = tl.bulk_properties(path, temperature=kelvin)
    ions = [m[1] * np.diff(np.log(m * found.activity_coefficient[ion])[::2])[0] for ion, m in found.molality.items()]
    solvent = np.diff(np.log(found.water_activity[::2]))[0] / water.MOLAR_MASS
    assert sum(ions) + solvent == pytest.approx(0, abs=1e-5 * np.abs(ions).sum() + 1e-12)


@needs_shared
@pytest.mark.parametrize(("model", "limit"), [("mpb", 0.6), ("yu2000", 0.5)])
def test_activity_coefficients_match_the_tables(model, limit, past_range):
    deviations = []
    for salt, (m, gamma, _) in measured_activities(SHARED / "data").items():
        found = tl.bulk_properties(salt, m, model=model)
        deviations.append(100 * np.nanmean(np.abs(found.mean_activity_coefficient / gamma - 1)[found.in_range]))
    assert len(deviations) == 26
    assert np.mean(deviations) < limit


def test_the_misprints_of_leroy_are_corrected():
    assert tl.bulk_properties("KNO3", 1, model="leroy2010").mean_activity_coefficient == pytest.approx(0.444, rel=0.015)
    assert tl.bulk_properties("HNO3", 6, model="leroy2010").mean_activity_coefficient == pytest.approx(1.171, rel=0.015)


def test_a_pair_without_parameters_is_refused_by_name():
    with pytest.raises(tl.InputError, match=r"no Pitzer parameters for La\+3 with I-"):
        tl.surface_tension("LaI3", 0.5)
