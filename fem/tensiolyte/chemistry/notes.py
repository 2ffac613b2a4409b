"""Notes that travel with a result."""

from dataclasses import dataclass

from tensiolyte.chemistry.arrays import Mask


@dataclass(frozen=True)
class Note:
    text: str
    where: Mask
    """The solutions that it concerns."""
    out_of_range: bool = False
