"""The range in which every line but the paper's is known to finish (docs/limits.md)."""

import math
from fractions import Fraction

from refimpl.lines.any_case import is_dispersive
from refimpl.lines.limits import (
    MAX_ER,
    MAX_WIDTH_OVER_GAP,
    WAVE_MAX_DIGITS,
    WAVE_MAX_ER,
    WAVE_MIN_CONTRAST,
    most_digits,
)
from refimpl.lines.planar_case import PlanarCase
from refimpl.lines.thick_limits import check_thickness_and_loss
from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import InputError
from refimpl.model.exact import brief
from refimpl.model.section import CrossSection, Pattern

MAX_GAP_RATIO = 100
MAX_WIDTH_OVER_LAYER = 100
MAX_SIZE_OVER_WIDTH = 10**8
MAX_SPAN_OVER_LAYER = 12_000
PAIR_MAX_DIGITS = 200

# Sizes in wavelengths of the densest layer.
MIN_WAVELENGTHS = 1e-14
MAX_WAVELENGTHS = {"width": 10, "span": 30, "layer": 100, "box": 1000, "slotline's box": 100}
WAVE_MAX_SPAN_OVER_LAYER = 1000
SLOT_MAX_BOX_OVER_LAYER = 10**4
# Pairs of crowding and the most digits offered up to it, for a pair at a frequency.
WAVE_PAIR_DIGITS = ((4, 100), (20, 50), (100, 20))


def check_planar_limits(case: PlanarCase) -> None:
    section, *_ = case.line.sections().values()
    layers, part = section.layers, "slot" if section.pattern.is_slotted else "strip"
    if case.settings.engine != "arb":
        raise InputError(
            "the mpmath engine follows the paper, which has only microstrip on one substrate, with no "
            "thickness or loss."
        )
    if section.pattern is Pattern.SLOT and (section.thickness or case.quasi_static or case.conductivity):
        raise InputError(
            "a slotline has no quasi-static mode, and only those can have thickness or conductor loss here."
        )
    if section.pattern is Pattern.SLOT and not case.freq:
        raise InputError(
            "a slotline has no quasi-static mode, since both sheets are one conductor: give freq."
        )
    if case.rank and not case.wave_freq:
        raise InputError(f"only mode 1 is quasi-static{'' if case.freq else ': give freq'}.")
    if section.highest_er > MAX_ER:
        raise InputError(f"er is {brief(section.highest_er)}, past the limit of {MAX_ER}.")
    if any(
        size and size > MAX_SIZE_OVER_WIDTH * section.width
        for size in (section.box_width, *(x.thickness for x in layers))
    ):
        raise InputError(
            f"a layer or the box is more than the limit of 1e8 times as large as the {part} is wide."
        )
    crowding = _crowding(section, part)
    check_thickness_and_loss(case, section)
    most = most_digits(crowding)
    if is_dispersive(case):
        _check_wave_limits(section, case.freq, part)
        most = min(most, WAVE_MAX_DIGITS)
        if section.gap is not None:
            most = next(digits for limit, digits in WAVE_PAIR_DIGITS if crowding <= limit)
    if section.gap is not None:
        most = min(most, PAIR_MAX_DIGITS)
    if case.has_dielectric_loss:
        # Filling factors are differences, taken at half as many digits again.
        most = max(DEFAULT_DIGITS, most * 3 // 5)
    if case.settings.digits > most:
        raise InputError(
            f"digits is {case.settings.digits}, past the limit of {most} for a line of these proportions"
            f"{' with loss' if case.has_dielectric_loss else ''}."
        )


def _check_wave_limits(section: CrossSection, freq: Fraction, part: str) -> None:
    highest, depth = section.highest_er, section.nearest_interface
    if highest > WAVE_MAX_ER:
        raise InputError(f"er is {brief(highest)}, past the full-wave limit of {WAVE_MAX_ER}.")
    if 0 < highest - section.lowest_er < WAVE_MIN_CONTRAST:
        raise InputError(f"at a frequency the layers' er must be equal, or {brief(WAVE_MIN_CONTRAST)} apart.")
    wavelength = float(SPEED_OF_LIGHT / freq) / math.sqrt(highest)
    if section.width < MIN_WAVELENGTHS * wavelength:
        raise InputError(f"the {part} is under the limit of {MIN_WAVELENGTHS} wavelengths wide: raise freq.")
    thickest = max(layer.thickness or 0 for layer in section.layers)
    single_slot = section.pattern is Pattern.SLOT
    for name, key, size in (
        (f"the {part}", "width", section.width),
        ("the line", "span", section.span),
        ("a layer, or the air in the box,", "layer", thickest),
        ("the box", "slotline's box" if single_slot else "box", section.box_width or 0),
    ):
        if size > MAX_WAVELENGTHS[key] * wavelength:
            raise InputError(
                f"{name} is {size / wavelength:.3g} wavelengths across in the densest layer, past the limit "
                f"of {MAX_WAVELENGTHS[key]}."
            )
    if section.gap is not None and section.span > WAVE_MAX_SPAN_OVER_LAYER * depth:
        raise InputError(
            f"the line spans more than the full-wave limit of {WAVE_MAX_SPAN_OVER_LAYER} times the thinner "
            "layer that touches the metal."
        )
    if single_slot and (section.box_width or 0) > SLOT_MAX_BOX_OVER_LAYER * depth:
        raise InputError(
            f"a slotline's box is wider than the limit of {SLOT_MAX_BOX_OVER_LAYER} times the thinner layer "
            "that touches the metal."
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
