import os
import re
import shutil
import subprocess
import sys
import tomllib

import tensiolyte as tl
from support import ROOT


def test_every_public_name_exists():
    assert all(getattr(tl, name) is not None for name in tl.__all__)


def test_environment_yml_has_the_dependencies_of_pyproject_toml():
    required = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    listed = re.findall(r"^  - (\S+)", (ROOT / "environment.yml").read_text().partition("\ndependencies:")[2], re.M)
    stack = {"fenics-dolfinx", "petsc", "petsc4py", "mpi4py", "mpich", "c-compiler", "pip", "pip:"}
    others = {entry.replace("matplotlib-base", "matplotlib") for entry in listed if entry.split("=")[0] not in stack}
    assert others == {f"python{required['requires-python']}", *required["dependencies"]}


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "fem", source / "fem", ignore=shutil.ignore_patterns("__pycache__", "*.egg-info"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    pip, outside = [sys.executable, "-m", "pip", "-qq"], os.environ | {"PYTHONPATH": str(site)}
    subprocess.run(
        [*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, source], check=True, env=outside
    )
    subprocess.run([*pip, "install", "--no-deps", "--target", site, *tmp_path.glob("*.whl")], check=True, env=outside)

    def files(package):
        return {p.relative_to(package) for p in package.rglob("*") if p.is_file() and p.suffix != ".pyc"}

    assert files(site / "tensiolyte") == files(ROOT / "fem" / "tensiolyte")
    assert (site / "tensiolyte" / "py.typed").exists()
    command = [sys.executable, site / "bin" / "tensiolyte", "curve", "NaCl", "--model", "leroy2010"]
    assert "10.552" in subprocess.check_output(command, env=outside, cwd=tmp_path, text=True)
