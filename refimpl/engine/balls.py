"""Precision, and the conversions between exact numbers and balls."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, ctx, fmpq

from refimpl.model.accuracy import TooCoarse
from refimpl.model.quantity import Enclosure

# FLINT's precision is global to the process, so threads must take turns.
_PRECISION_LOCK = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    with _PRECISION_LOCK:
        before = ctx.prec
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = before


def require(holds: bool, hypothesis: str) -> None:
    """Check a hypothesis of a lemma. Unlike `assert`, this survives `python -O`."""
    if not holds:
        raise ValueError(f"a proof needs that {hypothesis}")


def ball(number: Fraction) -> arb:
    return arb(fmpq(number.numerator, number.denominator))


def plus_or_minus(bound: arb) -> arb:
    """A ball around zero that holds every error of at most `bound`."""
    if not bound.is_finite():
        raise TooCoarse
    return arb(0, bound.abs_upper())


def square(x: arb) -> arb:
    """x**2 is NaN on a ball around zero."""
    return x * x


def enclosure(x: arb) -> Enclosure:
    if not x.is_finite():
        raise TooCoarse
    return Enclosure(_fraction(x.mid()), _fraction(x.rad()))


def _fraction(exact: arb) -> Fraction:
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
