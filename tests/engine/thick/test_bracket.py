"""The bracket holds however poor the trial functions are, and each energy is what the lemmas say."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from scipy.integrate import quad
from scipy.special import eval_laguerre

from refimpl.engine.balls import ball, precision
from refimpl.engine.thick import field, grid
from refimpl.engine.thick.corners import BESIDE_METAL, Patch, places
from refimpl.engine.thick.solve import Brackets
from refimpl.engine.thick.squares import ONE, Squares, energy_of
from refimpl.model.strips import Layer, Pattern, Strips


def stack(*layers):
    return tuple(Layer(thickness and Fraction(thickness), Fraction(er)) for thickness, er in layers)


BELOW = {"plane": stack(("1", 9)), "half-space": stack(("1", 9), (None, 2))}
ABOVE = {"open": stack(("1/8", 3), (None, 1)), "lid": stack(("1/4", 3), ("1", 1))}
SECTIONS = [
    Strips(Fraction(1), BELOW[below], ABOVE[above], walls, pattern, gap, Fraction(1, 4))
    for pattern in (Pattern.STRIP, Pattern.EVEN_STRIPS, Pattern.ODD_STRIPS, Pattern.SLOTS)
    for gap in [Fraction(1) if pattern.is_pair else None]
    for below in (BELOW if pattern.is_slotted else ["plane"])
    for above in ABOVE
    for walls in (None, Fraction(5))
]


def capacitance(section, log_accuracy):
    with precision(100):
        brackets = Brackets(section, log_accuracy)
        return brackets.bracket([layer.er for layer in brackets.layers]).capacitance


@pytest.mark.parametrize("section", SECTIONS)
def test_poor_trial_functions_still_bracket(section, monkeypatch):
    truth = capacitance(section, 16)
    assert truth.rad() < 1e-6 * truth.mid()
    assert capacitance(section, 1).contains(truth)

    monkeypatch.setattr(grid, "_decay_length", lambda guide: 0.06)
    assert capacitance(section, 12).contains(truth.mid())

    monkeypatch.setattr(field, "_SHIFT", 0.02)
    monkeypatch.setattr(field, "_MOST_CORRECTIONS", 2)
    loose = capacitance(section, 8)
    assert loose.contains(truth)
    assert loose.rad() > 1000 * truth.rad()


@pytest.mark.parametrize("held", [True, False])
def test_a_patchs_energy_is_the_integral_of_its_function(held):
    degree, length, contrast = 3, 2, Fraction(5)
    trace = (np.random.default_rng(1).uniform(-0.2, 0.2, 6 * degree + 1) * ONE).astype(np.int64)
    trace[-1] = trace[0]
    patch = Patch(degree, length, contrast, held)
    series = patch._series(trace) / ONE

    def energy(terms):
        def u(x, y):
            tau, xi = -np.log(x), 2 * y / x - 1
            laguerre = x * x * eval_laguerre(np.arange(length + 1), 4 * tau)
            legendre = np.polynomial.legendre.legvander(xi, degree)[0]
            along = [(1 - xi) / 2, (1 + xi) / 2, *(legendre[2:] - legendre[:-2])]
            return np.diff(laguerre, prepend=0) @ terms @ along

        def across(x):
            h, (nodes, weights) = x * 1e-5, np.polynomial.legendre.leggauss(5)
            squares = [
                (u(x + h, y) - u(x - h, y)) ** 2 + (u(x, y + h) - u(x, y - h)) ** 2
                for y in x * (nodes + 1) / 2
            ]
            return weights @ squares * x / (8 * h * h)

        return quad(across, 0, 1, epsrel=1e-7, epsabs=0)[0]

    triangles = zip(places(degree), BESIDE_METAL, strict=True)
    expected = sum(energy(series[:, at]) * (5 if beside else 1) for at, beside in triangles)
    with precision(80):
        assert float(energy_of(patch.squares(trace, Fraction(1)), 1e-12)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("tolerance", [1.0, 1e-14, 1e-20])
def test_a_sum_of_squares_is_enclosed_despite_rounding(tolerance):
    rng = np.random.default_rng(2)
    terms = (rng.uniform(-1, 1, (4, 5, 6)) * 2.0 ** rng.integers(20, 60, (4, 5, 6))).astype(np.int64) + 1
    over, under, factors = np.arange(1, 6), np.arange(3, 9), [Fraction(1, n) for n in (3, 7, 11, 13)]
    exact = sum(
        factors[e] * Fraction(int(x) ** 2 * int(over[i]), int(under[j]) * ONE**2)
        for (e, i, j), x in np.ndenumerate(terms)
    )
    with precision(120):
        squares = Squares(terms, over, under, np.array(factors, dtype=float), lambda e: ball(factors[e]))
        found = energy_of([squares], tolerance)
        assert found.overlaps(ball(exact))
        assert not arb(found.mid()).overlaps(ball(exact))
        assert found.rad() < min(tolerance, 2e-14) * found.mid()


@pytest.mark.parametrize(("step", "is_cut"), [(Fraction(1, 10**15), False), (Fraction(1), True)])
def test_a_cut_a_hair_short_of_a_wall_moves_to_the_wall(step, is_cut):
    line = Strips(
        Fraction(1), BELOW["plane"], ABOVE["open"], None, Pattern.SLOTS, Fraction(1), Fraction(1, 4)
    )
    wall = grid.grid_for(line, 20).below.reach + step
    boxed = replace(line, box_width=2 * wall)
    below = grid.grid_for(boxed, 20).below
    assert (below.reach_is_cut, below.reach < wall) == (is_cut, is_cut)
    bracket = capacitance(boxed, 20)
    assert bracket.contains(capacitance(boxed, 30))
    assert bracket.rad() < 1e-7 * bracket.mid()
