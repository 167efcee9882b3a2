"""Weighted sums of J_2q(t) J_2l(t) over many t, in integer arithmetic."""

import math
from collections.abc import Iterable, Sequence
from itertools import islice
from operator import mul

from refimpl.series.precision import Context, Pair, Real, fixed_bits, from_fixed, nepers, to_fixed

# Nodes are taken in batches, so that memory does not grow with their number.
_BATCH = 256


def product_sums(ctx: Context, pairs: Sequence[Pair], nodes: Iterable[tuple[Real, Real]]) -> list[Real]:
    """Σ weight · J_2q(t) J_2l(t) over the (t, weight) of `nodes`, for each (q, l)."""
    bits = fixed_bits(ctx)
    count = max(map(max, pairs)) + 1
    rows = {q for q, _ in pairs}
    totals = [0] * len(pairs)
    remaining = iter(nodes)
    while batch := list(islice(remaining, _BATCH)):
        table = list(zip(*(even_bessels(t, count, bits) for t, _ in batch), strict=True))
        weights = [to_fixed(weight, bits) for _, weight in batch]
        weighted = {q: [w * j >> bits for w, j in zip(weights, table[q], strict=True)] for q in rows}
        for index, (q, l) in enumerate(pairs):
            totals[index] += sum(map(mul, weighted[q], table[l]))
    return [from_fixed(ctx, total, 2 * bits) for total in totals]


def even_bessels(t: Real, count: int, bits: int) -> list[int]:
    """J_0(t), J_2(t) … in fixed point, by Miller's downward recurrence scaled to J_0 + 2 Σ J_2k = 1."""
    inverse = to_fixed(2 / t, bits)
    odd, even = 0, 1 << 16
    values = [even]
    for n in range(negligible_order(float(t), bits), 0, -2):
        odd = (n * inverse * even >> bits) - odd
        even = ((n - 1) * inverse * odd >> bits) - even
        values.append(even)
    norm = 2 * sum(values) - even
    wanted = [(value << bits) // norm for value in values[: -count - 1 : -1]]
    return wanted + [0] * (count - len(wanted))


def negligible_order(t: float, bits: int) -> int:
    """An even n past which J_n(t) < 2**-bits, by Kapteyn's bound ln J_n(t) ≤ √(n² − t²) − n acosh(n/t)."""
    n = 2 * t + nepers(bits)
    # The exponent is convex in n, so Newton's steps stay on the safe side of the root.
    for _ in range(4):
        n = (math.sqrt(n * n - t * t) + nepers(bits)) / math.acosh(n / t)
    return 2 * math.ceil(n / 2)
