"""Coupled strips, coplanar waveguide, slotline, stripline and layers at a frequency."""

import csv
import io
import json
import pickle
import re
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refimpl
from refimpl import AccuracyError, InputError, LeakError, coupled, cpw, microstrip, modes, slotline, stripline
from refimpl.engine.wave import solve

from support import MM, in_mm, log_uniform

MESHED = json.loads((Path(__file__).parents[1] / "data" / "line_waves.json").read_text())["lines"]
BOXED_CPW = in_mm(width=1, gap=0.5, er=9.6, grounded=True, box_width=6, box_height=4) | {"height": "0.635mm"}
sizes, ers, ghz = log_uniform(-0.5, 0.5), log_uniform(0.3, 1.1), log_uniform(0.7, 1.2)
few = settings(max_examples=5)


def close(result, other, keys, rel):
    return [float(result[key]) for key in keys] == pytest.approx([float(other[key]) for key in keys], rel=rel)


@pytest.mark.parametrize("meshed", MESHED, ids=[f"{x['line']} {index}" for index, x in enumerate(MESHED)])
def test_finite_elements(meshed):
    call = getattr(refimpl, meshed["line"])
    result = call(**meshed["options"], digits=12)
    assert close(result, meshed["values"], meshed["values"], 1e-10)
    assert result.status == "proved"
    assert result["z0_even" if "z_diff" in result else "z0"] == next(
        x for key, x in result.items() if key.startswith("z0_pv" if call is slotline else "z0_pi")
    )
    assert pickle.loads(pickle.dumps(result)) == result
    for number, other in enumerate(meshed.get("others", ()), 2):
        assert close(call(**result.inputs, mode=number), other, other, 1e-9)
        assert f"{other['eps_eff']:.4g}" in result.notes[-1]


@few
@given(sizes, sizes, ers, st.sampled_from(["coupled", "cpw", "boxed cpw", "stripline", "microstrip"]))
@pytest.mark.slow
def test_a_falling_frequency_gives_the_static_line(width, gap, er, which):
    call, extra = {
        "coupled": (coupled, in_mm(gap=gap)),
        "cpw": (cpw, in_mm(gap=gap)),
        "boxed cpw": (cpw, in_mm(gap=gap, grounded=True, box_width=12)),
        "stripline": (stripline, in_mm(gap=gap, box_width=12, box_height=3, cover="1mm:1")),
        "microstrip": (microstrip, in_mm(cover="0.5mm:3")),
    }[which]
    static, wave = call(**in_mm(width=width, er=er) | extra, freq=[0, 100], digits=13)
    for ending in ("_even", "_odd") if "z_diff" in static else ("",):
        assert float(wave["eps_eff" + ending]) == pytest.approx(float(static["eps_eff" + ending]), rel=1e-12)
        impedances = [float(wave[key + ending]) for key in ("z0_pi", "z0_pv", "z0_vi")]
        assert impedances == pytest.approx([float(static["z0" + ending])] * 3, rel=1e-12)


@few
@given(sizes, ers)
@pytest.mark.slow
def test_a_widening_gap_leads_to_microstrip(width, er):
    line, keys = in_mm(width=width, er=er, freq=30e9, digits=8), ("eps_eff", "z0_pi", "z0_pv")
    alone, pair = microstrip(**line), coupled(**line, gap=30 * MM)
    for mode in ("even", "odd"):
        assert close({key: pair[f"{key}_{mode}"] for key in keys}, alone, keys, 1e-3)


def test_a_widening_gap_leads_grounded_cpw_to_microstrip():
    line = in_mm(width=2, er=9.6, freq=1e9, digits=6, box_width=19, box_height=3)
    alone = microstrip(**line)
    errors = [
        abs(float(x.z0) / float(alone.z0) - 1) for x in cpw(**line, grounded=True, gap=[0.004, 0.006, 0.008])
    ]
    assert errors[0] > 5 * errors[1] > 25 * errors[2]
    assert errors[2] < 1e-5


@few
@given(sizes, log_uniform(0.8, 1.1), st.sampled_from([coupled, cpw, slotline]))
@pytest.mark.slow
def test_a_growing_box_tends_to_the_open_line(gap, er, call):
    line = in_mm(gap=gap / 3, er=er, freq=15e9, digits=10, **({} if call is slotline else {"width": 0.3}))
    floor = {} if call is coupled else {"floor": 0.1}
    open_line, boxed = call(**line), call(**line, **floor, box_width=0.2, box_height=0.2)
    assert close(boxed, open_line, open_line, 1e-8)


@few
@given(sizes, ers, ghz, st.sampled_from([microstrip, coupled, cpw, slotline]))
def test_splitting_a_layer_changes_nothing(size, er, ghz, call):
    """Unequal by a hair, the two parts reach the engine as two layers."""
    names = {microstrip: ["width"], slotline: ["gap"]}.get(call, ["width", "gap"])
    line = dict.fromkeys(names, size * MM / 2) | {"freq": ghz * 10**9, "digits": 10}
    whole = call(**line, height=MM, er=er)
    split = call(**line, layer=[(MM / 3, er + Fraction(1, 10**25)), (2 * MM / 3, er)])
    assert all(split[key].overlaps(whole[key]) for key in whole)


