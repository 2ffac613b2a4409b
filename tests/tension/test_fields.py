import tracemalloc

import numpy as np
import pytest

import tensiolyte as tl
from tensiolyte.chemistry.request import make_request
from tensiolyte.tension import fields
from tensiolyte.tension.registry import resolve_settings
from tensiolyte.tension.result import result_arrays
from tensiolyte.tension.surface_tension import evaluate

NAN = float("nan")


def test_gaps_give_nan_and_leave_the_other_points_as_they_are():
    result = tl.surface_tension("NaCl", [[1], [NAN], [3]], temperature=[290, NAN], nan_policy="propagate")
    is_gap = np.array([[False, True], [True, True], [False, True]])
    for values in (result.sigma, result.delta_sigma, result.uncertainty, result.molarity):
        assert np.array_equal(np.isnan(values), is_gap)
    assert np.array_equal(result.in_range, ~is_gap)
    assert np.array_equal(result.notes[fields.GAP_NOTE], is_gap)
    assert result.sigma[~is_gap].tolist() == tl.surface_tension("NaCl", [1, 3], temperature=290).sigma.tolist()


def test_a_masked_value_is_a_gap_whatever_lies_under_the_mask():
    salinity = np.ma.masked_equal([35, -999], -999)
    activity = tl.bulk_properties("seawater", salinity=salinity, nan_policy="propagate").water_activity
    assert activity[0] == tl.bulk_properties("seawater", salinity=35).water_activity
    assert np.isnan(activity[1])


@pytest.mark.parametrize("shape", [(), (2, 3)])
@pytest.mark.parametrize(
    ("solute", "scale", "more"),
    [
        ("NaCl", "molality", {"gas": "H2", "pressure": 5}),
        ("seawater", "water_activity", {}),
        ("ethanol", "mole_fraction", {}),
    ],
)
def test_nothing_but_gaps(solute, scale, more, shape):
    result = tl.surface_tension(solute, **{scale: np.full(shape, NAN)}, **more, nan_policy="propagate")
    assert (np.shape(result.sigma), np.isnan(result.sigma).all(), np.any(result.in_range)) == (shape, True, False)
    assert list(result.notes) == [fields.GAP_NOTE]


def test_a_warning_does_not_count_the_gaps():
    with pytest.warns(tl.RangeWarning, match=r"\(1 of 3 points\)"):
        tl.surface_tension("NaCl", [1, NAN, 8], model="marcus", nan_policy="propagate")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"molality": [1, NAN]}, 'nan_policy="propagate"'),
        ({"molality": 1, "nan_policy": "omit"}, "unknown nan_policy"),
        ({"molality": [NAN, np.inf], "nan_policy": "propagate"}, "must be finite, not inf"),
        ({"molality": [NAN, -1], "nan_policy": "propagate"}, "cannot be negative"),
        ({"molality": 1, "temperature": [NAN, 25], "nan_policy": "propagate"}, "for 25 Celsius"),
        ({"molality": np.broadcast_to(1.0, 10**9)}, "the limit is 100,000,000"),
        ({"molality": np.ones((10**5, 1)), "temperature": np.full(10**5, 300)}, "the limit is 100,000,000"),
    ],
)
def test_what_is_no_gap_is_still_refused(arguments, cause):
    with pytest.raises(tl.InputError, match=cause):
        tl.surface_tension("NaCl", **arguments)


def test_blocks_give_what_one_batch_gives(monkeypatch):
    random = np.random.default_rng(1)
    brine = {"NaCl": random.uniform(0, 7, (10, 10)), "CaCl2": 0.1}
    request = make_request(
        brine, random.choice([280.0, 300.0, 320.0], 10), gas="H2", pressure=random.uniform(5, 9, (10, 1))
    )
    settings = resolve_settings("NaCl", "marcus").with_parameters({"Na+.increment": random.uniform(0, 2, 100)})
    whole, whole_notes = evaluate(request, settings)
    monkeypatch.setattr(fields, "BLOCK_POINTS", 7)
    pieced, notes = evaluate(request, settings)
    for name, values in result_arrays(whole).items():
        assert result_arrays(pieced)[name] == pytest.approx(values, rel=1e-12)
    assert {text: where.tolist() for text, where in pieced.notes.items()} == {
        text: where.tolist() for text, where in whole.notes.items()
    }
    assert set(notes.exceeded) == set(whole_notes.exceeded) != set()


def test_ten_million_points_need_little_more_memory_than_their_results():
    molality = np.full((1000, 10_000), NAN)
    molality[::10] = np.linspace(0, 0.4, 10_000)
    tracemalloc.start()
    result = tl.surface_tension("NaCl", molality, model="marcus", nan_policy="propagate")
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (kept < 64 * molality.size, peak - kept < 60e6) == (True, True)
    assert result.sigma[990, -1] == pytest.approx(tl.surface_tension("NaCl", 0.4, model="marcus").sigma, rel=1e-14)
    assert len(repr(result).splitlines()) < 16
