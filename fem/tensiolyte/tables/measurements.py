"""Measured tensions: one solute's series, and how a table of them is read."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.chemistry.arrays import Floats, amounts, finite_array
from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.chemistry.gas_phase import AIR, parse_gas
from tensiolyte.chemistry.request import Request, Solute, aligned_solution, make_request
from tensiolyte.errors import InputError, quote
from tensiolyte.tables.account import Account
from tensiolyte.tables.choices import Choices, ChosenColumns
from tensiolyte.tables.pages import TableLike, open_document
from tensiolyte.tables.tensions.columns import require_plausible
from tensiolyte.tables.tensions.conditions import read_kelvin, read_megapascals
from tensiolyte.tables.tensions.detection import read_measurement_table
from tensiolyte.tables.tensions.scales import on_one_scale
from tensiolyte.tables.words.conditions import parse_temperature_unit
from tensiolyte.tables.words.numbers import Locale
from tensiolyte.tension.registry import solute_name


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Measurements:
    """One solute's measured tensions, for `fit` and `compare`.

    Args:
        solute: A salt, an alcohol, "seawater", or a dict of ions or salts with their concentrations in `unit`.
        molality: mol/kg of water. Give it, or one of the next four, with a single solute.
        molarity: mol/L.
        mass_fraction: kg/kg of solution.
        mole_fraction: mol/mol.
        salinity: g/kg, of seawater.
        unit: Of the concentrations in a dict; by default mol/kg.
        temperature: Kelvin, one for all points or one for each.
        sigma: The tensions in mN/m. Give these or `delta_sigma`.
        delta_sigma: Their increments over the pure solvent, in mN/m.
        uncertainty: mN/m, one for all points or one for each.
        weight: Likewise. Squared errors count by `weight / uncertainty^2`.
        source: Where the values are from.
        notes: Remarks, which a fit or a comparison repeats.
        gas: "air", "CO2" or "H2": what the tensions were measured against.
        pressure: MPa, absolute; one for all points or one for each. CO2 and H2 need it, and air takes none.

    Attributes:
        request: The compositions and temperatures.
        tension: The tensions or their increments, in mN/m.
        is_increment: Which of the two `tension` holds.
        weight: What each point's squared error is multiplied by.
        source: The file that the values were read from, or the text that was given.
        notes: For a series that was read from a table, how it was read.
        gas: "air", "CO2" or "H2".
        pressure: Each point's, in MPa. None against air.

    Raises:
        InputError: If a value is impossible, or the arrays differ in length.
    """

    request: Request
    tension: Floats
    is_increment: bool
    weight: Floats
    source: str
    notes: tuple[str, ...]
    gas: str = AIR
    pressure: Floats | None = None

    def __init__(
        self,
        solute: Solute,
        molality: ArrayLike | None = None,
        *,
        molarity: ArrayLike | None = None,
        mass_fraction: ArrayLike | None = None,
        mole_fraction: ArrayLike | None = None,
        salinity: ArrayLike | None = None,
        unit: str | None = None,
        temperature: ArrayLike = ROOM_TEMPERATURE,
        sigma: ArrayLike | None = None,
        delta_sigma: ArrayLike | None = None,
        uncertainty: ArrayLike = 1.0,
        weight: ArrayLike = 1.0,
        source: str = "",
        notes: tuple[str, ...] = (),
        gas: str = AIR,
        pressure: ArrayLike | None = None,
    ) -> None:
        if (sigma is None) == (delta_sigma is None):
            raise InputError("give either sigma or delta_sigma")
        measured = finite_array(delta_sigma if sigma is None else sigma, "the tension", "mN/m").size
        solute, given = aligned_solution(solute, {
            "molality": molality, "molarity": molarity, "mass_fraction": mass_fraction, "mole_fraction": mole_fraction,
            "salinity": salinity, "temperature": temperature, "pressure": pressure,
            "sigma": sigma, "delta_sigma": delta_sigma, "uncertainty": uncertainty, "weight": weight,
        })  # fmt: skip
        sigma, delta_sigma, uncertainty, weight = map(given.pop, ("sigma", "delta_sigma", "uncertainty", "weight"))
        request = make_request(solute, unit=unit, gas=gas, **given)
        tension = finite_array(delta_sigma if sigma is None else sigma, "the tension", "mN/m").ravel()
        spread, weights = amounts(uncertainty, "uncertainty", "mN/m").ravel(), amounts(weight, "weight").ravel()
        if {measured, len(tension)} != {len(request)} or not {len(spread), len(weights)} <= {1, len(request)}:
            raise InputError(f"each of the {len(request)} concentrations needs one tension, uncertainty and weight")
        if not 1e-9 <= spread.min() <= spread.max() <= 1e9 or weights.max() > 1e18:
            raise InputError("an uncertainty must lie between 1e-9 and 1e9, and a weight under 1e18")
        for value in (tension.min(), tension.max()):
            require_plausible(value, sigma is None)
        attributes = {
            "request": request,
            "tension": tension,
            "is_increment": sigma is None,
            "weight": weights / spread**2 * np.ones_like(tension),
            "source": source,
            "notes": notes,
            "gas": request.gas,
            "pressure": request.pressure,
        }
        for name, attribute in attributes.items():
            object.__setattr__(self, name, attribute)

    def __len__(self) -> int:
        return len(self.tension)

    def __repr__(self) -> str:
        source = f", from {self.source}" if self.source else ""
        return f"<Measurements of {self.solute} against {self.gas}, {len(self)} in all{source}>"

    @property
    def solute(self) -> str:
        """Its name, as results spell it."""
        return solute_name(self.request.solute)

    def increment(self, solvent_sigma: Floats) -> Floats:
        """The measured increments in mN/m, given the pure solvent's tension at each point."""
        return self.tension if self.is_increment else self.tension - solvent_sigma


