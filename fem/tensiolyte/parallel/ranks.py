"""Sharing work over MPI ranks that fail together. A communicator of None is one process without MPI."""

import heapq
from collections.abc import Callable, Iterator, Mapping
from itertools import count, takewhile
from typing import Any

from tensiolyte.errors import InputError, SolveError, TensiolyteError
from tensiolyte.parallel.launchers import warn_if_srun_tasks_are_separate
from tensiolyte.parallel.node_queue import node_queue
from tensiolyte.parallel.task_count import counted_tasks
from tensiolyte.progress import Progress


def is_root(comm: Any) -> bool:
    return comm is None or comm.rank == 0


def together[T](comm: Any, work: Callable[[], T]) -> T:
    """Run `work` on every rank. If it raises on any, it raises on all."""
    if comm is None:
        return work()
    if not hasattr(comm, "allgather"):
        raise InputError("comm must be an mpi4py communicator")
    try:
        result = work()
    except TensiolyteError as error:
        comm.allgather(error)
        raise
    except Exception as error:  # which may not survive pickling
        comm.allgather(SolveError(f"rank {comm.rank} failed: {error!r}"))
        raise
    for failure in comm.allgather(None):
        if failure is not None:
            raise failure
    return result


def on_root[T](comm: Any, work: Callable[[], T]) -> T:
    """Run `work` on the first rank, and give its result or its error to all."""
    result: Any = together(comm, lambda: work() if is_root(comm) else None)
    return result if comm is None else comm.bcast(result)


def require_same_job(comm: Any, job: Mapping[str, object], advice: str) -> None:
    """Ranks that share a job must have been given the same one. `job` has each part of it by name."""
    own = together(comm, lambda: {name: str(part) for name, part in job.items()})
    first = on_root(comm, lambda: own)

    def compare() -> None:
        for name, part in own.items():
            if part != first.get(name):
                raise InputError(
                    f"the ranks share one job, but differ in the {name}: rank 0 has {first.get(name)}, and rank "
                    f"{comm.rank} has {part}. {advice}"
                )

    together(comm, compare)


def share(costs: Mapping[int, float], ranks: int) -> list[list[int]]:
    """Each rank's tasks. The costliest task goes first, each to the rank with the least work so far."""
    loads = [(0.0, rank) for rank in range(ranks)]
    tasks_by_rank: list[list[int]] = [[] for _ in range(ranks)]
    for task in sorted(costs, key=lambda task: -costs[task]):
        load, rank = loads[0]
        heapq.heapreplace(loads, (load + costs[task], rank))
        tasks_by_rank[rank].append(task)
    return tasks_by_rank


def run_shared[T](
    comm: Any, costs: Mapping[int, float], work: Callable[[int], T], progress: Progress | None
) -> dict[int, T]:
    """Run each task of `costs` on one rank. The first rank gets every result, and the others none.

    On the first rank `progress` counts the finished tasks of all ranks, and on the others their own.
    """

    def run(queue: list[int], queue_positions: Iterator[int]) -> dict[int, T]:
        results = {}
        with counted_tasks(comm, len(costs), progress) as count_one:
            for position in takewhile(lambda position: position < len(queue), queue_positions):
                results[queue[position]] = work(queue[position])
                count_one()
        return results

    if comm is None:
        return run(list(costs), count())
    warn_if_srun_tasks_are_separate()
    tasks_by_rank = share(costs, comm.size)
    with node_queue(comm) as (ranks_in_queue, queue_positions):
        queue = [task for rank in ranks_in_queue for task in tasks_by_rank[rank]]
        queue.sort(key=lambda task: (-costs[task], task))
        own_results = together(comm, lambda: run(queue, queue_positions))
    results_by_rank = comm.gather(own_results) or []
    return {task: result for results in results_by_rank for task, result in results.items()}
