"""The waves of the layers without the strip. They are the poles of the kernels."""

from collections.abc import Callable

from flint import arb

from refimpl.engine.wave.guide import Guide
from refimpl.model.accuracy import TooCoarse

_BISECTIONS = 44


def surface_wave_bound(guide: Guide) -> arb:
    """An exact number just above the Γ² of the slowest wave, TM0, for er > 1 (Lemma 13)."""
    low = (guide.er - (arb.pi() / (guide.k0 * guide.height)) ** 2).max(arb(1)).upper()
    high = guide.er.lower()
    # On that interval the TM admittance falls from +∞ to −∞.
    bound = bisect_upper(lambda gamma2: guide.admittances(gamma2)[1] < 0, low, high, _BISECTIONS)
    if not low < bound < high:
        raise TooCoarse
    return bound


def bisect_upper(is_above: Callable[[arb], bool], low: arb, high: arb, steps: int) -> arb:
    """The lowest point tried at which `is_above` holds, or `high` if there is none."""
    for _ in range(steps):
        middle = ((low + high) / 2).mid()
        if is_above(middle):
            high = middle
        else:
            low = middle
    return high
