"""The right half of a cross-section, cut into rectangles that shrink towards the corners of the metal.

The lines are exact. How they are spaced, and where space is cut off, affect only the bracket's width.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from refimpl.model.strips import Layer, Strips, faces

# The far side of a cell is at most this many times as far from a corner as its near side.
_GROWTH = 5
# Cells longer than this, over their height, are beyond double precision.
_LONGEST_ASPECT = 3e15
# A sliver of a cell loses digits. Two reaches, or a midline and a face, stay this share of their scale apart.
_CLEARANCE = Fraction(1, 100)


@dataclass(frozen=True)
class Axis:
    """`distances` are from each node to the nearest line of corners."""

    nodes: list[Fraction]
    distances: list[float]

    @cached_property
    def sizes(self) -> list[Fraction]:
        return [high - low for low, high in pairwise(self.nodes)]


class Side(NamedTuple):
    """The space below the metal or above it, as far as it is kept: out to x = `reach`, and `depth` deep.

    A cut is a boundary that stands for the rest of space. Any other is a wall or a ground plane.
    """

    reach: Fraction
    reach_is_cut: bool
    depth: Fraction
    depth_is_cut: bool


class Grid(NamedTuple):
    """The metal lies between y = 0 and its thickness. Each corner has squares of side `patch` around it."""

    section: Strips
    x: Axis
    y: Axis
    below: Side
    above: Side
    patch: Fraction

    def row_layers(self) -> list[Layer]:
        """The layer that each row of cells lies in."""
        below, above = self.section.below, self.section.above
        depths, heights = faces(below), faces(above)
        return [
            above[bisect_left(heights, high)] if high > 0 else below[bisect_left(depths, -low)]
            for low, high in pairwise(self.y.nodes)
        ]


def grid_for(section: Strips, log_accuracy: float) -> Grid:
    """One on which the bracket should have the relative width exp(−log_accuracy)."""
    patch = section.finest_feature / 3
    below, above = _sides(section, log_accuracy, min(patch, section.thinnest_layer))
    heights = [face for face in faces(section.above) if face < above.depth]
    heights += [-face for face in faces(section.below) if face < below.depth]
    x = _axis([Fraction(0), below.reach, above.reach], section.metal_edges, patch)
    y = _axis([-below.depth, *heights, above.depth], [Fraction(0), section.thickness], patch)
    return Grid(section, x, y, below, above, patch)


def _sides(section: Strips, log_accuracy: float, finest: Fraction) -> tuple[Side, Side]:
    """Far away the field is a dipole's. Between two planes or walls it falls exponentially."""
    size, wall = section.active_size, None if section.box_width is None else section.box_width / 2
    far = max(
        min(size * Fraction(4 * math.exp(log_accuracy / 2)), finest * Fraction(_LONGEST_ASPECT)), 4 * size
    )
    decays = log_accuracy / 2 + 3
    highest = far if wall is None else min(far, size + 2 * wall * Fraction(decays / math.pi))

    def side(stack: Sequence[Layer], guide: Sequence[Layer]) -> Side:
        reach = far
        if all(layer.thickness for layer in guide):
            reach = min(far, section.span / 2 + Fraction(decays * _decay_length(guide)))
        has_wall = wall is not None and wall <= reach
        has_plane = stack[-1].thickness is not None and faces(stack)[-1] <= highest
        return Side(
            wall if wall is not None and has_wall else reach,
            not has_wall,
            faces(stack)[-1] if has_plane else highest,
            not has_plane,
        )

    # Coplanar grounds part the two sides. Beside strips they are one guide.
    below, above = (
        side(stack, stack if section.pattern.is_slotted else (*section.below[::-1], *section.above))
        for stack in (section.below, section.above)
    )
    nearer, farther = sorted((below, above))
    if farther.reach - nearer.reach < _CLEARANCE * nearer.reach:
        below, above = (
            one._replace(reach=farther.reach, reach_is_cut=farther.reach_is_cut) for one in (below, above)
        )
    return below, above


def _decay_length(guide: Sequence[Layer]) -> float:
    """Between two planes, a little more than the longest: its square is the trace of the Green's operator."""
    resistances = [Fraction(0), *accumulate((layer.thickness or 0) / layer.er for layer in guide)]
    integrals = [r * r / 2 - r**3 / (3 * resistances[-1]) for r in resistances]
    pairs = zip(guide, pairwise(integrals), strict=True)
    return math.sqrt(sum(layer.er**2 * (high - low) for layer, (low, high) in pairs))


def _axis(marks: Sequence[Fraction], corners: Sequence[Fraction], patch: Fraction) -> Axis:
    fixed = sorted({*marks, *(corner + side * patch for corner in corners for side in (-1, 0, 1))})
    nodes = fixed[:1]
    for low, high in pairwise(fixed):
        if low not in corners and high not in corners:
            nodes += _graded(low, high, corners)
        nodes.append(high)
    return Axis(nodes, [min(abs(float(node - corner)) for corner in corners) for node in nodes])


def _graded(low: Fraction, high: Fraction, corners: Sequence[Fraction]) -> list[Fraction]:
    """The nodes strictly between two, whose distances from the nearest corner grow geometrically."""
    left = max((corner for corner in corners if corner < low), default=None)
    right = min((corner for corner in corners if corner > high), default=None)
    if left is not None and right is not None:
        middle, margin = (left + right) / 2, _CLEARANCE * (right - left)
        if low + margin < middle < high - margin:
            if high - low <= 2 * min(low - left, right - high):
                return []
            return [*_graded(low, middle, corners), middle, *_graded(middle, high, corners)]
    corner = min((x for x in (left, right) if x is not None), key=lambda x: abs(x - (low + high) / 2))
    ratio = float((high - corner) / (low - corner))
    steps = math.ceil(abs(math.log(ratio, _GROWTH)) - 1e-9)
    return [corner + (low - corner) * Fraction(ratio ** (step / steps)) for step in range(1, steps)]
