"""The time, memory and serial share of large sweeps, for docs/clusters.md. It needs two idle cores and 5 GB of disk."""

import argparse
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path

import pyarrow.parquet as pq
import tomli_w

from common import print_table

HERE = Path(__file__).parent
CASE = tomllib.loads((HERE.parent / "cases" / "scaling.toml").read_text())
POINTS_FOR_EACH_ENERGY = 50_000
MPIEXEC = shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}") or "mpiexec"
ONE_CALL = """
import sys, time
import numpy as np
import tensiolyte as tl
tl.surface_tension("NaCl", 1)
kelvin = np.linspace(278.15, 318.15, int(sys.argv[1]) // 50)[:, None]
start = time.perf_counter(), time.process_time()
tl.surface_tension("NaCl", np.linspace(0.1, 5, 50), temperature=kelvin)
print(time.perf_counter() - start[0], time.process_time() - start[1])
"""


@dataclass(frozen=True)
class TimedSweep:
    points: int
    ranks: int
    seconds: float
    """By the wall clock, from the launcher's start to its end."""
    cpu_seconds: float
    chunk_seconds: list[float]
    megabytes: float
    """The peak of the rank that needed most."""
    files: int
    bytes: int

    @property
    def serial_seconds(self) -> float:
        """All the time in which a rank is not computing or saving a chunk, waiting for the last one included."""
        return self.seconds - sum(self.chunk_seconds) / self.ranks

    @property
    def one_rank_seconds(self) -> float:
        return self.serial_seconds + sum(self.chunk_seconds)

    def projected_seconds(self, ranks: int) -> float:
        """Amdahl's law, with whole chunks for each rank."""
        chunks = len(self.chunk_seconds)
        return self.serial_seconds + math.ceil(chunks / ranks) * sum(self.chunk_seconds) / chunks


def time_sweep(points: int, ranks: int, parent: Path | None) -> TimedSweep:
    energies = CASE["parameters"] | {"Cl-.energy": f"0:0.4:{points // POINTS_FOR_EACH_ENERGY}"}
    command = [sys.executable, str(HERE.resolve() / "timed_rank.py"), "sweep", "case.toml", "-o", "results.parquet"]
    with tempfile.TemporaryDirectory(dir=parent) as name:
        folder = Path(name)
        (folder / "case.toml").write_text(tomli_w.dumps(CASE | {"parameters": energies}))
        start = time.perf_counter()
        subprocess.run([MPIEXEC, "-n", str(ranks), *command], cwd=folder, stdin=subprocess.DEVNULL, check=True)
        seconds = time.perf_counter() - start
        records = [json.loads(path.read_text()) for path in folder.glob("rank-*.json")]
        files = [path for path in folder.rglob("*.parquet") if path.is_file()]
        if sum(pq.read_metadata(path).num_rows for path in files) != points or len(records) != ranks:
            sys.exit("the sweep did not write every row")
        return TimedSweep(
            points,
            ranks,
            seconds,
            cpu_seconds=sum(record["cpu_seconds"] for record in records),
            chunk_seconds=[each for record in records for each in record["chunk_seconds"]],
            megabytes=max(record["megabytes"] for record in records),
            files=len(files),
            bytes=sum(path.stat().st_size for path in files),
        )


def time_one_call(points: int) -> tuple[float, float]:
    """Seconds by the wall clock and of the CPU, without start-up."""
    wall, cpu = map(float, subprocess.check_output([sys.executable, "-c", ONE_CALL, str(points)]).split())
    return wall, cpu


def points_of(millions: str) -> int:
    return max(round(float(millions) * 1e6 / POINTS_FOR_EACH_ENERGY), 2) * POINTS_FOR_EACH_ENERGY


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--compare", type=points_of, default="4", metavar="MILLIONS", help="points to time against one call"
    )
    parser.add_argument(
        "--large", type=points_of, nargs="*", default=[points_of("40"), points_of("100")], metavar="MILLIONS",
        help="points of further sweeps on two ranks; the projection rests on the last",
    )  # fmt: skip
    parser.add_argument("--scratch", type=Path, help="folder in which results are written, and then removed")
    chosen = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = "1"
    os.environ["PYTHONPATH"] = str(HERE.resolve().parents[1] / "fem")

    call_seconds, call_cpu = time_one_call(chosen.compare)
    sizes = [(chosen.compare, 1), (chosen.compare, 2), *((points, 2) for points in chosen.large)]
    runs = [time_sweep(points, ranks, chosen.scratch) for points, ranks in sizes]
    print_table(
        ["Points", "Ranks", "Seconds", "Peak MB of a rank", "Files", "Size, MB", "Serial seconds", "Serial share"],
        [
            [
                f"{run.points:,}", run.ranks, run.seconds, round(run.megabytes), run.files, f"{run.bytes / 1e6:,.0f}",
                run.serial_seconds, f"{100 * run.serial_seconds / run.one_rank_seconds:.2f} %",
            ]
            for run in runs
        ],
        digits=1,
    )  # fmt: skip
    one, two, largest = runs[0], runs[1], runs[-1]
    print(f"One call on {one.points:,} points takes {call_seconds:.1f} s, without start-up.")
    by_wall, by_cpu = one.seconds / call_seconds, one.cpu_seconds / call_cpu
    print(f"On one rank the sweep takes {by_wall:.2f} of that ({by_cpu:.2f} by CPU time).")
    print(f"On two ranks it takes {two.seconds / call_seconds:.2f} of that.\n")
    print(f"Projected from {largest.points:,} points in {len(largest.chunk_seconds)} chunks:\n")
    projected = {ranks: largest.projected_seconds(ranks) for ranks in (1, 16, 64, 256)}
    rows = [[ranks, seconds, round(largest.one_rank_seconds / seconds)] for ranks, seconds in projected.items()]
    print_table(["Ranks", "Seconds", "Speed-up"], rows, digits=1)


if __name__ == "__main__":
    main()
