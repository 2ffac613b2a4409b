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
from typing import NamedTuple

import numpy as np

import tensiolyte as tl
from benchmarks.peers import PEERS, Curve
from common import Floats, arguments, print_table
from convergence import REFERENCE_NUMERICS

type Task = Callable[[], object]
type Clock = Callable[[], float]

MOLALITY = np.linspace(0.11, 5.5, 50)
NODES = 14
"""As many as leroy2010 takes for this curve."""
YARDSTICKS = ["solve_bvp", "solve_bvp, tuned to NaCl"]
"""The peers in whose curves the other tasks are timed."""
CURVES_IN_A_BATCH = 200
MINOR_IONS = {"K+": 0.05, "Mg+2": 0.1, "Ca+2": 0.1, "SO4-2": 0.05, "Br-": 0.005}
"""The most of each in a random brine, as a share of its concentration."""
COMMAND = [sys.executable, "-m", "tensiolyte"]


class Timing(NamedTuple):
    """Medians over several rounds."""

    seconds: float
    peer_seconds: float
    ratio: float
    """The task's time over the peer's."""


def seconds(task: Task, repeats: int = 1, clock: Clock = time.process_time) -> float:
    """By default processor time, to which other jobs on the machine add little."""
    start = clock()
    for _ in range(repeats):
        task()
    return (clock() - start) / repeats


def time_against(task: Task, peer: Task, rounds: int, clock: Clock = time.process_time) -> Timing:
    """Alternating the two cancels a machine's changes of pace."""

    def timer(timed: Task) -> Callable[[], float]:
        timed()  # compiles the forms and makes the meshes
        repeats = max(1, round(0.2 / seconds(timed, 1, clock)))
        return partial(seconds, timed, repeats, clock)

    time_task, time_peer = timer(task), timer(peer)
    ours, theirs = np.array([(time_task(), time_peer()) for _ in range(rounds)]).T
    return Timing(float(np.median(ours)), float(np.median(theirs)), float(np.median(ours / theirs)))


def in_a_new_process[T](task: Callable[[], T]) -> T:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(task).result()


