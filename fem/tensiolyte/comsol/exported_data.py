"""Reads COMSOL's 1D data, plot, table and sectionwise exports."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.comsol.labels import NUMBER, Label, parse_label, split_labels
from tensiolyte.errors import InputError, quote
from tensiolyte.files.access import PathLike, read_bytes, text_lines

MAX_EXPORT_BYTES = 100_000_000
MAX_CURVES = 1000
_HEADER_KEYS = "Model|Version|Date|Dimension|Nodes|Elements|Expressions|Description|Length unit|Table"
_COORDINATES = "[xXrR]|x-coordinate|Arc length"
_STARTS_WITH_NUMBER = re.compile(rf'(?i)[\s",;]*(?:{NUMBER}|nan\b|-?inf\b)')
_COMPLEX = rf"(?:{NUMBER}(?=[-+]))?{NUMBER}i"


@dataclass(frozen=True, eq=False)
class Exported:
    """One curve, with its rows in the file's order."""

    label: Label
    column: int
    """Counted from 1, at the coordinate."""
    x: Floats
    values: Floats
    stacked: int | None
    """Its place, from 0, among curves that follow one another in one column."""

    @property
    def name(self) -> str:
        return self.label.text if self.stacked is None else f"{self.label.text} [{self.stacked + 1}]"


class _Row(NamedTuple):
    line_number: int
    text: str


class _Block(NamedTuple):
    """A run of rows, with the header line before it."""

    title: str
    rows: list[_Row]


def read_comsol(path: PathLike) -> tuple[list[Exported], str | None]:
    """The curves, and the length unit if the file states one."""
    lines, _ = text_lines(read_bytes(path, MAX_EXPORT_BYTES), path)
    try:
        return parse_comsol(lines)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_comsol(lines: list[str]) -> tuple[list[Exported], str | None]:
    header, sections = _split_sections(lines)
    dimension = header.get("Dimension", "1")
    if dimension != "1":
        kind = "no coordinate column (dimension 0)" if dimension == "0" else f"{dimension[:9]}D data"
        raise InputError(f"it holds {kind}; export the solution along a 1D domain")
    if not sections:
        raise InputError("it holds no rows of numbers")
    texts, table = _read_sectionwise(sections) if sections[0].title == "Coordinates" else _read_spreadsheet(sections)
    parts = np.split(table, _restarts(table[:, 0]))
    if len(parts) * (table.shape[1] - 1) > MAX_CURVES:
        raise InputError(f"it holds over {MAX_CURVES:,} curves")
    labels = [parse_label(text) for text in texts]
    _check_layout(header, labels, len(table))
    curves = [
        Exported(labels[index], index + 1, part[:, 0], part[:, index], place if len(parts) > 1 else None)
        for index in range(1, len(labels))
        for place, part in enumerate(parts)
    ]
    return curves, header.get("Length unit") or labels[0].unit or None


def _check_layout(header: dict[str, str], labels: list[Label], rows: int) -> None:
    if "Table" in header and not re.fullmatch(_COORDINATES, labels[0].expression):
        raise InputError(f"it is a table whose first column is {quote(labels[0].text)}, not a coordinate")
    if len(labels) < 2:
        raise InputError("it holds coordinates but no values")
    if labels[1].text in ("y", "Y") and "Dimension" not in header:
        raise InputError("it holds 2D or 3D data; export the solution along a 1D domain")
    promised = header.get("Nodes", "")
    if promised.isdecimal() and rows < int(promised[:12]):
        raise InputError(f"it is cut short: its header promises {promised[:12]} rows, and it has {rows}")


