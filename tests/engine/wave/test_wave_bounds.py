"""The full-wave matrices: each term of the proof is needed, and the parts match plain quadrature."""

import cmath
from fractions import Fraction

import mpmath
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from refimpl.engine.balls import precision
from refimpl.engine.wave import errors, tail
from refimpl.engine.wave.guide import Guide, Shape
from refimpl.engine.wave.layer_waves import layer_waves, surface_wave_bound
from refimpl.engine.wave.planning import choose_plan, scales_of
from refimpl.engine.wave.system import planned_integrals, with_errors
from refimpl.engine.wave.tables import Tables
from refimpl.model.microstrip import Microstrip

from support import MM, log_uniform

mp = mpmath.MPContext()
mp.dps = 20


def guide_for(box_width=None, box_height=None, er=Fraction("9.6"), ghz=15):
    box = (size and size * MM for size in (box_width, box_height))
    return Guide(Shape.of(Microstrip(MM, MM, er, *box), Fraction(ghz) * 10**9))


def entry(name, box_width, coarsen=lambda plan: plan):
    with precision(110):
        guide, gamma2 = guide_for(box_width), arb(7)
        surface_wave = surface_wave_bound(guide, 10)
        plan = coarsen(choose_plan(scales_of(guide, gamma2, surface_wave, 50)))
        parts = planned_integrals(guide, gamma2, [name], 2, plan, Tables())
        index = 1 if name.startswith("transverse") else 0
        return with_errors(parts, guide, gamma2, surface_wave, plan)[name][index, index]


def with_two_points(index):
    def coarsen(plan):
        panels = list(plan.panels)
        panels[index] = panels[index]._replace(points=2)
        return plan._replace(panels=tuple(panels))

    return coarsen


def with_tail(**changes):
    return lambda plan: plan._replace(tail=plan.tail._replace(**changes))


TERMS = {
    "first panel": (errors, "size_near_zero", with_two_points(0)),
    "panel before the tail": (errors, "size_on_ellipse", with_two_points(1)),
    "panel beyond the tail's start": (errors, "size_on_ellipse", with_two_points(-2)),
    "cutoff": (errors, "cutoff_error", lambda plan: plan._replace(panels=plan.panels[:-2])),
    "expansion in 1/k": (errors, "laurent_error", with_tail(terms=3)),
}


@pytest.mark.parametrize("box_width", [None, 2000], ids=["open", "walls"])
@pytest.mark.parametrize("name", ["vector", "scalar_slope", "transverse", "voltage"])
@pytest.mark.parametrize("term", TERMS)
def test_the_ball_loses_the_truth_without_the_term(term, name, box_width, monkeypatch):
    module, function, coarsen = TERMS[term]
    truth = entry(name, box_width)
    assert truth.rad() < 1e-17
    coarse = entry(name, box_width, coarsen)
    assert coarse.is_finite()
    assert coarse.contains(truth)
    monkeypatch.setattr(module, function, lambda *_: arb(0))
    assert not entry(name, box_width, coarsen).overlaps(truth)


@pytest.mark.parametrize("box_width", [None, Fraction(22, 10)], ids=["open", "close walls"])
def test_the_tail_loses_the_truth_without_its_series_term(box_width, monkeypatch):
    def first_power(powers):
        with precision(100):
            return tail.Tail(box_width, tail.TailPlan(1, 2, powers), 2).matrices([[arb(1), arb(0)]])[0][0, 0]

    truth = first_power(300)
    assert first_power(12 if box_width else 4).contains(truth)
    monkeypatch.setattr(tail, "power_series_error", lambda *_: arb(0))
    assert not first_power(12 if box_width else 4).overlaps(truth)


@pytest.mark.parametrize("parity", [0, 1])
@pytest.mark.parametrize(("q", "l"), [(0, 0), (2, 0), (2, 1), (3, 3)])
def test_a_tail_matches_its_plain_sum(parity, q, l):
    wavenumbers = [(2 * j + 1 + parity) * mp.pi / 3 for j in range(2, 120)]
    terms = (mp.besselj(2 * q + parity, k) * mp.besselj(2 * l + parity, k) / k**9 for k in wavenumbers)
    with precision(100):
        series = tail.Tail(Fraction(3), tail.TailPlan(2, 5, 90), 4, parity)
        computed = series.matrices([[arb(s == 4) for s in range(5)]])[0][q, l]
    assert float(computed) == pytest.approx(float(mp.fsum(terms) * mp.pi / 3), rel=1e-9, abs=0)


@given(log_uniform(-3, 1), st.sampled_from([None, 2, 6]), st.floats(5, 9.5))
def test_the_kernels_slopes_are_their_derivatives(k, box_height, gamma2):
    with precision(200):
        guide, step = guide_for(box_height=box_height, ghz=3), arb(2) ** -70
        below, above = (offset + float(k) ** 2 for offset in guide.offsets(arb(gamma2)))
        here, up, down = (guide.kernels(below + x, above + x, True) for x in (0, step, -step))
        assert abs((up.vector - down.vector) / (2 * step) / here.vector_slope - 1) < 1e-25
        assert abs((up.scalar - down.scalar) / (2 * step) / here.scalar_slope - 1) < 1e-25


@given(st.integers(2, 8), st.sampled_from([1, 2, 4, Fraction("9.6"), 20]), st.integers(5, 60))
def test_the_layers_waves_match_a_scan_for_changes_of_sign(box_height, er, ghz):
    """Whole numbers make a bisection land on the poles of tanh, and make poles coincide."""
    with precision(100):
        guide = guide_for(11, box_height, Fraction(er), ghz)
        found = [[float(x) for x in waves if x > -3.0001] for waves in layer_waves(guide, arb(-3.0001))]

    def resonances(gamma2):
        g1, g2 = (float(guide.k0) * cmath.sqrt(gamma2 - float(x)) for x in (er, 1))
        s1, s2 = cmath.sinh(2 * g1) / g1, cmath.sinh(2 * (box_height - 1) * g2) / g2
        c1, c2 = cmath.cosh(2 * g1), cmath.cosh(2 * (box_height - 1) * g2)
        return (s1 * c2 + s2 * c1).real, (g1**2 * s1 * c2 + float(er) * g2**2 * s2 * c1).real

    grid = [-3.0001 + 0.00731 * i for i in range(int((er + 3.1) / 0.00731))]
    values = [resonances(x) for x in grid]
    for kind, waves in enumerate(found):
        changes = [x for x, a, b in zip(grid, values, values[1:], strict=False) if a[kind] * b[kind] < 0]
        assert waves == pytest.approx(changes, abs=0.008)
