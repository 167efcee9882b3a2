"""Tables of Bessel functions, by recurrence in ball arithmetic."""

import math
from bisect import bisect_left

from flint import arb

from refimpl.engine.balls import plus_or_minus, precision


def bessel_orders(x: arb, count: int, bits: int, stride: int = 2) -> list[arb]:
    """J_0(x), J_stride(x), … : `count` balls of radius about 2^−bits, for x > 0."""
    # The recurrence would amplify the radius of x, so it runs at the midpoint.
    midpoint, size = x.mid(), float(x)
    computed = _significant_count(size, (stride * count + 1) // 2, bits)
    top = 2 * (computed - 1)
    # Arb is slow at orders near x, and going up loses too many bits at orders far above x.
    upward = top < 2 * size
    with precision(bits + _extra_bits(size, top, upward)):
        values = _upward(midpoint, computed) if upward else _downward(midpoint, computed)
    with precision(bits):
        shift = plus_or_minus(argument_error(x))
        values = [value + shift for value in values[: stride * count : stride]]
        if len(values) < count:
            values += [plus_or_minus(high_order_size(x, 2 * computed))] * (count - len(values))
    return values


def argument_error(x: arb) -> arb:
    """How far J_n can move across the ball x: |J_n′| ≤ 1 on the real line (Lemma 1)."""
    return x.rad()


def high_order_size(x: arb, order: int) -> arb:
    """A bound on |J_n(x)| for every n ≥ `order` (Lemma 1)."""
    return (x / 2) ** order / arb.fac_ui(order) if x < 2 * order else arb(1)


def _upward(x: arb, count: int) -> list[arb]:
    """Every order below 2·count."""
    step = 2 / x
    factor, even, odd = step, x.bessel_j(0), x.bessel_j(1)
    values = [even, odd]
    for _ in range(count - 1):
        even = factor * odd - even
        factor += step
        odd = factor * even - odd
        factor += step
        values += even, odd
    return values


def _downward(x: arb, count: int) -> list[arb]:
    top, step = 2 * (count - 1), 2 / x
    factor, even, odd = step * top, x.bessel_j(top), x.bessel_j(top + 1)
    values = [odd, even]
    for _ in range(count - 1):
        odd = factor * even - odd
        factor -= step
        even = factor * odd - even
        factor -= step
        values += odd, even
    return values[::-1]


def _significant_count(x: float, count: int, bits: int) -> int:
    """How many even orders come before (x/2)^n/n! falls below 2^−bits."""

    def negligible(q: int) -> bool:
        return 2 * q > x and 2 * q * math.log(x / 2) - math.lgamma(2 * q + 1) < -bits * math.log(2)

    return bisect_left(range(count), True, key=negligible)


def _extra_bits(x: float, top: int, upward: bool) -> int:
    """What the recurrence loses as its radii outgrow its values. A poor guess only widens the balls."""
    margin = 2 * top.bit_length() + int(x).bit_length() + 8
    if not upward:
        # Two bits for each unit of x also keep Arb on its power series, which is the fast way here.
        return math.ceil(2.3 * x) + margin
    u = (top + 1) / max(x, 1)
    return math.ceil(x * (u * math.asinh(u) - math.hypot(1, u) + 1) / math.log(2)) + margin
