"""The numerical tools under the equations, each against mpmath's own functions or a closed form."""

from fractions import Fraction

import pytest

from refimpl.model.errors import AccuracyError
from refimpl.series.alternating import image_weights
from refimpl.series.bessel import even_bessels
from refimpl.series.hankel_tail import tail
from refimpl.series.moments import moment
from refimpl.series.quadrature import panel_nodes


@pytest.mark.parametrize("t", ["1e-12", "0.3", "2.404825557695772768621631879", "47", "900"])
def test_bessel_table_uses_at_most_half_of_the_32_guard_bits(mp, t):
    for order, value in enumerate(even_bessels(mp.mpf(t), 40, 120)):
        assert abs(mp.ldexp(value, -120) - mp.besselj(2 * order, t)) < mp.ldexp(1, -104)


@pytest.mark.parametrize("er", ["1.000001", "2", "9.6", "1000000"])
def test_image_weights_sum_a_logarithm_in_few_terms(mp, er):
    weights = image_weights(mp, Fraction(er))
    ratio = (mp.mpf(er) - 1) / (mp.mpf(er) + 1)
    assert abs(mp.fsum(w / k for k, w in enumerate(weights, 1)) + mp.ln(1 + ratio)) < 10 * mp.eps
    assert len(weights) < 60


def test_panels_resolve_near_poles_and_oscillation(mp):
    radius, end = 1e-3, 300.0
    total = mp.fsum(
        w * (radius / (t * t + mp.mpf(radius) ** 2) + mp.cos(2 * t)) for t, w in panel_nodes(mp, radius, end)
    )
    assert abs(total - mp.atan(mp.mpf(end) / radius) - mp.sin(2 * end) / 2) < 1e-37


@pytest.mark.parametrize(("q", "l", "n"), [(0, 0, 3), (1, 0, 1), (2, 1, 5), (1, 2, 2), (2, 2, 4)])
def test_moment_is_the_average_of_a_power(mp, q, l, n):
    over_theta = mp.quad(lambda x: mp.cos(x) ** (2 * n) * mp.cos(2 * (q - l) * x), [0, mp.pi / 2])
    over_phi = mp.quad(lambda x: mp.sin(x) ** (2 * n) * mp.cos(2 * (q + l) * x), [0, mp.pi / 2])
    assert abs(4 / mp.pi**2 * over_theta * over_phi - mp.convert(moment(q, l, n))) < 1e-37


@pytest.mark.parametrize(("q", "l", "whole"), [(1, 1, 0.25), (3, 1, 0), (4, 4, 0.0625)])
def test_tail_completes_the_weber_schafheitlin_integral(mp, q, l, whole):
    head = mp.fsum(w * mp.besselj(2 * q, t) * mp.besselj(2 * l, t) / t for t, w in panel_nodes(mp, 80, 120))
    assert abs(head + tail(mp, q, l, mp.mpf(120), mp.zero) - whole) < 1e-38


@pytest.mark.parametrize("step", ["0.01", "1.5", "2.6"])
def test_tail_loses_one_term_when_it_starts_a_step_later(mp, step):
    start, step = mp.mpf(600), mp.mpf(step)
    term = step * mp.besselj(4, start) * mp.besselj(2, start) / start
    assert abs(tail(mp, 2, 1, start, step) - tail(mp, 2, 1, start + step, step) - term) < 1e-40


def test_tail_refuses_to_start_too_early(mp):
    with pytest.raises(AccuracyError, match="asymptotic tail"):
        tail(mp, 0, 0, mp.mpf(10), mp.zero)
