"""Reference values for lines with thick metal, by hp finite elements in NGSolve.

Run as a script, it checks itself against a closed form and writes tests/data/thick_lines.json.
The mesh is that of finite_elements_lines.py, with the metal cut out and rings at each of its corners.
"""

import json
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import accumulate, pairwise, product
from pathlib import Path
from typing import Any, NamedTuple

import ngsolve as ng
from netgen import meshing

from finite_elements_lines import _SPOKES, Point, _axis

OUTPUT = Path(__file__).parents[1] / "data" / "thick_lines.json"

# The largest relative error allowed in each value.
TOLERANCES = {"c_over_eps0": 1e-11, "c_air_over_eps0": 1e-11, "filling": 1e-10, "recession": 5e-8}

Options = dict[str, Any]
Values = dict[str, list[float]]  # a number is a list of one, so that all are compared alike


class Settings(NamedTuple):
    order: int
    smallest: float  # size of the innermost ring, in strip widths
    grading: float  # size of a ring relative to the next one out
    growth: float  # size ratio of neighbouring grid cells; below 2, grid lines would cross the rings
    far: int  # size of the box that stands in for an open line, in strip widths
    step: float  # largest recession, relative to the smallest dimension


# They differ in every respect, so that no source of error is common to both.
COARSE = Settings(order=9, smallest=1e-12, grading=0.35, growth=2.5, far=10**7, step=0.1)
FINE = Settings(order=11, smallest=1e-13, grading=0.4, growth=2.0, far=10**8, step=0.125)

_MICROSTRIP = {"width": "1", "height": "1", "er": "9.6", "thickness": "0.035"}
_BOX = {"box_width": "11", "box_height": "6"}
_PAIR = {"width": "127", "gap": "127", "height": "127", "er": "3.9", "thickness": "35"}
_PAIR_BOX = {"box_width": "2000", "box_height": "1000"}

LINES: dict[str, tuple[str, Options]] = {
    "boxed microstrip": ("microstrip", _MICROSTRIP | _BOX),
    "very thin microstrip": ("microstrip", _MICROSTRIP | _BOX | {"thickness": "0.0001"}),
    "very thick microstrip": ("microstrip", _MICROSTRIP | _BOX | {"thickness": "2"}),
    "layered microstrip, cover thinner than the metal": (
        "microstrip",
        {"width": "1.2", "layer": ["0.7:10.2", "0.2:3"], "cover": ["0.04:3.8"], "thickness": "0.1"}
        | {"box_width": "9", "box_height": "4"},
    ),
    "microstrip, cover as thick as the metal": (
        "microstrip",
        {"width": "1", "height": "0.5", "er": "4.4", "cover": ["0.1:3.5"], "thickness": "0.1"}
        | {"box_width": "8", "box_height": "3"},
    ),
    "boxed coupled": ("coupled", _PAIR | _PAIR_BOX),
    "coupled, cover thicker than the metal": ("coupled", _PAIR | _PAIR_BOX | {"cover": ["60:3.3"]}),
    "grounded cpw": (
        "cpw",
        {"width": "1", "gap": "0.4", "height": "0.8", "er": "4.5", "grounded": True, "thickness": "0.05"}
        | {"box_width": "8", "box_height": "3.8"},
    ),
    "cpw with a floor": (
        "cpw",
        {"width": "0.5", "gap": "0.25", "height": "0.6", "er": "9.9", "floor": "2", "thickness": "0.1"}
        | {"box_width": "6", "box_height": "5"},
    ),
    "offset stripline": (
        "stripline",
        {"width": "1", "height": "0.3", "er": "3.66", "thickness": "0.07"}
        | {"box_width": "6", "box_height": "1.2"},
    ),
    "edge-coupled stripline, two dielectrics": (
        "stripline",
        {"width": "0.5", "gap": "0.4", "layer": ["0.4:4.4"], "cover": ["0.7:3"], "thickness": "0.06"}
        | {"box_width": "7", "box_height": "1.1"},
    ),
    "open microstrip": ("microstrip", _MICROSTRIP),
    "open coupled": ("coupled", _PAIR),
}


