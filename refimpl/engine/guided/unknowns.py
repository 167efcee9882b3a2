"""The unknowns that cells share, and how each cell's outer terms follow from them.

Gradients are kept apart from a, which is zero on a spanning tree. Each piece of metal has one voltage, from
which φ and ψ on it are counted. Rounding would otherwise ruin low frequencies and tiny cells.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree

from refimpl.engine.guided.cells import LOW, Numbers
from refimpl.engine.meshed.conditions import WAYS
from refimpl.engine.meshed.corners import Floats, Integers, Mask
from refimpl.engine.meshed.drawing import Beyond, Metal
from refimpl.engine.meshed.fronts import Assembly, fronts_of
from refimpl.engine.meshed.mesh import Mesh, classes

# A cell's low terms follow from a on its edges, and φ, ψ and the voltage at its nodes.
_LOW_UNKNOWNS = 12
# A scalar's first term is its value at the apex, from which the next two count.
_FROM_APEX = np.array([[1.0, 0, 0], [-1, 1, 0], [-1, 0, 1]])


class Joints(NamedTuple):
    """By cell: its `unknowns`, the map from the first to its `low` terms, and the `signs` of its others."""

    unknowns: Integers
    low: Floats
    signs: Floats

    def terms(self, values: Numbers) -> Numbers:
        """From rows of values, to the outer terms by cell, row and term."""
        own = values[:, self.unknowns].swapaxes(0, 1)
        low, others = own[..., :_LOW_UNKNOWNS] @ self.low.swapaxes(1, 2), own[..., _LOW_UNKNOWNS:]
        return np.concatenate([low, others * self.signs[:, None]], axis=2)

    def forces(self, on_terms: Numbers) -> Numbers:
        """From those on the outer terms, by cell, row and term, to those on the unknowns."""
        low, others = on_terms[..., :LOW] @ self.low, on_terms[..., LOW:] * self.signs[:, None]
        return np.concatenate([low, others], axis=2)


class Unknowns:
    """In turn: φ and ψ at each node, each piece's voltage, each edge's a, φ and ψ, and a zero."""

    def __init__(self, mesh: Mesh, degrees: Integers, is_odd: bool) -> None:
        self._mesh, self._degrees, nodes = mesh, degrees, mesh.node_count
        is_perfect = np.array([isinstance(x, Metal) or (is_odd and x is Beyond.AXIS) for x in mesh.borders])
        in_metal = np.isin(np.arange(len(degrees)), mesh.edges[mesh.in_metal])
        pieces = np.array(classes(nodes, mesh.ends[is_perfect | in_metal].tolist()))
        on_perfect, on_metal = (
            np.isin(np.arange(nodes), mesh.ends[x]) for x in (is_perfect, is_perfect | in_metal)
        )
        # The node that stands for each piece: one of perfect metal, if it has any.
        first = np.lexsort((~on_perfect, pieces))
        first = first[np.unique(pieces[first], return_index=True)[1]]
        is_first = np.isin(np.arange(nodes), first) & on_metal
        has_voltage = np.isin(np.arange(nodes), pieces[on_metal])
        # The piece that reaches furthest is the ground.
        has_voltage[pieces[np.argmax(np.where(on_metal, abs(mesh.places[mesh.vertex_of]), -1))]] = False

        self.voltages = int(has_voltage.sum())
        ends = 2 * nodes + self.voltages + np.cumsum(2 * degrees - 1)
        self._starts, self.size = ends - (2 * degrees - 1), int(ends[-1]) + 1
        self._voltage_of = np.where(has_voltage, 2 * nodes + np.cumsum(has_voltage) - 1, self.size - 1)[
            pieces
        ]
        at_nodes = np.column_stack([~(on_perfect | is_first), ~on_perfect]).ravel()
        self._free = np.concatenate(
            [at_nodes, np.ones(self.voltages, dtype=bool), np.repeat(~is_perfect, 2 * degrees - 1), [False]]
        )
        self._free[self._starts] &= ~_tree(
            mesh, np.where(on_perfect, first[pieces], np.arange(nodes)), in_metal
        )

    def joints(self, cells: Integers, degree: int) -> Joints:
        mesh, zero, above = self._mesh, self.size - 1, np.arange(degree - 1)[:, None]
        signs, nodes, edges = mesh.signs[cells], mesh.nodes[cells], mesh.edges[cells]
        # A cell of metal does not feel its piece's voltage.
        voltages = np.where(mesh.in_metal[cells, None], zero, self._voltage_of[nodes])
        # Nodes of one piece share a column, so that their differences are exactly zero.
        column_of = (voltages[:, :, None] == voltages[:, None]).argmax(axis=2)
        low = np.zeros((len(cells), LOW, _LOW_UNKNOWNS))
        low[:, 0, :3], low[:, 1, 0], low[:, 2, 1] = signs * WAYS, signs[:, 0], signs[:, 1]
        low[:, 3:6, 3:6] = low[:, 6:, 6:9] = _FROM_APEX
        low[:, 3:6, 9:] = low[:, 6:, 9:] = _FROM_APEX @ np.eye(3)[column_of]
        starts, degrees = self._starts[edges][:, None], self._degrees[edges][:, None]
        sides = [np.where(above + 2 <= degrees, starts + 1 + 2 * above + field, zero) for field in (0, 1)]
        unknowns = [
            starts[:, 0],
            2 * nodes,
            2 * nodes + 1,
            voltages,
            *(x.reshape(len(cells), -1) for x in sides),
        ]
        side_signs = (signs[:, None] ** above).reshape(len(cells), -1).astype(float)
        return Joints(np.hstack(unknowns), low, np.tile(side_signs, 2))

    def assembly(self, cells: Integers, joints: list[Joints]) -> Assembly:
        """The `joints` are of these cells, in order."""
        mesh, nodes, zero = self._mesh, self._mesh.node_count, self.size - 1
        bounds = [*range(0, 2 * nodes, 2), *range(2 * nodes, self._starts[0]), *self._starts.tolist(), zero]
        unknowns, first_edge = [x for batch in joints for x in batch.unknowns], nodes + self.voltages
        elements = np.hstack([mesh.nodes[cells], mesh.edges[cells] + first_edge]).tolist()
        for element, voltages in zip(
            elements, np.vstack([x.unknowns[:, LOW:_LOW_UNKNOWNS] for x in joints]).tolist(), strict=True
        ):
            element += {x - nodes for x in voltages if x != zero}
        fronts = fronts_of(elements, list(map(range, bounds, bounds[1:])), first_edge)
        return Assembly(fronts, unknowns, self._free, is_reused=False)


def _tree(mesh: Mesh, merged: Integers, in_metal: Mask) -> Mask:
    """It spans each piece of metal first, and then takes the shortest edges."""
    lengths = abs(np.diff(mesh.places[mesh.vertex_of[mesh.ends]], axis=1)[:, 0])
    order = np.lexsort((lengths, ~in_metal))
    pairs = np.sort(merged[mesh.ends[order]], axis=1).astype(np.int32)
    ranks = np.unique(pairs, axis=0, return_index=True)[1]
    ranks = ranks[pairs[ranks, 0] != pairs[ranks, 1]]
    graph = coo_array((ranks + 1.0, pairs[ranks].T), shape=(mesh.node_count,) * 2)
    return np.isin(np.arange(len(order)), order[minimum_spanning_tree(graph).data.astype(int) - 1])
