"""Choices of order, panels and series lengths. They affect only speed and tightness, so floats will do."""

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from refimpl.engine.panels import FIRST_RHO, PANEL_RATIO, best_ellipse, cut_panels, points_for
from refimpl.engine.planning import choose_size
from refimpl.engine.spectrum import Panel
from refimpl.engine.wave.guide import Guide
from refimpl.engine.wave.tail import TailPlan, power_series_error
from refimpl.model.accuracy import TooCoarse
from refimpl.model.section import CrossSection

# The derivatives and the ellipses' tilt make the kernels larger than 1/k by about this many nats.
_KERNEL_NATS = 5
# A later start shortens the expansion in 1/k², and lengthens the series that integrates it.
_TAIL_START = 3.0


class Plan(NamedTuple):
    """Any plan gives true balls; a good one gives tight balls. The tail starts at the end of a panel."""

    panels: tuple[Panel, ...]
    tail: TailPlan


class Scales(NamedTuple):
    """All that a plan depends on, in coarse steps, so that nearby frequencies share their plans and tables.

    `radius` is R for every Γ² from 1 to er. No kernel is singular for |k| < `disc`, or for k > `barrier`.
    """

    box_width: Fraction | None
    depth: float
    radius: float
    disc: float
    barrier: float
    nats: float


def choose_order(section: CrossSection, radians: float, nats: float) -> int:
    """The static line's order K, or more where the fields vary within a small part of the strip."""
    for_waves = math.ceil(0.42 * math.sqrt(radians * nats) + nats / 16)
    return 2 * max(choose_size(section, nats), for_waves) - 1


def scales_of(guide: Guide, gamma2: arb, surface_wave: arb, nats: float) -> Scales:
    clearance = float(guide.k0_squared * (gamma2 - surface_wave))
    if guide.shape.box_width is None and not clearance > 0:
        raise TooCoarse
    disc = min(2.0, 0.9 * math.sqrt(max(clearance, 0)))
    return Scales(
        box_width=guide.shape.box_width,
        depth=float(guide.shape.depth),
        radius=rounded_up(guide.shape.radians),
        disc=disc and 2.0 ** math.floor(math.log2(disc)),
        barrier=rounded_up(math.sqrt(-clearance)) if clearance < 0 else 0,
        nats=nats,
    )


def choose_plan(scales: Scales) -> Plan:
    box_width, depth, radius, disc, barrier, nats = scales
    unit = 1.0 if box_width is None else 2 * math.pi / float(box_width)
    cutoff = choose_cutoff(depth, radius, nats)
    start = max(2 * radius, min(_TAIL_START, cutoff))

    def edge_at(k: float) -> float:
        return k if box_width is None else math.ceil(k / unit)

    if box_width is None or disc >= 2 * unit:
        first = disc / 2 if box_width is None else math.floor(disc / 2 / unit)
    else:
        first = max(1, edge_at(2 * barrier))
    edge, last = edge_at(start), edge_at(max(start, cutoff))
    edges = [0, *_ladder(min(first, edge), edge), *_ladder(edge, last)[1:]]

    def sizing(left: float, right: float) -> tuple[int, float]:
        if left == 0 and disc < 2 * right * unit:
            return math.ceil(right), FIRST_RHO
        if left == 0:
            return points_for(_KERNEL_NATS + 4 * right * unit, FIRST_RHO, nats), FIRST_RHO
        nearest = radius if left >= edge else barrier
        return best_ellipse(
            left * unit, right * unit, nearest, lambda k: _KERNEL_NATS - math.log(k - nearest), nats
        )

    panels = cut_panels(edges, box_width is not None, sizing)
    return Plan(panels, choose_tail(box_width, edge, edge * unit, radius, nats))


def choose_cutoff(depth: float, radius: float, nats: float) -> float:
    return math.hypot(radius, (nats + 2) / (2 * depth))


def choose_tail(
    box_width: Fraction | None, edge: float, start: float, radius: float, nats: float
) -> TailPlan:
    growth = 10 * radius**2 / 9
    # One more term, because those of m/k² start one later.
    terms = math.ceil(nats / math.log(start**2 / growth)) + 1
    powers = max(terms + 1, math.ceil(math.e * start))

    def error(s: int) -> arb:
        return power_series_error(box_width, arb(start), s, powers) * arb(growth) ** s

    while not error(0) + error(terms - 1) < arb(-nats - 4).exp():
        powers += 1 + powers // 12
    return TailPlan(edge, terms, powers)


def rounded_up(number: float) -> float:
    return float(2 ** (math.ceil(4 * math.log2(number)) / 4))


def _ladder(low: float, high: float) -> list[float]:
    edges = [low]
    while edges[-1] < high:
        edges.append(min(PANEL_RATIO * edges[-1], high))
    return edges
