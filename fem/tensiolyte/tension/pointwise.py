"""What the results with a value for each point share: how they print, and how they get the labels of the input."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tensiolyte.chemistry.labels import Labels
from tensiolyte.chemistry.request import Request
from tensiolyte.files.table import Table, preview_html, preview_text

SHOWN_POINTS = 10
_UNITS = {"_mol_kg": "mol/kg", "_mol_L": "mol/L", "_K": "K", "_MPa": "MPa", "_mN_m": "mN/m", "_kg_m3": "kg/m^3"}
_UNITS |= {"_kg_L": "kg/L"}


class Pointwise(ABC):
    in_range: NDArray[np.bool_]
    _request: Request | None

    @abstractmethod
    def _arrays(self) -> dict[str, NDArray[Any]]:
        """The flat columns, whose names end in their units."""

    @abstractmethod
    def _title(self) -> str: ...

    def _shown(self) -> dict[str, NDArray[Any]]:
        return self._arrays()

    def _remarks(self) -> Iterable[str]:
        return ()

    def __repr__(self) -> str:
        return preview_text(*self._preview())

    def _repr_html_(self) -> str:
        return preview_html(*self._preview())

    def _preview(self) -> tuple[Table, str, Iterable[str]]:
        points = np.size(self.in_range)
        left_out = f" (the first {SHOWN_POINTS} of {points:,} points)" if points > SHOWN_POINTS else ""
        first = Table({name: values[:SHOWN_POINTS].tolist() for name, values in self._shown().items()})
        return first, self._title() + left_out, self._remarks()

    def _labels(self) -> Labels:
        return (self._request is not None and self._request.labels) or Labels(np.shape(self.in_range))

    def _dataset(self) -> Any:
        arrays = self._arrays()
        units = {name: unit for name in arrays for ending, unit in _UNITS.items() if name.endswith(ending)}
        return self._labels().dataset(arrays, units)
