"""The dominant mode at a frequency."""

import json
import math
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refimpl import AccuracyError, InputError, microstrip, modes
from refimpl.engine.wave import proof, solve
from refimpl.model.constants import CODATA_2022
from refimpl.model.microstrip import Microstrip
from refimpl.model.strips import Layer, Strips

from poynting import centre_impedance, poynting_impedance
from support import MM, in_mm, log_uniform, mp, real

FINITE_ELEMENTS = json.loads((Path(__file__).parents[1] / "data" / "box_modes.json").read_text())
SHIELDS = [{}, {"box_width": 11}, {"box_height": 6}, {"box_width": 11, "box_height": 6}]
shields = pytest.mark.parametrize("shield", SHIELDS, ids=["open", "walls", "lid", "box"])
widths, ers, ghz = log_uniform(-2, 0.6), log_uniform(0.01, 2.1), log_uniform(-1, 1.77)


def solved(ghz, **line):
    freq = [f * 10**9 for f in ghz] if isinstance(ghz, list) else ghz * 10**9
    return microstrip(**in_mm(**{"width": 1, "er": Fraction("9.6")} | line), freq=freq)


def geometry(result):
    return Microstrip(*(result.inputs[name] for name in ("width", "height", "er", "box_width", "box_height")))


@pytest.mark.parametrize("case", FINITE_ELEMENTS["dominant"], ids=["narrow", "wide"])
def test_finite_elements(case):
    result = solved(
        case["freq_ghz"],
        **{name: Fraction(str(case[name])) for name in ("width", "er", "box_width", "box_height")},
    )
    for key in ("n", "z0_pi", "z0_vi"):
        assert float(result[key]) == pytest.approx(case[key], rel=10 ** -case["digits"])


def test_the_keys_follow_from_each_other():
    x = {key: float(value) for key, value in solved(15).items()}
    assert x["beta"] * x["wavelength"] == pytest.approx(2 * math.pi)
    assert x["wavelength"] * x["n"] * 15e9 == pytest.approx(299_792_458)
    assert x["z0_pv"] * x["z0_pi"] == pytest.approx(x["z0_vi"] ** 2)
    assert x["z0"] == x["z0_pi"] == pytest.approx(376.730313412 * x["z0_over_eta0"])


@shields
@pytest.mark.parametrize("order", [3, None])
def test_the_engines_agree(shield, order):
    arb, mpmath = (
        solved(25, **shield, order=order, digits=12, engine=engine) for engine in ("arb", "mpmath")
    )
    assert arb.status == "proved"
    assert all(arb[key].overlaps(mpmath[key]) for key in arb)
    assert arb.current_density(0.6) == pytest.approx(mpmath.current_density(0.6), rel=1e-6)


@pytest.mark.slow
@shields
def test_power_and_voltage_match_the_fields(shield):
    result = solved(20, width=2, **shield)
    mode = (geometry(result), result.inputs["freq"], float(result.n), result.current, result.charge)
    assert poynting_impedance(*mode) == pytest.approx(float(result.z0_over_eta0), rel=1e-10)
    assert 376.730313412 * centre_impedance(*mode) == pytest.approx(float(result.z0_vi), rel=1e-8)


def test_the_currents_obey_continuity():
    result, x, step = solved(20, width=2), 0.4, 1e-5
    slope = (result.current_density(x + step)[1] - result.current_density(x - step)[1]) / (2 * step * 1e-3)
    excess = result.current_density(x)[0] - result.charge_density(x)
    assert slope == pytest.approx(1j * float(result.beta) * excess, rel=1e-7)
    assert abs(result.current_density(1 - 1e-12)[1]) < 1e-5


@settings(max_examples=10)
@given(widths, ers, st.sampled_from(SHIELDS[:2] + SHIELDS[3:]), st.sampled_from([None, 1, 5]))
def test_low_frequency_gives_the_static_line(width, er, shield, order):
    static, slow = solved([0, Fraction(1, 10**9)], width=width, er=er, **shield, order=order, digits=12)
    assert slow.n.overlaps(static.n)
    assert all(slow[key].overlaps(static.z0) for key in ("z0_pi", "z0_pv", "z0_vi"))


