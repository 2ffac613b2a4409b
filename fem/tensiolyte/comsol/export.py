"""Writes what a COMSOL user needs to build the same problem."""

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Unpack

import numpy as np

from tensiolyte.chemistry.constants import ANGSTROM
from tensiolyte.chemistry.request import Request, Solute, make_request
from tensiolyte.comsol.model_files import ModelFiles
from tensiolyte.double_layer.energies import Step
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.files.access import PathLike, make_folder, whole_file
from tensiolyte.mesh_files.meshes import layer_tags
from tensiolyte.mesh_files.mphtxt import format_mphtxt
from tensiolyte.models.base import Settings
from tensiolyte.models.layered import LayeredModel
from tensiolyte.tension.keywords import SolutionKeywords, with_solution_keywords
from tensiolyte.tension.profile_result import field_of
from tensiolyte.tension.profiles import solve_profile
from tensiolyte.tension.registry import ModelChoice, Parameters, resolve_settings

PIECES = 8
"""Each of our cells is cut into this many, as COMSOL's elements are only quadratic."""


@with_solution_keywords
def comsol_export(
    folder: PathLike,
    solute: Solute,
    molality: float | None = None,
    *,
    model: ModelChoice | None = None,
    steps: Mapping[str, Step] | None = None,
    parameters: Parameters | None = None,
    numerics: Numerics | None = None,
    **solution: Unpack[SolutionKeywords],
) -> list[Path]:
    """Write the files from which a COMSOL user builds the same problem. None has been run in COMSOL.

    Args:
        folder: Where to write. It is made if need be, and its files are replaced all together or not at all.
        **solution: Which solution.
        model: As for `profile`, like `steps`, `parameters` and `numerics`.

    Returns:
        The paths of parameters.txt and variables.txt (the problem), mesh.mphtxt, solution.txt (our potential and
        concentrations) and steps.txt (what to do in COMSOL), then an interpolation table for each function of a
        `Surface`. All are in SI units: m, V, K and mol/m3.

    Raises:
        InputError: If the model has no double layer, the solution is pure water, or a file cannot be written.
    """
    settings = resolve_settings(solute, model, None, parameters, steps, numerics)
    request = make_request(solute, molality=molality, **solution)
    solved, notes = solve_profile(request, settings)
    field = field_of(solved, "export")
    assert isinstance(settings.model, LayeredModel)
    notes.announce(strict=False)
    nodes = field.cells.split(np.full(len(field.cells), PIECES)).left
    files = ModelFiles(solved, salt_molarity(request, settings))
    texts = {
        "parameters.txt": files.parameters(),
        "variables.txt": files.variables(),
        "mesh.mphtxt": format_mphtxt(nodes * ANGSTROM, layer_tags(solved, nodes)),
        "solution.txt": files.solution(),
        "steps.txt": files.instructions(settings.numerics.profile.far, settings.model.energies_need_activities),
        **files.interpolation_tables(),
    }
    paths = [make_folder(folder) / name for name in texts]
    with ExitStack() as stack:  # none is replaced until all are written
        for path, text in zip(paths, texts.values(), strict=True):
            stack.enter_context(whole_file(path)).write_text(text, encoding="utf-8")
    return paths


def salt_molarity(request: Request, settings: Settings) -> float:
    """What the files call c0, in mol/L."""
    assert isinstance(settings.model, LayeredModel)
    solution = settings.model.dissolve(request)
    return float((solution.total_molality / solution.volume)[0])
