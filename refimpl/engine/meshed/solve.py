"""A cross-section's results to so many digits."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

from flint import arb
from threadpoolctl import ThreadpoolController

from refimpl.engine.balls import ball, enclosure, ohms, precision, working_bits
from refimpl.engine.meshed.bracket import Brackets, Matrices
from refimpl.engine.meshed.drawing import drawing_of
from refimpl.engine.meshed.matrices import Sized, matrix_results
from refimpl.engine.meshed.outlines import outlines_of
from refimpl.engine.static import static_enclosures
from refimpl.model.accuracy import TooCoarse, refine
from refimpl.model.constants import Eta0
from refimpl.model.keys import MODES
from refimpl.model.quantity import ENCLOSED_EXTRA_DIGITS, Enclosure
from refimpl.model.section import Section
from refimpl.model.solution import Solution

# Past this, rounding in the trial functions outweighs what a higher degree gains.
MOST_LOG_ACCURACY = 70
# A result has the errors of two capacitances, and a retry would double the time.
_MARGIN = 0.8
_THREADS = ThreadpoolController()
# Losses are derivatives, and cost the most. They get one guard digit and not three.
_LOSSES, _LOSS_EASE = ("tan_delta_eff", "loss_capacitance", "recession"), 100


class Outcome(NamedTuple):
    """`enclosures` are what must have the digits."""

    modes: dict[str, dict[str, Enclosure]]
    enclosures: dict[str, Enclosure]

    @property
    def solutions(self) -> dict[str, Solution]:
        return {ending: Solution(found, charge=()) for ending, found in self.modes.items()}

    def add(self, ending: str, results: Iterator[Sized]) -> None:
        self.modes[ending] = {}
        for key, x, size in results:
            self.modes[ending][key] = x
            ease = _LOSS_EASE if key.startswith(_LOSSES) else 1
            self.enclosures[key + ending] = Enclosure(size, x.radius / ease)


def solve_section(section: Section, digits: int, eta0: Eta0) -> Solution:
    """Besides the static results: `tan_delta_eff` or `loss_capacitance`, and `recession`, if there is loss.

    The last is the rate of 1/C_air, as each surface recedes in proportion to its surface resistance.
    """
    return _solve(section, digits, eta0, is_mirrored=False)[""]


def solve_mirrored(section: Section, digits: int, eta0: Eta0) -> dict[str, Solution]:
    """For one signal or a pair, in a section that is its own mirror image in x = 0. By each mode's ending."""
    return _solve(section, digits, eta0, is_mirrored=True)


def rough_impedance(section: Section, places: int, eta0: Eta0) -> Fraction:
    """Of a mirrored line, or between a pair's strips, to about so many places. It is for a search."""
    is_pair = len(section.signals) == 2
    loaded, air = rough_capacitances(section, places, is_odd=is_pair)
    with working(places * math.log(10), 1):
        return enclosure(ohms(eta0) * (loaded * air).rsqrt() * (2 if is_pair else 0.5)).midpoint


def rough_capacitances(section: Section, places: int, is_odd: bool) -> tuple[arb, arb]:
    """Of a mirrored line's right half, with its dielectrics and in air."""
    log_accuracy = places * math.log(10)
    with working(log_accuracy, 1):
        drawing = drawing_of(section, outlines_of(section), right_half=True)
        return Brackets(drawing, log_accuracy, 1).upper_bounds(is_odd)


def asked_digits(digits: int, working_digits: int) -> float:
    """A first attempt misses by little, so a retry takes less than the step that it is offered."""
    return max(digits + ENCLOSED_EXTRA_DIGITS, working_digits - 1.5)


@contextmanager
def working(log_accuracy: float, signals: int) -> Iterator[None]:
    """These matrices are too small to gain from threads, and a sweep's workers already fill the cores."""
    with precision(working_bits(log_accuracy) + 2 * signals), _THREADS.limit(limits=1):
        yield


def _solve(section: Section, digits: int, eta0: Eta0, is_mirrored: bool) -> dict[str, Solution]:
    drawing = drawing_of(section, outlines_of(section), is_mirrored)
    is_pair = is_mirrored and len(section.signals) == 2
    signals = 1 if is_mirrored else len(section.signals)
    needed, tried = digits + ENCLOSED_EXTRA_DIGITS, set()
    step = Fraction(1, 3 + math.ceil((10 ** (needed + 1) / _LOSS_EASE) ** 0.25))
    shares = [k * step for k in (-2, -1, 1, 2)] if section.highest_tan_delta else []
    has_mixed_losses = len({x.tan_delta for x in drawing.media}) > 1
    spare = _MARGIN + math.log(signals) + (signals > 1) + 2 * (section.lowest_conductivity is not None)
    if shares and has_mixed_losses:
        spare = max(spare, math.log(signals * 5 / step / _LOSS_EASE))

    def attempt(working_digits: int) -> Outcome:
        log_accuracy = min(MOST_LOG_ACCURACY, asked_digits(digits, working_digits) * math.log(10) + spare)
        if log_accuracy in tried:
            raise TooCoarse
        tried.add(log_accuracy)
        outcome = Outcome({}, {})
        with working(log_accuracy, signals):
            brackets = Brackets(drawing, log_accuracy, signals)
            for ending in MODES if is_pair else ("",):
                found = brackets.matrices(ending == MODES[1], shares, section.lowest_conductivity)
                halves = 2 if is_mirrored and not is_pair else 1
                results = matrix_results(found, eta0) if signals > 1 else _line_results(found, halves, eta0)
                outcome.add(ending, results)
        return outcome

    return refine(attempt, digits).solutions


def _line_results(found: Matrices, halves: int, eta0: Eta0) -> Iterator[Sized]:
    c, air = found.capacitance[0, 0], found.air[0, 0]
    results = static_enclosures(
        halves * c, halves * air, c / air if found.er is None else ball(found.er), eta0
    )
    if found.tan_delta is not None and found.loss is not None:
        results["tan_delta_eff"] = Enclosure(found.tan_delta, Fraction(0))
    elif found.loss is not None:
        results["tan_delta_eff"] = enclosure(found.loss[0, 0] / c)
    if found.recession is not None:
        results["recession"] = enclosure(found.recession[0, 0] / halves)
    return ((key, x, x.midpoint) for key, x in results.items())
