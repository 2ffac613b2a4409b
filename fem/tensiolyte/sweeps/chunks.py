"""How a sweep is cut into chunks, each of which one rank computes and saves as one file.

The cuts depend on the case alone. Points that are solved together share their meshes and quadrature nodes, so cuts
that moved with the number of ranks would move the last digits too.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from tensiolyte.sweeps.grid import Block

MAX_CHUNKS = 2048
"""A block never shares a chunk, so a case of many blocks has more."""
MAX_CHUNK_POINTS = 500_000
"""What a rank holds in memory."""
POINT_COST = 1 / 400
"""Of a point on a curve that is solved anyway. Costs are rough, and counted in curves of the default model."""
SOLVE_COST = 0.1
"""Of a point that needs a solve of its own, as for its excesses."""
CURVE_COST = {
    "leroy2010": 0.25,
    "yu2000": 0.25,
    "marcus": 0.01,
    "levin2000": 0.01,
    "onsager-samaras": 0.01,
    "phan": 0.01,
}


class Chunk(NamedTuple):
    block: int
    start: int
    stop: int
    """The points of that block, as in a slice."""

    @property
    def points(self) -> int:
        return self.stop - self.start


def chunks_of(blocks: Sequence[Block], saved: Iterable[Chunk] = ()) -> list[Chunk]:
    """Chunks of about equal cost. Their number and size both grow as the square root of the work.

    So a large sweep has enough of them for hundreds of ranks, and a small one spends little on saving them.
    Chunks that are `saved` stay as they are, even if an earlier release cut them otherwise.
    """
    work = sum(block.points * point_cost(block) for block in blocks)
    chunk_cost = max(2 * math.sqrt(work), work / MAX_CHUNKS)
    saved_of_block = defaultdict(list)
    for chunk in sorted(saved):
        saved_of_block[chunk.block].append(chunk)
    chunks = []
    for index, block in enumerate(blocks):
        size = in_whole_curves(block, min(math.ceil(chunk_cost / point_cost(block)), MAX_CHUNK_POINTS))
        chunks += [Chunk(index, *ends) for ends in pairwise(_cuts(block.points, size, saved_of_block[index]))]
    return chunks


def in_whole_curves(block: Block, points: int) -> int:
    """`points`, rounded up to whole curves, as the points of a curve share their solves. A longer curve is cut."""
    length = len(block.concentrations)
    return points if length > max(points, 1 / POINT_COST) else math.ceil(points / length) * length


def point_cost(block: Block) -> float:
    curve = CURVE_COST.get(block.settings.model.name, 1.0) / len(block.concentrations)
    return curve + POINT_COST + (SOLVE_COST if block.additions else 0.0)


def _cuts(points: int, size: int, saved: list[Chunk]) -> list[int]:
    """The multiples of `size`, but for those within a saved chunk, and the ends of those chunks, which are in order."""
    cuts, covered = {*range(0, points, size), points}, 0
    for _, start, stop in saved:
        if covered <= start < stop <= points:
            cuts.difference_update(range(start - start % size + size, stop, size))
            cuts.update((start, stop))
            covered = stop
    return sorted(cuts)
