"""The limits of a full-wave solution on a mesh (docs/reference/limits.md)."""

import math
from fractions import Fraction

from refimpl.lines.limits import WAVE_MAX_ER, check_meshed
from refimpl.lines.material_checks import check_material_limits, check_sheets
from refimpl.lines.metals import extent_of_signals
from refimpl.lines.request import Request
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import InputError
from refimpl.model.exact import brief
from refimpl.model.outlines import box_of
from refimpl.model.section import Dielectric, Section
from refimpl.model.units import frequency_text

LOWEST_FREQ = 10**6
# In wavelengths of the densest dielectric.
MOST_ACROSS_SIGNALS = 5
MOST_ACROSS_SECTION = 10
# In its own wavelengths.
MOST_ACROSS_DIELECTRIC = 2.5


def check_guided_limits(request: Request) -> None:
    section, freq = request.cross_section, request["freq"]
    # A search for an error takes no --rlgc.
    or_rlgc = ", or add --rlgc" * (not request.is_slotline and request["error"] is None)
    if freq < LOWEST_FREQ:
        raise InputError(
            f"freq is {frequency_text(freq)}, under the limit of {frequency_text(Fraction(LOWEST_FREQ))} for "
            f"a full-wave solution on a mesh: raise --freq{or_rlgc}."
        )
    check_sheets(request)
    check_meshed(request)
    er = max((max(x.er) for x in section.dielectrics), default=Fraction(1))
    if er > WAVE_MAX_ER:
        raise InputError(f"er is {brief(er)}, past the full-wave limit of {WAVE_MAX_ER}: lower it{or_rlgc}.")
    wavelength = float(SPEED_OF_LIGHT / freq) / math.sqrt(er)
    for name, length, most in (
        (
            "the slot" if request.is_slotline else "the signals' extent",
            extent_of_signals(section),
            MOST_ACROSS_SIGNALS,
        ),
        ("the cross-section's width", _finite_size(section, 0), MOST_ACROSS_SECTION),
        ("the cross-section's height", _finite_size(section, 1), MOST_ACROSS_SECTION),
    ):
        if length > most * wavelength:
            raise InputError(
                f"{name} is {length / wavelength:.3g} wavelengths in the densest dielectric, past the limit "
                f"of {most} on a mesh: check its unit, or lower --freq{or_rlgc}."
            )
    for dielectric in section.dielectrics:
        depth = _thickness(dielectric, section) * float(freq / SPEED_OF_LIGHT) * math.sqrt(max(dielectric.er))
        if MOST_ACROSS_DIELECTRIC < depth < math.inf and max(dielectric.er) > 1:
            raise InputError(
                f"{dielectric.label} is {depth:.3g} wavelengths thick, past the limit of "
                f"{MOST_ACROSS_DIELECTRIC} on a mesh: check its unit, or lower --freq{or_rlgc}."
            )
    check_material_limits(request)


def _thickness(dielectric: Dielectric, section: Section) -> float:
    """The shorter side of the box that holds its part within the walls."""
    sides = []
    for own, bounds in zip(box_of(dielectric.outline), section.bounds, strict=True):
        lows, highs = ([float(x) for x in ends if x is not None] for ends in zip(own, bounds, strict=True))
        sides.append(min(highs, default=math.inf) - max(lows, default=-math.inf))
    return min(sides)


def _finite_size(section: Section, axis: int) -> float:
    """From the first edge, face or wall to the last. Nothing beyond a wall counts."""
    low, high = section.bounds[axis]
    boxes = (box_of(x.outline) for x in section.dielectrics), (box_of(x.outline) for x in section.conductors)
    ends = [x for box in (section.bounds, *boxes[0], *boxes[1]) for x in box[axis] if x is not None]
    return float((max(ends) if high is None else high) - (min(ends) if low is None else low))