@settings(max_examples=10)
@given(log_uniform(-0.3, 0.5), log_uniform(0.6, 1.1), st.integers(10, 20))
@pytest.mark.slow
def test_a_widening_box_tends_to_the_open_line(width, er, ghz):
    open_line = solved(ghz, width=width, er=er).n
    near, far, vast = (solved(ghz, width=width, er=er, box_width=a).n for a in (10, 20, 2000))
    assert abs(near.decimal - open_line.decimal) > 10 * abs(far.decimal - open_line.decimal) > 0
    assert vast.overlaps(open_line)


def surface_wave(er, ghz):
    """n of the grounded slab's TM0 wave."""
    size = 2 * mp.pi * real(ghz) / mp.mpf("299.792458") * mp.sqrt(real(er) - 1)
    low, high = 0, min(size, mp.pi / 2)
    for _ in range(80):
        x = (low + high) / 2
        low, high = (x, high) if x * mp.tan(x) < real(er) * mp.sqrt(size**2 - x**2) else (low, x)
    return mp.sqrt(real(er) - (real(er) - 1) * (low / size) ** 2)


@given(widths, ers, ghz)
@pytest.mark.slow
def test_n_rises_with_frequency_between_the_surface_wave_and_the_substrate(width, er, ghz):
    lower, higher = solved([ghz / 2, ghz], width=width, er=er, digits=14)
    assert lower.n.decimal < higher.n.decimal
    assert surface_wave(er, ghz) < higher.n.value < mp.sqrt(real(er))


@shields
def test_air_gives_n_of_exactly_1(shield):
    static, wave = solved([0, 40], er=1, **shield)
    assert (wave.n.value_text, wave.n.radius_text, wave.status) == ("1", "0", "proved")
    assert wave.z0_pv.overlaps(static.z0)
    assert solved(40, er=1 + Fraction(1, 10**15), **shield, digits=5).z0_vi.overlaps(static.z0)


@pytest.mark.slow
@given(widths, ers, ghz, st.sampled_from(SHIELDS), st.sampled_from([None, 1, 7]), st.integers(1, 14))
def test_a_coarse_ball_holds_a_fine_one(width, er, ghz, shield, order, digits):
    coarse, fine = solved(ghz, width=width, er=er, **shield, order=order, digits=[digits, digits + 8])
    for key in coarse:
        assert coarse[key].contains(fine[key])
        assert coarse[key].decimal_radius.scaleb(digits) <= abs(coarse[key].decimal)


def assert_truncation_is_overestimated(line, ghz, digits):
    """The orders' difference, which the radius takes whole, against the finer order's true error."""
    pairs = []
    with pytest.MonkeyPatch.context() as patch:
        estimate = solve.truncation_estimate
        patch.setattr(solve, "proof_size", lambda *_: None)
        patch.setattr(solve, "truncation_estimate", lambda *pair: pairs.append(pair) or estimate(*pair))
        size = len(solved(ghz, **line, digits=digits).charge)
    finer, truth = solved(ghz, **line, order=[2 * size - 1, 2 * size + 15], digits=digits + 8)
    for key, (coarse, fine) in zip(("eps_eff", "z0_over_eta0", "z0_vi"), pairs[-4:], strict=False):
        allowed = float(estimate(coarse, fine).rad()) / abs(float(fine))
        assert abs(float(finer[key].decimal - truth[key].decimal) / float(truth[key])) < allowed / 10


@pytest.mark.slow
@given(widths, ers, ghz, st.sampled_from(SHIELDS), st.integers(1, 14))
def test_the_truncation_estimate_has_a_margin(width, er, ghz, shield, digits):
    assert_truncation_is_overestimated({"width": width, "er": er, **shield}, ghz, digits)


