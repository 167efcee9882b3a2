"""The open line as a series of images: eqs. (13) and (14)."""

from collections.abc import Sequence

from refimpl.model.microstrip import Microstrip
from refimpl.series.alternating import image_weights
from refimpl.series.continuation import continued_sums
from refimpl.series.moments import log_moment
from refimpl.series.precision import Context, Pair, Real, real
from refimpl.series.slips import Slip


def i_closed_form(ctx: Context, q: int, l: int, line: Microstrip) -> Real:
    """Eq. (13): ln(2/α̃) + Σ (−q_ε)^k ln(1 + 1/k) for q = l = 0, and otherwise δ_ql/(2(q + l))."""
    singular = log_moment(ctx, q, l, real(ctx, line.width / (2 * line.height)))
    if q or l:
        return singular
    weights = image_weights(ctx, line.er)
    return singular + ctx.fsum(w * ctx.ln(ctx.fdiv(k + 1, k)) for k, w in enumerate(weights, 1))


def p_image_series(
    ctx: Context, pairs: Sequence[Pair], line: Microstrip, slips: Slip = Slip.NONE
) -> list[Real]:
    """Eq. (14): (I_ql + f^(1) − Σ (−q_ε)^k (f^(k) − f^(k+1)))/(2(ε + 1)), for each (q, l).

    As transcribed, the sum is added. The terms are gathered by image, so that (16) is summed only once.
    """
    sign = 1 if Slip.EQ_14 in slips else -1
    strengths = [ctx.one]
    for weight in image_weights(ctx, line.er):
        strengths[-1] += sign * weight
        strengths.append(-sign * weight)
    images = [(strength, line.width / (2 * line.height * k)) for k, strength in enumerate(strengths, 1)]
    sums = continued_sums(ctx, pairs, images, Slip.EQ_16 in slips)
    divisor = real(ctx, 2 * (line.er + 1))
    return [(i_closed_form(ctx, q, l, line) + f) / divisor for (q, l), f in zip(pairs, sums, strict=True)]
