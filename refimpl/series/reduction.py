"""The infinite system cut off at order L: its solution, and how far that is from the limit."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.microstrip import Microstrip
from refimpl.series.kernel import nearest_plane
from refimpl.series.precision import Context, Real
from refimpl.series.slips import Slip
from refimpl.series.system import p_entries

# The rows of a symmetric matrix, each up to the diagonal.
Triangle: TypeAlias = Sequence[Sequence[Real]]

_TAIL_MARGIN = 100


class Reduced(NamedTuple):
    """The solution c of P c = e_0, and the error of c_0 = (P⁻¹)_00, which is (2/π) C/ε0."""

    solution: list[Real]
    error: Real


def plane_decay(distance: Fraction) -> float:
    """ln ρ of the Bernstein ellipse through the edge's image in a plane `distance` widths away."""
    x = 2 * float(distance)
    return math.acosh(x + math.hypot(1, x))


def wall_decay(gap: Fraction) -> float:
    """Likewise for a wall `gap` widths from the edge."""
    return math.acosh(1 + 4 * gap)


def decay(line: Microstrip) -> float:
    """ln ρ for the nearest image of the edge. The a_2l fall as ρ^−2l, and the error in C as ρ^−4L."""
    rate = plane_decay(nearest_plane(line) / line.width)
    if line.wall_gap is not None:
        rate = min(rate, wall_decay(line.wall_gap / line.width))
    return rate


def converged_size(line: Microstrip, digits: int) -> int:
    """The L + 1 at which the error of truncation, with its margin, is expected to be 10**-digits."""
    return max(4, math.ceil(math.log(_TAIL_MARGIN * 10**digits) / (4 * decay(line))) + 1)


def p_matrix(ctx: Context, size: int, line: Microstrip, slips: Slip = Slip.NONE) -> Triangle:
    entries = iter(p_entries(ctx, [(q, l) for q in range(size) for l in range(q + 1)], line, slips))
    return [[next(entries) for _ in range(q + 1)] for q in range(size)]


def reduce(ctx: Context, matrix: Triangle, entry_error: Real, rate: float | None) -> Reduced:
    """Solve by Cholesky's method. With `rate`, the line's `decay`, the error covers the rows left out too."""
    factor = _cholesky(ctx, matrix)
    size = len(factor)
    forward = [1 / factor[0][0]]
    for row in factor[1:]:
        forward.append(-ctx.fdot(row[:-1], forward) / row[-1])
    solution = [ctx.zero] * size
    for i in reversed(range(size)):
        known = ctx.fdot((factor[j][i], solution[j]) for j in range(i + 1, size))
        solution[i] = (forward[i] - known) / factor[i][i]
    # To first order, a change δP moves c_0 by −cᵀ δP c.
    error = entry_error * ctx.fsum(solution, absolute=True) ** 2
    if rate is not None:
        error += _rows_left_out(ctx, [y * y for y in forward], rate)
    return Reduced(solution, error)


def _rows_left_out(ctx: Context, gains: Sequence[Real], rate: float) -> Real:
    """Continue geometrically what each row added to c_0.

    The gains oscillate under their envelope, so the last alone can be far too small: the later half of them
    is carried forward at the expected rate, and the largest is taken.
    """
    ratio, size = ctx.exp(-4 * rate), len(gains)
    envelope = max(gains[i] * ratio ** (size - i) for i in range(size // 2, size))
    return _TAIL_MARGIN * envelope / (1 - ratio)


def _cholesky(ctx: Context, matrix: Triangle) -> Triangle:
    factor: list[list[Real]] = []
    for entries in matrix:
        row: list[Real] = []
        for entry, above in zip(entries, factor, strict=False):
            row.append((entry - ctx.fdot(row, above[:-1])) / above[-1])
        pivot = entries[-1] - ctx.fdot(row, row)
        if pivot <= 0:
            raise InputError(
                "as transcribed, P is not positive definite for this line, so it has no capacitance."
            )
        factor.append([*row, ctx.sqrt(pivot)])
    return factor
