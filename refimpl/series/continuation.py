"""The series of eq. (16), continued past its radius of convergence.

Eq. (16) averages the Taylor series of ½ ln(1 + z²t²) term by term, and that series reaches t = 1 only if
z ≤ 1. The Chebyshev series of the same function converges on all of [−1, 1] for every real z. Cut off and
rearranged in powers of t², it gives coefficients that stand in for the Taylor coefficients in (16).
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from refimpl.series.moments import moment_sums
from refimpl.series.precision import Context, Pair, Real, fixed_bits, nepers, real, to_fixed


def chebyshev_terms(z: Fraction, bits: int) -> int:
    """How many even Chebyshev polynomials ln(1 + z²t²) needs."""
    return math.ceil(nepers(bits) / (2 * math.asinh(1 / z))) + 1


def continued_sums(
    ctx: Context, pairs: Sequence[Pair], images: Sequence[tuple[Real, Fraction]], as_transcribed: bool = False
) -> list[Real]:
    """Σ strength · f_ql(z) over the (strength, z) of `images`, for each (q, l); z is the paper's 2α̃/k."""
    powers = _in_powers(_chebyshev_series(ctx, images))
    if not as_transcribed:
        return moment_sums(ctx, pairs, powers)
    [first] = moment_sums(ctx, [(0, 0)], powers)
    others = moment_sums(ctx, pairs, [0] + [p // n for n, p in enumerate(powers) if n])
    return [(-1) ** (q + l) * other if q + l else first for (q, l), other in zip(pairs, others, strict=True)]


def _chebyshev_series(ctx: Context, images: Sequence[tuple[Real, Fraction]]) -> list[int]:
    """½ ln(1 + z²t²) = ln(s/2) − Σ (−z²/s²)^j T_2j(t)/j with s = 1 + √(1 + z²), summed over the images."""
    bits = fixed_bits(ctx)
    series = [0] * (max(chebyshev_terms(z, ctx.prec) for _, z in images) + 1)
    for strength, z in images:
        s = 1 + ctx.sqrt(real(ctx, 1 + z * z))
        series[0] += to_fixed(strength * ctx.ln(s / 2), bits)
        ratio = to_fixed(-real(ctx, z * z) / s**2, bits)
        power = to_fixed(strength, bits)
        for j in range(1, len(series)):
            power = power * ratio >> bits
            series[j] -= power // j
    return series


def _in_powers(series: Sequence[int]) -> list[int]:
    """The coefficients of Σ c_j T_2j(t) in powers of t², exactly, by Clenshaw's recurrence."""
    near: list[int] = []
    far: list[int] = []
    for j in reversed(range(len(series))):
        factor = 2 if j else 1
        columns = zip([0, *near], [*near, 0], [*far, 0, 0], strict=False)
        near, far = [factor * (2 * lower - same) - older for lower, same, older in columns], near
        near[0] += series[j]
    return near
