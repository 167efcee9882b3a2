"""A cross-section at one frequency, in units of its signals' extent."""

import math
from dataclasses import replace
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from refimpl.engine.meshed.drawing import AIR, Drawing, Medium
from refimpl.engine.meshed.outlines import box_around
from refimpl.engine.rlgc.metals import entered_drawing, kappa
from refimpl.engine.rlgc.shunt import change_at
from refimpl.model.causal import Causal
from refimpl.model.constants import SPEED_OF_LIGHT, Eta0
from refimpl.model.section import Dielectric, Point, Polygon, Section


class Symmetry(Enum):
    """What is solved. Each value is the whole line's impedance over that of the part."""

    WHOLE = ("all of a section", 1)
    SINGLE = ("the right half of one signal", 0.5)
    EVEN = ("the right half of a pair's even mode", 1)
    ODD = ("the right half of a pair's odd mode", 1)
    SLOT = ("the right half of a slot", 2)

    @property
    def is_odd(self) -> bool:
        return self in (Symmetry.ODD, Symmetry.SLOT)


class Problem(NamedTuple):
    """`path` is the voltage's, in the drawing's units. `ers` are each medium's along x and y."""

    drawing: Drawing
    symmetry: Symmetry
    path: tuple[Point, Point] | None
    has_walls: bool
    k0: float
    ers: dict[Medium, tuple[complex, complex]]

    @property
    def real_ers(self) -> list[float]:
        """Of the dielectrics."""
        return [er.real for medium, pair in self.ers.items() if not medium.metal for er in pair]

    @property
    def is_closed(self) -> bool:
        return not any(self.drawing.is_open)

    @property
    def has_loss(self) -> bool:
        return any(er.imag for pair in self.ers.values() for er in pair)


def problem_of(
    section: Section,
    freq: Fraction,
    eta0: Eta0,
    symmetry: Symmetry,
    path: tuple[Point, Point] | None,
    causal: Causal | None,
) -> Problem:
    if path:
        section = replace(
            section, dielectrics=(*section.dielectrics, Dielectric("the path", Polygon(path), AIR.er))
        )
    drawing = entered_drawing(section, symmetry is not Symmetry.WHOLE)
    if path:
        start, end = ((x / drawing.unit, y / drawing.unit) for x, y in path)
        path = start, end
        if symmetry is Symmetry.SLOT:
            drawing = drawing._replace(signals=box_around([(-start[0], start[1]), start]))
    k0 = 2 * math.pi * float(freq * drawing.extent * drawing.unit / SPEED_OF_LIGHT)
    change, ers = complex(change_at(freq, causal)), {}
    for x in drawing.media:
        factor = (
            1 - complex(kappa(x.metal, drawing, freq, eta0)) / k0**2
            if x.metal
            else 1 + change * float(x.tan_delta)
        )
        ers[x] = factor * float(x.er[0]), factor * float(x.er[1])
    return Problem(drawing, symmetry, path, section.right is not None, k0, ers)
