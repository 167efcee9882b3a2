"""A library's triangulation of the frame, and the exact check that it tiles every region (Lemma 26)."""

from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
import pythoncdt
from flint import fmpq

from refimpl.engine.meshed.corners import Complexes, Floats, Integers, Sketch
from refimpl.engine.meshed.drawing import Beyond, Fill, Segment
from refimpl.engine.meshed.outlines import Box
from refimpl.engine.meshed.points import Points
from refimpl.model.accuracy import TooCoarse

Vector: TypeAlias = tuple[fmpq, fmpq]
Edge: TypeAlias = tuple[int, int]

# An edge along which polynomials gain less than this per degree is split.
_SLOWEST_RATE = 0.85
_MOST_REPAIRS = 12


class Triangulation(NamedTuple):
    """The sketch's vertices come first. `pieces` are the edges along each segment, in its direction."""

    vertices: list[Vector]
    places: Complexes
    triangles: list[list[int]]
    pieces: dict[Edge, Segment]


def triangulated(sketch: Sketch, core: Box, points: Points) -> Triangulation:
    """The open sides have a vertex wherever they cross a side of the core, if it is extended."""
    exact = [(fmpq(*sketch.ratio(x, 0)), fmpq(*sketch.ratio(y, 1))) for x, y in sketch.spots]
    fixed, known = [], {}
    for number, segment in enumerate(sketch.drawing.segments):
        axis = points.axes[number]
        low, high = sorted((segment.start[axis], segment.end[axis]))
        for level in core[axis::2] if segment.right is Beyond.OPEN else ():
            if low < level < high:
                stop, start = sketch.scaled(level, axis), sketch.places[sketch.ends[number, 0]]
                fixed.append((number, complex(start.real, stop) if axis else complex(stop, start.imag)))
                known[number, stop] = fmpq(*sketch.ratio(level, axis))
    points.fill(fixed)
    for _ in range(_MOST_REPAIRS):
        layers, links = points.layers()
        vertices, pieces = _vertices(sketch, points, exact, known)
        vertices += map(_exactly, layers)
        places = np.array([complex(float(x), float(y)) for x, y in vertices])
        numbers = {place: n for n, place in enumerate(places.tolist())} if links else {}
        linked = [(numbers[a], numbers[b]) for a, b in links if a in numbers and b in numbers]
        triangles = _delaunay(places, [*pieces, *linked])
        if not (edges := _poor_edges(places, triangles, sketch.corners)):
            break
        before = len(points.free) + sum(map(len, points.stops))
        middles: list[complex] = []
        for a, b in edges:
            middle = complex(places[a] + places[b]) / 2
            if all(abs(middle - other) > abs(places[a] - places[b]) / 3 for other in middles):
                middles.append(middle)
                points.split(pieces.get((a, b), pieces.get((b, a))), middle)
        if len(points.free) + sum(map(len, points.stops)) == before:
            break
    segments = sketch.drawing.segments
    return Triangulation(vertices, places, triangles.tolist(), {x: segments[n] for x, n in pieces.items()})


def rates(starts: Complexes, ends: Complexes, corners: Complexes) -> Floats:
    """For each edge and corner, the logarithm of the Bernstein ellipse that passes through the corner."""
    starts, ends = starts[:, None], ends[:, None]
    spread = (abs(corners - starts) + abs(corners - ends)) / abs(ends - starts)
    found: Floats = np.arccosh(np.maximum(1, spread))
    return found


