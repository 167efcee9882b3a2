"""Rough measures of a section's metal at a frequency, for limits and notes, and never for a result."""

import cmath
import math
from typing import NamedTuple

from refimpl.lines.request import Request
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.outlines import box_of, distance_between, length_of, planes_of, sizes_of
from refimpl.model.section import Conductor, Section

PLANE = "the ground plane"
# In skin depths.
_OPAQUE = 20
# Fitted to full-wave solutions of stripline.
_BETWEEN_PLANES = 0.3


class Metal(NamedTuple):
    """A plane or a wall is infinitely thick. `decay` is √κ, with κ = jωμ₀σ + 1/λ², or 0 in perfect metal."""

    conductor: Conductor
    thickness: float
    decay: complex

    @property
    def skin_depth(self) -> float:
        return 1 / self.decay.real if self.decay else 0.0


def metals_of(request: Request) -> list[Metal]:
    """Each conductor, and then each plane and wall."""
    section = request.cross_section
    planes = (
        Conductor(PLANE, outline, True, section.plane_conductivity, section.plane_london_depth)
        for outline in planes_of(section)
    )
    return [Metal(x, _thickness(request, x), _decay(request, x)) for x in (*section.conductors, *planes)]


def inner_dispersion(request: Request) -> float:
    """A generous share by which the field inside the metal may part the quasi-TEM model from the line.

    That field changes γ² by its impedance times jωC, even in one dielectric. The model then errs by that
    change times the area that the field fills, which two planes keep small.
    """
    section, metals = request.cross_section, metals_of(request)
    # The surface impedance over jωμ₀.
    depth = max(
        abs(1 / x.decay / cmath.tanh(x.decay * min(x.thickness, _OPAQUE * x.skin_depth))) if x.decay else 0
        for x in metals
    )
    grounds = [x.conductor.outline for x in metals if x.conductor not in section.signals]
    # The boxes of slanting outlines may overlap.
    girth = min(sum(sizes_of(x.outline)) for x in section.signals)
    gaps = [min(distance_between(x.outline, y) for y in grounds) or girth for x in section.signals]
    er = max((max(x.er) for x in section.dielectrics), default=1)
    change = (math.tau * float(request["freq"] / SPEED_OF_LIGHT)) ** 2 * float(er) * depth
    reach = extent_of_signals(section) + max(gaps)
    between = float(length_of(section.bounds.y) or math.inf) / 2
    area = min(reach**2, _BETWEEN_PLANES * between * (extent_of_signals(section) + between))
    return change * 2 * (1 / min(gaps) + 1 / girth) * area


def extent_of_signals(section: Section) -> float:
    """The longer side of the box that holds them all."""
    boxes = [box_of(signal.outline) for signal in section.signals]
    ends = ([end for box in boxes for end in box[axis] if end is not None] for axis in (0, 1))
    return float(max(max(x) - min(x) for x in ends))


def _thickness(request: Request, conductor: Conductor) -> float:
    """A named line's etched ground is drawn in pieces."""
    if request["section"] or conductor.label == PLANE:
        return min(sizes_of(conductor.outline))
    return float(request["thickness"])


def _decay(request: Request, conductor: Conductor) -> complex:
    if conductor.is_perfect:
        return 0j
    mu0 = request.eta0.rough_ohms / SPEED_OF_LIGHT
    eddy = 2 * math.pi * float(request["freq"] * mu0) * float(conductor.conductivity or 0)
    london = float(conductor.london_depth**-2) if conductor.london_depth else 0.0
    return cmath.sqrt(complex(london, eddy))
