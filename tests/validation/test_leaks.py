"""Lines whose mode leaks. The figures that should pass come from finite elements."""

import cmath
import csv
import io
import json
import math
from pathlib import Path

import pytest
from lines.leaky_values import LEAKY_VALUES

import refimpl

DECIBELS = 20 / math.log(10)
PLATES = "the parallel-plate wave below the metal"
LID = {"width": "1mm", "height": "1mm", "er": 2.2, "box_height": "1.2mm", "freq": "20GHz"}
SLOT = {"line": "slotline", "gap": "0.5mm", "height": "1mm", "er": 9.6}


class Mode:
    def __init__(self, line, options, gamma, _gamma_tolerance, z0, _z0_tolerance):
        self.options, self.gamma, self.z0 = options | {"line": line}, gamma, z0
        self.gigahertz = float(options["freq"].removesuffix("GHz"))
        self.k0 = math.tau * self.gigahertz * 1e9 / 299792458
        self.n, self.radiation = gamma.real, -gamma.imag * self.k0 * DECIBELS

    def two_port(self, metres, z0=None, gamma=None):
        z, angle = (z0 or self.z0) / 50, 1j * (gamma or self.gamma) * self.k0 * metres
        through = 2 / (2 * cmath.cosh(angle) + (z + 1 / z) * cmath.sinh(angle))
        back = (z - 1 / z) / 2 * cmath.sinh(angle) * through
        parts = " ".join(f"{s.real:.12f} {s.imag:.12f}" for s in (back, through, through, back))
        return f"# GHz S RI R 50\n{self.gigahertz} {parts}\n"


MODES = [Mode(*entry) for entry in LEAKY_VALUES]
BACKED = MODES[0]
# Its impedance is 102 + 63j ohm, and α is 13% of β.
STRONG = next(mode for mode in MODES if mode.z0.imag > mode.z0.real / 2)


@pytest.fixture
def undiagnosed(monkeypatch):
    """To look for a wrong geometry takes a leaky mode for each."""
    monkeypatch.setattr("refimpl.validation.run.diagnose", lambda *_: ())


def verdicts(outcome):
    return {found.quantity: found.verdict for _, found in outcome.checks}


def written(number):
    return f"{number.real:.7f}{number.imag:+.7f}j"


@pytest.mark.parametrize(
    "mode",
    [x if x is BACKED else pytest.param(x, marks=pytest.mark.slow) for x in MODES],
    ids=lambda mode: f"{mode.options['line']}-{mode.options['freq']}",
)
def test_finite_elements_pass(judged, mode):
    figures = (mode.n, mode.z0.real, mode.radiation, mode.radiation)
    content = "n,Z0,Loss [dB/m],Radiation loss [dB/m]\n" + ",".join(f"{x:.8g}" for x in figures) + "\n"
    outcome = judged(content, **mode.options, tolerance=2e-5)
    assert verdicts(outcome) == dict.fromkeys(("n", "z0", "attenuation", "attenuation_radiation"), "pass")
    assert outcome.status == "proved"


def test_every_output_names_the_leaky_mode(judged):
    line = {name: x for name, x in BACKED.options.items() if name != "freq"}
    content = f"f [GHz],n,alpha [dB/m]\n0,2.401,\n20,{BACKED.n:.4f},{BACKED.radiation:.2f}\n"
    outcome = judged(content, **line, report="report.html")
    assert outcome.passed
    assert [(row.is_leaky, row.static_stand_in) for row in outcome.rows] == [(False, False), (True, False)]
    for text in (repr(outcome), outcome.to_json(), Path("report.html").read_text(encoding="utf-8")):
        assert f"In row 3, the mode leaks into {PLATES}. The leaky mode is the reference" in text
        assert "In 1 row, the reference is the leaky mode" in text
    assert (repr(outcome).count("(leaky)"), repr(outcome).count(PLATES)) == (2, 1)
    static, leaking = json.loads(outcome.to_json())["rows"]
    assert ("leak" in static, leaking["quasi_static"], leaking["leaky"]) == (False, False, True)
    assert [PLATES in x["leak"] for x in csv.DictReader(io.StringIO(outcome.to_csv()))] == [False, True, True]


