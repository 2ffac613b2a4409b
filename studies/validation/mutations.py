"""Change each shipped parameter in turn, and list those that the tests do not notice.

It works on a copy of the checkout, with no measurements beside it, as in a user's clone. Each change is first tried
on the few lines of the regression table that are likeliest to move. The rest are tried on the tests, many at a time.
"""

import argparse
import copy
import csv
import importlib
import io
import math
import multiprocessing
import os
import re
import shutil
import sys
import tempfile
import tomllib
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pytest
import tomli_w

CHECKOUT = Path(__file__).parents[2]
DATA = Path("fem/tensiolyte/data")
TABLE = Path("tests/models/regression.toml")
COPIED = ("fem", "studies", "tests", "docs", "meshes", "scripts")
TESTS = ("tests/models", "tests/gases", "tests/chemistry", "tests/tables/test_units.py")
PRELOADED = ("CoolProp.CoolProp", "hypothesis", "matplotlib.figure", "numpy", "scipy.special")
"""They are slow to import and read no parameters, so every forked process inherits them."""
NOT_PARAMETERS = ("temperature_K", "paper_deviation_percent", "deviation_percent", "log_k")
"""Columns of the CSV files that record where a row came from. The package never reads them."""
DEFINITIONS = ("units.csv",)
"""Files that hold no parameters, and are tried only if they are named."""
LIKELY_CASES = 8
BY_TABLE = "the regression table"

type CaseName = tuple[str, str]
"""A section of the regression table, and a line of it."""


@dataclass(frozen=True)
class Mutation:
    file: str
    keys: tuple[str | int, ...]
    """The way to the number in what `content` gives."""
    value: float
    owner: str
    """The salt, ion or table that the number belongs to."""

    @property
    def quantity(self) -> str:
        return next(key for key in reversed(self.keys) if isinstance(key, str))


@cache
def content(file: str) -> Any:
    """A TOML file's tables, or a CSV file's rows."""
    text = (CHECKOUT / DATA / file).read_text(encoding="utf-8")
    if file.endswith(".toml"):
        return tomllib.loads(text)
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


def numbers_in(node: Any, keys: tuple[str | int, ...] = ()) -> Iterator[tuple[tuple[str | int, ...], float]]:
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from numbers_in(child, (*keys, key))
    elif not isinstance(node, bool):
        with suppress(TypeError, ValueError):
            yield keys, float(node)


def mutations_of(file: str, share: float) -> Iterator[Mutation]:
    """Each number made `share` larger. Zero becomes `share`, and infinity its inverse."""
    for keys, number in numbers_in(content(file)):
        if isinstance(keys[0], int):
            if keys[1] in NOT_PARAMETERS:
                continue
            owner = next(iter(content(file)[keys[0]].values()))
        else:
            owner = ["", *(key for key in keys if isinstance(key, str))][-2]
        yield Mutation(file, keys, 1 / share if math.isinf(number) else number * (1 + share) or share, owner)


@contextmanager
def applied(mutations: Sequence[Mutation]) -> Iterator[None]:
    """To the copy, which is the working directory."""
    changed = {file: copy.deepcopy(content(file)) for file in {mutation.file for mutation in mutations}}
    for mutation in mutations:
        node = changed[mutation.file]
        for key in mutation.keys[:-1]:
            node = node[key]
        node[mutation.keys[-1]] = mutation.value
    originals = {file: (DATA / file).read_bytes() for file in changed}
    for file, data in changed.items():
        (DATA / file).write_text(tomli_w.dumps(data) if file.endswith(".toml") else csv_text(data), encoding="utf-8")
    try:
        yield
    finally:
        for file, original in originals.items():
            (DATA / file).write_bytes(original)


