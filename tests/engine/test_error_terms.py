"""Each term of the proof is needed. A case is made coarse in one way only, so that one term carries it."""

from fractions import Fraction

import pytest
from flint import arb

from refimpl.engine import bessel, galerkin, remainder, single_strip, truncation
from refimpl.engine.balls import precision
from refimpl.engine.planning import choose_resolution
from refimpl.engine.static import trial_charges

from support import holds, mp, section, stripline_capacitance

NATS = 60
STRIPLINE = {"width": 1, "box_height": 2}
WALLED = {"width": Fraction(1, 1000), "box_width": Fraction(3, 2000)}
WIDE_BOX = {"width": 1, "box_width": 1000, "box_height": 2}


def true_capacitance(line):
    if line is WALLED:
        # The ground plane is 667 box widths away, so it changes the walls' closed form by exp(−4000).
        angle = mp.pi / 2 * 2 / 3
        return 4 * mp.agm(1, mp.sin(angle)) / mp.agm(1, mp.cos(angle))
    return stripline_capacitance(Fraction(1, 2))


def capacitance(line, coarsen=lambda resolution: resolution, size=16, rows=30, scale=1):
    medium = section(**line)
    with precision(120):
        charge = [(c * scale).mid() for c in trial_charges([medium], size, NATS)[0]]
        resolution = coarsen(choose_resolution([medium], NATS))
        (potential,) = galerkin.Galerkin([medium], resolution).potentials([charge], rows)
        return truncation.capacitance(medium, charge, potential), true_capacitance(line)


def with_two_points(index):
    def coarsen(resolution):
        panels = list(resolution.panels)
        panels[index] = panels[index]._replace(points=2)
        return resolution._replace(panels=tuple(panels))

    return coarsen


def without_last_panel(resolution):
    return resolution._replace(panels=resolution.panels[:-1])


def bessel_at_edge_of_ball():
    with precision(100):
        return bessel.bessel_orders(arb(3, 2.0**-30), 4, 100)[0], mp.besselj(0, 3 + mp.mpf(2) ** -30)


def bessel_of_high_order():
    with precision(100):
        return bessel.bessel_orders(arb(1), 20, 100)[19], mp.besselj(38, 1)


CASES = {
    "first Legendre panel": (remainder, "size_near_zero", lambda: capacitance(STRIPLINE, with_two_points(0))),
    "later Legendre panel": (
        remainder,
        "size_on_ellipse",
        lambda: capacitance(STRIPLINE, with_two_points(2)),
    ),
    "first Gram panel": (remainder, "size_near_zero", lambda: capacitance(WIDE_BOX, with_two_points(0))),
    "later Gram panel": (remainder, "size_on_ellipse", lambda: capacitance(WIDE_BOX, with_two_points(2))),
    "integral's tail": (remainder, "cutoff_error", lambda: capacitance(STRIPLINE, without_last_panel)),
    "sum's tail": (remainder, "cutoff_error", lambda: capacitance(WIDE_BOX, without_last_panel)),
    "wall series": (
        single_strip,
        "wall_series_error",
        lambda: capacitance(WALLED, lambda r: r._replace(image_terms=4)),
    ),
    "mean potential": (truncation, "level_energy", lambda: capacitance(STRIPLINE, scale=1.001)),
    "computed rows": (truncation, "ripple_energy", lambda: capacitance(STRIPLINE, size=2)),
    "further rows, layers": (truncation, "layer_rows", lambda: capacitance(STRIPLINE, size=2, rows=2)),
    "further rows, walls": (truncation, "image_rows", lambda: capacitance(WALLED, size=2, rows=2)),
    "inexact node": (bessel, "argument_error", bessel_at_edge_of_ball),
    "negligible orders": (bessel, "high_order_size", bessel_of_high_order),
}


@pytest.mark.parametrize("name", CASES)
def test_the_ball_loses_the_truth_without_the_term(name, monkeypatch):
    module, term, case = CASES[name]
    assert holds(*case())
    monkeypatch.setattr(module, term, lambda *_: arb(0))
    ball, truth = case()
    assert ball.is_finite()
    assert not holds(ball, truth)


@pytest.mark.parametrize("line", [STRIPLINE, WALLED, WIDE_BOX], ids=["stripline", "walled", "wide box"])
def test_the_cases_are_tight_until_made_coarse(line):
    ball, truth = capacitance(line)
    assert holds(ball, truth)
    assert ball.rad() < 1e-22
