"""What must hold for every line."""

from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl import microstrip

from support import lines, log_uniform, mp, real


def low(quantity):
    return Fraction(quantity.decimal) - Fraction(quantity.decimal_radius)


def high(quantity):
    return Fraction(quantity.decimal) + Fraction(quantity.decimal_radius)


@given(lines(), st.integers(1, 25), st.integers(1, 25))
def test_a_coarse_ball_holds_a_fine_one_and_both_are_as_tight_as_asked(line, digits, more):
    coarse, fine = microstrip(**line, digits=[digits, digits + more])
    for key in coarse:
        assert coarse[key].contains(fine[key])
        assert coarse[key].decimal_radius.scaleb(digits) <= coarse[key].decimal
        assert fine[key].decimal_radius.scaleb(digits + more) <= fine[key].decimal
        assert coarse[key].status == "proved"


@given(lines())
def test_n_times_z_does_not_depend_on_er(line):
    loaded, air = microstrip(**line | {"er": [line["er"], 1]})
    assert low(loaded.n) * low(loaded.z0) <= high(air.z0)
    assert high(loaded.n) * high(loaded.z0) >= low(air.z0)
    assert (air.n.value_text, air.n.radius_text) == ("1", "0")


@given(lines(ers=(0.01, 5)))
def test_eps_eff_lies_between_air_and_substrate(line):
    eps_eff = microstrip(**line).eps_eff
    assert 1 < low(eps_eff) < high(eps_eff) < line["er"]


@given(lines(), log_uniform(-30, 30))
def test_scaling_changes_nothing(line, factor):
    scaled = {name: value and value * factor for name, value in line.items()} | {"er": line["er"]}
    assert dict(microstrip(**scaled)) == dict(microstrip(**line))


@pytest.mark.slow
@given(lines(widths=(-0.3, 1)))
def test_capacitance_rises_with_order_to_the_limit(line):
    results = microstrip(**line, order=[1, 3, 5, 7, None], digits=40)
    assert all(high(a.c_over_eps0) < low(b.c_over_eps0) for a, b in pairwise(results))


@given(log_uniform(-4, -1), log_uniform(0, 2))
def test_narrow_strips_tend_to_eq_21(width, er):
    result = microstrip(width=width, height=1, er=er, eta0="120pi")
    excess = mp.mpf(result.n.value) * result.z0.value / 60 - mp.log(8 / real(width))
    assert float(excess) == pytest.approx(float(width) ** 2 / 32, rel=2e-3, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("sizes", [["box_width"], ["box_height"], ["box_width", "box_height"]], ids="+".join)
@given(width=log_uniform(-1, 0.5), er=log_uniform(0, 1.3))
def test_a_growing_shield_tends_to_the_open_line_as_the_inverse_square(sizes, width, er):
    line = {"width": width, "height": 1, "er": er, "digits": 14}
    open_line = microstrip(**line).c_over_eps0
    shielded = [microstrip(**line, **dict.fromkeys(sizes, size)).c_over_eps0 for size in (5, 50, 2500, 5000)]
    assert all(low(near) > high(far) for near, far in pairwise([*shielded, open_line]))
    # The strip and its image in the ground are a line dipole, whose reflection falls as distance⁻².
    near, far = (float(c.decimal - open_line.decimal) for c in shielded[-2:])
    assert near / far == pytest.approx(4, rel=3e-3)


@given(log_uniform(-1, 0.5), log_uniform(0, 1.3))
def test_under_a_lid_the_walls_fade_exponentially(width, er):
    lid_only, *boxed = (
        result.c_over_eps0.decimal
        for result in microstrip(
            width=width, height=1, er=er, box_height=2, box_width=[None, width + 8, width + 10], digits=25
        )
    )
    # The slowest field between the plates falls as exp(−πx/b), out to the wall and back.
    assert float((boxed[0] - lid_only) / (boxed[1] - lid_only)) == pytest.approx(
        float(mp.exp(mp.pi)), rel=1e-4
    )
