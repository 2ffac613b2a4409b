"""The cells of a batch of states: where they start out, and how they are split."""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.double_layer.numerics import Numerics
from tensiolyte.double_layer.states import States
from tensiolyte.double_layer.survey import Features
from tensiolyte.errors import InputError


@dataclass(frozen=True)
class Grading:
    """How coarse a first mesh is. It is tuned so that ordinary solutions need no refinement."""

    widest_layer_cell: float
    """In Debye lengths."""
    image_growth: float
    """With the image energy: the logarithm of each cell's width over the one before."""


FINE_GRADING = Grading(widest_layer_cell=1.6, image_growth=1.1)
WEAK_FIELD_GRADING = Grading(widest_layer_cell=4.0, image_growth=1.15)
"""For elements of low degree, where only the tension is wanted."""
MAX_LAYER_CELLS = 16
DIFFUSE_SCALE = 1.5
"""Past the layers, cells grow in proportion to the distance plus this many Debye lengths."""
DIFFUSE_GROWTH = 0.7
"""Without the image energy: the logarithm of each cell's width over the one before."""
IMAGE_SCALE = 0.1
"""With the image energy, cells grow in proportion to its depth plus this many angstrom."""

MAX_CELLS = 100_000
NODE_TOLERANCE = 1e-6
"""A user's node this close to a layer boundary, in angstrom, is moved onto it."""


class MissingNode(InputError):
    """A user's mesh has no node on the surface or on a layer boundary."""


@dataclass(frozen=True)
class Cells:
    """The cells of all states, end to end, in angstrom.

    Each state ends with a spacer, a cell of no width that uncouples it from the next state.
    """

    left: Floats
    """The x of each cell's left edge."""
    width: Floats
    counts: Ints
    """The number of cells of each state, its spacer included."""

    def __len__(self) -> int:
        return len(self.left)

    @cached_property
    def spacer(self) -> Ints:
        """The index of each state's spacer."""
        return self.counts.cumsum() - 1

    @cached_property
    def first(self) -> Ints:
        """The index of each state's first cell."""
        return self.spacer + 1 - self.counts

    @cached_property
    def state_of(self) -> Ints:
        """The index of each cell's state."""
        return np.arange(len(self.counts)).repeat(self.counts)

    def part(self, states: slice) -> "Cells":
        """The cells of a run of states."""
        kept = slice(self.first[states.start], self.spacer[states.stop - 1] + 1)
        return Cells(self.left[kept], self.width[kept], self.counts[states])

    def select(self, states: Ints) -> "Cells":
        """The cells of `states`, which must be in ascending order."""
        is_selected = np.zeros(len(self.counts), dtype=bool)
        is_selected[states] = True
        kept = is_selected.repeat(self.counts)
        return Cells(self.left[kept], self.width[kept], self.counts[states])

    def split(self, pieces: Ints) -> "Cells":
        """Cut each cell into its number of equal pieces."""
        pieces = np.where(self.width > 0, pieces, 1)
        parent, position = _members(pieces)
        width = (self.width / pieces)[parent]
        counts = np.add.reduceat(pieces, self.first)
        return Cells(self.left[parent] + position * width, width, counts)


class _Members(NamedTuple):
    group: Ints
    position: Ints
    """Within the group."""


def _members(sizes: Ints) -> _Members:
    """The members of consecutive groups. Sizes (2, 3) give groups (0, 0, 1, 1, 1) and positions (0, 1, 0, 1, 2)."""
    group = np.arange(len(sizes)).repeat(sizes)
    first_of_group = sizes.cumsum() - sizes
    return _Members(group, np.arange(len(group)) - first_of_group[group])