def _split_sections(lines: list[str]) -> tuple[dict[str, str], list[_Block]]:
    """The header's entries, and the runs of rows."""
    header: dict[str, str] = {}
    sections: list[_Block] = []
    title, starts_section, has_marked_title = "", True, False
    for number, raw_line in enumerate(lines, 1):
        line = _tidied(raw_line)
        if re.match(r"4\s+Mesh\b", line):
            raise InputError("it is a mesh file, not exported data")
        if not line.strip(',;"'):
            continue
        # Other programs write titles and labels after a #, or bare.
        is_marked = line.startswith(("%", "#"))
        if is_marked or not (sections or has_marked_title or _STARTS_WITH_NUMBER.match(line)):
            line = line.lstrip("%#").strip()
            entry = re.fullmatch(rf"({_HEADER_KEYS})\"?\s*[:,;\t]\s*(.*)", line.rstrip(",;") + " ")
            if entry and (entry[1] in header or (entry[1] == "Model" and sections)):
                raise InputError(f"a second export is appended at line {number}; save each in a file of its own")
            if entry:
                header[entry[1]] = entry[2].strip(' ",;')
            title, starts_section = "" if entry else line, True
            has_marked_title = is_marked and bool(title)
        else:
            if starts_section:
                sections.append(_Block(title, []))
                starts_section = False
            sections[-1].rows.append(_Row(number, line))
    return header, sections


def _tidied(line: str) -> str:
    """Without what spreadsheets and word processors add: quotes round a header line, and typographic signs."""
    line = unicodedata.normalize("NFKC", line).replace("−", "-").strip()
    return line.strip('"') if line.startswith('"%') else line


def _read_spreadsheet(sections: list[_Block]) -> tuple[list[str], Floats]:
    """The labels and the numbers of an export with a column for each expression."""
    rows = [row for section in sections for row in section.rows]
    table = _read_numbers(rows)
    return split_labels(sections[0].title, table.shape[1], _separator(rows[0].text)), table


def _read_sectionwise(sections: list[_Block]) -> tuple[list[str], Floats]:
    """The same for an export with a section of coordinates, and one titled `Data (label)` for each expression."""
    data = [section for section in sections if section.title.startswith("Data")]
    columns = [_read_numbers(section.rows) for section in (sections[0], *data)]
    if any(column.shape != (len(columns[0]), 1) for column in columns):
        raise InputError("its sections do not hold one coordinate and one value for each node")
    labels = [section.title.removeprefix("Data").strip()[1:-1] for section in data]
    return ["x", *labels], np.hstack(columns)


def _separator(first_row: str) -> str | None:
    """None stands for white space. A comma inside one of several words is a decimal comma."""
    for mark in ";|":
        if mark in first_row:
            return mark
    return "," if re.search(r",\s|^\S*,\S*$", first_row) else None


def _read_numbers(rows: list[_Row]) -> Floats:
    separator = _separator(rows[0].text)
    table = []
    for number, line in rows:
        cells = [cell.strip().strip('"').replace(",", ".") for cell in line.rstrip(",;").split(separator)]
        try:
            table.append([float(cell) for cell in cells])
        except ValueError:
            if any(re.fullmatch(_COMPLEX, cell[:80]) for cell in cells):
                raise InputError(f"line {number} has complex values, which this problem cannot have") from None
            raise InputError(f"line {number} has text among its numbers: {quote(line)}") from None
        if len(cells) != len(table[0]):
            raise InputError(f"line {number} has {len(cells)} values, and the first row {len(table[0])}")
    values = np.array(table)
    finite = (np.abs(values) < 1e100).all(axis=1)
    if not finite.all():
        number = rows[finite.argmin()].line_number
        raise InputError(f"line {number} has NaN or infinity, as for a point outside COMSOL's domain")
    return values


def _restarts(x: Floats) -> list[int]:
    """The rows where stacked curves start again. Rows in no order are one curve, as each is compared where it lies."""
    drops = np.flatnonzero(np.diff(x) < 0) + 1
    if len(drops) > MAX_CURVES:
        return []
    stacked = all(len(run) > 2 and run[0] == x[0] for run in np.split(x, drops))
    return drops.tolist() if stacked else []
