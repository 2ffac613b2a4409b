"""Speed and memory, each as a ratio to a peer that is timed in the same run."""

import argparse
import cProfile
import os
import pstats
import resource
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from subprocess import PIPE
from typing import Any, NamedTuple

import numpy as np

import tensiolyte as tl
from benchmarks.peers import PEERS, Curve
from common import Floats, print_table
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


def well(x: Floats, depth: float) -> Floats:
    return 3 * np.exp(-x / 1.5) - depth * np.exp(-(((x - 3) / 1.2) ** 2))


def image_by_hand(x: Floats, z: Floats, kappa: Floats, bjerrum: Floats) -> Floats:
    return z**2 * bjerrum * np.exp(-2 * kappa * (x + 4.5)) / (4 * (x + 4.5))


SURFACES: dict[str, Callable[[int], Any]] = {
    "A surface with mpb2's layer and image energy": lambda k: tl.Step(13.5, 0.2 + 0.05 * k) + tl.Image(4.5),
    "The same, with the image energy as a function": lambda k: tl.Step(13.5, 0.2 + 0.05 * k) + image_by_hand,
    "A surface with seven different walls": lambda k: tl.Step(2 + 0.3 * k) + tl.Image(1),
    "A surface with seven different functions": lambda k: partial(well, depth=0.1 * k),
}
"""The energy of the k-th ion."""
EXCESSES = "mpb2, the excesses in place of the tension"


def measure_brines(name: str, count: int, checked: int, peers: list[Task]) -> list[object]:
    """A row of the table of brines. The error is the largest among the first `checked` of them."""
    ions = random_brines(count)
    model = tl.Surface({ion: SURFACES[name](k) for k, ion in enumerate(ions)}) if name in SURFACES else None

    def compute(brines: dict[str, Floats], **settings: Any) -> Floats:
        if name == EXCESSES:
            return np.array(tl.surface_excess(brines, **settings)["excess_Na+_mol_m2"])
        return tl.surface_tension(brines, model=model, **settings).delta_sigma

    def time_peers() -> Floats:
        return np.array([seconds(peer, 5) for peer in peers])

    warnings.simplefilter("ignore", tl.RangeWarning)
    compute(random_brines(10))
    results, times, peer_times = [], [], [time_peers()]
    for _ in range(3 if count <= 10_000 else 1):
        times.append(seconds(lambda: results.append(compute(ions))))
        peer_times.append(time_peers())
    megabytes = peak_megabytes()
    around = np.array([(before + after) / 2 for before, after in pairwise(peer_times)])
    ratios = np.median(np.array(times)[:, None] / around, axis=0)

    reference = compute({ion: molality[:checked] for ion, molality in ions.items()}, numerics=REFERENCE_NUMERICS)
    error = np.abs(results[0][:checked] / reference - 1).max()
    return [name, f"{count:,}", statistics.median(times), *ratios, round(megabytes), f"{error:.1e} in {checked:,}"]


def time_brines(peers: list[Task], full: bool) -> None:
    """Each in a new process, so that the peak memory is that of the one call."""
    runs = [("mpb2", 10_000, 10_000), ("mpb2", 100_000, 1000)] if full else [("mpb2", 10_000, 1000)]
    runs += [(name, 10_000, 300) for name in (EXCESSES, *SURFACES)]
    rows = [in_a_new_process(partial(measure_brines, *run, peers)) for run in runs]
    print_table(["Model", "Seven-ion brines", "Seconds", *YARDSTICKS, "Peak MB", "Largest error"], rows, 1)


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


def time_scalar_calls(other_checkout: Path) -> None:
    """Against another version of the package, each in a process of its own that times what it is told to."""
    timer = (
        "import sys, time, tensiolyte as tl\n"
        "for model in sys.stdin:\n"
        "    start = time.process_time()\n"
        "    for _ in range(20): tl.surface_tension('NaCl', 1.0, model=model.strip())\n"
        "    print((time.process_time() - start) / 20, flush=True)"
    )

    def start(checkout: Path) -> subprocess.Popen[str]:
        environment = os.environ | {"PYTHONPATH": str(checkout / "fem")}
        return subprocess.Popen([sys.executable, "-c", timer], stdin=PIPE, stdout=PIPE, text=True, env=environment)

    def time_in(worker: Any, model: str) -> float:
        print(model, file=worker.stdin, flush=True)
        return float(worker.stdout.readline())

    with start(Path(__file__).parents[2]) as ours, start(other_checkout) as theirs:
        rows = []
        for model in ("mpb2", "marcus", "leroy2010"):
            times = np.array([[time_in(worker, model) for worker in (ours, theirs)] for _ in range(40)])[1:]
            rows.append([model, *(1000 * np.median(times, axis=0)), np.median(times[:, 0] / times[:, 1])])
    print_table(["One point under", "This version, ms", "The other, ms", "Ratio"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="also 100,000 brines, and the error of all 10,000")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="only a scalar call, against another version")
    chosen = parser.parse_args()
    if chosen.against:
        time_scalar_calls(chosen.against)
        return
    warnings.simplefilter("ignore", tl.RangeWarning)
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
