"""The sums over images, Σ (−q_ε)^k a_k, in a number of terms that stays small as ε grows."""

from fractions import Fraction

from refimpl.series.precision import Context, Real, nepers, real


def image_ratio(er: Fraction) -> Fraction:
    """q_ε of eq. (9): the strength of each image charge relative to the one before."""
    return (er - 1) / (er + 1)


def image_weights(ctx: Context, er: Fraction) -> list[Real]:
    """Weights w_1 … w_N with Σ w_k a_k = Σ_{k≥1} (−q_ε)^k a_k, for any a_k = ∫₀¹ y^(k−1) dμ(y).

    They are the coefficients of −q_ε (1 − T(y)/T(−1/q_ε))/(1 + q_ε y), with T(y) = T_N(1 − 2y), so the
    error is at most ‖μ‖/T_N(1 + 2/q_ε). Each term gains 0.76 digits or more, whatever ε is.
    """
    if er == 1:
        return []
    ratio = real(ctx, image_ratio(er))
    count = int(nepers(ctx.prec) / ctx.acosh(1 + 2 / ratio)) + 1
    terms = [ctx.one]
    for m in range(count):
        terms.append(terms[-1] * (2 * (count + m) * (count - m)) / ((2 * m + 1) * (m + 1) * ratio))
    total = ctx.fsum(terms)
    return [(-ratio) ** k * ctx.fsum(terms[k:]) / total for k in range(1, count + 1)]
