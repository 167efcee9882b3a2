"""The trial functions on a mesh: where their terms stand, and each element's energy with the best inside.

The shared terms are a value for each node, and each edge's terms from degree 2. An edge within metal also has
a *slot* for a flux across it. The last term is always zero, and stands for any that an element lacks.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.linalg.blas import dtrsm
from scipy.linalg.lapack import dpotrf

from refimpl.engine.meshed.corners import Floats, Integers, Mask
from refimpl.engine.meshed.degrees import edge_degrees
from refimpl.engine.meshed.fronts import Assembly, fronts_of
from refimpl.engine.meshed.mesh import Mesh, Shape
from refimpl.engine.meshed.patches import Patch
from refimpl.engine.meshed.tables import Table, table
from refimpl.model.accuracy import TooCoarse, TooLarge

# For each medium, what multiplies the squared derivatives in x and in y.
Weights: TypeAlias = Sequence[tuple[Fraction, Fraction]]

MAX_GIGABYTES = 2
# A batch has about this many terms, so that its arrays stay in the cache.
_BATCH_TERMS = 60_000
# What one more batch costs, in terms.
_BATCH_COST = 2000
_LEAST_ROOM = 1.2


class Batch(NamedTuple):
    """Cells that share a table, though some need less. `terms` are their shared terms, from the apex's on."""

    cells: Integers
    table: Table
    terms: Integers


class Condensed(NamedTuple):
    """For each cell: its inner terms as a map of the outer ones, and its energy as a form in its terms.

    The forms are in runs of one degree, each with its place in the batch.
    """

    inside: Floats
    forms: list[tuple[slice, Floats]]


class Corner(NamedTuple):
    """The wedges around one node. `terms` are its value, those of its spokes' ends, and its rim's terms.

    `places[w, i]` is where N_i of wedge w stands among the terms after the first, or else −1.
    """

    cells: Integers
    spokes: Integers
    terms: Integers
    places: Integers
    room: float


