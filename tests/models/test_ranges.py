"""The ranges of mpb2 and marcus, and the notes on their known disagreements."""

import pytest

import tensiolyte as tl
from support import rows_of

both_models = pytest.mark.parametrize("model", ["mpb2", "marcus"])


@both_models
def test_a_salt_is_in_range_only_as_far_as_its_rarest_ion(model):
    assert tl.surface_tension("NaSCN", 1, model=model).in_range
    with pytest.warns(tl.RangeWarning, match="surface data of SCN-, 1.25 mol/kg"):
        assert not tl.surface_tension("NaSCN", 2, model=model).in_range


@pytest.mark.parametrize(
    "covered", [one for one in tl.coverage("marcus") if one.scale == "molality"], ids=lambda one: one.solute
)
def test_the_coverage_ends_where_the_range_does(covered, past_range):
    found = tl.surface_tension(covered.solute, [covered.maximum, 1.02 * covered.maximum], model="marcus")
    assert found.in_range[0]
    if covered.limited_by != "saturation":  # a supersaturated solution is in range while its parameters are
        assert not found.in_range[1]
        assert any(covered.limited_by in note for note in found.notes)


def test_both_models_have_one_coverage():
    assert [one.maximum for one in tl.coverage("mpb2")] == [one.maximum for one in tl.coverage("marcus")]


@both_models
@pytest.mark.parametrize(
    "water",
    [
        {"Ca+2": 1e-3, "Mg+2": 4e-4, "Na+": 3e-4, "HCO3-": 2.4e-3, "SO4-2": 2e-4, "Cl-": 2.9e-4, "F-": 1e-5},
        {"Na+": 3.5, "Ca+2": 0.6, "Sr+2": 0.03, "Ba+2": 0.02, "Cs+": 1e-4, "Cl-": 4.78, "Br-": 0.02, "HCO3-": 1e-3},
    ],
    ids=["river", "oilfield"],
)
def test_natural_waters_stay_in_range(model, water):
    assert tl.surface_tension(water, model=model).in_range


@both_models
def test_seawater_is_in_range_at_every_salinity(model):
    assert tl.surface_tension("seawater", salinity=[1, 35, 120], model=model).in_range.all()


def test_an_ion_that_the_user_sets_has_no_range_of_ours():
    assert tl.surface_tension("NaSCN", 6, parameters={"SCN-.energy": -0.1}).in_range


def test_the_list_and_the_default_curve_follow_the_range(cli):
    (row,) = rows_of(cli("list NaSCN --model mpb2 --format csv").out)
    assert (row["maximum"], row["limited_by"]) == ("1.25", "the surface data of SCN-")
    assert float(rows_of(cli("curve NaSCN --format csv").out)[-1]["molality_mol_kg"]) == 1.25


def disagrees(solute, *arguments, **options):
    notes = tl.surface_tension(solute, *arguments, **options).notes
    return next((where.tolist() for text, where in notes.items() if "disagrees" in text), None)


@both_models
@pytest.mark.parametrize(("salt", "molality", "ion"), [("H2SO4", [6, 6.1, 20], "H+"), ("KOH", [4.5, 4.6, 12], "OH-")])
def test_a_known_disagreement_is_noted_until_the_user_refits(model, salt, molality, ion, past_range):
    assert disagrees(salt, molality, model=model) == [False, True, True]
    own = {f"{ion}.{'energy' if model == 'mpb2' else 'increment'}": 0.3}
    assert disagrees(salt, molality, model=model, parameters=own) is None


def test_a_disagreement_follows_the_ions_however_they_are_given(past_range):
    assert disagrees({"H+": 10, "HSO4-": 10})
    assert disagrees({"K+": 8, "OH-": 7.8, "CO3-2": 0.1})
    assert not disagrees({"NaOH": 8, "KOH": 0.1})
