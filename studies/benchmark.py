"""Speed and memory, each as a ratio to a peer that is timed in the same run."""

import cProfile
import os
import pstats
import resource
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import tensiolyte as tl
from common import Floats, arguments, print_table
from peers import PEERS, Curve

MOLALITY = np.linspace(0.11, 5.5, 50)
NODES = 14
"""As many as leroy2010 takes for this curve."""
YARDSTICKS = ["solve_bvp", "solve_bvp, tuned to NaCl"]
"""The peers in whose curves the other tasks are timed."""
COMMAND = [sys.executable, "-m", "tensiolyte"]
type Task = Callable[[], object]


def seconds(task: Task, repeats: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        task()
    return (time.perf_counter() - start) / repeats


def in_turn(first: Task, second: Task, rounds: int = 15) -> tuple[float, float, float]:
    """The median times and their median ratio. Alternating the two cancels a machine's changes of pace."""
    repeats = [max(1, round(0.1 / min(seconds(task), seconds(task)))) for task in (first, second)]
    times = np.array([(seconds(first, repeats[0]), seconds(second, repeats[1])) for _ in range(rounds)])
    return float(np.median(times[:, 0])), float(np.median(times[:, 1])), float(np.median(times[:, 0] / times[:, 1]))


def our_curve(numerics: tl.Numerics | None = None) -> Floats:
    return tl.surface_tension("NaCl", MOLALITY, model="leroy2010", numerics=numerics).delta_sigma


def curves() -> list[Task]:
    """Prints the comparison, and returns the curves by which the other timings are measured."""
    exact, curve = our_curve(tl.Numerics(tolerance=1e-12, length=20)), Curve.of(MOLALITY, NODES)

    def error(values: Floats) -> float:
        return float(np.abs(values / exact - 1).max())

    ours, rows, tasks = error(our_curve()), [], {}
    for name, (solver, settings) in PEERS.items():
        setting = next(one for one in settings if error(curve.by(solver, one)) <= ours)
        tasks[name] = partial(curve.by, solver, setting)
        theirs, own, ratio = in_turn(tasks[name], our_curve)
        rows.append([name, f"{error(tasks[name]()):.0e}", 1000 * theirs, 1000 * own, ratio])
    print_table([f"Peer (our error is {ours:.0e})", "Error", "Peer, ms", "tensiolyte, ms", "Ratio"], rows, 1)
    return [tasks[name] for name in YARDSTICKS]


def shares() -> None:
    """PETSc's calls are invisible to the profiler, and are nearly all of the Newton step's own time."""
    with cProfile.Profile() as profiler:
        seconds(our_curve, 500)
    entries = pstats.Stats(profiler).stats.items()  # type: ignore[attr-defined]
    total = sum(own for _, (_, _, own, *_) in entries)
    assembly = sum(own for (file, _, _), (_, _, own, *_) in entries if "/dolfinx/" in file) / total
    petsc = sum(own for (_, _, name), (_, _, own, *_) in entries if name == "newton_step") / total
    print(
        f"Of a curve: DOLFINx assembly {assembly:.0%}, PETSc {petsc:.0%}, NumPy and Python {1 - assembly - petsc:.0%}\n"
    )


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def growth() -> tuple[float, float]:
    def varied(calls: int) -> float:
        for top in np.random.default_rng(calls).uniform(0.1, 1, calls):
            tl.surface_tension("NaCl", top * MOLALITY, model="leroy2010")
        return peak_megabytes()

    return varied(200), varied(5000)


def brines(count: int, peers: list[Task]) -> list[float]:
    """Seconds, curves of each solve_bvp peer, and peak megabytes. The peers run before and after."""
    rng = np.random.default_rng(0)
    level, shares = (
        10 ** rng.uniform(-2, 0.6, count),
        {"K+": 0.05, "Mg+2": 0.1, "Ca+2": 0.1, "SO4-2": 0.05, "Br-": 0.005},
    )
    ions = {"Na+": level * rng.uniform(0.5, 1, count)} | {
        ion: level * rng.uniform(0, top, count) for ion, top in shares.items()
    }
    ions["Cl-"] = ions["Na+"] + ions["K+"] + 2 * (ions["Mg+2"] + ions["Ca+2"] - ions["SO4-2"]) - ions["Br-"]
    tl.surface_tension({ion: values[:10] for ion, values in ions.items()})
    before = [seconds(peer, 30) for peer in peers]
    ours = seconds(lambda: tl.surface_tension(ions))
    curves = [2 * ours / (earlier + seconds(peer, 30)) for earlier, peer in zip(before, peers, strict=True)]
    return [ours, *curves, peak_megabytes()]


def in_a_new_process[T](task: Callable[[], T]) -> T:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(task).result()


def fits(peers: list[Task]) -> None:
    m = np.linspace(0.25, 5, 20)
    noisy = tl.surface_tension("NaCl", m, model="leroy2010").sigma + np.random.default_rng(0).normal(0, 0.05, 20)
    fit = partial(tl.fit, tl.Measurements("NaCl", m, sigma=noisy), {"Na+.d": 5, "Cl-.d": 2}, model="leroy2010")
    tasks: dict[str, Task] = {"Fit of 2 parameters to 20 points": fit, "Cost map, 40 by 40": fit().cost_map}
    timed = {name: [in_turn(task, peer, 7) for peer in peers] for name, task in tasks.items()}
    rows = [[name, own[0][0], *(ratio for *_, ratio in own)] for name, own in timed.items()]
    print_table(["Task", "Seconds", *YARDSTICKS], rows)


def run(*command: object) -> Task:
    return partial(subprocess.run, list(map(str, command)), check=True, capture_output=True)


def start_up() -> None:
    importing = run(sys.executable, "-c", "import mpi4py.MPI, dolfinx.fem.petsc")
    timed = {words: in_turn(run(*COMMAND, *words.split()), importing, 9) for words in ("curve NaCl", "list", "--help")}
    print_table(["Command", "Seconds", "Import of dolfinx.fem.petsc", "Ratio"], [[k, *v] for k, v in timed.items()])


def ranks(output: Path) -> None:
    mpiexec = shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    case = Path(__file__).parent / "cases" / "scaling.toml"
    jobs = [run(mpiexec, "-n", n, *COMMAND, "sweep", case, "-o", output / "scaling.csv") for n in (1, 2)]
    times = [(seconds(jobs[0]), seconds(jobs[1])) for _ in range(3)]
    print_table(["One rank, s", "Two ranks, s", "Speed-up"], [[one, two, one / two] for one, two in times])
    print(f"Median speed-up {statistics.median(one / two for one, two in times):.2f}")
    # With every chunk already saved, what remains is what no number of ranks can share.
    tl.sweep(case, checkpoints=output / "scaling.csv.checkpoints")
    serial = seconds(jobs[0]) / statistics.median(one for one, _ in times)
    projected = ", ".join(f"{1 / (serial + (1 - serial) / n):.0f} on {n}" for n in (16, 64, 256))
    print(f"Serial share {serial:.1%}; by Amdahl's law, speed-ups of {projected} ranks")


def main() -> None:
    chosen = arguments(__doc__, full="also 100,000 brines and the MPI sweep, which take about five minutes")
    peers = curves()
    shares()
    fits(peers)
    start_up()
    print("Peak memory after 200 calls {:.0f} MB, and after 5,000 more {:.0f} MB\n".format(*in_a_new_process(growth)))
    rows = [[f"{n:,}", *in_a_new_process(partial(brines, n, peers))] for n in [10_000, 100_000][: 1 + chosen.full]]
    print_table(["Seven-ion brines", "Seconds", *YARDSTICKS, "Peak MB"], rows, 1)
    if chosen.full:
        ranks(chosen.output)


if __name__ == "__main__":
    main()