@pytest.mark.slow
def test_a_mode_of_layered_strips_is_one_that_modes_lists():
    line = in_mm(width=1, er=9.6, box_width=11, box_height=6, freq=25e9, digits=8)
    even = [mode.gamma_squared for mode in modes(**line) if mode.symmetry == "even"]
    found = microstrip(**line, mode=[1, 2, 3, 4])
    assert all(x.eps_eff.overlaps(listed) for x, listed in zip(found, even, strict=True))
    with pytest.raises(LeakError, match="no bound mode 5: it is cut off"):
        microstrip(**line, mode=5)


def test_an_empty_finline_disperses_as_a_waveguide():
    """In one dielectric β² − εk0² does not depend on the frequency."""
    results = slotline(
        **in_mm(gap=1, er=1, floor=0.002, box_width=4, box_height=6), freq=[20e9, 40e9], digits=12
    )
    first, second = ((1 - float(x.eps_eff)) * float(x.inputs["freq"]) ** 2 for x in results)
    assert first == pytest.approx(second, rel=1e-11)


@pytest.mark.parametrize("meshed", [MESHED[index] for index in (0, 5, 6, 9)], ids=lambda x: x["line"])
def test_a_finite_order_is_proved_and_its_coarse_ball_holds_a_fine_one(meshed):
    coarse, fine = getattr(refimpl, meshed["line"])(**meshed["options"], order=3, digits=[4, 30])
    assert coarse.status == fine.status == "proved"
    assert all(coarse[key].contains(fine[key]) for key in coarse)
    assert close(fine, meshed["values"], meshed["values"], 0.02)


@pytest.mark.parametrize("meshed", [MESHED[index] for index in (0, 3, 7, 11)], ids=lambda x: x["line"])
def test_the_truncation_estimate_has_a_margin(meshed, monkeypatch):
    pairs, estimate, call = [], solve.truncation_estimate, getattr(refimpl, meshed["line"])
    monkeypatch.setattr(solve, "proof_size", lambda *_: None)
    monkeypatch.setattr(solve, "truncation_estimate", lambda *pair: pairs.append(pair) or estimate(*pair))
    call(**meshed["options"], digits=3)
    call(**meshed["options"], digits=20)
    for (coarse, fine), (_, truth) in zip(pairs[:3], pairs[-4:-1], strict=True):
        assert abs(fine.mid() - truth) < estimate(coarse, fine).rad() / 10


@pytest.mark.slow
def test_the_branch_is_followed_through_an_avoided_crossing_and_the_others_are_named():
    sweep = cpw(**BOXED_CPW, freq="0GHz:30GHz:16", digits=5)
    eps_eff = [float(x.eps_eff) for x in sweep]
    assert all(0 < b - a < 0.3 for a, b in pairwise(eps_eff))
    assert not sweep[2].notes
    assert "starts from the static mode" in sweep[-1].notes[0]
    number, named = re.search(
        r"mode (\d), at ([\d.]+), is now more like the line", sweep[-1].notes[1]
    ).groups()
    successor = cpw(**sweep[-1].inputs, mode=number)
    assert f"{float(successor.eps_eff):.4g}" == named
    assert float(successor.z0_pv) > 10 * float(sweep[-1].z0_pv)
    assert "not the dominant one" in successor.notes[0]
    rows = list(csv.DictReader(io.StringIO(sweep.to_csv())))
    assert (
        [bool(row["capacitance"]) for row in rows[:2]]
        == [not row["beta"] for row in rows[:2]]
        == [True, False]
    )


def test_a_wave_of_the_box_that_misses_the_line_is_not_given_an_impedance():
    line = in_mm(width=1, gap=0.3, er=2, grounded=True, box_width=6, box_height=16, freq=99e9)
    with pytest.raises(AccuracyError, match="crossed into a wave of the box"):
        cpw(**line, cover=["12mm:1", "0.5mm:20"], digits=4)


@pytest.mark.parametrize(
    ("call", "line", "cause"),
    [
        (cpw, {"width": 1, "grounded": True}, "leaks into the parallel-plate wave below the metal"),
        (cpw, {"width": 1, "freq": 60e9}, "leaks into the TM0 surface wave"),
        (cpw, {"width": 1, "cover": "inf:12"}, "space waves in the half-space of er 12"),
        (cpw, {"width": 1, "cover": ["2mm:1", "0.4mm:60"], "freq": 40e9}, "lowest TE surface wave"),
        (slotline, {"freq": 60e9}, "leaks into the TM0 surface wave"),
        (slotline, {"er": 1}, "space waves in the air"),
        (slotline, {"floor": 0.002, "box_width": 3, "box_height": 6, "freq": 1e9}, "is cut off"),
        (coupled, {"width": 1, "box_height": 1.2}, "no bound odd mode: it leaks into the parallel-plate"),
    ],
)
def test_a_leak_is_named(call, line, cause):
    with pytest.raises(LeakError, match=cause):
        call(**in_mm(**{"gap": 0.5, "er": 9.6, "freq": 5e9, "digits": 4} | line))


