"""A grid's elements, and where their terms stand in one table that the whole of a function shares.

The table has a row for each basis function in x, and a column for each in y: first the nodes, then each
interval's bubbles. Elements that share a side share its terms, so every table is a continuous function.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from refimpl.engine.balls import require
from refimpl.engine.thick.cells import Cells
from refimpl.engine.thick.corners import SPOKES, TRIANGLES, places
from refimpl.engine.thick.degrees import side_degrees
from refimpl.engine.thick.grid import Grid
from refimpl.engine.thick.squares import Floats, Integers, Mask


class Corner(NamedTuple):
    """Its patch's trace is `signs` times the table at `x` and `y`. The patch lies in two rows of cells."""

    x: Integers
    y: Integers
    signs: Integers
    row_beside: int
    row_beyond: int


class Entries(NamedTuple):
    """Of the cells' condensed forms: the two terms that each joins, its value, and how many each cell has."""

    first: Integers
    second: Integers
    values: Floats
    counts: Integers


class Mesh:
    """Masks of cells go by column and row. `live` is the strip, and `left_out` all metal and cut space.

    `in_degree` marks the terms that the cells' sides may use.
    """

    def __init__(self, grid: Grid, log_accuracy: float) -> None:
        section, x, y = grid.section, grid.x, grid.y
        size = float(section.active_size)
        self._degrees = side_degrees(x, y, size, log_accuracy), side_degrees(y, x, size, log_accuracy)
        self.grid, self.degree = grid, max(int(degrees.max()) for degrees in self._degrees)
        self.x_terms, self.y_terms = (_terms(len(axis.sizes), self.degree) for axis in (x, y))
        self.shape = (int(self.x_terms.max()) + 1, int(self.y_terms.max()) + 1)
        self.bottom, self.top = y.nodes.index(Fraction(0)), y.nodes.index(section.thickness)
        self.in_degree = np.zeros(self.shape, dtype=bool)
        self.in_degree[: len(x.nodes), : len(y.nodes)] = True
        for table, degrees in zip((self.in_degree, self.in_degree.T), self._degrees, strict=True):
            bubbles = np.arange(2, self.degree + 1)[:, None] <= degrees[:, None, :]
            table[len(degrees) + 1 :, : degrees.shape[1]] = bubbles.reshape(-1, degrees.shape[1])

        edges = [x.nodes.index(edge) for edge in section.metal_edges]
        self.patch_degree = int(self._degrees[0][edges[0], self.bottom - 1])
        # Each corner's column, and on which side of it the metal lies.
        self.edges = dict(zip(edges, section.metal_sides, strict=True))
        self.inner_edge = edges[0] if section.metal_sides[0] > 0 else 0
        self.reaches = [x.nodes.index(side.reach) for side in (grid.below, grid.above)]
        self.live = np.zeros((len(x.sizes), len(y.sizes)), dtype=bool)
        self.live[self.inner_edge : edges[section.metal_sides.index(-1)], self.bottom : self.top] = True
        self.left_out = self.live.copy()
        if section.pattern.is_slotted:
            self.left_out[edges[-1] :, self.bottom : self.top] = True
        self.left_out[self.reaches[0] :, : self.bottom] = True
        self.left_out[self.reaches[1] :, self.bottom :] = True

        self.plain, self.corners = ~self.left_out, []
        for column, across in self.edges.items():
            for row, up in ((self.bottom, 1), (self.top, -1)):
                around = self.plain[column - 1 : column + 1, row - 1 : row + 1]
                sides = {*x.sizes[column - 1 : column + 1], *y.sizes[row - 1 : row + 1]}
                require(around.sum() == 3 and sides == {grid.patch}, "a corner has three squares of its own")
                around[:] = False
                self.corners.append(self._corner(column, row, across, up))
        columns, rows = np.nonzero(self.plain)
        self.cells = Cells(grid, columns, rows, self.degree)
        self.cell_terms = self._terms_of(self.plain)
        rims = self.cell_terms[:, self.cells.rim]
        kept, first, second = pairs(rims, self.in_degree.flat[rims])
        self.entries = Entries(first, second, self.cells.condensed(kept), kept.sum(axis=(1, 2)))

    def closure(self, cells: Mask) -> Mask:
        """The terms that do not vanish on these cells."""
        found = np.zeros(self.shape, dtype=bool)
        found.flat[self._terms_of(cells)] = True
        return found

    def _terms_of(self, cells: Mask) -> Integers:
        columns, rows = np.nonzero(cells)
        return self.x_terms[columns, :, None] * self.shape[1] + self.y_terms[rows, None, :]

    def _corner(self, column: int, row: int, across: int, up: int) -> Corner:
        degree = self.patch_degree
        trace = np.ones((3, len(TRIANGLES) * degree + 1), dtype=np.int64)
        for at, spokes in zip(places(degree), TRIANGLES, strict=True):
            start, end = (np.array([column + across * SPOKES[k][0], row + up * SPOKES[k][1]]) for k in spokes)
            along = int(start[0] == end[0])
            terms = (self.x_terms, self.y_terms)[along][min(start[along], end[along])]
            own_degree = self._degrees[along][min(start[along], end[along]), start[1 - along]]
            require(own_degree <= degree, "a patch has every term of its sides")
            trace[:2, at[0]], trace[:2, at[1]] = start, end
            trace[along, at[2:]], trace[1 - along, at[2:]] = terms[2 : degree + 1], start[1 - along]
            trace[2, at[2:]] = (end[along] - start[along]) ** np.arange(2, degree + 1)
        beside, beyond = (row, row - 1) if up > 0 else (row - 1, row)
        return Corner(trace[0], trace[1], trace[2], beside, beyond)


def _terms(intervals: int, degree: int) -> Integers:
    """For each interval, the places of N_0, N_1, N_2, …"""
    nodes = np.arange(intervals)[:, None] + np.arange(2)
    return np.hstack([nodes, intervals + 1 + np.arange(intervals * (degree - 1)).reshape(intervals, -1)])


def pairs(labels: Integers, used: Mask) -> tuple[Mask, Integers, Integers]:
    """Which entries of each element's form join two terms that are used, and the labels of those two."""
    first, second = np.broadcast_arrays(labels[:, :, None], labels[:, None, :])
    kept = used[:, :, None] & used[:, None, :]
    return kept, first[kept], second[kept]
