"""Where results, notes and progress go."""

import sys
import textwrap
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import click

from tensiolyte.cli.options import Given, group
from tensiolyte.errors import InputError
from tensiolyte.files.access import as_path, require_writable, write_text
from tensiolyte.files.table import BINARY_FORMS, FORMATS, Table, format_of
from tensiolyte.parallel.outcomes import BAD_INPUT, ESTIMATED
from tensiolyte.plots.figures import require_plot_format
from tensiolyte.progress import Progress

MAX_LISTED = 10
"""Failed rows that are named one by one. More are only counted."""
MAX_CAUSES = 5
QUIET_SECONDS = 2.0

output_options = group(
    click.option(
        "--format",
        "form",
        type=click.Choice(["table", "csv", "tsv", "json"]),
        help="By default a table, or what -o's suffix says.",
    ),
    click.option("-o", "--output", metavar="FILE", help=f"Write the result here: {', '.join(FORMATS)}."),
)
plot_option = click.option("--plot", metavar="FILE", help="Draw the result: .png, .pdf or .svg.")


@dataclass(frozen=True)
class Output:
    path: str | None
    form: str

    @classmethod
    def of(cls, given: Given, inputs: Iterable[str | None] = (), others: Iterable[str | None] = ()) -> "Output":
        """Checks, before any work, that every file can be written and that none is an input or another."""
        pictures = [given[name] for name in ("plot", "cost_map") if given.get(name) is not None]
        taken = {as_path(path).resolve() for path in (*inputs, given.get("parameters")) if path}
        for path in pictures:
            require_plot_format(path)
        path = None if given["output"] == "-" else given["output"]
        for written in (name for name in (path, *pictures, *others) if name is not None):
            require_writable(written)
            if (target := as_path(written).resolve()) in taken and not target.is_char_device():
                raise InputError(f"{written} would be overwritten, as it is also an input or another output")
            taken.add(target)
        if path and FORMATS.get(as_path(path).suffix.lower()) in BINARY_FORMS:
            return cls(path, format_of(path))
        return cls(path, given["form"] or (format_of(path) if path else "table"))

    def table(self, table: Table, record: bool = False) -> None:
        if self.path:
            table.write(self.path, self.form, record)
        else:
            self.text(table.render(self.form))

    def text(self, text: str) -> None:
        if self.path:
            write_text(self.path, text)
        elif sys.stdout is not None:
            rest = memoryview(text.encode(sys.stdout.encoding, "replace"))
            while rest:  # an unbuffered stream may take only a part, and says nothing
                rest = rest[sys.stdout.buffer.write(rest) :]
            sys.stdout.flush()


def without(table: Table, *names: str) -> Table:
    return Table({name: values for name, values in table.columns.items() if name not in names}, table.meta)


def note(texts: Iterable[str]) -> None:
    for text in texts:
        _say(f"note: {text}")


def finish_batch(table: Table) -> None:
    """Sums up the rows, and exits with 2 for bad input or 1 for a failed solve."""
    failures, summary = table.meta["failures"], table.meta["summary"]
    if outside := table["in_range"].count(False):
        _say(f"warning: {outside:,} of {len(table):,} rows are past the range of their parameters; see in_range")
    if len(failures) <= MAX_LISTED:
        for failure in failures:
            _say(f"row {failure['row']}: {failure['error']}")
    if len(table) > MAX_LISTED or ESTIMATED in table["status"]:
        for status, entries in groupby(summary, lambda entry: entry["status"]):
            _count_rows(status, list(entries))
    if failures:
        _say(f"error: {len(failures):,} of {len(table):,} rows were not computed; the column 'error' says why")
        raise click.exceptions.Exit(2 if any(failure["status"] == BAD_INPUT for failure in failures) else 1)


def _count_rows(status: str, entries: list[dict[str, Any]]) -> None:
    _say(f"{sum(entry['rows'] for entry in entries):>9,} {status}")
    for entry in entries[:MAX_CAUSES]:
        if entry["cause"]:
            _say(f"{entry['rows']:>13,} {textwrap.shorten(entry['cause'], 200)} (first in row {entry['first_row']})")
    if rest := entries[MAX_CAUSES:]:
        _say(f"{sum(entry['rows'] for entry in rest):>13,} for {len(rest):,} other causes")


def _say(text: str) -> None:
    click.echo(text, err=True)


@contextmanager
def progress_of(activity: str) -> Iterator[Progress]:
    """A bar on a terminal, and elsewhere a line now and then, as suits a log."""
    if sys.stderr is not None and sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress as Bar

        with Bar(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(activity, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    due, lines = time.monotonic() + QUIET_SECONDS, 0

    def report(done: int, total: int | None) -> None:
        nonlocal due, lines
        if time.monotonic() >= due or (done == total and lines):
            _say(f"{activity}: {done / total:.0%}" if total else f"{activity}: {done} trials")
            lines += 1
            due = time.monotonic() + QUIET_SECONDS * min(lines, 30)

    yield report
