"""The finished chunks of a sweep, one JSON file each. Whoever reads or changes them holds `locked_folder`."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tensiolyte.errors import InputError
from tensiolyte.files.access import require_writable, write_text
from tensiolyte.files.table import Columns
from tensiolyte.tension.parameter_file import check_version
from tensiolyte.version import __version__

FORMAT, VERSION = "tensiolyte-checkpoint", 1
PATTERN = "chunk-*.json"

type Chunk = tuple[int, int, int]
"""The index of a block, and the start and stop of its points."""


@dataclass(frozen=True)
class Checkpoints:
    """The checkpoints in `folder` of the case that has this `fingerprint`."""

    folder: Path
    fingerprint: str

    def load(self) -> dict[Chunk, Columns]:
        """The saved chunks. A damaged file is skipped, so that its chunk is computed again."""
        require_writable(self.folder / "chunk.json")
        chunks = {}
        for path in sorted(self.folder.glob(PATTERN)):
            try:
                saved = json.loads(path.read_bytes())
                version, fingerprint, columns = saved["version"], saved["case"], saved["columns"]
                block, start, stop = saved["chunk"]
                lengths = {len(values) for values in columns.values()}
                is_complete = "status" in columns and lengths == {stop - start}
            except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
                continue
            check_version(path, version, VERSION)
            if fingerprint != self.fingerprint:
                raise InputError(
                    f"{self.folder} holds the checkpoints of a different case; choose another folder, or discard "
                    "them (--restart)"
                )
            if is_complete:
                chunks[block, start, stop] = columns
        return chunks

    def save(self, chunk: Chunk, columns: Columns) -> None:
        block, start, stop = chunk
        header = {"format": FORMAT, "version": VERSION, "tensiolyte": __version__, "case": self.fingerprint}
        text = json.dumps(header | {"chunk": chunk, "columns": columns})
        write_text(self.folder / f"chunk-{block}-{start}-{stop}.json", text + "\n")


def saved_fingerprint(folder: Path) -> str | None:
    """That of the first checkpoint in `folder` that can be read."""
    for path in sorted(folder.glob(PATTERN)):
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            return str(json.loads(path.read_bytes())["case"])
    return None


def discard_checkpoints(folder: Path) -> None:
    """Remove the checkpoints, finished or not, and no other file."""
    with suppress(OSError):
        for path in [*folder.glob(PATTERN), *folder.glob(".partial-*.json")]:
            path.unlink()