def _vertices(
    sketch: Sketch, points: Points, exact: list[Vector], known: dict[tuple[int, float], fmpq]
) -> tuple[list[Vector], dict[Edge, int]]:
    """Each stop is put exactly on its segment."""
    vertices = [*exact]
    pieces: dict[Edge, int] = {}
    for number, ((first, last), axis) in enumerate(zip(sketch.ends.tolist(), points.axes, strict=True)):
        start, end, chain = exact[first], exact[last], [first]
        if stops := points.stops[number][1:-1]:
            slope = (end[1 - axis] - start[1 - axis]) / (end[axis] - start[axis])
            for stop in stops if start[axis] < end[axis] else stops[::-1]:
                along = known.get((number, stop)) or fmpq(*stop.as_integer_ratio())
                across = start[1 - axis] + slope * (along - start[axis])
                chain.append(len(vertices))
                vertices.append((across, along) if axis else (along, across))
        pieces |= dict.fromkeys(pairwise([*chain, last]), number)
    return [*vertices, *map(_exactly, points.free)], pieces


def _exactly(point: complex) -> Vector:
    return fmpq(*point.real.as_integer_ratio()), fmpq(*point.imag.as_integer_ratio())


def _delaunay(places: Complexes, edges: list[Edge]) -> Integers:
    mesher = pythoncdt.Triangulation(
        pythoncdt.VertexInsertionOrder.AUTO, pythoncdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0
    )
    try:
        mesher.insert_vertices(places.view(np.float64).reshape(-1, 2))  # type: ignore[call-overload]
        mesher.insert_edges(np.array(edges, dtype=np.uintc))  # type: ignore[call-overload]
    except RuntimeError:
        raise TooCoarse from None
    mesher.erase_outer_triangles()
    return mesher.triangles_array()["vertices"].astype(np.int64)


def _poor_edges(places: Complexes, triangles: Integers, corners: int) -> list[Edge]:
    """Those that join two corners, or that pass too near one for their length. The worst come first."""
    one, other = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
    low, high = np.minimum(one, other), np.maximum(one, other)
    gains = rates(places[low], places[high], places[:corners])
    is_spoke = low < corners
    gains[is_spoke, low[is_spoke]] = np.inf
    slowest = gains.min(axis=1)
    poor = np.flatnonzero(slowest < _SLOWEST_RATE)
    poor = poor[np.argsort(slowest[poor], kind="stable")]
    return list(dict.fromkeys(zip(low[poor].tolist(), high[poor].tolist(), strict=True)))


def checked_fills(mesh: Triangulation) -> list[Fill]:
    """What fills each triangle. A mesh that fails the check is never used."""
    vertices, left_of = mesh.vertices, {}
    for number, (a, b, c) in enumerate(mesh.triangles):
        (ax, ay), (bx, by), (cx, cy) = vertices[a], vertices[b], vertices[c]
        if not (bx - ax) * (cy - ay) > (by - ay) * (cx - ax):
            raise TooCoarse
        left_of[a, b] = left_of[b, c] = left_of[c, a] = number
    rim = {edge for edge, segment in mesh.pieces.items() if segment.is_on_frame}
    if len(left_of) != 3 * len(mesh.triangles) or rim != {
        (a, b) for a, b in left_of if (b, a) not in left_of
    }:
        raise TooCoarse
    if not all(edge in left_of for edge in mesh.pieces):
        raise TooCoarse

    waiting = [(left_of[edge], segment.left) for edge, segment in mesh.pieces.items()]
    waiting += [(left_of[b, a], x.right) for (a, b), x in mesh.pieces.items() if not x.is_on_frame]
    fills: dict[int, Fill] = {}
    while waiting:
        number, fill = waiting.pop()
        if number not in fills:
            fills[number] = fill
            a, b, c = mesh.triangles[number]
            for start, end in ((a, b), (b, c), (c, a)):
                if (start, end) not in mesh.pieces and (end, start) not in mesh.pieces:
                    waiting.append((left_of[end, start], fill))
        elif fills[number] is not fill and not _is_alike(fills[number], fill):
            raise TooCoarse
    return [fills[number] for number in range(len(mesh.triangles))]


def _is_alike(one: Fill, other: Fill) -> bool:
    """No segment parts two grounds that touch."""
    return one == other or getattr(one, "signal", None) == getattr(other, "signal", None) == 0
