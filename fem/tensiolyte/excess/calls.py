"""The public calls for excesses and coalescence."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Unpack

from numpy.typing import ArrayLike

from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.notes import Note
from tensiolyte.chemistry.request import Solute, make_request
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.excess.gibbs_marangoni import Threshold, coalescence_columns, coalescence_notes, measured
from tensiolyte.excess.layers import Interfaces
from tensiolyte.excess.plot import draw_coalescence, draw_excesses
from tensiolyte.files.access import PathLike
from tensiolyte.files.table import Table
from tensiolyte.tension.columns import settings_record, with_gaps, with_given
from tensiolyte.tension.keywords import SolutionKeywords, with_solution_keywords
from tensiolyte.tension.notes import Notes
from tensiolyte.tension.registry import ModelChoice, Parameters, resolve_settings, solute_name

DIVIDING_SURFACE = "x = 0, where the water begins, which is taken as the plane at which water has no excess"


@with_solution_keywords
def surface_excess(
    solute: Solute,
    molality: ArrayLike | None = None,
    *,
    model: ModelChoice | None = None,
    steps: Mapping[str, Step] | None = None,
    parameters: Parameters | None = None,
    numerics: Numerics | None = None,
    strict: bool = False,
    plot: PathLike | None = None,
    **solution: Unpack[SolutionKeywords],
) -> Table:
    """Each ion's surface excess and the surface potential, for any number of solutions against air.

    The excess is the integral of an ion's concentration less its bulk value. The dividing surface is x = 0, where
    the water begins, which is taken as the plane at which water has no excess.

    Args:
        **solution: Which solutions.
        model: As for `profile`, like `steps`, `parameters`, `numerics` and `strict`.
        plot: A .png, .pdf or .svg file in which to draw the excesses and the potential.

    Returns:
        A row for each solution, with a column such as `excess_Na+_mol_m2` for each ion, and `potential_mV`, the
        potential at x = 0 over that of the bulk.

    Raises:
        InputError: The solution is impossible, or the model solves no double layer.
        SolveError: A solve did not converge.
    """
    settings = resolve_settings(solute, model, None, parameters, steps, numerics)
    interfaces = Interfaces.of(make_request(solute, molality=molality, **solution), settings)
    table = _table(
        interfaces, interfaces.excess_columns(interfaces.layers()), [], strict, dividing_surface=DIVIDING_SURFACE
    )
    if plot is not None:
        draw_excesses(plot, interfaces, table)
    return table


@with_solution_keywords
def coalescence(
    solute: Solute,
    molality: ArrayLike | None = None,
    *,
    p50: float | None = None,
    q: float | None = None,
    model: ModelChoice | None = None,
    steps: Mapping[str, Step] | None = None,
    parameters: Parameters | None = None,
    numerics: Numerics | None = None,
    strict: bool = False,
    plot: PathLike | None = None,
    **solution: Unpack[SolutionKeywords],
) -> Table:
    """How readily air bubbles merge in each solution, from its ions' surface excesses.

    The excesses give the Gibbs-Marangoni pressure p, and the coalescence is 100 % / (1 + (p / p50)^q).

    Args:
        **solution: Which solutions.
        p50: The pressure in Pa at which half of the bubbles merge. By default the one that was fitted for `mpb2`.
        q: The steepness of the transition, likewise.
        model: As for `profile`, like `steps`, `parameters`, `numerics` and `strict`.
        plot: A .png, .pdf or .svg file in which to draw the percentage and the pressure.

    Returns:
        A row for each solution, with `gibbs_marangoni_Pa`, `coalescence_percent` (100 in pure water) and
        `transition_factor`. Multiplying the concentrations, as you gave them, by that factor gives 50 %. It is None
        if no concentration in the measured range does. Solutions outside that range are marked in `in_range`.

    Raises:
        InputError: The solution is impossible, or the model solves no double layer.
        SolveError: A solve did not converge.
    """
    settings, threshold = resolve_settings(solute, model, None, parameters, steps, numerics), Threshold.of(p50, q)
    interfaces = Interfaces.of(make_request(solute, molality=molality, **solution), settings)
    columns = coalescence_columns(interfaces, interfaces.layers(), threshold)
    record = {"p50_Pa": threshold.p50, "q": threshold.q}
    record |= {"fitted_for": measured()["model"], "source": measured()["source"]} if threshold.is_shipped else {}
    table = _table(interfaces, columns, coalescence_notes(interfaces, threshold), strict, threshold=record)
    if plot is not None:
        draw_coalescence(plot, interfaces, table)
    return table


def _table(
    interfaces: Interfaces, computed: dict[str, Floats], own_notes: list[Note], strict: bool, **meta: Any
) -> Table:
    request, solution, settings = interfaces.request, interfaces.solution, interfaces.settings
    notes = Notes.of([*interfaces.notes(), *own_notes], len(request))
    notes.announce(strict)
    state = {
        "molality_mol_kg": solution.total_molality,
        "molarity_mol_L": solution.total_molality / solution.volume,
        "temperature_K": solution.temperature,
    }
    columns = with_given(request, Table.of(state).columns) | with_gaps(computed)
    columns |= {"in_range": notes.in_range.tolist(), "notes": notes.by_point()}
    record = settings_record(settings) | {"numerics": asdict(settings.numerics.excess)}
    solute = solute_name(request.solute, settings.model)
    return Table(columns, {"solute": solute, **record, **meta, "notes": notes.within_range})
