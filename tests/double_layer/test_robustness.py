import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import tensiolyte as tl
from support import COMMAND, MPIEXEC, on_ranks
from tensiolyte.chemistry.constants import PER_CUBIC_ANGSTROM
from tensiolyte.double_layer.solve import Goal, solve_states
from tensiolyte.double_layer.states import Ion, States
from tensiolyte.models.stepped import steps_of

FINE = tl.Numerics(resolution=6, length=20)


def random_states(seed, charges, count, widest, deepest, image):
    rng = np.random.default_rng(seed)
    z = np.array(charges)
    parts = rng.uniform(0.1, 1, (count, len(z))) / np.abs(z)
    parts[:, z < 0] *= ((parts[:, z > 0] @ z[z > 0]) / (parts[:, z < 0] @ -z[z < 0]))[:, None]
    molarity = 10 ** rng.uniform(-6, math.log10(20), (count, 1)) * parts / parts.min(axis=1, keepdims=True).clip(1 / 3)
    d = rng.uniform(0, widest, parts.shape) * (rng.random(parts.shape) > 0.1)
    w = np.where(rng.random(parts.shape) < 0.4, np.inf, rng.uniform(deepest, 8, parts.shape))
    added = tl.Image() if image else 0
    ions = tuple(Ion.of("", z, step + added) for z, step in zip(charges, steps_of(d, w), strict=True))
    return States.of(ions, molarity * PER_CUBIC_ANGSTROM, np.full(count, 7.15), np.full(count, 298.15))


def excess_lengths(states, numerics, tolerance):
    return solve_states(states, Goal(replace(numerics, tolerance=tolerance))).length


def worst_error(found, fine, floor=1e-6):
    """The floor, in angstrom, is for states with no steps at all, whose excess is rounding error."""
    return (np.abs(found - fine).max(axis=1) / (np.abs(fine).max(axis=1) + floor)).max()


@pytest.mark.parametrize("charges", [(1, -1), (2, -1), (1, -3), (3, -2), (3, -3), (1, 2, -1, -2)])
@pytest.mark.parametrize(("image", "tolerance"), [(False, 1e-6), (True, 1e-4)])
def test_cold_starts_converge_and_agree_with_a_much_finer_solve(charges, image, tolerance):
    states = random_states(0, charges, 150, 15, -8, image)
    found, fine = excess_lengths(states, tl.Numerics(), tolerance), excess_lengths(states, FINE, 1e-10)
    # A well can cancel the image depletion, of about an angstrom. What is left is judged against 1 % of that.
    assert worst_error(found, fine, 0.01 if image else 1e-6) < 1e-4


def test_harder_cases_converge_or_raise():
    states, solved = random_states(1, (3, -2), 40, 300, -20, False), 0
    for row in range(len(states)):
        try:
            found = excess_lengths(states[row : row + 1], tl.Numerics(), 1e-6)
        except tl.SolveError:
            continue
        solved += 1
        assert worst_error(found, excess_lengths(states[row : row + 1], FINE, 1e-9)) < 1e-4
    assert solved >= 30


def test_a_solve_that_fails_raises(monkeypatch):
    tl.profile("NaCl", 1)
    monkeypatch.setattr("tensiolyte.double_layer.newton.MAX_ITERATIONS", 1)
    with pytest.raises(tl.SolveError, match="did not converge"):
        tl.surface_tension("NaCl", 1)


def test_threads_do_not_disturb_each_other():
    def increment(m):
        return tl.surface_tension("NaCl", m, model="leroy2010").delta_sigma

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(increment, np.linspace(1, 2, 40))) == list(map(increment, np.linspace(1, 2, 40)))


def test_memory_stays_flat():
    script = """
import resource, numpy as np, tensiolyte as tl
for calls in (300, 2200):
    for m in np.random.default_rng(calls).uniform(0.01, 5, calls):
        tl.surface_tension("NaCl", m, model="leroy2010")
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
    before, after = map(int, subprocess.check_output([sys.executable, "-c", script]).split())
    assert after < 1.02 * before


def test_ranks_and_jobs_share_a_cold_cache(tmp_path):
    (tmp_path / "case.toml").write_text(
        'solutes = ["NaCl", "KCl"]\nmodels = ["leroy2010"]\nmolality = [1]\nnumerics = { degree = 3 }'
    )
    cold = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    sweep = [MPIEXEC, "-n", "2", *COMMAND, "sweep", "case.toml", "-o"]
    jobs = [
        subprocess.Popen([*sweep, name], env=cold, cwd=tmp_path, stdin=subprocess.DEVNULL)
        for name in ("a.csv", "b.csv")
    ]
    assert [job.wait(150) for job in jobs] == [0, 0]
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "b.csv").read_text()
    assert len(list((tmp_path / "cache" / "tensiolyte").iterdir())) == 1


def test_a_cache_that_cannot_be_written_only_costs_time(tmp_path):
    (tmp_path / "file").touch()
    blocked = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "file" / "cache")}
    done = subprocess.run(
        [*COMMAND, "curve", "NaCl", "--model", "leroy2010"], env=blocked, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "10.552" in done.stdout


@pytest.mark.parametrize("ranks", [2, 3])
def test_a_mesh_split_over_ranks_gives_the_same_answer(ranks):
    script = """
from mpi4py import MPI
import numpy as np, tensiolyte as tl
steps = {"Na+": tl.Step(4), "Cl-": tl.Step(0)}
for case in ({"mesh": np.arange(41.0)}, {"mesh": [0, 4]}, {}):
    case |= {"model": "leroy2010", "steps": steps}
    split, alone = tl.profile("NaCl", 1, comm=MPI.COMM_WORLD, **case), tl.profile("NaCl", 1, **case)
    error = np.abs(split.potential - alone.potential).max() + abs(split.excess["Na+"] / alone.excess["Na+"] - 1)
    print(*MPI.COMM_WORLD.gather(error) or (), end=" ")
"""
    done = on_ranks(ranks, sys.executable, "-c", script)
    assert done.returncode == 0, done.stderr
    assert [float(word) for word in done.stdout.split()] == pytest.approx([0] * 3 * ranks, abs=1e-10)
