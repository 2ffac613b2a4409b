"""Loads a surface that is named as `own.py:surface`. This runs the user's Python, so only a name that the user gave
may come here: never one from a parameter file, a checkpoint or a result."""

import re
import sys
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from tensiolyte.double_layer.user_function import describe
from tensiolyte.errors import InputError, quote, unknown
from tensiolyte.files.access import as_path, read_bytes
from tensiolyte.models.surface import Surface
from tensiolyte.models.user_model import UserModel

MAX_BYTES = 10_000_000
_MODULE = "tensiolyte_user_surface"
_NAME = re.compile(r"(.+\.py)(?::(.*))?", re.IGNORECASE)


def names_a_file(name: object) -> bool:
    return isinstance(name, str) and _NAME.fullmatch(name.strip()) is not None


def load_surface(name: str, folder: Path) -> UserModel:
    """With no variable after the colon, it is `surface`."""
    match = _NAME.fullmatch(name.strip())
    assert match
    path, variable = folder / as_path(match[1]), (match[2] or "surface").strip()
    source = read_bytes(path, MAX_BYTES)
    defined = _run(source, path)
    if variable not in defined:
        surfaces = [key for key, value in defined.items() if isinstance(value, Surface)]
        raise unknown(f"surface in {match[1]}:", variable, surfaces)
    if not isinstance(surface := defined[variable], Surface):
        raise InputError(f"{variable} in {match[1]} must be a tensiolyte.Surface, not {quote(surface)}")
    if surface.name == Surface.name:
        surface = replace(surface, name=f"{path.name}:{variable}")
    return UserModel(surface, source)


def _run(source: bytes, path: Path) -> dict[str, object]:
    """As an import would, but afresh each time, and with what the file prints kept out of our results."""
    module = sys.modules[_MODULE] = ModuleType(_MODULE)
    module.__file__ = str(path.absolute())
    sys.path.insert(0, beside := str(path.absolute().parent))
    try:
        with redirect_stdout(sys.stderr):
            exec(compile(source, module.__file__, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{path} raised {describe(error)}") from error
    finally:
        sys.path.remove(beside)
    return vars(module)
