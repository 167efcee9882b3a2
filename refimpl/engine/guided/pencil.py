"""The modes are the solutions of (A + n²B)x = 0, where

    xᵀAx = ∫(curl a)²/k₀² − e·εe,    xᵀBx = ∫h·h − k₀²ε(ψ − φ)².

A vector holds every cell's own terms, batch after batch.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from refimpl.engine.guided.cells import PAIRS, Cell, Degrees, Numbers, cell
from refimpl.engine.guided.layout import Layout
from refimpl.engine.guided.problem import Problem
from refimpl.engine.guided.unknowns import Joints, Unknowns
from refimpl.engine.meshed.corners import Integers
from refimpl.engine.meshed.space import check_memory


class Batch(NamedTuple):
    """Cells with the same degrees, and their `place` in a vector."""

    cells: Integers
    cell: Cell
    place: slice
    joints: Joints


class Pencil:
    """`weights` are those of each cell's forms."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem, self.layout, mesh = problem, layout, layout.mesh
        unknowns = Unknowns(mesh, layout.degrees, problem.symmetry.is_odd)
        self.is_real = not (problem.has_loss or layout.is_stretched)
        inner, outer = (layout.cell_degrees**2).sum(axis=1) / 2, 6 * layout.cell_degrees[:, 0]
        # The weights are fitted to measured peaks.
        numbers = 0.7 * inner * (inner + outer) + 5 * outer**2 + 20 * mesh.signals * (inner + outer)
        check_memory((1 if self.is_real else 2) * float(numbers.sum()))
        self.batches, self.size, self.voltages = [], 0, unknowns.voltages
        kinds, kind_of = np.unique(layout.cell_degrees, axis=0, return_inverse=True)
        for number, degrees in enumerate(kinds.tolist()):
            cells, own = np.flatnonzero(kind_of == number), cell(Degrees(*degrees))
            place = slice(self.size, self.size + len(cells) * own.size)
            self.batches.append(Batch(cells, own, place, unknowns.joints(cells, own.degree)))
            self.size = place.stop
        self.cells = np.concatenate([batch.cells for batch in self.batches])
        self.assembly = unknowns.assembly(self.cells, [batch.joints for batch in self.batches])

        self.ers = np.array([problem.ers[x] for x in mesh.media])[mesh.media_of]
        ax, ay, bx, by = layout.axes.T
        turns = np.array([1 if x > 0 else -1 for x in mesh.areas])
        # The exact area keeps its digits on a thin cell.
        (sx, sy, tx, ty), (ux, uy, _, _) = (layout.axes - mesh.float_axes).T, mesh.float_axes.T
        self.areas = mesh.float_areas + turns * (sx * by - sy * bx + ux * ty - uy * tx)
        self.in_x, self.in_y = (
            np.array([by * by, -ay * by, ay * ay]) / self.areas,
            np.array([bx * bx, -ax * bx, ax * ax]) / self.areas,
        )
        electric, k0 = self.ers[:, 0] * self.in_x + self.ers[:, 1] * self.in_y, problem.k0
        weights = np.array(
            [
                *-electric,
                1 / (k0**2 * self.areas),
                *(self.in_x + self.in_y),
                -(k0**2) * self.ers[:, 0] * self.areas,
            ]
        ).T
        self.weights = weights.real if self.is_real else weights

    def parts(self, x: Numbers) -> Iterator[tuple[Batch, Numbers]]:
        """By cell and term. Several vectors are rows, and then go by cell, vector and term."""
        for batch in self.batches:
            yield batch, x[..., batch.place].reshape(*x.shape[:-1], len(batch.cells), -1).swapaxes(0, -2)

    def times_b(self, rows: Numbers) -> Numbers:
        found = np.empty(rows.shape, dtype=np.result_type(rows, self.weights))
        for ((cells, own, *_), terms), (_, forces) in zip(self.parts(rows), self.parts(found), strict=True):
            forces[:] = own.times_b(terms, self.weights[cells, 4:].T)
        return found

    def quotient(self, x: Numbers) -> complex:
        """Rayleigh's, which errs by the square of the vector's error."""
        totals = np.zeros(8, dtype=complex)
        for (cells, own, *_), terms in self.parts(x):
            fields = own.fields(terms)
            products = [
                (fields[one] * fields[other]).sum(axis=0) * (1 + (one != other)) for one, other in PAIRS
            ]
            totals += (self.weights[cells].T * products).sum(axis=1)
        return complex(-totals[:4].sum() / totals[4:].sum())
