"""Each bound of docs/proofs/one-strip.md against the thing that it bounds, evaluated another way."""

from fractions import Fraction

import mpmath
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from refimpl.engine.balls import ball, precision
from refimpl.engine.galerkin import Galerkin, Resolution
from refimpl.engine.kernel import Kernel
from refimpl.engine.planning import choose_resolution
from refimpl.engine.remainder import size_near_zero, size_on_ellipse
from refimpl.engine.spectrum import Ellipse, Panel
from refimpl.engine.static import solve_static
from refimpl.engine.truncation import image_rows, layer_rows
from refimpl.model.constants import CODATA_2022
from refimpl.model.strips import Layer, Strips

from support import lines, log_uniform, section

mp = mpmath.MPContext()
mp.dps = 40
layers = st.builds(Layer, log_uniform(-1, 1), log_uniform(0, 3))
half_spaces = st.builds(Layer, st.none(), log_uniform(0, 1))
stacks = st.lists(layers, min_size=1, max_size=3).map(tuple)
sections = st.builds(Strips, st.just(Fraction(2)), stacks, stacks | st.tuples(layers, half_spaces))


def admittance(stack, k):
    """By carrying potential and flux through the layers, which the engine does not do."""
    potential, flux = 0, 1
    for layer in reversed(stack):
        er = float(layer.er)
        if layer.thickness is None:
            potential, flux = 1, er
        else:
            c, s = mp.cosh(k * float(layer.thickness)), mp.sinh(k * float(layer.thickness))
            potential, flux = potential * c + flux * s / er, potential * er * s + flux * c
    return flux / potential


def excess(medium, k):
    limit = float(medium.below[0].er) + mp.mpf(float(medium.above[0].er))
    return limit / (admittance(medium.below, k) + admittance(medium.above, k)) - 1


def largest_integrand(medium, points):
    depth = float(medium.nearest_interface)
    return max(
        float(abs((excess(medium, k) * mp.besselj(2 * q, k) ** 2 + (q == 0) * mp.exp(-2 * depth * k)) / k))
        for k in points
        for q in (0, 1)
    )


@given(sections, log_uniform(-2, 0))
def test_kernel_of_any_stack(medium, k):
    with precision(100):
        computed = float(Kernel(medium).excess(ball(k)))
    assert computed == pytest.approx(float(excess(medium, mp.mpf(float(k)))), rel=1e-12, abs=1e-25)


@given(sections, log_uniform(-2, 0), st.floats(1.1, 2.9))
def test_size_on_ellipse(medium, half, rho):
    half, centre = float(half), float(half) * 5 / 3
    circle = [rho * mp.expjpi(j / 12) for j in range(13)]
    with precision(100):
        ellipse = Ellipse(arb(centre), arb(half * (rho + 1 / rho) / 2), arb(half * (rho - 1 / rho) / 2))
        bound = size_on_ellipse(ellipse, ball(medium.nearest_interface), arb(1))
    assert (
        largest_integrand(medium, [centre + half * (z + 1 / z) / 2 for z in circle]) <= bound < arb.pos_inf()
    )


@given(sections)
def test_size_near_zero(medium):
    with precision(100):
        depth = ball(medium.nearest_interface)
        bounds = ((2.0**-j, size_near_zero(Kernel(medium), arb(2.0**-j), depth, arb(1))) for j in range(30))
        radius, bound = next(pair for pair in bounds if pair[1].is_finite())
    assert largest_integrand(medium, [radius * mp.expjpi(j / 12) for j in range(13)]) <= bound


def test_no_bound_is_claimed_around_a_pole():
    medium = section(2, er=10)
    pole = mp.mpc(mp.log(mp.mpf(9) / 11), mp.pi) / 2
    assert abs(excess(medium, pole * (1 + 1e-20))) > 1e15
    with precision(100):
        assert not Kernel(medium).bound_near_zero(arb(float(abs(pole)))).is_finite()
        assert not size_on_ellipse(Ellipse(arb(5), arb(5.01), arb(4)), arb(1), arb(1)).is_finite()


@given(lines(widths=(-1, 1), gaps=(-0.7, 1)), st.integers(1, 4))
def test_bound_on_the_rows_left_out(line, first):
    medium = section(line["width"], line["er"], line["box_width"], line["box_height"])
    with precision(260):
        (matrix,) = Galerkin([medium], choose_resolution([medium], 150)).matrices(first + 4)
        norm = sum(
            2 * q * max(abs(matrix[q, l]).upper() for l in range(first)) ** 2 for q in range(first, first + 4)
        )
        assert norm.sqrt() < Kernel(medium).limit * (layer_rows(medium, first) + image_rows(medium, first))


def test_splitting_a_layer_changes_nothing():
    whole = section(1, er=4, box_height=3)
    split = Strips(whole.width, (Layer(Fraction(1), Fraction(4)),) * 2, whole.above)
    one, other = (solve_static(medium, 30, None, CODATA_2022).enclosures["z0"] for medium in (whole, split))
    assert abs(one.midpoint - other.midpoint) <= one.radius + other.radius


@pytest.mark.parametrize(
    ("box_width", "panels", "hypothesis"),
    [
        (None, [Panel(0, 1, 3, 2)], "pairs"),
        (None, [Panel(0, 1, 2, 2), Panel(2, 3, 2, 2)], "end to end"),
        (9, [Panel(0, 4, 6, 2)], "fewer than the cells"),
        (9, [Panel(0, 4.5, 2, 2)], "whole cells"),
    ],
)
def test_a_plan_that_breaks_a_hypothesis_is_refused(box_width, panels, hypothesis):
    with pytest.raises(ValueError, match=hypothesis):
        Galerkin([section(1, box_width=box_width)], Resolution(tuple(panels), 5)).matrices(1)


@pytest.mark.parametrize(
    ("below", "cause"),
    [
        ((), "each side"),
        ((Layer(1, 2), Layer(-1, 2)), "greater than zero"),
        ((Layer(None, 2), Layer(1, 2)), "outermost"),
        ((Layer(None, 2),), "ground plane"),
    ],
)
def test_a_section_that_breaks_a_hypothesis_is_refused(below, cause):
    with pytest.raises(ValueError, match=cause):
        Strips(2, below, (Layer(None, 1),))
