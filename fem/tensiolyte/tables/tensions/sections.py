"""A table of measurements in sections, each under a title that names its solute or its temperature."""

from bisect import bisect
from collections.abc import Callable

from tensiolyte.chemistry.species import find_solute
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import Account
from tensiolyte.tables.sheets.sheet import Sheet
from tensiolyte.tables.tensions.roles import is_title_word
from tensiolyte.tables.tensions.solutes import solute_in
from tensiolyte.tables.words.conditions import temperature_in
from tensiolyte.tables.words.numbers import Exact
from tensiolyte.tables.words.phrases import words_in

_MAX_NOTES = 10


def with_section_columns(sheet: Sheet, roles: dict[str, int], account: Account) -> tuple[Sheet, dict[str, int]]:
    """Adds a column, and its role, for what the titles between the rows say and no column does."""
    for role, heading, read in (
        ("solute", "section title", solute_in),
        ("temperature", "section title (K)", _kelvin_in),
    ):
        if role not in roles and (cells := _by_section(sheet, role, read, account)):
            roles = roles | {role: len(sheet.headings)}
            sheet = sheet.with_column(heading, cells)
    return sheet, roles


def _kelvin_in(title: str) -> str:
    kelvin_and_rest = temperature_in(title)
    return Exact(repr(round(kelvin_and_rest[0], 9))) if kelvin_and_rest else ""


def _is_title(text: str) -> bool:
    """Such as "KCl at 40 °C", and not a remark such as "rinsed with ethanol"."""
    kelvin_and_rest = temperature_in(text)
    words = words_in(kelvin_and_rest[1] if kelvin_and_rest else text)
    return all(is_title_word(word) or word.isdigit() or find_solute(word) or solute_in(word) for word in words)


def _by_section(sheet: Sheet, role: str, read: Callable[[str], str], account: Account) -> list[str] | None:
    """For each row, what the last title above it says. None unless that changes within the table."""
    said: dict[int, str] = {}
    for number, text in sheet.remarks.items():
        if number < sheet.row_numbers[-1] and (value := read(text)):
            if number < sheet.row_numbers[0] or _is_title(text):
                said[number] = value
            elif len(account.notes) < _MAX_NOTES:
                account.note(f"row {number} is taken for a remark, and does not change the {role}: {quote(text)}")
    numbers = sorted(said)
    sections = [bisect(numbers, row_number) - 1 for row_number in sheet.row_numbers]
    if sections[0] == sections[-1]:
        return None
    if sections[0] < 0:
        raise InputError(
            f"row {numbers[0]} starts a section of {quote(sheet.remarks[numbers[0]])}, but nothing names the {role} "
            f"of the rows above it; give them a title too, or add a column '{role}'"
        )
    cells = [said[numbers[section]] for section in sections]
    return cells if len(set(cells)) > 1 else None
