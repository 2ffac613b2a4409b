"""The case file of a sweep: reading it and checking it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from tensiolyte.chemistry.arrays import Floats, amounts, number_between
from tensiolyte.chemistry.constants import ROOM_TEMPERATURE
from tensiolyte.chemistry.gas_phase import AIR, checked_pressure, parse_gas, require_gas_with_pressure
from tensiolyte.chemistry.quantities import stated_unit
from tensiolyte.chemistry.request import SCALE_UNITS, is_seawater
from tensiolyte.chemistry.species import parse_salt, parse_solute
from tensiolyte.chemistry.water import liquid_temperature
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.errors import InputError, SurfaceError, TensiolyteError, quote, unknown
from tensiolyte.excess.additions import checked_additions
from tensiolyte.files.access import PathLike, as_path
from tensiolyte.models.base import Model, Parameter, Settings
from tensiolyte.models.layered import LayeredModel
from tensiolyte.models.surface import Surface
from tensiolyte.sweeps.grid import Block
from tensiolyte.tension.parameter_file import ParameterFile, check_version, flattened, read_parameters, read_toml
from tensiolyte.tension.ranges import parse_humidities, parse_values
from tensiolyte.tension.registry import (
    DEFAULT_MODEL,
    find_model,
    implied_model,
    is_alcohol,
    is_fit_of,
    model_of_fit,
    resolve_settings,
    solute_name,
)

VERSION = 3
"""Version 2 added `gas` and `pressures`, and version 3 `water_activity`, `humidity`, `add` and a user's surfaces."""
MAX_BLOCKS = 10_000
MAX_GRID_POINTS = 1_000_000_000
KEYS = (
    "version", "solutes", "mixtures", "models", "variant", *SCALE_UNITS, "humidity", "temperatures", "gas",
    "pressures", "parameters", "parameter_file", "numerics", "add",
)  # fmt: skip


@dataclass(frozen=True)
class Case:
    content: dict[str, Any]
    blocks: list[Block]

    @property
    def points(self) -> int:
        return sum(block.points for block in self.blocks)

    @cached_property
    def fingerprint(self) -> str:
        """Of what is computed, whatever the file's name, layout or comments."""
        digest = hashlib.sha256(json.dumps(self.content.get("numerics", {}), sort_keys=True).encode())
        for block in self.blocks:
            settings, names = block.settings, [parameter.name for parameter in block.grid]
            chosen: list[object] = [
                block.solute,
                block.recipe,
                settings.model.name,
                settings.variant,
                settings.parameters,
                block.scale,
            ]
            if block.gas != AIR:
                chosen.append(block.gas)
            if settings.model.fingerprint:
                chosen.append(settings.model.fingerprint)
            if block.additions:
                chosen.append(block.additions)
            digest.update(json.dumps([*chosen, names, block.shape], sort_keys=True).encode())
            for values in block.axes:
                digest.update(values.astype("<f8").tobytes())
        return digest.hexdigest()


def read_case(case: PathLike | Mapping[str, Any], default_model: str = DEFAULT_MODEL) -> Case:
    """`default_model` serves the salts of a case that names no model and implies none."""
    if isinstance(case, Mapping):
        content, name, folder = dict(case), "the case", Path()
    else:
        content, name, folder = read_toml(as_path(case), "case file"), str(case), as_path(case).parent
    check_version(name, content.get("version", 1), VERSION)
    try:
        blocks = _blocks(content, folder, default_model)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return Case(json.loads(json.dumps(content, default=_plain)), blocks)


