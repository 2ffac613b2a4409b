"""Counts the finished tasks of all ranks on the first, without making any rank wait for another."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tensiolyte.progress import Progress

_ONE_MORE, _NO_MORE = 1, 0


class _Count:
    """The other ranks send a message for each task, which the first reads between its own."""

    def __init__(self, comm: Any, total: int, progress: Progress | None) -> None:
        self._comm, self._total, self._progress = comm, total, progress
        self._done = 0
        self._sent: list[Any] = []
        self._senders = comm.size - 1 if comm is not None and comm.rank == 0 else 0

    def add_one(self) -> None:
        self._done += 1
        self._send(_ONE_MORE)
        while self._senders and self._comm.iprobe():
            self._receive()
        self._report()

    def follow_the_others(self) -> None:
        while self._senders:
            if self._receive():
                self._report()

    def close(self) -> None:
        """Leaves no message unread, and calls nothing that could fail."""
        self._send(_NO_MORE)
        while self._senders:
            self._receive()
        for request in self._sent:
            request.wait()
        if self._comm is not None:
            self._comm.Free()

    def _send(self, message: int) -> None:
        if self._comm is not None and self._comm.rank > 0:
            self._sent.append(self._comm.isend(message, 0))

    def _receive(self) -> bool:
        is_task = self._comm.recv() == _ONE_MORE
        self._done += is_task
        self._senders -= not is_task
        return is_task

    def _report(self) -> None:
        if self._progress:
            self._progress(self._done, self._total)


@contextmanager
def counted_tasks(comm: Any, total: int, progress: Progress | None) -> Iterator[Callable[[], None]]:
    """A function to call after each task. Every rank must enter the block."""
    # On a communicator of its own, no message can be taken for one of the user's.
    count = _Count(None if comm is None else comm.Dup(), total, progress)
    # Not `finally`: after Ctrl-C the other ranks may never answer.
    try:
        yield count.add_one
        count.follow_the_others()
    except Exception:
        count.close()
        raise
    count.close()
