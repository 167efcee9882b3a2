"""The first place at which a deviation reaches a given size, along a positive variable."""

import math
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from refimpl.model.accuracy import TooCoarse, refine
from refimpl.model.quantity import Enclosure

# From a place, and the digits to solve the line to, to the signed deviation there.
Deviation: TypeAlias = Callable[[Fraction, int], Enclosure]

_MOST_STEPS = 60
_PEAK_STEPS = 6


class NeverReached(Exception):
    def __init__(self, largest: Fraction) -> None:
        self.largest = largest


class ReachedAtStart(Exception):
    def __init__(self, deviation: Fraction) -> None:
        self.deviation = deviation


class _Crossing(NamedTuple):
    enclosures: dict[str, Enclosure]


def first_crossing(
    deviation: Deviation, error: Fraction, start: Fraction, end: Fraction, digits: int
) -> Enclosure:
    """The deviation is below `error` at one end of the enclosure and above it at the other.

    That no earlier crossing hides between the samples of the scan is not proved.
    """
    lost = math.ceil(-math.log10(error))

    def size(x: Fraction) -> Fraction:
        midpoint, radius = deviation(x, lost + 2)
        return abs(midpoint) if abs(midpoint) > radius else Fraction(0)

    inside, outside = _scan(size, error, start, end)

    def attempt(working_digits: int) -> _Crossing:
        def excess(x: Fraction) -> Enclosure:
            midpoint, radius = deviation(x, working_digits + lost)
            return Enclosure(abs(midpoint) - error, radius)

        root = _false_position(lambda x: excess(x).midpoint, inside, outside, working_digits + 2)
        radius = abs(root) / 10 ** (digits + 3) / 2
        (below, below_radius), (above, above_radius) = excess(root - radius), excess(root + radius)
        if below * above > 0 or abs(below) <= below_radius or abs(above) <= above_radius:
            raise TooCoarse
        return _Crossing({"place": Enclosure(root, radius)})

    return refine(attempt, digits).enclosures["place"]


def _scan(
    size: Callable[[Fraction], Fraction], error: Fraction, start: Fraction, end: Fraction
) -> tuple[Fraction, Fraction]:
    """Neighbouring samples within the error and past it. Steps shorten near it, and peaks are looked into."""
    samples = [(start, size(start))]
    if samples[0][1] >= error:
        raise ReachedAtStart(samples[0][1])
    while (last := samples[-1])[0] != end:
        ratio = (
            Fraction(4)
            if last[1] < error / 1000
            else Fraction(3, 2)
            if last[1] < error / 8
            else Fraction(8, 7)
        )
        x = min(_rounded(last[0] * ratio, 4), end) if end > start else max(_rounded(last[0] / ratio, 4), end)
        samples.append((x, size(x)))
        if samples[-1][1] >= error:
            return last[0], x
        if len(samples) > 2 and last[1] > max(samples[-3][1], samples[-1][1], error / 2):
            peak = _peak(size, samples[-3][0], x)
            if size(peak) >= error:
                return samples[-3][0], peak
    raise NeverReached(max(value for _, value in samples))


def _peak(size: Callable[[Fraction], Fraction], a: Fraction, b: Fraction) -> Fraction:
    for _ in range(_PEAK_STEPS):
        near, far = a + (b - a) * 2 / 5, a + (b - a) * 3 / 5
        a, b = (a, far) if size(near) > size(far) else (near, b)
    return (a + b) / 2


def _false_position(
    function: Callable[[Fraction], Fraction], a: Fraction, b: Fraction, digits: int
) -> Fraction:
    """Anderson and Björck's variant, which converges faster than linearly and never leaves the bracket."""
    fa, fb = function(a), function(b)
    for _ in range(_MOST_STEPS):
        if fa == fb:
            break
        x = _rounded(b - fb * (b - a) / (fb - fa), digits + 3)
        if abs(x - b) * 10**digits <= abs(x):
            return x
        fx = function(x)
        if fx * fb < 0:
            a, fa = b, fb
        else:
            fa *= 1 - fx / fb if abs(fx) < abs(fb) else Fraction(1, 2)
        b, fb = x, fx
    raise TooCoarse


def _rounded(number: Fraction, digits: int) -> Fraction:
    return Fraction(
        Context(prec=digits, traps=[]).divide(Decimal(number.numerator), Decimal(number.denominator))
    )
