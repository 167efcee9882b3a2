"""The waves of the layers, with the strips taken away or the slots closed. They are the kernels' poles."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Literal, NamedTuple, TypeAlias

from flint import arb

from refimpl.engine.balls import ball
from refimpl.engine.wave.guide import Guide, Medium
from refimpl.engine.wave.stacks import Stack, gamma_coth
from refimpl.model.accuracy import TooCoarse
from refimpl.model.strips import Layer, plate_wave_name, space_wave_name

Polarisation: TypeAlias = Literal["TM", "TE"]

# A wave's Γ² is bounded to this many bits more than are asked for.
SPARE_BITS = 30


class Wave(NamedTuple):
    """An exact number at or above a wave's Γ², and what the wave is called."""

    gamma2: arb
    name: str


def slowest_wave(guide: Guide, log_accuracy: float) -> Wave:
    """No kernel is singular above it (Lemma 18).

    It is tight to well under exp(−log_accuracy), or with walls to a small part of the step between waves.
    """
    steps, box_width = SPARE_BITS + math.ceil(log_accuracy / math.log(2)), guide.section.box_width
    if box_width is not None:
        steps = 8 + math.ceil(2 * math.log2(1 + guide.shape.radians * box_width))
    sides = [[0], [1]] if guide.section.pattern.is_slotted else [[0, 1]]
    waves = (_slowest(guide, *each, steps) for each in zip(guide.section.guides(), sides, strict=True))
    return max(waves, key=lambda wave: wave.gamma2)


def space_wave(stacks: Sequence[Sequence[Layer]]) -> Wave | None:
    """The slowest plane wave in the half-spaces at which those stacks end, if any does."""
    er = max((stack[-1].er for stack in stacks if stack[-1].thickness is None), default=None)
    return None if er is None else Wave(ball(er).upper(), space_wave_name(er))


def poles_passed(guide: Guide, gamma2: arb, most: float = math.inf) -> int:
    """How many waves that fit between the walls are slower than Γ², stopping at `most` (Lemma 19)."""
    if guide.section.box_width is None:
        return 0
    medium, even_m = guide.at(gamma2), guide.section.pattern.has_even_m
    step = arb.pi() / ball(guide.section.box_width)
    passed = waves_above(medium, arb(0), "TE") if even_m else 0
    for m in count(1 + even_m, 2):
        square = (m * step) ** 2
        more = waves_above(medium, square, "TM") + waves_above(medium, square, "TE")
        passed += more
        if not more or passed >= most:
            break
    return passed


def waves_above(
    medium: Medium, square: arb, polarisation: Polarisation, sides: Sequence[int] = (0, 1)
) -> int:
    """How many waves have a z above that of k² = `square`: the negative pivots, layer by layer (Lemma 19)."""
    counts, stiffnesses = zip(
        *(_eliminated((medium.below, medium.above)[side], square, polarisation) for side in sides),
        strict=True,
    )
    if not medium.slotted:
        return int(sum(counts)) + _is_negative(sum(stiffnesses, arb(0)))
    return int(sum(counts)) + (sum(map(_is_negative, stiffnesses)) if polarisation == "TM" else 0)


def bisect_upper(is_above: Callable[[arb], bool], low: arb, high: arb, steps: int) -> tuple[arb, arb]:
    """The last bracket. `is_above` holds at its upper end, unless that is still `high`."""
    for _ in range(steps):
        middle = ((low + high) / 2).mid()
        low, high = (low, middle) if is_above(middle) else (middle, high)
    return low, high


def _slowest(guide: Guide, place: str, sides: Sequence[int], steps: int) -> Wave:
    stacks = guide.section.guides()[place]
    ers = [layer.er for stack in stacks for layer in stack]
    space, ceiling = space_wave(stacks), ball(max(ers)).upper()
    names: dict[Polarisation, str] = {
        "TM": "the TM0 surface wave" if space else plate_wave_name(place),
        "TE": "the lowest TE surface wave" if space else f"the lowest TE wave between the plates{place}",
    }

    def is_above(polarisation: Polarisation, floor: arb, gamma2: arb) -> bool:
        try:
            return bool(gamma2 >= floor) and waves_above(guide.at(gamma2), arb(0), polarisation, sides) == 0
        except TooCoarse:
            return False

    wave = space or Wave(ball(min(ers)).upper(), names["TM"])
    for polarisation, name in names.items():
        floor = wave.gamma2
        if floor < ceiling and not is_above(polarisation, floor, floor):
            # An odd start keeps the bisection off the simple fractions at which a pivot vanishes.
            start = (floor - (ceiling - floor) / 97).mid()
            low, high = bisect_upper(partial(is_above, polarisation, floor), start, ceiling, steps)
            wave = Wave(high, name if low > floor else wave.name)
    return wave


def _eliminated(stack: Stack, square: arb, polarisation: Polarisation) -> tuple[int, arb]:
    """The waves passed with the stack's near face clamped, and its stiffness there."""
    passed, stiffness = 0, arb(0)
    for index, (thickness, er, offset) in enumerate(stack):
        gamma_squared, weight = square + offset, er if polarisation == "TM" else 1
        clamped = gamma_coth(gamma_squared, thickness) / weight
        if thickness is None:
            if not gamma_squared > 0:
                raise TooCoarse
            stiffness = clamped
            continue
        passed += _half_waves(gamma_squared * thickness * thickness)
        if index == 0 and polarisation == "TE":
            stiffness = clamped
        else:
            pivot = stiffness + clamped
            passed += _is_negative(pivot)
            stiffness = (stiffness * clamped + gamma_squared / (weight * weight)) / pivot
    return passed, stiffness


def _half_waves(exponent_squared: arb) -> int:
    if exponent_squared > -9:
        return 0
    whole = ((-exponent_squared).sqrt() / arb.pi()).floor().unique_fmpz()
    if whole is None:
        raise TooCoarse
    return int(whole)


def _is_negative(pivot: arb) -> bool:
    if pivot > 0:
        return False
    if pivot < 0:
        return True
    raise TooCoarse
