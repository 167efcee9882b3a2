"""The width that gives a target impedance, and the line's results at that width."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from refimpl.lines.case import finite
from refimpl.lines.crossing import enclosed_zero, rounded
from refimpl.model.accuracy import Enclosed, refine
from refimpl.model.errors import InputError, LeakError
from refimpl.model.exact import brief, split_number
from refimpl.model.quantity import Enclosure
from refimpl.model.sweep import read_values
from refimpl.model.units import Reading, Written, read_plain

MAX_SYNTHESIS_DIGITS = 100
# Stands for the width until it is found. It fits between any walls.
UNKNOWN_WIDTH = Fraction(1, 10**100)
_OCTAVES = 30
_STEPS_IN_OCTAVE = 8
_EDGE_STEPS = 14
_LEAK_EDGE_STEPS = 6
# Where a typical width leaks, these powers of 4 times it are tried.
_LEAK_STEPS = (0, -1, 1, -2, 2, -3)
_SCAN_DIGITS = 5


class Family(NamedTuple):
    """A line at any width. `check` raises InputError outside the limits, and `scale` is a typical width.

    `name` is what the line calls its width. The impedance falls as a strip widens, and rises as a gap does.
    A `frugal` family has few digits to spare.
    """

    solve: Callable[[Fraction, int], Mapping[str, Enclosure]]
    check: Callable[[Fraction], None]
    scale: Fraction
    name: str
    frugal: bool

    def allows(self, width: Fraction) -> bool:
        try:
            self.check(width)
        except InputError:
            return False
        return True

    def some_width(self) -> Fraction:
        """One within the limits, near `scale`. Close walls can leave less than an octave."""
        for step in sorted(range(-_OCTAVES * _STEPS_IN_OCTAVE, _OCTAVES * _STEPS_IN_OCTAVE), key=abs):
            if self.allows(width := self.scale * rounded(Fraction(2 ** (step / _STEPS_IN_OCTAVE)), 3)):
                return width
        try:
            self.check(self.scale)
        except InputError as error:
            raise InputError(f"no {self.name} is within the limits; for a typical one, {error}") from None
        return self.scale


def read_targets(z0: object, width: object, name: str) -> list[Fraction]:
    """The target impedances, or none if the width is given."""
    if (z0 is None) == (width is None):
        raise InputError(f"give either {name} or z0, the impedance to find the {name} for.")
    targets = [] if z0 is None else finite(read_values(z0, "z0", _read_ohms), "z0")
    if any(target <= 0 for target in targets):
        raise InputError("z0 must be greater than zero.")
    return targets


def each(targets: Sequence[Fraction]) -> Sequence[Fraction | None]:
    """A job for each target, or one job with none."""
    return targets if targets else (None,)


def check_synthesis(family: Family, digits: int) -> None:
    if digits > MAX_SYNTHESIS_DIGITS:
        raise InputError(f"digits is {digits}, past the limit of {MAX_SYNTHESIS_DIGITS} for finding a size.")
    family.some_width()


def find_width(family: Family, key: str, target: Fraction, digits: int) -> dict[str, Enclosure]:
    """The width, and each result's range over the width's ball (Lemma 19)."""
    bracket = _bracket(family, key, target)

    def excess(width: Fraction, wanted: int) -> Enclosure:
        midpoint, radius = family.solve(width, wanted + (-1 if family.frugal else 2))[key]
        return Enclosure(midpoint - target, radius)

    def attempt(working_digits: int) -> Enclosed:
        asked = working_digits - 2 if family.frugal else working_digits
        width = enclosed_zero(excess, *bracket, asked)
        hulls = across_width(lambda end: family.solve(end, asked), width)
        return Enclosed({family.name: width} | {name: _widened(name, hulls) for name in hulls})

    return refine(attempt, digits).enclosures


def across_width(
    solve: Callable[[Fraction], Mapping[str, Enclosure]], width: Enclosure
) -> dict[str, Enclosure]:
    """Results at both ends of a width's ball, and between them. Only Lemma 19 says which stay between."""
    narrow, wide = (solve(width.midpoint + side * width.radius) for side in (-1, 1))
    return {name: _hull(narrow[name], wide[name]) for name in narrow}


def _bracket(family: Family, key: str, target: Fraction) -> tuple[Fraction, Fraction]:
    """Walk by octaves the way that the impedance should go, and then the other: dispersion can turn it."""
    impedances: dict[Fraction, Fraction] = {}
    leaks: list[LeakError] = []

    def is_bound(width: Fraction) -> bool:
        if width not in impedances and family.allows(width):
            try:
                impedances[width] = family.solve(width, _SCAN_DIGITS)[key].midpoint
            except LeakError as leak:
                leaks.append(leak)
        return width in impedances

    typical = family.some_width()
    start = next(filter(is_bound, (typical * Fraction(4) ** step for step in _LEAK_STEPS)), None)
    if start is None:
        raise leaks[0]
    too_high = impedances[start] > target
    likely = Fraction(2 if too_high == (family.name == "width") else 0.5)
    for factor in (likely, 1 / likely):
        for width, beyond in pairwise(_walk(family, is_bound, start, factor)):
            if (impedances[beyond] > target) != too_high:
                return width, beyond
    lowest, highest = (rounded(extreme(impedances.values()), 5) for extreme in (min, max))
    raise InputError(
        f"{key} of {brief(target)} ohm is out of reach: {family.name}s within the limits"
        f"{' that have a bound mode' if leaks else ''} give {brief(lowest)} to {brief(highest)} ohm."
    )


def _walk(
    family: Family, is_bound: Callable[[Fraction], bool], width: Fraction, factor: Fraction
) -> Iterator[Fraction]:
    """From `width` by steps of `factor`, and then as near as can be to the limits or to a leak."""
    yield width
    while is_bound(width * factor):
        yield (width := width * factor)
    beyond = width * factor
    if not family.allows(beyond):
        *_, beyond = width, *_closing_in(family.allows, width, beyond, _EDGE_STEPS)
    if is_bound(beyond):
        yield beyond
    else:
        yield from _closing_in(is_bound, width, beyond, _LEAK_EDGE_STEPS)


def _closing_in(
    holds: Callable[[Fraction], bool], inside: Fraction, outside: Fraction, steps: int
) -> Iterator[Fraction]:
    for _ in range(steps):
        middle = (inside + outside) / 2
        if holds(middle):
            yield (inside := middle)
        else:
            outside = middle


def _hull(one: Enclosure, other: Enclosure) -> Enclosure:
    low = min(one.midpoint - one.radius, other.midpoint - other.radius)
    high = max(one.midpoint + one.radius, other.midpoint + other.radius)
    return Enclosure((low + high) / 2, (high - low) / 2)


def _widened(name: str, hulls: Mapping[str, Enclosure]) -> Enclosure:
    """Only what follows from n, a ratio of two rising capacitances, may stray from between its ends."""
    midpoint, radius = hulls[name]
    ending = next((ending for ending in ("_even", "_odd") if name.endswith(ending)), "")
    air = hulls.get(f"c_air_over_eps0{ending}")
    if air is None or radius == 0 or name.removesuffix(ending) not in ("n", "eps_eff", "beta", "wavelength"):
        return hulls[name]
    return Enclosure(midpoint, radius + (midpoint + radius) * 2 * air.radius / (air.midpoint - air.radius))


def _read_ohms(value: object, name: str) -> Reading:
    if isinstance(value, str):
        number, unit = split_number(value, name)
        if unit.lower() in ("ohm", "ohms", "ω"):
            return Reading(number, Written.AS_NUMBER)
    return read_plain(value, name)
