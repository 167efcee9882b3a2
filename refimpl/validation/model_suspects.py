"""Another model of the same line: a causal or constant dielectric, and the field inside the metal or none."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from refimpl.model.keys import causes_of, is_loss, split_entry, split_mode
from refimpl.model.section_file import section_of
from refimpl.model.units import frequency_text
from refimpl.validation.geometry import (
    Geometry,
    frequency_of,
    losses_of,
    with_rlgc,
    without,
    without_dispersion,
)
from refimpl.validation.model_choice import is_superconducting, needs_rlgc, prefers_rlgc
from refimpl.validation.rows import Row

# Where solvers and data sheets commonly state a dielectric's er and loss tangent.
_STATED_AT = tuple(Fraction(10) ** power for power in (9, 10, 8, 6))
_HIGH_IN_RADIANS = Fraction(159 * 10**9)
_CAUSAL_OPTIONS = ("dielectric_freq", "dielectric_low", "dielectric_high")
_OF_THE_METAL, _OF_THE_DIELECTRIC = ("resistance", "inductance"), ("conductance", "capacitance")


@dataclass(frozen=True)
class OtherModel:
    """Called with a row's own line, it gives the one that a solver with this model would have solved."""

    cause: str
    explanation: str
    causal_freq: Fraction = Fraction(0)

    def __call__(self, line: Geometry) -> Geometry:
        if not frequency_of(line):
            return line
        if self.cause == "causal":
            return with_rlgc((*line, ("dielectric_freq", self.causal_freq)))
        if self.cause == "causal_high":
            return with_rlgc((*line, ("dielectric_high", self.causal_freq)))
        if self.cause == "constant":
            return with_rlgc(without(line, *_CAUSAL_OPTIONS))
        if self.cause in ("internal_inductance", "quasi_tem"):
            return with_rlgc(line)
        if self.cause == "no_internal_inductance" and "section" not in dict(line):
            return with_rlgc(without(line, "conductivity", "london_depth"))
        return without_dispersion(without(line, "london_depth", *_CAUSAL_OPTIONS))


def other_models(name: str, worst: Row, error: Fraction) -> Iterator[OtherModel]:
    """Those that could move this result by about `error`, in the row where it is worst."""
    line, stem = without(worst.geometry, "rlgc", "quasi_static"), split_mode(split_entry(name)[0])[0]
    if not frequency_of(line):
        return
    if worst.is_guided:
        # The others would take a fault of the metal or the dielectric for dispersion.
        if losses_of(line) or needs_rlgc(line):
            yield OtherModel("quasi_tem", "the quasi-TEM model, which has no dispersion: try --rlgc")
        return
    if stem not in _OF_THE_DIELECTRIC:
        yield from _of_the_metal(name, line, worst.is_rlgc)
    if stem in _OF_THE_METAL:
        return
    if "dielectric_freq" in worst.inputs:
        yield OtherModel("constant", "an er and tan_delta that do not vary: try without --dielectric-freq")
        if is_loss(name) and "dielectric_high" not in worst.inputs:
            explanation = "a causal dielectric whose loss ends near 1e12 rad/s: try --dielectric-high 159GHz"
            yield OtherModel("causal_high", explanation, _HIGH_IN_RADIANS)
        return
    for at in _STATED_AT:
        # By this share er moves between the two frequencies. A loss tangent also falls towards its ends.
        reach = 2 / math.pi * _highest_tan_delta(line) * abs(math.log(frequency_of(line) / at))
        if error < 2 * reach or (reach and is_loss(name) and worst.is_rlgc):
            shown = frequency_text(at)
            explanation = (
                f"a causal dielectric, whose er and tan_delta hold at {shown} only: try --dielectric-freq "
                f"{shown.replace(' ', '')}"
            )
            yield OtherModel("causal", explanation, at)


def _of_the_metal(name: str, line: Geometry, is_rlgc: bool) -> Iterator[OtherModel]:
    if not is_rlgc:
        if prefers_rlgc(line) and not is_loss(name):
            yield OtherModel(
                "internal_inductance", "the line with the inductance inside its metal: try --rlgc"
            )
    elif not is_loss(name) and (is_superconducting(line) or "conductivity" in losses_of(line)):
        what = "kinetic inductance" if is_superconducting(line) else "internal inductance"
        way = "" if needs_rlgc(line) else ", as loss to first order has it: try --quasi-static"
        yield OtherModel("no_internal_inductance", f"the line without its metal's {what}{way}")
    elif "conductivity" in causes_of(name) and not needs_rlgc(line):
        yield OtherModel("first_order", "loss to first order, with a surface resistance: try --quasi-static")


def _highest_tan_delta(line: Geometry) -> float:
    inputs: dict[str, Any] = dict(line)
    if "section" in inputs:
        return float(section_of(inputs["section"]).section.highest_tan_delta)
    layers = (layer for stack in inputs.values() if isinstance(stack, tuple) for layer in stack)
    return float(max([inputs.get("tan_delta", 0), *(x for layer in layers for x in layer[2:])]))
