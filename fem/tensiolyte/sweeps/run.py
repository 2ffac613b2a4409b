"""One run of a sweep, step by step: resume, compute, and make the result from the chunks."""

import hashlib
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate, islice
from pathlib import Path
from typing import Any

import pyarrow as pa

from tensiolyte.errors import InputError, TensiolyteError
from tensiolyte.files.access import make_folder, part_name, put_in_place, whole_file
from tensiolyte.files.parquet import MAX_FAILURES, as_columns, write_parquet
from tensiolyte.files.table import Columns, Table, joined, record_of, write_in_parts
from tensiolyte.parallel.ranks import on_root, run_shared
from tensiolyte.parallel.tally import merged
from tensiolyte.progress import Progress
from tensiolyte.sweeps.cases import Case
from tensiolyte.sweeps.checkpoints import Checkpoints
from tensiolyte.sweeps.chunks import chunks_of, point_cost
from tensiolyte.sweeps.destination import Destination
from tensiolyte.sweeps.rows import column_names, solve_chunk, with_columns
from tensiolyte.sweeps.summary import ChunkSummary, failures_of
from tensiolyte.tension.columns import settings_record
from tensiolyte.version import __version__

TEXT_ROWS = 20_000
"""Rows that are turned into Python's lists at a time."""


