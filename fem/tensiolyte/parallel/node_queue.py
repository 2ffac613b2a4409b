"""A queue of tasks from which the ranks of one node take the next as they come free.

The queue is a counter in shared memory. One counter for all nodes would make ranks wait for its busy owner,
on networks without remote atomics.
"""

from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

_COUNTER_BYTES = 8


@contextmanager
def node_queue(comm: Any) -> Iterator[tuple[list[int], Iterator[int]]]:
    """The ranks that share a queue with this one, and the endless positions in it that fall to this one.

    Where MPI offers no shared memory, each rank has a queue of its own. An `Exception` in the block must be
    raised on every rank, as freeing the counter is collective.
    """
    from mpi4py import MPI

    node = comm.Split_type(MPI.COMM_TYPE_SHARED)
    counter = _shared_counter(node)
    if counter is None:
        node.Free()
        yield [comm.rank], count()
        return

    def free() -> None:
        counter.Unlock_all()
        counter.Free()
        node.Free()

    counter.Lock_all(MPI.MODE_NOCHECK)
    # Not `finally`: after Ctrl-C the other ranks may never come to free the counter.
    try:
        yield node.allgather(comm.rank), _positions(counter, node.rank)
    except Exception:
        free()
        raise
    free()


def _shared_counter(node: Any) -> Any:
    """A window whose first rank holds the first free position, or None unless every rank could make it."""
    from mpi4py import MPI

    try:
        window = MPI.Win.Allocate_shared(_COUNTER_BYTES if node.rank == 0 else 0, comm=node)
        if node.rank == 0:
            memoryview(window.tomemory()).cast("q")[0] = node.size
    except MPI.Exception:  # as in Open MPI with osc set to ucx or rdma
        window = None
    made_by_all = all(node.allgather(window is not None))
    return window if made_by_all else None


def _positions(counter: Any, first: int) -> Iterator[int]:
    one, position = array("q", [1]), array("q", [first])
    while True:
        yield position[0]
        counter.Fetch_and_op(one, position, 0)
        counter.Flush(0)
