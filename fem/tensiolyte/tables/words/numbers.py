"""Numbers as spreadsheets in any locale write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tensiolyte.errors import InputError, quote, unknown

DECIMAL_MARKS = {"point": ".", "comma": ","}
_OTHER_MARK = {".": ",", ",": "."}
_NUMBER = re.compile(r"([-+]?)([0-9.,]*[0-9][0-9.,]*)((?:[eE][-+]?[0-9]+)?)")
_PLAIN = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,20})?")
# Thousands as in 1,234,567, or as in the Indian 12,34,567.
_GROUPED = {
    mark: re.compile(rf"[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+|[1-9]\d?(?:\{mark}\d\d)+\{mark}\d{{3}}") for mark in ".,"
}


class Exact(str):
    """A number that a workbook or data frame stored as one, so that its decimal point is beyond doubt."""

    __slots__ = ()


def tidy_number(cell: str) -> str:
    """Without typographic signs, and without spaces or apostrophes between thousands."""
    text = cell[:100].strip().lstrip("'")
    if not text.isascii():
        text = re.sub("[⁰¹²³⁴-⁹]", "^", text)  # or 10³ would become 103
        text = re.sub("[−–]", "-", unicodedata.normalize("NFKC", text))
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)


def is_number(cell: str) -> bool:
    """Also of a limit such as <0.1, and of a percentage."""
    return bool(_PLAIN.fullmatch(cell) or _NUMBER.fullmatch(tidy_number(cell).lstrip("< ").rstrip("% ")))


def _sure_mark(digits: str) -> str | None:
    """The decimal mark, if these digits alone show it."""
    if "." in digits and "," in digits:
        return digits[max(digits.rfind("."), digits.rfind(","))]
    for mark in ".,":
        if _GROUPED[mark].fullmatch(digits):
            return _OTHER_MARK[mark] if digits.count(mark) > 1 else None
        if digits.count(mark) == 1:
            return mark
    return None


def _sure_marks(columns: Iterable[Sequence[str]]) -> set[str]:
    """The decimal marks that any cell shows beyond doubt."""
    marks: set[str] = set()
    for cells in columns:
        for cell in cells:
            has_news = ("." in cell and "." not in marks) or ("," in cell and "," not in marks)
            if has_news and not isinstance(cell, Exact):
                match = _NUMBER.fullmatch(tidy_number(cell).lstrip("< "))
                if match and (mark := _sure_mark(match[2])):
                    marks.add(mark)
    return marks


def _marks_thousands(mark: str, cells: Iterable[str]) -> bool:
    """600 beside 1,100: a program that kept the zeros of the decimal 1,100 would have written 600,000 too."""
    texts = {cell.strip() for cell in cells if not isinstance(cell, Exact)}
    lengths = {len(text) for text in texts if text.isdigit()}
    keeps_zeros = any(text.endswith("0") and _GROUPED[mark].fullmatch(text) for text in texts)
    return keeps_zeros and max(lengths, default=0) == 3


@dataclass(frozen=True)
class Locale:
    """How a file means 1,234 and 1.234. A number that shows its own decimal mark, such as 1,5, needs neither."""

    decimal: str = ""
    thousands: str = ""
    is_assumed: bool = False
    """Whether neither a cell nor the delimiter shows the decimal mark."""

    @classmethod
    def named(cls, name: object) -> "Locale | None":
        if name not in (None, *DECIMAL_MARKS):
            raise unknown("decimal mark", name, DECIMAL_MARKS)
        return cls.with_decimal(DECIMAL_MARKS[str(name)]) if name else None

    @classmethod
    def with_decimal(cls, mark: str) -> "Locale":
        return cls(mark, _OTHER_MARK[mark])

    @classmethod
    def of(cls, used: Sequence[Sequence[str]], delimiter: str, others: Iterable[Sequence[str]] = ()) -> "Locale":
        """Settled by the columns that are `used`, or else by the delimiter and the table's `others`."""
        marks = _sure_marks(used)
        if len(marks) == 2:
            return cls()
        if marks == {","} and delimiter == ",":  # more likely a slip of the hand than a locale
            return cls(",")
        if marks:
            return cls.with_decimal(marks.pop())
        for mark in ",.":
            marked = [cells for cells in used if any(mark in cell for cell in cells)]
            if marked and mark == delimiter:  # one format is then likely to serve all the columns
                marked.append([cell for cells in used for cell in cells])
            if any(_marks_thousands(mark, cells) for cells in marked):
                return cls.with_decimal(_OTHER_MARK[mark])
        usual = "," if delimiter == ";" else "."
        elsewhere = _sure_marks(cells[:1000] for cells in others)
        if elsewhere == {usual}:
            return cls.with_decimal(usual)
        if elsewhere == {_OTHER_MARK[usual]} and delimiter != ",":
            return cls()
        return cls(usual, is_assumed=delimiter not in (",", ";"))

    @property
    def plain(self) -> re.Pattern[str]:
        """Matches the numbers that `float` reads as the file means them."""
        return _PLAIN if self.decimal == "." else re.compile("[0-9]{1,15}")

    def number(self, cell: str) -> float:
        match = _NUMBER.fullmatch(tidy_number(cell))
        if cell.startswith("="):
            raise InputError(
                f"{quote(cell)} is a formula that was never calculated; recalculate the workbook and save it"
            )
        if not match:
            raise InputError(f"{quote(cell)} is not a number" if cell.strip() else "the cell is empty")
        sign, digits, exponent = match.groups()
        mark = "." if isinstance(cell, Exact) or digits.isdigit() else self._decimal_mark(digits, exponent, cell)
        whole, _, decimals = digits.partition(mark)
        if _GROUPED[_OTHER_MARK[mark]].fullmatch(whole):
            whole = whole.replace(_OTHER_MARK[mark], "")
        if not (whole + decimals).isdigit():
            raise InputError(f"{quote(cell)} is not a number")
        value = float(f"{sign}{whole}.{decimals}{exponent}")
        if not math.isfinite(value):
            raise InputError(f"{quote(cell)} is too large")
        return value

    def _decimal_mark(self, digits: str, exponent: str, cell: str) -> str:
        if sure := _sure_mark(digits):
            return sure
        mark = "." if "." in digits else ","
        if exponent or mark == self.decimal or digits.count(mark) > 1:
            return mark
        if mark == self.thousands:
            return _OTHER_MARK[mark]
        raise InputError(
            f"{quote(cell)} is ambiguous: its {'point' if mark == '.' else 'comma'} may mark decimals or thousands; "
            "give --decimal point or --decimal comma"
        )

    def remark(self, columns: Iterable[Sequence[str]]) -> str | None:
        """How a number such as 1,234 was read, if the file has one whose reading is unusual or assumed."""
        decimal = self.decimal if self.is_assumed else self.decimal.strip(".")
        doubtful = [_GROUPED[mark] for mark in (self.thousands, decimal) if mark]
        for cells in columns:
            for pattern in doubtful:
                for cell in filter(pattern.fullmatch, cells):
                    if not isinstance(cell, Exact):
                        return f"numbers such as {cell} are read as {self.number(cell):.10g}; --decimal changes that"
        return None
