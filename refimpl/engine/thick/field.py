"""The admissible function of nearly the least energy. Nothing rests on how near it is."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import SuperLU, splu

from refimpl.engine.thick.conditions import Conditions
from refimpl.engine.thick.corners import BESIDE_METAL, Patch
from refimpl.engine.thick.mesh import Mesh, pairs
from refimpl.engine.thick.squares import ONE, Floats, Integers, Squares
from refimpl.model.accuracy import TooCoarse

_MOST_CORRECTIONS = 12
# Rounding must not make the matrix of the longest cells indefinite.
_SHIFT = 4e-16


class Field(NamedTuple):
    """A function's energy: in its cells by direction, and in its patches; then by row, with no bound."""

    in_x: Squares
    in_y: Squares
    in_patches: list[Squares]
    by_row: Floats

    @property
    def squares(self) -> list[Squares]:
        return [self.in_x, self.in_y, *self.in_patches]


class Minimiser:
    """For one set of conditions, and any weights. A patch has `length` Laguerre terms besides its trace."""

    def __init__(self, mesh: Mesh, conditions: Conditions, length: int) -> None:
        self._mesh, self._conditions, cells = mesh, conditions, mesh.cells
        self._patch = cache(lambda contrast: Patch(mesh.patch_degree, length, contrast, conditions.held))
        under_jump = cells.rows[:, None, None] == mesh.bottom
        self._cell_jumps = ONE * (conditions.jump.flat[mesh.cell_terms] & under_jump)
        self._count = int(conditions.unknowns.max()) + 1
        self._of_cells = conditions.unknowns.flat[mesh.cell_terms[:, cells.rim]]
        self._of_patches = np.array([conditions.unknowns[corner.x, corner.y] for corner in mesh.corners])
        self._signs = np.array([corner.signs for corner in mesh.corners])
        self._kept_of_patches, *of_patches = pairs(self._of_patches, self._of_patches >= 0)
        numbers = conditions.unknowns.astype(np.int32).ravel()
        of_cells = numbers[mesh.entries.first], numbers[mesh.entries.second]
        self._kept_of_cells = (of_cells[0] >= 0) & (of_cells[1] >= 0)
        self._rows, self._columns = (
            np.concatenate([cells[self._kept_of_cells], patches], dtype=np.int32)
            for cells, patches in zip(of_cells, of_patches, strict=True)
        )

    def field(self, row_weights: Sequence[Fraction], tolerance: float) -> Field:
        """It is corrected until a further step would lower the energy by under the share `tolerance`."""
        mesh, cells, unknowns = self._mesh, self._mesh.cells, self._conditions.unknowns
        weights = [row_weights[corner.row_beyond] for corner in mesh.corners]
        patches = [
            self._patch(row_weights[corner.row_beside] / weight)
            for corner, weight in zip(mesh.corners, weights, strict=True)
        ]
        forms = np.array([float(w) * patch.condensed for w, patch in zip(weights, patches, strict=True)])
        factors = self._factorised(np.array(row_weights, dtype=float)[cells.rows], forms)

        table, last_gain = self._conditions.start.copy(), np.inf
        for _ in range(_MOST_CORRECTIONS):
            terms = table.flat[mesh.cell_terms] + self._cell_jumps
            terms[:, 2:, 2:] = cells.inside(terms)
            in_x, in_y = cells.squares(terms, row_weights)
            traces = self._traces(table)
            forces = self._gathered(self._of_cells, cells.forces(in_x, in_y))
            forces += self._gathered(self._of_patches, self._patch_forces(forms, traces))
            step = -factors.solve(forces)
            if not np.abs(step).max() < 2 * ONE:
                raise TooCoarse
            gain = -float(step @ forces) / float(ONE) ** 2
            if abs(gain) < tolerance * (in_x.by_element + in_y.by_element).sum() or abs(gain) > last_gain / 2:
                break
            table += np.append(np.rint(step).astype(np.int64), 0)[unknowns]
            last_gain = abs(gain)

        by_row = np.bincount(cells.rows, in_x.by_element + in_y.by_element, len(row_weights)).astype(float)
        in_patches = []
        for corner, patch, trace, weight in zip(mesh.corners, patches, traces, weights, strict=True):
            for part in patch.squares(trace, weight):
                np.add.at(
                    by_row, np.where(BESIDE_METAL, corner.row_beside, corner.row_beyond), part.by_element
                )
                in_patches.append(part)
        return Field(in_x, in_y, in_patches, by_row)

    def _traces(self, table: Integers) -> Integers:
        jump, bottom = self._conditions.jump, self._mesh.bottom
        return np.array(
            [
                x.signs * table[x.x, x.y] + ONE * (jump[x.x, x.y] & (x.row_beside == bottom))
                for x in self._mesh.corners
            ]
        )

    def _patch_forces(self, forms: Floats, traces: Integers) -> Floats:
        """A constant has no energy in a free patch, and in a held one the metal's value counts as zero."""
        relative = traces.copy()
        relative[:, :: self._mesh.patch_degree] -= traces[:, :1]
        forces: Floats = self._signs * (forms @ relative[..., None])[..., 0]
        return forces

    def _gathered(self, unknowns: Integers, forces: Floats) -> Floats:
        return np.bincount(unknowns.ravel() + 1, forces.ravel(), self._count + 1)[1:].astype(float)

    def _factorised(self, cell_weights: Floats, patch_forms: Floats) -> SuperLU:
        entries = self._mesh.entries
        of_cells = entries.values * np.repeat(cell_weights, entries.counts)
        of_patches = patch_forms * self._signs[:, :, None] * self._signs[:, None, :]
        values = np.concatenate([of_cells[self._kept_of_cells], of_patches[self._kept_of_patches]])
        values[self._rows == self._columns] *= 1 + _SHIFT
        matrix = coo_array((values, (self._rows, self._columns)), shape=(self._count, self._count)).tocsc()
        try:
            return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError:
            raise TooCoarse from None
