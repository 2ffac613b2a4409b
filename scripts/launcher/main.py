"""main.py EXTRAS ARGUMENTS...: runs Python with this checkout's package and all that it requires.

EXTRAS names the extras of pyproject.toml that are needed too, separated by spaces. DOLFINx comes from the first of
these that works: the active Python, an environment that was made before, conda-forge, and the wheel. The variable
TENSIOLYTE_STACK chooses one instead. Only the standard library may be imported here.
"""

import fcntl
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import conda_stack
from checkout import ROOT, SetupError, requirements, say, wheel_obstacle
from environments import CONDA, WHEEL, Environment, Identity
from stacks import Stack

OWN_STACKS = {"conda": CONDA, "wheel": WHEEL}
HOW_TO_CHOOSE = "to choose, set TENSIOLYTE_STACK to site, conda or wheel"


def main(extras: list[str], arguments: list[str]) -> None:
    choice = os.environ.get("TENSIOLYTE_STACK", "")
    if choice not in ("", "site", *OWN_STACKS):
        raise SetupError(f"TENSIOLYTE_STACK must be site, conda or wheel, not {choice!r}")
    search_path = [entry for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep) if entry]
    if choice not in OWN_STACKS and (stack := site_stack(extras, is_chosen=choice == "site")):
        python = site_python(stack, extras)
    elif choice == "site":
        raise SetupError("TENSIOLYTE_STACK is site, but the active Python has no DOLFINx that can be used")
    else:
        python = own_python(OWN_STACKS.get(choice), extras)
        if any(Path(entry, "dolfinx").is_dir() for entry in search_path):
            search_path = []  # it holds a stack that is not being used, whose packages would hide ours
    os.environ["PYTHONPATH"] = os.pathsep.join([str(ROOT / "fem"), *search_path])
    os.execv(python, [str(python), *arguments])


def active_python() -> Path | None:
    found = shutil.which("python3") or shutil.which("python")
    return Path(found) if found else None


def active_environment() -> Environment | None:
    """The environment that is active, if it is one that the launcher made."""
    python = active_python()
    if python and python.match(".venv*/bin/*") and python.parents[2].resolve() == ROOT:
        environment = Environment.at(python.parents[1])
        if environment.identity or environment.holds_wheel():
            return environment
    return None


def site_stack(extras: list[str], is_chosen: bool) -> Stack | None:
    """The active Python, if it has its own DOLFINx and nothing in it is too old."""
    python = active_python()
    if environment := active_environment():
        # What counts is the stack that it was made for.
        python = None if environment.identity in OWN_STACKS.values() else Path(environment.identity[0])
    if python is None:
        return None
    if python.parent.name == "shims" and not is_chosen and stack_made_before() is not None:
        return None  # a pyenv shim is slow to answer, so it is not asked again
    stack = Stack.of(python)
    if stack and (too_old := stack.too_old(requirements(extras))):
        say(f"not using the stack of {stack.python}, as it has {'; '.join(too_old)}")
        return None
    return stack


def site_python(stack: Stack, extras: list[str]) -> Path:
    missing = stack.missing(requirements(extras))
    # A complete stack needs no environment, but .venv is how users get the command and the package.
    offers_venv = not (ROOT / ".venv").exists() and os.access(ROOT, os.W_OK)
    if (missing or offers_venv) and not Environment.find(stack.identity).has(missing):
        with setup_lock():
            environment = Environment.find(stack.identity)
            if not environment.has(missing):
                say(f"using the DOLFINx of {stack.python}; {HOW_TO_CHOOSE}")
                environment.prepare(stack, missing, missing)
    return Environment.find(stack.identity).python if missing else stack.python


def stack_made_before() -> Identity | None:
    """Which of conda-forge's stack and the wheel is installed. Of both, the active one, or else that of .venv."""
    is_made = {CONDA: conda_stack.is_built(), WHEEL: Environment.find(WHEEL).holds_wheel()}
    preferred = (active_environment() or Environment.at(ROOT / ".venv")).identity
    return next((identity for identity in (preferred, CONDA, WHEEL) if is_made.get(identity)), None)


def own_python(chosen: Identity | None, extras: list[str]) -> Path:
    """The Python of conda-forge's stack or of the wheel, which is installed if need be."""
    if python := ready_python(chosen, extras):
        return python
    with setup_lock():
        if python := ready_python(chosen, extras):
            return python
        identity = stack_made_before() if chosen is None else chosen
        if identity is None and conda_stack.manager():
            identity = CONDA
            say(f"taking DOLFINx from conda-forge; {HOW_TO_CHOOSE}")
        elif identity is None:
            say(f"taking the community wheel of DOLFINx, as there is no micromamba, mamba or conda; {HOW_TO_CHOOSE}")
        if identity == CONDA:
            try:
                stack = conda_stack.prepare()
            except SetupError as error:
                if chosen is not None:
                    raise
                say(f"{error}, so taking the wheel; to try conda again, set TENSIOLYTE_STACK to conda")
            else:
                return conda_python(stack, extras)
        return wheel_python(extras)


def ready_python(chosen: Identity | None, extras: list[str]) -> Path | None:
    identity = stack_made_before() if chosen is None else chosen
    if identity is None or (identity == CONDA and not conda_stack.is_built()):
        return None
    environment = Environment.find(identity)
    return environment.python if environment.has(all_requirements(identity, extras)) else None


def all_requirements(identity: Identity, extras: list[str]) -> list[str]:
    return conda_stack.packages() + requirements(extras) if identity == CONDA else requirements(["dolfinx", *extras])


def conda_python(stack: Stack, extras: list[str]) -> Path:
    if too_old := stack.too_old(requirements(extras)):
        raise SetupError(f"{stack.prefix} has {'; '.join(too_old)}. Delete that folder to have it built anew")
    environment = Environment.find(CONDA)
    environment.prepare(stack, stack.missing(requirements(extras)), all_requirements(CONDA, extras))
    return environment.python


def wheel_python(extras: list[str]) -> Path:
    if obstacle := wheel_obstacle():
        raise SetupError(f"{obstacle}. Load your site's DOLFINx, or use conda-forge's with micromamba, mamba or conda")
    environment, needed = Environment.find(WHEEL), all_requirements(WHEEL, extras)
    environment.prepare(None, needed, needed)
    return environment.python


@contextmanager
def setup_lock() -> Iterator[None]:
    """Under mpiexec many ranks arrive at once. One sets up, and the others wait."""
    with (ROOT / ".venv.lock").open("w") as lock:
        with suppress(OSError):  # a file system without locks
            fcntl.flock(lock, fcntl.LOCK_EX)
        os.set_inheritable(lock.fileno(), True)
        yield


if __name__ == "__main__":
    try:
        main(sys.argv[1].split(), sys.argv[2:])
    except (SetupError, OSError) as error:
        say(f"{error}; see docs/installing.md")
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
