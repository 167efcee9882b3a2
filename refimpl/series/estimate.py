"""From an equation's absolute accuracy to a Quantity with the relative accuracy asked for."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

from refimpl.model.accuracy import refine
from refimpl.model.microstrip import Microstrip
from refimpl.model.quantity import ENCLOSED_EXTRA_DIGITS, Enclosure, Quantity
from refimpl.series import limits
from refimpl.series.precision import Context, Real, allowance, enclosure, working, working_bits
from refimpl.series.reduction import decay, plane_decay, wall_decay


class _Single(NamedTuple):
    enclosures: Mapping[str, Enclosure]


def estimate(
    compute: Callable[[Context], Real],
    digits: int,
    *,
    lost: float,
    work: Callable[[int], float],
    cause: str,
) -> Quantity:
    """The value of one equation, whose error is the `allowance`. See `estimate_scaled`."""
    return estimate_scaled(lambda ctx: (compute(ctx), 1), digits, lost=lost, work=work, cause=cause)


def estimate_scaled(
    compute: Callable[[Context], tuple[Real, Real]],
    digits: int,
    *,
    lost: float,
    work: Callable[[int], float],
    cause: str,
    unit: str = "",
) -> Quantity:
    """`compute` gives a value, and how many times the `allowance` its error is.

    `lost` guesses the zeros after the decimal point; a wrong guess costs only time. `work` predicts the cost
    at a precision in bits, and `cause` describes the problem if that is too much.
    """

    def attempt(wanted: int) -> _Single:
        with working(wanted + lost) as ctx:
            value, scale = compute(ctx)
            return _Single({"value": enclosure(value, scale * allowance(ctx))})

    limits.check_work(work(working_bits(digits + ENCLOSED_EXTRA_DIGITS + lost)), digits, cause)
    return Quantity.rounded(refine(attempt, digits).enclosures["value"], digits, "estimated", unit)


def exact_zero(digits: int) -> Quantity:
    return Quantity.rounded(Enclosure(Fraction(0), Fraction(0)), digits, "estimated")


def lost_in_p(q: int, l: int, line: Microstrip) -> float:
    return _lost_in_decay(0 if q == l else q + l, decay(line)) + math.log10(line.er)


def lost_in_s(q: int, l: int, fill: Fraction) -> float:
    return _lost_in_decay(0 if q == l else q + l, wall_decay((1 / fill - 1) / 2))


def lost_in_f(q: int, l: int, z: Fraction) -> float:
    return _lost_in_decay(max(1, q + l), plane_decay(1 / (2 * z)))


def _lost_in_decay(power: int, rate: float) -> float:
    """Apart from a singular diagonal, the entries of a matrix fall no faster than about ρ^−2(q+l)."""
    return 4 + 2 * power * rate / math.log(10)