def _plain(value: Any) -> Any:
    """What a result records of an object in a case that is a dict."""
    if isinstance(value, Surface):
        return value.name
    if unit := stated_unit(value):
        return {"values": np.asarray(getattr(value, "magnitude", value)), "unit": str(unit)}
    if isinstance(value, Mapping):
        return dict(value)
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _blocks(content: dict[str, Any], folder: Path, default_model: str) -> list[Block]:
    for key in content:
        if key not in KEYS:
            raise unknown("key", key, KEYS)
    models = _models(content, folder)
    recipes = {name: _recipe(name, parts, models) for name, parts in _table(content, "mixtures").items()}
    solutes = [name if name in recipes else _solute(name, content, models) for name in _names(content, "solutes")]
    solutes += [name for name in recipes if name not in solutes]
    if not 0 < len(solutes) * max(len(models), 1) <= MAX_BLOCKS:
        raise InputError(f'give 1 to {MAX_BLOCKS:,} pairs of solute and model, as in solutes = ["NaCl"]')
    for listed in (solutes, [model.name for model in models]):
        if len(set(listed)) < len(listed):
            raise InputError(f"{max(listed, key=listed.count)} is listed twice")
    scales = _scales(content)
    kelvin = _values(content.get("temperatures", ROOM_TEMPERATURE), "K", "temperatures")
    gas = parse_gas(content.get("gas", AIR))
    require_gas_with_pressure(gas, "pressures" in content)
    pressures = None if gas == AIR else checked_pressure(_values(content["pressures"], "MPa", "pressures"))
    temperatures = liquid_temperature(kelvin, under_pressure=gas != AIR)
    grid = {str(name): values for name, values in flattened(_table(content, "parameters")).items()}

    saved = read_parameters(folder / as_path(content["parameter_file"])) if "parameter_file" in content else None
    if saved and models and not any(is_fit_of(saved, model) for model in models):
        raise InputError(f"the parameter file is of {saved.model}, which is not among the models")

    def unnamed_model(solute: str) -> Model:
        return model_of_fit(saved) if saved else find_model(implied_model(solute, grid) or default_model)

    blocks, used, points = [], set(), 0
    axis_of = cache(lambda name, unit: _values(grid[name], unit, name))
    for solute in solutes:
        for model in models or [unnamed_model(solute)]:
            settings = _settings(content, model, saved)
            scale = _scale(solute, solute in recipes, scales)
            block = Block(solute, recipes.get(solute), settings, scale, scales[scale], temperatures, gas, pressures, {})
            for name, parameter in _parameters_of(block, grid).items():
                if parameter in block.grid:
                    raise InputError(f"the parameter {parameter.name} is given twice")
                block.grid[parameter] = values = axis_of(name, parameter.unit)
                for value in (values.min(), values.max()):
                    number_between(float(value), parameter.name, parameter.low, parameter.high)
                used.add(name)
            if model.fingerprint:
                _try_surface(block)
            used |= {scale, settings.variant}
            blocks.append(block)
            if (points := points + block.points) > MAX_GRID_POINTS:
                raise InputError(f"the grid has over {MAX_GRID_POINTS:,} points; split it into several cases")
    for name in (*grid, *scales, *_names(content, "variant")):
        if name not in used:
            if name in grid and len({block.settings.model for block in blocks}) == 1:
                blocks[0].settings.model.parameter(name)  # says what is wrong with the name, if anything is
            raise InputError(f"{quote(name)} applies to none of its solutes and models")
    return _with_additions(blocks, content.get("add"))


def _try_surface(block: Block) -> None:
    """A surface that is not physical, or that lacks an ion, is one error and not a failure of every row."""
    block.settings.model.check(block.settings)
    try:
        block.settings.model.predict(block.dilute_request(), block.settings)
    except SurfaceError:
        raise
    except TensiolyteError:
        pass  # the fault of this solute, which its rows will record


def _with_additions(blocks: list[Block], given: object) -> list[Block]:
    """The added columns go to the models that have them."""
    added, refusals = [], []
    for block in blocks:
        try:
            added.append(replace(block, additions=checked_additions(given, block.settings, block.gas)))
        except InputError as error:
            added.append(block)
            refusals.append(error)
    if len(refusals) == len(blocks):
        raise refusals[0]
    return added


