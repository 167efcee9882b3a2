"""One line's references at many frequencies, from solutions at a few of them.

The results are smooth in log f, except where a mode starts to leak or crosses another. In each gap between
solutions, a polynomial through their neighbours must predict a new one near the middle. If it does, it is
made to pass through that one too and fills the gap, and the miss counts in its radius. If not, each half is a
new gap. At a kink one prediction may fit by chance, so the miss in the gap that was halved counts too.
"""

import math
import sys
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, takewhile
from typing import TypeAlias

from refimpl.model.quantity import Enclosure, Quantity
from refimpl.validation.reference import Reference

Solve: TypeAlias = Callable[[Sequence[Fraction]], Sequence[Reference]]

_FIRST_GAPS, _MOST_POINTS = 6, 8
# A miss is in units of the solutions' own radii. It counts as at least the first, and may be the second.
_LEAST_MISS, _MOST_MISS = 1.5, 6
_MARGIN = 3
# The weights of the miss in the gap that was halved, and of that with one point fewer.
_OF_THE_WHOLE, _OF_FEWER = 0.25, 0.5


def interpolated(freqs: Sequence[Fraction], solve: Solve) -> dict[Fraction, Reference]:
    """For those of these rising frequencies that it did not solve."""
    places = [math.log1p(x / freqs[0] - 1) for x in freqs]
    # Each gap is halved at least twice.
    if len(set(places)) < len(places) or len(freqs) <= 4 * _FIRST_GAPS:
        return {}
    points: dict[int, _Point] = {}
    found: dict[Fraction, Reference] = {}

    def add(rows: Sequence[int]) -> None:
        for row, reference in zip(rows, solve([freqs[x] for x in rows]), strict=True):
            points[row] = _Point(places[row], reference)

    shares = ((1 - math.cos(math.pi * step / _FIRST_GAPS)) / 2 for step in range(_FIRST_GAPS + 1))
    add(sorted({_nearest(places, share * places[-1], range(len(places))) for share in shares}))
    gaps: dict[tuple[int, int], _Fit | None] = dict.fromkeys(pairwise(points))
    while gaps := {(low, high): x for (low, high), x in gaps.items() if high - low > 1}:
        known = [points[row] for row in sorted(points)]
        middles = [_nearest(places, (places[a] + places[b]) / 2, range(a + 1, b)) for a, b in gaps]
        add(middles)
        tried, gaps = gaps, {}
        for ((low, high), whole), middle in zip(tried.items(), middles, strict=True):
            fit = _fit(known, known.index(points[low]), points[middle])
            misses = (
                fit and whole and {x: max(y, _OF_THE_WHOLE * whole.misses[x]) for x, y in fit.misses.items()}
            )
            if not (fit and misses) or max(misses.values()) > _MOST_MISS:
                gaps |= dict.fromkeys([(low, middle), (middle, high)], fit)
                continue
            for row in (x for x in range(low + 1, high) if x != middle):
                # Cautions grow with frequency, so it has the notes of the next solution above it.
                above = points[middle if row < middle else high].reference
                found[freqs[row]] = fit.at(places[row], misses, above)
    return found


class _Point:
    """A solution, at this logarithm of the frequency."""

    def __init__(self, place: float, reference: Reference) -> None:
        self.place, self.reference = place, reference

    @cached_property
    def balls(self) -> dict[str, tuple[float, float]]:
        return {name: (float(x), float(x.decimal_radius)) for name, x in self.reference.quantities.items()}

    @cached_property
    def kind(self) -> tuple[object, ...]:
        """No curve runs from a solution of one kind to one of another."""
        return self.reference.leak, tuple((name, not radius) for name, (_, radius) in self.balls.items())


class _Curve:
    """One result at some points. A positive one is interpolated by its logarithm."""

    def __init__(self, name: str, points: Sequence[_Point]) -> None:
        balls = [x.balls[name] for x in points]
        # An imaginary part or a coupling may be on its way through zero.
        self.is_log = all(0 < radius < value / 2 for value, radius in balls) and "imag" not in name
        if self.is_log:
            balls = [(math.log(value), -math.log1p(-radius / value)) for value, radius in balls]
        self.values, self.radii = [x for x, _ in balls], [x for _, x in balls]


