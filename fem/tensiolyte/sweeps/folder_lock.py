"""Keeps a checkpoint folder for one sweep at a time.

The lock is a POSIX record lock on a file in the folder. The system drops it when its process ends in any way,
so the file that a killed job leaves behind blocks nothing.
"""

import errno
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from tensiolyte.errors import InputError
from tensiolyte.files.access import make_folder
from tensiolyte.parallel.launchers import SRUN_ADVICE, is_one_of_several_srun_tasks
from tensiolyte.parallel.ranks import is_root, on_root, together

LOCK_NAME = ".tensiolyte.lock"

# A record lock belongs to the whole process, so it does not keep out another thread.
_folders_in_use: set[Path] = set()
_folders_guard = threading.Lock()


@contextmanager
def locked_folder(folder: Path, comm: Any) -> Iterator[None]:
    """Make `folder`, and let the first rank hold it for the block. Raises `InputError` if another sweep does."""
    with ExitStack() as held:

        def lock() -> None:
            held.enter_context(_thread_lock(folder))
            held.enter_context(_process_lock(folder))

        on_root(comm, lock)
        together(comm, lambda: _require_in_reach(folder, comm))
        yield


def _require_in_reach(folder: Path, comm: Any) -> None:
    """Each rank saves its own chunks, so a folder on one node's own disk will not do."""
    # Listing the folder makes a network file system look afresh.
    if not is_root(comm) and not (folder.is_dir() and LOCK_NAME in (path.name for path in folder.iterdir())):
        raise InputError(f"rank {comm.rank} does not see the folder {folder}; choose one that all nodes share")


@contextmanager
def _thread_lock(folder: Path) -> Iterator[None]:
    real_path = make_folder(folder).resolve()
    with _folders_guard:
        if real_path in _folders_in_use:
            raise _in_use(folder)
        _folders_in_use.add(real_path)
    try:
        yield
    finally:
        _folders_in_use.remove(real_path)


@contextmanager
def _process_lock(folder: Path) -> Iterator[None]:
    path = folder.absolute() / LOCK_NAME
    while True:
        with _open_lock_file(folder) as descriptor:
            _lock(descriptor, folder)
            if not _is_at(descriptor, path):
                continue  # the last holder removed the file after it was opened here
            try:
                yield
            finally:
                with suppress(OSError):
                    path.unlink()
            return


@contextmanager
def _open_lock_file(folder: Path) -> Iterator[int]:
    try:
        descriptor = os.open(make_folder(folder) / LOCK_NAME, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def _lock(descriptor: int, folder: Path) -> None:
    try:
        import fcntl

        # Not flock, which some cluster file systems enforce only within a node.
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise _in_use(folder) from None
    except (ImportError, OSError) as error:
        # Windows has no such locks, and some file systems are mounted without them. A sweep must still run.
        warnings.warn(f"cannot lock {folder} ({error}); make sure that no other sweep uses it", stacklevel=1)


def _is_at(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except OSError as error:
        if error.errno in (errno.ENOENT, errno.ESTALE):
            return False
        raise


def _in_use(folder: Path) -> InputError:
    message = f"another sweep is using the checkpoints in {folder}; wait for it, or choose another folder"
    if is_one_of_several_srun_tasks():
        message += f". To share one sweep over srun's tasks, {SRUN_ADVICE}"
    return InputError(message)
