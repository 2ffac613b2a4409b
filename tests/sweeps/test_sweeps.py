import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tensiolyte as tl
from support import COMMAND, MPIEXEC, on_ranks, rows_of
from tensiolyte.parallel.ranks import share

CASE = {
    "solutes": ["NaCl", "KCl"],
    "models": ["leroy2010", "yu2000"],
    "molality": [0, 1, 200, 2],
    "temperatures": ["20C", "298.15K"],
    "parameters": {"Na+.d": "4:5:2"},
}
TOML = 'solutes = ["NaCl", "KCl"]\nmolality = [0, 1, 200, 2]\n[parameters]\n"Na+.d" = [4, 5]\n'


def test_the_grid_comes_in_order_and_a_failing_point_is_recorded():
    table = tl.sweep(CASE)
    assert len(table) == (2 + 1 + 1 + 1) * 2 * 4  # Na+.d bears only on NaCl under leroy2010
    assert table["molality_mol_kg"][:5] == [0, 1, 200, 2, 0]
    assert table["temperature_K"][3:5] == [293.15, 298.15]
    assert table["Na+.d_angstrom"][7:18:5] == [4, 5, None]
    for row in table:
        if row["molality_mol_kg"] == 200:
            assert (row["status"], row["sigma_mN_m"]) == ("bad input", None)
            continue
        parameters = {"Na+.d": row["Na+.d_angstrom"]} if row["Na+.d_angstrom"] else None
        alone = tl.surface_tension(
            row["solute"],
            row["molality_mol_kg"],
            temperature=row["temperature_K"],
            model=row["model"],
            parameters=parameters,
        )
        assert row["delta_sigma_mN_m"] == pytest.approx(alone.delta_sigma, rel=1e-6)


def test_mixtures_seawater_and_alcohols():
    table = tl.sweep(
        {
            "solutes": ["seawater", "ethanol"],
            "salinity": 35,
            "molality": 2,
            "mixtures": {"mix": {"NaCl": 1, "KCl": 0.5}},
        }
    )
    alone = [
        tl.surface_tension("seawater", salinity=35),
        tl.surface_tension("ethanol", 2),
        tl.surface_tension({"NaCl": 2, "KCl": 1}),
    ]
    assert table["sigma_mN_m"] == pytest.approx([one.sigma for one in alone])


def test_humidity_sets_the_concentration_of_salts_mixtures_and_seawater():
    recipe = {"NaCl": 1, "KCl": 0.5}
    table = tl.sweep({"solutes": ["NaCl", "seawater"], "mixtures": {"mix": recipe}, "humidity": [98, 96]})
    alone = [tl.surface_tension(solute, water_activity=[0.98, 0.96]) for solute in ("NaCl", "seawater", recipe)]
    assert table["water_activity"] == [0.98, 0.96] * 3
    assert table["delta_sigma_mN_m"] == pytest.approx([value for one in alone for value in one.delta_sigma])


def test_added_columns_are_those_of_the_calls_under_the_models_that_have_them(past_range):
    case = {"solutes": ["NaCl", "KBr"], "models": ["mpb2", "marcus"], "molarity": [0.05, 2]}
    table = tl.sweep(case | {"add": ["excess", "coalescence"]})
    excess, merging = tl.surface_excess("KBr", molarity=[0.05, 2]), tl.coalescence("KBr", molarity=[0.05, 2])
    for alone, name in [(excess, "excess_K+_mol_m2"), (merging, "coalescence_percent"), (merging, "transition_factor")]:
        assert table[name][4:] == [*map(pytest.approx, alone[name], [1e-4] * 2, [0] * 2), None, None]
    assert table["excess_Na+_mol_m2"][2:] == [None] * 6
    assert table["in_range"][4:6] == merging["in_range"] == [True, False]
    assert "coalescence was measured" in table["notes"][5]
    assert table.meta["fingerprint"] != tl.sweep(case).meta["fingerprint"]


def test_a_unit_at_the_end_covers_the_whole_list():
    case = {"solutes": ["NaCl"], "models": ["levin2000"], "molality": [10, "20mmol/kg"], "temperatures": [10, "20C"]}
    table = tl.sweep(case)
    assert (table["molality_mol_kg"][:2], table["temperature_K"][::2]) == ([0.01, 0.02], [283.15, 293.15])


