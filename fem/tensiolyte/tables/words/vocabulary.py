"""The shipped tables of names, words and codes that users' files are read by."""

import fnmatch
import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

from tensiolyte.tables.spellings import spelling_csv

MAX_HEADING = 200
"""Characters. Longer text is a remark, and names nothing."""


def tidy(text: str) -> str:
    """With ordinary characters and single spaces."""
    text = text[:MAX_HEADING].replace("º", "°").replace("˚", "°").replace("−", "-").replace("–", "-")
    if "$" in text:  # LaTeX
        text = re.sub(r"[${}]|\\(?=[A-Za-z])", "", text)
    return " ".join(unicodedata.normalize("NFKC", text).replace("\u200b", "").split())


def name_key(text: str) -> str:
    """Lower case, without the spaces and punctuation that do not change a name."""
    return re.sub(r"[\s_,.:*&()\[\]{}]|-(?!\d)", "", text.lower())


def any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    """Matches the whole of a text against patterns in which * stands for any letters."""
    return re.compile("|".join(map(fnmatch.translate, patterns)))


@cache
def analyte_names() -> dict[str, dict[str, str]]:
    return {name_key(row["spelling"]): row for row in spelling_csv("analyte_names.csv")}


@cache
def qualifier_ranks() -> dict[str, int]:
    return {row["word"]: int(row["rank"]) for row in spelling_csv("heading_words.csv") if row["kind"] == "qualifier"}


@cache
def _heading_words(kind: str) -> re.Pattern[str]:
    return any_of(row["word"] for row in spelling_csv("heading_words.csv") if row["kind"] == kind)


def words_of_kind(kind: str, words: Iterable[str]) -> list[str]:
    """Those of the lower-case `words` that heading_words.csv lists under `kind`."""
    return [word for word in words if _heading_words(kind).match(word)]


@cache
def _column_roles() -> dict[str, str]:
    return {re.sub(r"[\W_]", "", row["spelling"].lower()): row["role"] for row in spelling_csv("column_roles.csv")}


@lru_cache(maxsize=8192)
def column_role(heading: str) -> str:
    """The heading's role in column_roles.csv, whatever stands in brackets after it; or an empty string."""
    name = re.sub(r"\s*[(\[].*[)\]]$", "", tidy(heading))
    return _column_roles().get(re.sub(r"[\W_]", "", name.lower()), "")


def _result_key(text: str) -> str:
    key = "".join(text[:MAX_HEADING].lower().split())
    return key.replace(".", "") or key


@cache
def _result_words() -> dict[str, str]:
    return {_result_key(row["spelling"]): row["meaning"] for row in spelling_csv("result_words.csv")}


def result_word(text: str) -> str:
    """The text's meaning in result_words.csv, or an empty string. A blank is "missing"."""
    key = _result_key(text)
    if key[:1].isdigit() or key[1:2].isdigit():  # -9999.0 is the usual placeholder, and -99.99 is not
        key = re.sub(r"\.0*$", "", text.strip())
    return _result_words().get(key, "") if key else "missing"


@cache
def usgs_parameters() -> dict[str, str]:
    """A heading, such as "Sodium, filtered (mg/L)", for each five-digit code."""
    return {row["code"]: f"{row['name']}, {row['unit']}" for row in spelling_csv("usgs_parameters.csv")}


def usgs_code(heading: str) -> str:
    """The code in `p00930`, `00930` or a time series' `1234_00010_00003`; or an empty string."""
    match = re.fullmatch(r"(?i)(?:[px]_?|\d+_(?=\d{5}))?(\d{5})(?:_\d{5})?", heading.strip())
    return match[1] if match else ""