class Space:
    def __init__(self, mesh: Mesh, log_accuracy: float, functions: int) -> None:
        self.mesh, self._log_accuracy = mesh, log_accuracy
        self.degrees = degrees = edge_degrees(mesh, log_accuracy)
        has_slot = np.bincount(mesh.edges[mesh.in_metal].ravel(), minlength=len(degrees)) == 2
        self._lengths = degrees - 1 + has_slot
        ends = mesh.node_count + np.cumsum(self._lengths)
        self._starts, self.size = ends - self._lengths, int(ends[-1]) + 1
        self.slots = np.where(has_slot, ends - 1, self.size - 1)
        self._cell_degrees = degrees[mesh.edges].max(axis=1)
        # Cells of a low degree cost less than a batch of their own would.
        self._cell_degrees += (mesh.in_metal & (self._cell_degrees < 8)) * ((2 - self._cell_degrees) % 3)
        # By degree, the cells in metal and their shared terms.
        self.in_metal = {
            degree: (
                cells := np.flatnonzero(mesh.in_metal & (self._cell_degrees == degree)),
                self._terms(cells, degree),
            )
            for degree in np.unique(self._cell_degrees[mesh.in_metal]).tolist()
        }
        self.batches = list(self._batches(functions))
        around = defaultdict(list)
        for cell in np.flatnonzero(mesh.shapes == Shape.WEDGE).tolist():
            around[mesh.nodes[cell, 0]].append(cell)
        self.corners = [self._corner(np.array(cells)) for cells in around.values()]

        nodes, edges = mesh.nodes.tolist(), (mesh.edges + mesh.node_count).tolist()
        elements = [nodes[x] + edges[x] for batch in self.batches for x in batch.cells.tolist()]
        elements += [
            list({x for cell in cells for x in (*nodes[cell], edges[cell][2])}) for cells in around.values()
        ]
        elements += [nodes[x] + edges[x] for cells, _ in self.in_metal.values() for x in cells.tolist()]
        blocks = [range(x, x + 1) for x in range(mesh.node_count)]
        blocks += map(range, self._starts.tolist(), ends.tolist())
        self.fronts = fronts_of(elements, blocks, mesh.node_count)
        self.numbers = self._numbers(functions)
        check_memory(self.numbers)
        self._assemblies: dict[bytes, Assembly] = {}
        self._condensed: dict[tuple[int, bytes], Condensed] = {}
        self._patches: dict[tuple[int, bytes, bytes], Patch] = {}

    def assembly(
        self, held_nodes: Mask, held_edges: Mask, unknowns: list[Integers], slots: Sequence[int] = ()
    ) -> Assembly:
        """The elements' `unknowns` depend only on what is held. Every slot is held but these."""
        free = ~np.concatenate([held_nodes, np.repeat(held_edges, self._lengths), [True]])
        free[self.slots] = False
        free[list(slots)] = True
        key = free.tobytes()
        if key not in self._assemblies:
            self._assemblies[key] = Assembly(self.fronts, unknowns, free)
        return self._assemblies[key]

    def condensed(self, number: int, ratios: Floats) -> Condensed:
        """Of one batch, with the weight 1 in x. `ratios` are each medium's weight in y."""
        cells, whole, _ = self.batches[number]
        ratios = ratios[self.mesh.media_of[cells]]
        key = number, ratios.tobytes()
        if key not in self._condensed:
            shape, metrics = Shape(self.mesh.shapes[cells[0]]), self.metrics(cells, 1.0, ratios)
            inside = np.zeros((len(cells), whole.outer, whole.values.shape[1] - whole.outer))
            forms, start = [], 0
            for degree, run in groupby(self._cell_degrees[cells].tolist()):
                own = slice(start, start := start + len(list(run)))
                forms.append((own, _condensed(table(shape, degree), metrics[own], inside[own])))
            self._condensed[key] = Condensed(inside, forms)
        return self._condensed[key]

    def patch(self, number: int, weights: Floats, held_edges: Mask) -> tuple[Patch, Integers, float]:
        """A corner's patch, which of the terms after the first it has, and what multiplies its energy."""
        cells, spokes, terms, places, room = self.corners[number]
        own = weights[self.mesh.media_of[cells]]
        scale = float(own[0, 0])
        own, is_free = own / scale, np.ones(len(terms), dtype=bool)
        is_free[: len(spokes)], is_free[-1] = ~held_edges[spokes], False
        key = number, own.tobytes(), is_free.tobytes()
        if key not in self._patches:
            free = int(is_free[: len(spokes)].sum())
            renumbered = np.where(is_free, np.cumsum(is_free) - 1, -1)[places]
            metrics = self.metrics(cells, own[:, 0], own[:, 1])
            self._patches[key] = Patch(
                renumbered, free, metrics, free < len(spokes), room, self._log_accuracy
            )
        return self._patches[key], np.flatnonzero(is_free), scale

    def forget_patches(self) -> None:
        self._patches.clear()

    def _numbers(self, functions: int) -> float:
        """How many doubles a solution holds. The weights are fitted to measured peaks."""
        variants = 1 + any(x.er[0] != x.er[1] for x in self.mesh.media)
        cells = sum(len(x.cells) * x.table.outer * x.table.values.shape[1] for x in self.batches)
        fronts = sum(len(x.inner) * (len(x.inner) + len(x.outer)) for x in self.fronts)
        patches = sum(len(x.terms) ** 2 for x in self.corners)
        numbers = 1.4 * variants * cells + 1.5 * fronts + 80 * patches + 8 * functions * self.size
        numbers += sum(len(x) * p * p * (2 * p * p + 30 * functions) for p, (x, _) in self.in_metal.items())
        return numbers

    def metrics(self, cells: Integers, in_x: Floats | float, in_y: Floats) -> Floats:
        ax, ay, bx, by = self.mesh.float_axes[cells].T
        metrics = [
            in_x * by * by + in_y * bx * bx,
            -in_x * ay * by - in_y * ax * bx,
            in_x * ay * ay + in_y * ax * ax,
        ]
        found: Floats = (metrics / self.mesh.float_areas[cells]).T
        return found

    def _edge_terms(self, edges: Integers, degree: int) -> Integers:
        """One more axis, for the degrees from 2."""
        above = np.arange(degree - 1)
        return np.where(
            above + 2 <= self.degrees[edges, None], self._starts[edges, None] + above, self.size - 1
        )

    def _batches(self, functions: int) -> Iterator[Batch]:
        """A few cells join a batch of a higher degree, if that is cheaper than one of their own."""
        mesh, degrees = self.mesh, self._cell_degrees
        for shape in (Shape.TRIANGLE, Shape.SECTOR, Shape.STRIP):
            cells = np.flatnonzero((mesh.shapes == shape) & ~mesh.in_metal)
            cells = cells[np.argsort(-degrees[cells], kind="stable")]
            while len(cells):
                degree = int(degrees[cells[0]])
                its_table = table(shape, degree)
                terms = its_table.values.shape[1]
                waste = terms * functions * np.cumsum(1 - (degrees[cells] / degree) ** 2)
                count = max(1, min(int((waste <= _BATCH_COST).sum()), _BATCH_TERMS // (terms * functions)))
                batch, cells = cells[:count], cells[count:]
                yield Batch(batch, its_table, self._terms(batch, degree))

    def _terms(self, cells: Integers, degree: int) -> Integers:
        sides = self._edge_terms(self.mesh.edges[cells], degree).swapaxes(1, 2).reshape(len(cells), -1)
        return np.hstack([self.mesh.nodes[cells], sides])

    def _corner(self, cells: Integers) -> Corner:
        mesh, rim = self.mesh, self.mesh.edges[cells, 2]
        spokes = np.unique(mesh.edges[cells, :2])
        sides = self._edge_terms(rim, int(self.degrees[rim].max()))
        is_term = sides < self.size - 1
        along = np.where(is_term, len(spokes) - 1 + np.cumsum(is_term).reshape(sides.shape), -1)
        terms = np.concatenate([mesh.nodes[cells[:1], 0], mesh.ends[spokes, 1], sides[is_term]])
        places = np.hstack([np.searchsorted(spokes, mesh.edges[cells, :2]), along])
        vertex = mesh.vertices[cells[0], 0]
        others = abs(mesh.points.corners - mesh.places[vertex])
        # In place of the corner itself, its mirror image in the nearest segment.
        others[vertex] = 4 * mesh.points.radii[vertex]
        room = others.min() / abs(mesh.places[mesh.vertices[cells, 1:]] - mesh.places[vertex]).max()
        return Corner(cells, spokes, terms, places, max(_LEAST_ROOM, float(room)))


def check_memory(numbers: float) -> None:
    """For a solution that would hold this many doubles."""
    if (gigabytes := 0.4 + 8e-9 * numbers) > MAX_GIGABYTES:
        raise TooLarge(
            f"these digits would take about {gigabytes:.1f} GB for this cross-section, past the limit of "
            f"{MAX_GIGABYTES} GB: ask for fewer --digits, or use fewer shapes."
        )


def with_apex(forms: Floats, vertices: int) -> Floats:
    """From forms in the differences from the apex, to forms in the apex's value and the others."""
    whole = np.empty((*forms.shape[:-2], forms.shape[-1] + 1, forms.shape[-1] + 1))
    whole[..., 1:, 1:] = forms
    whole[..., 0, 1:] = whole[..., 1:, 0] = -forms[..., :vertices, :].sum(axis=-2)
    whole[..., 0, 0] = forms[..., :vertices, :vertices].sum(axis=(-2, -1))
    return whole


def _condensed(table: Table, metrics: Floats, inside: Floats) -> Floats:
    """It fills the start of `inside`, which may be for a higher degree."""
    outer, size = table.outer, table.values.shape[1]
    forms = (metrics @ table.forms.reshape(3, -1)).reshape(-1, size, size)
    inside = inside[:, :outer, : size - outer]
    for cell, form in enumerate(forms if size > outer else ()):
        factor, failed = dpotrf(form[outer:, outer:].T, 1, 0)
        if failed:
            raise TooCoarse
        half = dtrsm(1.0, factor, form[outer:, :outer].T, side=1, lower=1, trans_a=1)
        inside[cell] = dtrsm(-1.0, factor, half, side=1, lower=1, overwrite_b=1)
    return with_apex(forms[:, :outer, :outer] + inside @ forms[:, outer:, :outer], 2)
