"""The cells of an xlsx, xls or ods workbook, as they show. Only those that hold something are visited."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Any
from xml.etree import ElementTree

from tensiolyte.chemistry.units import find_temperature_unit
from tensiolyte.errors import InputError
from tensiolyte.files.access import PathLike
from tensiolyte.tables.words.cells import is_result
from tensiolyte.tables.words.headings import is_concentration_unit, is_unit
from tensiolyte.tables.words.numbers import Exact

MAX_UNPACKED_MB = {"xlsx": 500, "ods": 50}
"""An ods file is parsed whole, which takes far more memory."""
MAX_CELLS = 20_000_000
MAX_GAP = 100
"""Empty columns within a table. Whatever lies beyond a wider gap is a stray."""
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_TABLE, _OFFICE, _STYLE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("table", "office", "style"))


@dataclass
class Worksheet:
    name: str
    is_hidden: bool
    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    """By row and then by column, both from 0."""
    merged: list[tuple[range, range]] = field(default_factory=list)
    count: int = 0

    def put(self, row: int, column: int, text: str) -> None:
        if text:
            self.cells.setdefault(row, {})[column] = text
            self.count += 1
        if self.count > MAX_CELLS:
            raise ValueError(f"it has over {MAX_CELLS:,} cells")

    def rows(self) -> list[tuple[int, list[str]]]:
        """Those that hold something, each with its number. A merged title or heading stays in its first cell."""
        used = sorted({column for cells in self.cells.values() for column in cells})
        width = 1 + next((left for left, right in pairwise(used) if right - left > MAX_GAP), used[-1])
        for rows, columns in self.merged:
            text = self.cells.get(rows[0], {}).get(columns[0], "")
            reach = range(columns.start, min(columns.stop, width)) if is_result(text) or is_unit(text) else columns[:1]
            for row in filter(self.cells.__contains__, rows):
                if row == rows[0] or any(map(is_result, self.cells[row].values())):
                    self.cells[row].update(dict.fromkeys(reach, text))
        ends = {row: min(width, max(cells) + 1) for row, cells in sorted(self.cells.items())}
        return [(row + 1, [self.cells[row].get(column, "") for column in range(end)]) for row, end in ends.items()]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(content: bytes, path: PathLike) -> list[Worksheet]:
    try:
        if content.startswith(_OLD_EXCEL):
            return list(_xls_sheets(content))
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings(action="ignore"):
            kind = "ods" if "content.xml" in archive.namelist() else "xlsx"
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB[kind] * 10**6:
                raise InputError(f"{path} unpacks to over {MAX_UNPACKED_MB[kind]} MB; save it as CSV")
            return list(_ods_sheets(archive) if kind == "ods" else _xlsx_sheets(content, archive))
    except InputError:
        raise
    except ModuleNotFoundError as error:
        raise InputError(f"reading {path} needs the package {error.name}; install it, or save it as CSV") from None
    except Exception as error:  # a damaged workbook fails in any of several parsers
        raise InputError(f"{path} is damaged, protected or no workbook ({str(error)[:100]})") from None


def _number(value: float, number_format: str) -> str:
    """With every digit, and with what its format adds to its meaning: a percent sign, a < or a unit."""
    digits = repr(int(value) if float(value).is_integer() and abs(value) < 1e15 else value)
    if number_format == "General":
        return Exact(digits)
    for_positives = re.match(r'(?:"[^"]*"|\\.|[^;])*', number_format)[0]  # type: ignore[index]
    code, words = _LITERAL.sub("", for_positives), "".join(map("".join, _LITERAL.findall(for_positives))).strip()
    if "%" in code:  # 5% is stored as 0.05, unless the sign is in quotes
        return Exact(f"{100 * value:.15g}%")
    if is_concentration_unit(words) or (len(words) > 1 and find_temperature_unit(words)):
        return Exact(f"{digits} {words}")
    if thousands := re.search(r"[0#](,+)\s*$", "" if words else code):  # each final comma hides three digits
        return Exact(f"{value / 1000 ** len(thousands[1]):.15g}")
    return Exact(f"<{digits}" if "<" in code + words else digits)


def _xlsx_sheets(content: bytes, archive: zipfile.ZipFile) -> Iterator[Worksheet]:
    """openpyxl's public readers fill in every empty cell, or lose the merged ones, so its parser is used directly."""
    from openpyxl import load_workbook
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    # A program that cannot calculate stores 0 for each formula, and asks for a calculation on opening.
    settings = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    stand_ins = (None, 0) if re.search(rb'fullCalcOnLoad="(1|true)"', settings) else (None,)

    class CellParser(WorkSheetParser):
        def parse_cell(self, element: Any) -> dict[str, Any]:
            cell, formula = super().parse_cell(element), element.find(FORMULA_TAG)
            if formula is not None and cell["data_type"] == "n" and cell["value"] in stand_ins:
                cell["value"] = f"={formula.text or '...'}"
            return cell

    book = load_workbook(io.BytesIO(content), read_only=True)
    for source in book.worksheets:
        sheet = Worksheet(source.title, source.sheet_state != "visible")
        parser = CellParser(source._get_source(), source._shared_strings, True, book.epoch, book._date_formats)
        for cell in (cell for _, cells in parser.parse() for cell in cells if cell["value"] is not None):
            if type(cell["value"]) in (int, float):
                text = _number(cell["value"], ReadOnlyCell(source, **cell).number_format)
            else:
                text = str(cell["value"]).removesuffix(" 00:00:00")
            sheet.put(cell["row"] - 1, cell["column"] - 1, text)
        for area in parser.merged_cells.mergeCell if parser.merged_cells else []:
            sheet.merged.append((range(area.min_row - 1, area.max_row), range(area.min_col - 1, area.max_col)))
        yield sheet


