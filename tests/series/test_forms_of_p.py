"""Eqs. (5) to (10) and (14): different routes to P_ql and S_ql must meet."""

from fractions import Fraction

import pytest

from refimpl.model.microstrip import Microstrip
from refimpl.series import (
    I_ql,
    P_ql,
    P_ql_image_integrals,
    P_ql_integral,
    P_ql_mode_sum,
    P_ql_split_sum,
    S_ql,
    S_ql_mode_sum,
    f_ql,
)
from refimpl.series.image_series import p_image_series
from refimpl.series.slips import Slip

INDICES = [(0, 0), (1, 0), (2, 2), (1, 4)]


@pytest.mark.parametrize(("q", "l"), INDICES)
@pytest.mark.parametrize("box_width", ["1.2", 2, 9])
def test_7_equals_its_power_series(q, l, box_width):
    assert S_ql(q, l, width=1, box_width=box_width).overlaps(
        S_ql_mode_sum(q, l, width=1, box_width=box_width)
    )


def test_7_against_plain_summation(mp):
    mp.dps = 15
    alpha, last = mp.pi / 4, 1000
    head = mp.fsum(mp.besselj(2, m * alpha) * mp.besselj(0, m * alpha) / m for m in range(1, last, 2))
    # Far out, the product averages −1/(πmα).
    expected = head - 1 / (2 * mp.pi * alpha * last)
    assert float(S_ql(1, 0, width=1, box_width=2)) == pytest.approx(float(expected), abs=1e-6)


@pytest.mark.parametrize(("q", "l"), INDICES)
def test_5_equals_6(q, l):
    line = {"width": 3, "height": 1, "er": 9.6, "box_width": 8, "box_height": 1.5, "digits": 25}
    assert P_ql_mode_sum(q, l, **line).overlaps(P_ql(q, l, **line))


@pytest.mark.parametrize(("q", "l"), INDICES)
def test_8_equals_6_without_a_lid(q, l):
    line = {"width": 3, "height": 1, "er": 20, "box_width": 7}
    assert P_ql_split_sum(q, l, **line).overlaps(P_ql(q, l, **line))


@pytest.mark.parametrize(("q", "l"), INDICES)
@pytest.mark.parametrize(("width", "er"), [("0.1", 1), (2, 1e5), (20, 20)])
def test_9_equals_14(q, l, width, er):
    line = {"width": width, "height": 1, "er": er, "digits": 25}
    assert P_ql_integral(q, l, **line).overlaps(P_ql(q, l, **line))


@pytest.mark.parametrize(("q", "l", "er"), [(0, 0, 20), (2, 1, 2), (1, 1, 1)])
def test_10_equals_14(q, l, er):
    line = {"width": 5, "height": 1, "er": er, "digits": 15}
    assert P_ql_image_integrals(q, l, **line).overlaps(P_ql(q, l, **line))


@pytest.mark.parametrize(("q", "l"), INDICES)
def test_a_lid_alone_is_the_limit_of_distant_walls(q, l):
    line = {"width": 3, "height": 1, "er": 9.6, "box_height": 2.5}
    assert P_ql(q, l, **line).overlaps(P_ql(q, l, box_width=70, **line))


def test_walls_recede_as_the_inverse_square():
    line = {"width": 1, "height": 1, "er": 9.6, "digits": 12}
    near, far = (float(P_ql(0, 0, **line)) - float(P_ql(0, 0, box_width=a, **line)) for a in (100, 200))
    assert near / far == pytest.approx(4, rel=1e-2)


@pytest.mark.parametrize(("q", "l"), [(0, 0), (1, 0), (1, 1)])
@pytest.mark.parametrize("slips", [Slip.NONE, Slip.EQ_14, Slip.EQ_16, Slip.ALL])
def test_14_term_by_term_with_each_slip(mp, q, l, slips):
    strip = {"width": 5, "height": 1}
    f = {k: mp.mpf(f_ql(q, l, k, as_transcribed=Slip.EQ_16 in slips, **strip).value) for k in range(1, 22)}
    images = mp.fsum((-mp.one / 9) ** k * (f[k] - f[k + 1]) for k in range(1, 21))
    expected = (
        f[1] + (images if Slip.EQ_14 in slips else -images) + I_ql(q, l, er=1.25, **strip).value
    ) / 4.5
    [found] = p_image_series(mp, [(q, l)], Microstrip(Fraction(5), Fraction(1), Fraction(5, 4)), slips)
    assert abs(found - expected) < 1e-19
    if slips in (Slip.NONE, Slip.ALL):
        assert abs(expected - P_ql(q, l, er=1.25, as_transcribed=slips is Slip.ALL, **strip).value) < 1e-19


def test_14_as_transcribed_contradicts_9():
    line = {"width": 1, "height": 1, "er": 9.6}
    assert float(P_ql(0, 0, as_transcribed=True, **line)) < 0.99 * float(P_ql_integral(0, 0, **line))


def test_6_has_no_slip():
    line = {"width": 1, "height": 1, "er": 9.6, "box_width": 5}
    assert P_ql(1, 0, as_transcribed=True, **line) == P_ql(1, 0, **line)
