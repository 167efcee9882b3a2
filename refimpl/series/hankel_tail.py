"""The slowly converging end of a sum or integral of J_2q(t) J_2l(t)/t, from Hankel's expansion.

For large t, J_2q J_2l/t = (−1)^(q+l) Re[h_q conj(h_l) − i exp(2it) h_q h_l]/(πt²), each h a series in 1/t.
On a grid of step Δ, summing to infinity is the operator Δ/(1 − exp(Δ d/dt)), which is expanded in powers of
d/dt: about 0 for the smooth part (Euler–Maclaurin), and about 2i for the part that oscillates.
"""

import math
from collections.abc import Sequence

from refimpl.model.errors import AccuracyError
from refimpl.series.precision import Context, Real, nepers


def tail_start(q: int, l: int, step: float, bits: int) -> float:
    """A t from which `tail` reaches the precision, for 0 ≤ step < π."""
    # A grid sees exp(2it) at its aliased frequency, which is slow when the step nears π.
    frequency = min(2.0, 2 * (math.pi - step) / step) if step else 2.0
    return 2 * nepers(bits) / frequency + (q * q + l * l) / 2


def tail(ctx: Context, q: int, l: int, start: Real, step: Real) -> Real:
    """Σ step · J_2q(t) J_2l(t)/t over t = start, start + step, …; for step 0, the integral from `start`."""
    count = math.ceil(nepers(ctx.prec)) + 10
    first, second = _hankel_series(ctx, 2 * q, count), _hankel_series(ctx, 2 * l, count)
    smooth = _product(ctx, first, [ctx.conj(h) for h in second])
    waving = [-1j * ctx.expj(2 * start) * c for c in _product(ctx, first, second)]

    integral = [c / ((k + 1) * start ** (k + 1)) for k, c in enumerate(smooth)]
    euler_maclaurin = [-ctx.bernoulli(n) * step**n / ctx.factorial(n) for n in range(1, count + 1)]
    corrections = _apply(ctx, euler_maclaurin, smooth, start)
    oscillation = _apply(ctx, _waving_operator(ctx, step, count), waving, start)

    terms = [ctx.re(a + b + c) for a, b, c in zip(integral, corrections, oscillation, strict=True)]
    if max(map(abs, terms[-4:])) > ctx.eps:
        raise AccuracyError("the asymptotic tail of a Bessel sum did not reach the precision asked for.")
    return (-1) ** (q + l) * ctx.fsum(terms) / ctx.pi


def _hankel_series(ctx: Context, order: int, count: int) -> list[Real]:
    series = [ctx.mpc(1)]
    for k in range(1, count):
        series.append(series[-1] * ctx.mpc(0, 4 * order**2 - (2 * k - 1) ** 2) / (8 * k))
    return series


def _waving_operator(ctx: Context, step: Real, count: int) -> list[Real]:
    """The Taylor coefficients in y of Δ/(1 − exp(Δ(2i + y))), or of its limit −1/(2i + y)."""
    phase = ctx.expj(2 * step)
    constant = 2j * ctx.expj(step) * ctx.sinc(step)
    higher = [phase * step ** (n - 1) / ctx.factorial(n) for n in range(1, count)]
    series = [-1 / constant]
    for n in range(1, count):
        series.append(-ctx.fdot(higher[:n], series[::-1]) / constant)
    return series


def _apply(ctx: Context, operator: Sequence[Real], series: Sequence[Real], t: Real) -> list[Real]:
    """Σ b_n (d/dt)ⁿ applied to Σ c_k t^−(k+2), as one term for each power of 1/t."""
    signed = [(-1) ** n * b for n, b in enumerate(operator)]
    scaled = [c / ctx.factorial(k + 1) for k, c in enumerate(series)]
    return [c * ctx.factorial(p + 1) / t ** (p + 2) for p, c in enumerate(_product(ctx, signed, scaled))]


def _product(ctx: Context, left: Sequence[Real], right: Sequence[Real]) -> list[Real]:
    return [ctx.fdot(left[: n + 1], right[n::-1]) for n in range(len(left))]
