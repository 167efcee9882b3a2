"""A lid without walls, for which the paper has no formula."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from refimpl.model.microstrip import Microstrip
from refimpl.series.bessel import product_sums
from refimpl.series.image_series import p_image_series
from refimpl.series.kernel import bracket, reach
from refimpl.series.precision import Context, Pair, Real
from refimpl.series.quadrature import panel_nodes


def p_under_lid(ctx: Context, pairs: Sequence[Pair], line: Microstrip, gap: Fraction) -> list[Real]:
    """The limit of eq. (5) as a → ∞: eq. (14), plus the integral of what a lid `gap` above the strip adds."""
    lidless = replace(line, box_height=None)
    covered, bare = bracket(ctx, line), bracket(ctx, lidless)
    panels = panel_nodes(ctx, pole_free_radius(line, gap), reach(line.width, gap, ctx.prec))
    changes = product_sums(ctx, pairs, ((t, w * (covered(t) - bare(t)) / (2 * t)) for t, w in panels))
    return [p + change for p, change in zip(p_image_series(ctx, pairs, lidless), changes, strict=True)]


def pole_free_radius(line: Microstrip, gap: Fraction) -> float:
    """The bracket's poles lie on the imaginary axis, and none comes before one of its cotangents vanishes."""
    return math.pi * float(line.width / (4 * max(line.height, gap)))
