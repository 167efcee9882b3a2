"""Coupled strips, coplanar waveguide, stripline and layers."""

import json
import pickle
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refimpl import InputError, coupled, cpw, microstrip, stripline

from support import elliptic_ratio, fraction, log_uniform, mp, real, stripline_capacitance

FINITE_ELEMENTS = json.loads((Path(__file__).parents[1] / "data" / "line_capacitances.json").read_text())
MESHED_LINES = {
    "coupled": (coupled, {"width": 1, "gap": 0.3, "height": 1, "er": 9.6, "box_width": 10, "box_height": 5}),
    "coupled, close": (
        coupled,
        {
            "width": 2,
            "gap": 0.05,
            "height": 0.5,
            "er": 4.4,
            "cover": "0.1:3.5",
            "box_width": 4.5,
            "box_height": 2.5,
        },
    ),
    "grounded cpw": (
        cpw,
        {
            "width": 1,
            "gap": 0.4,
            "height": 0.8,
            "er": 4.5,
            "grounded": True,
            "box_width": 8,
            "box_height": 3.8,
        },
    ),
    "cpw with a floor": (
        cpw,
        {"width": 0.5, "gap": 0.25, "height": 0.6, "er": 9.9, "floor": 2, "box_width": 6, "box_height": 5},
    ),
    "offset stripline": (
        stripline,
        {"width": 1, "height": 0.3, "er": 3.66, "box_width": 6, "box_height": 1.2},
    ),
    "edge-coupled offset stripline": (
        stripline,
        {"width": 0.5, "gap": 0.4, "height": 0.4, "er": 4, "box_width": 7, "box_height": 1.1},
    ),
    "layered microstrip": (
        microstrip,
        {
            "width": 1.2,
            "layer": ["0.7:10.2", (0.2, 3)],
            "cover": ["0.05:3.8", "0.3:2.2"],
            "box_width": 9,
            "box_height": 4,
        },
    ),
}
sizes, ers = log_uniform(-0.7, 0.7), log_uniform(0, 1.5)
few = settings(max_examples=8)


@pytest.mark.slow
@pytest.mark.parametrize("name", FINITE_ELEMENTS["lines"])
def test_finite_elements(name):
    call, line = MESHED_LINES[name]
    result, meshed = call(**line, digits=13), FINITE_ELEMENTS["lines"][name]
    keys = [key for key in meshed if key.startswith("c_")]
    assert [float(result[key]) for key in keys] == pytest.approx([meshed[key] for key in keys], rel=1e-10)
    assert result.status == "proved"
    assert dict(call(**result.inputs)) == dict(result)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.slow
@few
@given(sizes, sizes, ers)
def test_striplines_match_their_conformal_maps_to_50_digits(width, gap, er):
    single = stripline(width=width, box_height=2, er=er, digits=50)
    assert single.c_over_eps0.contains(er * fraction(stripline_capacitance(width / 2)))
    pair = stripline(width=width, gap=gap, box_height=2, er=er, digits=50)
    inner, outer = (mp.tanh(mp.pi * real(x) / 4) for x in (width, width + gap))
    for mode, modulus in (("even", inner * outer), ("odd", inner / outer)):
        assert pair[f"c_air_over_eps0_{mode}"].contains(fraction(4 * elliptic_ratio(modulus)))
        assert pair[f"eps_eff_{mode}"].contains(er)
    assert float(pair.z_diff) == pytest.approx(2 * float(pair.z0_odd))
    assert float(pair.z_common) == pytest.approx(float(pair.z0_even) / 2)


@few
@given(log_uniform(-2, 2), ers)
def test_cpw_on_a_half_space_matches_its_conformal_map_to_50_digits(gap, er):
    result = cpw(width=1, gap=gap, height="inf", er=er, digits=50)
    assert result.c_air_over_eps0.contains(fraction(4 * elliptic_ratio(1 / real(1 + 2 * gap))))
    assert result.eps_eff.contains((er + 1) / 2)


@pytest.mark.slow
@few
@given(sizes, ers)
def test_a_widening_gap_leads_to_microstrip(width, er):
    line = {"width": width, "height": 1, "er": er, "digits": 10}
    alone, gaps = microstrip(**line).c_over_eps0.decimal, [4, 10, 20]
    pairs = coupled(**line, gap=gaps)
    excesses = [
        [alone - x.c_over_eps0_even.decimal for x in pairs],
        [x.c_over_eps0_odd.decimal - alone for x in pairs],
        [x.c_over_eps0.decimal - alone for x in cpw(**line, gap=gaps, grounded=True)],
    ]
    for near, middle, far in excesses:
        assert near > middle > 2 * far > 0
        assert far < alone / 200


@pytest.mark.slow
@few
@given(sizes, sizes, ers, st.sampled_from(["even", "odd", "cpw", "grounded"]))
def test_a_growing_box_tends_to_the_open_line(width, gap, er, which):
    line = {"width": width, "gap": gap, "height": 1, "er": er, "digits": 16}

    def capacitance(**box):
        if which in ("even", "odd"):
            return coupled(**line, **box)[f"c_over_eps0_{which}"].decimal
        return cpw(**line, **box, grounded=which == "grounded").c_over_eps0.decimal

    values = [*(capacitance(box_width=size, box_height=size) for size in (20, 200, 2000)), capacitance()]
    assert all(a > b for a, b in pairwise(values))
    assert values[2] - values[3] < (values[1] - values[3]) / 50


