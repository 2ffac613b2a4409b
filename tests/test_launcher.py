"""The scripts of a checkout, on small stand-ins for a site's stack, for conda and for the package index."""

import os
import shutil
import subprocess
import sys
import venv
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pip
import pytest

from support import ROOT
from tensiolyte.double_layer.backend import wheel_obstacle

PROJECT = """
[project]
requires-python = ">=3.12"
dependencies = ["numpy>=2", "Some_Reader>=1.5,<9"]
optional-dependencies = { dolfinx = ["dolfinx-solver-real"], dev = [] }
"""
REPORT = "import dolfinx, numpy, some_reader; print(dolfinx.origin, numpy.origin, some_reader.origin)"
SITE = {"fenics_dolfinx": "0.9.0", "numpy": "2.2.4"}
ENVIRONMENT = """
dependencies:
  - fenics-dolfinx=0.11  # a comment
  - numpy>=2
  - pip:
      - --editable .
"""
# It copies a finished stack, and logs its arguments. FAULT is a command to run half way.
MANAGER = """#!/bin/sh
echo "$*" >> "$0.log"
mkdir -p "$4/conda-meta"
eval "${FAULT:-}"
cp -RPn "$(dirname "$0")/../conda/." "$4"
exit 0
"""
ON_CONDA, ON_WHEEL = "conda-0.11.0 conda-2.5 conda-1.6\n", "pip-0.11 pip-3.0 pip-2.0\n"

needs_wheel = pytest.mark.skipif(bool(wheel_obstacle()), reason="the DOLFINx wheel does not run here")


def package_files(name, version, origin, requires=""):
    record = f"{name}-{version}.dist-info"
    return {
        f"{'dolfinx' if 'dolfinx' in name else name}/__init__.py": f"origin = '{origin}-{version}'",
        f"{record}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{requires}",
        f"{record}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{record}/RECORD": "",
    }


def install(folder, packages, origin="site"):
    for name, version in packages.items():
        for file, text in package_files(name, version, origin).items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_text(text)


def site_packages(prefix):
    return next(prefix.glob("lib/python*/site-packages"))


def make_environment(prefix):
    """It borrows pip, which takes seconds to install."""
    venv.create(prefix, symlinks=True)
    (site_packages(prefix) / "pip").symlink_to(Path(pip.__file__).parent)
    return site_packages(prefix)


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "a checkout"
    shutil.copytree(ROOT / "scripts", folder / "scripts")
    (folder / "fem").symlink_to(ROOT / "fem")
    (folder / "pyproject.toml").write_text(PROJECT)
    (folder / "environment.yml").write_text(ENVIRONMENT)
    return folder


@pytest.fixture
def site(tmp_path):
    """The folder of packages of the active Python."""
    return make_environment(tmp_path / "site")


def add_program(path, text):
    path.write_text(text)
    path.chmod(0o755)


@pytest.fixture
def tools(tmp_path):
    """The programs on the PATH, after the site's Python. This machine's conda and compiler are not among them."""
    folder = tmp_path / "tools"
    folder.mkdir()
    for name in ("basename", "bash", "cp", "dirname", "ln", "mkdir", "mktemp", "readlink", "rm", "tail", "uname"):
        (folder / name).symlink_to(shutil.which(name))
    return folder


@pytest.fixture
def conda_log(tmp_path, tools):
    """Puts a stand-in for micromamba on the PATH, and gives the command lines that it has been run with."""
    stack = tmp_path / "conda"
    install(make_environment(stack), {"fenics_dolfinx": "0.11.0", "numpy": "2.5", "some_reader": "1.6"}, "conda")
    (stack / "lib" / "libmpi.so").touch()
    for name in ("cc", "mpiexec"):
        add_program(stack / "bin" / name, f"#!/bin/sh\necho {name} of conda\n")
    add_program(tools / "micromamba", MANAGER)
    (tools / "micromamba.log").touch()
    return lambda: (tools / "micromamba.log").read_text().splitlines()


