import decimal
from fractions import Fraction
from types import SimpleNamespace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from refimpl import AccuracyError, Quantity
from refimpl.model.accuracy import TooCoarse, refine
from refimpl.model.quantity import Enclosure

from support import fraction

numbers = st.fractions(min_value=Fraction(1, 10**12), max_value=10**12)
offsets = st.fractions(min_value=-1, max_value=1)


def printed(truth, digits, offset):
    radius = truth / (10 ** (digits + 3) + 1)
    enclosure = Enclosure(truth + offset * radius, radius)
    assert enclosure.has_digits(digits + 3)
    return Quantity.rounded(enclosure, digits, "proved"), enclosure


@settings(max_examples=300)
@given(numbers, st.integers(1, 40), st.integers(1, 3), offsets, offsets)
@example(Fraction("9.995"), 1, 1, -1, 1)
@example(Fraction("9.99995"), 1, 1, 1, -1)
@example(Fraction(10), 3, 1, -1, 1)
def test_rounding_keeps_the_enclosure_and_balls_nest(truth, digits, more, offset, other_offset):
    coarse, (midpoint, radius) = printed(truth, digits, offset)
    assert coarse.contains(midpoint - radius)
    assert coarse.contains(midpoint + radius)
    assert coarse.decimal_radius.scaleb(digits) <= coarse.decimal
    assert coarse.contains(printed(truth, digits + more, other_offset)[0])


@given(numbers, st.integers(1, 200), offsets)
def test_text_and_mpmath_forms_hold_the_truth(truth, digits, offset):
    quantity, _ = printed(truth, digits, offset)
    assert abs(Fraction(quantity.value_text) - truth) <= Fraction(quantity.radius_text)
    assert abs(fraction(quantity.value) - truth) <= fraction(quantity.radius)


def test_the_callers_decimal_context_does_not_matter():
    expected, _ = printed(Fraction(1, 3), 30, 0)
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_FLOOR, traps=[decimal.Inexact]):
        quantity, _ = printed(Fraction(1, 3), 30, 0)
        assert repr(quantity) == repr(expected) == f"0.{'3' * 32} ± 6e-33 (proved)"


def reaching(digits):
    return SimpleNamespace(enclosures={"x": Enclosure(Fraction(1), Fraction(1, 10**digits))})


def test_refine_makes_up_for_lost_digits():
    def attempt(working):
        if working < 30:
            raise TooCoarse
        return reaching(working - 40)

    assert refine(attempt, 20).enclosures["x"].has_digits(23)


def test_refine_says_how_far_it_got():
    with pytest.raises(AccuracyError, match="only 9 of the 20 digits"):
        refine(lambda _: reaching(12), 20)
