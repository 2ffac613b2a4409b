"""How a sweep is cut into chunks, each of which one rank computes and saves as one file.

The cuts depend on the case alone. Points that are solved together share their meshes and quadrature nodes, so cuts
that moved with the number of ranks would move the last digits too.
"""

import math
from collections.abc import Iterator, Sequence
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


def chunks_of(blocks: Sequence[Block]) -> list[Chunk]:
    """Chunks of about equal cost. Their number and size both grow as the square root of the work.

    So a large sweep has enough of them for hundreds of ranks, and a small one spends little on saving them.
    """
    work = sum(block.points * point_cost(block) for block in blocks)
    chunk_cost = max(2 * math.sqrt(work), work / MAX_CHUNKS)
    sizes = [min(math.ceil(chunk_cost / point_cost(block)), MAX_CHUNK_POINTS) for block in blocks]
    return list(_cut(blocks, list(map(in_whole_curves, blocks, sizes))))


def chunks_of_version_1(blocks: Sequence[Block]) -> list[Chunk]:
    """As releases 0.1 and 0.2 cut a sweep, so that one of theirs can be finished."""
    curves = sum(block.points // len(block.concentrations) for block in blocks)
    curves_in_chunk = min(max(curves // 256, 1), 64)
    return list(_cut(blocks, [curves_in_chunk * len(block.concentrations) for block in blocks]))


def in_whole_curves(block: Block, points: int) -> int:
    """`points`, rounded up to whole curves, as the points of a curve share their solves. A longer curve is cut."""
    length = len(block.concentrations)
    return points if length > max(points, 1 / POINT_COST) else math.ceil(points / length) * length


def point_cost(block: Block) -> float:
    curve = CURVE_COST.get(block.settings.model.name, 1.0) / len(block.concentrations)
    return curve + POINT_COST + (SOLVE_COST if block.additions else 0.0)


def _cut(blocks: Sequence[Block], sizes: Sequence[int]) -> Iterator[Chunk]:
    for index, (block, size) in enumerate(zip(blocks, sizes, strict=True)):
        yield from (Chunk(index, start, min(start + size, block.points)) for start in range(0, block.points, size))