def _settings(content: dict[str, Any], model: Model, saved: ParameterFile | None) -> Settings:
    """The variant, the parameter file and the numerics each go to the models that they fit."""
    given = _table(content, "numerics")
    for key in given:
        if key not in (known := [field.name for field in fields(Numerics)]):
            raise unknown("key in [numerics]", key, known)
    fitted = saved if saved and is_fit_of(saved, model) else None
    variant = content.get("variant") if content.get("variant") in model.variants else None
    variant = variant or (fitted.variant if fitted else None)
    numerics = Numerics(**given) if given and isinstance(model, LayeredModel) else None
    return resolve_settings(None, model, variant, fitted.values if fitted else None, None, numerics)


def _parameters_of(block: Block, grid: dict[str, Any]) -> dict[str, Parameter]:
    """Those of the grid that affect this solute under this model."""
    affecting = {}
    for name in grid:
        try:
            parameter = block.settings.model.parameter(name)
            owners = block.settings.model.owners(block.dilute_request())
        except InputError:
            continue
        if parameter.owner in owners:
            affecting[name] = parameter
    return affecting


def _models(content: dict[str, Any], folder: Path) -> list[Model]:
    """A name such as "own.py:surface" runs that file. In a dict, a `Surface` may stand for a name."""
    listed = content.get("models", [])
    return [find_model(model, folder) for model in (listed if isinstance(listed, list | tuple) else [listed])]


def _solute(name: str, content: dict[str, Any], models: list[Model]) -> str:
    if own := _own_name(name, models):
        return own
    may_be_a_liquid = is_alcohol(name) or "parameter_file" in content or find_model("phan") in models
    return solute_name(name) if may_be_a_liquid or is_seawater(name) else parse_salt(name).name


def _own_name(solute: str, models: list[Model]) -> str | None:
    """Of an ion that only a user's surface knows, or of a salt of one."""
    return next(filter(None, (model.solute_name(solute) for model in models)), None)


def _scales(content: dict[str, Any]) -> dict[str, Floats]:
    scales = {
        key: amounts(_values(content[key], unit, key), key) for key, unit in SCALE_UNITS.items() if key in content
    }
    if "humidity" in content:
        if "water_activity" in scales:
            raise InputError("give humidity or water_activity, not both")
        scales["water_activity"] = np.array(parse_humidities(content["humidity"]))
    elif "water_activity" in scales and (highest := scales["water_activity"].max()) > 1:
        raise InputError(f"a water activity cannot exceed 1: {highest:g}; for percent, use the key humidity")
    return scales


def _scale(solute: str, is_mixture: bool, scales: dict[str, Floats]) -> str:
    if is_mixture:
        allowed = ["molality", "molarity", "water_activity"]
    elif is_seawater(solute):
        allowed = ["salinity", "water_activity"]
    else:
        allowed = [key for key in SCALE_UNITS if key != "salinity"]
    if len(given := [key for key in allowed if key in scales]) != 1:
        raise InputError(f"{solute} needs its concentrations under exactly one key of: {', '.join(allowed)}")
    return given[0]


def _recipe(name: str, parts: object, models: list[Model]) -> dict[str, float]:
    if not isinstance(parts, Mapping) or not parts:
        raise InputError(f"the mixture {quote(name)} must be a table such as {{ NaCl = 1, CaCl2 = 0.5 }}")
    for part in parts:
        if not _own_name(part, models):
            parse_solute(part)
    return {part: number_between(amount, f"{part} in {name}", 0, 1e6) for part, amount in parts.items()}


def _table(content: dict[str, Any], key: str) -> dict[str, Any]:
    if not isinstance(table := content.get(key, {}), Mapping):
        raise InputError(f"{key} must be a table, not {quote(table)}")
    for name in table:
        if name in KEYS:
            raise InputError(f"{name} stands under [{key}]; move it above the first table")
    return dict(table)


def _names(content: dict[str, Any], key: str) -> list[str]:
    names = [content[key]] if isinstance(content.get(key), str) else content.get(key, [])
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f"{key} must be a list of names, not {quote(names)}")
    return list(names)


def _values(given: Any, unit: str, key: str) -> Floats:
    return np.array(parse_values(given, unit, key))
