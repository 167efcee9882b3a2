"""The tails' moments between a strip or slot and its image or a wall, by Gauss–Chebyshev (Lemma 15)."""

import math
from fractions import Fraction
from itertools import chain

from flint import arb, arb_mat

from refimpl.engine.balls import ball, plus_or_minus, precision
from refimpl.engine.gauss import chebyshev_rule
from refimpl.engine.wave.tail_series import TailSeries

_SHARES = (0.98, 0.9, 0.7, 0.5, 0.3, 0.1, 0.03, 0.01)
# The tails are evaluated at about this many distances at a time, which bounds the memory.
_BLOCK = 1024


def image_reach(box_width: Fraction | None, farthest: Fraction) -> Fraction:
    """The longest distance that the series must reach, with a little room for rounding."""
    return Fraction(1025, 1024) * (farthest if box_width is None else min(farthest, box_width / 2))


def mirror_moments(
    series: TailSeries, separation: Fraction, size: int, log_accuracy: float
) -> list[list[arb]]:
    """For each s, the lower triangle of ∬ σ_n σ_l G_s(separation + x + x′), row by row."""
    box_width = series.walls.box_width
    clearance = (separation if box_width is None else min(separation, box_width - separation)) - 1
    terms, errors = _rule_length(series, clearance, log_accuracy)
    with precision(series.bits):
        points, table = chebyshev_rule(size, terms)
        offset = ball(separation)
        distances = [offset + x + other for i, x in enumerate(points) for other in points[: i + 1]]
        blocks = [series.values(distances[i : i + _BLOCK]) for i in range(0, len(distances), _BLOCK)]
    places = [
        max(i, j) * (max(i, j) + 1) // 2 + min(i, j) for i in range(len(points)) for j in range(len(points))
    ]
    moments, transposed = [], table.transpose()
    for s, error in enumerate(errors):
        values = list(chain.from_iterable(block[s] for block in blocks))
        matrix = table * arb_mat(len(points), len(points), [values[place] for place in places]) * transposed
        moments.append([matrix[n, l] + error for n in range(size) for l in range(n + 1)])
    return moments


def wall_moments(series: TailSeries, size: int, log_accuracy: float) -> arb_mat:
    """In row s and column l, ∫ σ_l G_s(a/2 + x) for the even orders of a single slot."""
    assert series.walls.box_width is not None
    distance = series.walls.box_width / 2
    terms, errors = _rule_length(series, distance, log_accuracy)
    with precision(series.bits):
        points, table = chebyshev_rule(2 * size - 1, terms)
        values = arb_mat(series.values([ball(distance) + x for x in points]))
    rows = (values * table.transpose()).tolist()
    return arb_mat(
        [
            [(-1) ** l * row[2 * l] + error for l in range(size)]
            for row, error in zip(rows, errors, strict=True)
        ]
    )


def aliasing_error(start: arb, clearance: arb, tau: arb, terms: int, s: int) -> arb:
    """What the rules can miss in any moment of G_s, which is analytic within `clearance` of the centre."""
    room = clearance - tau.cosh()
    if not (room > 0 and tau > 0 and terms > 0):
        return arb.pos_inf()
    return 4 * (start * tau.sinh()).exp() / (room * start ** (2 * s + 1) * (terms * tau).expm1())


def _rule_length(series: TailSeries, clearance: Fraction, log_accuracy: float) -> tuple[int, list[arb]]:
    """The shortest rules that err by about exp(−log_accuracy), and for each s a ball around every error."""
    start = float(series.start)

    def length(share: float) -> tuple[int, float]:
        room = (1 - share) * float(clearance - 1)
        tau = math.acosh(float(clearance) - room)
        return math.ceil(
            max(1, log_accuracy + start * math.sinh(tau) + math.log(4 / (room * start))) / tau
        ), tau

    terms, tau = min(map(length, _SHARES))
    return terms, [
        cut + plus_or_minus(aliasing_error(series.start, ball(clearance), arb(tau), terms, s))
        for s, cut in enumerate(series.cuts)
    ]
