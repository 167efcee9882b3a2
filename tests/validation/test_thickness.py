"""Thick metal: static rows, and rows at a frequency."""

import csv
import io
import json
from functools import cache
from pathlib import Path

import pytest

import refimpl
from refimpl import InputError, golden
from refimpl.lines.solver import Solver

THIN = {"width": "1mm", "height": "1mm", "er": 9.6}
THICK = THIN | {"thickness": "100um"}
OPTIONS = "--width 1mm --height 1mm --er 9.6 --thickness 100um --workers 1"
STRIPLINE = {"width": "0.2mm", "box_height": "0.5mm", "er": 4, "thickness": "35um"}


@cache
def static(name="z0"):
    return float(refimpl.microstrip(**THICK, digits=6)[name])


def sweep(*gigahertz, name="z0", factor=1):
    return f"f [GHz],{name}\n" + "".join(f"{freq},{factor * static(name):.6f}\n" for freq in gigahertz)


@pytest.mark.parametrize(("heading", "cell"), [("t [um]", "100"), ("t/h", "0.1")])
def test_each_row_has_its_own_thickness(judged, truth, heading, cell):
    outcome = judged(f"{heading},Z0\n{cell},{static():.4f}\n0,{truth()['z0']:.4f}\n", tolerance=1e-4, **THIN)
    assert (outcome.passed, outcome.status) == (True, "proved")
    assert ["thickness" in row.inputs for row in outcome.rows] == [True, False]
    assert "leaves out metal thickness" not in repr(outcome)


def test_a_thin_result_fails_and_is_diagnosed(judged, truth):
    outcome = judged(f"Z0\n{truth()['z0']:.4f}\n", **THICK)
    assert (outcome.passed, [x.cause for x in outcome.diagnoses]) == (False, ["thin"])


def test_a_thickness_needs_a_unit_unless_it_is_zero(judged):
    assert judged("t,T [°C],Z0\n0,25,49.8\n", **THIN)
    with pytest.raises(InputError, match="thickness has no unit"):
        judged("t,Z0\n35,49.8\n", **THIN)
    with pytest.raises(InputError, match="unknown unit 'kg'"):
        judged("t [kg],Z0\n1,49.8\n", **THIN)


def test_under_a_megahertz_the_static_line_judges_and_every_output_says_so(judged):
    outcome = judged(sweep(0, 0.0005), **THICK, report="report.html")
    assert outcome.passed
    assert [row.static_stand_in for row in outcome.rows] == [False, True]
    row = json.loads(outcome.to_json())["rows"][1]
    assert (row["quasi_static"], "leak" in row, "dispersion" in row["results"]["z0"]) == (True, False, True)
    assert [x["quasi_static"] for x in csv.DictReader(io.StringIO(outcome.to_csv()))] == ["false", "true"]
    assert "is judged by the quasi-static value" in Path("report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("gigahertz", "more", "status", "verdict"),
    [
        (50_000, "", 2, "FAIL"),
        (20, "--quasi-static", 0, "PASS"),
        pytest.param(20, "", 1, "FAIL", marks=pytest.mark.slow),
    ],
)
def test_a_static_result_at_a_frequency(run, saved, gigahertz, more, status, verdict):
    saved(sweep(gigahertz))
    found, out, _ = run(f"results.csv {OPTIONS} {more} --json")
    document = json.loads(out)
    assert (found, document["passed"], document["verdict"][:4]) == (status, not status, verdict)
    assert [x["cause"] for x in document["diagnoses"]] == ["static"] * (status == 1) or status == 2


