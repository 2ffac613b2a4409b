"""Wide tables made to fit a terminal."""

import textwrap
from itertools import groupby
from typing import Any

from tensiolyte.files.table import Columns, Table
from tensiolyte.files.table_text import as_text, printable
from tensiolyte.parallel.outcomes import ORDER

MAX_TEXT = 16
GAP = 2
ESSENTIAL = ("sigma_mN_m", "status", "notes")
USEFUL = (
    "delta_sigma_mN_m", "uncertainty_mN_m", "pressure_MPa", "temperature_K", "molality_mol_kg",
    "density_difference_kg_m3", "dissolved_solids_g_kg", "charge_imbalance", "in_range",
)  # fmt: skip


def readable(table: Table, width: int | None) -> str:
    """A table of samples, with its notes gathered below it. With no `width`, every column is kept whole."""
    numbers: dict[str, int] = {}
    references = []
    for error, notes in zip(table["error"], table["notes"], strict=True):
        texts = [error] if error else (notes or "").split("; ")
        references.append(_as_ranges(sorted({numbers.setdefault(text, len(numbers) + 1) for text in texts if text})))
    columns = {name: values for name, values in table.columns.items() if name != "error"} | {"notes": references}
    footer = [f"{number}. {printable(text)}" for text, number in numbers.items()]
    if width is None:
        return "\n".join([as_text(columns), "", *footer]).rstrip() + "\n"

    shown, headings = _fitted(columns, width)
    if left_out := len(columns) - len(shown):
        footer.append(f"{left_out} more columns do not fit; --format csv or -o FILE gives them all.")
    wrapped = [textwrap.fill(line, width, subsequent_indent="   ") for line in footer]
    return "\n".join([as_text(shown, headings), "", *wrapped]).rstrip() + "\n"


def _fitted(columns: Columns, width: int) -> tuple[Columns, dict[str, str]]:
    """The input's first column, which usually names the sample, then the results, then as many others as fit."""
    names = list(columns)
    inputs = names[: min(map(names.index, ORDER & columns.keys()))]
    added = [name for name in reversed(names) if name not in (*ORDER, *inputs)]  # those of --add
    headings = {name: _shortened(" ".join(name.split())) if name in inputs else _on_two_lines(name) for name in columns}
    shown, room = {}, width + GAP
    for name in dict.fromkeys([*ESSENTIAL, *inputs[:1], *added, *USEFUL, *columns]):
        if name not in columns:
            continue
        values = [_shortened(value) for value in columns[name]]
        needed = GAP + max(map(len, as_text({name: values}, headings).splitlines()), default=-GAP)
        if needed <= room or name in ESSENTIAL:
            shown[name], room = values, room - needed
    return {name: shown[name] for name in columns if name in shown}, headings


def with_units_below(table: Table, hidden: tuple[str, ...]) -> str:
    """Narrow, as long names are broken over lines. An uncertainty stands beside its value, as "+/-"."""
    columns = {name: values for name, values in table.columns.items() if name not in hidden}
    return f"{as_text(columns, {name: _short_heading(name) for name in columns})}\n"


def _short_heading(name: str) -> str:
    quantity, _, unit = _on_two_lines(name).partition("\n")
    first, _, second = ("+/-" if quantity.endswith("uncertainty") else quantity).partition("_")
    return f"{first}\n{second}\n{unit}"


def _on_two_lines(name: str) -> str:
    """The unit goes under the quantity."""
    for unit in ("mN_m", "mol_m2", "mV", "percent", "mol_kg", "mol_L", "g_kg", "kg_m3", "MPa", "Pa", "K", "m"):
        if name.endswith(f"_{unit}"):
            return f"{name.removesuffix(f'_{unit}')}\n{unit.replace('_', '/')}"
    return name


def _shortened(value: Any) -> Any:
    return f"{value[: MAX_TEXT - 3]}..." if isinstance(value, str) and len(value) > MAX_TEXT else value


def _as_ranges(numbers: list[int]) -> str:
    """1, 2, 3 and 7 as "1-3,7"."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
