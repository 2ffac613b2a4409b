"""Results that are written as they are computed. Low limits make a small sweep act as a large one."""

import errno
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pyarrow.parquet as pq
import pytest

import tensiolyte as tl
from support import on_ranks
from tensiolyte.cli import progress
from tensiolyte.sweeps import chunks, destination, run

# The solutes have different columns, and every point of the second fails.
CASE = """
solutes = ["NaCl", "ethanol", "seawater"]
models = ["marcus"]
molality = [0.1, 0.5, 200]
salinity = "5:35:4"
temperatures = "10C:30C:60"
"""


@pytest.fixture(autouse=True)
def case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(destination, "MAX_FILE_ROWS", 100)
    monkeypatch.setattr(chunks, "MAX_CHUNK_POINTS", 70)
    monkeypatch.setattr(run, "TEXT_ROWS", 50)
    Path("case.toml").write_text(CASE)


def names():
    return sorted(path.name for path in Path().iterdir())


def refuse_links(*_):
    raise OSError(errno.EXDEV, "Invalid cross-device link")


@pytest.mark.parametrize("has_links", [True, False])
def test_a_folder_of_parts_opens_as_the_table_with_its_record(has_links, monkeypatch):
    if not has_links:
        monkeypatch.setattr(Path, "hardlink_to", refuse_links)
    table, written = tl.sweep("case.toml"), tl.sweep("case.toml", output="out.parquet")
    assert pq.read_table("out.parquet").to_pydict() == table.columns
    assert len({pq.read_schema(part).remove_metadata() for part in Path("out.parquet").iterdir()}) == 1
    record = pd.read_parquet("out.parquet").attrs
    assert (record["format"], record["version"], record["case"]["salinity"]) == ("tensiolyte-table", 1, "5:35:4")
    assert (len(written), record["summary"]) == (0, written.meta["summary"])
    assert record["summary"][0] == {"status": "ok", "cause": None, "rows": 360, "first_row": 1}
    assert sum(entry["rows"] for entry in record["summary"][1:]) == len(table.meta["failures"]) == 240
    assert record["failures"] == table.meta["failures"][:100]
    assert names() == ["case.toml", "out.parquet"]


def test_the_parts_do_not_depend_on_the_number_of_ranks():
    script = """
from tensiolyte.sweeps import chunks, destination
destination.MAX_FILE_ROWS, chunks.MAX_CHUNK_POINTS = 100, 70
import tensiolyte.__main__
"""
    done = on_ranks(2, sys.executable, "-c", script, "sweep", "case.toml", "-o", "two.parquet")
    assert "240 of 600 rows were not computed" in done.stderr
    tl.sweep("case.toml", output="one.parquet")
    one, two = ({p.name: p.read_bytes() for p in Path(f"{name}.parquet").iterdir()} for name in ("one", "two"))
    assert (len(one) > 3, one == two) == (True, True)


@pytest.mark.parametrize("suffix", [".csv", ".txt", ".xlsx"])
def test_other_forms_written_in_parts_equal_the_whole(suffix):
    tl.sweep("case.toml", output=f"parts{suffix}")
    tl.sweep("case.toml").write(f"whole{suffix}")
    read = (lambda path: pd.read_excel(path).to_csv()) if suffix == ".xlsx" else Path.read_text
    assert read(Path(f"parts{suffix}")) == read(Path(f"whole{suffix}"))


def test_a_result_replaces_an_earlier_one_of_either_kind_but_no_other_folder(cli):
    for line, is_folder in [("list", False), ("sweep case.toml", True), ("sweep case.toml", True), ("list", False)]:
        cli(f"{line} -o out.parquet")
        assert (Path("out.parquet").is_dir(), names()) == (is_folder, ["case.toml", "out.parquet"])
    Path("mine.parquet").mkdir()
    Path("mine.parquet/notes.txt").touch()
    assert "it is a folder" in cli("sweep case.toml -o mine.parquet").err
    assert "cannot be in" in cli("sweep case.toml -o out.parquet --checkpoints out.parquet/saved").err


@pytest.mark.parametrize("full_at", ["chunk-2-0", "rows-0000000001"])
def test_a_full_disk_leaves_no_result_and_loses_no_chunk(full_at, cli, monkeypatch):
    replace = Path.replace

    def replace_until_full(self, target):
        if target.name.startswith(full_at):
            raise OSError(errno.ENOSPC, "No space left on device")
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", replace_until_full)
        error = cli("sweep case.toml -o out.parquet").err.splitlines()[-1]
    assert "No space left on device. The finished chunks are kept in out.parquet.checkpoints" in error
    assert "out.parquet" not in names()
    saved = len(list(Path("out.parquet.checkpoints").iterdir()))
    assert tl.sweep("case.toml", output="out.parquet").meta["resumed_chunks"] == saved > 0
    assert names() == ["case.toml", "out.parquet"]


def test_a_sweep_that_cannot_fit_is_refused_before_any_work(cli, monkeypatch):
    monkeypatch.setattr(chunks, "MAX_CHUNK_POINTS", 500_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(total=10**12, free=10**9))
    Path("case.toml").write_text('solutes = ["NaCl"]\nmolality = "0:5:10000"\ntemperatures = "5C:45C:100000"')
    assert "needs about 36.0 GB more" in cli("sweep case.toml -o out.parquet").err
    assert "needs about 216.0 GB more" in cli("sweep case.toml -o out.csv").err
    assert "a sheet holds 1,048,575" in cli("sweep case.toml -o out.xlsx").err
    assert names() == ["case.toml"]


def test_a_checkpoint_with_damaged_numbers_is_computed_again():
    first = tl.sweep("case.toml", checkpoints="saved")
    path = min(Path("saved").iterdir())
    group = pq.read_metadata(path).row_group(0)
    column = next(c for c in map(group.column, range(group.num_columns)) if c.path_in_schema == "sigma_mN_m")
    content = bytearray(path.read_bytes())
    content[(column.dictionary_page_offset or column.data_page_offset) + column.total_compressed_size - 3] ^= 1
    path.write_bytes(content)
    again = tl.sweep("case.toml", checkpoints="saved")
    assert (again.columns, again.meta["resumed_chunks"]) == (first.columns, first.meta["chunks"] - 1)


def test_a_log_gets_the_share_the_rate_and_the_time_left(capsys, monkeypatch):
    times = iter([0, 1, *[600] * 3, *[2400] * 3])
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: next(times)))
    with progress.progress_of("sweeping", points=6_000_000, resumed=0.2) as report:
        for done in (1, 25, 100):
            report(done, 100)
    assert capsys.readouterr().err.splitlines() == [
        "sweeping: 40%, 2,500 points/s, about 30 min 0 s left",
        "sweeping: 100%, 2,500 points/s, done in 40 min 0 s",
    ]
