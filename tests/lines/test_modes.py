import json
import math
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

from refimpl import AccuracyError, InputError, microstrip, modes
from refimpl.engine.wave.zeros import Zeros

from support import in_mm

FINITE_ELEMENTS = json.loads((Path(__file__).parents[1] / "data" / "box_modes.json").read_text())
BOX = in_mm(width=1, er=9.6, box_width=11, box_height=6)


def values(found, symmetry):
    return [
        complex(float(x.gamma_squared), float(x.gamma_squared_imag)) for x in found if x.symmetry == symmetry
    ]


@pytest.mark.parametrize("case", FINITE_ELEMENTS["modes"], ids=lambda case: f"er {case['er']}")
@pytest.mark.slow
def test_every_mode_matches_finite_elements(case):
    found = modes(
        **BOX | {"er": case["er"]}, freq=case["freq_ghz"] * 1e9, min_gamma_squared=case["lowest"], digits=12
    )
    for symmetry in ("even", "odd"):
        expected = sorted(
            (complex(x["re"], x["im"]) for x in case[symmetry]), key=lambda z: (-round(z.real, 9), -z.imag)
        )
        assert values(found, symmetry) == pytest.approx(expected, rel=1e-10)
    assert {mode.kind for mode in found} == {"propagating", "evanescent", "complex"}


@pytest.mark.slow
def test_a_near_degenerate_pair_is_resolved():
    *_, one, other = values(modes(**BOX, freq="25GHz", min_gamma_squared=-2.1, digits=6), "even")
    assert (round(one.real, 3), round(other.real, 3)) == (-2.031, -2.034)


@pytest.mark.slow
def test_modes_that_do_not_touch_the_strip_are_kept():
    """In air with the strip halfway up, the empty guide's modes with no tangential E there are untouched."""
    found = modes(
        **in_mm(width=1, er=1, box_width=4, box_height=2), freq="60GHz", min_gamma_squared=-7, digits=10
    )
    half_wave = 299.792458 / 120
    for m, n, count in [(1, 0, 1), (2, 0, 1), (3, 0, 1), (4, 0, 1), (0, 2, 1), (1, 2, 2), (2, 2, 2)]:
        exact = 1 - half_wave**2 * ((m / 4) ** 2 + (n / 2) ** 2)
        matches = [z for z in values(found, "even" if m % 2 else "odd") if abs(z - exact) < 1e-9]
        assert len(matches) == (2 if (m, n) in [(4, 0), (0, 2)] else count), (m, n)
    assert found[0].gamma_squared.contains(1)


@pytest.mark.parametrize("order", [None, 3])
def test_the_first_mode_is_the_dominant_one(order):
    (only,) = modes(**BOX, freq="5GHz", order=order)
    assert only.gamma_squared.overlaps(microstrip(**BOX, freq="5GHz", order=order).eps_eff)


def test_a_mode_at_cutoff_is_zero_within_its_radius():
    _, mode = modes(**in_mm(width=1, er=1, box_width=5, box_height=2), freq="29.9792458GHz", digits=6)
    assert (mode.kind, mode.gamma_squared.value_text) == ("cutoff", "0")
    assert 0 < mode.gamma_squared.radius < 1e-6


@pytest.mark.parametrize("scale", [1, 10**4])
def test_far_below_cutoff_the_evanescent_modes_are_found(scale):
    box = in_mm(width=1, er=9.6, box_width=4, box_height=2)
    found = modes(**box, freq=3e8 / scale, min_gamma_squared=-1e5 * scale**2, digits=6)
    assert [mode.kind for mode in found] == ["propagating", *["evanescent"] * 4]
    assert found[0].gamma_squared.overlaps(microstrip(**box, freq=3e8 / scale).eps_eff)


@pytest.mark.slow
def test_a_coarse_ball_holds_a_fine_one():
    coarse, fine = modes(**BOX, freq="25GHz", min_gamma_squared=-1, digits=[4, 16])
    for a, b in zip(coarse, fine, strict=True):
        assert a.gamma_squared.contains(b.gamma_squared)
        assert a.gamma_squared_imag.contains(b.gamma_squared_imag)


def test_the_region_holds_the_bound_on_complex_modes_and_is_stated():
    found = modes(**BOX, freq="5GHz", min_gamma_squared=-2, digits=4)
    g = (math.sqrt(9.6) - 1) / 2
    region = json.loads(found.to_json())["region"]
    assert Fraction(region["imag"][1]) > 2 * g * math.sqrt(g * g + 2)
    assert region["real"] == ["-2", "11"]
    assert "from -2 to 11" in repr(found)
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.slow
def test_a_sweep_draws_the_dispersion_diagram():
    sweep = modes(**BOX, freq=["5GHz", "25GHz"], digits=3)
    even, odd, _ = sweep.plot().axes[0].get_lines()
    assert list(even.get_xdata()) == [5, 25, 25, 25, 25]
    assert list(odd.get_ydata()) == [z.real for z in values(sweep[1], "odd")]
    assert len(sweep.to_csv().splitlines()) == 1 + 7


def test_a_search_that_loses_a_mode_says_so(monkeypatch):
    seek = Zeros.seek
    monkeypatch.setattr(Zeros, "seek", lambda self, *args: len(self.found) < 2 and seek(self, *args))
    monkeypatch.setattr("refimpl.engine.wave.zeros._MOST_SPLITS", 1)
    with pytest.raises(AccuracyError, match="found 2 even modes"):
        modes(**BOX, freq="25GHz")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"box_height": None}, "closed box"),
        ({"freq": 0}, "freq above zero"),
        ({"min_gamma_squared": -1e6}, "past the limit of 150"),
        ({"min_gamma_squared": "nan"}, "finite number"),
        ({"box_width": 1}, "past the limit of 300"),
        ({"digits": 51}, "past the limit of 50"),
    ],
)
def test_limits(change, cause):
    with pytest.raises(InputError, match=cause):
        modes(**BOX | {"freq": "25GHz"} | change)