@pytest.fixture
def run(tmp_path, checkout, site, tools):
    """Runs a program of the checkout with the site's Python active, and pip kept to a folder of wheels."""
    index = tmp_path / "index"
    index.mkdir()
    offers = [("dolfinx_solver_real", "0.11"), ("numpy", "3.0"), ("some_reader", "1.5"), ("some_reader", "2.0")]
    for name, version in offers:
        requires = "Requires-Dist: numpy>=3\n" if version == "2.0" else ""
        with zipfile.ZipFile(index / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
            for file, text in package_files(name, version, "pip", requires).items():
                wheel.writestr(file, text)
    environment = {
        "PATH": f"{tmp_path / 'site' / 'bin'}:{tools}",
        "HOME": str(tmp_path),
        "LD_LIBRARY_PATH": os.environ.get("LD_LIBRARY_PATH", ""),
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": str(index),
    }

    def run(program, *arguments, **variables):
        command = [checkout / program, *arguments]
        return subprocess.run(
            command, env=environment | variables, cwd=tmp_path, capture_output=True, text=True, start_new_session=True
        )

    return run


def test_a_complete_stack_is_used_as_it_is_and_before_conda(run, site, conda_log):
    install(site, SITE | {"some_reader": "1.10"})
    expected = "site-0.9.0 site-2.2.4 site-1.10\n"
    assert run("scripts/python", "-c", REPORT, PIP_FIND_LINKS="").stdout == expected
    assert run(".venv/bin/python", "-c", f"import tensiolyte; {REPORT}").stdout == expected
    again = run("scripts/python", "-c", REPORT)
    assert (again.stdout, again.stderr, conda_log()) == (expected, "", [])


def test_pip_only_fills_the_gaps_of_a_stack(run, site, checkout):
    install(site, SITE)
    expected = "site-0.9.0 site-2.2.4 pip-1.5\n"  # the newer reader would need another NumPy
    assert run("scripts/python", "-c", REPORT).stdout == expected
    assert not (site / "some_reader").exists()

    install(site_packages(checkout / ".venv"), {"numpy": "3.0"}, "pip")
    again = run("scripts/python", "-c", REPORT)
    assert (again.stdout, again.stderr) == (expected, "")
    assert run(".venv/bin/python", "-c", f"import tensiolyte; {REPORT}").stdout == expected


@needs_wheel
def test_a_stack_that_is_too_old_gives_way_to_the_wheel(run, site, checkout, tmp_path):
    make_environment(checkout / ".venv")
    install(tmp_path / "module", {"fenics_dolfinx": "0.8.0", "numpy": "2.0"})
    done = run("scripts/python", "-c", REPORT, PYTHONPATH=str(tmp_path / "module"))
    assert done.stdout == ON_WHEEL
    assert "fenics-dolfinx 0.8.0, where 0.9 or newer is needed" in done.stderr

    install(site, SITE | {"some_reader": "1.4"})
    done = run("scripts/python", "-c", REPORT)
    assert done.stdout == ON_WHEEL
    assert done.stderr.count("\n") == 1
    assert "some-reader 1.4, where 1.5 or newer is needed" in done.stderr

    # A stack that can be used gets an environment of its own, and the wheel's stays as it was.
    shutil.rmtree(site / "some_reader")
    shutil.rmtree(site / "some_reader-1.4.dist-info")
    assert run("scripts/python", "-c", REPORT).stdout == "site-0.9.0 site-2.2.4 pip-1.5\n"
    assert run(".venv/bin/python", "-c", f"import tensiolyte; {REPORT}").stdout == ON_WHEEL


def test_a_failed_installation_is_reported_and_tried_again(run, site, checkout):
    install(site, SITE)
    done = run("scripts/tensiolyte", "list", PIP_FIND_LINKS="")
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.endswith("pip could not install the dependencies; see docs/installing.md\n")
    assert not (checkout / ".venv").exists()
    assert run("scripts/python", "-c", REPORT).returncode == 0


def test_conda_forge_is_the_default(run, checkout, tools, conda_log):
    done = run("scripts/python", "-c", REPORT)
    assert done.stdout == ON_CONDA
    assert all(words in done.stderr for words in ("from conda-forge", "with micromamba", "TENSIOLYTE_STACK"))
    (line,) = conda_log()
    assert line.endswith("--override-channels --channel conda-forge --no-pin --quiet fenics-dolfinx=0.11 numpy>=2")

    # Its programs are found with and without activation, and conda is not needed again.
    (tools / "micromamba").unlink()
    assert run(".venv/bin/python", "-c", "import os, tensiolyte; os.system('cc')").stdout == "cc of conda\n"
    script = f'. "$0/.venv/bin/activate"; mpiexec; cc; "$0/scripts/python" -c "{REPORT}"'
    activated = run(tools / "bash", "-c", script, checkout)
    assert (activated.stdout, activated.stderr) == (f"mpiexec of conda\ncc of conda\n{ON_CONDA}", "")


def test_conda_follows_a_change_of_environment_yml(run, checkout, conda_log):
    run("scripts/python", "-c", "")
    (checkout / "environment.yml").write_text(ENVIRONMENT.replace("  - pip:", "  - pyarrow\n  - pip:"))
    assert [run("scripts/python", "-c", REPORT).stdout for _ in range(2)] == [ON_CONDA] * 2
    _, update = conda_log()
    assert update.startswith("install") and update.endswith("pyarrow")

    (checkout / "environment.yml").write_text(ENVIRONMENT.replace("numpy>=2", "numpy>=2.1"))
    offline = run("scripts/python", "-c", REPORT, FAULT="exit 1")
    assert offline.stdout == ON_CONDA and "the update failed" in offline.stderr


def test_processes_that_start_together_build_once(run, conda_log):
    with ThreadPoolExecutor() as pool:
        reports = list(pool.map(lambda _: run("scripts/python", "-c", REPORT).stdout, range(3)))
    assert (reports, len(conda_log())) == ([ON_CONDA] * 3, 1)


def test_a_build_that_was_killed_is_begun_again(run, checkout, tmp_path, conda_log):
    stopped = run("scripts/python", "-c", REPORT, FAULT=': > "$4/half-made"; kill -KILL 0')  # its own session
    assert stopped.returncode != 0 and list(tmp_path.rglob("half-made"))
    assert run("scripts/python", "-c", REPORT).stdout == ON_CONDA
    assert (checkout / ".venv").exists() and not list(tmp_path.rglob("half-made"))


@needs_wheel
def test_a_failed_build_gives_way_to_the_wheel_which_is_then_kept(run, checkout, conda_log):
    fault = "echo no network; exit 1"
    chosen = run("scripts/python", "-c", REPORT, FAULT=fault, TENSIOLYTE_STACK="conda")
    assert (chosen.returncode, (checkout / ".venv").exists()) == (1, False)
    assert "no network" in chosen.stderr

    make_environment(checkout / ".venv")
    done = run("scripts/python", "-c", REPORT, FAULT=fault)
    assert done.stdout == ON_WHEEL and "so taking the wheel" in done.stderr
    assert run("scripts/python", "-c", REPORT, TENSIOLYTE_STACK="conda").stdout == ON_CONDA
    assert run("scripts/python", "-c", REPORT).stdout == ON_WHEEL


@needs_wheel
def test_the_environment_of_a_release_is_kept_and_gains_new_dependencies(run, checkout, conda_log):
    install(make_environment(checkout / ".venv"), {"dolfinx_solver_real": "0.11", "numpy": "3.0"}, "release")
    assert run("scripts/python", "-c", REPORT).stdout == "release-0.11 release-3.0 pip-2.0\n"
    assert conda_log() == []


def test_conda_supplies_python_where_there_is_none(run, tmp_path, conda_log):
    shutil.rmtree(tmp_path / "site")
    assert run("scripts/python", "-c", REPORT, FAULT="exit 1").stderr.endswith("see docs/installing.md\n")
    assert run("scripts/python", "-c", REPORT).stdout == ON_CONDA


@pytest.mark.parametrize(("choice", "cause"), [("site", "has no DOLFINx"), ("conda", "PATH"), ("spack", "not 'spack'")])
def test_a_choice_that_cannot_be_met_is_refused(choice, cause, run):
    done = run("scripts/tensiolyte", "list", TENSIOLYTE_STACK=choice)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert cause in done.stderr


@pytest.mark.skipif(Path(sys.prefix).parent != ROOT, reason="the launcher did not make this environment")
def test_the_launchers_environment_runs_the_library_and_the_command_by_itself(tmp_path):
    programs = Path(sys.prefix) / "bin"
    plain = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    plain["XDG_CACHE_HOME"] = str(tmp_path)
    if (programs / "cc").exists():  # then it needs nothing of the machine's
        plain["PATH"] = str(tmp_path)
    script = "import tensiolyte as tl; print(tl.surface_tension('NaCl', 1, model='leroy2010').sigma)"
    sigma = subprocess.check_output([programs / "python", "-c", script], env=plain, cwd=tmp_path)
    assert float(sigma) == pytest.approx(73.34, abs=0.01)
    assert b"NaCl" in subprocess.check_output([programs / "tensiolyte", "list"], env=plain, cwd=tmp_path)
