"""A cross-section's modes to so many digits. The radius is from a coarser mesh."""

import math
from fractions import Fraction

from refimpl.engine.guided.line import ROUGH, Line, identified
from refimpl.engine.guided.problem import Symmetry
from refimpl.engine.guided.results import Results, results
from refimpl.engine.guided.search import nearest
from refimpl.engine.meshed.solve import working
from refimpl.model.accuracy import TooCoarse, TooLarge
from refimpl.model.causal import Causal
from refimpl.model.constants import Eta0
from refimpl.model.errors import AccuracyError
from refimpl.model.quantity import Enclosure
from refimpl.model.section import Point, Section
from refimpl.model.solution import Solution

# The step in log accuracy from each mesh to the next.
_STEP = 4.5
_MARGIN, _MARGIN_FOR_METAL, _MOST_LOG_ACCURACY = 2.2, 0.7, 35.0
# The radius has one digit more than was asked for. Two meshes must agree this many times better.
_GUARD_DIGITS, _CAUTION = 1, 2


def solve_guided(
    section: Section,
    freq: Fraction,
    digits: int,
    eta0: Eta0,
    symmetry: Symmetry = Symmetry.WHOLE,
    path: tuple[Point, Point] | None = None,
    may_leak: bool = False,
    causal: Causal | None = None,
) -> Solution:
    """`path` is the voltage's, from the signal to the ground, and horizontal or vertical.

    The sheets of a slot are signals, and its path runs from the right one's edge to x = 0.
    """
    line = identified(section, freq, eta0, symmetry, path, may_leak, causal)
    margin = _MARGIN + _MARGIN_FOR_METAL * any(x.metal for x in line.problem.ers)
    tolerance, eps_effs, last, reached = 10.0 ** -(digits + _GUARD_DIGITS), line.rough.eps_effs, None, 0
    log_accuracy = min(max(ROUGH, margin - math.log(tolerance)), _MOST_LOG_ACCURACY - _STEP)
    while log_accuracy <= _MOST_LOG_ACCURACY:
        try:
            eps_effs, level = _level(line, eps_effs, log_accuracy, freq, eta0)
        except TooCoarse:
            break
        except TooLarge:
            if not reached:
                raise
            break
        if last:
            worst = max(abs(x - last[key][0]) / size for key, (x, size) in level.items() if size)
            if worst <= tolerance / _CAUTION:
                return _solution(line, level, tolerance)
            reached = max(reached, math.floor(-math.log10(_CAUTION * worst)) - _GUARD_DIGITS)
        last, log_accuracy = level, log_accuracy + _STEP
    if not reached:
        raise AccuracyError(
            "the line's own mode did not settle from one mesh to the next, as happens near a leak's "
            "threshold: change --freq a little, or add --quasi-static."
        )
    raise AccuracyError(f"only {reached} of the {digits} digits asked for were reached: ask for fewer.")


def _level(
    line: Line, eps_effs: list[complex], log_accuracy: float, freq: Fraction, eta0: Eta0
) -> tuple[list[complex], Results]:
    with working(40, 1):
        measures = line.measures(eps_effs, log_accuracy)
        found = nearest(measures, eps_effs, max(1e-13, math.exp(-log_accuracy) / 30))
        return found.eps_effs, results(measures, found, freq, eta0)


def _solution(line: Line, level: Results, tolerance: float) -> Solution:
    """The radius is no smaller where two meshes agree better, since that may be by chance."""
    bound = max([0.0, *(wave.eps_eff for wave in line.waves)])
    return Solution(
        {key: Enclosure(Fraction(x), Fraction(tolerance * size)) for key, (x, size) in level.items()},
        charge=(),
        leaks_into=line.leaks,
        rivals=tuple((x.real, share) for x, share in line.rough.rivals if x.real > bound),
        near_wave=line.near_wave,
        static_leak=line.static_leak,
        has_loose_grounds=line.has_loose_grounds,
    )