def test_each_row_has_the_notes_of_one_call(past_range):
    molality, kelvin = [0.1, 3, 7], [[298.15], [340]]
    table = tl.sweep({"solutes": ["KCl"], "molality": molality, "temperatures": [298.15, 340]})
    alone = tl.surface_tension("KCl", molality, temperature=kelvin).to_table()
    assert len(set(alone["notes"])) > 1
    assert (table["notes"], table["in_range"]) == (alone["notes"], alone["in_range"])
    assert table.meta["out_of_range"] == alone["in_range"].count(False)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"temperature": 300}, "did you mean temperatures"),
        ({"numerics": {"degre": 3}}, "did you mean degree"),
        ({"solutes": ["NaCI"]}, "unknown salt"),
        ({"solutes": []}, "give 1 to"),
        ({"parameters": {"Mg+2.d": 4}}, "applies to none"),
        ({"parameters": {"Na+.d": [-1]}}, "negative"),
        ({"variant": "exact"}, "applies to none"),
        ({"molarity": 1}, "exactly one"),
        ({"add": ["exces"]}, "did you mean excess"),
        ({"humidity": 90}, "exactly one"),
        ({"water_activity": 95}, "use the key humidity"),
        ({"molality": "0:1:600000"}, "a table in memory holds 5,000,000; write it with output="),
        ({"molality": "0:1:40000", "temperatures": "5C:45C:10000"}, "over 1,000,000,000 points"),
        ({"molality": [[1, 2], [3]]}, "must be a number"),
        ({"temperatures": [25]}, "298.15 K"),
        ({"version": 4}, "format version 4"),
        ({"version": "2"}, "a whole number, without quotes"),
    ],
)
def test_bad_cases(change, cause):
    with pytest.raises(tl.InputError, match=cause):
        tl.sweep(CASE | change)


def test_checkpoints_resume_mend_and_refuse_another_case(tmp_path):
    first = tl.sweep(CASE, checkpoints=tmp_path)
    next(tmp_path.iterdir()).write_text('{"version": 1, "ca')
    again = tl.sweep(CASE, checkpoints=tmp_path)
    assert (again.columns, again.meta["resumed_chunks"]) == (first.columns, first.meta["chunks"] - 1)
    with pytest.raises(tl.InputError, match="different case"):
        tl.sweep(CASE | {"molality": [0, 1, 200, 3]}, checkpoints=tmp_path)


@given(st.lists(st.floats(0.01, 10), max_size=50), st.integers(1, 8))
def test_every_task_has_one_rank_and_loads_differ_by_at_most_one_task(costs, ranks):
    tasks_by_rank = share(dict(enumerate(costs)), ranks)
    assert sorted(task for tasks in tasks_by_rank for task in tasks) == list(range(len(costs)))
    loads = [sum(costs[task] for task in tasks) for tasks in tasks_by_rank]
    assert max(loads) - min(loads) <= max(costs, default=0) + 1e-9


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_any_number_of_ranks_gives_the_same_file(ranks, tmp_path):
    (tmp_path / "case.toml").write_text(TOML)
    done = on_ranks(ranks, *COMMAND, "sweep", tmp_path / "case.toml", "-o", tmp_path / "out.csv")
    assert (done.returncode, done.stderr.count("3 of 12 rows were not computed")) == (2, 1)
    assert (tmp_path / "out.csv").read_text() == tl.sweep(tmp_path / "case.toml").render("csv")
    record = json.loads((tmp_path / "out.meta.json").read_text())
    assert (record["tensiolyte"], record["settings"][0]["numerics"]["degree"]) == (tl.__version__, 5)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case.toml", "out.csv", "out.meta.json"]


def test_more_ranks_than_points(tmp_path):
    (tmp_path / "one.toml").write_text('solutes = ["NaCl"]\nmolality = 1')
    done = on_ranks(3, *COMMAND, "sweep", tmp_path / "one.toml", "--format", "csv", "--checkpoints", tmp_path / "saved")
    assert (done.returncode, done.stdout) == (0, tl.sweep(tmp_path / "one.toml").render("csv"))


