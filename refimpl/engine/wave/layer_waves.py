"""The waves of the layers without the strip. They are the poles of the kernels."""

import math
from collections.abc import Callable
from itertools import pairwise

from flint import arb, ctx

from refimpl.engine.wave.guide import Guide
from refimpl.model.accuracy import TooCoarse


def surface_wave_bound(guide: Guide, nats: float) -> arb:
    """An exact number above the Γ² of the slowest wave, TM0, by well under exp(−nats). er > 1 (Lemma 13)."""
    low = (guide.er - (arb.pi() / (guide.k0 * guide.height)) ** 2).max(arb(1)).upper()
    high = guide.er.lower()
    # On that interval the TM admittance falls from +∞ to −∞.
    bound = bisect_upper(
        lambda gamma2: guide.admittances(gamma2)[1] < 0, low, high, 24 + math.ceil(nats / math.log(2))
    )
    if not low < bound < high:
        raise TooCoarse
    return bound


def layer_waves(guide: Guide, lowest: arb) -> tuple[list[arb], list[arb]]:
    """The Γ² of the TE and of the TM waves between a ground plane and a lid, down to `lowest` at least.

    Each admittance is monotonic between its poles, which are known. Where two coincide, so does a wave.
    """
    assert guide.lid_gap is not None
    tops, poles = [guide.er.mid(), arb(1)], []
    for top, thickness in zip(tops, (guide.height, guide.lid_gap), strict=True):
        step = (arb.pi() / (guide.k0 * thickness)) ** 2
        count = math.isqrt(max(0, math.ceil(float((top - lowest) / step)))) + 1
        poles += [(top - step * n * n).mid() for n in range(1, count + 1)]

    def zeros(edges: list[arb], rising: Callable[[arb], arb]) -> list[arb]:
        return [_only_zero(rising, low, high) for low, high in pairwise(sorted(edges)) if high >= lowest]

    te = zeros([*poles, tops[0]], lambda gamma2: guide.admittances(gamma2)[0])
    return te, zeros([*poles, *tops], lambda gamma2: -guide.admittances(gamma2)[1])


def _only_zero(rising: Callable[[arb], arb], low: arb, high: arb) -> arb:
    """A misplaced pole would pass for a mode without changing the count, so each is verified."""
    zero = bisect_upper(lambda x: rising(x) > 0, low, high, ctx.prec + 8)
    reach = abs(zero).max(arb(1)) * arb(2) ** (24 - ctx.prec)
    if not (zero - low < 2 * reach or rising(zero - reach) < 0) or not (
        high - zero < 2 * reach or rising(zero + reach) > 0
    ):
        raise TooCoarse
    return zero


def bisect_upper(is_above: Callable[[arb], bool], low: arb, high: arb, steps: int) -> arb:
    """The lowest point tried at which `is_above` holds, or `high` if there is none."""
    for _ in range(steps):
        middle = ((low + high) / 2).mid()
        if is_above(middle):
            high = middle
        else:
            low = middle
    return high
