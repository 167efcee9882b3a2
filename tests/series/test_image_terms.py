"""Eqs. (13), (15) and (16)."""

from fractions import Fraction
from math import prod

import pytest

from refimpl.series import I_ql, f_ql, f_ql_integral
from refimpl.series.image_term import f_coefficient


def printed_coefficient(q, l, n):
    """The coefficient of z^2n in (16), factor by factor as transcribed."""
    s, d = q + l, abs(q - l)
    value = (
        Fraction((-1) ** (n + 1), 2 * n)
        * Fraction(prod(range(1, 2 * n, 2)), prod(range(2, 2 * n + 1, 2))) ** 2
    )
    if s:
        value *= Fraction(prod(range(n + 1 - s, n + 1)), prod(range(n, n + s + 1)))
    return value * Fraction(prod(range(n + 1 - d, n + 1)), prod(range(n + 1, n + d + 1)))


@pytest.mark.parametrize(("q", "l"), [(0, 0), (1, 0), (1, 1), (2, 5), (4, 2)])
def test_16_as_transcribed_is_the_printed_series(q, l):
    for n in range(max(1, q + l), 12):
        assert f_coefficient(q, l, n, as_transcribed=True) == printed_coefficient(q, l, n)
        assert f_coefficient(q, l, n) == printed_coefficient(q, l, n) * ((-1) ** (q + l) * n if q + l else 1)


@pytest.mark.parametrize(("q", "l"), [(0, 0), (1, 0), (2, 2), (1, 4)])
@pytest.mark.parametrize(("width", "k"), [("0.01", 1), (1, 1), (2, 1), (20, 3)])
def test_16_equals_15_inside_on_and_past_its_radius(q, l, width, k):
    assert f_ql(q, l, k, width=width, height=1).overlaps(f_ql_integral(q, l, k, width=width, height=1))


def test_15_against_general_quadrature(mp):
    mp.dps = 14
    expected = (2 / mp.pi**2) * mp.quad(
        lambda x, y: mp.ln(1 + (1.5 * mp.cos(x) * mp.sin(y)) ** 2) * mp.cos(2 * x) * mp.cos(6 * y),
        [0, mp.pi / 2],
        [0, mp.pi / 2],
        method="gauss-legendre",
    )
    assert float(f_ql_integral(2, 1, 1, width=3, height=1)) == pytest.approx(float(expected), rel=1e-9)


@pytest.mark.parametrize("width", [1, 3, 20])
def test_f_00_is_hypergeometric(mp, exactly, width):
    z = mp.mpf(width) / 2
    expected = z**2 / 8 * mp.hyper([1, 1, 1.5, 1.5], [2, 2, 2], -(z**2))
    assert f_ql(0, 0, 1, width=width, height=1, digits=30).contains(exactly(expected))


@pytest.mark.parametrize("width", ["0.5", "1.5", "12"])
def test_16_as_transcribed_is_continued_too(mp, exactly, width):
    z = mp.mpf(width) / 2
    # The ratio of successive printed terms for q = 2, l = 1 gives these parameters.
    series = mp.hyper([3, 3.5, 3.5], [5, 7], -(z**2))
    expected = mp.convert(printed_coefficient(2, 1, 3)) * z**6 * series
    found = f_ql(2, 1, 1, width=width, height=1, digits=25, as_transcribed=True)
    assert found.contains(exactly(expected))
    assert float(found) * float(f_ql(2, 1, 1, width=width, height=1)) < 0


def test_f_00_has_no_slip():
    assert f_ql(0, 0, 1, width=9, height=1, as_transcribed=True) == f_ql(0, 0, 1, width=9, height=1)


@pytest.mark.parametrize(("q", "l"), [(0, 0), (1, 1), (3, 3), (2, 0), (1, 2)])
def test_13_against_quadrature(mp, q, l):
    def average(function, harmonic):
        return 2 / mp.pi * mp.quad(lambda x: function(x) * mp.cos(2 * harmonic * x), [0, mp.pi / 2])

    # ln u is a sum of a function of θ and one of φ, so the double integral separates. Here 2α̃ = 3/2.
    images = mp.fsum((-mp.mpf(3) / 5) ** k * mp.ln(1 + mp.one / k) for k in range(1, 200))
    of_theta = average(lambda x: images - mp.ln(1.5 * abs(mp.cos(x))), q - l) * average(lambda _: 1, q + l)
    of_phi = average(lambda _: 1, q - l) * average(lambda x: -mp.ln(mp.sin(x)), q + l)
    assert abs(of_theta + of_phi - I_ql(q, l, width=3, height=1, er=4, digits=30).value) < 1e-30


def test_13_is_exactly_zero_off_the_diagonal():
    zero = I_ql(2, 1, width=1, height=1, er=9.6)
    assert (zero.value, zero.radius) == (0, 0)


def test_a_tiny_entry_keeps_its_relative_digits():
    z = Fraction(1, 2 * 10**4)
    expected = sum(f_coefficient(30, 20, n) * z ** (2 * n) for n in range(50, 60))
    found = f_ql(30, 20, 1, width="1e-4", height=1)
    assert abs(expected) < Fraction(1, 10**400)
    assert found.contains(expected)
    assert found.radius <= abs(found.value) * 1e-20
