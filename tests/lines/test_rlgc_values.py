"""R, L, G and C beside closed forms, their limits in frequency, and finite elements."""

import json
import math
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import refimpl
from refimpl.engine.rlgc import solve as rlgc_solve
from refimpl.engine.rlgc.results import results

from support import fraction, mp

FINITE_ELEMENTS = json.loads((Path(__file__).parents[1] / "data" / "rlgc.json").read_text())["cases"]
MU0, COPPER = mp.mpf("376.730313412") / 299792458, 58_000_000
MATRICES = ("resistance", "inductance", "conductance", "capacitance")
BOXED = {"width": "1mm", "height": "0.5mm", "er": 4, "thickness": "0.2mm", "conductivity": COPPER}
BOXED |= {"box_width": "3mm", "box_height": "2mm", "workers": 1}
BARS = [{"x": [0, 1], "y": [0, 1]}, {"x": [2, 3], "y": [0, 1], "ground": True}]
BARS = {"unit": "mm", "conductor": [bar | {"conductivity": COPPER} for bar in BARS]}


def mean_log_distance(offset):
    """Between two unit squares side by side, from the fourth antiderivative of the logarithm."""

    def antiderivative(x, y):
        x, y = abs(mp.mpf(x)), abs(mp.mpf(y))
        logarithm = mp.log(x * x + y * y) if x or y else 0
        angles = x**3 * y * mp.atan2(y, x) + x * y**3 * mp.atan2(x, y)
        return (6 * x * x * y * y - x**4 - y**4) * logarithm / 48 + angles / 6 - 25 * x * x * y * y / 48

    weights = {-1: 1, 0: -2, 1: 1}
    return sum(a * b * antiderivative(offset + i, j) for i, a in weights.items() for j, b in weights.items())


@pytest.mark.slow
def test_two_bars_tend_to_their_values_at_dc_as_the_square_of_the_frequency():
    inductance, resistance = MU0 / mp.pi * (mean_log_distance(2) - mean_log_distance(0)), Fraction(2, 58)
    lowest, *others = refimpl.section(BARS, freq=["1Hz", "100Hz", "200Hz"], rlgc=True, digits=8, workers=1)
    assert lowest.inductance.status == "proved"
    assert lowest.inductance.contains(fraction(inductance))
    assert float(lowest.resistance) == pytest.approx(resistance, rel=1e-9)
    for key, limit in (("inductance", inductance), ("resistance", resistance)):
        near, far = (float(x[key]) - float(limit) for x in others)
        assert far / near == pytest.approx(4, rel=1e-3)


@pytest.mark.slow
def test_the_incremental_inductance_is_the_limit_at_the_rate_of_a_corner():
    """The rule misses a share that falls as the cube root of the skin depth."""
    freqs = [64e8, 4096e8]
    exact = refimpl.microstrip(**BOXED, freq=freqs, rlgc=True, digits=6)
    rule = refimpl.microstrip(**BOXED, freq=freqs, quasi_static=True, digits=8)
    misses = [1 - x.resistance / y.resistance for x, y in zip(exact, rule, strict=True)]
    assert 0 < misses[1] < 0.02
    assert misses[0] / misses[1] == pytest.approx(2, rel=0.1)
    low, high = (
        2 * math.pi * f * (x.inductance - y.inductance) / x.resistance - 1
        for f, x, y in zip(freqs, exact, rule, strict=True)
    )
    assert 0 < high < 0.7 * low < 0.005


@pytest.mark.slow
@pytest.mark.parametrize(("freq", "london_depth"), [(10**6, None), (10**7, "50um")])
def test_wide_plates_tend_to_the_closed_form(freq, london_depth):
    """Between two planes, each further width adds the same admittance."""
    line = {
        "box_height": "1.1mm",
        "thickness": "0.1mm",
        "er": 1,
        "conductivity": COPPER,
        "london_depth": london_depth,
    }
    narrow, wide = refimpl.stripline(
        width=["10mm", "12mm"], **line, freq=freq, rlgc=True, digits=8, workers=1
    )
    omega = 2 * mp.pi * freq
    root = mp.sqrt(1j * omega * MU0 * COPPER + (4e8 if london_depth else 0))
    expected = 2 / (1j * omega * MU0 * (5e-4 + (1 + mp.coth(root * 5e-5)) / root))
    one, other = (1 / (x.resistance.value + 1j * omega * x.inductance.value) for x in (narrow, wide))
    assert abs((other - one) / 2e-3 / expected - 1) < 1e-7


@pytest.mark.slow
@pytest.mark.parametrize("name", FINITE_ELEMENTS)
def test_finite_elements_agree(name):
    case = FINITE_ELEMENTS[name]
    found = refimpl.section(case["section"], freq=f"{case['freq']}Hz", rlgc=True, digits=8)
    for stem in MATRICES:
        theirs = {key: x for key, x in case.items() if key.startswith(stem)}
        ours = {key: float(found[key if key in found else stem]) for key in theirs}
        assert ours == pytest.approx(theirs, abs=5e-9 * theirs[f"{stem}_1_1"])


