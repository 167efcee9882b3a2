"""Pairs, CPW, stripline and layers."""

import math

import mpmath
import pytest

import refimpl
from refimpl import InputError
from refimpl.validation.headings import read_heading

LINE = {"width": "1mm", "gap": "0.5mm", "height": "1mm", "er": 4}
COUPLED, CPW = LINE | {"line": "coupled"}, LINE | {"line": "cpw"}


def half_space_z0(width, gap, er):
    m = (width / (width + 2 * gap)) ** 2
    return float(376.730313412 / 4 / math.sqrt((er + 1) / 2) * mpmath.ellipk(1 - m) / mpmath.ellipk(m))


@pytest.fixture(scope="module")
def pair():
    return {name: float(x) for name, x in refimpl.coupled(**LINE, digits=8).items()}


@pytest.mark.parametrize(
    ("name", "headings"),
    [
        ("gap", "S [mm],spacing,Gap (mil),slot width"),
        ("z0_odd", "Zodd,Z0o,Zoo,Z0 (odd),Z_odd [ohm],Odd mode impedance,re(Zodd)"),
        ("z0_even", "Z0e,Zoe,Zeven"),
        ("z0", "Zo,Z0"),
        ("z_diff", "Zdiff,Differential impedance (ohm)"),
        ("eps_eff_even", "Er_even,Eeff even"),
    ],
)
def test_headings(name, headings):
    assert {read_heading(heading).meanings for heading in headings.split(",")} == {(name,)}


def test_a_curve_with_no_headings_against_the_closed_form(run, saved):
    saved("".join(f"{x}; {half_space_z0(x, 1, 9.5):.9f}\n" for x in (0.2, 3)))
    command = "results.csv --line cpw --height inf --column 2=z0 --tolerance 1e-8 --column "
    assert run(command + "1=width --gap 1 --er 9.5")[0] == 0
    assert run(command + "1=W/S --er 9.5")[0] == 0
    assert run(command + "1=width --gap 1 --er 9.501")[0] == 1


@pytest.mark.parametrize(
    ("line", "options"),
    [
        ("coupled", LINE),
        ("cpw", LINE | {"grounded": True}),
        ("cpw", LINE | {"floor": "1mm", "cover": "inf:2"}),
        ("stripline", {"width": "1mm", "box_height": "2mm", "er": 4}),
        ("microstrip", {"width": "1mm", "layer": ["1mm:4", "0.5mm:2"]}),
    ],
)
def test_refimpls_own_output_is_read(judged, line, options):
    result = getattr(refimpl, line)(**options, digits=5)
    for content in (result.to_csv(), result.to_json()):
        outcome = judged(content, "own", line=line, tolerance=1e-4)
        assert outcome.passed
        assert len(outcome.checks) == len(result)


def test_the_options_reach_the_line(run, saved):
    line = refimpl.cpw(width=1, gap=1, layer=["1:4", "1:2"], cover="1:3", floor=1, digits=6)
    saved(f"Z0\n{float(line.z0)}\n")
    command = "results.csv --line cpw --width 1 --gap 1 --layer 1:4 --layer 1:2 --cover 1:3 --tolerance 1e-4"
    assert [run(f"{command} {below}")[0] for below in ("--floor 1", "--grounded", "")] == [0, 1, 1]


@pytest.mark.slow
def test_rows_of_single_strips_and_pairs(judged):
    one, two = (refimpl.stripline(width=1, gap=x, box_height=2, er=4, digits=6) for x in (None, 1))
    table = f"Layer,W,S,b,Z0,Zdiff\nL2,1,,2,{float(one.z0)},\nL3,1,1,2,,{float(two.z_diff)}\n"
    outcome = judged(table, line="stripline", er=4, report="report.html")
    assert outcome.passed
    assert [row.split(",")[5] for row in outcome.to_csv().splitlines()] == ["gap", "", "1"]
    [(_, check)] = judged("Z0\n50.0\n", line="stripline", width=1, gap=1, box_height=2, er=4).checks
    assert (check.passed, check.reason) == (False, "only a single strip has z0")


def test_atlc_with_three_conductors(judged, pair):
    text = (
        "pair.bmp 3 Er_odd= {eps_eff_odd:.2f} Er_even= {eps_eff_even:.2f} Zodd= {z0_odd:.3f} Zeven= "
        "{z0_even:.3f} Zo= 70.000 Zdiff= {z_diff:.2f} Zcomm= {z_common:.3f} Ohms VERSION=4.6.1\n"
    ).format(**pair)
    outcome = judged(text, "out.txt", **COUPLED)
    assert (outcome.passed, len(outcome.checks)) == (True, 6)
    assert judged(text.partition("Zodd")[0], "out.txt", **COUPLED).rows[0].verdict == "missing"


