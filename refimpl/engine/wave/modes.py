"""Every mode of a closed box with Re Γ² above a limit. The count and the radii are estimated."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from flint import acb, arb

from refimpl.engine.balls import enclosure, plus_or_minus, precision, working_bits
from refimpl.engine.wave.box import BoxDeterminant
from refimpl.engine.wave.guide import Guide, Shape
from refimpl.engine.wave.planning import choose_size
from refimpl.engine.wave.zeros import Rectangle, Unfinished, Zeros
from refimpl.model.accuracy import TooCoarse, refine
from refimpl.model.errors import AccuracyError
from refimpl.model.quantity import Enclosure
from refimpl.model.solution import BoxMode, ModeSolution
from refimpl.model.strips import Strips

_SEARCH_LOG_ACCURACY = 24
_SPARE_LOG_ACCURACY = 8
_SYMMETRIES = ("even", "odd")


def solve_modes(
    section: Strips, freq: Fraction, lowest: Fraction, digits: int, order: int | None
) -> ModeSolution:
    search = _Search(section, freq, lowest, order)
    rough = cache(search.rough)

    def attempt(working_digits: int) -> ModeSolution:
        log_accuracy = (working_digits + 2) * math.log(10)
        modes = [mode for parity in (0, 1) for mode in search.polished(parity, rough(parity), log_accuracy)]
        wanted = [mode for mode in modes if mode.real.midpoint + mode.real.radius >= lowest]
        wanted.sort(key=lambda mode: (-mode.real.midpoint, -mode.imag.midpoint))
        return ModeSolution(tuple(wanted), search.region.right, search.region.top)

    return refine(attempt, digits)


def region_of(er: float, lowest: float) -> Rectangle:
    """A rectangle that holds every mode with Re Γ² ≥ lowest (Lemma 24), with room around them."""
    half_spread = (math.sqrt(er) - 1) / 2
    room = 0.05 * (er - min(lowest, 0))
    height = math.ceil(2 * half_spread * math.sqrt(max(half_spread**2 - lowest, 0)) + room)
    # Limits such as 0 and 1 can be modes themselves, and the contour must not meet one.
    return Rectangle(min(lowest, er) - 0.0137 * room, math.ceil(er + room), -height, height)


class _Search:
    def __init__(self, section: Strips, freq: Fraction, lowest: Fraction, order: int | None) -> None:
        self._shape, self._order = Shape.of(section, freq), order
        er = float(section.highest_er)
        self.region = region_of(er, float(lowest))
        self._margin = 0.03 * (self.region.right - self.region.left)
        farthest = (
            math.hypot(max(er - self.region.left, self.region.right - 1), self.region.top) + 2 * self._margin
        )
        self._radius = self._shape.radians * math.sqrt((farthest + 1) / er)

    def rough(self, parity: int) -> list[acb]:
        """Most modes are waves of the empty box that the strip has moved, so the poles are the guesses."""
        with precision(2 * working_bits(_SEARCH_LOG_ACCURACY)):
            determinant = self._determinant(parity, _SEARCH_LOG_ACCURACY, 0)
            zeros = Zeros(determinant, self.region, self._margin, arb(-_SEARCH_LOG_ACCURACY).exp())
            try:
                zeros.complete([acb(pole) for pole in determinant.poles], self._margin / 100)
            except Unfinished:
                raise AccuracyError(
                    f"the search found {len(zeros.found)} {_SYMMETRIES[parity]} modes, but could not "
                    "confirm that they are all."
                ) from None
        return [zero for zero in zeros.found if self.region.holds(complex(zero))]

    def polished(self, parity: int, rough: Sequence[acb], log_accuracy: float) -> list[BoxMode]:
        """Each zero at two resolutions. A double zero, or one on a pole, costs half the precision."""
        with precision(2 * working_bits(log_accuracy + _SPARE_LOG_ACCURACY)):
            tolerance = arb(-log_accuracy - _SPARE_LOG_ACCURACY).exp()
            coarse = self._moved(self._determinant(parity, log_accuracy, 0), rough, tolerance, 1e-7)
            determinant = self._determinant(parity, log_accuracy + _SPARE_LOG_ACCURACY, 1)
            fine = self._moved(determinant, coarse, tolerance, max(1e-300, math.exp(-0.7 * log_accuracy)))
            modes, unpaired = [], 0
            for before, zero in zip(coarse, fine, strict=True):
                radius = (abs(zero - before) + 100 * tolerance * abs(zero).max(arb(1))).upper()
                real, imag = (enclosure(part + plus_or_minus(radius)) for part in (zero.real, zero.imag))
                if abs(real.midpoint) <= real.radius:
                    # A mode at cutoff has no digits to give, only a distance from zero.
                    real = Enclosure(Fraction(0), 2 * real.radius)
                if abs(imag.midpoint) <= imag.radius:
                    sides = (determinant(acb(zero.real + step)).real for step in (-radius, radius))
                    # A change of sign shows a real zero. A double one may hide a pair just off the axis.
                    doubt = Fraction(0) if next(sides) * next(sides) < 0 else 2 * imag.radius
                    modes.append(BoxMode(_SYMMETRIES[parity], real, Enclosure(Fraction(0), doubt)))
                elif imag.midpoint > 0:
                    modes += [
                        BoxMode(_SYMMETRIES[parity], real, Enclosure(y, imag.radius))
                        for y in (imag.midpoint, -imag.midpoint)
                    ]
                    unpaired += 1
                else:
                    unpaired -= 1
        if unpaired:
            raise TooCoarse
        return modes

    def _moved(
        self, determinant: BoxDeterminant, starts: Sequence[acb], tolerance: arb, spread: float
    ) -> list[acb]:
        zeros = Zeros(determinant, self.region, self._margin, tolerance)
        for start in starts:
            # A zero that strays far has been mistaken for another.
            if not (zeros.seek(start, spread) and abs(zeros.found[-1] - start) < self._margin / 1000):
                raise TooCoarse
        return zeros.found

    def _determinant(self, parity: int, log_accuracy: float, spare_terms: int) -> BoxDeterminant:
        size = choose_size(self._shape.section, self._radius, log_accuracy) + 1 + spare_terms
        if self._order is not None:
            size = self._order // 2 + 1
        lowest = self.region.left - 2 * self._margin
        return BoxDeterminant(Guide(self._shape), parity, lowest, self._radius, size, log_accuracy + 6)
