"""Where results, notes and progress go."""

import sys
import textwrap
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import click

from tensiolyte.cli.options import Given, group
from tensiolyte.errors import InputError
from tensiolyte.files.access import as_path, require_writable, write_text
from tensiolyte.files.table import BINARY_FORMS, FORMATS, Table, format_of
from tensiolyte.parallel.outcomes import BAD_INPUT, ESTIMATED, FAILED
from tensiolyte.plots.figures import require_plot_format

MAX_LISTED = 10
"""Failed rows that are named one by one. More are only counted."""
MAX_CAUSES = 5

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

    def text(self, text: str | Iterable[str]) -> None:
        """`text` may come in pieces."""
        if self.path:
            write_text(self.path, text)
        elif sys.stdout is not None:
            for piece in [text] if isinstance(text, str) else text:
                rest = memoryview(piece.encode(sys.stdout.encoding, "replace"))
                while rest:  # an unbuffered stream may take only a part, and says nothing
                    rest = rest[sys.stdout.buffer.write(rest) :]
            sys.stdout.flush()


def without(table: Table, *names: str) -> Table:
    return Table({name: values for name, values in table.columns.items() if name not in names}, table.meta)


def note(texts: Iterable[str]) -> None:
    for text in texts:
        _say(f"note: {text}")


def finish_batch(table: Table) -> None:
    sum_up(table.meta["summary"], table.meta["failures"], table["in_range"].count(False))


def sum_up(summary: list[dict[str, Any]], failures: list[dict[str, Any]], out_of_range: int) -> None:
    """Says how the rows of a batch ended, and exits with 2 for bad input or 1 for a failed solve."""
    rows: Counter[str] = Counter()
    for entry in summary:
        rows[entry["status"]] += entry["rows"]
    total, failed = rows.total(), rows[BAD_INPUT] + rows[FAILED]
    if out_of_range:
        _say(f"warning: {out_of_range:,} of {total:,} rows are past the range of their parameters; see in_range")
    if failed <= MAX_LISTED:
        for failure in failures:
            _say(f"row {failure['row']}: {failure['error']}")
    if total > MAX_LISTED or rows[ESTIMATED]:
        for status, entries in groupby(summary, lambda entry: entry["status"]):
            _count_rows(status, list(entries))
    if failed:
        _say(f"error: {failed:,} of {total:,} rows were not computed; the column 'error' says why")
        raise click.exceptions.Exit(2 if rows[BAD_INPUT] else 1)


def _count_rows(status: str, entries: list[dict[str, Any]]) -> None:
    _say(f"{sum(entry['rows'] for entry in entries):>9,} {status}")
    for entry in entries[:MAX_CAUSES]:
        if entry["cause"]:
            _say(f"{entry['rows']:>13,} {textwrap.shorten(entry['cause'], 200)} (first in row {entry['first_row']})")
    if rest := entries[MAX_CAUSES:]:
        _say(f"{sum(entry['rows'] for entry in rest):>13,} for {len(rest):,} other causes")


def _say(text: str) -> None:
    click.echo(text, err=True)
