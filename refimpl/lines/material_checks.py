"""What is refused of the materials that are solved to all orders: by `--rlgc`, or full-wave on a mesh."""

import math
from fractions import Fraction

from refimpl.lines.metals import extent_of_signals, metals_of
from refimpl.lines.request import Request
from refimpl.model.causal import Causal
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import InputError
from refimpl.model.exact import brief
from refimpl.model.options import OPTIONS
from refimpl.model.outlines import area_of
from refimpl.model.units import frequency_text
from refimpl.results.words import length_text

LEAST_DEPTH_OVER_THICKNESS = 1e-4
LEAST_DEPTH_OVER_EXTENT, MOST_DEPTH_OVER_EXTENT = 1e-7, 1e7
# A metal's conductivity over ωε₀.
LEAST_CONDUCTION = 100
CAUSAL_FREQS = (Fraction(1, 10**6), Fraction(10**18))


def check_material_combination(request: Request) -> None:
    for name in ("dielectric_low", "dielectric_high"):
        if request[name] != OPTIONS[name].default and not request["dielectric_freq"]:
            raise InputError(
                f"{OPTIONS[name].flag} belongs to a causal dielectric: give --dielectric-freq too, or leave "
                "it out."
            )
    if request["london_depth"] and not (request["section"] or request["thickness"]):
        raise InputError(
            "a superconductor of no thickness has infinite kinetic inductance: give --thickness, such as "
            "200nm."
        )
    if request.is_to_all_orders:
        return
    way = "leave out --quasi-static" if request["freq"] else "give --freq above zero"
    if request.has_superconductor:
        undo = "leave out --london-depth" if request["london_depth"] else "take the depth out of the section"
        raise InputError(f"the static field has no London depth: {way}, or {undo}.")
    if request.causal and request.wave_freq:
        way = "give --thickness" if request.is_slotline else "give --thickness or --rlgc"
        raise InputError(
            f"a causal dielectric is solved only on a mesh: {way}, or leave out --dielectric-freq."
        )
    if request.causal:
        raise InputError(
            f"the static field has no causal dielectric: {way} and add --rlgc, or leave out "
            "--dielectric-freq."
        )


def check_sheets(request: Request) -> None:
    for conductor in request.cross_section.conductors:
        if conductor.london_depth and area_of(conductor.outline) == 0:
            raise InputError(
                f"{conductor.label} has no thickness, so its kinetic inductance would be infinite: give it "
                "one, or leave out the London depth."
            )


def check_material_limits(request: Request) -> None:
    _check_conducts(request)
    _check_skin_depth(request)
    if request.causal:
        _check_causal(request, request.causal)


def _check_conducts(request: Request) -> None:
    freq, extent = frequency_text(request["freq"]), extent_of_signals(request.cross_section)
    least = LEAST_CONDUCTION * 2 * math.pi * float(request["freq"] / SPEED_OF_LIGHT / request.eta0.rough_ohms)
    for conductor, depth in ((x.conductor, x.skin_depth) for x in metals_of(request)):
        if conductor.conductivity and not conductor.london_depth and conductor.conductivity < least:
            raise InputError(
                f"the conductivity of {conductor.label} is {brief(conductor.conductivity)} S/m, under the "
                f"limit of {LEAST_CONDUCTION} times ωε₀, which at {freq} is {least:.3g} S/m: check its unit, "
                "or lower --freq."
            )
        if depth > MOST_DEPTH_OVER_EXTENT * extent:
            way = "London depth" if conductor.london_depth else "conductivity, or raise --freq"
            raise InputError(
                f"at {freq} the skin depth in {conductor.label} is {length_text(depth)}, past the limit of "
                f"1e7 times the signals' extent: check the unit of the {way}."
            )


def _check_skin_depth(request: Request) -> None:
    if not (lossy := [x for x in metals_of(request) if x.skin_depth]):
        return
    conductor, depth = min(((x.conductor, x.skin_depth) for x in lossy), key=lambda x: x[1])
    for size, least, name in (
        (min(x.thickness for x in lossy), LEAST_DEPTH_OVER_THICKNESS, "the metal's thickness"),
        (extent_of_signals(request.cross_section), LEAST_DEPTH_OVER_EXTENT, "the signals' extent"),
    ):
        if depth < least * size < math.inf:
            instead = " in place of --rlgc" * request["rlgc"]
            way = f"lower --freq, or give --quasi-static{instead}, which suits so thin a skin"
            if conductor.london_depth:
                way = "check the unit of the London depth, or leave it out for perfect metal"
            elif request.is_slotline:
                way = "lower --freq, or leave out --conductivity"
            raise InputError(
                f"at {frequency_text(request['freq'])} the skin depth in {conductor.label} is "
                f"{length_text(depth)}, under the limit of {least:.0e} of {name}: {way}."
            )


def _check_causal(request: Request, causal: Causal) -> None:
    for name in ("dielectric_freq", "dielectric_low", "dielectric_high", "freq"):
        if not CAUSAL_FREQS[0] <= request[name] <= CAUSAL_FREQS[1]:
            raise InputError(
                f"{OPTIONS[name].flag} is {brief(request[name])} Hz, outside the limits of 1e-6 to 1e18 Hz "
                "for a causal dielectric: check its unit."
            )
    if causal.low >= causal.high:
        raise InputError(
            f"--dielectric-low is {frequency_text(causal.low)} and --dielectric-high is "
            f"{frequency_text(causal.high)}: make the first less than the second."
        )
    fall = _fall_per_tan_delta(causal)
    for dielectric in request.cross_section.dielectrics:
        if (er := min(dielectric.er) * (1 - dielectric.tan_delta * fall)) < 1:
            raise InputError(
                f"as a causal dielectric, {dielectric.label} would have an er of {brief(round(er, 4))} at "
                "high frequency, and none is below 1: lower its loss tangent or --dielectric-high, or raise "
                "its er."
            )


def _fall_per_tan_delta(causal: Causal) -> Fraction:
    """−g at infinite frequency, which is Re F/|Im F| at the frequency where er holds. It is rounded up."""
    from refimpl.engine.balls import ball, enclosure, precision

    freq, low, high = causal
    with precision(128):
        real = ball((high**2 - low**2) / (low**2 + freq**2)).log1p() / 2
        fall = enclosure(real / ball(freq * (high - low) / (high * low + freq**2)).atan())
    return fall.midpoint + fall.radius