def test_other_commands_and_errors_print_once(tmp_path, cli):
    assert on_ranks(2, *COMMAND, "curve", "NaCl").stdout == cli("curve NaCl").out
    done = on_ranks(3, *COMMAND, "sweep", tmp_path / "missing.toml")
    assert (done.returncode, done.stderr.count("error:")) == (2, 1)


@pytest.mark.parametrize("failing_ranks", [[0, 1, 2], [1]])
def test_without_shared_memory_each_rank_does_its_own_share(failing_ranks, monkeypatch):
    if len(failing_ranks) == 3:
        monkeypatch.setenv("OMPI_MCA_osc", "rdma")  # Open MPI then fails by itself
    script = f"""
from mpi4py import MPI
from tensiolyte.parallel.ranks import run_shared
comm, RealWin = MPI.COMM_WORLD, MPI.Win

class Win:
    def Allocate_shared(*arguments, **keywords):
        window = RealWin.Allocate_shared(*arguments, **keywords)
        if comm.rank in {failing_ranks}:
            raise MPI.Exception(MPI.ERR_INTERN)
        return window

MPI.Win = Win
rank_of_task = run_shared(comm, dict.fromkeys(range(7), 1.0), lambda task: comm.rank, None)
if comm.rank == 0:
    print(*(rank_of_task[task] for task in range(7)))
"""
    done = on_ranks(3, sys.executable, "-c", script)
    assert (done.returncode, done.stdout) == (0, "0 1 2 0 1 2 0\n"), done.stderr


def test_a_crash_on_one_rank_leaves_none_waiting():
    script = """
from mpi4py import MPI
import tensiolyte as tl
try:
    case = {"solutes": ["NaCl", "KCl", "HCl"], "models": ["levin2000"], "molality": 0.1}
    tl.sweep(case, comm=MPI.COMM_WORLD, progress=lambda *_: 1 / (MPI.COMM_WORLD.rank - 1))
except Exception as error:
    print(repr(error))
"""
    assert on_ranks(3, sys.executable, "-c", script).stdout.count("ZeroDivisionError") == 3


def test_ranks_must_agree_on_the_case_and_the_first_hears_of_all_their_chunks():
    script = """
from mpi4py import MPI
import tensiolyte as tl
comm, heard = MPI.COMM_WORLD, []
case = {"solutes": ["NaCl", "KCl", "HCl", "KBr", "NaBr"], "models": ["levin2000"], "molality": 0.1}
tl.sweep(case, comm=comm, progress=lambda *counts: heard.append(counts))
try:
    tl.sweep(case | {"molality": 0.1 * (1 + comm.rank)}, comm=comm)
except tl.InputError as error:
    if comm.rank == 0:
        print(heard[-1], heard == sorted(heard), error)
"""
    done = on_ranks(2, sys.executable, "-c", script)
    assert done.stdout.startswith("(5, 5) True the ranks share one job, but differ in the case"), done.stderr


def descendants(pid):
    children = [
        int(child) for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()
    ]
    return [pid, *(process for child in children for process in descendants(child))]


@pytest.mark.skipif(sys.platform != "linux", reason="finds the ranks through /proc")
def test_a_killed_sweep_resumes_on_other_ranks_with_nothing_lost_or_doubled(tmp_path):
    (tmp_path / "case.toml").write_text('solutes = ["NaCl"]\nmolality = [1, 2]\ntemperatures = "5C:45C:1600"')
    command = [*COMMAND, "sweep", tmp_path / "case.toml", "-o", tmp_path / "out.csv"]
    saved = tmp_path / "out.csv.checkpoints"
    job = subprocess.Popen(
        [MPIEXEC, "-n", "2", *command], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while len(list(saved.glob("chunk-*"))) < 5:
        assert job.poll() is None
        time.sleep(0.01)
    for pid in descendants(job.pid):
        os.kill(pid, signal.SIGKILL)
    assert job.wait() == -signal.SIGKILL
    assert not (tmp_path / "out.csv").exists()
    assert on_ranks(3, *command).returncode == 0
    assert 5 <= json.loads((tmp_path / "out.meta.json").read_text())["resumed_chunks"] < 20
    assert rows_of((tmp_path / "out.csv").read_text()) == rows_of(tl.sweep(tmp_path / "case.toml").render("csv"))