def _xls_sheets(content: bytes) -> Iterator[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _number(cell.value, getattr(number_format, "format_str", "") or "")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode)).removesuffix(" 00:00:00")
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for source in book.sheets():
        merged = [(range(top, bottom), range(left, right)) for top, bottom, left, right in source.merged_cells]
        sheet = Worksheet(source.name, source.visibility != 0, merged=merged)
        for row, cells in enumerate(source.get_rows()):
            for column, cell in enumerate(cells):
                sheet.put(row, column, text(cell))
        yield sheet


def _ods_sheets(archive: zipfile.ZipFile) -> Iterator[Worksheet]:
    root = ElementTree.fromstring(archive.read("content.xml"))
    hidden = {style.get(_STYLE + "name") for style in root.iterfind(f".//*[@{_TABLE}display='false']/..")}
    for table in root.iter(_TABLE + "table"):
        sheet = Worksheet(table.get(_TABLE + "name", ""), table.get(_TABLE + "style-name", "") in hidden)
        rows = range(0)
        for row in table.iter(_TABLE + "table-row"):
            rows, columns = _run(rows.stop, row, "rows-repeated"), range(0)
            for cell in row:
                columns = _run(columns.stop, cell, "columns-repeated")
                if text := _ods_text(cell):
                    for place in product(rows, columns):
                        sheet.put(*place, text)
                    area = _run(rows.start, cell, "rows-spanned"), _run(columns.start, cell, "columns-spanned")
                    if max(map(len, area)) > 1:
                        sheet.merged.append(area)
        yield sheet


def _run(start: int, element: ElementTree.Element, counted: str) -> range:
    return range(start, start + int(element.get(f"{_TABLE}number-{counted}", 1)))


def _ods_text(cell: ElementTree.Element) -> str:
    shown = " ".join("".join(paragraph.itertext()) for paragraph in cell.iterfind("{*}p"))
    kind, value = cell.get(_OFFICE + "value-type"), cell.get(_OFFICE + "value")
    # A formula that failed has the value 0, and shows its error.
    if kind in ("float", "percentage") and value is not None and not shown.startswith(("#", "Err:")):
        return _number(float(value), "%" if kind == "percentage" else "<" if shown.startswith("<") else "General")
    is_uncalculated = kind is None and not len(cell) and _TABLE + "formula" in cell.attrib
    return "=..." if is_uncalculated else cell.get(_OFFICE + "date-value", shown)
