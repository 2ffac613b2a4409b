"""A Python that has its own DOLFINx, from a distribution, conda, Spack or a module."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from checkout import OLDEST_DOLFINX, PROJECT, lower_bound, package_name, release_numbers

# Runs on any Python 3, and imports none of the stack's packages, which would be slow.
_DESCRIBE = """
import importlib.util, json, site, sys, sysconfig
sys.path = [entry for entry in sys.path if entry]  # without the current folder
dolfinx = importlib.util.find_spec("dolfinx")
if dolfinx and dolfinx.origin:
    user_folders = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
    print(json.dumps({
        "python": sys.executable, "prefix": sys.prefix, "version": "%d.%d" % sys.version_info[:2],
        "dolfinx": dolfinx.origin, "search_path": sys.path, "site_folders": user_folders + site.getsitepackages(),
        "compiler": (sysconfig.get_config_var("CC") or "cc").split()[0],
    }))
"""


@dataclass(frozen=True)
class Stack:
    python: Path
    prefix: Path
    python_version: str
    dolfinx_file: str
    site_folders: list[str]
    compiler: str
    versions: dict[str, str]
    """Of its packages, by name."""

    @classmethod
    def of(cls, python: Path, isolated: bool = False) -> "Stack | None":
        """None if `python` does not run or has no DOLFINx. `isolated` leaves out PYTHONPATH and the user's packages."""
        command = [str(python), "-Ic" if isolated else "-c", _DESCRIBE]
        try:
            output = subprocess.check_output(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL, text=True)
            facts = json.loads(output.splitlines()[-1])
        except (OSError, subprocess.CalledProcessError, IndexError, ValueError):
            return None
        return cls(
            python=Path(facts["python"]),
            prefix=Path(facts["prefix"]),
            python_version=facts["version"],
            dolfinx_file=facts["dolfinx"],
            site_folders=facts["site_folders"],
            compiler=facts["compiler"],
            versions=_versions(facts["search_path"]),
        )

    @property
    def identity(self) -> tuple[str, ...]:
        return (str(self.python), self.python_version, self.dolfinx_file)

    def has_own_mpi(self) -> bool:
        """Whether MPI shares the prefix of Python, as under conda, and is not the system's or a module's."""
        return any(self.prefix.glob("lib/libmpi.*"))

    def programs(self) -> list[Path]:
        """The MPI launchers and the compiler that come with the stack."""
        names = {"mpiexec", "mpirun", "cc", Path(self.compiler).name} if self.has_own_mpi() else set()
        return [path for name in sorted(names) if (path := self.prefix / "bin" / name).exists()]

    def missing(self, requirements: list[str]) -> list[str]:
        return [requirement for requirement in requirements if package_name(requirement) not in self.versions]

    def too_old(self, requirements: list[str]) -> list[str]:
        """A phrase for each part of the stack that is older than required."""
        versions = self.versions | {"python": self.python_version}
        phrases = []
        for requirement in [f"python{PROJECT['requires-python']}", f"fenics-dolfinx>={OLDEST_DOLFINX}", *requirements]:
            name, oldest = package_name(requirement), lower_bound(requirement)
            if versions.get(name) and release_numbers(versions[name]) < release_numbers(oldest):
                phrases.append(f"{name} {versions[name]}, where {oldest} or newer is needed")
        return phrases


def _versions(search_path: list[str]) -> dict[str, str]:
    from importlib.metadata import distributions  # slow, and seldom needed

    versions: dict[str, str] = {}
    for distribution in distributions(path=search_path):
        metadata = distribution.metadata
        if metadata and metadata.get("Name"):
            # The first on the path is the one that is imported.
            versions.setdefault(package_name(metadata["Name"]), metadata.get("Version", ""))
    return versions
