"""Finding the width or the gap for an impedance."""

import csv
from fractions import Fraction

import pytest

from refimpl import InputError, coupled, cpw, golden, microstrip, stripline

from support import elliptic_ratio, fraction, mp, stripline_capacitance

LINES = {
    "microstrip": (microstrip, {"height": 1, "er": 4.4}, "z0", "proved"),
    "between walls": (microstrip, {"height": 1, "er": 4.4, "box_width": 2}, "z0", "proved"),
    "covered": (microstrip, {"height": 1, "er": 4.4, "cover": "0.5:3"}, "z0", "proved"),
    "finite order": (microstrip, {"height": 1, "er": 4.4, "order": 1}, "z0", "estimated"),
    "full-wave": (microstrip, {"height": 1e-3, "er": 4.4, "freq": 1e10}, "z0", "estimated"),
    "coupled": (coupled, {"gap": 0.3, "height": 1, "er": 9.6}, "z_diff", "proved"),
    "cpw": (cpw, {"gap": 0.2, "height": 1, "er": 4.4, "grounded": True}, "z0", "proved"),
}


@pytest.mark.parametrize("name", LINES)
def test_the_target_is_crossed_inside_the_widths_ball(name):
    call, line, key, status = LINES[name]
    found = call(**line, z0="60 ohm", digits=5)
    ends = [found.width.decimal + side * found.width.decimal_radius for side in (-1, 1)]
    narrow, wide = call(**line, width=ends, digits=12)
    assert narrow[key].decimal > 60 > wide[key].decimal
    assert found[key].contains(60)
    assert found.status == status
    finer = call(**line, z0=60, digits=9)
    assert all(found[key].contains(finer[key]) for key in found)


GAPS = {
    "coupled": (coupled, {"height": 1, "er": 4.4}, "z_diff", 100, "proved"),
    "coupled between walls": (coupled, {"height": 1, "er": 4.4, "box_width": 9}, "z_diff", 100, "estimated"),
    "stripline": (stripline, {"box_height": 3, "er": 4}, "z_diff", 90, "proved"),
    "cpw between walls": (
        cpw,
        {"height": 1, "er": 9.6, "grounded": True, "box_width": 9},
        "z0",
        40,
        "proved",
    ),
}


@pytest.mark.parametrize("name", GAPS)
def test_the_target_is_crossed_inside_the_gaps_ball(name):
    call, line, key, target, status = GAPS[name]
    found = call(**line, width=1, z0=target, digits=2)
    ends = [found.gap.decimal + side * found.gap.decimal_radius for side in (-1, 1)]
    narrow, wide = call(**line, width=1, gap=ends, digits=8)
    assert narrow[key].decimal < target < wide[key].decimal
    assert (found.status, next(iter(found)), found.inputs["z0"]) == (status, "gap", target)
    finer = call(**line, width=1, z0=target, digits=7)
    assert all(found[key].contains(finer[key]) for key in found)


def test_a_coplanar_gap_matches_its_conformal_map():
    found = cpw(z0=50, width=1, height="inf", er=7, eta0="120pi", digits=30)
    exact = mp.findroot(lambda gap: 15 * mp.pi / elliptic_ratio(1 / (1 + 2 * gap)) - 50, 0.2)
    assert found.gap.contains(fraction(exact))


def test_a_target_near_the_turn_between_walls_is_in_reach():
    line = {"width": 2, "height": 2, "er": 4.4, "box_width": 15, "digits": 2}
    assert coupled(**line, gap=coupled(**line, zdiff=132).gap).z_diff == pytest.approx(132, rel=1e-3)


def test_zdiff_is_only_for_two_strips():
    with pytest.raises(InputError, match="impedance of two strips"):
        stripline(zdiff=100, box_height=1, er=4)
    with pytest.raises(TypeError, match="zdiff"):
        cpw(zdiff=100, gap=1, height=1, er=4)


def test_a_spec_takes_a_target(tmp_path):
    (tmp_path / "a.toml").write_text(
        'call = "coupled"\nzdiff = 100\nwidth = 1\nheight = 1\ndk = 4\ndigits = 3'
    )
    [case] = made = golden.generate(tmp_path / "a.toml", workers=1).set
    assert case["gap"] == coupled(z0=100, width=1, height=1, er=4, digits=3).gap
    assert golden.verify(tmp_path / "a.json", workers=1)
    assert next(csv.DictReader(made.to_csv().splitlines()))["z0_target"] == "100"


def test_the_fifty_ohm_stripline_to_50_digits():
    found = stripline(z0=50, box_height=1, er=1, eta0="120pi", digits=50)
    exact = mp.findroot(lambda w: 120 * mp.pi / stripline_capacitance(fraction(w)) - 50, 1.44)
    assert found.width.contains(fraction(exact))


def test_an_unreachable_target_gets_the_reachable_range():
    lowest, highest = (
        float(x.z0) for x in cpw(width=[100, Fraction(1, 100)], gap=1, height="inf", er=4, digits=6)
    )
    with pytest.raises(InputError, match=f"give {lowest:.3f} to {highest:.2f} ohm"):
        cpw(z0=500, gap=1, height="inf", er=4)


def test_a_sweep_of_targets_keeps_target_and_result_apart():
    sweep = stripline(z0=[40, 60], box_height="1mm", er=4, digits=4)
    rows = list(csv.DictReader(sweep.to_csv().splitlines()))
    assert [(row["z0_target"], row["z0"]) for row in rows] == [("40", "40.0000"), ("60", "60.0000")]
    assert list(sweep.plot().axes[0].get_lines()[0].get_ydata()) == pytest.approx(
        [1e3 * float(x.width) for x in sweep]
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"width": 1}, "leave out width, or else z0"),
        ({"z0": None}, "width is missing"),
        ({"z0": 0}, "greater than zero"),
        ({"digits": 101}, "limit of 100"),
        ({"er": 1e6}, "er is 1000000"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(InputError, match=cause):
        microstrip(**{"z0": 50, "height": 1, "er": 4} | change)
