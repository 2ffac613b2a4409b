"""Processes that a launcher started but that are not the ranks of one job. Some get its variables by hand."""

import os
import subprocess
import sys

import pytest

from support import COMMAND, on_ranks, rows_of
from tensiolyte.parallel.launchers import is_one_of_several_srun_tasks

SRUN = {"SLURM_STEP_NUM_TASKS": "2"}


def start(command, variables, folder=None):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, env=os.environ | variables, cwd=folder, text=True, **pipes)


def test_srun_tasks_with_separate_cases_run_and_are_told_of_the_mpi_flag(tmp_path):
    tasks = {}
    for salt in ("NaCl", "KCl"):
        (tmp_path / f"{salt}.toml").write_text(f'solutes = ["{salt}"]\nmodels = ["levin2000"]\nmolality = 0.1')
        tasks[salt] = start([*COMMAND, "sweep", f"{salt}.toml", "--format", "csv"], SRUN, tmp_path)
    for salt, task in tasks.items():
        out, err = task.communicate(timeout=60)
        assert (task.returncode, [row["solute"] for row in rows_of(out)]) == (0, [salt])
        assert (err.count("warning: srun started its tasks without MPI"), err.count("--mpi=pmix")) == (1, 1)


def test_the_library_warns_when_srun_gave_it_a_world_of_one():
    script = """
from mpi4py import MPI
import tensiolyte as tl
tl.sweep({"solutes": ["NaCl"], "models": ["levin2000"], "molality": 0.1}, comm=MPI.COMM_WORLD)
"""
    task = start([sys.executable, "-c", script], SRUN)
    assert "--mpi=pmix" in task.communicate(timeout=60)[1]
    assert task.returncode == 0


@pytest.mark.parametrize(("variables", "advice"), [({}, "use its own mpiexec\n"), (SRUN, "--mpi=pmix")])
def test_the_launcher_of_another_mpi_is_named(variables, advice):
    task = start([*COMMAND, "list"], variables | {"OMPI_COMM_WORLD_SIZE": "2"})
    out, err = task.communicate(timeout=60)
    assert (task.returncode, out) == (1, "")
    assert "another MPI" in err
    assert advice in err


def test_one_rank_of_mpiexec_in_a_slurm_job_is_not_an_srun_task(monkeypatch):
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "2")
    assert is_one_of_several_srun_tasks()
    monkeypatch.setenv("PMI_SIZE", "1")
    assert not is_one_of_several_srun_tasks()


def test_ranks_with_different_commands_are_refused_unless_each_is_to_run_alone(tmp_path, monkeypatch):
    command = ["sh", "-c", 'exec "$@" -o "$0/$$.csv"', tmp_path, *COMMAND, "list"]  # named by each rank's process
    done = on_ranks(2, *command)
    assert (done.returncode, done.stderr.count("differ in the command"), list(tmp_path.iterdir())) == (2, 1, [])
    monkeypatch.setenv("TENSIOLYTE_ALONE", "1")
    assert on_ranks(2, *command).returncode == 0
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="the parent is found through /proc")
def test_the_command_and_the_library_run_as_subprocesses_of_a_rank():
    script = """
import subprocess, sys
from mpi4py import MPI
command = "-m tensiolyte curve NaCl --molality 1 --model levin2000 --format csv".split()
library = ["-c", "import tensiolyte as tl; tl.surface_tension('NaCl', 1)"]
done = subprocess.run([sys.executable, *(library if MPI.COMM_WORLD.rank == 0 else command)], capture_output=True)
outcomes = MPI.COMM_WORLD.gather((done.returncode, done.stdout.count(b"\\n")))
if outcomes:
    print(outcomes)
"""
    done = on_ranks(2, sys.executable, "-c", script)
    assert (done.returncode, done.stdout) == (0, "[(0, 0), (0, 2)]\n"), done.stderr
