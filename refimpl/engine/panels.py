"""Choosing each panel's nodes. This affects only speed and tightness, so floats will do."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias

from refimpl.engine.spectrum import Panel

PANEL_RATIO = 4
# A first panel is half as long as the disc in which its integrand is bounded; this ellipse nearly fills it.
FIRST_RHO = 5.8
_LONG_RULE = 256
_ELLIPSE_SHARES = (0.97, 0.9, 0.8, 0.65, 0.5, 0.35, 0.25, 0.15, 0.1, 0.05)

# From a panel's ends to its number of nodes and its ρ.
Sizing: TypeAlias = Callable[[float, float], tuple[int, float]]


def cut_panels(edges: Sequence[float], discrete: bool, sizing: Sizing) -> tuple[Panel, ...]:
    def panel(start: float, stop: float) -> Panel:
        points, rho = sizing(start, stop)
        plain_sum = discrete and stop - start <= 2 * points
        return Panel(start, stop, int(stop - start) if plain_sum else points, rho)

    def split(whole: Panel) -> list[Panel]:
        """A Gram rule costs the cube of its length, so a long one is halved while that shortens it."""
        start, stop, points, _ = whole
        if not discrete or start == 0 or points <= _LONG_RULE or points == stop - start:
            return [whole]
        middle = math.isqrt(int(start * stop))
        halves = [panel(start, middle), panel(middle, stop)]
        if max(half.points for half in halves) > 0.8 * points:
            return [whole]
        return split(halves[0]) + split(halves[1])

    return tuple(part for start, stop in pairwise(edges) for part in split(panel(start, stop)))


def best_ellipse(
    start: float,
    stop: float,
    barrier: float,
    log_size: Callable[[float], float],
    log_accuracy: float,
    extent: float = 1,
) -> tuple[int, float]:
    """The fewest points, and the ρ that allows them, among ellipses that stay to the right of `barrier`.

    `log_size` gives the logarithm of the kernel's size from the ellipse's leftmost point.
    """
    centre, half = (start + stop) / 2, (stop - start) / 2
    largest = math.acosh((centre - barrier) / half)
    options = []
    for share in _ELLIPSE_SHARES:
        log_rho = share * largest
        size = (
            math.log(4 * half)
            + 2 * extent * half * math.sinh(log_rho)
            + log_size(centre - half * math.cosh(log_rho))
        )
        options.append((points_for(size, math.exp(log_rho), log_accuracy), math.exp(log_rho)))
    return min(options)


def points_for(log_size: float, rho: float, log_accuracy: float) -> int:
    """The least even n with size·ρ^(1 − 2n)/(ρ − 1) ≤ exp(−log_accuracy)."""
    degree = (log_size + log_accuracy - math.log(rho - 1)) / math.log(rho)
    return max(2, 2 * math.ceil((degree + 1) / 4))
