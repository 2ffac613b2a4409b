"""What this checkout requires, from pyproject.toml and from the package itself."""

import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]

sys.path.insert(0, str(ROOT / "fem"))
from tensiolyte.double_layer.backend import OLDEST_DOLFINX, release_numbers, wheel_obstacle  # noqa: E402

__all__ = ["OLDEST_DOLFINX", "release_numbers", "wheel_obstacle"]


class SetupError(Exception):
    """No environment could be made. The message says why."""


def say(message: str) -> None:
    print(f"tensiolyte: {message}", file=sys.stderr)


def read_lines(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").splitlines() if path.exists() else []


def write_lines(path: Path, lines: list[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def requirements(extras: list[str]) -> list[str]:
    optional = [requirement for extra in extras for requirement in PROJECT["optional-dependencies"][extra]]
    return PROJECT["dependencies"] + optional


def package_name(requirement: str) -> str:
    """In the normal form of PEP 503: "tomli-w" for "Tomli_W>=1"."""
    name = re.split(r"[^\w.-]", requirement, maxsplit=1)[0]
    return re.sub(r"[-_.]+", "-", name).lower()


def lower_bound(requirement: str) -> str:
    """The oldest version allowed: "2.5" for "mypy>=2.5,<2.6", and "0" if any will do."""
    without_marker = requirement.partition(";")[0]
    bound = re.search(r"[>=~]=\s*(\d+(\.\d+)*)", without_marker)
    return bound[1] if bound else "0"
