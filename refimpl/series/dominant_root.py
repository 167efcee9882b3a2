"""The largest root of eq. (3), told from the others by counting rather than by a change of sign.

At a fixed propagation constant the matrix of (2a) is a reactance, and rises with frequency. Above every
pole, its positive eigenvalues beyond the static L therefore count the modes that are slower than Γ. The
residual of the first equation is the last pivot: it is negative above the dominant root, and positive from
there down to the first root with a_0 = 0, which comes no later than the second mode.
"""

from collections.abc import Callable
from typing import NamedTuple

from refimpl.model.accuracy import TooCoarse
from refimpl.model.errors import AccuracyError
from refimpl.series.precision import Context, Real, allowance

_MAX_STEPS = 200


class Probe(NamedTuple):
    """The system at one Γ²: the `surplus` and residual of `Elimination`."""

    gamma2: Real
    surplus: int
    residual: Real

    @property
    def above(self) -> bool:
        """No mode is slower."""
        return self.surplus == 0 and self.residual <= 0

    @property
    def just_below(self) -> bool:
        """One mode is slower, and the residual has no pole on the way to it."""
        return self.surplus == 0 and self.residual > 0


def dominant_root(ctx: Context, probe: Callable[[Real], Probe], floor: Real, top: Real) -> Real:
    """Γ² between `floor`, which no pole exceeds, and `top`. The caller must still enclose it."""
    return _close_in(ctx, probe, *_isolate(ctx, probe, floor, top))


def _isolate(ctx: Context, probe: Callable[[Real], Probe], floor: Real, top: Real) -> tuple[Probe, Probe]:
    high = probe(top)
    if not high.above:
        raise AccuracyError("the dominant mode was not found, as the system counts a mode above n² = er.")
    # The root may hug the pole, so distances from the floor are searched by their logarithm.
    fraction, nearest = ctx.mpf(0.5), allowance(ctx) * top
    while (low := probe(floor + max(nearest, fraction * (top - floor)))).above:
        if fraction * (top - floor) <= nearest:
            raise TooCoarse
        high, fraction = low, fraction**2
    while not low.just_below or high.gamma2 - floor > 4 * (low.gamma2 - floor):
        if high.gamma2 - low.gamma2 < nearest:
            raise TooCoarse
        middle = probe(floor + ctx.sqrt((low.gamma2 - floor) * (high.gamma2 - floor)))
        low, high = (low, middle) if middle.above else (middle, high)
    return low, high


def _close_in(ctx: Context, probe: Callable[[Real], Probe], low: Probe, high: Probe) -> Real:
    """The secant method, with a bisection whenever a step would leave the bracket or fails to shrink."""
    older, newer = low, high
    steps = [ctx.inf, ctx.inf]
    for _ in range(_MAX_STEPS):
        rise = newer.residual - older.residual
        step = newer.residual * (older.gamma2 - newer.gamma2) / rise if rise else ctx.inf
        guess = newer.gamma2 + step
        if not low.gamma2 <= guess <= high.gamma2 or abs(step) > steps[-2] / 2:
            guess = (low.gamma2 + high.gamma2) / 2
        steps.append(abs(guess - newer.gamma2))
        if steps[-1] < allowance(ctx) * guess / 100:
            return guess
        older, newer = newer, probe(guess)
        if newer.surplus:
            break
        low, high = (low, newer) if newer.above else (newer, high)
    raise AccuracyError("the search for the dominant mode did not converge.")
