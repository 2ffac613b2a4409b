"""The stack that the launcher builds itself, from environment.yml and conda-forge."""

import os
import re
import shutil
import subprocess
import zlib
from pathlib import Path

from checkout import ROOT, SetupError, read_lines, say, write_lines
from stacks import Stack

_CONDA_FORGE = Path(__file__).with_name("conda-forge")


def _prefix() -> Path:
    if not re.search(r"\s", str(ROOT)):
        return ROOT / ".venv-conda-forge"
    # conda's Python cannot call its compiler from a path with a space.
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
    return data / "tensiolyte" / f"conda-forge-{zlib.crc32(bytes(ROOT)):08x}"


PREFIX = _prefix()
_RECORD = PREFIX / "tensiolyte-packages.txt"
"""The prefix, which cannot be moved, and then its packages. It exists only while the stack is whole."""


def packages() -> list[str]:
    """The dependencies of environment.yml, without its section for pip."""
    dependencies = (ROOT / "environment.yml").read_text(encoding="utf-8").partition("\ndependencies:")[2]
    return re.findall(r"^  - ([^\s:]+)(?: +#.*)?$", dependencies, re.MULTILINE)


def manager() -> str | None:
    """Which of micromamba, mamba and conda would be run, if any is on the PATH."""
    return subprocess.run([_CONDA_FORGE], stdout=subprocess.PIPE, text=True).stdout.strip() or None


def is_built() -> bool:
    return read_lines(_RECORD)[:1] == [str(PREFIX)]


def prepare() -> Stack:
    """The stack, built or brought up to date with environment.yml."""
    if not is_built():
        _build()
    elif not set(packages()) <= set(read_lines(_RECORD)) and manager():
        _update()
    if stack := Stack.of(PREFIX / "bin" / "python", isolated=True):
        return stack
    _RECORD.unlink()
    raise SetupError(f"{PREFIX} has no DOLFINx that works, and will be built anew when it is next needed")


def _build() -> None:
    if not (name := manager()):
        raise SetupError("none of micromamba, mamba and conda is on the PATH")
    say(f"building {PREFIX} with {name}; this takes a minute or two, once")
    shutil.rmtree(PREFIX, ignore_errors=True)  # left by a build that was killed, or moved with the checkout
    try:
        if not _succeeds("create"):
            raise SetupError(f"{name} could not build the environment of environment.yml")
    except BaseException:
        shutil.rmtree(PREFIX, ignore_errors=True)
        raise
    write_lines(_RECORD, [str(PREFIX), *packages()])


def _update() -> None:
    say(f"environment.yml has changed, so {PREFIX} is being updated")
    record = read_lines(_RECORD)
    _RECORD.unlink()  # an update that is interrupted may leave packages half installed
    if _succeeds("install"):
        record = [str(PREFIX), *packages()]
    else:
        say("the update failed, so pip will add what is missing")
    write_lines(_RECORD, record)


def _succeeds(action: str) -> bool:
    # The manager inherits the set-up lock, and so keeps others out even if it outlives this process.
    return subprocess.call([_CONDA_FORGE, action, PREFIX, *packages()], close_fds=False) == 0
