"""The slowest wave of each guide that leads away from the line. A mode that is faster leaks into it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from refimpl.engine.guided.problem import Problem
from refimpl.engine.meshed.drawing import AIR, Beyond, Medium
from refimpl.model.outlines import box_of
from refimpl.model.section import Dielectric, Rectangle, Section
from refimpl.model.strips import plate_wave_name, space_wave_name

_ELECTRIC, _MAGNETIC = "an electric wall", "a magnetic wall"


class Wave(NamedTuple):
    name: str
    eps_eff: float
    is_between_plates: bool


class _Layer(NamedTuple):
    """Its thickness in radians of free space, and the er that a TM wave meets, and a TE wave."""

    thickness: float
    medium: Medium
    along: float
    across: float
    for_te: float

    @property
    def highest(self) -> float:
        return max(self.along, self.across, self.for_te)


class _Guide(NamedTuple):
    """Layers between two walls. Its `span` is in the drawing's units."""

    layers: list[_Layer]
    ends: tuple[str, str]
    span: tuple[float, float]


def lateral_waves(problem: Problem, exits: Sequence[tuple[int, float]] | None) -> list[Wave]:
    """Slowest first. All metal counts as perfect. If `exits` are given, only their guides count."""
    waves: dict[tuple[str, bool], float] = {}
    for side in (side for side in range(4) if problem.drawing.is_open[side]):
        guides = list(_guides(problem, side))
        places = (
            (" below the metal", " above the metal")
            if len(guides) == 2 and side % 2 == 0
            else ("",) * len(guides)
        )
        for (layers, ends, (low, high)), place in zip(guides, places, strict=True):
            if exits is not None and not any(way == side and low < x < high for way, x in exits):
                continue
            found = {space_wave_name(x.medium.er[0]): x.highest for x in layers if math.isinf(x.thickness)}
            is_closed = not found
            name = plate_wave_name(place) if is_closed else f"the surface wave{place}"
            lowest = max(found.values(), default=-((4 / sum(x.thickness for x in layers)) ** 2))
            if (slowest := max(_slowest(layers, ends, is_tm, lowest) for is_tm in (False, True))) > lowest:
                found[name] = slowest
            waves |= {(name, is_closed): max(x, waves.get((name, is_closed), x)) for name, x in found.items()}
    return sorted(
        (Wave(name, x, is_closed) for (name, is_closed), x in waves.items()), key=lambda wave: -wave.eps_eff
    )


def with_guiding_lines(section: Section, problem: Problem, waves: Sequence[Wave]) -> Section:
    """A tightly held surface wave runs far along the layers. Lines beside them give it long, thin cells."""
    ers = problem.real_ers
    held = max((x.eps_eff for x in waves if not x.is_between_plates), default=0.0) - min(ers)
    if section.right is not None or held < (max(ers) - min(ers)) / 4:
        return section
    depth = (
        problem.drawing.extent * problem.drawing.unit * Fraction(f"{1 / (problem.k0 * math.sqrt(held)):.1e}")
    )
    outlines = [x.outline for x in section.dielectrics] + [x.outline for x in section.conductors]
    levels = [y for outline in outlines for y in box_of(outline).y if y is not None]
    sides = [(max(levels), 1)] * (section.top is None) + [(min(levels), -1)] * (section.bottom is None)
    heights = [level + way * count * depth for level, way in sides for count in (2, 7)]
    lines = (Dielectric("a line", Rectangle((None, None), (y, y)), AIR.er) for y in heights)
    return replace(section, dielectrics=(*section.dielectrics, *lines))


def _guides(problem: Problem, side: int) -> Iterator[_Guide]:
    drawing, axis = problem.drawing, side % 2
    across, level = 1 - axis, drawing.frame[side]

    parts = [x for x in drawing.segments if x.right is Beyond.OPEN and x.start[axis] == x.end[axis] == level]
    walls = {spot[across] for x in drawing.segments if x.metal for spot in x[:2] if spot[axis] == level}
    endless = {drawing.frame[end] for end in (across, across + 2) if drawing.is_open[end]}
    is_magnetic = (
        across == 0 and not problem.symmetry.is_odd and any(x.right is Beyond.AXIS for x in drawing.segments)
    )
    spans = sorted(
        (min(x.start[across], x.end[across]), max(x.start[across], x.end[across]), x.left)
        for x in parts
        if not x.metal
    )
    for _, run in groupby(spans, key=lambda x: sum(wall <= x[0] for wall in walls)):
        layers, start = [], None
        for low, high, medium in run:
            assert isinstance(medium, Medium)
            start, ers = low if start is None else start, problem.ers[medium]
            thickness = (
                math.inf if endless & {low, high} else problem.k0 * float((high - low) / drawing.extent)
            )
            # The wave that counts runs along the line, and ε_z is ε_x.
            layers.append(_Layer(thickness, medium, ers[0].real, ers[across].real, ers[axis].real))
        span = (
            -math.inf if start in endless else float(start or 0),
            math.inf if high in endless else float(high),
        )
        yield _Guide(layers, (_MAGNETIC if is_magnetic and start == 0 else _ELECTRIC, _ELECTRIC), span)


def _slowest(layers: Sequence[_Layer], ends: tuple[str, str], is_tm: bool, lowest: float) -> float:
    low, high = lowest, max(x.highest for x in layers)
    for _ in range(120):
        middle = (low + high) / 2
        low, high = (low, middle) if _is_above(layers, ends, is_tm, middle) else (middle, high)
    return low


def _is_above(layers: Sequence[_Layer], ends: tuple[str, str], is_tm: bool, eps_eff: float) -> bool:
    """Whether no wave is this slow: by Sturm, the field that fits one end then has no zero and overshoots."""
    is_free = [(end == _ELECTRIC) == is_tm for end in ends]
    slope = 0.0 if is_free[0] else 1e100
    for number, (thickness, _, along, across, for_te) in enumerate(layers):
        square, weight = (along * (eps_eff / across - 1), 1 / along) if is_tm else (eps_eff - for_te, 1.0)
        rate = math.sqrt(abs(square)) + 1e-100
        slope /= weight * rate
        if math.isinf(thickness):
            if number == len(layers) - 1:
                return not number or slope > -1
            slope = 1.0
        elif square < 0:
            if (angle := math.atan2(1, slope) + rate * thickness) >= math.pi:
                return False
            slope = 1 / math.tan(angle)
        else:
            if (growth := 1 + slope * math.tanh(rate * thickness)) <= 0:
                return False
            slope = (slope + math.tanh(rate * thickness)) / growth
        slope *= weight * rate
    return slope > 0 or not is_free[1]
