"""Choices of order, panels and series length. They affect only speed and tightness, so floats will do."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

from flint import arb

from refimpl.engine.balls import ball
from refimpl.engine.galerkin import Resolution
from refimpl.engine.kernel import Kernel
from refimpl.engine.spectrum import Panel, size_near_zero
from refimpl.engine.truncation import omitted_energy
from refimpl.model.section import CrossSection

_PANEL_RATIO = 4
_LONG_RULE = 256
# The first panel is half as long as the disc in which the kernel is bounded; this ellipse nearly fills it.
_FIRST_RHO = 5.8
_ELLIPSE_SHARES = (0.97, 0.9, 0.8, 0.65, 0.5, 0.35, 0.25, 0.15, 0.1, 0.05)


def choose_size(section: CrossSection, nats: float) -> int:
    """How many basis functions bring C within exp(−nats): the nearest image of an edge sets the rate."""
    images = [complex(1, 2 * section.nearest_interface)]
    if section.box_width is not None:
        images.append(complex(section.box_width - 1))
    return math.ceil(nats / (4 * min(cmath.acosh(image).real for image in images)))


def choose_rows(section: CrossSection, size: int, charge_norm: arb, allowance: arb) -> int:
    """How many terms of the potential to compute, so that the bound on the rest is within `allowance`."""
    rows = size
    while omitted_energy(section, charge_norm, rows) > allowance:
        rows += 1 + rows // 16
    return rows


def choose_resolution(media: Sequence[CrossSection], nats: float) -> Resolution:
    """A resolution at which each entry of P/g∞ errs by a few times exp(−nats)."""
    box_width = media[0].box_width
    wall_terms = 0 if box_width is None else math.ceil(nats / (2 * math.log(box_width / 2)))
    return Resolution(_panels(media, nats), wall_terms)


def _panels(media: Sequence[CrossSection], nats: float) -> tuple[Panel, ...]:
    depth, box_width = float(media[0].nearest_interface), media[0].box_width
    unit = 1.0 if box_width is None else 2 * math.pi / float(box_width)
    radius, size_in_disc = _disc(media)
    edge, cutoff = radius / 2 / unit, nats / (2 * depth) / unit
    if box_width is not None:
        edge, cutoff = max(1, math.floor(edge)), math.ceil(cutoff)
    edges = [0, min(edge, cutoff)]
    while edges[-1] < cutoff:
        edges.append(min(_PANEL_RATIO * edges[-1], cutoff))

    def panel(start: float, stop: float) -> Panel:
        if start == 0:
            points, rho = _points(math.log(size_in_disc * radius), _FIRST_RHO, nats), _FIRST_RHO
        else:
            points, rho = _best_ellipse(start * unit, stop * unit, depth, nats)
        plain_sum = box_width is not None and stop - start <= 2 * points
        return Panel(start, stop, int(stop - start) if plain_sum else points, rho)

    def split(whole: Panel) -> list[Panel]:
        """A Gram rule costs the cube of its length, so a long one is halved while that shortens it."""
        start, stop, points, _ = whole
        if box_width is None or start == 0 or points <= _LONG_RULE or points == stop - start:
            return [whole]
        middle = math.isqrt(int(start * stop))
        halves = [panel(start, middle), panel(middle, stop)]
        if max(half.points for half in halves) > 0.8 * points:
            return [whole]
        return split(halves[0]) + split(halves[1])

    return tuple(part for start, stop in pairwise(edges) for part in split(panel(start, stop)))


def _disc(media: Sequence[CrossSection]) -> tuple[float, float]:
    """A radius around k = 0 within which no kernel has a pole, and the integrand's size there."""
    geometry = media[0]
    thickest = max(layer.thickness or 0 for layer in (*geometry.below, *geometry.above))
    kernels, depth = [Kernel(medium) for medium in media], ball(geometry.nearest_interface)
    radius = min(2.0, 0.75 / float(thickest))
    while True:
        sizes = [size_near_zero(kernel, arb(radius), depth) for kernel in kernels]
        if all(size * radius < 1e6 for size in sizes):
            return radius, max(map(float, sizes))
        radius *= 0.75


def _best_ellipse(start: float, stop: float, depth: float, nats: float) -> tuple[int, float]:
    """The fewest points, and the ρ that allows them. The largest ellipse would touch k = 0."""
    centre, half = (start + stop) / 2, (stop - start) / 2
    largest = math.acosh(centre / half)
    options = []
    for share in _ELLIPSE_SHARES:
        log_rho = share * largest
        left = centre - half * math.cosh(log_rho)
        decay = 2 * depth * left
        log_size = 2 * half * math.sinh(log_rho) - decay - math.log(-math.expm1(-decay) * left / (12 * half))
        options.append((_points(log_size, math.exp(log_rho), nats), math.exp(log_rho)))
    return min(options)


def _points(log_size: float, rho: float, nats: float) -> int:
    """The least even n with size·ρ^(1 − 2n)/(ρ − 1) ≤ exp(−nats)."""
    degree = (log_size + nats - math.log(rho - 1)) / math.log(rho)
    return max(2, 2 * math.ceil((degree + 1) / 4))