def read_measurements(
    path: TableLike,
    solute: str | None = None,
    *,
    temperature: float | None = None,
    unit: str | None = None,
    tension_unit: str | None = None,
    temperature_unit: str | None = None,
    columns: ChosenColumns | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    gas: str = AIR,
    pressure: float | None = None,
) -> list[Measurements]:
    """Measured tensions from a table with one point a row, or from a grid of concentration by temperature.

    Args:
        path: A text file, a workbook, a pandas DataFrame or a dict of columns.
        solute: Needed unless a column or heading names it; otherwise it selects that solute's rows or sheet.
        temperature: In kelvin, for a table that has none; by default 298.15.
        unit: Of concentrations that have none, such as "mol/kg".
        tension_unit: Of tensions that have none, such as "mN/m".
        temperature_unit: "K", "C" or "F", for temperatures that have none.
        columns: The heading or number of the column for any of "concentration", "sigma", "delta_sigma",
            "temperature", "pressure", "uncertainty", "weight", "solute", "gas" and "unit"; and under "ignore", one
            or a list. A role may name the column's unit, as in "pressure (bar)".
        decimal: "point" or "comma", where the file does not show what 1,234 means.
        encoding: Of a text file; by default it is detected.
        sheet: The name of a workbook's sheet.
        gas: "air", "CO2" or "H2": what the tensions were measured against. If a column names each row's gas, it
            selects that gas's rows.
        pressure: In MPa, for a table against CO2 or H2 that has no column of pressures.

    Returns:
        A series for each solute, with tensions in mN/m. Its `notes` say how the table was read.

    Raises:
        InputError: If a column is missing or in doubt, or any cell that is used cannot be read.
    """
    if not isinstance(solute, str | None):
        raise InputError(f"solute must be a name, not {quote(solute)}")
    choices, degrees, gas = Choices(columns), parse_temperature_unit(temperature_unit), parse_gas(gas)
    locale = Locale.named(decimal)
    with open_document(path, encoding, sheet) as document:
        account = Account(notes=list(document.notes))
        reader, groups = read_measurement_table(document, solute, gas, choices, locale, account)
        concentrations, units = reader.concentrations(reader.chosen_unit("concentration") or unit)
        values = reader.tensions(reader.chosen_unit("sigma", "delta_sigma") or tension_unit)
        degrees = parse_temperature_unit(reader.chosen_unit("temperature")) or degrees
        values["temperature"] = read_kelvin(reader, temperature, degrees)
        if gas != AIR or pressure is not None:
            values["pressure"] = read_megapascals(reader, pressure)
        series, start = [], 0
        for name, solute_rows in groups.items():
            part = slice(start, start + len(solute_rows))
            start = part.stop
            arguments: dict[str, Any] = {role: column[part] for role, column in values.items()}
            arguments |= on_one_scale(concentrations[part], units[part], name)
            series.append(Measurements(name, **arguments, source=document.name, notes=tuple(account.lines()), gas=gas))
    return series
