"""Every zero of an analytic function in a rectangle: Muller's method finds, the argument principle counts."""

import cmath
import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

from flint import acb, arb

_MOST_ITERATIONS = 60
_MOST_HALVINGS = 40
_MOST_SPLITS = 40
_FIRST_SAMPLES = 8


class Unfinished(Exception):
    """The zeros that were found do not add up to the count."""


class Rectangle(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    def holds(self, z: complex, margin: float = 0) -> bool:
        return (
            self.left - margin < z.real < self.right + margin
            and self.bottom - margin < z.imag < self.top + margin
        )

    def halves(self) -> tuple["Rectangle", "Rectangle"]:
        """The cut is off centre, so that it never runs along the real axis, where most zeros lie."""
        width, height = self.right - self.left, self.top - self.bottom
        if width > height:
            cut = self.left + 0.4817 * width
            return self._replace(right=cut), self._replace(left=cut)
        cut = self.bottom + 0.4817 * height
        return self._replace(top=cut), self._replace(bottom=cut)


class Zeros:
    """The zeros found so far are divided out, so that a close or equal neighbour is found in its turn."""

    def __init__(
        self, function: Callable[[acb], acb], region: Rectangle, margin: float, tolerance: arb
    ) -> None:
        """`function` is analytic within `margin` of the region. `tolerance` is relative to max(1, |z|)."""
        self.found: list[acb] = []
        self._function, self._region, self._margin, self._tolerance = function, region, margin, tolerance
        self._samples: dict[complex, acb] = {}

    def seek(self, start: acb, spread: float) -> bool:
        """Look for one more zero from `start`."""
        zero = self._muller([start + acb(spread * step) for step in (1 + 0.3j, -0.9 + 0.2j, 0.1 - 0.4j)])
        if zero is not None:
            self.found.append(zero)
        return zero is not None

    def complete(self, guesses: Iterable[acb], spread: float) -> None:
        """Find every zero in the region: from the guesses, then wherever the count says that one is left."""
        for guess in guesses:
            self.seek(guess, spread)
        self._hunt(self._region, _MOST_SPLITS)
        if self._remaining(self._region)[0]:
            raise Unfinished

    def _hunt(self, part: Rectangle, splits: int) -> None:
        while True:
            count, centroid = self._remaining(part)
            if count == 0:
                return
            if count < 0 or splits == 0:
                raise Unfinished
            if not self.seek(acb(centroid), min(part.right - part.left, part.top - part.bottom) / 50):
                break
        for half in part.halves():
            self._hunt(half, splits - 1)

    def _remaining(self, part: Rectangle) -> tuple[int, complex]:
        """How many zeros of the rectangle are not yet found, and about where their mean lies."""
        left, right, bottom, top = part
        corners = [complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)]
        points = [
            a + (b - a) * i / _FIRST_SAMPLES
            for a, b in pairwise([*corners, corners[0]])
            for i in range(_FIRST_SAMPLES)
        ]
        steps = [
            step for a, b in pairwise([*points, points[0]]) for step in self._log_steps(a, b, _MOST_HALVINGS)
        ]
        count = round(sum(change.imag for _, change in steps) / math.tau)
        return count, sum(z * change for z, change in steps) / (1j * math.tau * max(count, 1))

    def _log_steps(self, a: complex, b: complex, halvings: int) -> list[tuple[complex, complex]]:
        """Changes of the logarithm from a to b, with their places, in steps too short to miss a turn."""
        middle = (a + b) / 2
        values = [self._deflated(acb(z), self._sample(z)) for z in (a, middle, b)]
        ratios = [complex(after / before) for before, after in pairwise(values)]
        if all(abs(ratio - 1) < 0.6 for ratio in ratios) and abs(ratios[0] - ratios[1]) < 0.2:
            return [((a + middle) / 2, cmath.log(ratios[0])), ((middle + b) / 2, cmath.log(ratios[1]))]
        if halvings == 0:
            raise Unfinished
        return self._log_steps(a, middle, halvings - 1) + self._log_steps(middle, b, halvings - 1)

    def _sample(self, z: complex) -> acb:
        if z not in self._samples:
            self._samples[z] = self._function(acb(z))
        return self._samples[z]

    def _deflated(self, z: acb, value: acb) -> acb:
        return (value / math.prod((z - zero for zero in self.found), start=acb(1))).mid()

    def _muller(self, points: list[acb]) -> acb | None:
        a, b, c = (z.mid() for z in points)
        fa, fb, fc = (self._deflated(z, self._function(z)) for z in (a, b, c))
        for _ in range(_MOST_ITERATIONS):
            slope = (fc - fb) / (c - b)
            curve = (slope - (fb - fa) / (b - a)) / (c - a)
            slope = (slope + curve * (c - b)).mid()
            root = (slope * slope - 4 * fc * curve).mid().sqrt()
            step = (2 * fc / max(slope + root, slope - root, key=lambda z: abs(z).mid()).mid()).mid()
            z = (c - step).mid()
            if not (z.is_finite() and self._region.holds(complex(z), self._margin)):
                return None
            if abs(step) < self._tolerance * abs(z).max(arb(1)):
                return z
            a, b, c, fa, fb, fc = b, c, z, fb, fc, self._deflated(z, self._function(z))
        return None
