from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from refimpl.engine import gauss
from refimpl.engine.balls import precision
from refimpl.model.accuracy import TooCoarse

from support import holds, real


def moment(rule, power):
    return sum((weight * abs(node) ** power for node, weight in rule), arb(0))


def lattice_moment(cells, power):
    return Fraction(sum((2 * i + 1 - cells) ** power for i in range(cells)), cells ** (power + 1))


@given(st.integers(1, 30), st.integers(1, 2000), st.integers(60, 400))
def test_gram_rule_is_exact_up_to_its_degree(half, spare_cells, bits):
    points, cells = 2 * half, 4 * half + spare_cells
    with precision(bits):
        rule = gauss.gram_rule(points, cells)
        for power in (0, 2, points, 2 * points - 2):
            assert holds(moment(rule, power), real(lattice_moment(cells, power)))
            assert moment(rule, power).rad() < 2.0 ** (10 - bits)


def test_gram_rule_is_not_exact_beyond_its_degree():
    with precision(100):
        assert not holds(moment(gauss.gram_rule(6, 40), 12), real(lattice_moment(40, 12)))


def test_legendre_and_midpoint_rules_give_means():
    with precision(100):
        assert holds(moment(gauss.legendre_rule(8), 14), real(Fraction(1, 15)))
        assert holds(moment(gauss.midpoint_rule(6), 4), real(lattice_moment(6, 4)))


@pytest.mark.parametrize(
    "spoil", [lambda zeros: [zeros[0]] * len(zeros), lambda zeros: [z + 0.05 for z in zeros]]
)
def test_zeros_that_are_not_verified_are_refused(spoil, monkeypatch):
    guesses = gauss._positive_zeros
    monkeypatch.setattr(gauss, "_positive_zeros", lambda betas: spoil(guesses(betas)))
    with precision(100), pytest.raises(TooCoarse):
        gauss.gram_rule(8, 100)
