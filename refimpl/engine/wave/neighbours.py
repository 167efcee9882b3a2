"""The other modes, and the waves of the layers, near a line's slowest mode. These are rough estimates."""

import math
from fractions import Fraction
from functools import lru_cache

from flint import arb

from refimpl.engine.balls import ball, precision, working_bits
from refimpl.engine.static import capacitances
from refimpl.engine.wave.guide import Guide, Shape
from refimpl.engine.wave.layer_waves import poles_passed, slowest_wave
from refimpl.engine.wave.problem import Problem, wall_step
from refimpl.engine.wave.search import NoBoundMode, Search, Uncoupled
from refimpl.engine.wave.solve import margin_of
from refimpl.engine.wave.tables import Tables
from refimpl.model.accuracy import TooCoarse
from refimpl.model.solution import NEAR_LEAK, Neighbours, OtherMode
from refimpl.model.strips import Pattern, Strips

_LOG_ACCURACY = 12
_COUNTING_LOG_ACCURACY = 5
_RESOLUTION = 1e-4
_MOST_LISTED = 6
# With this many waves of the empty box above a point, the modes there are not worth counting exactly.
_MANY = 60
# A mode is close from this share of the static eps_eff upward.
_CLOSE = 0.75
_FAR = 0.6


def neighbours_of(section: Strips, freq: Fraction, eps_eff: Fraction, tables: Tables) -> Neighbours | None:
    """None if the search fails."""
    if section.box_width is None and section.pattern in (Pattern.STRIP, Pattern.EVEN_STRIPS):
        return Neighbours()
    shape = Shape.of(section, freq)
    margin = margin_of(shape)
    try:
        with precision(working_bits(_LOG_ACCURACY + margin)):
            problem = Problem(shape, None, slowest_wave(Guide(shape), 0), margin, tables)
            if section.box_width is None:
                return _near_wave(problem, ball(eps_eff))
            return _in_box(problem, ball(eps_eff).mid())
    except (TooCoarse, NoBoundMode):
        return None


def _near_wave(problem: Problem, own: arb) -> Neighbours:
    least = ball(problem.shape.section.lowest_er)
    return Neighbours(
        near_wave=problem.slowest.name if own - problem.slowest.gamma2 < NEAR_LEAK * (own - least) else None
    )


def _in_box(problem: Problem, own: arb) -> Neighbours:
    if _is_far_below_cutoff(problem):
        return Neighbours()
    search, rough = (Search(problem, x, problem.size_for(x)) for x in (_LOG_ACCURACY, _COUNTING_LOG_ACCURACY))

    def modes_above(gamma2: arb) -> int:
        poles = poles_passed(search.guide, gamma2, _MANY)
        return poles if poles >= _MANY else rough.count(gamma2)

    others = modes_above(search.lowest) - 1
    if others < 1:
        return Neighbours()
    far_below = (_FAR * ball(problem.shape.section.lowest_er).min(own / 2)).max(search.lowest).mid()
    if others <= poles_passed(search.guide, search.lowest, _MANY) and not poles_passed(
        search.guide, far_below, 1
    ):
        # Each of the others stems from a wave of the empty box, and those are all far faster.
        return Neighbours(has_others=True)
    level = (_CLOSE * _static_level(problem.shape.section, own)).max(search.lowest).mid()
    count = modes_above(level) - 1
    if count < 1:
        return Neighbours(has_others=True)
    own_mode, *close = (
        _rough_mode(search, slower_modes) for slower_modes in range(1 + min(count, _MOST_LISTED))
    )
    # For a given current on the strip, or voltage across the slot, the line's own mode has the least power.
    least = min(close, key=lambda other: other.power)
    if count <= _MOST_LISTED:
        return Neighbours(
            has_others=True, close=tuple(close), successor=least if least.power < own_mode.power else None
        )
    unlisted = "many" if count >= _MANY - 1 else str(count - len(close))
    return Neighbours(has_others=True, close=tuple(close), unlisted=unlisted)


def _is_far_below_cutoff(problem: Problem) -> bool:
    """A strip under a quarter wave wide has one mode, and moves those of the empty box only a little."""
    is_narrow = problem.shape.section.pattern is Pattern.STRIP and problem.shape.radians < math.pi / 4
    return is_narrow and bool(problem.slowest.gamma2 < _FAR * wall_step(Guide(problem.shape)))


def _rough_mode(search: Search, slower_modes: int) -> OtherMode:
    try:
        gamma2, slope = search.find(slower_modes, _RESOLUTION)
    except Uncoupled as wave:
        return OtherMode(slower_modes + 1, float(wave.gamma2), math.inf)
    return OtherMode(slower_modes + 1, float(gamma2), float(-slope * gamma2.sqrt()))


def _static_level(section: Strips, own: arb) -> arb:
    return own / 2 if section.pattern is Pattern.SLOT else own.min(arb(_static_eps_eff(section)))


@lru_cache(maxsize=2)
def _static_eps_eff(section: Strips) -> float:
    """The points of a sweep in frequency share it."""
    with precision(working_bits(2 * _LOG_ACCURACY)):
        (loaded, _), (empty, _) = capacitances([section, section.in_air()], 3, _LOG_ACCURACY)
        return float(loaded / empty)
