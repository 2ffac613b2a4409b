import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tensiolyte as tl
from calibration.measured import published_correlations
from support import SHARED, needs_shared
from validation.uncertainty import errors_and_uncertainties

both_models = pytest.mark.parametrize("model", ["mpb2", "marcus"])


@both_models
def test_it_is_small_for_a_well_measured_salt(model):
    water, molal = tl.surface_tension("NaCl", [0, 1], model=model).uncertainty
    assert water == 0 < molal <= 0.23


@pytest.mark.parametrize("salt", ["CsCl", "AgNO3", "LaCl3", "NaHCO3", "NaSCN", "HCl"])
def test_it_is_wide_for_an_ion_without_data(salt):
    assert tl.surface_tension(salt, 1).uncertainty > 2 * tl.surface_tension("NaCl", 1).uncertainty


@both_models
def test_it_grows_on_both_sides_of_room_temperature(model, past_range):
    for kelvin in ([298.15, 323, 353, 423], [298.15, 283, 273, 253]):
        assert (np.diff(tl.surface_tension("NaCl", 5, temperature=kelvin, model=model).uncertainty) > 0.1).all()


@both_models
@pytest.mark.parametrize(("salt", "end"), [("NaCl", 6.148), ("SrCl2", 1.9)])
def test_at_twice_the_end_of_the_data_it_is_a_quarter_of_the_increment(model, salt, end, past_range):
    """NaCl's Pitzer parameters end first, and the surface data of strontium. There is no jump where they do."""
    found = tl.surface_tension(salt, end * np.array([1, 1.001, 2]), model=model)
    at_end, just_past, at_twice = found.uncertainty / found.delta_sigma
    assert just_past == pytest.approx(at_end, rel=0.01)
    assert at_twice == pytest.approx(np.hypot(at_end, 0.25), rel=0.05)


@both_models
@pytest.mark.parametrize(
    ("salt", "molality", "kelvin", "sigma"),
    [
        ("NaCl", 6.0, 263.15, 86.60),  # Dutcher, Wexler and Clegg (2010)
        ("NaCl", 6.0, 353.15, 71.47),
        ("NaCl", 9.4, 423.15, 61.98),
        ("H2SO4", 23.79, 298.15, 74.09),  # Vehkamaki et al. (2002)
    ],
)
def test_it_covers_the_far_ends_of_published_curves(model, salt, molality, kelvin, sigma, past_range):
    found = tl.surface_tension(salt, molality, temperature=kelvin, model=model)
    assert 0.5 < abs(found.sigma - sigma) / found.uncertainty < 2


@needs_shared
@both_models
@pytest.mark.parametrize(("salt", "rows"), [(None, 273), ("NaCl", 62)])
def test_it_covers_the_undisputed_curves_and_is_not_far_too_wide(model, salt, rows, past_range):
    curves = [one for one in published_correlations(SHARED / "data", disputed=False) if salt in (None, one.salt)]
    error, uncertainty = errors_and_uncertainties(curves, model)
    assert len(error) == rows
    assert np.mean(np.abs(error) <= 2 * uncertainty) >= 0.95
    assert np.mean(np.abs(error) <= uncertainty) <= 0.9


def test_against_a_gas_heat_counts_only_past_the_measurements(past_range):
    """The gases were measured up to 150 C, and their own spread holds the error there."""
    found = tl.surface_tension("NaCl", 5, temperature=[298.15, 423.15, 473.15], gas="CO2", pressure=20)
    room, hot, hotter = found.uncertainty
    assert hot < 1.1 * room < hotter


@given(st.lists(st.tuples(st.floats(0, 1), st.floats(0, 1), st.floats(250, 420)), min_size=2, max_size=5))
def test_a_point_does_not_depend_on_its_batch(points):
    def uncertainty(salty, rare, kelvin):
        brine = {"NaCl": np.round(9 * salty, 3), "NaSCN": np.round(3 * rare, 3)}
        with warnings.catch_warnings(action="ignore", category=tl.RangeWarning):
            return tl.surface_tension(brine, temperature=kelvin, model="marcus").uncertainty

    columns = np.array(points).T
    assert uncertainty(*columns) == pytest.approx([uncertainty(*point) for point in columns.T], rel=1e-10)