def csv_text(rows: list[dict[str, Any]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([rows[0], *(row.values() for row in rows)])
    return text.getvalue()


def forked[T](mutations: Sequence[Mutation], function: Callable[[Any], T], argument: Any) -> T:
    """In a new process, which imports the package afresh and so reads the changed files."""
    with applied(mutations), ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(function, argument).result()


def first_moved(cases: list[CaseName]) -> CaseName | None:
    """The first of these lines of the regression table that differs, or that can no longer be computed."""
    warnings.simplefilter("ignore")
    for section, name in cases:
        try:
            regression = importlib.import_module("validation.regression")
            if regression.agrees(regression.SECTIONS[section]()[name](), regression.stored()[section][name]):
                continue
        except Exception:
            pass
        return section, name
    return None


def likely_cases(mutation: Mutation, cases: list[CaseName], last: CaseName) -> list[CaseName]:
    """By name, and then by nearness to the `last` that moved, as neighbours in a file tend to move the same line."""
    stem, formula = Path(mutation.file).stem, re.sub(r"[+-]\d?$", "", mutation.owner)

    def likeness(case: CaseName) -> tuple[int, bool, bool]:
        section, name = case
        is_named = (bool(formula) and formula in name) or stem.partition("_")[0].upper() in name
        by_name = 4 * (section == stem) + 2 * (name.partition(",")[0] == mutation.owner) + is_named
        return by_name, case == last, section == last[0]

    return sorted(cases, key=likeness, reverse=True)[:LIKELY_CASES]


class Recorder:
    """A pytest plugin that notes which tests were collected, and which failed."""

    def __init__(self) -> None:
        self.collected: list[str] = []
        self.failed: list[str] = []

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        self.collected.append(item.nodeid)

    def pytest_collectreport(self, report: pytest.CollectReport | pytest.TestReport) -> None:
        if report.failed:
            self.failed.append(report.nodeid)

    pytest_runtest_logreport = pytest_collectreport


def run_tests(arguments: Sequence[str]) -> Recorder:
    recorder = Recorder()
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    status = pytest.main(["-x", "--assert=plain", "--tb=no", "-p", "no:cacheprovider", *arguments], [recorder])
    if status != pytest.ExitCode.OK and not recorder.failed:
        raise RuntimeError(f"pytest could not run {arguments[0]}: {status!r}")
    return recorder


def noticed_by(test: str, mutations: list[Mutation]) -> list[Mutation]:
    """Those that make the test fail alone, by bisection."""
    if not forked(mutations, run_tests, [test]).failed:
        return []
    if len(mutations) == 1:
        return mutations
    half = len(mutations) // 2
    return noticed_by(test, mutations[:half]) + noticed_by(test, mutations[half:])


def guards_of(mutations: list[Mutation]) -> dict[Mutation, str]:
    """What notices each of the mutations that are noticed."""
    cases = [(section, name) for section, lines in tomllib.loads(TABLE.read_text("utf-8")).items() for name in lines]
    if moved := forked([], first_moved, cases):
        raise SystemExit(f"the regression table fails before anything is changed, at {moved}")
    guards, last = {}, cases[0]
    for count, mutation in enumerate(mutations, 1):
        if moved := forked([mutation], first_moved, likely_cases(mutation, cases, last)):
            guards[mutation], last = BY_TABLE, moved
        if count % 200 == 0:
            print(f"{count} of {len(mutations)} tried on the table", file=sys.stderr)
    # A test that passes with all the remaining changes at once is taken to notice none of them.
    tests = forked([], run_tests, ["--collect-only", *TESTS]).collected
    while tests and (left := [one for one in mutations if one not in guards]):
        print(f"{len(left)} left for {len(tests)} tests", file=sys.stderr)
        if not (failed := forked(left, run_tests, tests).failed):
            break
        test = failed[0]
        if forked([], run_tests, [test]).failed:
            print(f"{test} fails with nothing changed, so it does not count", file=sys.stderr)
        else:
            guards |= dict.fromkeys(noticed_by(test, left), BY_TABLE if "test_regression" in test else test)
        tests = tests[tests.index(test) + 1 :] if test in tests else [one for one in tests if not one.startswith(test)]
    return guards


def report(mutations: list[Mutation], guards: dict[Mutation, str]) -> None:
    print("| File | Numbers | Noticed by the regression table | By another test | Unnoticed |\n" + "| --- " * 5 + "|")
    for file, count in Counter(mutation.file for mutation in mutations).items():
        noticed = [guard for mutation, guard in guards.items() if mutation.file == file]
        by_table = noticed.count(BY_TABLE)
        print(f"| {file} | {count} | {by_table} | {len(noticed) - by_table} | {count - len(noticed)} |")
    unnoticed = defaultdict(list)
    for mutation in mutations:
        if mutation not in guards:
            unnoticed[mutation.file, mutation.quantity].append(mutation.owner)
    for (file, quantity), owners in unnoticed.items():
        print(f"\nUnnoticed in {file}, {quantity} ({len(owners)}): {', '.join(dict.fromkeys(owners))}")


def main() -> None:
    shipped = sorted(path.name for path in (CHECKOUT / DATA).iterdir() if path.suffix in (".toml", ".csv"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", metavar="FILE", help=f"only these, of {', '.join(shipped)}")
    parser.add_argument("--by", type=float, default=0.3, help="the relative change (default 0.3)")
    parser.add_argument("--only", nargs="+", metavar="KEY", help="only these keys or columns, such as energy")
    chosen = parser.parse_args()
    if missing := set(chosen.files) - set(shipped):
        parser.error(f"no such data file: {', '.join(missing)}")
    if not 0 < abs(chosen.by) < 1:
        parser.error("--by must lie between -1 and 1, and not be 0")
    files = chosen.files or [file for file in shipped if file not in DEFINITIONS]
    every = (mutation for file in files for mutation in mutations_of(file, chosen.by))
    mutations = [mutation for mutation in every if not chosen.only or mutation.quantity in chosen.only]
    if not mutations:
        parser.error(f"no number is named {' or '.join(chosen.only)}")
    os.nice(15)
    for module in PRELOADED:
        importlib.import_module(module)
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder) / "clone"
        for name in COPIED:
            shutil.copytree(CHECKOUT / name, clone / name, ignore=shutil.ignore_patterns("__pycache__", "output"))
        shutil.copy(CHECKOUT / "pyproject.toml", clone)
        os.chdir(clone)
        sys.path[:0] = [str(clone / "fem"), str(clone / "studies")]
        sys.dont_write_bytecode = False
        guards = guards_of(mutations)
    report(mutations, guards)


if __name__ == "__main__":
    main()
