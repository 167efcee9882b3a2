"""Every wave of two layers between a ground plane and a lid, down to a given Γ²."""

import math
from collections.abc import Callable
from itertools import pairwise

from flint import arb, ctx

from refimpl.engine.wave.guide import Guide
from refimpl.engine.wave.layer_waves import bisect_upper
from refimpl.engine.wave.stacks import gamma_coth
from refimpl.model.accuracy import TooCoarse


def plate_waves(guide: Guide, lowest: arb) -> tuple[list[arb], list[arb]]:
    """The Γ² of the TE and of the TM waves, down to `lowest` at least.

    Each admittance is monotonic between its poles, which are known. Where two coincide, so does a wave.
    """
    ((substrate,), (air,)), poles = guide.at(lowest)[:2], []
    tops = [substrate.er.mid(), air.er.mid()]
    for top, slab in zip(tops, (substrate, air), strict=True):
        assert slab.thickness is not None
        step = (arb.pi() / (guide.k0 * slab.thickness)) ** 2
        count = math.isqrt(max(0, math.ceil(float((top - lowest) / step)))) + 1
        poles += [(top - step * n * n).mid() for n in range(1, count + 1)]

    def admittance(gamma2: arb, tm: bool) -> arb:
        total = arb(0)
        for thickness, er, _ in (substrate, air):
            square = guide.k0_squared * (gamma2 - er)
            total += gamma_coth(square, thickness) * (er / square if tm else 1)
        return total

    def zeros(edges: list[arb], rising: Callable[[arb], arb]) -> list[arb]:
        return [_only_zero(rising, low, high) for low, high in pairwise(sorted(edges)) if high >= lowest]

    te = zeros([*poles, tops[0]], lambda gamma2: admittance(gamma2, False))
    return te, zeros([*poles, *tops], lambda gamma2: -admittance(gamma2, True))


def _only_zero(rising: Callable[[arb], arb], low: arb, high: arb) -> arb:
    """A misplaced pole would pass for a mode without changing the count, so each is verified."""
    _, zero = bisect_upper(lambda x: rising(x) > 0, low, high, ctx.prec + 8)
    reach = abs(zero).max(arb(1)) * arb(2) ** (24 - ctx.prec)
    if not (zero - low < 2 * reach or rising(zero - reach) < 0) or not (
        high - zero < 2 * reach or rising(zero + reach) > 0
    ):
        raise TooCoarse
    return zero
