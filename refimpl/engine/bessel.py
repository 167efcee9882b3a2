"""Tables of Bessel functions of even order."""

import math

from flint import arb, ctx

from refimpl.engine.balls import plus_or_minus, precision


def even_orders(x: arb, count: int) -> list[arb]:
    """J_0(x), J_2(x), … : `count` of them, for x > 0, each to about the working precision in absolute terms."""
    top = 2 * (count - 1)
    # The recurrence would amplify the radius of x, so it runs at the midpoint.
    midpoint = x.mid()
    with precision(ctx.prec + _bits_lost(float(midpoint), top)):
        step = 2 / midpoint
        factor = step * top
        even, odd = _starting_pair(midpoint, top)
        values = [even]
        for _ in range(count - 1):
            odd = factor * even - odd
            factor -= step
            even = factor * odd - even
            factor -= step
            values.append(even)
    shift = plus_or_minus(argument_error(x))
    return [value + shift for value in reversed(values)]


def argument_error(x: arb) -> arb:
    """How far J_n can move across the ball x: |J_n′| ≤ 1 on the real line."""
    return x.rad()


def _starting_pair(x: arb, order: int) -> tuple[arb, arb]:
    """J at `order` and `order` + 1. Where the order is near x, Arb needs more precision than it delivers."""
    wanted = arb(2) ** (8 - ctx.prec)
    for factor in (1, 2, 4, 8):
        with precision(factor * ctx.prec):
            first, second = x.bessel_j(order), x.bessel_j(order + 1)
        if first.rad() + second.rad() < wanted * (abs(first) + abs(second)):
            break
    return first, second


def _bits_lost(x: float, top: int) -> int:
    """How much faster radii grow than values down the recurrence. A poor guess only widens the balls."""
    u = (top + 1) / x
    if u > 100:
        nats = math.pi / 2 * x
    else:
        nats = x * (u * math.asinh(u) - math.hypot(1, u) + 1)
        if u > 1:
            nats -= x * (u * math.acosh(u) - math.sqrt(u * u - 1))
    return math.ceil(nats / math.log(2)) + 2 * top.bit_length() + int(x).bit_length() + 16
