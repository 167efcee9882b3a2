"""Where the endless lossy grounds stop being like a real board's (docs/guide/models.md)."""

import math
from collections.abc import Iterator

from refimpl.lines.loss_notes import FEWEST_SKIN_DEPTHS
from refimpl.lines.metals import Metal, extent_of_signals, metals_of
from refimpl.lines.request import Request
from refimpl.model.notes import Code, Note
from refimpl.model.outlines import area_of, distance_between
from refimpl.model.units import frequency_text
from refimpl.results.words import length_text

WIDEST_RETURN = 3


def return_notes(request: Request) -> Iterator[Note]:
    if not request.is_to_all_orders or request.is_slotline:
        return
    metals, freq = metals_of(request), frequency_text(request["freq"])
    signals, grounds = ([x for x in metals if x.conductor.is_ground == side] for side in (False, True))
    way = "" if request["section"] else "add --describe, and in that section file "
    depth = max((x.skin_depth for x in grounds if x.thickness == math.inf), default=0)
    thickness = min((x.thickness for x in signals if x.thickness), default=math.inf)
    if FEWEST_SKIN_DEPTHS * depth > thickness:
        yield Note(
            f"Planes and walls are infinitely deep here, and at {freq} the current goes {length_text(depth)} "
            "into them. Metal as thin as the signal's would give another resistance and inductance. To solve "
            f"that, {way}draw each plane as a ground conductor.",
            Code.DEEP_PLANE,
        )
    # A perfect ground keeps the return current, however small it is.
    endless = [x for x in grounds if area_of(x.conductor.outline) is None or not x.skin_depth]
    spread = min(map(_spread, endless), default=0)
    gap = max(
        min(distance_between(x.conductor.outline, y.conductor.outline) for y in grounds) for x in signals
    )
    if spread > WIDEST_RETURN * (extent_of_signals(request.cross_section) + gap):
        yield Note(
            f"The ground is endless here, and at {freq} the return current spreads about "
            f"{length_text(spread)} to each side, far wider than the line. A narrower board has more "
            f"resistance and less inductance. To solve that, {way}give the ground its real width.",
            Code.WIDE_RETURN,
        )


def _spread(ground: Metal) -> float:
    """The skin depth δ, or δ²/t in a sheet that is thinner than that."""
    depth = ground.skin_depth
    return depth * max(1, depth / ground.thickness) if depth else 0
