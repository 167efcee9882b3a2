"""The open line as integrals, each in its own form: eqs. (9) and (10). They exist to check eq. (14)."""

from collections.abc import Callable

from refimpl.model.microstrip import Microstrip
from refimpl.series.alternating import image_ratio, image_weights
from refimpl.series.bessel import product_sums
from refimpl.series.hankel_tail import tail, tail_start
from refimpl.series.precision import Context, Real, nepers, real
from refimpl.series.quadrature import panel_nodes


def p_integral(ctx: Context, q: int, l: int, line: Microstrip) -> Real:
    """Eq. (9): ∫ (1 − e^−x)/(1 + q_ε e^−x) · J_2q(α̃x) J_2l(α̃x) dx/x over x > 0, divided by 2(ε + 1)."""
    alpha, ratio = real(ctx, line.width / (4 * line.height)), real(ctx, image_ratio(line.er))
    integral = _slow_integral(ctx, q, l, alpha, lambda x: -ctx.expm1(-x) / (1 + ratio * ctx.exp(-x)))
    return integral / real(ctx, 2 * (line.er + 1))


def p_image_integrals(ctx: Context, q: int, l: int, line: Microstrip) -> Real:
    """Eq. (10): eq. (9) expanded in powers of q_ε, with one integral for each image."""
    alpha = real(ctx, line.width / (4 * line.height))
    first = _slow_integral(ctx, q, l, alpha, lambda x: -ctx.expm1(-x))
    weights = image_weights(ctx, line.er)
    images = ctx.fsum(weight * _image_integral(ctx, q, l, alpha, k) for k, weight in enumerate(weights, 1))
    return (first - images) / real(ctx, 2 * (line.er + 1))


def _image_integral(ctx: Context, q: int, l: int, alpha: Real, k: int) -> Real:
    scale = alpha / k
    end = nepers(ctx.prec) * float(scale)
    return _head(ctx, q, l, scale, lambda x: ctx.exp(-x - x / k) - ctx.exp(-x), end)


def _slow_integral(ctx: Context, q: int, l: int, scale: Real, factor: Callable[[Real], Real]) -> Real:
    """∫ factor(x) J_2q(t) J_2l(t) dx/x over x > 0, with t = scale · x, for a factor that is 1 − O(e^−x)."""
    end = max(nepers(ctx.prec) * float(scale), tail_start(q, l, 0.0, ctx.prec))
    return _head(ctx, q, l, scale, factor, end) + tail(ctx, q, l, ctx.mpf(end), ctx.zero)


def _head(ctx: Context, q: int, l: int, scale: Real, factor: Callable[[Real], Real], end: float) -> Real:
    # The poles of 1/(1 + q_ε e^−x) have Re x < 0 and |Im x| ≥ π.
    nodes = panel_nodes(ctx, 3 * float(scale), end)
    return product_sums(ctx, [(q, l)], ((t, w * factor(t / scale) / t) for t, w in nodes))[0]
