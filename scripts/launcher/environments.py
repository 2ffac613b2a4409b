"""The virtual environments of the checkout, one for each stack that it has been used with.

The first to be made is .venv, and any other is .venv-<hash>. None is ever remade for another stack, as a job may be
running in it.
"""

import shlex
import shutil
import subprocess
import sys
import zlib
from dataclasses import dataclass
from pathlib import Path

from checkout import ROOT, SetupError, read_lines, say, write_lines
from stacks import Stack

Identity = tuple[str, ...]
"""Which stack an environment is for: one of the next two, or the `identity` of a site's stack."""
WHEEL: Identity = ()
CONDA: Identity = ("conda-forge",)

_IDENTITY_RECORD = "site-stack.txt"
_INSTALLED_RECORD = "installed.txt"


@dataclass(frozen=True)
class Environment:
    folder: Path
    identity: Identity

    @classmethod
    def at(cls, folder: Path) -> "Environment":
        return cls(folder, tuple(read_lines(folder / _IDENTITY_RECORD)))

    @classmethod
    def find(cls, identity: Identity) -> "Environment":
        """The environment for that stack, whether or not it has been made."""
        first = cls.at(ROOT / ".venv")
        other = ROOT / f".venv-{zlib.crc32(repr(list(identity)).encode()):08x}"
        is_taken = first.identity != identity if first.exists() else (first.folder / "conda-meta").exists()
        return cls(other if is_taken or other.exists() else first.folder, identity)

    @property
    def python(self) -> Path:
        return self.folder / "bin" / "python"

    def exists(self) -> bool:
        return (self.folder / "pyvenv.cfg").exists()

    def holds_wheel(self) -> bool:
        return any(self.folder.glob("lib/python*/site-packages/dolfinx_solver_real-*"))

    def has(self, requirements: list[str]) -> bool:
        # The checkout's path is recorded too, as the environment refers to it.
        return self.python.exists() and {str(ROOT), *requirements} <= set(read_lines(self.folder / _INSTALLED_RECORD))

    def prepare(self, stack: Stack | None, missing: list[str], record: list[str]) -> None:
        """Put the environment on `stack`, or on none for the wheel, and add `missing`. Then it `has(record)`."""
        is_new = not self.folder.exists()
        try:
            self._create(stack)
            self._connect(stack)
            if missing:
                self._install(stack, missing)
        except BaseException:
            if is_new:  # so that .venv stays free for a stack that works
                shutil.rmtree(self.folder, ignore_errors=True)
            raise
        write_lines(self.folder / _INSTALLED_RECORD, [str(ROOT), *record])

    def _create(self, stack: Stack | None) -> None:
        """Make the environment, unless it works already."""
        works = self._succeeds("-c", "import sys; sys.exit(sys.version_info < (3, 12))")
        # In a copy of a checkout, the environment still runs on the stack that was built for the original.
        if works and (stack is None or self.python.resolve() == stack.python.resolve()):
            return
        base = stack.python if stack else Path(sys.executable).resolve()
        say(f"making {self.folder} with {base}")
        if subprocess.call([base, "-m", "venv", "--clear", "--without-pip", self.folder], stdout=sys.stderr):
            raise SetupError(f"{base} could not make a virtual environment")
        write_lines(self.folder / _IDENTITY_RECORD, list(self.identity))

    def _connect(self, stack: Stack | None) -> None:
        """Give the environment the checkout's package and command, and the stack's packages and programs."""
        site_packages = subprocess.check_output(
            [self.python, "-Ic", "import sysconfig; print(sysconfig.get_path('purelib'))"], text=True
        ).strip()
        start_up = [str(ROOT / "fem"), *(self._stack_first(stack, site_packages) if stack else [])]
        write_lines(Path(site_packages, "tensiolyte-checkout.pth"), start_up)
        self._add_command("tensiolyte", self.python, "-P", "-m", "tensiolyte")
        if stack:
            self._add_command("pip", self.python, "-m", "pip")  # or that name would mean another Python's
            for program in stack.programs():
                self._add_command(program.name, program)

    def _stack_first(self, stack: Stack, site_packages: str) -> list[str]:
        """The lines of a .pth file that put the stack's packages ahead of those that pip adds."""
        lines = [f"import site; site.addsitedir({folder!r})" for folder in stack.site_folders]
        lines.append(f"import sys; sys.path.remove({site_packages!r}); sys.path.append({site_packages!r})")
        if stack.has_own_mpi():
            # mpi4py's wheel looks for MPI under the running Python's prefix, which is no longer the stack's.
            lines.append(f"import os; os.environ.setdefault('MPI4PY_LIBMPI', {str(stack.prefix / 'lib')!r})")
            # FFCx looks for the compiler on the PATH, whether or not the environment was activated.
            first = f"{self.python.parent}:"
            path = "os.environ.get('PATH', os.defpath)"
            lines.append(f"import os; os.environ['PATH'] = {first!r} + {path}.removeprefix({first!r})")
        return lines

    def _add_command(self, name: str, *words: str | Path) -> None:
        path = self.folder / "bin" / name
        path.unlink(missing_ok=True)  # it may be a link
        write_lines(path, ["#!/bin/sh", f'exec {shlex.join(map(str, words))} "$@"'])
        path.chmod(0o755)

    def _install(self, stack: Stack | None, requirements: list[str]) -> None:
        if not self._succeeds("-m", "pip", "--version") and not self._succeeds("-m", "ensurepip", "--default-pip"):
            raise SetupError("this Python has neither pip nor ensurepip; on Debian or Ubuntu, install python3-venv")
        say(f"installing the dependencies into {self.folder} with pip; this may take a minute or two, once")
        pinned = []
        if stack and "numpy" in stack.versions:
            # The stack's compiled modules were built against its NumPy, so whatever is added must suit that one.
            pinned.append(f"numpy=={stack.versions['numpy']}")
        # Only a site's stack may live on PYTHONPATH. Otherwise -I keeps pip from counting what is there as installed.
        python = [self.python, "-I"] if self.identity in (WHEEL, CONDA) else [self.python]
        pip = [*python, "-m", "pip", "install", "--quiet", "--quiet", "--disable-pip-version-check"]
        if subprocess.call([*pip, *requirements, *pinned], stdin=subprocess.DEVNULL, stdout=sys.stderr):
            raise SetupError("pip could not install the dependencies")

    def _succeeds(self, *arguments: str) -> bool:
        if not self.python.exists():
            return False
        done = subprocess.run([self.python, "-I", *arguments], stdin=subprocess.DEVNULL, capture_output=True)
        return done.returncode == 0
