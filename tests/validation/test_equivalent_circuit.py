"""R, L, G and C of full-wave modes on a mesh, for one signal, a pair and a section."""

import math
from functools import cache

import numpy as np
import pytest

import refimpl
from refimpl.model.keys import RLGC
from refimpl.reference.comparison import inconsistencies

pytestmark = pytest.mark.slow

BOARD = {"width": "0.6mm", "height": "0.5mm", "er": 4, "thickness": "50um", "tan_delta": 0.02}
BOARD |= {"box_width": "3mm", "box_height": "2mm"}
COPPER = BOARD | {"conductivity": "copper"}
PAIR = BOARD | {"gap": "0.3mm"}
HEADINGS = dict(zip(RLGC, ("R [ohm/m]", "L [H/m]", "G [S/m]", "C [F/m]"), strict=True))
FREQ = 2e10


def circuit(line, end="", scale=1):
    gamma = complex(line["attenuation" + end] * math.log(10) / 20, line["beta" + end])
    z0, omega = scale * complex(line["z0" + end], line["z0_imag" + end]), math.tau * line.inputs["freq"]
    series, shunt = gamma * z0, gamma / z0
    return dict(zip(RLGC, (series.real, series.imag / omega, shunt.real, shunt.imag / omega), strict=True))


def table(*rows):
    lines = [[HEADINGS.get(x, x) for x in rows[0]], *([f"{float(x):.6e}" for x in r.values()] for r in rows)]
    return "".join(",".join(cells) + "\n" for cells in lines)


def not_passed(outcome):
    return [{x.quantity: x.verdict for x in row.checks if not x.passed} for row in outcome.rows]


@cache
def strip():
    return refimpl.microstrip(**COPPER, freq=FREQ, digits=5)


@cache
def drawn():
    return refimpl.coupled(**PAIR, describe=True)


def test_each_is_judged_on_its_own(judged):
    right = circuit(strip()) | {"tan_delta_eff": 2 * strip().attenuation_dielectric / 8.6859 / strip().beta}
    rows = [right, *(right | {name: 1.025 * x} for name, x in right.items())]
    outcome = judged(table(*rows), **COPPER, freq=FREQ)
    assert not_passed(outcome) == [{}, *({name: "fail"} for name in right)]
    assert "give --rlgc for that" in repr(outcome)
    assert not_passed(
        judged(table(right).replace(f"{right['resistance']:.6e}", ""), **COPPER, freq=FREQ)
    ) == [{"resistance": "missing"}]


def test_they_follow_the_definition_of_impedance(judged):
    text = table(circuit(strip(), scale=strip().z0_pv / strip().z0))
    assert judged(text, **COPPER, freq=FREQ, impedance="pv")
    assert not judged(text, **COPPER, freq=FREQ)
    [row] = judged(text, **COPPER, freq=FREQ, impedance="vi").rows
    assert "give --impedance pi" in row.checks[0].reason


def test_they_tend_to_the_quasi_tem_values_where_r_is_not_small(judged):
    line = COPPER | {"conductivity": 1e6, "freq": "2MHz"}
    model = refimpl.microstrip(**line, rlgc=True, digits=4)
    row = {name: model[name] for name in RLGC} | {"tan_delta_eff": model.conductance / model.capacitance}
    row["tan_delta_eff"] /= math.tau * 2e6
    outcome = judged(table(row), **line, rlgc=False, tolerance="0.1%")
    assert (outcome.passed, outcome.rows[0].is_guided, len(outcome.checks)) == (True, True, 5)


def test_a_quasi_tem_table_is_neither_passed_nor_blamed(judged):
    model = refimpl.microstrip(**COPPER, freq=FREQ, rlgc=True, digits=4)
    text = table({name: model[name] for name in RLGC})
    outcome = judged(text, **COPPER, freq=FREQ)
    assert repr(outcome).splitlines()[-1].startswith("INCOMPLETE")
    assert "give --rlgc" in next(x.reason for _, x in outcome.checks if not x.passed)
    assert judged(text, **COPPER, freq=FREQ, rlgc=True)
    assert judged(text, **COPPER, freq=FREQ, rlgc=False).rows[0].verdict == "fail"


