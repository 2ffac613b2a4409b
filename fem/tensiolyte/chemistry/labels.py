"""Inputs with labels, from pandas or xarray: how they are aligned, and the labels that a result then has.

Neither library is imported here unless a user's input is of it.
"""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tensiolyte.errors import InputError, quote

_UNLABELLED = {float, int, list, type(None), np.float64, np.ndarray}


@dataclass(frozen=True)
class Labels:
    shape: tuple[int, ...]
    axes: tuple[Any, ...] = ()
    """From pandas: the index, and of a DataFrame the columns."""
    dims: tuple[Any, ...] = ()
    coords: Any = None
    """From xarray, like `dims`."""

    def frame(self, columns: Mapping[str, NDArray[Any]]) -> Any:
        """A DataFrame with a row for each point. The columns are flat."""
        pandas = _library("pandas")
        if self.dims:
            return self.dataset(columns, {}).to_dataframe(dim_order=self.dims)
        axes = self.axes or [pandas.RangeIndex(size) for size in self.shape or (1,)]
        return pandas.DataFrame(columns, index=axes[0] if len(axes) == 1 else pandas.MultiIndex.from_product(axes))

    def dataset(self, columns: Mapping[str, NDArray[Any]], units: Mapping[str, str]) -> Any:
        """A Dataset shaped like the input. A column gives way to a coordinate of its name."""
        xarray = _library("xarray")
        coords = self.coords
        names = [axis.name for axis in self.axes] or [None] * len(self.shape)
        dims = self.dims or [f"dim_{number}" if name is None else name for number, name in enumerate(names)]
        if self.axes:
            coords = xarray.DataArray(np.broadcast_to(False, self.shape), list(self.axes), dims).coords
        variables = {
            name: (dims, values.reshape(self.shape), {"units": units[name]} if name in units else {})
            for name, values in columns.items()
            if name not in dims and name not in (coords or ())
        }
        return xarray.Dataset(variables, coords)


def _library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise ImportError(f"to_{name}() needs {name}, which is not installed") from None


def _is_of(values: object, library: str, *classes: str) -> bool:
    module = sys.modules.get(library)
    return module is not None and isinstance(values, tuple(getattr(module, name) for name in classes))


def as_composition(solute: Any) -> Any:
    """A dict from a DataFrame with a column for each ion, or from a Series of ions. Anything else as it is."""
    if not _is_of(solute, "pandas", "DataFrame", "Series"):
        return solute
    names = solute.axes[-1]
    if not names.is_unique:
        raise InputError(f"{quote(names[names.duplicated()][0])} is given twice in the composition")
    return dict(solute.items())


def aligned(given: dict[Any, Any], allow_gaps: bool = False) -> tuple[dict[Any, Any], Labels | None]:
    """The same inputs, with those that have labels matched by them. The keys name the inputs in messages."""
    if _UNLABELLED.issuperset(map(type, given.values())):
        return given, None
    of_pandas = {name: values for name, values in given.items() if _is_of(values, "pandas", "Series", "DataFrame")}
    of_xarray = {name: values for name, values in given.items() if _is_of(values, "xarray", "DataArray")}
    with_dims = [name for name, values in of_xarray.items() if values.ndim]
    if of_pandas and with_dims:
        raise InputError(
            f"{next(iter(of_pandas))} is from pandas and {with_dims[0]} from xarray, so their labels cannot be "
            "aligned; convert one, as with .to_xarray()"
        )
    if not of_pandas and not of_xarray:
        return given, None
    matched, labels = _aligned_by_pandas(of_pandas, allow_gaps) if of_pandas else _aligned_by_xarray(of_xarray)
    return given | matched, labels


def _aligned_by_pandas(given: dict[Any, Any], allow_gaps: bool) -> tuple[dict[Any, Any], Labels]:
    """The labels keep the order of the first input. A Series goes with the columns of a DataFrame, as in pandas."""
    axes = []
    for axis in range(-max(values.ndim for values in given.values()), 0):
        indexes = {name: values.axes[axis] for name, values in given.items() if values.ndim >= -axis}
        common = _common_index(indexes, allow_gaps)
        given = given | {
            name: given[name].reindex(common, axis=given[name].ndim + axis)
            for name, index in indexes.items()
            if not index.equals(common)
        }
        axes.append(common)
    return given, Labels(tuple(map(len, axes)), axes=tuple(axes))


def _common_index(indexes: dict[Any, Any], allow_gaps: bool) -> Any:
    first_name, first = next(iter(indexes.items()))
    if all(index.equals(first) for index in indexes.values()):
        return first
    for name, index in indexes.items():
        if not index.is_unique:
            twice = quote(index[index.duplicated()].tolist()[0])
            raise InputError(f"{name} has the label {twice} twice, so it cannot be aligned with the other inputs")
        if list(index.names) != list(first.names) and index.nlevels + first.nlevels > 2:
            raise InputError(f"the labels of {first_name} and {name} have different levels, and cannot be aligned")
        if not index.isin(first).any():
            raise InputError(f"{first_name} and {name} have no label in common, and cannot be aligned")
    common = reduce(lambda known, index: known.append(index[~index.isin(known)]), indexes.values())
    for name, index in indexes.items():
        if len(index) < len(common) and not allow_gaps:
            lacking = quote(common[~common.isin(index)].tolist()[0])
            raise InputError(f"{name} has no value for the label {lacking}, so the inputs cannot be aligned")
    return common.set_names(first.names)


def _aligned_by_xarray(given: dict[Any, Any]) -> tuple[dict[Any, Any], Labels]:
    """As in xarray's arithmetic: different dimensions make a grid, and shared ones keep the labels that all have."""
    xarray, names = sys.modules["xarray"], " and ".join(str(name) for name, values in given.items() if values.ndim)
    try:
        joined = xarray.align(*given.values(), join=xarray.get_options()["arithmetic_join"], copy=False)
    except ValueError as error:
        raise InputError(f"{names} cannot be aligned: {str(error).splitlines()[0]}") from None
    sizes = {dim: size for values in joined for dim, size in values.sizes.items()}
    if not all(sizes.values()) and all(values.size for values in given.values()):
        raise InputError(f"{names} have no label in common along {quote(min(sizes, key=sizes.__getitem__))}")
    grid = xarray.broadcast(*joined)
    coords = reduce(lambda known, values: known.merge(values.coords).coords, joined, xarray.Coordinates())
    return dict(zip(given, grid, strict=True)), Labels(grid[0].shape, dims=grid[0].dims, coords=coords)
