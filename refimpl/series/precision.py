"""Private mpmath contexts, and the passage between exact, floating and fixed-point numbers.

A function of this package that takes `ctx` cuts every series and quadrature where the rest falls below
`ctx.eps`. Its error is therefore absolute: a small multiple of `ctx.eps`, however small the result.
"""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeAlias

import mpmath

from refimpl.model.quantity import Enclosure, bits_for

Context: TypeAlias = Any
Real: TypeAlias = Any
Pair: TypeAlias = tuple[int, int]

# The radius allows for 10**GUARD_DIGITS times `ctx.eps`; the tests hold each equation to 100 times.
GUARD_DIGITS = 5
# Integer loops run this much finer than the context, so that their many roundings stay below `ctx.eps`.
_FIXED_GUARD_BITS = 32

# Contexts are private, but mpmath's caches of π, ln 2 and Bernoulli numbers are global and unguarded.
_MPMATH_CACHES = threading.RLock()


@contextmanager
def working(digits: float) -> Iterator[Context]:
    """A context of its own, in which `allowance` is at most 10**-digits."""
    with _MPMATH_CACHES:
        ctx = mpmath.MPContext()
        ctx.prec = working_bits(digits)
        yield ctx


def working_bits(digits: float) -> int:
    return bits_for(digits + GUARD_DIGITS) + 1


def allowance(ctx: Context) -> Real:
    """The absolute error charged to the result of any one equation."""
    return ctx.eps * 10**GUARD_DIGITS


def nepers(bits: int) -> float:
    """The x at which exp(−x) is negligible beside 2**-bits."""
    return bits * math.log(2) + 2


def power_terms(x: Fraction, bits: int) -> int:
    """The n at which x^2n is negligible beside 2**-bits, for 0 < x < 1."""
    return math.ceil(nepers(bits) / (2 * math.log1p(1 / x - 1)))


def real(ctx: Context, number: Fraction) -> Real:
    return ctx.fdiv(number.numerator, number.denominator)


def enclosure(midpoint: Real, radius: Real) -> Enclosure:
    return Enclosure(_fraction(midpoint), _fraction(radius))


def fixed_bits(ctx: Context) -> int:
    return int(ctx.prec) + _FIXED_GUARD_BITS


def to_fixed(number: Real, bits: int) -> int:
    return int(mpmath.libmp.to_fixed(number._mpf_, bits))


def from_fixed(ctx: Context, number: int, bits: int) -> Real:
    return ctx.mpf((number, -bits))


def _fraction(number: Real) -> Fraction:
    numerator, denominator = mpmath.libmp.to_rational(number._mpf_)
    return Fraction(int(numerator), int(denominator))
