"""Reference capacitances of boxed planar lines, by hp finite elements in NGSolve.

Run as a script, it checks itself against closed forms and writes tests/data/line_capacitances.json.
Half the cross-section is meshed with a rectangular grid, whose four cells at each metal edge are replaced
by square rings that shrink geometrically. Grading the grid itself that far would make slivers, whose
rounding errors cost half the digits.
"""

import json
import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, product
from pathlib import Path
from typing import NamedTuple

import ngsolve as ng
from netgen import meshing

OUTPUT = Path(__file__).parents[1] / "data" / "line_capacitances.json"
REQUIRED_DIGITS = 9

Point = tuple[float, float]
Layers = list[tuple[float, float]]  # (thickness, er), from the metal outward

_SPOKES = ((-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0))


class Line(NamedTuple):
    """The metal lies in y = 0 and is mirrored in x = 0, so a strip that starts at x > 0 is one of a pair."""

    a: float
    below: Layers
    above: Layers
    strip: tuple[float, float]
    ground_from: float | None = None  # a coplanar ground runs from here to the wall

    @property
    def is_pair(self) -> bool:
        return self.strip[0] > 0


class Settings(NamedTuple):
    order: int
    rings: int
    grading: float  # size of a ring relative to the next one out
    growth: float  # size ratio of neighbouring grid cells


# They differ in every respect, so that no source of error is common to both.
COARSE = Settings(order=8, rings=22, grading=0.35, growth=2.5)
FINE = Settings(order=10, rings=28, grading=0.4, growth=2.0)

LINES = {
    "coupled": Line(10, [(1, 9.6)], [(4, 1)], (0.15, 1.15)),
    "coupled, close": Line(4.5, [(0.5, 4.4)], [(0.1, 3.5), (1.9, 1)], (0.025, 2.025)),
    "grounded cpw": Line(8, [(0.8, 4.5)], [(3, 1)], (0, 0.5), ground_from=0.9),
    "cpw with a floor": Line(6, [(0.6, 9.9), (2, 1)], [(2.4, 1)], (0, 0.25), ground_from=0.5),
    "offset stripline": Line(6, [(0.3, 3.66)], [(0.9, 3.66)], (0, 0.5)),
    "edge-coupled offset stripline": Line(7, [(0.4, 4)], [(0.7, 4)], (0.2, 0.7)),
    "layered microstrip": Line(9, [(0.2, 3), (0.7, 10.2)], [(0.05, 3.8), (0.3, 2.2), (2.75, 1)], (0, 0.6)),
}


def _axis(fixed: list[float], edges: list[float], radius: float, growth: float) -> list[float]:
    """Grid lines through the fixed ones, `radius` either side of each edge and sparser further away."""
    lines = [*fixed, *(edge + side * radius for edge in edges for side in (-1, 1))]
    distance = radius * growth
    while distance < max(fixed) - min(fixed):
        for edge, side in product(edges, (-1, 1)):
            line = edge + side * distance
            is_clear = min(abs(line - other) for other in lines) > distance / 4
            if is_clear and min(fixed) < line < max(fixed):
                lines.append(line)
        distance *= growth
    return sorted(lines)


