"""The tails of `hankel_tail` with further powers of 1/t, for a whole matrix at once.

The sum of each power of 1/t, smooth or oscillating, is found once. A tail is then a dot product of those
with the product of two of Hankel's series.
"""

import math
from collections.abc import Sequence
from operator import mul

from refimpl.model.errors import AccuracyError
from refimpl.series.hankel_tail import _hankel_series, _waving_operator
from refimpl.series.precision import Context, Pair, Real, fixed_bits, nepers, to_fixed

_POWERS_OF_I = (1, 1j, -1, -1j)


def power_tails(ctx: Context, pairs: Sequence[Pair], start: Real, step: Real, powers: int) -> list[list[int]]:
    """Σ step · (start/t)^2j J_2q(t) J_2l(t)/t from `start` on, in fixed point, indexed [pair][j].

    Step 0 gives the integral. With `start` from `tail_start`, entry j is accurate to 16^j times `ctx.eps`.
    """
    bits, count = fixed_bits(ctx), math.ceil(nepers(ctx.prec)) + 10
    series = {q: _scaled_hankel(ctx, q, count, start) for q in {q for pair in pairs for q in pair}}

    def tails(pair: Pair, sums: tuple[list[list[int]], list[list[int]]]) -> list[int]:
        first, second = series[pair[0]], series[pair[1]]
        even = [sum(map(mul, first[k::-2], second[::2])) >> bits for k in range(count)]
        odd = [0] + [sum(map(mul, first[k::-2], second[1::2])) >> bits for k in range(count - 1)]
        return [
            (-1) ** sum(pair) * (sum(map(mul, even, with_even)) + sum(map(mul, odd, with_odd))) >> bits
            for with_even, with_odd in zip(*sums, strict=True)
        ]

    full, shorter = (_power_sums(ctx, start, step, terms, powers) for terms in (count, count - 4))
    slowest = max(pairs, key=lambda pair: pair[0] ** 2 + pair[1] ** 2)
    for j, (a, b) in enumerate(zip(tails(slowest, full), tails(slowest, shorter), strict=True)):
        if abs(a - b) >> 4 * j > to_fixed(+ctx.eps, bits):
            raise AccuracyError("the asymptotic tail of a Bessel sum did not reach the precision asked for.")
    return [tails(pair, full) for pair in pairs]


def _scaled_hankel(ctx: Context, q: int, count: int, start: Real) -> list[int]:
    """The terms of h_q at t = `start`, without their factors i^k."""
    terms = enumerate(_hankel_series(ctx, 2 * q, count))
    return [to_fixed(ctx.re(h * _POWERS_OF_I[-k % 4]) / start**k, fixed_bits(ctx)) for k, h in terms]


def _power_sums(
    ctx: Context, start: Real, step: Real, count: int, powers: int
) -> tuple[list[list[int]], list[list[int]]]:
    """What term k of h_q h_l adds to tail j, indexed [j][k]: for the even terms of h_l, and for the odd.

    The expansions are asymptotic, so they are cut at a total of `count` powers of 1/start.
    """
    euler_maclaurin = [-ctx.bernoulli(n) * step**n / ctx.factorial(n) for n in range(1, count + 1)]
    operator, phase = _waving_operator(ctx, step, count), -1j * ctx.expj(2 * start)
    smooth, waving = [], []
    for p in range(count):
        derivatives = [1 / (ctx.pi * start**2)]
        for n in range(count - p - 1):
            derivatives.append(derivatives[-1] * -(p + 2 + n) / start)
        corrections = ctx.fdot(zip(euler_maclaurin, derivatives, strict=False))
        smooth.append(1 / (ctx.pi * (p + 1) * start) + corrections)
        waving.append(phase * ctx.fdot(zip(operator, derivatives, strict=False)))

    def table(sign: int) -> list[list[int]]:
        return [
            [
                to_fixed(ctx.re(_POWERS_OF_I[k % 4] * (w + sign * s)), fixed_bits(ctx))
                for k, (s, w) in enumerate(zip(smooth[2 * j :], waving[2 * j :], strict=True))
            ]
            for j in range(powers)
        ]

    return table(1), table(-1)