@pytest.mark.slow
def test_r_rises_and_l_falls_and_the_matrices_are_passive():
    traces = [{"x": [2 * n, 2 * n + 1 + n / 4], "y": [1, 1.2], "conductivity": COPPER} for n in range(3)]
    board = {
        "unit": "mm",
        "bottom": 0,
        "dielectric": [{"y": [0, 1], "er": 4, "tan_delta": 0.1}],
        "conductor": traces,
    }
    sweep = refimpl.section(board, freq=["10kHz", "100kHz", "1MHz"], rlgc=True, digits=3, workers=1)
    assert all(np.linalg.eigvalsh(x.matrix(stem)).min() > 0 for x in sweep for stem in MATRICES)
    for low, high in pairwise(sweep):
        assert np.linalg.eigvalsh(high.matrix("resistance") - low.matrix("resistance")).min() > 0
        assert np.linalg.eigvalsh(low.matrix("inductance") - high.matrix("inductance")).min() > 0
    omega, last = 2e6 * math.pi, sweep[-1]
    series, shunt = (last.matrix(a) + 1j * omega * last.matrix(b) for a, b in (MATRICES[:2], MATRICES[2:]))
    gammas = sorted(np.sqrt(np.linalg.eigvals(series @ shunt)), key=lambda x: -x.imag)
    ours = [complex(last[f"attenuation_{k}"] * math.log(10) / 20, last[f"beta_{k}"]) for k in (1, 2, 3)]
    assert ours == pytest.approx(gammas, rel=1e-3)


@pytest.mark.slow
def test_a_pairs_modes_are_those_of_its_matrices():
    line = BOXED | {"gap": "0.3mm", "tan_delta": 0.05, "box_width": "4mm"}
    pair = refimpl.coupled(**line, freq="1MHz", rlgc=True, digits=5)
    whole = refimpl.section(refimpl.coupled(**line, describe=True), freq="1MHz", rlgc=True, digits=5)
    for stem in MATRICES:
        own, mutual = whole.matrix(stem)[0]
        assert [float(pair[f"{stem}_even"]), float(pair[f"{stem}_odd"])] == pytest.approx(
            [own + mutual, own - mutual], rel=1e-5
        )
    assert all(pair[key].overlaps(whole[key]) for key in ("z_diff", "z_common"))


def test_a_ball_for_few_digits_holds_the_ball_for_many():
    sweep = refimpl.microstrip(**BOXED, tan_delta=0.1, freq="300kHz", rlgc=True, digits=[1, 4])
    assert all(x.contains(sweep[1][key]) and x.status == "proved" for key, x in sweep[0].items())


def test_perfect_metal_in_a_causal_dielectric():
    line = {"width": "1mm", "box_height": "2mm", "er": 4}
    static = refimpl.stripline(**line)
    found = refimpl.stripline(**line, tan_delta="1/50", dielectric_freq="1GHz", freq="10MHz", rlgc=True)
    here, there = (mp.log(mp.mpc(10**12, f) / mp.mpc(1000, f)) for f in (10**7, 10**9))
    capacitance = static.capacitance.value * (1 - (here - there.real) / there.imag / 50)
    assert found.capacitance.contains(fraction(capacitance.real))
    assert found.conductance.contains(fraction(-2e7 * mp.pi * capacitance.imag))
    assert found.inductance.contains(static.inductance)
    assert found.resistance.radius == found.resistance.value == 0


@pytest.mark.slow
@pytest.mark.parametrize("freq", ["1Hz", "3.5THz"])
def test_eight_digits_at_each_end_of_the_range(freq):
    line = {"width": "3mm", "height": "1.6mm", "er": 4.5, "thickness": "1oz", "tan_delta": 0.02}
    found = refimpl.microstrip(**line, conductivity="copper", freq=freq, rlgc=True, digits=8)
    assert all(found[key].radius < 1e-8 * found[key].value for key in MATRICES)


@pytest.mark.slow
def test_nearly_equal_modes_reach_their_digits_at_the_first_attempt(monkeypatch):
    wire, attempts = {"y": [0, 1], "conductivity": 5e7}, []
    wires = [wire | {"x": [-2, -1]}, wire | {"x": [0, 2]}, wire | {"x": [3, 7], "ground": True}]
    section = {"unit": "um", "dielectric": [{"y": [-3, 4], "er": 3, "tan_delta": 0.001}], "conductor": wires}
    monkeypatch.setattr(rlgc_solve, "results", lambda *x: attempts.append(x) or results(*x))
    refimpl.section(section, freq="100GHz", rlgc=True, digits=2)
    assert len(attempts) == 1
