import numpy as np
import pytest

import tensiolyte as tl

pd = pytest.importorskip("pandas")
xr = pytest.importorskip("xarray")


def tension(*arguments, **keywords):
    return tl.surface_tension(*arguments, **keywords, model="marcus")


def test_series_are_paired_by_their_labels():
    molality = pd.Series([3.0, 1.0], pd.Index(["b", "a"], name="well"))
    result = tension("NaCl", molality, temperature=pd.Series({"a": 280.0, "b": 340.0}))
    expected = tension("NaCl", [3, 1], temperature=[340, 280])
    assert result.sigma.tolist() == expected.sigma.tolist()
    frame = result.to_pandas()
    assert frame.index.equals(molality.index)
    assert frame.to_dict("list") == expected.to_table().columns
    assert result.to_xarray()["sigma_mN_m"].sel(well="a") == expected.sigma[1]


def test_different_dimensions_make_a_grid():
    molality = xr.DataArray([1.0, 2.0], {"molality": [1.0, 2.0], "site": ("molality", ["x", "y"])}, "molality")
    kelvin = xr.DataArray([280.0, 340.0], {"temperature": [280.0, 340.0]})
    result = tension("NaCl", molality, temperature=kelvin)
    assert result.sigma.tolist() == tension("NaCl", [[1], [2]], temperature=[280, 340]).sigma.tolist()
    sigma = result.to_xarray()["sigma_mN_m"]
    assert (sigma.dims, sigma.attrs, sigma.site.values.tolist()) == (
        molality.dims + kelvin.dims,
        {"units": "mN/m"},
        ["x", "y"],
    )
    assert result.to_pandas().loc[(2.0, 280.0), "sigma_mN_m"] == result.sigma[1, 0]


def test_xarray_aligns_as_its_arithmetic_does():
    molality = xr.DataArray(np.arange(1.0, 7).reshape(2, 3), {"y": [0, 1], "x": [10, 20, 30]})
    kelvin = xr.DataArray(np.arange(280.0, 340, 10).reshape(3, 2), {"x": [40, 30, 20], "y": [1, 0]})
    found = tension("NaCl", molality, temperature=kelvin).to_xarray()
    xr.testing.assert_allclose(found["molality_mol_kg"] + found["temperature_K"], molality + kelvin)


def test_a_frame_of_values_aligns_as_pandas_does():
    molality = pd.DataFrame([[1.0, 2.0], [3.0, 4.0]], ["x", "y"], ["cold", "hot"])
    kelvin = pd.Series({"hot": 340.0, "cold": 280.0})
    frame = tension("NaCl", molality, temperature=kelvin).to_pandas()
    pd.testing.assert_frame_equal((frame["molality_mol_kg"] + frame["temperature_K"]).unstack(), molality + kelvin)


def test_a_frame_a_series_or_a_dataset_of_ions_is_a_composition():
    wells = pd.DataFrame({"Na": [23000, 2300], "Cl": [35450, 3545]}, ["deep", "shallow"])
    kelvin = pd.Series({"shallow": 290.0, "deep": 330.0})
    expected = tension(wells.to_dict("list"), unit="mg/L", temperature=[330, 290]).sigma
    assert tension(wells, unit="mg/L", temperature=kelvin).to_pandas()["sigma_mN_m"].tolist() == expected.tolist()
    assert tension(wells.to_xarray(), unit="mg/L", temperature=kelvin.to_xarray()).sigma.tolist() == expected.tolist()
    wells.attrs["units"] = "mg/L"
    assert tension(wells, temperature=kelvin).sigma.tolist() == expected.tolist()
    assert tension(wells.loc["deep"], temperature=330).sigma == pytest.approx(expected[0], rel=1e-14)
    assert tl.bulk_properties(wells).to_pandas()["water_activity"].idxmin() == "deep"


def test_levels_of_an_index_are_kept():
    index = pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)], names=["well", "visit"])
    molality, kelvin = pd.Series([1.0, 2, 3], index), pd.Series([280.0, 290, 300], index)
    result = tension("NaCl", molality, temperature=kelvin[::-1])
    assert result.to_pandas()["temperature_K"].equals(kelvin)
    assert result.to_xarray()["temperature_K"].sel(well="b", visit=1) == 300


def test_a_missing_label_is_a_gap_if_gaps_are_allowed():
    molality, kelvin = pd.Series({"a": 1.0, "b": 2.0}), pd.Series({"c": 300.0, "b": 290.0})
    sigma = tension("NaCl", molality, temperature=kelvin, nan_policy="propagate").to_pandas()["sigma_mN_m"]
    assert sigma.isna().equals((molality + kelvin).isna())


def test_a_missing_value_of_pandas_is_a_gap():
    frame = pd.DataFrame({"a": pd.array([1, None], dtype="Int64"), "b": [1.0, 2.0]})
    for molality in (frame, frame["a"]):
        assert np.array_equal(np.isnan(tension("NaCl", molality, nan_policy="propagate").sigma), molality.isna())


def test_measurements_are_aligned_with_their_concentrations():
    measured = tl.Measurements("NaCl", pd.Series({"a": 1, "b": 3}), delta_sigma=pd.Series({"b": 4.9, "a": 1.6}))
    assert measured.tension.tolist() == [1.6, 4.9]
    with pytest.raises(tl.InputError, match="needs one tension"):  # a grid would repeat each at every concentration
        tl.Measurements("NaCl", xr.DataArray([1, 3], dims="m"), delta_sigma=xr.DataArray([1.6, 4.9], dims="run"))


def test_depths_are_aligned_with_the_brine():
    pore = {"gas": "H2", "radius": "50nm", "model": "marcus"}
    table = tl.capillary("NaCl", pd.Series({"a": 1.0, "b": 2.0}), depth=pd.Series({"b": 900, "a": 500}), **pore)
    assert dict(zip(table["depth_m"], table["molality_mol_kg"], strict=True)) == {500: 1, 900: 2}


def test_plain_input_has_plain_labels():
    assert len(tension("NaCl", 1).to_pandas()) == 1
    assert tension("NaCl", 1).to_xarray()["sigma_mN_m"].shape == ()
    assert tension("NaCl", pd.Series([1, 2]), temperature=[[280], [290], [300]]).to_xarray().sizes == {
        "dim_0": 3,
        "dim_1": 2,
    }


@pytest.mark.parametrize(
    ("molality", "kelvin", "cause"),
    [
        (pd.Series({"a": 1, "b": 2}), pd.Series({"a": 290, "c": 300}), "molality has no value for the label 'c'"),
        (pd.Series({"a": 1, "b": 2}), pd.Series([290, 300]), "no label in common"),
        (pd.Series([1, 2], ["a", "a"]), pd.Series({"a": 290, "b": 300}), "has the label 'a' twice"),
        (pd.Series([1, 2]), xr.DataArray([290, 300]), "from pandas and temperature from xarray"),
        (xr.DataArray([1, 2]), xr.DataArray([290, 300, 310]), "cannot be aligned"),
        (xr.DataArray([1], {"x": [0]}), xr.DataArray([290], {"x": [1]}), "no label in common along 'x'"),
    ],
)
def test_what_cannot_be_aligned_is_refused(molality, kelvin, cause):
    with pytest.raises(tl.InputError, match=cause):
        tension("NaCl", molality, temperature=kelvin)


def test_an_ion_in_two_columns_is_refused():
    with pytest.raises(tl.InputError, match="'Na' is given twice"):
        tension(pd.DataFrame([[1, 1, 2]], columns=["Na", "Na", "Cl"]))
