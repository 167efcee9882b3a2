"""The three squares around a corner of the metal, as six triangles that meet there (Lemma 27).

Along each ray a function is a Laguerre series in the logarithm of the distance. That converges exponentially
for every power of the distance, so the exponents at the corner need not be known.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy.linalg import cholesky_banded
from scipy.linalg.lapack import dtbtrs

from refimpl.engine.balls import ball, require
from refimpl.engine.thick.polynomials import doubled_slopes, doubled_values, odd_numbers
from refimpl.engine.thick.squares import Floats, Integers, Squares

# The ends of the spokes, in turn from one face of the metal to the other. It fills the first quadrant.
SPOKES = ((1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1))
# Each triangle's spoke along an axis, where ξ = −1, and its diagonal spoke.
TRIANGLES = ((0, 1), (2, 1), (2, 3), (4, 3), (4, 5), (6, 5))
# The others lie in the row of cells beyond the metal.
BESIDE_METAL = (False, False, False, False, True, True)
_DECAY = 2


def places(degree: int) -> Integers:
    """Where each triangle's terms stand in a trace: the spokes in turn, with the bubbles between them."""
    return np.array(
        [
            [axis * degree, diagonal * degree, *range(index * degree + 1, (index + 1) * degree)]
            for index, (axis, diagonal) in enumerate(TRIANGLES)
        ]
    )


class Patch:
    """The weight beside the metal is `contrast` times that beyond it, which is 1.

    If the function is `held`, it is constant on the metal. `condensed` is the least energy as a form in the
    trace.
    """

    def __init__(self, degree: int, length: int, contrast: Fraction, held: bool) -> None:
        self._places, self._size = places(degree), len(TRIANGLES) * degree + 1
        self._weights = [contrast if beside else Fraction(1) for beside in BESIDE_METAL]
        self._values = doubled_values(np.eye(degree + 1, dtype=np.int64))
        self._slopes, self._stretched = doubled_slopes(degree)
        shift = np.eye(length + 1, k=1, dtype=np.int64)
        identity = np.eye(length + 1, dtype=np.int64)
        self._radial_values, self._radial_slopes = identity - shift, -_DECAY * (identity + shift)
        self._under = 8 * _DECAY * odd_numbers(degree + 1)

        self._free = slice(1, -1) if held else slice(None)
        outermost, diagonal, inward = self._blocks()
        self._inward = inward[self._free]
        self._factor = cholesky_banded(
            _banded(diagonal[self._free, self._free], self._inward[:, self._free], length),
            lower=True,
            check_finite=False,
        )
        # The terms are eliminated from last to first, so only the factor's last block meets the trace.
        self._link = self._solve(self._factor[:, -len(self._inward) :], self._inward, "N")
        self.condensed = outermost - self._link.T @ self._link
        # Where the function is free, so is its value at the corner.
        self._mean: Floats | None = None
        if not held:
            of_constant = self.condensed[::degree].sum(axis=0)
            self._mean = of_constant / of_constant[::degree].sum()
            self.condensed -= np.outer(self._mean, of_constant)

    def squares(self, trace: Integers, weight: Fraction) -> list[Squares]:
        """The energy of a function with this trace. If it is held, the trace's ends are the metal's value."""
        series = self._series(trace)[:, self._places].swapaxes(0, 1)
        radial = _exact(self._radial_slopes, series, self._values)
        radial += _exact(self._radial_values, series, self._stretched)
        angular = _exact(self._radial_values, series, 2 * self._slopes)
        factors = [weight * share for share in self._weights]
        over, floats = np.ones(series.shape[1], dtype=np.int64), np.array(factors, dtype=float)
        balls = [*map(ball, factors)]
        return [Squares(terms, over, self._under, floats, balls.__getitem__) for terms in (radial, angular)]

    def _series(self, trace: Integers) -> Integers:
        """The Laguerre terms of the function less its value at the corner."""
        series = np.zeros((len(self._radial_values), self._size), dtype=np.int64)
        spokes = self._places[:, :2].ravel()
        series[0] = trace
        series[0, spokes] = trace[spokes] - trace[0]
        if self._mean is None:
            require(series[0, -1] == 0, "the metal has one potential")
        else:
            series[0, spokes] -= round(self._mean @ series[0])
        forces = np.zeros((len(series) - 1, len(self._link)))
        forces[-1] = -self._link @ series[0]
        inner = self._solve(self._factor, forces.reshape(-1, 1), "T").reshape(forces.shape)
        series[1:, self._free] = np.rint(inner[::-1])
        return series

    def _blocks(self) -> tuple[Floats, Floats, Floats]:
        """The form's blocks: the first Laguerre term with itself, any other with itself, and k + 1 with k."""

        def form(*pairs: tuple[Integers, Integers]) -> Floats:
            one = sum((left / self._under @ right.T for left, right in pairs), np.zeros(()))
            whole = np.zeros((self._size, self._size))
            for at, weight in zip(self._places, self._weights, strict=True):
                whole[np.ix_(at, at)] += float(weight) * one
            return whole

        own, outer = (self._stretched - _DECAY * self._values, -self._stretched - _DECAY * self._values)
        slopes = 2 * self._slopes
        outermost = form((own, own), (slopes, slopes))
        return (
            outermost,
            outermost + form((outer, outer), (slopes, slopes)),
            form((outer, own), (-slopes, slopes)),
        )

    @staticmethod
    def _solve(factor: Floats, right: Floats, transposed: str) -> Floats:
        solution: Floats = dtbtrs(factor, right, uplo="L", trans=transposed)[0]
        return solution


def _banded(diagonal: Floats, inward: Floats, length: int) -> Floats:
    """The lower band of a matrix of `length` equal blocks along its diagonal, the innermost term first."""
    column = np.vstack([diagonal, inward.T])
    rows, columns = np.nonzero(column)
    width, size = (rows - columns).max() + 1, len(diagonal)
    padded = np.vstack([column, np.zeros((width, size))])
    return np.tile(padded[np.arange(width)[:, None] + np.arange(size), np.arange(size)], length)


def _exact(left: Integers, terms: Integers, right: Integers) -> Integers:
    sizes: Sequence[Floats] = [np.abs(x.astype(float)) for x in (left, terms, right)]
    require((sizes[0] @ sizes[1] @ sizes[2]).max() < 2.0**61, "no whole number overflows")
    return left @ terms @ right
