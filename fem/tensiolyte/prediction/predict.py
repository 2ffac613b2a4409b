"""The tension of every brine in a table of analyses."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Ints, number_between
from tensiolyte.chemistry.gas_phase import AIR, checked_pressure, parse_gas, require_gas_with_pressure
from tensiolyte.chemistry.water import liquid_temperature
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.excess.additions import checked_additions
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Columns, Table, joined
from tensiolyte.parallel.outcomes import CAUSE, failures_in, in_order, outcomes
from tensiolyte.parallel.ranks import is_root, on_root, require_same_job, run_shared, together
from tensiolyte.parallel.tally import tally
from tensiolyte.plots.figures import require_plot_format
from tensiolyte.prediction.brines import Brines, joined_notes
from tensiolyte.prediction.plot import draw_samples
from tensiolyte.progress import Progress
from tensiolyte.tables.choices import ChosenColumns
from tensiolyte.tables.pages import TableLike
from tensiolyte.tables.samples import Samples, read_samples
from tensiolyte.tables.tensions.gas_column import note_other_gases
from tensiolyte.tension.columns import settings_record
from tensiolyte.tension.registry import ModelChoice, Parameters, resolve_settings

TARGET_CHUNKS = 32
MAX_CHUNK = 500


def predict(
    path: TableLike,
    *,
    temperature: float | None = None,
    gas: str = AIR,
    pressure: float | None = None,
    unit: str | None = None,
    temperature_unit: str | None = None,
    columns: ChosenColumns | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    model: ModelChoice | None = None,
    variant: str | None = None,
    steps: Mapping[str, Step] | None = None,
    parameters: Parameters | None = None,
    numerics: Numerics | None = None,
    strict: bool = False,
    add: str | Sequence[str] | None = None,
    plot: PathLike | None = None,
    comm: Any = None,
    progress: Progress | None = None,
) -> Table:
    """The surface tension of every sample in a table of analyses.

    Each sample's ions are checked against the dissolved solids, salinity, density, conductivity and pH that it states.
    A flaw, such as a disagreement with those or a missing ion, widens its uncertainty. A sample with a flaw past its
    limit has the status "estimated", and is refused only if that could move it by over 0.5 mN/m.

    Args:
        path: A text file, a workbook, PHREEQC input, a pandas DataFrame or a dict of columns.
        temperature: In kelvin, for samples that have none. Against air the default is 298.15.
        gas: "air", "CO2" or "H2".
        pressure: In MPa, for samples that have none. Against air there is no pressure, and such a column is ignored.
        unit: Of concentrations that have none, such as "mg/L".
        temperature_unit: "K", "C" or "F", for a column of temperatures that has none.
        columns: The heading or number of the column for any role: an ion or salt, as in "Na" or "Na (mg/L)";
            "alkalinity", "temperature", "pressure", "salinity", "TDS", "density", "conductivity" or "pH"; "unit";
            in a long table "sample", "analyte" and "value"; or "ignore". "sample" and "ignore" also take a list.
        decimal: "point" or "comma", where the file does not show what 1,234 means.
        encoding: Of a text file; by default it is detected.
        sheet: The name of a workbook's sheet; by default the one whose header names most.
        model: The name of the model. It, `variant`, `steps`, `parameters` and `numerics` are as for `surface_tension`.
        strict: Refuses every sample that would be "estimated".
        add: "excess", "coalescence" or both, for the columns of `surface_excess` and `coalescence` too.
        plot: A .png, .pdf or .svg file in which to draw the tensions against salinity.
        comm: An MPI communicator to share the samples over. Its first rank gets the table, the others an empty one.
        progress: Called with the work that is done and its total.

    Returns:
        One row a sample: the input's own columns, and then the results, with tensions in mN/m. `status` is "ok",
        "estimated" (with the reason in `notes`), "bad input" or "failed" (with the cause in `error`).
        `meta["summary"]` counts the rows by status and cause, and `meta["failures"]` lists those with no result.
        `meta["reading"]` records the layout and the columns that were used and ignored, and `meta["notes"]` says that
        and every assumption in words.

    Raises:
        InputError: If the table as a whole cannot be read.
    """
    settings = together(comm, lambda: resolve_settings("mixture", model, variant, parameters, steps, numerics))
    together(comm, lambda: settings.model.check(settings))
    gas = parse_gas(gas)
    additions = checked_additions(add, settings, gas)
    if temperature is not None:
        temperature = float(liquid_temperature(number_between(temperature, "temperature", unit="K"), gas != AIR))
    if pressure is not None:
        require_gas_with_pressure(gas, has_pressure=True)
        pressure = float(checked_pressure(number_between(pressure, "pressure", unit="MPa")))
    if plot is not None:
        require_plot_format(plot)

    job = {"settings": settings_record(settings), "conditions": (temperature, gas, pressure, unit, strict, add)}
    job["table"] = on_root(comm, lambda: _name(path)) if path is None else _name(path)  # only the first rank reads
    require_same_job(comm, job, "For a separate job on each rank, leave out comm")

    def read() -> Samples:
        samples = read_samples(
            path, temperature=temperature, unit=unit, temperature_unit=temperature_unit, columns=columns,
            decimal=decimal, encoding=encoding, sheet=sheet, against_gas=gas != AIR,
        )  # fmt: skip
        note_other_gases(gas, samples.headings, samples.columns, samples.account)
        return samples

    brines = Brines(on_root(comm, read), gas, pressure, strict)
    refusals = brines.refusals()
    chunks = _chunks(brines, np.array([row for row in range(len(brines.samples)) if row not in refusals], np.intp))
    costs = {index: float(len(chunk)) for index, chunk in enumerate(chunks)}
    compute = partial(brines.compute, settings=settings, additions=additions)
    computed = run_shared(comm, costs, lambda index: outcomes(compute, chunks[index]), progress)
    if not is_root(comm):
        return Table({})

    results = joined([*(computed[index] for index in costs), *refusals.values()])
    order = np.argsort(np.concatenate([*chunks, list(refusals)])).tolist()
    results = {name: [values[place] for place in order] for name, values in results.items()}
    table = _table(brines.samples, results, {"gas": gas, **settings_record(settings)})
    if plot is not None:
        draw_samples(plot, table)
    return table


def _name(table: TableLike) -> str:
    return str(table) if isinstance(table, str | os.PathLike) else "a table in memory"


def _chunks(brines: Brines, rows: Ints) -> list[Ints]:
    """The chunks do not depend on the number of ranks, so no digit of a result does."""
    size = min(max(len(rows) // TARGET_CHUNKS, 1), MAX_CHUNK)
    return [group[start : start + size] for group in brines.groups(rows) for start in range(0, len(group), size)]


def _table(samples: Samples, results: Columns, settings: dict[str, Any]) -> Table:
    causes, results = results.get(CAUSE, [None] * len(samples)), in_order(results)
    for row, notes in samples.notes.items():
        results["notes"][row] = joined_notes(results["notes"][row], *notes)
    summary = tally(results["status"], causes, results["error"], samples.row_numbers)
    for entry in summary:
        if entry["cause"] and entry["rows"] > max(2, len(samples) / 2):
            row = samples.row_numbers.index(entry["first_row"])
            example = results["error"][row] or results["notes"][row]
            samples.account.note(
                f"{entry['rows']:,} of {len(samples):,} samples have one fault, which is then likely one of the file "
                f"or of how it is read. In row {entry['first_row']}: {example}"
            )
    meta = {
        "source": samples.source,
        **settings,
        "reading": samples.account.record(),
        "notes": samples.account.lines(),
        "summary": summary,
        "failures": failures_in(results, samples.row_numbers),
    }
    return Table(samples.own_columns(set(results)) | results, meta)
