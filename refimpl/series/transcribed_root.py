"""The dispersion equation (3) for eq. (4) as transcribed, where n² is no longer a ratio of capacitances.

With x = n², eliminating the b_2l−1 leaves x³ [(P(1) + (x³ − x) P(ε))⁻¹]_00 = [P(ε)⁻¹]_00. For x ≥ 1 the
matrix on the left is positive definite, so a change of sign is a root and never a pole.
"""

from collections.abc import Callable

from refimpl.model.accuracy import TooCoarse
from refimpl.model.errors import InputError
from refimpl.series.precision import Context, Real, allowance
from refimpl.series.reduction import Triangle, reduce

_MAX_STEPS = 100


def transcribed_root(ctx: Context, air: Triangle, loaded: Triangle, rate: float | None) -> tuple[Real, Real]:
    """n² and its error, from the matrices P(1) and P(ε)."""
    target = reduce(ctx, loaded, allowance(ctx), rate)

    def mismatch(x: Real) -> tuple[Real, Real]:
        mixed = [
            [(p_air - x * p) / x**3 + p for p_air, p in zip(*rows, strict=True)]
            for rows in zip(air, loaded, strict=True)
        ]
        found = reduce(ctx, mixed, 2 * allowance(ctx), rate)
        # The factor x³ straightens the curve: at K = 1 it is then close to x − P_00(1)/P_00(ε).
        return x**3 * (found.solution[0] - target.solution[0]), x**3 * (found.error + target.error)

    low = ctx.one
    at_one, error = mismatch(low)
    if at_one > error:
        raise InputError("as transcribed, the equations give no n above 1 for this line.")
    while mismatch(2 * low)[0] < 0:
        low *= 2
    root, radius = _false_position(mismatch, low, 2 * low)
    (below, below_error), (above, above_error) = mismatch(root - radius), mismatch(root + radius)
    if below + below_error >= 0 or above - above_error <= 0:
        raise TooCoarse
    return root, radius


def _false_position(function: Callable[[Real], tuple[Real, Real]], a: Real, b: Real) -> tuple[Real, Real]:
    """A root between a and b, and a distance at which the sign should be plain, by the Illinois method."""
    at_a, at_b = function(a)[0], function(b)[0]
    slope = (at_b - at_a) / (b - a)
    for _ in range(_MAX_STEPS):
        x = b - at_b * (b - a) / (at_b - at_a)
        value, error = function(x)
        if abs(value) <= error:
            return x, 16 * error / slope
        a, at_a = (b, at_b) if value * at_b < 0 else (a, at_a / 2)
        b, at_b = x, value
    raise TooCoarse
