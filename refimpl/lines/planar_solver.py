"""Solving a planar line, mode by mode, and the limits within which that is known to finish."""

from fractions import Fraction
from typing import NamedTuple

from refimpl.lines.limits import MAX_ER, MAX_WIDTH_OVER_GAP, most_digits
from refimpl.lines.planar_case import PlanarCase
from refimpl.model.errors import InputError
from refimpl.model.exact import brief
from refimpl.model.quantity import Enclosure
from refimpl.model.section import CrossSection
from refimpl.model.solution import STATIC_UNITS, WAVE_UNITS

MAX_GAP_RATIO = 100
MAX_WIDTH_OVER_LAYER = 100
MAX_SIZE_OVER_WIDTH = 10**8
MAX_SPAN_OVER_LAYER = 12_000
PAIR_MAX_DIGITS = 200


class PlanarSolution(NamedTuple):
    """Each result's enclosure and unit, and each mode's Chebyshev terms by the ending of its keys."""

    enclosures: dict[str, Enclosure]
    units: dict[str, str]
    shapes: dict[str, tuple[float, ...]]


def solve_planar(case: PlanarCase, digits: int) -> PlanarSolution:
    from refimpl.engine.static import solve_static
    from refimpl.engine.wave.solve import solve_tem

    solved, order, eta0 = PlanarSolution({}, {}, {}), case.settings.order, case.settings.eta0
    for ending, section in case.line.sections().items():
        mode = (
            solve_tem(section, case.freq, digits, order, eta0)
            if case.freq
            else solve_static(section, digits, order, eta0)
        )
        for key, unit in (WAVE_UNITS if case.freq else STATIC_UNITS).items():
            solved.enclosures[key + ending], solved.units[key + ending] = mode.enclosures[key], unit
        solved.shapes[ending] = mode.charge
    if "_odd" in solved.shapes:
        for key, source, factor in (
            ("z_diff", "z0_odd", Fraction(2)),
            ("z_common", "z0_even", Fraction(1, 2)),
        ):
            midpoint, radius = solved.enclosures[source]
            solved.enclosures[key], solved.units[key] = Enclosure(factor * midpoint, factor * radius), "ohm"
    return solved


def check_planar_limits(case: PlanarCase) -> None:
    section, *_ = case.line.sections().values()
    layers, part = (*section.below, *section.above), "slot" if case.line.kind == "cpw" else "strip"
    if case.settings.engine != "arb":
        raise InputError("the mpmath engine follows the paper, which has only microstrip on one substrate.")
    if case.freq and len({layer.er for layer in layers}) > 1:
        raise InputError(
            "with more than one dielectric this line is solved only quasi-statically: leave freq out."
        )
    if (highest := max(layer.er for layer in layers)) > MAX_ER:
        raise InputError(f"er is {brief(highest)}, past the limit of {MAX_ER}.")
    if any(
        size and size > MAX_SIZE_OVER_WIDTH * section.width
        for size in (section.box_width, *(x.thickness for x in layers))
    ):
        raise InputError(
            f"a layer or the box is more than the limit of 1e8 times as large as the {part} is wide."
        )
    most = most_digits(_crowding(section, part))
    if section.gap is not None:
        most = min(most, PAIR_MAX_DIGITS)
    if case.settings.digits > most:
        raise InputError(
            f"digits is {case.settings.digits}, past the limit of {most} for a line of these proportions."
        )


def _crowding(section: CrossSection, part: str) -> Fraction:
    """The width over its distance to whatever is nearest, checked on the way."""
    width, depth = section.width, section.nearest_interface
    if width > MAX_WIDTH_OVER_LAYER * depth:
        raise InputError(
            f"a layer that touches the metal is thinner than the limit of 1/{MAX_WIDTH_OVER_LAYER} of the "
            f"{part}'s width."
        )
    ratios = [width / depth]
    if section.gap is not None:
        if not Fraction(1, MAX_GAP_RATIO) <= section.gap / width <= MAX_GAP_RATIO:
            raise InputError(f"gap/width is outside the limits of {1 / MAX_GAP_RATIO} to {MAX_GAP_RATIO}.")
        if section.span > MAX_SPAN_OVER_LAYER * depth:
            raise InputError(
                f"the line spans more than the limit of {MAX_SPAN_OVER_LAYER} times the thinner layer that "
                "touches the metal."
            )
        # A wide pair's integrands oscillate, which costs about as much as this crowding would.
        ratios += [width / section.gap, section.span / depth / 30]
    if section.box_width is not None:
        ratios.append(2 * width / (section.box_width - section.span))
        if ratios[-1] > MAX_WIDTH_OVER_GAP["wall"]:
            raise InputError(
                f"the wall is closer than the limit of 1/{MAX_WIDTH_OVER_GAP['wall']} of the {part}'s width."
            )
    return max(ratios)
