"""How the command behaves as a process: what it imports, and how it ends when things go wrong around it."""

import json
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import tensiolyte as tl
from support import COMMAND, MPIEXEC


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        ("--help", "dolfinx scipy matplotlib pyarrow"),
        ("list", "dolfinx scipy matplotlib"),
        ("curve NaCl", "scipy matplotlib"),
    ],
)
def test_slow_modules_are_not_imported(words, unwanted):
    script = "import sys; from tensiolyte.cli.main import execute; execute(sys.argv[1:]); print(*sys.modules)"
    modules = (
        subprocess.check_output([sys.executable, "-c", script, *words.split()], text=True).splitlines()[-1].split()
    )
    assert "click" in modules
    assert not set(unwanted.split()) & set(modules)


def test_a_closed_pipe_is_quiet():
    job = subprocess.Popen(
        [*COMMAND, "curve", "ethanol", "--mole-fraction", "0:1:20000"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    job.stdout.read(10)
    job.stdout.close()
    assert (job.stderr.read(), job.wait()) == (b"", 141)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_standard_output_is_one_message():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([*COMMAND, "list"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (1, "error: cannot write the output: No space left on device\n")


@pytest.mark.parametrize(
    ("flag", "name"), [("-o", "out.csv"), ("-o", "out.xlsx"), ("-o", "out.parquet"), ("--plot", "out.png")]
)
def test_a_full_disk_leaves_the_old_file_whole(flag, name, tmp_path):
    import matplotlib.font_manager  # noqa: F401  # its cache is written now, not under the limit

    (tmp_path / name).write_text("old")
    done = subprocess.run(
        [*COMMAND, "curve", "ethanol", "--mole-fraction", "0:1:500", flag, tmp_path / name],
        capture_output=True, text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)),
    )  # fmt: skip
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_traceback_and_no_result(how, tmp_path):
    (tmp_path / "case.toml").write_text('solutes = ["NaCl"]\nmolality = [1]\ntemperatures = "5C:45C:9000"')
    job = subprocess.Popen(
        [*COMMAND, "sweep", "case.toml", "-o", "out.csv"], cwd=tmp_path, stderr=subprocess.PIPE, text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )  # fmt: skip
    while not list(tmp_path.glob("*/chunk-*")):
        assert job.poll() is None
        time.sleep(0.01)
    job.send_signal(how)
    assert (job.stderr.read().splitlines()[-1:], job.wait()) == (["interrupted"], 130)
    assert not (tmp_path / "out.csv").exists()


def test_sigterm_ends_a_rank_that_is_blocked_in_mpi(tmp_path):
    (tmp_path / "case.toml").write_text('solutes = ["NaCl"]\nmolality = 1')
    script = """
import os, time
from mpi4py import MPI
from tensiolyte.cli import main
from tensiolyte.sweeps.run import SweepRun

def hang(*_):
    if MPI.COMM_WORLD.rank == 0:
        print(os.getpid(), flush=True)
        MPI.COMM_WORLD.Barrier()
    time.sleep(600)

SweepRun.compute = hang
main.run()
"""
    command = [MPIEXEC, "-n", "2", sys.executable, "-c", script, "sweep", "case.toml"]
    with subprocess.Popen(command, cwd=tmp_path, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as job:
        try:
            blocked_rank = int(job.stdout.readline())
            time.sleep(0.3)  # lets it enter the barrier
            os.kill(blocked_rank, signal.SIGTERM)
            assert job.wait(60) != 0
        finally:
            job.terminate()


def test_sigterm_is_an_interrupt_even_if_a_library_makes_an_error_of_it(cli, monkeypatch):
    def swallow_interrupt(*_):
        try:
            signal.raise_signal(signal.SIGTERM)
        except KeyboardInterrupt:
            raise tl.TensiolyteError("DOLFINx does not load") from None

    monkeypatch.setattr("tensiolyte.sweeps.sweep.read_case", swallow_interrupt)
    done = cli("sweep case.toml")
    assert (done.status, done.err) == (130, "interrupted\n")


def test_no_arguments_print_the_help_as_a_usage_error(cli):
    done = cli("")
    assert (done.status, done.out, done.err) == (2, "", cli("--help").out)


@pytest.mark.parametrize(
    ("options", "flags"), [("-pc_gamg_threshold 0.1", []), ("-log_view -options_left", ["-o", "/dev/stdout"])]
)
def test_what_petsc_prints_stays_out_of_the_result(options, flags):
    command = [*COMMAND, "curve", "NaCl", "--molality", "1", "--format", "json", *flags]
    done = subprocess.run(command, env=os.environ | {"PETSC_OPTIONS": options}, capture_output=True, text=True)
    assert json.loads(done.stdout)["rows"][0]["molality_mol_kg"] == 1
    assert ("PETSc" in done.stderr) == ("-log_view" in options)
