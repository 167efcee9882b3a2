"""The width that gives a target impedance, and the line's results at that width."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.lines.case import finite
from refimpl.lines.crossing import enclosed_zero, rounded
from refimpl.model.accuracy import Enclosed, refine
from refimpl.model.errors import InputError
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
_SCAN_DIGITS = 5


class Family(NamedTuple):
    """A line at any width. `check` raises InputError outside the limits, and `scale` is a typical length."""

    solve: Callable[[Fraction, int], Mapping[str, Enclosure]]
    check: Callable[[Fraction], None]
    scale: Fraction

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
            raise InputError(f"no width is within the limits; for a typical one, {error}") from None
        return self.scale


def read_targets(z0: object, width: object) -> list[Fraction]:
    """The target impedances, or none if the width is given."""
    if (z0 is None) == (width is None):
        raise InputError("give either width or z0, the impedance to find the width for.")
    targets = [] if z0 is None else finite(read_values(z0, "z0", _read_ohms), "z0")
    if any(target <= 0 for target in targets):
        raise InputError("z0 must be greater than zero.")
    return targets


def each(targets: Sequence[Fraction]) -> Sequence[Fraction | None]:
    """A job for each target, or one job with none."""
    return targets if targets else (None,)


def check_synthesis(family: Family, digits: int) -> None:
    if digits > MAX_SYNTHESIS_DIGITS:
        raise InputError(f"digits is {digits}, past the limit of {MAX_SYNTHESIS_DIGITS} for finding a width.")
    family.some_width()


def find_width(family: Family, key: str, target: Fraction, digits: int) -> dict[str, Enclosure]:
    """The width, and each result's range over the width's ball (Lemma 19)."""
    bracket = _bracket(family, key, target)

    def excess(width: Fraction, wanted: int) -> Enclosure:
        midpoint, radius = family.solve(width, wanted + 2)[key]
        return Enclosure(midpoint - target, radius)

    def attempt(working_digits: int) -> Enclosed:
        width = enclosed_zero(excess, *bracket, working_digits)
        narrow, wide = (
            family.solve(width.midpoint + side * width.radius, working_digits) for side in (-1, 1)
        )
        hulls = {name: _hull(narrow[name], wide[name]) for name in narrow}
        return Enclosed({"width": width} | {name: _widened(name, hulls) for name in hulls})

    return refine(attempt, digits).enclosures


def _bracket(family: Family, key: str, target: Fraction) -> tuple[Fraction, Fraction]:
    """The impedance falls as the strip widens, so this walks by octaves towards the target."""

    def impedance(width: Fraction) -> Fraction:
        return family.solve(width, _SCAN_DIGITS)[key].midpoint

    start = width = family.some_width()
    too_high = impedance(width) > target
    factor = Fraction(2 if too_high else 0.5)
    while (beyond := _towards(family, width, factor)) != width:
        if (impedance(beyond) > target) != too_high:
            return width, beyond
        width = beyond
    other = start
    while (beyond := _towards(family, other, 1 / factor)) != other:
        other = beyond
    lowest, highest = sorted(rounded(impedance(end), 5) for end in (width, other))
    raise InputError(
        f"{key} of {brief(target)} ohm is out of reach: widths within the limits give {brief(lowest)} to "
        f"{brief(highest)} ohm."
    )


def _towards(family: Family, width: Fraction, factor: Fraction) -> Fraction:
    """`width` times `factor`, or as near to that as the limits allow."""
    beyond = width * factor
    if family.allows(beyond):
        return beyond
    inside = width
    for _ in range(_EDGE_STEPS):
        middle = (inside + beyond) / 2
        inside, beyond = (middle, beyond) if family.allows(middle) else (inside, middle)
    return inside


def _hull(one: Enclosure, other: Enclosure) -> Enclosure:
    low = min(one.midpoint - one.radius, other.midpoint - other.radius)
    high = max(one.midpoint + one.radius, other.midpoint + other.radius)
    return Enclosure((low + high) / 2, (high - low) / 2)


def _widened(name: str, hulls: Mapping[str, Enclosure]) -> Enclosure:
    """Only n and eps_eff, as ratios of two rising capacitances, may stray from between their ends."""
    midpoint, radius = hulls[name]
    ending = next((ending for ending in ("_even", "_odd") if name.endswith(ending)), "")
    air = hulls.get(f"c_air_over_eps0{ending}")
    if air is None or radius == 0 or name.removesuffix(ending) not in ("n", "eps_eff"):
        return hulls[name]
    return Enclosure(midpoint, radius + (midpoint + radius) * 2 * air.radius / (air.midpoint - air.radius))


def _read_ohms(value: object, name: str) -> Reading:
    if isinstance(value, str):
        number, unit = split_number(value, name)
        if unit.lower() in ("ohm", "ohms", "ω"):
            return Reading(number, Written.AS_NUMBER)
    return read_plain(value, name)