def peak_megabytes() -> float:
    """Of this process."""
    if sys.platform == "linux":  # where ru_maxrss starts from the parent's
        status = Path("/proc/self/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def our_curve(numerics: tl.Numerics | None = None) -> Floats:
    return tl.surface_tension("NaCl", MOLALITY, model="leroy2010", numerics=numerics).delta_sigma


def compare_with_peers() -> dict[str, Task]:
    """Returns each peer's curve, at its cheapest setting that is as accurate as ours."""
    exact, curve = our_curve(tl.Numerics(tolerance=1e-12, length=20)), Curve.of(MOLALITY, NODES)

    def error(increments: Floats) -> float:
        return float(np.abs(increments / exact - 1).max())

    our_error, rows = error(our_curve()), []
    peer_curves: dict[str, Task] = {}
    for name, peer in PEERS.items():
        setting = next(setting for setting in peer.settings if error(curve.tensions(peer, setting)) <= our_error)
        peer_curves[name] = partial(curve.tensions, peer, setting)
        timing = time_against(our_curve, peer_curves[name], rounds=15)
        peer_error = f"{error(curve.tensions(peer, setting)):.0e}"
        rows.append([name, peer_error, 1000 * timing.peer_seconds, 1000 * timing.seconds, 1 / timing.ratio])
    print_table([f"Peer (our error is {our_error:.0e})", "Error", "Peer, ms", "tensiolyte, ms", "Ratio"], rows, 1)
    return peer_curves


def profile_a_curve() -> None:
    """PETSc's calls are invisible to the profiler, and are nearly all of the time inside `newton_step` itself."""
    with cProfile.Profile() as profiler:
        seconds(our_curve, 500)
    total = assembly = petsc = 0.0
    for (file, _, function), (_, _, self_time, *_) in pstats.Stats(profiler).stats.items():  # type: ignore[attr-defined]
        total += self_time
        if "/dolfinx/" in file:
            assembly += self_time
        elif function == "newton_step":
            petsc += self_time
    rest = total - assembly - petsc
    print(f"Of a curve: DOLFINx {assembly / total:.0%}, PETSc {petsc / total:.0%}, the rest {rest / total:.0%}\n")


def time_batches_of_curves(peer: Task) -> None:
    """Sweeps and fits ask for many curves in one call, which shares its fixed cost among them."""
    rows = []
    for model in ("leroy2010", "mpb2"):
        for count in (1, CURVES_IN_A_BATCH):
            temperature = np.linspace(298.15, 293.15, count)[:, None]
            batch = partial(tl.surface_tension, "NaCl", MOLALITY, temperature=temperature, model=model)
            timing = time_against(batch, peer, rounds=9)
            rows.append([model, count, 1000 * timing.seconds / count, round(count / timing.ratio)])
    print_table(["Model", "Curves in the call", "ms a curve", f"Times faster than {YARDSTICKS[0]}"], rows)


def time_fits(peers: list[Task]) -> None:
    molality = np.linspace(0.25, 5, 20)
    noise = np.random.default_rng(0).normal(0, 0.05, len(molality))
    rows = []
    for model, start in (("mpb2", {"Na+.energy": 0.5}), ("leroy2010", {"Na+.d": 5, "Cl-.d": 2})):
        sigma = tl.surface_tension("NaCl", molality, model=model).sigma + noise
        fit = partial(tl.fit, tl.Measurements("NaCl", molality, sigma=sigma), start, model=model)
        tasks: dict[str, Task] = {f"{model}: fit of {' and '.join(start)} to 20 points": fit}
        if len(start) == 2:
            tasks[f"{model}: cost map, 40 by 40"] = fit().cost_map
        for name, task in tasks.items():
            timings = [time_against(task, peer, rounds=5) for peer in peers]
            rows.append([name, timings[0].seconds, *(timing.ratio for timing in timings)])
    print_table(["Task", "Seconds", *YARDSTICKS], rows)


def random_brines(count: int) -> dict[str, Floats]:
    """The molalities of seven ions, in brines of about 0.01 to 4 mol/kg of which no two have the same ratios."""
    rng = np.random.default_rng(0)
    concentration = 10 ** rng.uniform(-2, 0.6, count)
    ions = {"Na+": concentration * rng.uniform(0.5, 1, count)}
    ions |= {ion: concentration * rng.uniform(0, most, count) for ion, most in MINOR_IONS.items()}
    ions["Cl-"] = ions["Na+"] + ions["K+"] + 2 * (ions["Mg+2"] + ions["Ca+2"] - ions["SO4-2"]) - ions["Br-"]
    return ions


def measure_brines(count: int, checked: int, peers: list[Task]) -> list[object]:
    """A row of the table of brines. The error is the largest among the first `checked` of them."""
    ions = random_brines(count)
    tl.surface_tension(random_brines(10))
    increments = []

    def time_peers() -> Floats:
        return np.array([seconds(peer, 10) for peer in peers])

    before = time_peers()
    ours = seconds(lambda: increments.append(tl.surface_tension(ions).delta_sigma))
    megabytes = peak_megabytes()
    peer_seconds = (before + time_peers()) / 2

    sample = {ion: molality[:checked] for ion, molality in ions.items()}
    reference = tl.surface_tension(sample, numerics=REFERENCE_NUMERICS).delta_sigma
    error = np.abs(increments[0][:checked] / reference - 1).max()
    return [f"{count:,}", ours, *(ours / peer_seconds), round(megabytes), f"{error:.1e} in {checked:,}"]


def time_brines(peers: list[Task], full: bool) -> None:
    """Each in a new process, so that the peak memory is that of the one call."""
    sizes = [(10_000, 10_000), (100_000, 1000)] if full else [(10_000, 1000)]
    rows = [in_a_new_process(partial(measure_brines, count, checked, peers)) for count, checked in sizes]
    print_table(["Seven-ion brines, mpb2", "Seconds", *YARDSTICKS, "Peak MB", "Largest error"], rows, 1)


def time_brines_under_gas() -> None:
    ions, temperature = random_brines(10_000), 323.15
    pressure = np.random.default_rng(1).uniform(1, 30, 10_000)
    against_air = partial(tl.surface_tension, ions, temperature=temperature)
    timing = time_against(partial(against_air, gas="CO2", pressure=pressure), against_air, rounds=3)
    print_table(["10,000 brines against CO2 at 1 to 30 MPa, s", "Against air, s", "Ratio"], [timing])


def memory_growth() -> list[int]:
    """The peak in megabytes after 200 different curves, and after 5,000 more."""
    peaks = []
    for calls in (200, 5000):
        for factor in np.random.default_rng(calls).uniform(0.1, 1, calls):
            tl.surface_tension("NaCl", factor * MOLALITY)
        peaks.append(round(peak_megabytes()))
    return peaks


def process(*command: object) -> Task:
    return partial(subprocess.run, [str(word) for word in command], check=True, capture_output=True)


def time_start_up() -> None:
    importing = process(sys.executable, "-c", "import mpi4py.MPI, dolfinx.fem.petsc")
    rows = [
        [words, *time_against(process(*COMMAND, *words.split()), importing, rounds=9, clock=children_seconds)]
        for words in ("curve NaCl", "list", "--help")
    ]
    print_table(["Command", "Seconds", "Import of dolfinx.fem.petsc", "Ratio"], rows)


def children_seconds() -> float:
    """The processor time of the subprocesses that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_ranks(output: Path) -> None:
    """By the wall clock, so it needs two idle cores."""
    mpiexec = shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    case = Path(__file__).parents[1] / "cases" / "scaling.toml"

    def sweep_seconds(ranks: int) -> float:
        job = process(mpiexec, "-n", ranks, *COMMAND, "sweep", case, "-o", output / "scaling.csv")
        return seconds(job, clock=time.perf_counter)

    times = [(sweep_seconds(1), sweep_seconds(2)) for _ in range(3)]
    print_table(["One rank, s", "Two ranks, s", "Speed-up"], [[one, two, one / two] for one, two in times])
    print(f"Median speed-up {statistics.median(one / two for one, two in times):.2f}")
    # With every chunk already saved, what remains is what no number of ranks can share.
    tl.sweep(case, checkpoints=output / "scaling.csv.checkpoints")
    serial = sweep_seconds(1) / statistics.median(one for one, _ in times)
    projected = ", ".join(f"{1 / (serial + (1 - serial) / ranks):.0f} on {ranks}" for ranks in (16, 64, 256))
    print(f"Serial share {serial:.1%}; by Amdahl's law, speed-ups of {projected} ranks")


def main() -> None:
    chosen = arguments(
        __doc__,
        full="also 100,000 brines, and the error of every one of the 10,000",
        ranks="only the sweep on one MPI rank and on two, which needs two idle cores",
    )
    if chosen.ranks:
        time_ranks(chosen.output)
        return
    peer_curves = compare_with_peers()
    yardsticks = [peer_curves[name] for name in YARDSTICKS]
    time_brines(yardsticks, chosen.full)
    time_brines_under_gas()
    time_batches_of_curves(yardsticks[0])
    profile_a_curve()
    time_fits(yardsticks)
    time_start_up()
    print_table(["Peak MB after 200 curves", "After 5,000 more"], [in_a_new_process(memory_growth)])


if __name__ == "__main__":
    main()
