"""The speed benchmark's peer: a quasi-static boxed microstrip by hp finite elements in NGSolve.

Half the cross-section is meshed with square rings centred on the strip's edge. Towards the edge the
rings shrink geometrically and the order falls linearly, which makes the convergence exponential.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import ngsolve as ng
from netgen import meshing

ETA0 = 376.730313412

# Corners and midpoints of a ring, anticlockwise from the strip: four sectors of substrate, four of air.
_SPOKES = ((-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0))

# A ring within this factor of a wall is stretched to it: a sliver between them would amplify rounding.
_SNAP = 1.05


class Settings(NamedTuple):
    order: int  # in the outer rings
    edge_order: int  # at the strip's edge
    layers: int  # rings that are closer to the edge than any wall is
    grading: float  # size of a layer relative to the next one out
    growth: float  # largest size ratio of neighbouring outer rings


class LineValues(NamedTuple):
    eps_eff: float
    z0: float


# The fastest found that give both values to this many digits for the default line; others may get fewer.
SETTINGS_FOR_DIGITS: dict[int, Settings] = {
    9: Settings(order=7, edge_order=3, layers=17, grading=0.33, growth=3.0),
    12: Settings(order=9, edge_order=3, layers=25, grading=0.36, growth=3.0),
}


def _radii(settings: Settings, wall_distances: list[float]) -> list[float]:
    """Half-sides of the rings. One ring touches each wall, so clipping to the box keeps cells convex."""
    radii = [0.0] + [min(wall_distances) * settings.grading**k for k in range(settings.layers, -1, -1)]
    for far in sorted(wall_distances):
        near = radii[-1]
        if far > near * _SNAP:
            steps = math.ceil(math.log(far / near, settings.growth))
            radii += [near * (far / near) ** (k / steps) for k in range(1, steps)] + [far]
    return radii


def _ring(radius: float, wall_distances: list[float]) -> list[tuple[float, float]]:
    """A ring's points, clipped to the box. The edge is the origin, so tiny cells keep all their digits."""
    left, right, below, above = (wall if wall <= radius * _SNAP else radius for wall in wall_distances)
    return [(x * (left if x < 0 else right), y * (below if y < 0 else above)) for x, y in _SPOKES]


def graded_mesh(
    settings: Settings, width: float, height: float, box_width: float, box_height: float
) -> tuple[ng.Mesh, list[int]]:
    """The right half of the box, with the strip's edge at the origin, and each cell's order."""
    if not (0 < width < box_width and 0 < height < box_height):
        raise ValueError("the strip must lie inside the box")
    left, right, below, above = width / 2, (box_width - width) / 2, height, box_height - height
    mesh = meshing.Mesh(dim=2)
    substrate, air = mesh.AddRegion("substrate", dim=2), mesh.AddRegion("air", dim=2)
    strip, shield = mesh.AddRegion("strip", dim=1), mesh.AddRegion("shield", dim=1)
    centre = mesh.AddRegion("centre", dim=1)

    wall_distances = [left, right, below, above]
    rings = [_ring(radius, wall_distances) for radius in _radii(settings, wall_distances)]
    points = dict.fromkeys(point for ring in rings for point in ring)
    vertex = {point: mesh.Add(meshing.MeshPoint(meshing.Pnt(*point, 0))) for point in points}

    orders = []
    for level, (inner, outer) in enumerate(pairwise(rings)):
        rise = (settings.order - settings.edge_order) * min(level / settings.layers, 1)
        for k in range(8):
            cell = list(dict.fromkeys([inner[k], outer[k], outer[k + 1], inner[k + 1]]))
            if len({x for x, _ in cell}) == 1 or len({y for _, y in cell}) == 1:
                continue  # flattened against a wall
            mesh.Add(meshing.Element2D(substrate if k < 4 else air, [vertex[p] for p in cell]))
            orders.append(settings.edge_order + round(rise))
            for p, q in pairwise([*cell, cell[0]]):
                if p[0] == q[0] == right or p[1] == q[1] in (-below, above):
                    mesh.Add(meshing.Element1D([vertex[p], vertex[q]], index=shield))
                elif p[0] == q[0] == -left:
                    mesh.Add(meshing.Element1D([vertex[p], vertex[q]], index=centre))
        if inner[0] != outer[0]:
            mesh.Add(meshing.Element1D([vertex[inner[0]], vertex[outer[0]]], index=strip))
    return ng.Mesh(mesh), orders


def scalar_space(mesh: ng.Mesh, orders: list[int], metal: str = "strip|shield") -> ng.H1:
    """The hp space of functions that are prescribed on the metal."""
    space = ng.H1(mesh, order=max(orders), dirichlet=metal, low_order_space=False)
    # Cells come inside out, so a side shared by two rings ends up with the higher order.
    for element, order in zip(mesh.Elements(), orders, strict=True):
        for node in (ng.NodeId(ng.ELEMENT, element.nr), *element.edges):
            space.SetOrder(node, order)
    space.UpdateDofTables()
    return space


def _capacitance(space: ng.H1, er: float) -> float:
    """C/ε0 of the whole line, from the field's energy, whose error is the square of the field's."""
    u, v = space.TnT()
    permittivity = space.mesh.MaterialCF({"substrate": er, "air": 1.0})
    # The condensed matrix gives the same energy, so the interior unknowns are never recovered.
    form = ng.BilinearForm(space, symmetric=True, condense=True, keep_internal=False)
    form += permittivity * ng.grad(u) * ng.grad(v) * ng.dx
    matrix = form.Assemble().mat

    potential = matrix.CreateColVector()
    potential[:] = 0.0
    for segment in space.mesh.Boundaries("strip").Elements():
        for vertex in segment.vertices:
            potential[vertex.nr] = 1.0
    inverse = matrix.Inverse(space.FreeDofs(coupling=True), inverse="sparsecholesky")
    potential.data -= inverse * (matrix * potential).Evaluate()
    return 2 * ng.InnerProduct(potential, (matrix * potential).Evaluate())


def boxed_microstrip(
    settings: Settings,
    width: float = 1.0,
    height: float = 1.0,
    er: float = 9.6,
    box_width: float = 11.0,
    box_height: float = 6.0,
) -> LineValues:
    """Mesh, assemble and solve for a centred strip of zero thickness, on one thread. z0 is in ohms."""
    ng.SetNumThreads(1)
    space = scalar_space(*graded_mesh(settings, width, height, box_width, box_height))
    loaded, empty = _capacitance(space, er), _capacitance(space, 1.0)
    return LineValues(eps_eff=loaded / empty, z0=ETA0 / math.sqrt(loaded * empty))