def test_a_static_result_fails_and_is_named(judged):
    line = {name: x for name, x in BACKED.options.items() if name != "line"} | {"tan_delta": 0.02}
    static = refimpl.cpw(**line, quasi_static=True, digits=5)
    content = f"beta,attenuation\n{static.beta:.3f},{static.attenuation:.3f}\n"
    outcome = judged(content, line="cpw", **line, tolerance=1e-3)
    assert verdicts(outcome) == {"beta": "fail", "attenuation": "fail"}
    assert [x.cause for x in outcome.diagnoses] == ["static", "no_radiation"]
    assert all(
        "--box-width" in x.explanation and "--quasi-static" in x.explanation for x in outcome.diagnoses
    )
    asked = judged(content, line="cpw", **line, tolerance=1e-3, quasi_static=True)
    assert (asked.passed, "leak" in asked.to_json()) == (True, False)


@pytest.mark.parametrize(("share", "causes"), [(0, ["no_radiation"]), (0.5, [])])
def test_too_little_radiation_fails(judged, share, causes):
    loss = f"{share * BACKED.radiation:.3f}"
    outcome = judged(f"n,attenuation,attenuation_radiation\n{BACKED.n:.4f},{loss},{loss}\n", **BACKED.options)
    assert list(verdicts(outcome).values()) == ["pass", "fail", "fail"]
    assert [x.cause for x in outcome.diagnoses] == causes * 2
    assert "via fence" in " ".join(outcome.notes)


def test_a_bound_mode_has_no_radiation(judged):
    line = {"width": "1mm", "height": "1mm", "er": 9.6, "freq": "1GHz"}
    outcome = judged("n,alpha_r [dB/m]\n2.54,0\n2.54,\n2.54,3\n", **line)
    assert [row.verdict for row in outcome.rows] == ["pass", "pass", "not judged"]
    assert judged("alpha_r [dB/m]\n0\n", **line, report="report.html")
    assert not judged("alpha_r [dB/m],Er2\n0,12\n", **line)
    static = judged("n,alpha_r [dB/m]\n2.54,3\n", **line, quasi_static=True)
    assert [x.name for x in static.left_out] == ["attenuation_radiation"]


def test_a_two_port_has_a_complex_impedance(judged, undiagnosed):
    options = STRONG.options | {"length": "0.2mm", "tolerance": 1e-4}
    outcome = judged(STRONG.two_port(2e-4), "a.s2p", **options)
    assert verdicts(outcome) == dict.fromkeys(("eps_eff", "z0", "attenuation"), "pass")
    outcome = judged(STRONG.two_port(2e-4, z0=STRONG.z0.real + 1j), "a.s2p", **options)
    assert verdicts(outcome) == {"eps_eff": "pass", "z0": "fail", "attenuation": "pass"}
    assert "far from the leaky mode's" in repr(outcome)


def test_complex_cells(judged, undiagnosed):
    square = STRONG.gamma**2
    rows = [
        (written(STRONG.gamma), written(square), written(STRONG.z0)),
        (written(STRONG.gamma.conjugate()), written(square.conjugate()), written(STRONG.z0.conjugate())),
        (f"{STRONG.n:.7f}", f"{STRONG.n**2:.7f}", f"{STRONG.z0.real:.7f}"),
        (written(STRONG.n - 1j), written(STRONG.n**2 + 1j * square.imag), f"{abs(STRONG.z0):.7f}"),
    ]
    outcome = judged("\n".join(["n,eps_eff,z0", *map(",".join, rows), ""]), **STRONG.options, tolerance=1e-4)
    assert [{x.verdict for x in row.checks} for row in outcome.rows] == [{"pass"}] * 3 + [{"fail"}]


@pytest.mark.slow
def test_another_impedances_imaginary_part_is_unknown(judged):
    line = {name: x for name, x in STRONG.options.items() if name != "line"}
    z0_pi = float(refimpl.slotline(**line, leaky=True, digits=5).z0_pi)
    outcome = judged(f"z0_pi\n{z0_pi:.4f}\n{written(z0_pi * (1 + 0.5j))}\n", **STRONG.options)
    assert [row.verdict for row in outcome.rows] == ["pass", "not judged"]


