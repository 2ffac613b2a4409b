"""Progress as a bar on a terminal, and elsewhere as a line now and then, as suits a batch job's log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import click

from tensiolyte.progress import Progress

QUIET_SECONDS = 2.0
"""Before the first line. Each pause is longer by as much, up to `LONGEST_PAUSE`."""
LONGEST_PAUSE = 60.0


@contextmanager
def progress_of(activity: str, points: int = 0, resumed: float = 0.0) -> Iterator[Progress]:
    """`points` are to be computed, if a rate is wanted. `resumed` is the fraction that an earlier run did."""
    start = time.monotonic()

    def status(done: int, total: int | None) -> str:
        if not total:
            return f"{activity}: {done} trials"
        seconds, fraction = max(time.monotonic() - start, 1e-9), done / total
        words = [f"{activity}: {int(100 * (resumed + (1 - resumed) * fraction) + 1e-9)}%"]
        if points:
            words.append(f"{float(f'{points * fraction / seconds:.3g}'):,.0f} points/s")
        if done:
            words.append(
                f"about {duration(seconds / fraction - seconds)} left"
                if done < total
                else f"done in {duration(seconds)}"
            )
        return ", ".join(words)

    if sys.stderr is not None and sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import BarColumn
        from rich.progress import Progress as Bar

        with Bar(BarColumn(), "{task.description}", console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(activity, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total, description=status(done, total))
        return
    due, lines = start + QUIET_SECONDS, 0

    def report(done: int, total: int | None) -> None:
        nonlocal due, lines
        if time.monotonic() >= due or (done == total and lines):
            click.echo(status(done, total), err=True)
            lines += 1
            due = time.monotonic() + min(QUIET_SECONDS * lines, LONGEST_PAUSE)

    yield report


def duration(seconds: float) -> str:
    minutes, rest = divmod(max(round(seconds), 1), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"