@pytest.mark.slow
def test_a_bound_mode_that_is_not_the_static_one_says_so():
    line = {
        "width": "1mm",
        "layer": "1mm:9.6",
        "cover": "0.03mm:1",
        "er": 9.6,
        "box_height": "2mm",
        "digits": 4,
    }
    (note,) = stripline(**line, freq="1GHz").notes
    assert "leaks into the parallel-plate wave" in note
    assert not stripline(**line, freq="1GHz", box_width="5mm").notes


def test_a_mode_about_to_leak_says_so():
    line = {"width": "0.5mm", "gap": "0.25mm", "height": "0.635mm", "er": 9.6, "digits": 4}
    safe, near = cpw(**line, freq=["30GHz", "60GHz"])
    assert not safe.notes
    assert "barely slower than the TM0 surface wave" in near.notes[0]


def test_a_slotline_has_its_gap_found_and_its_field_drawn():
    line = {"height": "25mil", "er": 9.6, "freq": "10GHz", "digits": 6}
    found = slotline(z0=75, **line)
    assert found.z0.contains(75)
    assert found.status == "estimated"
    assert float(slotline(gap=found.gap.decimal, **line).z0_pv) == pytest.approx(75, rel=1e-7)
    # A narrow slot has the static edge field.
    assert found.density(0.6) / found.density(0) == pytest.approx(1.25, rel=0.01)
    assert "slot" in found.plot().axes[0].get_xlabel()
    assert slotline(z0=[70, 80], **line | {"digits": 2}).plot().axes[0].get_ylabel() == "gap (mil)"


@pytest.mark.slow
def test_a_target_impedance_is_met_at_a_frequency():
    found = coupled(z0=100, gap="0.3mm", height="0.3mm", er=4.4, freq="20GHz", digits=3)
    assert found.z_diff.contains(100)
    with pytest.raises(LeakError, match="parallel-plate"):
        cpw(z0=50, gap="0.3mm", height="0.3mm", er=4.4, grounded=True, freq="20GHz")
    with pytest.raises(InputError, match=r"gaps within the limits that have a bound mode give [\d.]+ to"):
        slotline(**in_mm(er=2.2, floor=0.002, box_width=3, box_height=6), freq="12GHz", z0=1, digits=2)


@pytest.mark.parametrize(
    ("call", "change", "cause"),
    [
        (slotline, {"freq": None}, "no quasi-static mode"),
        (slotline, {"freq": [0, 1e9]}, "no quasi-static mode"),
        (slotline, {"gap": None}, "gap is missing"),
        (slotline, {"gap": 0}, "gap must be greater than zero"),
        (slotline, {"box_width": 0.001}, "slot does not fit"),
        (slotline, {"box_width": 11}, "slotline's box"),
        (slotline, {"freq": 1e13}, "wavelengths in the densest"),
        (slotline, {"freq": 1e-9}, "raise --freq"),
        (slotline, {"er": 131}, "full-wave limit of 130"),
        (slotline, {"er": 1 + Fraction(1, 10**40)}, "equal, or"),
        (slotline, {"digits": 101}, "limit of 100"),
        (slotline, {"mode": 0}, "mode"),
        (cpw, {"width": 0.001, "mode": 2, "freq": 0}, "only mode 1"),
        (coupled, {"width": 0.05, "digits": 21}, "limit of 20"),
        (coupled, {"width": 0.00002, "height": 1e-6}, "limit of 1000"),
    ],
)
def test_bad_input(call, change, cause):
    with pytest.raises(InputError, match=cause):
        call(**{"gap": 0.001, "height": 0.001, "er": 4, "freq": 1e8} | change)


def test_a_mode_among_backward_waves_is_not_called_proved():
    # At 17.17 GHz the second branch crosses the frequency three times: at 2.0343, 1.2012 and 0.3708.
    box = {"floor": "1mm", "box_width": "4mm", "box_height": "12.5mm", "order": 3, "digits": 6, "workers": 1}
    line = {"gap": "2mm", "height": "0.5mm", "er": 100} | box
    alone = refimpl.slotline(**line, freq="17.17GHz", mode=2)
    in_sweep = refimpl.slotline(**line, freq="17.10GHz:17.33GHz:24", mode=2)[7]
    assert alone.eps_eff.overlaps(in_sweep.eps_eff)
    assert float(alone.eps_eff) == pytest.approx(2.0343472633)
    assert alone.status == "estimated"
    assert any("backward" in note for note in alone.notes)
    assert refimpl.slotline(**line, freq="17.17GHz").status == "proved"
