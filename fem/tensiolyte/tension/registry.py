"""The models by name, and a user's choices checked against them."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

from tensiolyte.chemistry.arrays import number_between
from tensiolyte.chemistry.request import is_seawater
from tensiolyte.chemistry.species import find_solute, parse_ion, plain
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.numerics import Numerics, default_numerics, resolved_for
from tensiolyte.errors import InputError, quote, unknown
from tensiolyte.models.base import Model, Settings
from tensiolyte.models.coverage import Coverage
from tensiolyte.models.layered import LayeredModel
from tensiolyte.models.leroy2010 import Leroy2010
from tensiolyte.models.levin2000 import Levin2000
from tensiolyte.models.marcus import Marcus
from tensiolyte.models.mpb import Mpb
from tensiolyte.models.mpb2 import Mpb2
from tensiolyte.models.onsager_samaras import OnsagerSamaras
from tensiolyte.models.phan import Phan, alcohols, liquid_name
from tensiolyte.models.stepped import SteppedModel
from tensiolyte.models.surface import Surface
from tensiolyte.models.user_model import UserModel
from tensiolyte.models.yu2000 import Yu2000
from tensiolyte.tension import former_default
from tensiolyte.tension.parameter_file import ParameterFile, read_parameters
from tensiolyte.tension.surface_file import load_surface, names_a_file

type ModelChoice = str | Surface | Settings
"""A name, "own.py:surface" or a surface. The command passes the settings that it has already resolved."""
type Parameters = Mapping[str, float] | str | PathLike[str]

MODELS: dict[str, Model] = {
    model.name: model
    for model in (Mpb2(), Marcus(), Mpb(), Leroy2010(), Yu2000(), Levin2000(), OnsagerSamaras(), Phan())
}
DEFAULT_MODEL = "mpb2"


def find_model(name: object, folder: Path | None = None) -> Model:
    """A name such as "own.py:surface" is run only if a `folder` is given, from which its path then starts."""
    if isinstance(name, Model):
        return name
    if isinstance(name, Surface) or (folder is not None and names_a_file(name)):
        model = UserModel(name) if isinstance(name, Surface) else load_surface(str(name), folder or Path())
        if _key(model.name) in MODELS:
            raise InputError(f"a surface cannot be named {model.name}, as a built-in model is")
        return model
    if _key(name) not in MODELS:
        raise unknown("model", name, MODELS)
    return MODELS[_key(name)]


def _key(name: object) -> str:
    return name.strip().lower().replace("_", "-") if isinstance(name, str) else ""


def is_fit_of(saved: ParameterFile, model: Model) -> bool:
    """A fit of a surface serves any surface that has its parameters, as the surface may have been renamed."""
    return MODELS.get(_key(saved.model)) is (None if isinstance(model, UserModel) else model)


def model_of_fit(saved: ParameterFile) -> Model:
    """The model that a parameter file names. Such a file never makes anything run."""
    if _key(saved.model) not in MODELS:
        raise InputError(
            f"{unknown('model in the parameter file:', saved.model, MODELS)}. If it is a surface of your own, give "
            "it as the model too, as in --model own.py:surface"
        )
    return find_model(saved.model)


def is_alcohol(solute: object) -> bool:
    return isinstance(solute, str) and liquid_name(solute) in alcohols()


def solute_name(solute: str, model: Model | None = None) -> str:
    """As results spell it."""
    if own := model and model.solute_name(solute):
        return own
    salt_or_ion = find_solute(solute)
    return salt_or_ion.name if salt_or_ion else "seawater" if is_seawater(solute) else liquid_name(solute)


def coverage(model: str | Surface | None = None) -> list[Coverage]:
    """Which model covers which solute, over what range.

    Args:
        model: The name of one model, or a `Surface`. By default, all the built-in ones.

    Returns:
        An entry for each model and solute, with the attributes `model`, `solute`, `scale` (such as "molality"),
        `maximum` (on that scale, from zero), `min_temperature` and `max_temperature` in kelvin, and `limited_by`, which
        says what sets the maximum.
    """
    models = MODELS.values() if model is None else [find_model(model, Path())]
    return [each.coverage(solute) for each in models for solute in each.solutes()]


def implied_model(solute: object, parameter_names: Iterable[object]) -> str | None:
    """The model that a call means if it names none, where the solute or the parameters tell."""
    if is_alcohol(solute):
        return "phan"
    names = [str(name).strip() for name in parameter_names]
    if former_default.is_meant_by(names):
        return former_default.MODEL
    return "marcus" if any(name.lower().endswith(".increment") for name in names) else None


def resolve_settings(
    solute: object,
    model: ModelChoice | Model | None = None,
    variant: str | None = None,
    parameters: Parameters | None = None,
    steps: Mapping[str, Step] | None = None,
    numerics: Numerics | None = None,
    *,
    also_named: Iterable[object] = (),
) -> Settings:
    """`also_named` are the names of further parameters that the caller will set or fit."""
    if isinstance(model, Settings):
        return model
    if model is not None:
        model = find_model(model, Path())
    if isinstance(parameters, str | PathLike):
        saved = read_parameters(parameters)
        if model is not None and not is_fit_of(saved, model):
            raise InputError(f"{parameters} holds parameters of {saved.model}, not of {model.name}")
        model, variant, parameters = model or model_of_fit(saved), variant or saved.variant, saved.values
    stepped = _checked_steps({} if steps is None else steps)
    step_values = {f"{ion}.{key}": getattr(step, key) for ion, step in stepped.items() for key in ("d", "w")}
    if model is None:
        given_names = parameters if isinstance(parameters, Mapping) else ()
        model = implied_model(solute, [*step_values, *given_names, *also_named])
    chosen = find_model(DEFAULT_MODEL if model is None else model)
    if chosen.name != "phan" and is_alcohol(solute):
        raise InputError(f"{chosen.name} is for salts; {solute} needs the model phan")
    if stepped:
        require_steps(chosen)
    if not isinstance(numerics, Numerics | None):
        raise InputError(f"numerics must be a tensiolyte.Numerics, not {quote(numerics)}")
    if numerics and not isinstance(chosen, LayeredModel):
        raise InputError(f"numerics apply to mpb2, mpb, leroy2010 and surfaces, not to {chosen.name}")
    return Settings(
        chosen,
        _checked_variant(chosen, variant),
        checked_parameters(chosen, {} if parameters is None else parameters) | step_values,
        resolved_for(numerics, chosen.numerics) if numerics else default_numerics(chosen.numerics),
        stepped=tuple(stepped),
        is_default=model is None and not parameters,
    )


def require_steps(model: Model) -> None:
    if not isinstance(model, SteppedModel):
        raise InputError(f"steps apply to mpb and leroy2010, not to {model.name}")


def _checked_variant(model: Model, variant: object) -> str:
    if variant is None:
        return model.variants[0]
    name = plain(str(variant).replace("_", "-"))
    if name not in model.variants:
        raise unknown(f"variant of {model.name}", variant, model.variants)
    return name


def checked_parameters(model: Model, parameters: object) -> dict[str, float]:
    if not isinstance(parameters, Mapping):
        raise InputError(f"parameters must be a dict or the path of a parameter file, not {quote(parameters)}")
    values: dict[str, float] = {}
    for name, value in parameters.items():
        parameter = model.parameter(str(name))
        if parameter.name in values:
            raise InputError(f"the parameter {parameter.name} is given twice")
        values[parameter.name] = number_between(value, parameter.name, parameter.low, parameter.high, parameter.unit)
    return values


def _checked_steps(steps: object) -> dict[str, Step]:
    if not isinstance(steps, Mapping) or not all(isinstance(step, Step) for step in steps.values()):
        raise InputError(f"steps must be a dict such as {{'Na+': Step(d=4.1)}}, not {quote(steps)}")
    checked = {parse_ion(name).name: step for name, step in steps.items()}
    if len(checked) < len(steps):
        raise InputError(f"steps names one ion twice: {quote(list(steps))}")
    return checked