class SweepRun:
    """Making one, and `compute`, are for every rank. The other steps are for the first rank alone.

    Without a `folder` of checkpoints the chunks are kept in memory, and gathered on the first rank.
    """

    def __init__(
        self, case: Case, destination: Destination, folder: Path | None, comm: Any, begun_by: str | None = None
    ) -> None:
        """`begun_by` is the version of tensiolyte that saved the checkpoints, if there are any."""
        self.begun_by = begun_by or __version__
        self.case, self._destination, self._comm = case, destination, comm
        self._checkpoints = checkpoints = None if folder is None else Checkpoints(folder, case)
        self.chunks = on_root(comm, checkpoints.chunks) if checkpoints else chunks_of(case.blocks)
        self._first_rows = list(accumulate((chunk.points for chunk in self.chunks), initial=1))
        self._in_memory: dict[int, pa.Table | None] = {}
        self._columns: list[str] = []
        self.meta: dict[str, Any] = {}

        every = range(len(self.chunks))
        found = self._shared(every, self._summary_if_saved) if begun_by else {}
        self._summaries = {index: summary for index, summary in found.items() if summary}
        self._pending = on_root(comm, lambda: [index for index in every if index not in self._summaries])
        self.resumed_chunks = len(self.chunks) - len(self._pending)
        self.pending_points = sum(self.chunks[index].points for index in self._pending)
        if folder is not None:
            on_root(comm, lambda: destination.require_free_space(case, folder, self.pending_points))

    def compute(self, progress: Progress | None) -> None:
        """Compute the chunks that are not saved, and lay out the parts of a result that is a folder."""
        for index, (summary, rows) in self._shared(self._pending, self._solve, progress).items():
            self._summaries[index], self._in_memory[index] = summary, rows
        self._columns, self.meta = on_root(self._comm, self._columns_and_meta)
        if self._destination.is_folder(self.case):
            on_root(self._comm, self._make_unfinished_folder)
            outdated = on_root(
                self._comm, lambda: {i for i, s in self._summaries.items() if s.columns != self._columns}
            )
            self._shared(range(len(self.chunks)), lambda index: self._place_part(index, index in outdated))

    def parts(self) -> Iterator[Columns]:
        """All rows in order, a few at a time."""
        for rows in map(self._rows, range(len(self.chunks))):
            yield from (as_columns(rows.slice(start, TEXT_ROWS)) for start in range(0, len(rows), TEXT_ROWS))

    def table(self) -> Table:
        return Table(joined(self.parts()), self.meta | {"failures": list(self._failures())})

    def write(self) -> None:
        path, form = self._destination.path, self._destination.form
        assert path is not None
        with self._keeping_chunks():
            if self._destination.is_folder(self.case):
                put_in_place(self._unfinished_folder, path.resolve())
            elif form == "parquet":
                write_parquet(path, map(self._rows, range(len(self.chunks))), record_of(self.meta))
            else:
                write_in_parts(path, form, self.parts(), self.meta, record=True)

    def _shared[T](
        self, indices: Iterable[int], work: Callable[[int], T], progress: Progress | None = None
    ) -> dict[int, T]:
        chunks, blocks = self.chunks, self.case.blocks
        costs = {index: chunks[index].points * point_cost(blocks[chunks[index].block]) for index in indices}
        return run_shared(self._comm, costs, work, progress)

    def _summary_if_saved(self, index: int) -> ChunkSummary | None:
        rows = self._checkpoints.load(self.chunks[index]) if self._checkpoints else None
        return None if rows is None else ChunkSummary.of(rows, self._first_rows[index])

    def _solve(self, index: int) -> tuple[ChunkSummary, pa.Table | None]:
        chunk = self.chunks[index]
        rows = solve_chunk(self.case.blocks[chunk.block], chunk)
        if self._checkpoints:
            with self._keeping_chunks():
                self._checkpoints.save(chunk, rows)
        return ChunkSummary.of(rows, self._first_rows[index]), None if self._checkpoints else rows

    def _rows(self, index: int) -> pa.Table:
        rows = self._checkpoints.load(self.chunks[index]) if self._checkpoints else self._in_memory[index]
        if rows is None:
            raise TensiolyteError("a checkpoint was removed or damaged while the sweep ran; run it again to resume")
        return with_columns(rows, self._columns or rows.column_names)

    def _failures(self) -> Iterator[dict[str, Any]]:
        for index, summary in sorted(self._summaries.items()):
            if summary.has_failures:
                yield from failures_of(self._rows(index), self._first_rows[index])

    def _columns_and_meta(self) -> tuple[list[str], dict[str, Any]]:
        summaries = [self._summaries[index] for index in range(len(self.chunks))]
        settings = {block.settings.model.name: block.settings for block in self.case.blocks}
        return column_names(self.case.blocks, (name for summary in summaries for name in summary.columns)), {
            "case": self.case.content,
            "fingerprint": self.case.fingerprint,
            "settings": list(map(settings_record, settings.values())),
            "points": self.case.points,
            "chunks": len(self.chunks),
            "resumed_chunks": self.resumed_chunks,
            "begun_by": self.begun_by,
            "out_of_range": sum(summary.out_of_range for summary in summaries),
            "summary": merged(entry for summary in summaries for entry in summary.tally),
            "failures": list(islice(self._failures(), MAX_FAILURES)),
        }

    @property
    def _unfinished_folder(self) -> Path:
        """Beside the result. Its name is that of no other running sweep, and the same when this one resumes."""
        assert self._checkpoints and self._destination.path
        digest = hashlib.sha256(f"{self._checkpoints.folder.absolute()}".encode(errors="replace")).hexdigest()
        return self._destination.path.resolve().with_name(f".partial-{digest[:12]}")

    def _make_unfinished_folder(self) -> None:
        shutil.rmtree(self._unfinished_folder, ignore_errors=True)
        make_folder(self._unfinished_folder)

    def _place_part(self, index: int, lacks_columns: bool) -> None:
        """A checkpoint becomes a part by a second link to it, so no row is written twice and none is ever lost."""
        assert self._checkpoints
        chunk, part = self.chunks[index], self._unfinished_folder / part_name(self._first_rows[index])
        with self._keeping_chunks():
            if index == 0:  # readers take the metadata of a folder from its first file
                write_parquet(part, [self._rows(index)], record_of(self.meta))
                return
            # Every part must have the columns of all solutes and models, and be Parquet.
            if lacks_columns or not self._checkpoints.path(chunk).exists():
                self._checkpoints.save(chunk, self._rows(index))
            try:
                part.hardlink_to(self._checkpoints.path(chunk))
            except OSError:  # another disk, or a file system without links
                with whole_file(part) as partial:
                    shutil.copyfile(self._checkpoints.path(chunk), partial)

    @contextmanager
    def _keeping_chunks(self) -> Iterator[None]:
        """For a block that writes. Its error, as from a full disk, says that nothing is lost."""
        assert self._checkpoints
        advice = f"The finished chunks are kept in {self._checkpoints.folder}; mend that, and run the sweep again"
        try:
            yield
        except InputError as error:
            raise InputError(f"{error}. {advice}") from None
        except BrokenPipeError:
            raise
        except OSError as error:
            raise InputError(f"cannot write {self._destination.path}: {error.strerror}. {advice}") from None