@pytest.mark.parametrize("line", [CPW, {"width": "1mm", "height": "1mm", "er": 4, "cover": "1mm:2"}])
def test_the_flag_leaves_the_frequency_out(judged, line):
    inputs = {name: x for name, x in line.items() if name != "line"}
    z0 = getattr(refimpl, line.get("line", "microstrip"))(**inputs, digits=5).z0
    table = f"f [GHz],Z0\n10,{float(z0)}\n"
    assert not judged(table, **line, tolerance=1e-4)
    outcome = judged(table, **line, tolerance=1e-4, quasi_static=True)
    assert outcome.passed
    assert "judged against the quasi-static line" in repr(outcome)


def test_a_two_port(judged):
    line, rows = refimpl.cpw(**LINE, digits=8), []
    for freq in (1, 2):
        angle = math.tau * freq * 1e9 * float(line.n) * 0.01 / 299792458
        rows.append(f"{freq} 0 0 1 {-math.degrees(angle):.8f} 1 {-math.degrees(angle):.8f} 0 0\n")
    text = f"# GHz S MA R {float(line.z0)}\n" + "".join(rows).replace(" 1 -", " 1.00000000 -")
    assert judged(text, "line.s2p", length="10mm", quasi_static=True, **CPW)
    with pytest.raises(InputError, match="a pair's four-port"):
        judged(text, "line.s2p", length="10mm", quasi_static=True, **COUPLED)


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ("Z0\n50\n", COUPLED, "another type of line"),
        ("Zdiff\n50\n", COUPLED | {"gap": None}, "add --gap"),
        ("Zdiff\n50\n", COUPLED | {"grounded": True}, "--line cpw"),
        ("Zdiff\n50\n", COUPLED | {"height": "inf"}, "finite"),
        ("Z0\n50\n", CPW | {"cover": "1:2"}, "cover has no unit"),
        ("Z0,grounded\n50,maybe\n", CPW, "true or false"),
        ("Z0,cover\n50,yes\n", CPW, "a thickness and an er"),
        ("W/h,Z0\n1,50\n", {"line": "cpw", "gap": "1", "er": 4}, "add --height"),
        ("W/h,Z0\n1,50\n", CPW | {"height": "inf"}, "finite height"),
    ],
)
def test_bad_input_is_refused(judged, table, options, cause):
    with pytest.raises(InputError, match=cause):
        judged(table, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heading", "given", "factor", "causes"),
    [
        ("Zdiff", "z0_odd", 1, ["per_strip"]),
        ("Zcomm", "z0_even", 1, ["per_strip"]),
        ("Z0e", "z0_odd", 1, ["other_mode"]),
        ("Zdiff", "z_diff", 120 * math.pi / 376.730313412, ["eta0"]),
        ("Zdiff", "z_diff", 1.05, []),
    ],
)
def test_a_fault_in_a_pair(judged, pair, heading, given, factor, causes):
    outcome = judged(f"{heading}\n{pair[given] * factor}\n", **COUPLED, tolerance="0.01%")
    assert not outcome
    assert [found.cause for found in outcome.diagnoses] == causes


def test_a_cause_must_fit_the_other_results(judged):
    plain, grounded = (refimpl.cpw(**LINE, grounded=x, digits=6) for x in (False, True))
    for other, causes in ((grounded, {"grounded"}), (plain, set())):
        outcome = judged(f"Z0,Eeff\n{float(grounded.z0)},{float(other.eps_eff)}\n", **CPW)
        assert not outcome
        assert {found.cause for found in outcome.diagnoses} == causes


def test_a_function_of_golden_cases():
    def z0(width, gap, height, er):
        return half_space_z0(width, gap, er)

    cases = refimpl.golden.load("cpw")[:2]
    assert refimpl.validate(z0, cases, line="cpw", tolerance=1e-9)
    with pytest.raises(InputError, match="must be of coupled"):
        refimpl.validate(z0, cases, line="coupled")


def test_a_function_gets_layers_in_floats():
    seen = []
    grid = {"layer": [["1mm:4", "2mm:2"], [("1mm", 3)]], "grounded": [True]}
    refimpl.validate(lambda **x: seen.append(x), grid, line="cpw", width="1mm", gap="1mm", workers=1)
    assert [x["layer"] for x in seen] == [[(0.001, 4), (0.002, 2)], [(0.001, 3)]]
    assert seen[0]["grounded"] is True
