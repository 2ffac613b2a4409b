"""The `tensiolyte` command, for the benchmark of sweeps. Each rank leaves a file with its times and peak memory."""

import json
import os
import resource
import sys
import time
from pathlib import Path
from typing import Any

import pyarrow as pa

import tensiolyte as tl
from tensiolyte.cli.main import run
from tensiolyte.sweeps.run import SweepRun

chunk_seconds: list[float] = []
solve = SweepRun._solve


def timed_solve(self: SweepRun, index: int) -> Any:
    start = time.perf_counter()
    solved = solve(self, index)
    chunk_seconds.append(time.perf_counter() - start)
    return solved


if __name__ == "__main__":
    # Every rank loads DOLFINx and Arrow on first use. That is serial time, and must not count as a chunk's.
    tl.surface_tension("NaCl", 1)
    pa.array([0.0])
    SweepRun._solve = timed_solve  # type: ignore[method-assign]
    try:
        run()
    finally:
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
            1e6 if sys.platform == "darwin" else 1e6 / 1024
        )
        record = {"chunk_seconds": chunk_seconds, "cpu_seconds": time.process_time(), "megabytes": megabytes}
        Path(f"rank-{os.getpid()}.json").write_text(json.dumps(record))
