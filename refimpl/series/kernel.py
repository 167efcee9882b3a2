"""The square bracket of eq. (5), as a function of the Bessel functions' argument t = mα."""

from collections.abc import Callable
from fractions import Fraction

from refimpl.model.microstrip import Microstrip
from refimpl.series.precision import Context, Real, nepers, real


def bracket(ctx: Context, line: Microstrip) -> Callable[[Real], Real]:
    """t ↦ 1/(ε coth(2th/W) + coth(2t(b − h)/W)). Without a lid the second coth is 1."""
    er = real(ctx, line.er)
    below = real(ctx, 2 * line.height / line.width)
    if line.lid_gap is None:
        return lambda t: 1 / (er / ctx.tanh(below * t) + 1)
    above = real(ctx, 2 * line.lid_gap / line.width)
    return lambda t: 1 / (er / ctx.tanh(below * t) + 1 / ctx.tanh(above * t))


def nearest_plane(line: Microstrip) -> Fraction:
    """From the strip to the ground or the lid, whichever is nearer."""
    return min(line.height, line.lid_gap or line.height)


def reach(width: Fraction, distance: Fraction, bits: int) -> float:
    """The t past which a plane no longer shows in the bracket, where it fades as exp(−4t·distance/W)."""
    return nepers(bits) * float(width / (4 * distance))