class Section(NamedTuple):
    """The right half of a line. A strip that starts at x > 0 is one of a pair."""

    wall: float
    levels: list[float]  # the floor, the interfaces and the lid
    ers: list[float]  # between the levels
    faces: tuple[float, float]  # y of the metal's lower and upper faces
    strip: tuple[float, float]
    ground_from: float | None  # a coplanar ground runs from here to the wall

    @property
    def is_pair(self) -> bool:
        return self.strip[0] > 0

    @property
    def edges(self) -> list[float]:
        return [x for x in (*self.strip, self.ground_from) if x]

    @property
    def stops(self) -> tuple[list[float], list[float]]:
        """The x and the y at which the material changes."""
        return [0, *self.edges, self.wall], sorted({*self.levels, *self.faces})

    @property
    def smallest_dimension(self) -> float:
        return min(q - p for axis in self.stops for p, q in pairwise(axis))

    def metal_at(self, x: float, y: float) -> str | None:
        """The conductor that holds the point, on its surface or inside."""
        if x == self.wall or y in (self.levels[0], self.levels[-1]):
            return "ground"
        if self.faces[0] <= y <= self.faces[1]:
            if self.strip[0] <= x <= self.strip[1]:
                return "strip"
            if self.ground_from is not None and self.ground_from <= x:
                return "ground"
        return None

    def receded_in_air(self, n: float) -> "Section":
        """The line without its dielectrics, and with every metal surface moved n into the metal."""
        return Section(
            wall=self.wall + n,
            levels=[self.levels[0] - n, self.levels[-1] + n],
            ers=[1.0],
            faces=(self.faces[0] + n, self.faces[1] - n),
            strip=(self.strip[0] + n if self.is_pair else 0, self.strip[1] - n),
            ground_from=None if self.ground_from is None else self.ground_from + n,
        )


def section_of(line: str, options: Options, far: int) -> Section:
    """The geometry that refimpl's options describe. Sums are exact, so levels that should meet do."""
    number = {key: Fraction(value) for key, value in options.items() if isinstance(value, str)}
    below, above = (
        [tuple(map(Fraction, layer.split(":"))) for layer in options.get(key, [])]
        for key in ("layer", "cover")
    )
    below = below or [(number["height"], number["er"])]
    if "floor" in number:
        below.insert(0, (number["floor"], 1))
    width, gap = number["width"], number.get("gap")
    floor = -sum(thickness for thickness, _ in below)
    levels = list(accumulate((thickness for thickness, _ in below + above), initial=floor))
    ers = [er for _, er in below + above]
    if (lid := floor + number.get("box_height", far * width)) > levels[-1]:
        levels.append(lid)
        ers.append(number.get("er", 1) if line == "stripline" else 1)
    strip = (gap / 2, gap / 2 + width) if gap and line != "cpw" else (0, width / 2)
    return Section(
        wall=float(number.get("box_width", far * width) / 2),
        levels=[float(level) for level in levels],
        ers=[float(er) for er in ers],
        faces=(0.0, float(number["thickness"])),
        strip=(float(strip[0]), float(strip[1])),
        ground_from=float(width / 2 + gap) if line == "cpw" else None,
    )