def test_the_imaginary_part_of_z0_is_judged(judged):
    z0 = complex(strip().z0, strip().z0_imag)
    text = "z0\n" + "".join(f"{x:.4f}\n" for x in (z0, z0.conjugate(), z0 + 0.5j))
    outcome = judged(text, **COPPER, freq=FREQ, tolerance="0.3%")
    assert [row.verdict for row in outcome.rows] == ["pass", "fail", "fail"]


def test_a_section_of_equal_signals_is_the_named_pair(judged):
    named, section = (
        refimpl.coupled(**PAIR, freq=FREQ, digits=5),
        refimpl.section(drawn(), freq=FREQ, digits=5),
    )
    ours, theirs = (x.to_network("7mm").s for x in (section, named))
    assert abs(ours - theirs).max() < 1e-4
    assert np.linalg.norm(ours[0], 2) < 1
    even, odd = (circuit(named, end) for end in ("_even", "_odd"))
    right = {
        f"{name}_1_{j}": (even[name] + sign * odd[name]) / 2
        for name in RLGC[1:]
        for j, sign in ((1, 1), (2, -1))
    }
    text = table(right, right | {"conductance_1_1": 1.03 * right["conductance_1_1"]})
    for line in ({"section": drawn()}, {"line": "coupled", **PAIR}):
        assert not_passed(judged(text, **line, freq=FREQ)) == [{}, {"conductance_1_1": "fail"}]
    outcome = judged(named.to_touchstone("7mm"), "a.s4p", section=drawn(), length="7mm")
    assert (outcome.passed, len(outcome.checks), outcome.rows[0].is_guided) == (True, 6, True)
    assert not judged(named.to_touchstone("7.1mm"), "a.s4p", section=drawn(), length="7mm")


def test_unequal_signals_tend_to_the_quasi_tem_network(judged):
    metal = {"y": [0.3, 0.4], "conductivity": 5.8e7}
    section = {
        "unit": "mm",
        "bottom": 0,
        "dielectric": [{"y": [0, 0.3], "er": 4, "tan_delta": 0.02}],
        "conductor": [metal | {"x": [-0.6, -0.1]}, metal | {"x": [0.1, 0.4]}],
    }
    wave, model = (refimpl.section(section, freq="5MHz", rlgc=x, digits=4) for x in (False, True))
    assert all(x.overlaps(model[key]) for key, x in wave.items())
    assert abs(wave.to_network("3m").s - model.to_network("3m").s).max() < 1e-5
    assert judged(wave.to_csv())


def test_a_golden_case_of_several_signals_has_the_digits_that_it_claims(tmp_path):
    (tmp_path / "a.toml").write_text(f"digits = 2\nfreq = '20GHz'\nsection = '''{drawn()}'''")
    refimpl.golden.generate("a.toml", "a.json", workers=1)
    [case] = refimpl.golden.load("a.json")
    assert ("resistance_1_2" in case.results, list(inconsistencies(case, "codata2022"))) == (True, [])


def test_a_floating_ground_is_not_the_reference_for_a_joined_one(judged):
    metal = [{"x": [-0.3, 0.3], "y": [0.2, 0.235]}, {"x": [0.6, 0.65], "y": [0.2, 0.235], "ground": True}]
    section = {"unit": "mm", "bottom": 0, "dielectric": [{"y": [0, 0.2], "er": 4.3}], "conductor": metal}
    floating, joined = ("freq [MHz],z0\n1,41.0\n", "freq [MHz],z0\n1,36.19\n")
    outcome = judged(floating, section=section)
    assert not outcome.passed
    assert "floating" in str(outcome)
    assert judged(joined, section=section, rlgc=True)
