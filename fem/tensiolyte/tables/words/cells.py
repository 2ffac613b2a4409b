"""What a result's cell says: a number, a limit that the result lies below, or nothing."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from tensiolyte.errors import InputError, quote
from tensiolyte.tables.words.numbers import Exact, Locale, is_number, tidy_number
from tensiolyte.tables.words.vocabulary import result_word

_NUMBER_AMONG_WORDS = re.compile(r"([^\d]*?)([-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?)(.*)")
_NUMBER_WITH_UNIT = re.compile(r"=[^=]|\s*<?\s*[-+]?\d[\d.,]*\s*(°|[a-zA-Zµμ]+/|ppm|([MCKF]|[Mk]?Pa|bar|psia?|atm)$)")


class Cell(NamedTuple):
    value: float = math.nan
    """NaN if nothing was analysed, and zero below a limit."""
    is_below: bool = False
    has_limit: bool = False


def read_cell(text: str, locale: Locale) -> Cell:
    text = without_spread(text)
    if (text[:1].isdigit() and text[-1:].isdigit()) or text.startswith("="):
        return Cell(locale.number(text))
    if is_missing(text):
        return Cell()
    words, number = _words_and_number(text)
    if "above" in words:
        raise InputError(f"{quote(text)} is above the range of its method, so the value is not known")
    if "below" in words and words <= {"below", "estimate"}:
        return Cell(0.0, True, bool(number))
    if not number or not words <= {"estimate"}:
        raise InputError(f"{quote(text)} is not a number")
    return Cell(locale.number(Exact(number) if isinstance(text, Exact) else number))


def without_spread(text: str) -> str:
    """72.1 of `72.1 ± 0.2`."""
    return text.partition("±")[0].strip() if "±" in text else text


def is_missing(text: str) -> bool:
    return not text or (not text[0].isdigit() and result_word(text) == "missing")


def is_placeholder(text: str) -> bool:
    """Whether a cell that is no amount stands for a missing one, as a word or a negative number does."""
    words, number = _words_and_number(text)
    return number.startswith("-") or not (number or "above" in words or text.startswith("="))


@lru_cache(maxsize=4096)
def _words_and_number(text: str) -> tuple[frozenset[str], str]:
    """The meanings of the words around a number, as in `<0.5`, `ND (0.5)` and `12 J`; and that number."""
    text = tidy_number(text).replace("≤", "<").replace("<=", "<").replace("≥", ">").lstrip("*")
    match = _NUMBER_AMONG_WORDS.fullmatch(text)
    before, number, after = match.groups() if match else (text, "", "")
    parts = [part.strip(" ()[]") for part in re.split(r"([<>])", f"{before}\0{after}")]
    words = [word.strip(" ()[]") for part in parts for word in part.split("\0")]
    # Beside a number, M is a unit and not the USGS remark.
    meanings = ("" if number and word in ("M", "m") else result_word(word) for word in words if word)
    return frozenset(meanings), number


def is_result(text: str) -> bool:
    """Whether the cell holds a number, with or without words beside it, or a word for one below a limit."""
    if is_missing(text):
        return False
    words, number = _words_and_number(text)
    return is_number(text) or words == {"below"} or (bool(number) and "" not in words)


def starts_with_number(text: str) -> bool:
    """Also of a formula, so that one without a value is refused and not passed over."""
    return is_number(without_spread(text)) or bool(_NUMBER_WITH_UNIT.match(text))


def with_flag(text: str, flag: str, limit: str = "") -> str:
    """The one cell that says what a result, its flag and its detection limit say in three."""
    meaning = result_word(flag)
    if meaning not in ("below", "above"):
        return text
    if is_number(text):
        sign = "<" if meaning == "below" else ">"
        return sign + text.lstrip("< ")
    if meaning == "below" and starts_with_number(limit):
        return "<" + limit.lstrip("< ")
    return flag if is_missing(text) else text


def split_unit(text: str) -> tuple[str, str]:
    """`12 mg/L` as the number and whatever follows it."""
    match = re.fullmatch(r"(\s*[<>]?\s*[-+−]?[\d.,]*\d(?:[ \xa0]\d{3})*(?:[eE][-+]?\d+)?)\s*(\D.*)", text)
    if not match:
        return text, ""
    return Exact(match[1]) if isinstance(text, Exact) else match[1], match[2].strip()
