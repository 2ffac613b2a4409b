"""A pandas DataFrame or a dict of columns as rows of text. pandas itself is never imported."""

from collections.abc import Iterable, Mapping, Sized
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

from tensiolyte.chemistry.quantities import in_unit, stated_unit
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.words.numbers import Exact


def is_frame(source: object) -> bool:
    return isinstance(source, Mapping) or (hasattr(source, "columns") and hasattr(source, "reset_index"))


def frame_rows(frame: Any, max_rows: int) -> list[tuple[int, list[str]]]:
    """The header as row 0, and then the rows from 1."""
    if not isinstance(frame, Mapping) and (any(frame.index.names) or frame.index.dtype.kind not in "iu"):
        frame = frame.reset_index(allow_duplicates=True)  # such an index names the samples or the ions
    named_columns = list(frame.items())
    lengths = {len(values) for _, values in named_columns if _is_column(values)}
    if len(lengths) > 1:
        raise InputError(f"the columns differ in length: {min(lengths):,} to {max(lengths):,} values")
    length = lengths.pop() if lengths else 1
    if length > max_rows:
        raise InputError(f"the table has {length:,} rows; the limit is {max_rows:,}")
    if not named_columns or not length:
        raise InputError("the table is empty")
    named_columns = [_with_unit(_heading(name), values) for name, values in named_columns]
    header = [name for name, _ in named_columns]
    columns = [_cells(name, values, length) for name, values in named_columns]
    return [(0, header), *enumerate(map(list, zip(*columns, strict=True)), 1)]


def _is_column(values: object) -> bool:
    is_scalar_array = getattr(values, "ndim", 1) == 0
    return isinstance(values, Sized) and not isinstance(values, str | bytes) and not is_scalar_array


def _heading(name: object) -> str:
    """Two levels of column names are a name and its unit."""
    if isinstance(name, tuple):
        first, *others = map(str, name)
        return " ".join([first, *(f"({other})" for other in others if other and not other.startswith("Unnamed"))])
    return str(name)


def _with_unit(heading: str, values: Any) -> tuple[str, Any]:
    """A column that carries its unit, as a quantity of pint does, as bare numbers under a heading with the unit."""
    if (stated := stated_unit(values)) in (None, "dimensionless"):
        return heading, getattr(values, "magnitude", values)
    for unit in ("K", "MPa", "mN/m", "mol/kg", "mol/L", "mg/L", "mg/kg", "S/m"):
        with suppress(InputError):
            return f"{heading} ({unit})", in_unit(values, heading, unit)
    return f"{heading} ({stated})", getattr(values, "magnitude", values)


def _cells(name: str, values: Any, length: int) -> list[str]:
    if hasattr(values, "tolist"):
        values = values.tolist()
    if not _is_column(values):
        return [_text(values)] * length
    if isinstance(values, set | frozenset) or not isinstance(values, Iterable):
        raise InputError(f"the column {quote(name)} must be a list or an array, not {quote(values)}")
    return [_text(value) for value in (values.values() if isinstance(values, Mapping) else values)]


def _text(value: Any) -> str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        if isinstance(value, Integral):
            return Exact(value) if int(value).bit_length() < 1000 else "inf"
        return Exact(repr(float(value))) if value == value else ""  # NaN differs from itself
    text = str(value)
    return "" if text in ("None", "<NA>", "NaT") else text


def original_value(cell: str) -> str | float:
    """A cell of a frame as the number that it was, or else as text."""
    if not isinstance(cell, Exact):
        return cell
    return int(cell) if cell.lstrip("-").isdigit() else float(cell)
