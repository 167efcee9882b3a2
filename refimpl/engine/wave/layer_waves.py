"""The waves of the layers, with the strips taken away or the slots closed. They are the kernels' poles."""

import math
from collections.abc import Callable, Sequence
from itertools import count
from typing import Literal, NamedTuple, TypeAlias

from flint import arb

from refimpl.engine.balls import ball
from refimpl.engine.wave.guide import Guide, Medium
from refimpl.engine.wave.stacks import Stack, gamma_coth
from refimpl.model.accuracy import TooCoarse
from refimpl.model.exact import brief
from refimpl.model.section import Layer

Polarisation: TypeAlias = Literal["TM", "TE"]

# A wave's Γ² is bounded to this many bits more than are asked for.
SPARE_BITS = 30


class Wave(NamedTuple):
    """An exact number at or above a wave's Γ², and what the wave is called."""

    gamma2: arb
    name: str


def slowest_wave(guide: Guide, nats: float) -> Wave:
    """No kernel is singular above it (Lemma 13). It is tight to well under exp(−nats)."""
    sides = [[0], [1]] if guide.section.pattern.is_slotted else [[0, 1]]
    return max((_slowest(guide, side, nats) for side in sides), key=lambda wave: wave.gamma2)


def space_wave(stacks: Sequence[Sequence[Layer]]) -> Wave | None:
    """The slowest plane wave in the half-spaces at which those stacks end, if any does."""
    er = max((stack[-1].er for stack in stacks if stack[-1].thickness is None), default=None)
    if er is None:
        return None
    return Wave(
        ball(er).upper(), "space waves in the " + ("air" if er == 1 else f"half-space of er {brief(er)}")
    )


def poles_passed(guide: Guide, gamma2: arb, most: float = math.inf) -> int:
    """How many waves that fit between the walls are slower than Γ², stopping at `most` (Lemma 20)."""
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


def waves_above(medium: Medium, square: arb, polarisation: Polarisation, sides: Sequence[int] = (0, 1)) -> int:
    """How many waves have a z above that of k² = `square`: the negative pivots, layer by layer (Lemma 20)."""
    counts, stiffnesses = zip(*(_eliminated(medium[side], square, polarisation) for side in sides), strict=True)
    if not medium.slotted:
        return int(sum(counts)) + _is_negative(sum(stiffnesses))
    return int(sum(counts)) + (sum(map(_is_negative, stiffnesses)) if polarisation == "TM" else 0)


def bisect_upper(is_above: Callable[[arb], bool], low: arb, high: arb, steps: int) -> tuple[arb, arb]:
    """The last bracket. `is_above` holds at its upper end, unless that is still `high`."""
    for _ in range(steps):
        middle = ((low + high) / 2).mid()
        low, high = (low, middle) if is_above(middle) else (middle, high)
    return low, high


def _slowest(guide: Guide, sides: Sequence[int], nats: float) -> Wave:
    stacks = [(guide.section.below, guide.section.above)[side] for side in sides]
    ers = [layer.er for stack in stacks for layer in stack]
    space, ceiling = space_wave(stacks), ball(max(ers)).upper()
    plates = "the parallel-plate wave" + ("" if len(sides) > 1 else (" below", " above")[sides[0]] + " the metal")
    wave = space or Wave(ball(min(ers)).upper(), plates)

    def is_above(polarisation: Polarisation, gamma2: arb) -> bool:
        try:
            return waves_above(guide.at(gamma2), arb(0), polarisation, sides) == 0
        except TooCoarse:
            return False

    names: dict[Polarisation, str] = {
        "TM": "the TM0 surface wave" if space else plates,
        "TE": f"the lowest TE {'surface wave' if space else 'wave between the plates'}",
    }
    steps = SPARE_BITS + math.ceil(nats / math.log(2))
    for polarisation, name in names.items():
        if wave.gamma2 < ceiling and not is_above(polarisation, wave.gamma2):
            # An odd start keeps the bisection off the simple fractions at which a pivot vanishes.
            start = (wave.gamma2 - (ceiling - wave.gamma2) / 97).mid()
            _, high = bisect_upper(
                lambda x, kind=polarisation, floor=wave.gamma2: bool(x > floor) and is_above(kind, x),  # type: ignore[misc]
                start,
                ceiling,
                steps,
            )
            reached = high - wave.gamma2 > (ceiling - start) * arb(2) ** (1 - steps)
            wave = Wave(high, name if reached else wave.name)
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