@few
@given(sizes, sizes, ers, st.integers(1, 12))
def test_a_coarse_ball_holds_a_fine_one(gap, thickness, er, digits):
    line = {"width": 1, "gap": gap, "layer": [(1, 2), (thickness, er)], "cover": [(0.3, 3)], "box_width": 9}
    for call in (coupled, cpw):
        coarse, fine = call(**line, digits=[digits, digits + 10])
        assert all(coarse[key].contains(fine[key]) for key in coarse)


def test_splitting_a_layer_changes_nothing():
    whole = cpw(width=1, gap=0.5, height=1, er=4)
    assert dict(cpw(width=1, gap=0.5, layer=["0.9:4", "0.1:4"], cover="2:1")) == dict(whole)
    # Unequal by a hair, the two parts reach the engine as two layers.
    assert cpw(width=1, gap=0.5, layer=[(0.9, 4), (0.1, 4 + Fraction(1, 10**30))]).z0.overlaps(whole.z0)
    assert microstrip(width=1, layer="1:4").z0 == microstrip(width=1, height=1, er=4).z0


def test_a_half_space_plots_as_a_level():
    sweep = cpw(width=1, gap=1, height=[1, 2, "inf"], er=4, digits=3)
    _, level = sweep.plot().axes[1].get_lines()
    assert set(level.get_ydata()) == {2.5}


def test_layers_may_come_from_an_iterator():
    assert microstrip(width=1, layer=zip([1, 2], [4, 9], strict=True)) == microstrip(
        width=1, layer=[(1, 4), (2, 9)]
    )


def test_the_farthest_lid_over_grounded_slots():
    line = {"width": 1, "gap": 1, "height": 1, "er": 4, "grounded": True, "digits": 8}
    assert cpw(**line, box_height=10**8).z0.overlaps(cpw(**line).z0)


def test_the_order_bounds_strips_from_below_and_slots_from_above():
    line = {"width": 1, "gap": 0.2, "height": 1, "er": 4, "order": [1, 3, 5, None]}
    assert all(a.c_over_eps0_odd.decimal < b.c_over_eps0_odd.decimal for a, b in pairwise(coupled(**line)))
    assert all(a.c_over_eps0.decimal > b.c_over_eps0.decimal for a, b in pairwise(cpw(**line)))


def test_one_dielectric_has_no_dispersion():
    line = {"width": "1mm", "gap": "1mm", "height": "0.7mm", "box_height": "2mm", "er": 4}
    static, wave = stripline(**line), stripline(**line, freq="30GHz")
    assert wave.n_odd.contains(2)
    assert wave.z0_pv_even.overlaps(static.z0_even)
    assert wave.wavelength_odd.contains(Fraction(299_792_458, 60 * 10**9))


def test_a_slots_field_has_its_closed_form_and_is_plotted():
    result = cpw(width=2, gap=2, height="inf", er=4)
    shapes = [result.density(x) * (((x + 2) ** 2 - 1) * (9 - (x + 2) ** 2)) ** 0.5 for x in (-0.8, 0, 0.7)]
    assert shapes == pytest.approx([shapes[0]] * 3, rel=1e-9)
    even, odd = coupled(width=1, gap=0.3, height=1, er=4).plot().axes[0].get_lines()
    assert odd.get_ydata()[10] > even.get_ydata()[10]


@pytest.mark.slow
@pytest.mark.parametrize("gap", [Fraction(1, 100), 100], ids=str)
@pytest.mark.parametrize("box", [False, True], ids=["open", "boxed"])
def test_the_corners_give_proved_digits(gap, box):
    thin = Fraction(1, 100) if gap < 1 else Fraction(1, 10)
    walls = {"box_width": 2 + gap + Fraction(1, 25), "box_height": 3} if box else {}
    assert coupled(width=1, gap=gap, layer=[(1, 10), (thin, 2)], **walls).status == "proved"
    walls = {"box_width": 1 + gap * Fraction(51, 25), "box_height": 3} if box else {}
    assert (
        cpw(width=1, gap=gap, layer=[(1, 10), (Fraction(max(1, gap)) / 100, 2)], **walls).status == "proved"
    )


@pytest.mark.parametrize(
    ("call", "change", "cause"),
    [
        (coupled, {"gap": 0}, "gap must be greater than zero"),
        (coupled, {"gap": None}, "gap is missing"),
        (coupled, {"gap": 101}, "gap/width is outside"),
        (coupled, {"box_width": 3}, "do not fit"),
        (coupled, {"box_width": 3.01}, "wall is closer"),
        (coupled, {"height": "inf"}, "height must be a finite"),
        (coupled, {"layer": "1:4"}, "one or the other"),
        (coupled, {"cover": "0.001:4"}, "1000 times the first cover"),
        (coupled, {"cover": "1"}, "thickness and an er"),
        (coupled, {"cover": "1mm:3", "width": "1"}, "without a unit"),
        (coupled, {"cover": "2:3", "box_height": 2}, "does not fit under the lid"),
        (coupled, {"cover": ["inf:2", "1:3"]}, "infinitely thick"),
        (coupled, {"cover": ["1:2"] * 21}, "limit of 20"),
        (coupled, {"cover": {(1, 4), (2, 9)}}, "not a set"),
        (coupled, {"engine": "mpmath"}, "only microstrip"),
        (coupled, {"digits": 201}, "limit of 200"),
        (cpw, {"grounded": True, "floor": 1}, "not both"),
        (cpw, {"grounded": [True]}, "true or false"),
        (cpw, {"grounded": True, "height": "inf"}, "finite height"),
        (stripline, {"box_height": "inf"}, "box height must be a finite"),
        (stripline, {"box_height": 1}, "lid is not above"),
    ],
)
def test_bad_input(call, change, cause):
    with pytest.raises(InputError, match=cause):
        call(**{"width": 1, "gap": 1, "height": 1, "er": 4} | change)
