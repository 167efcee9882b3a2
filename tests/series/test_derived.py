"""Eqs. (4), (19) and (21)."""

from fractions import Fraction

import pytest

from refimpl.model.constants import CODATA_2022, PAPER_ETA0
from refimpl.model.microstrip import Microstrip
from refimpl.model.quantity import Quantity
from refimpl.series import narrow_strip_n, narrow_strip_z0, system_coefficient
from refimpl.series.static import solve_static

BOXED = {"width": 3, "height": 1, "er": 4, "box_width": 6, "box_height": 3}


def test_4_is_the_low_frequency_limit_of_2b_once_corrected(mp):
    mp.dps = 20
    k0, n, alpha, last = mp.mpf("1e-5"), 1.5, mp.pi / 4, 600
    q, l = 2, 1
    expected = dict.fromkeys("ABCD", 0)
    for m in range(1, last, 2):
        alpha_m = mp.pi * m / (6 * k0)
        chi2 = alpha_m**2 + n**2
        beta1, beta2 = mp.sqrt(4 - chi2), mp.sqrt(1 - chi2)
        cot1, cot2 = mp.cot(beta1 * k0), mp.cot(beta2 * k0 * 2)
        g_e, g_m = 1 / (4 * cot1 / beta1 + cot2 / beta2), 1 / (beta1 * cot1 + beta2 * cot2)
        product = mp.besselj(2 * q, m * alpha) * mp.besselj(2 * l, m * alpha)
        if m == last - 1:
            # Stand in for all later terms, whose products average −1/(πmα).
            product -= m / (2 * mp.pi * alpha * last)
        common = (-1) ** (q + l) * product / (6 * k0 * chi2)
        expected["A"] += common * (n**2 * g_e + alpha_m**2 * g_m)
        expected["B"] += common * 2 * l * (g_m - g_e)
        expected["C"] += common * 2 * q * (g_m - g_e)
        expected["D"] += common * 4 * q * l * (g_e / n**2 + g_m / alpha_m**2)
    for block, value in expected.items():
        assert float(system_coefficient(block, q, l, n=n, **BOXED)) == pytest.approx(
            float(value.real), rel=2e-3
        )
        transcribed = float(system_coefficient(block, q, l, n=n, as_transcribed=True, **BOXED))
        assert transcribed == pytest.approx(float(value.real) * (n**2 if block in "BC" else 1), rel=2e-3)


@pytest.mark.parametrize("as_transcribed", [False, True])
@pytest.mark.parametrize("box_width", [None, 6])
def test_the_solved_n_is_a_root_of_the_determinant_of_4(mp, box_width, as_transcribed):
    line = Microstrip(Fraction(3), Fraction(1), Fraction(4), box_width and Fraction(box_width))
    n, radius = solve_static(line, 10, 5, CODATA_2022, as_transcribed).enclosures["n"]
    unknowns = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2)]

    def determinant(n):
        options = {"width": 3, "height": 1, "er": 4, "box_width": box_width, "as_transcribed": as_transcribed}
        rows = [
            [
                system_coefficient("ABCD"[2 * i + j], q, l, n=n, digits=22, **options).value
                for j, l in unknowns
            ]
            for i, q in unknowns
        ]
        return mp.det(mp.matrix(rows))

    assert determinant(n - radius) * determinant(n + radius) < 0


@pytest.mark.parametrize(("n", "er", "box_height"), [(1, 1, None), (2, 7, 2)])
def test_a_vanishes_exactly_where_the_wave_is_tem(n, er, box_height):
    zero = system_coefficient("A", 1, 0, n=n, width=1, height=1, er=er, box_height=box_height)
    assert (zero.value, zero.radius) == (0, 0)


def test_a_keeps_its_digits_near_its_root():
    line = {"width": 1, "height": 1, "er": 9.6}
    small = system_coefficient("A", 0, 0, n=narrow_strip_n(digits=30, **line).decimal, **line)
    assert 0 < abs(small.value) < 1e-30
    assert small.radius <= abs(small.value) * 1e-20


@pytest.mark.parametrize("as_transcribed", [False, True])
def test_19_and_21_are_the_system_of_order_1(as_transcribed):
    line = {"width": 2, "height": 1, "er": 9.6, "as_transcribed": as_transcribed}
    solved = solve_static(
        Microstrip(Fraction(2), Fraction(1), Fraction("9.6")), 20, 1, PAPER_ETA0, as_transcribed
    )
    assert narrow_strip_n(**line).overlaps(Quantity.rounded(solved.enclosures["n"], 20, "estimated"))
    z0 = narrow_strip_z0(eta0="120pi", **line)
    assert z0.overlaps(Quantity.rounded(solved.enclosures["z0"], 20, "estimated"))
    assert z0.unit == "ohm"


def test_21_tends_to_its_logarithm(mp, exactly):
    line = {"width": "1e-4", "height": 1, "er": 9.6}
    approximate = narrow_strip_z0(eta0="120pi", logarithmic=True, **line)
    assert approximate.contains(exactly(60 * mp.ln(80000) / narrow_strip_n(digits=30, **line).value))
    assert 0 < float(narrow_strip_z0(eta0="120pi", **line)) / float(approximate) - 1 < 1e-9