def test_a_plate_like_bound_mode_is_the_reference_only_on_request(judged):
    content = f"n\n{refimpl.microstrip(**LID, digits=5).n:.4f}\n"
    outcome = judged(content, **LID)
    assert (outcome.passed, [x.cause for x in outcome.diagnoses]) == (False, ["bound_mode"])
    assert outcome.checks[0][1].reference.overlaps(refimpl.microstrip(**LID, leaky=True, digits=4).n)
    assert judged(content, **LID, leaky=False)


@pytest.mark.slow
def test_leaky_as_a_flag_and_a_column(run, saved, judged):
    saved(f"n\n{BACKED.n:.4f}\n")
    flags = "results.csv --line cpw --grounded --width 0.3mm --gap 0.15mm --height 0.635mm --er 10.2"
    flags += " --freq 20GHz"
    assert run(f"{flags} --workers 1 --leaky")[0] == 0
    status, out, _ = run(f"{flags} --workers 1 --no-leaky")
    assert (status, out.endswith("FAIL at 1%: of 1 row, 1 with no bound mode to judge by.\n")) == (2, True)
    outcome = judged(f"leaky,n\nyes,{BACKED.n:.4f}\nno,{BACKED.n:.4f}\n", **BACKED.options)
    assert [row.verdict for row in outcome.rows] == ["pass", "no reference"]


def test_a_function_is_not_passed_leaky():
    assert refimpl.validate(
        lambda freq, **line: {"n": 1.129} if "leaky" not in line else {}, [LID], leaky=True
    )


@pytest.mark.slow
@pytest.mark.parametrize(("line", "options"), [("microstrip", LID), ("coupled", LID | {"gap": "0.1mm"})])
def test_refimpls_own_output_passes(judged, line, options):
    made = getattr(refimpl, line)(**options, tan_delta=0.01, leaky=True, digits=5)
    for content in (made.to_csv(), made.to_json()):
        outcome = judged(content, "own", line=line, tolerance=1e-3)
        assert outcome.passed
        assert set(outcome.quantities) == {name for name in made if not name.startswith("z0_imag")}


@pytest.mark.slow
def test_only_the_rows_that_leak_have_a_loss(judged):
    mode = next(x for x in MODES if x.options["line"] == "cpw" and x.gigahertz == 70)
    line = {name: x for name, x in mode.options.items() if name not in ("line", "freq")}
    bound = refimpl.cpw(**line, freq="10GHz", digits=5).n
    content = f"f [GHz],n,alpha [dB/m]\n10,{bound:.4f},0\n70,{mode.n:.4f},{mode.radiation:.2f}\n"
    outcome = judged(content, line="cpw", **line)
    assert [(row.passed, row.is_leaky, len(row.checks)) for row in outcome.rows] == [
        (True, False, 1),
        (True, True, 2),
    ]


def test_conductance_is_not_judged(judged):
    [(_, found)] = judged("G [S/m]\n0.1\n", **LID, tan_delta=0.01).checks
    assert (found.verdict, "radiation" in found.reason) == ("not judged", True)


@pytest.mark.slow
def test_a_root_that_is_not_physical_judges_nothing(judged):
    line = {name: x for name, x in SLOT.items() if name != "line"}
    root = refimpl.slotline(**line, freq="44GHz", leaky=True, digits=4)
    [(row, found)] = judged(f"n\n{root.n:.4f}\n", **SLOT, freq="44GHz").checks
    assert (found.verdict, "not physical" in found.reason, row.is_leaky) == ("not judged", True, False)


def test_a_mode_that_is_lost_is_not_judged(judged, monkeypatch):
    def lose(*_):
        raise refimpl.AccuracyError("the leaky mode could not be followed.")

    monkeypatch.setattr("refimpl.engine.leaky.solve.solve_leaky", lose)
    for line in (BACKED.options, LID):
        [(_, found)] = judged("n\n2.417\n", **line).checks
        assert (found.verdict, found.reason) == ("not judged", "the leaky mode could not be followed")
    # A line with no sign of a leak still has its bound mode.
    assert judged("n\n2.54\n", width="1mm", height="1mm", er=9.6, freq="1GHz")
