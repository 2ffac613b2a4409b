"""Where a sweep's result goes, and whether it will fit there."""

import os
import shutil
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tensiolyte.errors import InputError
from tensiolyte.files.access import is_stream
from tensiolyte.files.table_formats import MAX_SHEET_ROWS
from tensiolyte.sweeps.cases import Case
from tensiolyte.sweeps.folder_lock import LOCK_NAME

MAX_FILE_ROWS = 1_000_000
"""A longer Parquet result is a folder of parts, as one rank would take too long to join them."""
MAX_ROWS = {"memory": 5_000_000, "table": 1_000_000, "xlsx": MAX_SHEET_ROWS}
"""For the forms that cannot take every grid."""
_NAMES = {"memory": "a table in memory", "table": "a readable table", "xlsx": "a sheet"}
ROW_BYTES = {"parquet": 36, "xlsx": 100, "csv": 180, "tsv": 180, "table": 200, "json": 450}
"""About what a row of one salt takes."""


@dataclass(frozen=True)
class Destination:
    path: Path | None
    """None for standard output, or for a table that is returned."""
    form: str
    """A form of `Table.write`, or "memory"."""

    @property
    def is_on_disk(self) -> bool:
        return self.path is not None and not is_stream(self.path)

    def is_folder(self, case: Case) -> bool:
        return self.form == "parquet" and case.points > MAX_FILE_ROWS

    def require_capacity(self, case: Case) -> None:
        if case.points > (limit := MAX_ROWS.get(self.form, case.points)):
            flag = 'output="results.parquet"' if self.form == "memory" else "-o results.parquet"
            raise InputError(
                f"the grid has {case.points:,} points, and {_NAMES[self.form]} holds {limit:,}; write it with {flag}"
            )
        if self.is_folder(case) and not self.is_on_disk:
            raise InputError(f"Parquet of over {MAX_FILE_ROWS:,} rows is a folder, which {self.path} cannot take")

    def require_free_space(self, case: Case, checkpoints: Path, pending_points: int) -> None:
        """For the chunks that are still to be saved and for the result, which may be on one disk."""
        widening = 1 + max(len(block.additions) for block in case.blocks)  # each adds about as many numbers again
        wanted = [(checkpoints, pending_points * ROW_BYTES["parquet"] * widening)]
        if self.path is not None and self.is_on_disk:
            parent = self.path.resolve().parent
            if not (self.is_folder(case) and _can_link(checkpoints, parent)):
                wanted.append((parent, case.points * ROW_BYTES[self.form] * widening))
        needed_on_disk: Counter[int] = Counter()
        for folder, size in wanted:
            needed_on_disk[folder.stat().st_dev] += size
        for folder, _ in wanted:
            needed, usage = needed_on_disk[folder.stat().st_dev], shutil.disk_usage(folder)
            if usage.total and needed > usage.free:  # some network file systems report no size
                raise InputError(
                    f"this sweep needs about {_size(needed)} more on the disk of {folder}, which has "
                    f"{_size(usage.free)} free; make room, or choose another place"
                )


def _can_link(checkpoints: Path, parent: Path) -> bool:
    """Whether a checkpoint can become a part of the result without being copied."""
    trial = parent / f".partial-link-{os.getpid()}"
    with suppress(OSError):
        trial.hardlink_to(checkpoints / LOCK_NAME)
        trial.unlink()
        return True
    return False


def _size(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:,.1f} MB"