def _cells(
    line: Line, settings: Settings, levels: list[float], cuts: Sequence[float]
) -> Iterator[list[Point]]:
    """The corners of every cell, anticlockwise."""
    edges = [x for x in (*line.strip, line.ground_from) if x]
    stops = [0, *edges, line.a / 2]
    # Small enough that the rings meet neither each other nor a wall or another interface.
    radius = min(q - p for axis in (stops, levels) for p, q in pairwise(axis)) / 3
    xs = _axis([*stops, *cuts], edges, radius, settings.growth)
    ys = _axis(levels, [0], radius, settings.growth)
    for (x0, x1), (y0, y1) in product(pairwise(xs), pairwise(ys)):
        if not (0 in (y0, y1) and (x0 in edges or x1 in edges)):
            yield [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    radii = [0.0] + [radius * settings.grading**k for k in range(settings.rings, -1, -1)]
    for edge in edges:
        rings = [[(edge + x * r, y * r) for x, y in _SPOKES] for r in radii]
        for (inner, outer), k in product(pairwise(rings), range(8)):
            yield list(dict.fromkeys([inner[k], outer[k], outer[k + 1], inner[k + 1]]))


def _boundary(line: Line, levels: list[float], p: Point, q: Point) -> str | None:
    left, right = sorted((p[0], q[0]))
    if left == line.a / 2 or p[1] == q[1] in (levels[0], levels[-1]):
        return "ground"
    if right == 0:
        return "centre"
    if p[1] == q[1] == 0:
        if line.strip[0] <= left and right <= line.strip[1]:
            return "strip"
        if line.ground_from is not None and line.ground_from <= left:
            return "ground"
    return None


def graded_mesh(line: Line, settings: Settings, cuts: Sequence[float] = ()) -> ng.Mesh:
    """The right half of the box, with one material for each layer from the floor up.

    `cuts` are the x of further grid lines, which must miss the rings, as a strip's middle does.
    """
    depths, heights = (list(accumulate(t for t, _ in layers)) for layers in (line.below, line.above))
    levels = [*(-depth for depth in reversed(depths)), 0, *heights]
    mesh = meshing.Mesh(dim=2)
    materials = [mesh.AddRegion(f"layer{k}", dim=2) for k in range(len(levels) - 1)]
    boundaries = {name: mesh.AddRegion(name, dim=1) for name in ("strip", "ground", "centre")}

    cells = list(_cells(line, settings, levels, cuts))
    points = dict.fromkeys(point for cell in cells for point in cell)
    vertex = {point: mesh.Add(meshing.MeshPoint(meshing.Pnt(*point, 0))) for point in points}
    for cell in cells:
        bottom = min(y for _, y in cell)
        layer = sum(level <= bottom for level in levels[1:])
        mesh.Add(meshing.Element2D(materials[layer], [vertex[p] for p in cell]))
    for p, q in dict.fromkeys(tuple(sorted(side)) for cell in cells for side in pairwise([*cell, cell[0]])):
        if name := _boundary(line, levels, p, q):
            mesh.Add(meshing.Element1D([vertex[p], vertex[q]], index=boundaries[name]))
    return ng.Mesh(mesh)


def _energy(space: ng.H1, permittivities: list[float]) -> float:
    """The integral of er |E|² with the strip at 1 V, which is C/ε0 of the half domain."""
    u, v = space.TnT()
    form = ng.BilinearForm(space, symmetric=True, condense=True, keep_internal=False)
    form += ng.CoefficientFunction(permittivities) * ng.grad(u) * ng.grad(v) * ng.dx
    matrix = form.Assemble().mat

    potential = matrix.CreateColVector()
    potential[:] = 0.0
    for segment in space.mesh.Boundaries("strip").Elements():
        for vertex in segment.vertices:
            potential[vertex.nr] = 1.0
    inverse = matrix.Inverse(space.FreeDofs(coupling=True), inverse="sparsecholesky")
    potential.data -= inverse * (matrix * potential).Evaluate()
    return ng.InnerProduct(potential, (matrix * potential).Evaluate())


def capacitances(line: Line, settings: Settings) -> dict[str, float]:
    """C/ε0 of one whole strip, with the dielectrics and with air; for a pair, in both modes."""
    mesh = graded_mesh(line, settings)
    loaded = [er for _, er in (*reversed(line.below), *line.above)]
    fillings = {"c_over_eps0": loaded, "c_air_over_eps0": [1.0] * len(loaded)}
    modes = {"_even": "strip|ground", "_odd": "strip|ground|centre"} if line.is_pair else {"": "strip|ground"}
    halves = 1 if line.is_pair else 2
    values = {}
    for suffix, metal in modes.items():
        space = ng.H1(mesh, order=settings.order, dirichlet=metal, low_order_space=False)
        values |= {key + suffix: halves * _energy(space, ers) for key, ers in fillings.items()}
    return values


def _digits(values: dict[str, float], reference: dict[str, float]) -> int:
    """Significant digits shared by the worst of the values; fails if they are too few."""
    error = max(abs(values[key] / reference[key] - 1) for key in reference)
    if not error < 10.0**-REQUIRED_DIGITS:
        raise ArithmeticError(f"{values} differs from {reference} by {error:.1e}")
    return math.floor(-math.log10(max(error, 1e-15)))


def _elliptic_ratio(k: float) -> float:
    """K(k)/K(k'), by the arithmetic-geometric mean."""

    def mean(x: float, y: float) -> float:
        for _ in range(12):
            x, y = (x + y) / 2, math.sqrt(x * y)
        return x

    return mean(1, k) / mean(1, math.sqrt(1 - k * k))


def check_closed_forms() -> None:
    """Conformal maps are exact midway between two plates; the walls are too far away to matter."""

    def mapped(x: float) -> float:
        return math.tanh(math.pi * x / 2)

    below, above = [(0.3, 5.0), (0.7, 5.0)], [(1.0, 2.0)]
    mean_er = 3.5  # by symmetry no flux crosses the interface
    inner, outer = 0.15, 1.15
    half_width, half_pitch = (outer - inner) / 2, (outer + inner) / 2
    pair = {
        "_even": mapped(half_width) * mapped(half_pitch),
        "_odd": mapped(half_width) / mapped(half_pitch),
    }
    for name, line, moduli in (
        ("coupled stripline", Line(30, below, above, (inner, outer)), pair),
        ("shielded cpw", Line(30, below, above, (0, inner), outer), {"": mapped(inner) / mapped(outer)}),
    ):
        exact = {
            key + suffix: 4 * er * _elliptic_ratio(k)
            for suffix, k in moduli.items()
            for key, er in (("c_over_eps0", mean_er), ("c_air_over_eps0", 1))
        }
        print(f"{name}: {_digits(capacitances(line, FINE), exact)} digits of the closed form")


def main() -> None:
    ng.SetNumThreads(1)
    check_closed_forms()
    records = {}
    for name, line in LINES.items():
        values = capacitances(line, FINE)
        digits = _digits(capacitances(line, COARSE), values)
        records[name] = {"geometry": line._asdict(), **values, "digits": digits}
        print(f"{name}: {digits} digits, {values}")
    source = (
        f"hp finite elements in NGSolve {ng.__version__}, by tests/benchmarks/finite_elements_lines.py. "
        "Capacitances are per strip. The metal is given on x >= 0 and mirrored; layers are [thickness, er] "
        f"from the metal outward. The values are of order {FINE.order}, and differ from those of order "
        f"{COARSE.order} on a coarser mesh by less than 10^-digits, relatively."
    )
    OUTPUT.write_text(json.dumps({"source": source, "lines": records}, indent=2) + "\n")


if __name__ == "__main__":
    main()