class _Fit:
    """Each result's polynomial through the `points` and the `middle`, and how far the points miss that."""

    def __init__(self, points: Sequence[_Point], middle: _Point) -> None:
        self._points = [*points, middle]
        self._curves = {name: _Curve(name, self._points) for name in middle.balls}
        weights, fewer = _weights(middle.place, points), _with_one_fewer(middle.place, points)
        # A step anywhere in the gap makes the prediction miss by at least this share of its height.
        above = math.fsum(w for w, x in zip(weights, points, strict=True) if x.place > middle.place)
        lever = min(abs(above), abs(1 - above))
        tests = [(weights, 1 / lever if lever else sys.float_info.max), *((x, _OF_FEWER) for x in fewer)]
        self.misses = {
            name: max(share * abs(_dot([*own, -1], x.values)) for own, share in tests) / x.radii[-1]
            for name, x in self._curves.items()
            if x.radii[-1]
        }

    def at(self, place: float, misses: Mapping[str, float], above: Reference) -> Reference:
        """What is exact, as a loss of zero is, stays so."""
        weights, quantities = _weights(place, self._points), dict(above.quantities)
        for name, miss in misses.items():
            curve = self._curves[name]
            value = _dot(weights, curve.values)
            radius = _MARGIN * max(miss, _LEAST_MISS) * curve.radii[-1]
            radius += _dot([abs(x) for x in weights], curve.radii)
            if curve.is_log:
                value, radius = math.exp(value), math.exp(value) * math.expm1(radius)
            ball = Enclosure(Fraction(value), Fraction(radius))
            quantities[name] = Quantity.rounded(ball, above.digits, "estimated", quantities[name].unit)
        digits = min(x.reference.digits for x in self._points)
        return above._replace(quantities=quantities, digits=digits, is_interpolated=True)


def _fit(known: Sequence[_Point], low: int, middle: _Point) -> _Fit | None:
    """For the gap above the point `low`. The points that predict `middle` are chosen without its values."""
    if middle.reference.failure or not known[low].kind == middle.kind == known[low + 1].kind:
        return None
    return _Fit(min(_neighbourhoods(known, low), key=lambda x: _roughness(x, middle.place)), middle)


def _neighbourhoods(known: Sequence[_Point], low: int) -> Iterator[list[_Point]]:
    """Each run of points of one kind that holds the gap. Beside a kink, the best lies on one side of it."""
    below, above = (
        list(takewhile(lambda x: x.kind == known[low].kind, side[: _MOST_POINTS - 1]))
        for side in (known[low::-1], known[low + 1 :])
    )
    for count in range(1, len(below) + 1):
        for others in range(1, min(len(above), _MOST_POINTS - count) + 1):
            yield [*below[count - 1 :: -1], *above[:others]]


def _roughness(points: Sequence[_Point], place: float) -> float:
    """In radii: how far the polynomial moves without its first or last point, and what theirs add up to."""
    weights = _weights(place, points)
    changes = [[a - b for a, b in zip(weights, x, strict=True)] for x in _with_one_fewer(place, points)]
    curves = [_Curve(name, points) for name, (_, radius) in points[0].balls.items() if radius]
    moves = (max(abs(_dot(change, x.values)) / min(x.radii) for x in curves) for change in changes)
    return min(moves) + sum(map(abs, weights))


def _nearest(places: Sequence[float], place: float, rows: range) -> int:
    after = bisect_left(places, place, rows.start, rows.stop)
    return min((x for x in (after - 1, after) if x in rows), key=lambda x: abs(places[x] - place))


def _weights(place: float, points: Sequence[_Point]) -> list[float]:
    """Lagrange's polynomials in log f."""
    return [
        math.prod((place - x.place) / (own.place - x.place) for x in points if x is not own) for own in points
    ]


def _with_one_fewer(place: float, points: Sequence[_Point]) -> list[list[float]]:
    return [[0.0, *_weights(place, points[1:])], [*_weights(place, points[:-1]), 0.0]]


def _dot(weights: Sequence[float], values: Sequence[float]) -> float:
    return math.fsum(a * b for a, b in zip(weights, values, strict=True))
