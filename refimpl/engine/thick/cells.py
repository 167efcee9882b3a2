"""Rectangular cells. On each, a function is Σ terms[i, j] N_i(ξ) N_j(η) (Lemma 26)."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np
from flint import arb

from refimpl.engine.balls import ball, require
from refimpl.engine.thick.grid import Grid
from refimpl.engine.thick.polynomials import doubled_values, odd_numbers, step_weights, steps
from refimpl.engine.thick.squares import ONE, Floats, Integers, Mask, Squares

_BLOCK = 4


class Cells:
    """Those at the given columns and rows. A cell's `rim` is its terms that are not bubbles both ways."""

    def __init__(self, grid: Grid, columns: Integers, rows: Integers, degree: int) -> None:
        self.columns, self.rows, self._degree = columns, rows, degree
        widths, heights = grid.x.sizes, grid.y.sizes
        self._widths, self._heights = [*map(ball, widths)], [*map(ball, heights)]
        self._aspects = np.array(heights, dtype=float)[rows] / np.array(widths, dtype=float)[columns]
        smallest, longest = min(*widths, *heights), max(*widths, *heights)
        require(smallest > max(1e-150, longest * 1e-50), "no term of an energy underflows")
        is_end = np.arange(degree + 1) < 2
        self.rim = is_end[:, None] | is_end

        self._steps, self._values = steps(np.eye(degree + 1)), doubled_values(np.eye(degree + 1))
        self._stiffness = self._steps * step_weights(degree) / 2 @ self._steps.T
        self._mass = self._values / (2 * odd_numbers(degree + 1)) @ self._values.T
        # In these combinations of bubbles, the inside of every cell has a diagonal matrix.
        scales = np.diag(self._stiffness)[2:] ** -0.5
        masses, vectors = np.linalg.eigh(scales[:, None] * self._mass[2:, 2:] * scales)
        self._modes = scales[:, None] * vectors
        aspects = self._aspects[:, None, None]
        self._diagonal = aspects * masses + masses[:, None] / aspects

    def inside(self, terms: Integers) -> Integers:
        """The bubbles that give the least energy with the rims of `terms`."""
        rims = np.where(self.rim, terms, 0)
        rims[:, :2, :2] -= terms[:, :1, :1]
        stiffness, mass = self._modes.T @ self._stiffness[2:], self._modes.T @ self._mass[2:]
        aspects, floats = self._aspects[:, None, None], rims.astype(float)
        forces = aspects * (stiffness @ floats @ mass.T) + (mass @ floats @ stiffness.T) / aspects
        bubbles: Floats = self._modes @ (-forces / self._diagonal) @ self._modes.T
        return np.rint(bubbles).astype(np.int64)

    def squares(self, terms: Integers, row_weights: Sequence[Fraction]) -> tuple[Squares, Squares]:
        """The energy of the derivatives in x, and of those in y."""
        require(terms.min() > -4 * ONE and terms.max() < 4 * ONE, "no whole number overflows")
        weights = np.array(row_weights, dtype=float)[self.rows]
        over, under = step_weights(self._degree), 4 * odd_numbers(self._degree + 1)

        weight = cache(lambda row: ball(row_weights[row]))

        def factor(cell: int, power: int) -> arb:
            row: int = self.rows[cell]
            column: int = self.columns[cell]
            return weight(row) * (self._heights[row] / self._widths[column]) ** power

        in_x = doubled_values(steps(terms.swapaxes(1, 2)).swapaxes(1, 2))
        in_y = doubled_values(steps(terms).swapaxes(1, 2))
        return (
            Squares(in_x, over, under, weights * self._aspects, lambda cell: factor(cell, 1)),
            Squares(in_y, over, under, weights / self._aspects, lambda cell: factor(cell, -1)),
        )

    def forces(self, in_x: Squares, in_y: Squares) -> Floats:
        """Half the energy's derivative in each term of each rim. Exact differences keep it accurate."""
        along_x, along_y = (self._steps @ part.weighted @ self._values.T for part in (in_x, in_y))
        forces: Floats = (along_x + along_y.swapaxes(1, 2))[:, self.rim]
        return forces

    def condensed(self, kept: Mask) -> Floats:
        """The `kept` entries of each cell's energy, as a form in its rim, with the best inside."""
        i, j = np.nonzero(self.rim)
        own_x = self._stiffness[np.ix_(i, i)] * self._mass[np.ix_(j, j)]
        own_y = self._mass[np.ix_(i, i)] * self._stiffness[np.ix_(j, j)]
        stiffness, mass = (matrix[:, 2:] @ self._modes for matrix in (self._stiffness, self._mass))
        link_x = (stiffness[i, :, None] * mass[j, None, :]).reshape(len(i), -1)
        link_y = (mass[i, :, None] * stiffness[j, None, :]).reshape(len(i), -1)
        entries = []
        for start in range(0, len(kept), _BLOCK):
            block = slice(start, start + _BLOCK)
            aspects = self._aspects[block, None, None]
            link = aspects * link_x + link_y / aspects
            link *= self._diagonal[block].reshape(len(link), 1, -1) ** -0.5
            entries.append((aspects * own_x + own_y / aspects - link @ link.swapaxes(1, 2))[kept[block]])
        return np.concatenate(entries)
