"""The finished chunks of a sweep, one Parquet file each. Whoever reads or changes them holds `locked_folder`.

Version 1 was JSON, and held the results without the columns that say which point each row is.
"""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from tensiolyte.errors import InputError
from tensiolyte.files.parquet import read_parquet, write_parquet
from tensiolyte.sweeps.cases import Case
from tensiolyte.sweeps.chunks import Chunk, chunks_of
from tensiolyte.sweeps.rows import from_lists
from tensiolyte.tension.parameter_file import check_version
from tensiolyte.version import __version__

FORMAT, VERSION = "tensiolyte-checkpoint", 2
_SUFFIXES = (".parquet", ".json")
_DAMAGE = (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError)


@dataclass(frozen=True)
class Checkpoints:
    folder: Path
    case: Case

    def chunks(self) -> list[Chunk]:
        """All those of the case, saved or not."""
        names = (re.fullmatch(r"chunk-(\d+)-(\d+)-(\d+)", path.stem) for path in _files(self.folder))
        return chunks_of(self.case.blocks, [Chunk(*map(int, name.groups())) for name in names if name])

    def path(self, chunk: Chunk) -> Path:
        return self.folder / f"chunk-{chunk.block}-{chunk.start}-{chunk.stop}.parquet"

    def save(self, chunk: Chunk, rows: pa.Table) -> None:
        record = {"format": FORMAT, "version": VERSION, "tensiolyte": __version__}
        write_parquet(self.path(chunk), [rows], record | {"fingerprint": self.case.fingerprint, "chunk": chunk})

    def load(self, chunk: Chunk) -> pa.Table | None:
        """None if the chunk is missing or damaged, so that it is computed again."""
        for suffix in _SUFFIXES:
            if saved := _read(self.path(chunk).with_suffix(suffix)):
                rows, record = saved
                if record["fingerprint"] != self.case.fingerprint:
                    raise of_another_case(self.folder)
                with suppress(*_DAMAGE):
                    if suffix == ".json":
                        rows = from_lists(self.case.blocks[chunk.block], chunk, rows)
                    if Chunk(*record["chunk"]) == chunk and rows["status"].null_count == 0:
                        return rows
        return None


def first_record(folder: Path) -> dict[str, Any] | None:
    """That of the first checkpoint in `folder` that can be read. It has the case's `fingerprint`."""
    return next((saved[1] for saved in map(_read, _files(folder)) if saved), None)


def of_another_case(folder: Path) -> InputError:
    return InputError(
        f"{folder} holds the checkpoints of a different case, or of a surface that has been edited since; choose "
        "another folder, or discard them (--restart)"
    )


def discard_checkpoints(folder: Path) -> None:
    """Remove the checkpoints, finished or not, and no other file."""
    with suppress(OSError):
        for path in [*_files(folder), *_files(folder, ".partial-*")]:
            path.unlink()


def _files(folder: Path, pattern: str = "chunk-*") -> list[Path]:
    return sorted(path for path in folder.glob(pattern) if path.suffix in _SUFFIXES)


def _read(path: Path) -> tuple[Any, dict[str, Any]] | None:
    """The rows, or in version 1 the lists of results, and the record. None if the file cannot be read."""
    try:
        if path.suffix == ".json":
            record = json.loads(path.read_bytes())
            rows, record["fingerprint"] = record.pop("columns"), record["case"]
        else:
            rows, record = read_parquet(path)
        version, record["fingerprint"] = record["version"], str(record["fingerprint"])
    except _DAMAGE:
        return None
    check_version(path, version, VERSION)
    return rows, record
