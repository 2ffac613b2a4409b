"""What tests share."""

import csv
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "studies" / "examples"
SHARED = ROOT.parent / "shared"
COMMAND = [sys.executable, "-m", "tensiolyte"]
MPIEXEC = shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="third-party data in ../shared is absent")


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def on_ranks(ranks, *command):
    """A real MPI job. One that hangs fails the test."""
    job = [MPIEXEC, "-n", str(ranks), *map(str, command)]
    return subprocess.run(job, capture_output=True, text=True, timeout=60, stdin=subprocess.DEVNULL)
