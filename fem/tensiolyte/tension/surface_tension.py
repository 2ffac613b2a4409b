"""The one call for the main job."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from tensiolyte.chemistry import water
from tensiolyte.chemistry.arrays import Allowance, Ints
from tensiolyte.chemistry.flaws import combined_effect
from tensiolyte.chemistry.gas_phase import AIR
from tensiolyte.chemistry.request import Request, Solute, make_request
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.errors import InputError, SolveError
from tensiolyte.gases.registry import GASES
from tensiolyte.models.base import Prediction, SaltModel, Settings
from tensiolyte.tension.fields import in_blocks
from tensiolyte.tension.keywords import InterfaceKeywords, with_solution_keywords
from tensiolyte.tension.notes import Notes
from tensiolyte.tension.registry import ModelChoice, Parameters, resolve_settings, solute_name
from tensiolyte.tension.result import Result


@with_solution_keywords
def surface_tension(
    solute: Solute,
    molality: ArrayLike | None = None,
    *,
    model: ModelChoice | None = None,
    variant: str | None = None,
    steps: Mapping[str, Step] | None = None,
    parameters: Parameters | None = None,
    numerics: Numerics | None = None,
    strict: bool = False,
    nan_policy: str = "raise",
    **solution: Unpack[InterfaceKeywords],
) -> Result:
    """The tension of a solution against air, or against CO2 or hydrogen at pressure.

    Concentrations, temperatures and pressures may be arrays, and broadcast against each other. Quantities with
    units are converted, and inputs from pandas or xarray are aligned by their labels.

    Args:
        **solution: Which solution, and against which gas.
        model: A model's name, or a `Surface` of your own, also as "own.py:surface". By default "mpb2", or the model
            that the solute, `steps` or `parameters` imply.
        variant: One of the model's alternatives, such as "unit-activity".
        steps: For `mpb` and `leroy2010`, a `Step` to replace the model's own for some ions.
        parameters: Values by name, such as `{"Na+.energy": 0.3}`, or the path of a saved fit.
        numerics: Replaces the default elements, mesh and tolerance.
        strict: Makes a value past the range of its parameters an error, not a `RangeWarning`.
        nan_policy: "raise" refuses an input that is NaN or masked, and "propagate" gives NaN at such a point.

    Returns:
        The tensions in mN/m, with their uncertainty and notes, shaped like the input.

    Raises:
        InputError: The solution is impossible, or the model does not cover it.
        SolveError: No converged, positive tension was found.
    """
    settings = resolve_settings(solute, model, variant, parameters, steps, numerics)
    request = make_request(solute, molality=molality, allowed=Allowance.of_field(nan_policy), **solution)
    result, notes = evaluate(request, settings)
    notes.announce(strict)
    return result


def evaluate(request: Request, settings: Settings) -> tuple[Result, Notes]:
    per_point = {name: values for name, values in settings.parameters.items() if isinstance(values, np.ndarray)}

    def compute(part: Request, rows: Ints | None) -> tuple[Result, Notes]:
        if rows is None:
            return result_of(predict_points(part, settings), part, settings)
        chosen = settings.with_parameters({name: values[rows] for name, values in per_point.items()})
        result, notes = result_of(predict_points(part, chosen), part, chosen)
        return replace(result, notes={}), notes

    result, notes = in_blocks(request, compute, per_point.values())
    if result._request is not request:
        where = {text: request.shaped(points) for text, points in notes.where.items()}
        result = replace(result, notes=where, _request=request)
    return result, notes


def result_of(prediction: Prediction, request: Request, settings: Settings) -> tuple[Result, Notes]:
    solvent = water.tension(request.temperature) if prediction.solvent_sigma is None else prediction.solvent_sigma
    sigma = solvent + prediction.delta_sigma
    is_possible = (sigma > 0) & (sigma < np.inf)
    if np.count_nonzero(is_possible) < len(sigma):
        worst = is_possible.argmin()
        raise SolveError(
            f"{settings.model.name} gives no positive tension at {prediction.molality[worst]:g} mol/kg: "
            "the concentration or the parameters are far outside what the model can describe"
        )
    solution = prediction.solution
    notes = Notes.of(prediction.notes, len(request))

    def shaped(values: Any) -> Any:
        return None if values is None else request.shaped(values)

    result = Result(
        solute=solute_name(request.solute, settings.model),
        model=settings.model.name,
        variant=settings.variant,
        molality=shaped(prediction.molality),
        molarity=shaped(prediction.molarity),
        temperature=shaped(request.temperature),
        sigma=shaped(sigma),
        delta_sigma=shaped(prediction.delta_sigma + 0.0),  # no negative zero
        in_range=shaped(notes.in_range),
        notes={text: shaped(where) for text, where in notes.where.items()},
        uncertainty=shaped(prediction.uncertainty),
        imbalance=shaped(solution.imbalance if solution else None),
        surface_mole_fraction=shaped(prediction.surface_mole_fraction),
        surface_volume_fraction=shaped(prediction.surface_volume_fraction),
        gas=request.gas,
        pressure=shaped(request.pressure),
        density_difference=shaped(prediction.density_difference),
        water_activity=shaped(request.water_activity),
        _request=request,
    )
    return result, notes


def predict_points(request: Request, settings: Settings) -> Prediction:
    """The model's answer, with what the flaws of the composition and the gas add to it."""
    model = settings.model
    if not isinstance(model, SaltModel):
        if request.gas != AIR:
            raise InputError(f"{model.name} is for air alone; against {request.gas} use a salt and the model mpb2")
        if request.water_activity is not None:
            raise InputError(f"{model.name} has no water activity; give a concentration, such as the mole fraction")
        return model.predict(request, settings)
    prediction = model.predict(request, settings)
    solution, uncertainty = prediction.solution, prediction.uncertainty
    assert solution is not None
    if solution.flaws and uncertainty is not None and (model.counts_flaws or request.lenient):
        prediction = replace(prediction, uncertainty=np.hypot(uncertainty, combined_effect(solution.flaws)))
    if request.gas == AIR:
        return prediction
    interface = GASES[request.gas].against(solution, prediction.delta_sigma, prediction.uncertainty)
    return replace(
        prediction,
        solvent_sigma=interface.water_sigma,
        delta_sigma=interface.delta_sigma,
        uncertainty=None if uncertainty is None else interface.uncertainty,
        density_difference=interface.density_difference,
        notes=[*prediction.notes, *interface.notes],
    )
