"""The slow sums over the modes of the box, each in its own form: eqs. (5), (7) and (8).

The head of a sum is added term by term until the bracket has reached its limit and Hankel's expansion
holds. These forms exist to check the fast ones.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from refimpl.model.microstrip import Microstrip
from refimpl.series.bessel import product_sums
from refimpl.series.hankel_tail import tail, tail_start
from refimpl.series.kernel import bracket, nearest_plane, reach
from refimpl.series.precision import Context, Real, real
from refimpl.series.wall_series import fill_of


def p_mode_sum(ctx: Context, q: int, l: int, line: Microstrip) -> Real:
    """Eq. (5): Σ over odd m of J_2q(mα) J_2l(mα)/(m (ε coth(mπh/a) + coth(mπ(b − h)/a)))."""
    return _bracketed_sum(ctx, q, l, line, fill_of(line), stride=2)


def s_mode_sum(ctx: Context, q: int, l: int, fill: Fraction) -> Real:
    """Eq. (7): Σ over odd m of J_2q(mα) J_2l(mα)/m, where α = π·fill/2 and fill = W/a."""
    return _slow_sum(ctx, q, l, fill, 2, lambda _: ctx.one, ctx.one, 0.0)


def p_split_sum(ctx: Context, q: int, l: int, line: Microstrip) -> Real:
    """Eq. (8), for b → ∞: the sum of (5) over all m, less half of that sum with δ doubled."""
    fill, lidless = fill_of(line), replace(line, box_height=None)
    every = _bracketed_sum(ctx, q, l, lidless, fill, stride=1)
    even = _bracketed_sum(ctx, q, l, lidless, 2 * fill, stride=1)
    return every - even / 2


def _bracketed_sum(ctx: Context, q: int, l: int, line: Microstrip, fill: Fraction, stride: int) -> Real:
    settled = reach(line.width, nearest_plane(line), ctx.prec)
    return _slow_sum(ctx, q, l, fill, stride, bracket(ctx, line), real(ctx, 1 / (line.er + 1)), settled)


def _slow_sum(
    ctx: Context,
    q: int,
    l: int,
    fill: Fraction,
    stride: int,
    factor: Callable[[Real], Real],
    limit: Real,
    settled: float,
) -> Real:
    """Σ factor(mα) J_2q(mα) J_2l(mα)/m over m = 1, 1 + stride, …, where factor is `limit` past `settled`."""
    alpha = ctx.pi * real(ctx, fill / 2)
    end = max(settled, tail_start(q, l, float(stride * alpha), ctx.prec))
    cut = 1 + stride * math.ceil(end / float(stride * alpha))
    [head] = product_sums(ctx, [(q, l)], ((m * alpha, factor(m * alpha) / m) for m in range(1, cut, stride)))
    return head + limit * tail(ctx, q, l, cut * alpha, stride * alpha) / stride
