"""The line between walls, by the fast forms: eq. (6), and the power series of S_ql that the paper cites."""

import math
from collections.abc import Sequence
from fractions import Fraction

from refimpl.model.errors import InputError
from refimpl.model.microstrip import Microstrip
from refimpl.series.bessel import product_sums
from refimpl.series.kernel import bracket, nearest_plane, reach
from refimpl.series.moments import log_moment, moment_sums
from refimpl.series.precision import Context, Pair, Real, fixed_bits, power_terms, real, to_fixed


def fill_of(line: Microstrip) -> Fraction:
    """W/a, which is 2α/π."""
    if line.box_width is None:
        raise InputError("this equation sums over the modes between walls, so it needs a finite box width.")
    return line.width / line.box_width


def s_power_series(ctx: Context, pairs: Sequence[Pair], fill: Fraction) -> list[Real]:
    """Eq. (7) summed: S_ql = ½⟨−ln αt⟩ − ½ Σ η(2n) (W/a)^2n M_n/n, where η is Dirichlet's eta function.

    J_2q(mα) J_2l(mα) = ⟨cos 2mαt⟩, and the sum of cos(2mαt)/m over odd m is −½ ln tan αt. The series is
    that of ln(tan x/x) = Σ η(2n) (2x/π)^2n/n, so it converges whenever the strip fits between the walls.
    """
    square, bits = real(ctx, fill * fill), fixed_bits(ctx)
    coefficients = [0] + [
        to_fixed(ctx.altzeta(2 * n) * square**n / n, bits) for n in range(1, power_terms(fill, ctx.prec) + 1)
    ]
    alpha = ctx.pi * real(ctx, fill / 2)
    sums = moment_sums(ctx, pairs, coefficients)
    return [(log_moment(ctx, q, l, alpha) - total) / 2 for (q, l), total in zip(pairs, sums, strict=True)]


def p_accelerated(ctx: Context, pairs: Sequence[Pair], line: Microstrip) -> list[Real]:
    """Eq. (6): the sum (5) with the bracket's limit 1/(ε + 1) taken out, and put back as S_ql/(ε + 1)."""
    fill = fill_of(line)
    alpha = ctx.pi * real(ctx, fill / 2)
    factor, limit = bracket(ctx, line), real(ctx, 1 / (line.er + 1))
    last = math.ceil(reach(line.width, nearest_plane(line), ctx.prec) / float(alpha))
    nodes = ((m * alpha, (factor(m * alpha) - limit) / m) for m in range(1, last + 1, 2))
    parts = zip(product_sums(ctx, pairs, nodes), s_power_series(ctx, pairs, fill), strict=True)
    return [rest + limit * s for rest, s in parts]
