"""A checkpoint folder serves one sweep at a time, and a dead one never holds it."""

import errno
import fcntl
import subprocess
import sys

import pytest

import tensiolyte as tl
from support import COMMAND, on_ranks

CASE = 'solutes = ["NaCl", "KCl"]\nmodels = ["levin2000"]\nmolality = [0.1]\n'
PAUSED_SWEEP = """
import tensiolyte as tl
tl.sweep("case.toml", checkpoints="out.csv.checkpoints", progress=lambda *_: input("paused\\n"))
"""


@pytest.fixture
def case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.toml").write_text(CASE)
    return tmp_path / "case.toml"


@pytest.fixture
def running_sweep(case):
    """Another process, which has saved the first of its two chunks."""
    with subprocess.Popen([sys.executable, "-c", PAUSED_SWEEP], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as job:
        assert job.stdout.readline() == b"paused\n"
        yield job
        job.kill()


def test_a_folder_in_use_is_left_alone_until_its_sweep_is_killed(running_sweep, cli, tmp_path):
    folder = tmp_path / "out.csv.checkpoints"
    before = sorted(folder.iterdir())
    for flag in ("", "--restart"):
        refused = cli(f"sweep case.toml -o out.csv {flag}")
        assert (refused.status, refused.err.count("\n")) == (2, 1)
        assert "another sweep is using" in refused.err
    with pytest.raises(tl.InputError, match="another sweep is using"):
        tl.sweep("case.toml", checkpoints=folder)
    job = on_ranks(2, *COMMAND, "sweep", "case.toml", "-o", "out.csv")
    assert (job.returncode, job.stderr.count("another sweep is using")) == (2, 1)
    assert sorted(folder.iterdir()) == before

    running_sweep.kill()
    running_sweep.wait()
    resumed = cli("sweep case.toml -o out.csv")
    assert resumed.status == 0
    assert "resumed with 1 of 2 chunks" in resumed.err
    assert not folder.exists()


def test_an_srun_task_that_is_refused_is_told_of_the_mpi_flag(running_sweep, monkeypatch):
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "4")
    with pytest.raises(tl.InputError, match=r"another sweep is using.*--mpi=pmix"):
        tl.sweep("case.toml", checkpoints="out.csv.checkpoints")


def test_two_sweeps_of_one_process_do_not_share_a_folder(case, tmp_path):
    with pytest.raises(tl.InputError, match="another sweep is using"):
        tl.sweep(case, checkpoints="saved", progress=lambda *_: tl.sweep(case, checkpoints=tmp_path / "saved"))
    assert tl.sweep(case, checkpoints="saved").meta["resumed_chunks"] == 1


def test_a_lock_on_a_file_that_its_last_holder_removed_does_not_count(case, tmp_path, monkeypatch):
    real_lock, attempts = fcntl.lockf, []

    def lock_after_removal(*arguments):
        if not attempts:
            (tmp_path / "saved" / ".tensiolyte.lock").unlink()
        attempts.append(arguments)
        real_lock(*arguments)

    monkeypatch.setattr(fcntl, "lockf", lock_after_removal)
    tl.sweep(case, checkpoints="saved")
    assert len(attempts) == 2


def test_a_file_system_without_locks_gets_a_warning(case, cli, monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "lockf", no_locks)
    done = cli("sweep case.toml -o out.csv")
    assert done.status == 0
    assert done.err.startswith("warning: cannot lock out.csv.checkpoints")


def test_a_restart_with_a_bad_case_discards_nothing(case, cli, tmp_path):
    tl.sweep(case, checkpoints="saved")
    case.write_text(CASE + "molalty = 1")
    assert cli("sweep case.toml --checkpoints saved --restart").status == 2
    assert len(list((tmp_path / "saved").iterdir())) == 2
