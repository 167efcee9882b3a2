"""The unknowns that cells share, and how each cell's outer terms follow from them.

Gradients are kept apart from a, which is zero on a spanning tree. Each piece of metal has one voltage, from
which φ and ψ on it are counted. Rounding would otherwise ruin low frequencies and tiny cells.
"""

from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

from refimpl.engine.meshed.conditions import WAYS
from refimpl.engine.meshed.corners import Integers, Mask
from refimpl.engine.meshed.drawing import Beyond, Metal
from refimpl.engine.meshed.mesh import Mesh, classes


class Unknowns:
    """In turn: a on each edge, φ's terms, ψ's terms, and a voltage for each node, most of which are held."""

    def __init__(self, mesh: Mesh, degrees: Integers, is_odd: bool) -> None:
        self._mesh, self._degrees, nodes = mesh, degrees, mesh.node_count
        is_perfect = np.array([isinstance(x, Metal) or (is_odd and x is Beyond.AXIS) for x in mesh.borders])
        in_metal = np.isin(np.arange(len(degrees)), mesh.edges[mesh.in_metal])
        self._pieces = pieces = np.array(classes(nodes, mesh.ends[is_perfect | in_metal].tolist()))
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

        self._starts = nodes + np.cumsum(degrees - 1) - (degrees - 1)
        self._scalars = nodes + int((degrees - 1).sum())
        free_terms = np.repeat(~is_perfect, degrees - 1)
        on_tree = _tree(mesh, np.where(on_perfect, first[pieces], np.arange(nodes)), in_metal)
        free = [
            ~(is_perfect | on_tree),
            ~(on_perfect | is_first),
            free_terms,
            ~on_perfect,
            free_terms,
            has_voltage,
        ]
        self._free = np.concatenate(free)
        self.voltages, self.count = int(has_voltage.sum()), int(self._free.sum())

    def outer_terms(self, cells: Integers) -> csr_array:
        """A row for each outer term of each cell, and a column for each unknown."""
        mesh, edges, own = self._mesh, len(self._degrees), self._mesh.edges[cells]
        signs, nodes, sides = (
            mesh.signs[cells],
            mesh.nodes[cells],
            3 * self._degrees[own].max(axis=1)[:, None],
        )
        rows = np.cumsum(3 + 2 * sides)[:, None] - (3 + 2 * sides)
        entries: list[tuple[Any, Any, Any]] = [
            (rows, own, signs * WAYS),
            (rows + np.array([1, 2]), own[:, :2], signs[:, :2]),
        ]
        cell, side, above = np.nonzero(np.arange(2, self._degrees.max() + 1) <= self._degrees[own, None])
        terms, factors = self._starts[own[cell, side]] + above, signs[cell, side] ** above
        voltages = edges + 2 * self._scalars + self._pieces[nodes]
        for field in (0, 1):
            first, offset = rows + 3 + field * sides, edges + field * self._scalars
            entries.append((first[cell, 0] + 3 + 3 * above + side, offset + terms, factors))
            # A cell of metal does not feel its piece's voltage.
            for columns, of_apex in ((offset + nodes, 1), (voltages, ~mesh.in_metal[cells, None])):
                entries += [(first, columns[:, :1], of_apex), (first + np.array([1, 2]), columns[:, 1:], 1)]
                entries.append((first + np.array([1, 2]), columns[:, :1], -1))
        at, columns, values = (
            np.concatenate(x, axis=None)
            for x in zip(*(np.broadcast_arrays(*x) for x in entries), strict=True)
        )
        kept = self._free[columns] & (values != 0)
        places = at[kept].astype(np.int32), np.cumsum(self._free, dtype=np.int32)[columns[kept]] - 1
        found = csr_array(
            (values[kept].astype(float), places), shape=(int((3 + 2 * sides).sum()), self.count)
        )
        found.eliminate_zeros()
        return found


def _tree(mesh: Mesh, merged: Integers, in_metal: Mask) -> Mask:
    """It spans each piece of metal first, and then takes the shortest edges."""
    lengths = abs(np.diff(mesh.places[mesh.vertex_of[mesh.ends]], axis=1)[:, 0])
    order = np.lexsort((lengths, ~in_metal))
    pairs = np.sort(merged[mesh.ends[order]], axis=1).astype(np.int32)
    ranks = np.unique(pairs, axis=0, return_index=True)[1]
    ranks = ranks[pairs[ranks, 0] != pairs[ranks, 1]]
    graph = coo_array((ranks + 1.0, pairs[ranks].T), shape=(mesh.node_count,) * 2)
    return np.isin(np.arange(len(order)), order[minimum_spanning_tree(graph).data.astype(int) - 1])
