"""Gauss–Legendre panels for ∫ F(t) J_2q(t) J_2l(t) dt, sized in advance from where F is analytic.

On an ellipse of parameter ρ round a panel of half-length r, the Bessel product grows to exp(r(ρ − 1/ρ)),
and n nodes err by that times ρ^−2n. With ρ = 4.5 the ellipse stays clear of the imaginary axis as long as no
panel is longer than its distance from zero.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

from refimpl.series.precision import Context, Real, fixed_bits, from_fixed, nepers

_RHO = 4.5


def panel_nodes(ctx: Context, radius: float, end: float) -> Iterator[tuple[Real, Real]]:
    """Nodes and weights on [0, end], for an F that is analytic where Re t > 0 or |t| < radius."""
    bits = fixed_bits(ctx)
    rule = [
        (from_fixed(ctx, x, bits), from_fixed(ctx, w, bits))
        for x, w in _gauss_legendre(nodes_per_panel(ctx.prec), bits)
    ]
    left = 0.0
    while left < end:
        right = min(end, left + min(left or radius / 2, _longest_panel(ctx.prec)))
        half = (ctx.mpf(right) - left) / 2
        centre = left + half
        for x, w in rule:
            yield centre - half * x, half * w
            yield centre + half * x, half * w
        left = right


def nodes_per_panel(bits: int) -> int:
    """Half of these nodes reach the precision, and half pay for the growth of the Bessel product."""
    return 2 * math.ceil(nepers(bits) / (2 * math.log(_RHO))) + 2


def node_count(radius: float, end: float, bits: int) -> float:
    """About how many nodes `panel_nodes` gives."""
    longest = _longest_panel(bits)
    doublings = max(0.0, math.log2(min(end, longest) / radius))
    return (2 + doublings + end / longest) * nodes_per_panel(bits)


def _longest_panel(bits: int) -> float:
    return 2 * nepers(bits) / (_RHO - 1 / _RHO)


@lru_cache(maxsize=16)
def _gauss_legendre(n: int, bits: int) -> tuple[tuple[int, int], ...]:
    """The positive nodes of the rule with an even number n of nodes, and their weights, in fixed point."""
    one = 1 << bits
    rule = []
    for i in range(n // 2):
        guess = (1 - 1 / (8 * n * n)) * math.cos(math.pi * (4 * i + 3) / (4 * n + 2))
        x = int(guess * 2**53) << bits >> 53
        # The guess has at least 8 good bits, and each Newton step doubles them.
        for _ in range(bits.bit_length() - 2):
            lower, legendre = one, x
            for k in range(1, n):
                lower, legendre = legendre, ((2 * k + 1) * (x * legendre >> bits) - k * lower) // (k + 1)
            sine_squared = one - (x * x >> bits)
            slope = (n * (lower - (x * legendre >> bits)) << bits) // sine_squared
            x -= (legendre << bits) // slope
        rule.append((x, (2 << 4 * bits) // (sine_squared * slope * slope)))
    return tuple(rule)