@pytest.mark.slow
@pytest.mark.parametrize("ghz", [Fraction(1, 10**9), 60], ids=["1 Hz", "60 GHz"])
@pytest.mark.parametrize("er", [Fraction(101, 100), 130], ids=str)
@pytest.mark.parametrize("width", [Fraction(1, 100), 20], ids=str)
@pytest.mark.parametrize("box", ["none", "tight"])
def test_the_margin_holds_at_every_corner(width, er, ghz, box):
    shield = (
        {"box_width": width * Fraction(11, 10), "box_height": 1 + Fraction(width) / 20}
        if box == "tight"
        else {}
    )
    assert_truncation_is_overestimated({"width": width, "er": er, **shield}, ghz, 6)


@pytest.mark.slow
def test_100_digits():
    rough, fine = solved(15, digits=30, engine="mpmath"), solved(15, digits=100)
    assert all(rough[key].contains(fine[key]) for key in fine)
    assert fine.z0.decimal_radius.scaleb(100) <= fine.z0.decimal


WIDE = {"width": 10, "er": Fraction("9.6"), "box_width": 14, "box_height": 3}


@pytest.mark.slow
def test_the_dominant_mode_is_returned_whatever_the_guess():
    even = [
        mode
        for mode in modes(**in_mm(**WIDE), freq=60e9, min_gamma_squared=7.5, digits=6)
        if mode.symmetry == "even"
    ]
    assert len(even) > 2
    line = Strips(10 * MM, (Layer(MM, Fraction(WIDE["er"])),), (Layer(2 * MM, Fraction(1)),), 14 * MM)
    for mode in even:
        found = solve.solve_wave(
            line, Fraction(60e9), 8, None, CODATA_2022, guess=Fraction(mode.gamma_squared.decimal)
        )
        assert even[0].gamma_squared.contains(found.enclosures["eps_eff"].midpoint)


@pytest.mark.slow
def test_a_higher_mode_is_never_proved_dominant(monkeypatch):
    line = in_mm(**WIDE) | {"freq": 60e9, "order": 9, "digits": 30}
    second = [mode for mode in modes(**line, min_gamma_squared=8.5) if mode.symmetry == "even"][1]
    locate = proof.locate
    misled = proof.arb(second.gamma_squared.value).mid()
    monkeypatch.setattr(proof, "locate", lambda *args: locate(*args)._replace(gamma2=misled))
    with pytest.raises(AccuracyError):
        microstrip(**line | {"digits": 3})


def test_a_low_lid_without_walls_is_said_to_leak():
    leaky, walled, high = (
        solved(0.1, digits=4, **box)
        for box in ({"box_height": 1.2}, {"box_height": 1.2, "box_width": 5}, {"box_height": 6})
    )
    assert "parallel-plate" in repr(leaky)
    assert json.loads(leaky.to_json())["notes"] == list(leaky.notes)
    assert float(leaky.eps_eff) == pytest.approx(1.2 / (1 / 9.6 + 0.2), rel=0.01)
    assert walled.notes == high.notes == ()


@pytest.mark.slow
def test_a_sweep_is_the_same_on_any_number_of_workers_and_agrees_with_single_points():
    frequencies = list(range(1, 17))
    one, two = (solved(frequencies, box_width=11, digits=8, workers=n) for n in (1, 2))
    assert one == two
    assert one[-1].z0.overlaps(solved(16, box_width=11).z0)
    assert all(a.n.decimal < b.n.decimal for a, b in pairwise(one))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"freq": "61GHz", "width": "20mm"}, "the width is 12.6 wavelengths"),
        ({"freq": "61GHz", "engine": "mpmath"}, "in GHz mm, is 61"),
        ({"freq": "0.0009Hz"}, "under the limit of 1e-14 wavelengths"),
        ({"freq": "60GHz", "width": "21mm"}, "the width is 13 wavelengths"),
        ({"er": 131}, "full-wave limit of 130"),
        ({"er": 1 + Fraction(1, 10**40)}, "must be equal, or"),
        ({"digits": 101}, "limit of 100"),
        ({"width": "1", "height": "1"}, "every length needs a unit"),
        ({"workers": 0}, "workers must be"),
    ],
)
def test_limits(change, cause):
    with pytest.raises(InputError, match=cause):
        microstrip(**{"width": "1mm", "height": "1mm", "er": 9.6, "freq": "1GHz"} | change)