@pytest.mark.slow
def test_a_long_sweep_is_interpolated_within_its_radii(judged, monkeypatch):
    cases = {x.floats["freq"]: x for x in golden.load("boards-dispersion")[4:8]}
    line = {name: x for name, x in cases[1e9].inputs.items() if name != "freq"}
    solved, guided = [], Solver.guided
    monkeypatch.setattr(Solver, "guided", lambda *call: solved.append(call) or guided(*call))
    rows = "".join(f"{9.5 + 0.5 * step:.1f},2.9000,50.000,20.000\n" for step in range(103))
    monkeypatch.setattr("refimpl.validation.run.diagnose", lambda *_: ())
    monkeypatch.setattr("refimpl.validation.rows._MAX_SHARPENINGS", 0)
    outcome = judged("f [GHz],eps_eff,Z0,Loss [dB/m]\n" + rows, **line, rlgc=False)
    assert (len(solved) <= 30, outcome.status, "is interpolated" in repr(outcome)) == (
        True,
        "estimated",
        True,
    )
    between = [row for row in outcome.rows if row.inputs["freq"] in cases]
    assert sum(row.is_interpolated for row in between) >= 2
    for row in between:
        for check in row.checks:
            assert check.reference.contains(cases[row.inputs["freq"]][check.quantity])


def test_stripline_in_one_dielectric_has_no_dispersion(judged):
    line = refimpl.stripline(**STRIPLINE, gap="0.2mm", freq="40GHz", quasi_static=True, digits=6)
    content = f"Zdiff,beta_odd\n{line.z_diff:.5f},{line.beta_odd:.3f}\n"
    assert judged(content, line="stripline", **STRIPLINE, gap="0.2mm", freq="40GHz", tolerance=1e-4)


@pytest.mark.slow
def test_a_thick_line_that_leaks_is_judged_by_its_leaky_mode(judged):
    case = next(
        x for x in golden.load("boards-dispersion") if "leaky" in x.inputs and x.floats["freq"] > 2e10
    )
    line = {name: x for name, x in case.inputs.items() if name != "leaky"}
    z0 = complex(case["z0"], case["z0_imag"])
    text = f"Z0,Loss [dB/m],alpha_c [dB/m],R [ohm/m]\n{z0:.3f},{case['attenuation']:.2f},0,90\n"
    [row] = judged(text, line="cpw", **line).rows
    assert (row.is_leaky, row.is_guided, row.static_stand_in) == (True, True, False)
    assert [x.verdict for x in row.checks] == ["pass", "pass", "not judged", "not judged"]
    assert "only its total" in row.checks[2].reason


@pytest.mark.slow
def test_the_passive_network_of_a_leaky_mode_passes(judged):
    line = {"width": "0.5mm", "gap": "0.25mm", "height": "0.635mm", "er": 9.6, "thickness": "35um"}
    made = refimpl.cpw(**line, freq="70GHz", leaky=True, digits=3)
    assert abs(made.z0_imag) > 0.12 * made.z0
    assert judged(made.to_touchstone("1.2mm"), "a.s2p", line="cpw", **line, length="1.2mm")


@pytest.mark.slow
def test_a_thick_slotline_is_judged(judged):
    line = {"gap": "0.5mm", "height": "1mm", "er": 9.6, "freq": "10GHz", "thickness": "35um"}
    made = refimpl.slotline(**line, digits=3)
    [row] = judged(f"Z0,Zpi\n{made.z0:.2f},{made['z0_pi']:.2f}\n", line="slotline", **line).rows
    assert (row.verdict, row.is_guided) == ("pass", True)


def test_a_tolerance_past_the_references_digits_is_not_passed(judged, monkeypatch):
    monkeypatch.setattr("refimpl.lines.request.MESHED_MAX_DIGITS", 12)
    z0 = refimpl.stripline(**STRIPLINE).z0.value_text
    for tolerance, verdict in ((1e-11, "pass"), (1e-20, "not computed")):
        outcome = judged(f"Z0\n{z0}\n", line="stripline", **STRIPLINE, tolerance=tolerance, exact=True)
        assert outcome.rows[0].verdict == verdict


def test_a_function_gets_a_golden_boards_inputs():
    case = next(x for x in golden.load("boards") if x.call == "stripline")

    def solver(width, box_height, er, thickness, tan_delta, conductivity, freq):
        assert thickness == case.floats["thickness"]
        return dict(case.results)

    outcome = refimpl.validate(solver, [case], line="stripline", tolerance=1e-5, workers=1)
    assert (outcome.passed, len(outcome.checks)) == (True, len(case.results))
