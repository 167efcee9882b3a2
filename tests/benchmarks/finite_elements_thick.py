"""The speed peer for thick metal: a quasi-static boxed microstrip by hp finite elements in NGSolve.

As in finite_elements.py, square rings shrink geometrically and their order falls linearly, here towards
each of the strip's two corners. Further out, one set of rings goes round both corners.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import ngsolve as ng
from netgen import meshing

from finite_elements import _SPOKES, ETA0, LineValues, _capacitance, _ring, scalar_space

Point = tuple[float, float]


class Settings(NamedTuple):
    order: int  # in the rings round both corners
    ring_order: int  # in the largest ring round one corner
    corner_order: int  # at a corner
    lower_layers: int  # rings round the lower corner, where the substrate makes the field more singular
    upper_layers: int
    grading: float  # size of a layer relative to the next one out
    growth: float  # largest size ratio of neighbouring outer rings


# The fastest found that give both values to 1e-10, relatively, for the default line; others may get less.
TEN_DIGITS = Settings(
    order=8, ring_order=7, corner_order=2, lower_layers=14, upper_layers=10, grading=0.29, growth=4.0
)


def _between(inner: list[Point], outer: list[Point]) -> Iterator[list[Point]]:
    """The cells between two rings, anticlockwise. Where points coincide a cell is a triangle, or nothing."""
    for (a, d), (b, c) in zip(pairwise(inner), pairwise(outer), strict=True):
        cell = list(dict.fromkeys([a, b, c, d]))
        if len({x for x, _ in cell}) > 1 and len({y for _, y in cell}) > 1:
            yield cell


def _cells(settings: Settings, thickness: float, walls: list[float]) -> Iterator[tuple[list[Point], int]]:
    """Every cell and its order, from the corners outward. The lower corner is the origin."""
    radius = thickness / 2
    rise = settings.ring_order - settings.corner_order
    for face, spokes, layers in (
        (0.0, _SPOKES[:7], settings.lower_layers),
        (thickness, _SPOKES[2:], settings.upper_layers),
    ):
        radii = [0.0] + [radius * settings.grading**k for k in range(layers, -1, -1)]
        rings = [[(x * r, face + y * r) for x, y in spokes] for r in radii]
        for level, pair in enumerate(pairwise(rings)):
            order = settings.corner_order + round(rise * level / layers)
            yield from ((cell, order) for cell in _between(*pair))

    radii = [radius]
    for far in sorted(set(walls)):
        near = radii[-1]
        steps = math.ceil(math.log(far / near, settings.growth))
        radii += [near * (far / near) ** (k / steps) for k in range(1, steps)] + [far]
    rings = []
    for r in radii:
        ring = _ring(r, walls)
        rings.append(ring[:5] + [(x, y + thickness) for x, y in ring[5:]])
    # The corners' rings meet beside the strip, at two more points than an outer ring has.
    inner, outer = rings[:2]
    inner = [*inner[:5], (radius, radius), (radius, thickness), *inner[5:]]
    outer = [*outer[:5], outer[4], outer[5], *outer[5:]]
    for pair in ((inner, outer), *pairwise(rings[1:])):
        yield from ((cell, settings.order) for cell in _between(*pair))


def graded_mesh(
    settings: Settings, width: float, height: float, thickness: float, box_width: float, box_height: float
) -> tuple[ng.Mesh, list[int]]:
    """The right half of the box, less the strip, and each cell's order."""
    walls = [width / 2, (box_width - width) / 2, height, box_height - height - thickness]
    if not 0 < thickness < min(walls):
        raise ValueError("the strip must be thinner than its half-width and its distance from the box")
    _, right, below, above = walls
    mesh = meshing.Mesh(dim=2)
    substrate, air = mesh.AddRegion("substrate", dim=2), mesh.AddRegion("air", dim=2)
    strip, shield = mesh.AddRegion("strip", dim=1), mesh.AddRegion("shield", dim=1)

    cells, orders = zip(*_cells(settings, thickness, walls), strict=True)
    points = dict.fromkeys(point for cell in cells for point in cell)
    vertex = {point: mesh.Add(meshing.MeshPoint(meshing.Pnt(*point, 0))) for point in points}
    on_strip = {(x, y) for x, y in points if x <= 0 <= y <= thickness}
    on_shield = {(x, y) for x, y in points if x == right or y in (-below, above + thickness)}
    for cell in cells:
        material = substrate if min(y for _, y in cell) < 0 else air
        mesh.Add(meshing.Element2D(material, [vertex[p] for p in cell]))
        for p, q in pairwise([*cell, cell[0]]):
            if p in on_strip and q in on_strip:
                mesh.Add(meshing.Element1D([vertex[p], vertex[q]], index=strip))
            elif p in on_shield and q in on_shield:
                mesh.Add(meshing.Element1D([vertex[p], vertex[q]], index=shield))
    return ng.Mesh(mesh), list(orders)


def thick_microstrip(
    settings: Settings,
    width: float = 1.0,
    height: float = 1.0,
    thickness: float = 0.035,
    er: float = 9.6,
    box_width: float = 11.0,
    box_height: float = 6.0,
) -> LineValues:
    """Mesh, assemble and solve for a centred strip, on one thread. z0 is in ohms."""
    ng.SetNumThreads(1)
    space = scalar_space(*graded_mesh(settings, width, height, thickness, box_width, box_height))
    loaded, empty = _capacitance(space, er), _capacitance(space, 1.0)
    return LineValues(eps_eff=loaded / empty, z0=ETA0 / math.sqrt(loaded * empty))
