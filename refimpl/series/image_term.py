"""f_ql^(k), the contribution of the k-th image: eqs. (15) and (16). Here z is the paper's 2α̃/k = W/(2hk)."""

from fractions import Fraction

from refimpl.series.continuation import chebyshev_terms, continued_sums
from refimpl.series.moments import moment
from refimpl.series.precision import Context, Real, power_terms, real

# Nearer than this to its radius of convergence, z = 1, the series is slower than its continuation.
LARGEST_SUMMED_Z = Fraction(1, 2)


def f_integral(ctx: Context, q: int, l: int, z: Fraction) -> Real:
    """Eq. (15), by the midpoint rule in θ and φ, which converges geometrically on a periodic integrand."""
    count = midpoint_nodes(q, l, z, ctx.prec)
    angles = [ctx.fdiv(2 * i + 1, 4 * count) for i in range(count)]
    sines = [ctx.sinpi(phi) ** 2 for phi in angles]
    waves = [ctx.cospi(2 * (q + l) * phi) for phi in angles]
    rows = []
    for theta in angles:
        scale = real(ctx, z * z) * ctx.cospi(theta) ** 2
        logarithms = [ctx.ln(1 + scale * sine) for sine in sines]
        rows.append(ctx.cospi(2 * (q - l) * theta) * ctx.fdot(logarithms, waves))
    return ctx.fsum(rows) / (2 * count**2)


def midpoint_nodes(q: int, l: int, z: Fraction, bits: int) -> int:
    """N nodes mistake harmonic 2N − (q + l) for harmonic q + l, so the former must be negligible."""
    return (chebyshev_terms(z, bits) + q + l) // 2 + 1


def f_coefficient(q: int, l: int, n: int, as_transcribed: bool = False) -> Fraction:
    """The coefficient of z^2n in eq. (16), for n ≥ 1: (−1)^(n+1) M_n/(2n).

    As transcribed, for q + l > 0, it has one more n in the denominator and lacks M_n's sign (−1)^(q+l).
    """
    coefficient: Fraction = (-1) ** (n + 1) * moment(q, l, n) / (2 * n)
    if as_transcribed and q + l:
        coefficient *= Fraction((-1) ** (q + l), n)
    return coefficient


def f_series(ctx: Context, q: int, l: int, z: Fraction, as_transcribed: bool = False) -> Real:
    """Eq. (16), with the coefficients of `f_coefficient`, continued analytically to z > 1."""
    if z > LARGEST_SUMMED_Z:
        return continued_sums(ctx, [(q, l)], [(ctx.one, z)], as_transcribed)[0]
    last = max(q + l, power_terms(z, ctx.prec))
    square = real(ctx, z * z)
    return ctx.fsum(
        real(ctx, f_coefficient(q, l, n, as_transcribed)) * square**n for n in range(max(1, q + l), last + 1)
    )
