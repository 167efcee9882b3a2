"""The system (2a) with a_0 = 1: its other unknowns, what is left of its first equation, and its inertia.

The unknowns are a_0, then (−1)^l 2l b_2l−1 and (−1)^l a_2l for l = 1, 2 …, so that every lower order is a
leading block and one factorisation serves them all.
"""

from collections.abc import Sequence
from typing import TypeAlias

from refimpl.series.precision import Context, Pair, Real
from refimpl.series.wave_system import Sums

Matrix: TypeAlias = Sequence[Sequence[Real]]


def lower_pairs(size: int) -> list[Pair]:
    return [(q, l) for q in range(size) for l in range(q + 1)]


def position(q: int, l: int) -> int:
    """Of (q, l) or (l, q) in `lower_pairs`."""
    return max(q, l) * (max(q, l) + 1) // 2 + min(q, l)


def assemble(sums: Sums, size: int) -> Matrix:
    blocks, unknowns = (sums.a, sums.b, sums.d), range(2 * size - 1)
    return [[blocks[i % 2 + j % 2][position((i + 1) // 2, (j + 1) // 2)] for j in unknowns] for i in unknowns]


class Elimination:
    """LDLᵀ of the matrix without a_0's row and column. Doubled precision stands in for pivoting."""

    def __init__(self, ctx: Context, matrix: Matrix) -> None:
        self._ctx, self._matrix = ctx, matrix
        self._rows: list[list[Real]] = []
        self._pivots: list[Real] = []
        with ctx.workprec(2 * ctx.prec):
            for index, entries in enumerate(matrix[1:], 1):
                scaled: list[Real] = []
                for entry, above in zip(entries[1:], self._rows, strict=False):
                    scaled.append(entry - ctx.fdot(scaled, above))
                self._rows.append([x / pivot for x, pivot in zip(scaled, self._pivots, strict=True)])
                self._pivots.append(entries[index] - ctx.fdot(scaled, self._rows[-1]))

    @property
    def surplus(self) -> int:
        """Positive pivots beyond the L that the static system has: one for each root above with a_0 = 0."""
        return sum(bool(pivot > 0) for pivot in self._pivots) - len(self._pivots) // 2

    def solve(self, right: Sequence[Real]) -> list[Real]:
        """With the leading block of the size of `right`."""
        ctx, size = self._ctx, len(right)
        with ctx.workprec(2 * ctx.prec):
            values: list[Real] = []
            for entry, row in zip(right, self._rows, strict=False):
                values.append(entry - ctx.fdot(row, values))
            for i in reversed(range(size)):
                known = ctx.fdot((self._rows[j][i], values[j]) for j in range(i + 1, size))
                values[i] = values[i] / self._pivots[i] - known
        return values

    def reduce(self, size: int) -> tuple[list[Real], Real]:
        """The unknowns that meet all equations but the first at L + 1 = `size`, and that one's residual."""
        first = self._matrix[0][: 2 * size - 1]
        vector = [self._ctx.one, *(-x for x in self.solve(first[1:]))]
        return vector, self._ctx.fdot(first, vector)