def graded_cells(states: States, numerics: Numerics, features: Features, grading: Grading = FINE_GRADING) -> Cells:
    """A first mesh, with an edge on every break and feature, and no cell in a layer of zero width."""
    # Arrays have a row for each state and a column for each of its zones, of which the last is the spacer.
    kappa = states.kappa[:, None]
    last_break = np.maximum(states.breaks[:, -1:], max(features.jumps, default=0))
    edges = _zone_edges(states, features, far_end(states, features, numerics.debye_lengths))
    start = edges[:, :-1]
    width = edges[:, 1:] - start
    is_layer = start < last_break

    # Within a zone the cell edges are evenly spaced in log(1 + rate * (x - start)).
    diffuse_rate = 1 / (np.maximum(start - last_break, 0) + DIFFUSE_SCALE / kappa)
    rate = np.where(is_layer, 1e-9 * kappa, diffuse_rate)  # in a layer, so small that the cells are equal
    growth = DIFFUSE_GROWTH
    if states.images:
        offset = reduce(np.minimum, (states.conditions.of(image.offset) for image in states.images))
        rate += 1 / (start + IMAGE_SCALE + np.reshape(offset, (-1, 1)))
        growth = grading.image_growth
    log_span = np.log1p(rate * width)

    needed_for_screening = np.minimum(width * (kappa / grading.widest_layer_cell), MAX_LAYER_CELLS) * is_layer
    counts = np.ceil(np.ceil(np.maximum(log_span / growth, needed_for_screening)) * numerics.resolution).astype(np.intp)
    counts[:, -1] = 1

    zone, position = _members(counts.ravel())
    log_step = log_span.take(zone) / counts.take(zone)
    left = start.take(zone) + np.expm1(log_step * position) / rate.take(zone)
    cell_width = np.zeros(len(left))
    # From a spacer to the next state x falls, which leaves the spacer no width.
    cell_width[:-1] = np.maximum(left[1:] - left[:-1], 0)
    return Cells(left, cell_width, counts.sum(axis=1))


def far_end(states: States, features: Features, debye_lengths: float) -> Floats:
    """For each state, `debye_lengths` past all that disturbs the solution."""
    disturbed = np.maximum(states.breaks[:, -1], features.reach)
    if states.ion_volume:
        # Crowded counterions form a saturated layer, which may be much thicker than the Debye length.
        disturbed = disturbed * (1 + np.abs(states.charges).max()) + abs(states.surface_charge) * states.ion_volume
    return disturbed + (debye_lengths + features.screened_reach) / states.kappa


def _zone_edges(states: States, features: Features, end: Floats) -> Floats:
    """A row for each state: the breaks and features in order, and the far end twice, for the spacer."""
    inner = states.breaks
    if len(features.jumps) or len(features.nodes):
        found = np.minimum(np.concatenate([features.jumps, features.nodes]), end[:, None])
        inner = np.sort(np.column_stack([inner, found]), axis=1)
    edges = np.empty((len(states), inner.shape[1] + 2))
    edges[:, :-2], edges[:, -2:] = inner, end[:, None]
    return edges


def cells_between(nodes: Floats, boundaries: list[tuple[str, float]]) -> Cells:
    """The cells between a user's nodes, which must include each layer boundary, named by its ion."""
    nodes = np.unique(nodes)
    if not 2 <= len(nodes) <= MAX_CELLS + 1:
        raise InputError(f"a mesh needs 1 to {MAX_CELLS:,} cells, not {len(nodes) - 1:,}")
    required = [("the surface", 0.0), *((f"the layer boundary of {ion}", d) for ion, d in boundaries)]
    for name, x in required:
        nearest = np.abs(nodes - x).argmin()
        if abs(nodes[nearest] - x) > NODE_TOLERANCE:
            raise MissingNode(
                f"the mesh has no node on {name}, x = {x:.8g} angstrom; the nearest is at "
                f"{nodes[nearest]:.8g} and the last at {nodes[-1]:.8g} (is the length unit right?)"
            )
        nodes[nearest] = x
    return Cells(nodes, np.diff(nodes, append=nodes[-1]), np.array([len(nodes)]))
