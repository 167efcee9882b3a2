"""Averages of functions of t = cos θ sin φ against E_ql(θ, φ), the weight of eqs. (11) to (15).

⟨F⟩ stands for (4/π²) ∬ F(t) E_ql dθ dφ over the square [0, π/2]².
"""

from collections.abc import Sequence
from fractions import Fraction
from math import comb
from operator import mul

from refimpl.series.precision import Context, Pair, Real, fixed_bits, from_fixed


def moment(q: int, l: int, n: int) -> Fraction:
    """M_n = ⟨t^2n⟩ = (−1)^(q+l) C(2n, n − |q−l|) C(2n, n − q − l)/16ⁿ, which is zero for n < q + l."""
    if n < q + l:
        return Fraction(0)
    return Fraction((-1) ** (q + l) * comb(2 * n, n - abs(q - l)) * comb(2 * n, n - q - l), 16**n)


def log_moment(ctx: Context, q: int, l: int, scale: Real) -> Real:
    """⟨−ln(scale · t)⟩: ln(4/scale) for q = l = 0, 1/(4q) on the rest of the diagonal, and zero off it."""
    if q != l:
        return ctx.zero
    return ctx.fdiv(1, 4 * q) if q else ctx.ln(4 / scale)


def moment_sums(ctx: Context, pairs: Sequence[Pair], coefficients: Sequence[int]) -> list[Real]:
    """Σ p_n M_n for each (q, l), with the p_n in fixed point.

    The p_n may be huge and cancel, so the moments are carried to as many bits as the largest of them.
    """
    bits = max(p.bit_length() for p in coefficients) + 32
    factors = _cosine_moments(len(coefficients), max(q + l for q, l in pairs), bits)
    weighted = {
        difference: [p * factor >> bits for p, factor in zip(coefficients, factors[difference], strict=True)]
        for difference in {abs(q - l) for q, l in pairs}
    }
    totals = ((-1) ** (q + l) * sum(map(mul, weighted[abs(q - l)], factors[q + l])) for q, l in pairs)
    return [from_fixed(ctx, total, bits + fixed_bits(ctx)) for total in totals]


def _cosine_moments(count: int, highest: int, bits: int) -> list[list[int]]:
    """C(2n, n − j)/4ⁿ in fixed point, indexed [j][n]."""
    row = [1 << bits]
    for n in range(1, count):
        row.append(row[-1] * (2 * n - 1) // (2 * n))
    rows = [row]
    for j in range(highest):
        rows.append([entry * (n - j) // (n + j + 1) for n, entry in enumerate(rows[-1])])
    return rows