def _cells(section: Section, settings: Settings) -> Iterator[list[Point]]:
    """The corners of every cell, anticlockwise, with those inside the metal."""
    edges, faces, radius = section.edges, list(section.faces), section.smallest_dimension / 3
    xs = _axis(section.stops[0], edges, radius, settings.growth)
    ys = _axis(section.stops[1], faces, radius, settings.growth)
    for (x0, x1), (y0, y1) in product(pairwise(xs), pairwise(ys)):
        if not ((x0 in edges or x1 in edges) and (y0 in faces or y1 in faces)):
            yield [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    smallest = settings.smallest * (section.strip[1] - section.strip[0])
    count = math.ceil(math.log(smallest / radius, settings.grading))
    radii = [0.0] + [radius * settings.grading**k for k in range(count, -1, -1)]
    for edge, face in product(edges, faces):
        rings = [[(edge + x * r, face + y * r) for x, y in _SPOKES] for r in radii]
        for (inner, outer), k in product(pairwise(rings), range(8)):
            yield list(dict.fromkeys([inner[k], outer[k], outer[k + 1], inner[k + 1]]))


def _middle(points: list[Point] | tuple[Point, ...]) -> Point:
    xs, ys = zip(*points, strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


def _mesh(section: Section, settings: Settings) -> ng.Mesh:
    """The space between the conductors, with one material for each layer from the floor up."""
    mesh = meshing.Mesh(dim=2)
    materials = [mesh.AddRegion(f"layer{k}", dim=2) for k in range(len(section.ers))]
    boundaries = {name: mesh.AddRegion(name, dim=1) for name in ("strip", "ground", "centre")}

    cells = [cell for cell in _cells(section, settings) if not section.metal_at(*_middle(cell))]
    points = dict.fromkeys(point for cell in cells for point in cell)
    vertex = {point: mesh.Add(meshing.MeshPoint(meshing.Pnt(*point, 0))) for point in points}
    for cell in cells:
        layer = sum(level < _middle(cell)[1] for level in section.levels[1:])
        mesh.Add(meshing.Element2D(materials[layer], [vertex[p] for p in cell]))
    for side in dict.fromkeys(tuple(sorted(side)) for cell in cells for side in pairwise([*cell, cell[0]])):
        x, y = _middle(side)
        if name := "centre" if x == 0 else section.metal_at(x, y):
            mesh.Add(meshing.Element1D([vertex[p] for p in side], index=boundaries[name]))
    return ng.Mesh(mesh)


def _layer_capacitances(section: Section, settings: Settings, mode: str) -> list[float]:
    """Each layer's integral of er |E|² with the strip at 1 V. Their sum is C/ε0 of one whole strip."""
    mesh = _mesh(section, settings)
    metal = "strip|ground|centre" if mode == "_odd" else "strip|ground"
    space = ng.H1(mesh, order=settings.order, dirichlet=metal, low_order_space=False)
    u, v = space.TnT()
    permittivity = ng.CoefficientFunction(section.ers)
    form = ng.BilinearForm(permittivity * ng.grad(u) * ng.grad(v) * ng.dx, symmetric=True, condense=True)
    matrix = form.Assemble().mat

    potential = ng.GridFunction(space)
    vector = potential.vec
    for segment in mesh.Boundaries("strip").Elements():
        for vertex in segment.vertices:
            vector[vertex.nr] = 1.0
    inverse = matrix.Inverse(space.FreeDofs(coupling=True), inverse="sparsecholesky")
    vector.data -= inverse * (matrix * vector).Evaluate()
    vector.data += (form.harmonic_extension * vector).Evaluate()
    # Integrating the field squares the rounding error that slivers leave in the matrix.
    density = permittivity * ng.InnerProduct(ng.grad(potential), ng.grad(potential))
    cell_energies = ng.Integrate(density, mesh, order=2 * settings.order + 2, element_wise=True)
    layers: list[list[float]] = [[] for _ in section.ers]
    for element in mesh.Elements():
        layers[element.index].append(cell_energies[element.nr])
    return [(1 if section.is_pair else 2) * math.fsum(layer) for layer in layers]


def _derivative(function: Callable[[float], float], step: float) -> float:
    """At zero, by Richardson extrapolation of four central differences."""
    steps = [step / 2**k for k in range(4)]
    column = [(function(n) - function(-n)) / (2 * n) for n in steps]
    for k in range(1, len(steps)):
        column = [fine + (fine - coarse) / (4**k - 1) for coarse, fine in pairwise(column)]
    return column[0]


def mode_values(section: Section, settings: Settings, mode: str) -> Values:
    """The values of one mode, "", "_even" or "_odd", per strip."""

    def in_air(n: float) -> float:
        return _layer_capacitances(section.receded_in_air(n), settings, mode)[0]

    layers = _layer_capacitances(section, settings, mode)
    step = settings.step * section.receded_in_air(0).smallest_dimension
    return {
        "c_over_eps0": [sum(layers)],
        "c_air_over_eps0": [in_air(0)],
        "filling": [layer / sum(layers) for layer in layers],
        "recession": [_derivative(lambda n: 1 / in_air(n), step)],
    }


def _differences(values: Values, reference: Values) -> dict[str, float]:
    """The largest relative difference in each value; fails if one is over its tolerance."""
    differences = {
        key: max(abs(a / b - 1) for a, b in zip(values[key], reference[key], strict=True))
        for key in reference
    }
    if not all(differences[key] < tolerance for key, tolerance in TOLERANCES.items()):
        raise ArithmeticError(f"{values} differs from {reference} by {differences}")
    return {key: float(f"{difference:.1e}") for key, difference in differences.items()}


def check_closed_form() -> None:
    """A centred stripline so wide that its edges do not interact, each with the fringe of a half-plane."""
    width, thickness, spacing = 8.0, 0.2, 1.0

    def in_air(n: float) -> float:
        clearance = spacing - thickness + 4 * n
        x = (spacing + 2 * n) / clearance
        fringe = (2 * x * math.log(x + 1) - (x - 1) * math.log(x * x - 1)) / math.pi
        return 4 * ((width - 2 * n) / clearance + fringe)

    # The interface halves the strip, so by symmetry no flux crosses it.
    faces, levels = (-thickness / 2, thickness / 2), [-spacing / 2, 0, spacing / 2]
    section = Section(12, levels, [5.0, 2.0], faces, (0, width / 2), None)
    exact = {
        "c_over_eps0": [3.5 * in_air(0)],
        "c_air_over_eps0": [in_air(0)],
        "filling": [5 / 7, 2 / 7],
        "recession": [_derivative(lambda n: 1 / in_air(n), thickness / 100)],
    }
    print(f"wide stripline against the closed form: {_differences(mode_values(section, FINE, ''), exact)}")


def record(line: str, options: Options) -> dict[str, Any]:
    """A line's entry in the file."""
    fine, coarse = (section_of(line, options, settings.far) for settings in (FINE, COARSE))
    entry, differences = {"line": line, "options": options, "er_of_layers": fine.ers}, {}
    for mode in ("_even", "_odd") if fine.is_pair else ("",):
        values = mode_values(fine, FINE, mode)
        for key, difference in _differences(mode_values(coarse, COARSE, mode), values).items():
            entry[key + mode] = values[key] if key == "filling" else values[key][0]
            differences[key + mode] = difference
    return entry | {"differences": differences}


def main() -> None:
    ng.SetNumThreads(1)
    check_closed_form()
    records = {}
    for name, (line, options) in LINES.items():
        records[name] = record(line, options)
        print(f"{name}: {records[name]['differences']}")
    source = (
        f"hp finite elements in NGSolve {ng.__version__}, by tests/benchmarks/finite_elements_thick_lines.py."
        " Values are per strip. filling is each layer's share of the electric energy, from the lowest ground "
        "plane up and with air, as er_of_layers lists them. recession is d(1/c_air_over_eps0)/dn, per unit "
        "of the options' lengths, as every metal surface recedes by n. The values are of order "
        f"{FINE.order}, and differences holds their relative distance from those of order {COARSE.order} on "
        f"a coarser mesh. An open line is in a box {FINE.far:.0e} strip widths across, and {COARSE.far:.0e} "
        "on the coarser mesh."
    )
    OUTPUT.write_text(json.dumps({"source": source, "lines": records}, indent=2) + "\n")


if __name__ == "__main__":
    main()
