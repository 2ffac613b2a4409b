import os
import warnings
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

import tensiolyte as tl
from support import ROOT
from tensiolyte.cli.main import execute

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ["PYTHONPATH"] = os.pathsep.join([str(ROOT / "fem"), os.environ.get("PYTHONPATH", "")]).rstrip(os.pathsep)


@pytest.fixture
def past_range():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tl.RangeWarning)
        yield


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        status = execute([*line.split(), *map(str, more)])
        captured = capsys.readouterr()
        return SimpleNamespace(status=status, out=captured.out, err=captured.err)

    return run
