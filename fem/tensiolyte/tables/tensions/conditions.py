"""The temperature and pressure of each measurement, from the table or from the user."""

import numpy as np

from tensiolyte.chemistry.arrays import Floats, number_between
from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.choices import advice
from tensiolyte.tables.tensions.columns import ColumnReader
from tensiolyte.tables.tensions.roles import TENSIONS
from tensiolyte.tables.words.conditions import note_missing_temperature, temperature_in


def read_kelvin(reader: ColumnReader, given: float | None, degrees: str | None) -> Floats:
    """From a column, from the heading of the tensions, or from the user."""
    if "temperature" in reader.roles:
        return reader.condition("temperature", given, degrees)
    kelvin = ROOM_TEMPERATURE if given is None else number_between(given, "temperature", unit="K")
    heading = next(reader.sheet.headings[reader.roles[role]] for role in TENSIONS if role in reader.roles)
    if in_heading := temperature_in(heading):
        if given is not None and abs(kelvin - in_heading[0]) > 0.5:
            raise InputError(f"the column {quote(heading)} states another temperature than --temperature")
        kelvin = in_heading[0] if given is None else kelvin
        reader.account.note(f"the temperature is {kelvin:g} K, as {quote(heading)} says")
    else:
        note_missing_temperature(kelvin, reader.sheet.text_around, given is not None, reader.account)
    return np.full(len(reader.rows), kelvin)


def read_megapascals(reader: ColumnReader, given: float | None) -> Floats:
    """From a column, or from the user."""
    if "pressure" in reader.roles:
        return reader.condition("pressure", given, reader.chosen_unit("pressure"))
    if given is None:
        raise InputError(f"it has no column of pressure; give --pressure, or {advice('pressure (MPa)')}")
    return np.full(len(reader.rows), number_between(given, "pressure", unit="MPa"))
