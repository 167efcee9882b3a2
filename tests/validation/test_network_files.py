"""One exact line in every form that Touchstone allows, with launches, and in two lengths."""

import cmath
import itertools
import json
import math
import random
import time
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import refimpl
from refimpl import InputError
from refimpl.validation.cells import Absent
from refimpl.validation.readers import touchstone
from refimpl.validation.readers.sheet import Hints

LIGHT = 299792458
N, Z0, ALPHA = 2.0, 60.0, 1.5
SWEEP = (1e9, 2e9, 5e9)
GUIDE = SimpleNamespace(follows_loss=False, prepare=lambda _: None, value=lambda *_: N)
# Stripline's n is the root of er, and it is quick to solve.
STRIPLINE = {"line": "stripline", "width": "1mm", "box_height": "2mm", "er": 4}
STRIPLINE_FLAGS = "--line stripline --width 1mm --box-height 2mm --er 4"


def line(freq, metres=0.01, z=Z0, n=N, alpha=ALPHA):
    angle = complex(alpha, math.tau * freq * n / LIGHT) * metres
    return np.array([[cmath.cosh(angle), z * cmath.sinh(angle)], [cmath.sinh(angle) / z, cmath.cosh(angle)]])


def shunt(admittance):
    return np.array([[1, 0], [admittance, 1]])


def series(impedance):
    return np.array([[1, impedance], [0, 1]])


def matrix(chain, parameter="S", ports=(50, 50), is_normalised=True):
    (a, b), (c, d) = chain
    p, q = ports if is_normalised or parameter == "S" else (1, 1)
    root, det = math.sqrt(p.real * q.real), a * d - b * c
    if parameter == "S":
        u, v = p.conjugate(), q.conjugate()
        rows = [[a * q + b - c * u * q - d * u, 2 * det * root], [2 * root, -a * v + b - c * p * v + d * p]]
        return np.array(rows) / (a * q + b + c * p * q + d * p)
    ratio = math.sqrt(q / p)
    z = np.array([[a / p, det / root], [1 / root, d / q]]) / c
    h = np.array([[b / p, det * ratio], [-ratio, c * q]]) / d
    return {"Z": z, "Y": np.linalg.inv(z), "H": h, "G": np.linalg.inv(h)}[parameter]


def pair(x, form, style):
    size = 20 * math.log10(abs(x)) if form == "DB" else abs(x)
    parts = (x.real, x.imag) if form == "RI" else (size, math.degrees(cmath.phase(x)))
    return " ".join(format(part, style) for part in parts)


ORDERS = {"21_12": (0, 2, 1, 3), "12_21": (0, 1, 2, 3), "Lower": (0, 2, 3), "Upper": (0, 1, 3)}


def rows(chain=line, sweep=SWEEP, form="RI", order="21_12", style=".12e", hertz=1e9, gap=" ", **kind):
    return "".join(
        f"{f / hertz:.15g} " + gap.join(pair(entries[x], form, style) for x in ORDERS[order]) + "\n"
        for f in sweep
        for entries in [matrix(chain(f), **kind).ravel()]
    )


def plain(chain=line, sweep=SWEEP, **options):
    return "# GHz S RI R 50\n" + rows(chain, sweep, **options)


def version_2(data, options="# GHz S RI R 50", keywords="[Two-Port Data Order] 21_12\n"):
    head = f"[Version] 2.0\n{options}\n[Number of Ports] 2\n{keywords}[Number of Frequencies] 3\n"
    return f"{head}[Network Data]\n{data}[End]\n"


def read(text, length="10mm", tolerance=0.01, second=None, second_length=None, turns=None):
    if second is not None:
        Path("second.s2p").write_text(second)
    path = second and Path("second.s2p")
    hints = Hints((), None, None, length, turns, GUIDE, Fraction(tolerance), path, second_length)
    return touchstone.read(text, ".s2p", hints)


def assert_is_the_line(sheet, count=3, within=1e-8):
    truths = {"eps_eff": N**2, "z0 [ohm]": Z0, "attenuation [Np/m]": ALPHA}
    assert len(sheet.records) == count
    for record in sheet.records:
        for heading, cell in zip(sheet.headings[1:], record.cells[1:], strict=True):
            assert abs(cell.value - Fraction(truths[heading])) <= cell.rounding + Fraction(1, 10**13)
            assert cell.rounding < within * truths[heading]


@pytest.mark.parametrize("form", ["RI", "MA", "DB"])
@pytest.mark.parametrize("parameter", "SYZHG")
def test_every_parameter_in_every_layout(parameter, form):
    for ports, style in itertools.product([(50, 50), (75, 75), (30, 80)], [".12e", ".5e", ".7g"]):
        kind = {"form": form, "parameter": parameter, "ports": ports, "style": style}
        within = 1e-8 if style == ".12e" else 0.01
        resistances = " ".join(map(str, dict.fromkeys(ports)))
        for gap in (" ", " ! wrapped\n\t"):
            text = f"# GHz {parameter} {form} R {resistances}\n" + rows(gap=gap, **kind)
            assert_is_the_line(read(text), within=within)
        for order in list(ORDERS)[: 2 if parameter in "HG" else 4]:
            layout = f"21_12\n[Matrix Format] {order}" if order.isalpha() else order
            keywords = f"[Two-Port Data Order] {layout}\n[Reference] {ports[0]} ! first\n{ports[1]}\n"
            data = rows(order=order, is_normalised=False, **kind)
            assert_is_the_line(read(version_2(data, f"# {parameter} {form} R 7", keywords)), within=within)


def test_the_option_line_in_any_order_and_with_any_part_left_out():
    defaults = {
        "MHz": {"hertz": 1e9},
        "Y": {"parameter": "S"},
        "db": {"form": "MA"},
        "R 75": {"ports": (50, 50)},
    }
    for count in range(5):
        for parts in itertools.permutations(defaults, count):
            kind = {"hertz": 1e6, "parameter": "Y", "form": "DB", "ports": (75, 75)}
            for part in defaults.keys() - parts:
                kind |= defaults[part]
            text = f"  #{' '.join(parts)} ! R 10\n# Hz Z RI R 1\n" + rows(**kind)
            assert touchstone.recognises(text.replace("# Hz Z RI R 1\n", ""), ".txt")
            assert_is_the_line(read(text))


@pytest.mark.parametrize("heading", ["# GHz Z", "# Hz dB", "#", "# width z0", "# f/GHz, R 50"])
def test_a_tables_comment_is_no_option_line(heading):
    assert not touchstone.recognises(f"{heading}\n1 50\n2 50\n", ".txt")


NOISE = "1 0.7 0.64 69 0.38\n9 2.7 0.46 -33 0.40\n"
INFORMATION = "[Begin Information]\n[Vendor] x\n# Hz\n1 2 3\n! TERM 1 0 1 0\n[End Information]\n"


@pytest.mark.parametrize(
    "text",
    [
        plain() + NOISE,
        version_2(rows() + "[Noise Data]\n" + NOISE, keywords="[Number of Noise Frequencies] 2\n"),
        version_2(rows(), keywords=INFORMATION),
        version_2(rows()).upper().replace("NUMBER OF ", "NUMBER_OF_").replace("2.0\n", "2.1 ! new\n"),
        "! Port impedance is 50 ohm\n! Gamma 2\n! Port Impedance 50 50\n! Terminal 1\n! TERM paper\n"
        + plain(),
        plain() + "! Gamma is not given\n! Port impedance 50\n",
        "# RI\n! TERM 75 0 75.0 0\n" + rows(ports=(75, 75)),
        "# RI\n! TERM 75 10 &\n! 30 -5\n" + rows(ports=(75 + 10j, 30 - 5j)),
        "# RI\n! FTERM 75 0 0 0 30 0 0 0\n" + rows(ports=(75, 30)),
        "# RI\n" + rows(ports=(75, 30)).replace("\n", "\n! Port Impedance75 0\n!  30 0\n"),
        "# RI\n" + rows(ports=(75, 30)).replace("\n", "\n! Port Impedance 75 0 0 0\n! 0 0 30 0\n\n"),
        plain(sweep=(0, *SWEEP)),
    ],
    ids=range(12),
)
def test_blocks_and_comments(text):
    assert_is_the_line(read(text))


@pytest.mark.slow
@pytest.mark.parametrize("waves", ["traveling", "power", "pseudo"])
def test_complex_ports_agree_with_scikit_rf(waves):
    from skrf.network import z2s

    text = f"! S-parameter uses the {waves} definition\n# RI\n"
    for freq in SWEEP:
        z = matrix(line(freq), "Z", is_normalised=False)
        s = z2s(z[None], np.array([[40 + 9j, 70 - 4j]]), waves)[0].T.ravel()
        text += f"{freq / 1e9} {' '.join(pair(x, 'RI', '.12e') for x in s)}\n! Port Impedance 40 9 70 -4\n"
    assert_is_the_line(read(text))


def test_dropped_zeros_are_not_coarse_rounding():
    angles = {f: -360 * f * N * 0.01 / LIGHT for f in SWEEP}
    text = "# Hz R 60\n" + "".join(f"{f} 0 0 1 {x:.9g} 1 {x:.9g} 0 0\n" for f, x in angles.items())
    assert all(0 < cell.rounding < 1e-4 for x in read(text).records for cell in x.cells[1:])


def test_one_coarse_row_keeps_its_own_rounding():
    sheet = read(plain(sweep=SWEEP[:2], style=".12f") + rows(sweep=SWEEP[2:], style=".4f"))
    assert [x.cells[1].rounding > 1e-5 for x in sheet.records] == [False, False, True]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# GHz S XY\n" + rows(), "line 1: 'xy' does not fit the option line"),
        ("# GHz MHz\n" + rows(), "line 1: 'mhz'"),
        ("# R -50\n" + rows(), "line 1: R must be followed by a resistance"),
        ("# R 50 50 50\n" + rows(), "one resistance for each port"),
        (plain() + "6 0 0\n" + rows(sweep=[7e9]), "starts on line 5"),
        (plain() + NOISE + rows(sweep=[1e10]), "line 7: the noise data"),
        (plain() + rows(), "line 5: the frequencies must rise"),
        (plain()[:-40], "line 4: .* too few"),
        (version_2(rows(sweep=SWEEP[:2])), "is 3, but the data has 2"),
        (version_2(rows()) * 2, "may follow \\[End\\]"),
        (version_2(rows(), keywords="[Begin Information]\n"), "never closed"),
        (version_2(rows(), keywords="[Reference] 50\n"), "one resistance for each port"),
        (version_2(rows(), keywords="[Matrix Format] Diagonal\n"), "line 4: .*Full, Lower or Upper"),
        (version_2(rows(), keywords="[Mixed-Mode Order] D1,2 C1,2\n"), "single-ended"),
        (version_2(rows(), keywords="[Colour] red\n"), "line 4: .* not a Touchstone keyword"),
        (version_2(rows(), "# H RI", ""), "need \\[Two-Port Data Order\\]"),
        ("[Number of Ports] 2\n" + plain(), "put \\[Version\\]"),
        ("! FTERM 50 0 1.5 0 50 0 0 0\n" + plain(), "line 1: Sonnet's FTERM"),
        ("! TERM 75 0\n" + plain(), "line 1: Sonnet's TERM needs 2 numbers"),
        (plain() + "! Port Impedance 50 0 50 0\n", "line 5: .* once at each frequency"),
        (
            "# RI\n" + rows().replace("\n", "\n! Port Impedance 49,7 0 49,7 0\n"),
            "line 3: .* not a Touchstone",
        ),
    ],
    ids=range(21),
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.slow
@pytest.mark.parametrize("limit", [10_000, 100_000])
def test_a_file_past_a_limit_is_refused_at_once(limit):
    text = "# Hz RI\n" + "".join(f"{x} 0.1 0.1 0.7 0.7 0.7 0.7 0.1 0.1\n" for x in range(1, limit + 2))
    start = time.process_time()
    with pytest.raises(InputError, match=f"limit of {limit}:"):
        read(text)
    assert time.process_time() - start < 2


@pytest.mark.slow
def test_a_damaged_file_is_read_or_refused():
    chance = random.Random(4)
    pieces = ["", "\n", "!", "#", "[", "nan", "-inf", "1e999", "0", "1e-999", " ", "1_0", "[End]\n", "1e300"]
    commented = "# DB\n" + rows(form="DB").replace(
        "\n", "\n! Gamma ! 1 40 1 40\n! Port Impedance 49.7 0 49.7 0\n"
    )
    for _ in range(600):
        words = chance.choice([plain(), version_2(rows()), commented]).split(" ")
        for _ in range(chance.randint(1, 2)):
            words[chance.randrange(len(words))] = chance.choice(pieces)
        options = chance.choice([{}, {"length": None}, {"second": longer(), "second_length": "17mm"}])
        try:
            read(" ".join(words), **options)
        except InputError:
            continue


def with_ports(option_line, impedance, head="", ports=(50, 50)):
    return f"{head}{option_line}\n" + "".join(
        f"{rows(sweep=[f], ports=ports)}! Gamma ! {ALPHA} {beta}\n! {ALPHA} {beta}\n"
        f"! Port Impedance {impedance}\n"
        for f in SWEEP
        for beta in [math.tau * f * N / LIGHT]
    )


@pytest.mark.parametrize(
    ("text", "is_result"),
    [
        (with_ports("# RI R 42.512345", "42.512345 0 42.512345 0"), False),
        (with_ports("# RI", "42.5 0 75.5 0", ports=(42.5, 75.5)), False),
        (with_ports("# RI", "42.5 -3 42.5 -3", ports=(42.5, 42.5)), False),
        (with_ports("# RI R 50", "50 0 0 0 0 0 50 0"), False),
        (with_ports("# RI", "60.1 0 60.1 0", ports=(60.1, 60.1)), True),
        (with_ports("# RI", "60 0 60 0", "!Data is not renormalized\n"), True),
        (with_ports("# RI R 50", "60.1234 0 60.1234 0"), True),
    ],
    ids=range(7),
)
def test_a_renormalised_ports_impedance_is_no_result(text, is_result):
    sheet = read(text, length=None)
    assert ("z0 [ohm]" in sheet.headings) == is_result
    assert [float(x.cells[1].value) for x in sheet.records] == pytest.approx([N**2] * 6)


# A line of 10 mm is half a wavelength long at 7.495 GHz.
BAND = tuple(x * 0.5e9 for x in range(1, 33))


@pytest.fixture(scope="module")
def z0():
    return float(refimpl.stripline(width="1mm", box_height="2mm", er=4, digits=12).z0)


@pytest.fixture
def launched(judged, z0):
    def judge(farads=0, henries=0, high=1, slow=1, sweep=BAND, metres=0.01, **options):
        def chain(freq):
            c, l = shunt(1j * math.tau * freq * farads), series(1j * math.tau * freq * henries)
            return c @ l @ line(freq, metres, z0 * high, N * slow, 0) @ l @ c

        return judged(plain(chain, sweep), "a.s2p", length=f"{metres}m", **STRIPLINE | options)

    return judge


def judged_at(outcome, name):
    return {float(row.inputs["freq"]) for row, check in outcome.checks if check.quantity == name}


@pytest.mark.parametrize("launch", [{"farads": 4.5e-15}, {"henries": 1e-11}], ids=str)
def test_a_small_launch_is_not_blamed_on_the_solver(launched, launch):
    outcome = launched(**launch)
    assert outcome.passed
    assert judged_at(outcome, "eps_eff") == set(BAND)
    assert judged_at(outcome, "z0") & {1e9, 4e9, 7.5e9, 11e9, 15e9} == {1e9, 4e9, 11e9}
    assert "a launch of 5 fF" in repr(outcome)


@pytest.mark.slow
@pytest.mark.parametrize("tolerance", [0.01, 1e-3, 1e-6])
@pytest.mark.parametrize("metres", [0.01, 0.05])
@pytest.mark.parametrize("sweep", [(0.1e9, 0.2e9), (1e9, 2e9, 4e9)])
def test_a_wrong_solver_does_not_pass_as_a_launch(launched, sweep, metres, tolerance):
    faults = [{"high": 1.03}, {"high": 1.03, "slow": 1 + tolerance / 3}, {"slow": 1.01}, {"slow": 0.99}]
    for fault, farads in itertools.product([*faults, {"slow": 1 + tolerance}], [0, 2e-15]):
        try:
            outcome = launched(farads, **fault, sweep=sweep, metres=metres, tolerance=tolerance)
        except InputError as error:
            outcome = str(error)
        assert "no result can be judged" in outcome if isinstance(outcome, str) else not outcome.passed


def test_a_tight_tolerance_does_not_excuse_a_wrong_impedance(launched):
    assert not launched(high=1.03, slow=1.0003, sweep=(0.1e9, 0.2e9), tolerance=1e-3)


def test_a_short_line_does_not_excuse_a_wrong_impedance(launched):
    assert launched(2e-16, sweep=(1e9,), metres=0.001)
    assert not launched(2e-16, high=1.2, sweep=(1e9,), metres=0.001)


def test_a_launch_that_could_explain_every_error_neither_passes_nor_fails(launched):
    with pytest.raises(InputError, match=r"could explain the error in eps_eff, .* --second"):
        launched(2e-15, tolerance=1e-4)


@pytest.mark.parametrize(
    ("metres", "tolerance"), [(0.0005, 0.01), pytest.param(0.01, 1e-7, marks=pytest.mark.slow)]
)
def test_a_line_with_no_launch_is_judged_at_any_tolerance(launched, metres, tolerance):
    outcome = launched(metres=metres, tolerance=tolerance)
    assert {check.verdict for _, check in outcome.checks} == {"pass"}
    assert judged_at(outcome, "eps_eff") == set(BAND)
    assert set(BAND) - judged_at(outcome, "z0") <= {7.5e9, 15e9}


def test_exactly_half_a_wavelength_has_a_phase_and_no_impedance():
    [record] = read(
        f"# Hz RI\n{LIGHT / N / 0.02} 0.000 0.000 -1.000 0.000 -1.000 0.000 0.000 0.000\n"
    ).records
    assert (float(record.cells[1].value), record.cells[2].excused) == (pytest.approx(N**2), True)


def test_a_missing_loss_is_not_excused():
    def chain(freq):
        return shunt(2e-15j * math.tau * freq) @ line(freq, alpha=0) @ shunt(2e-15j * math.tau * freq)

    assert not any(isinstance(x.cells[3], Absent) for x in read(plain(chain)).records)


def longer(**options):
    return plain(lambda freq: line(freq, 0.017), **options)


def fixture(chance):
    """Two unlike launches, with loss and some length of their own."""
    parts = [[chance.uniform(0, most) for most in (2e-13, 4e-10, 10, 2e-3, 0.01)] for _ in range(2)]

    def around(freq, metres, **options):
        left, right = (
            line(freq, l, 50) @ shunt(g + 1j * math.tau * freq * c) @ series(r + 1j * math.tau * freq * h)
            for c, h, r, g, l in parts
        )
        return left @ line(freq, metres, **options) @ right

    return around


@pytest.mark.parametrize("seed", range(12))
def test_two_lengths_cancel_any_launches(seed):
    around, sweep = fixture(random.Random(seed)), (10e9, 10.1e9, 10.3e9) if seed % 2 else SWEEP
    mine, theirs = [(10, 17), (100, 10), (0, 5)][seed % 3]
    style, within = (".6f", 0.01) if seed > 5 else (".12e", 1e-8)
    first = plain(lambda f: around(f, mine / 1000), sweep, style=style)
    kind = {"form": "MA", "parameter": "Z", "ports": (75, 75), "hertz": 1e6, "style": style}
    second = "# MHz Z R 75\n" + rows(lambda f: around(f, theirs / 1000), (0.5e9, *sweep), **kind)
    sheet = read(first, f"{mine}mm", second=second, second_length=f"{theirs}mm")
    assert sheet.headings == ["freq [Hz]", "eps_eff", "attenuation [Np/m]"]
    sheet = sheet._replace(records=[x for x in sheet.records if not isinstance(x.cells[1], Absent)])
    assert_is_the_line(sheet, count=max(2, len(sheet.records)), within=within)
    assert any("match 1 point" in note for note in sheet.notes)


@pytest.mark.slow
@pytest.mark.parametrize("slow", [1, 1.001, 0.999])
def test_two_lossless_lengths_are_judged(judged, saved, slow):
    around = fixture(random.Random(1))
    first, second = (plain(lambda f, x=x: around(f, x, n=N * slow, alpha=0), BAND) for x in (0.005, 0.015))
    options = {"length": "5mm", "second": saved(second, "b.s2p"), "second_length": "15mm", "tolerance": 1e-6}
    outcome = judged(first, "a.s2p", **options, **STRIPLINE)
    assert (outcome.passed, outcome.quantities) == (slow == 1, ("eps_eff",))
    assert set(BAND) - judged_at(outcome, "eps_eff") == {7.5e9, 15e9}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"length": None}, "give --length and --second-length"),
        ({"second_length": None}, "give --length and --second-length"),
        ({"second": None}, "needs --second"),
        ({"second_length": "1cm"}, "are equal"),
        ({"second_length": "17"}, "second-length must .* have a unit"),
        ({"second": longer(sweep=[3e9])}, "no frequency in common"),
        ({"second": plain()}, "the same data"),
        ({"second": "f,z0\n1,50\n"}, "the second file 'second.s2p': line 1"),
    ],
    ids=range(8),
)
def test_two_lengths_refusals(options, message):
    with pytest.raises(InputError, match=message):
        read(plain(), **{"second": longer(), "second_length": "17mm"} | options)


def test_a_second_file_must_be_touchstone(judged, saved):
    with pytest.raises(InputError, match=r"'b.csv': it is not Touchstone"):
        judged(
            plain(), "a.s2p", length="1mm", second=saved("a,b\n", "b.csv"), second_length="2mm", **STRIPLINE
        )


def test_a_z0_that_is_left_out_everywhere_still_fails_if_no_launch_explains_it(judged, z0):
    def outcome(factor):
        def chain(freq):
            launch = shunt(2e-15j * math.tau * freq)
            return launch @ line(freq, 0.1, z=factor * z0, n=2, alpha=0) @ launch

        return judged(plain(chain, (20.4e9, 20.45e9)), "a.s2p", **STRIPLINE, length="100mm")

    right, wrong = outcome(1), outcome(1.4)
    assert (right.passed, right.quantities) == (True, ("eps_eff",))
    assert [x.name for x in right.left_out] == ["attenuation", "z0 in 2 rows"]
    assert [x.verdict for _, x in wrong.checks] == ["pass", "fail"] * 2


def test_a_left_out_attenuation_still_fails_if_no_launch_explains_it(judged, z0):
    def outcome(factor):
        def chain(freq):
            launch, alpha = shunt(2e-15j * math.tau * freq), 0.01 * math.tau * freq / LIGHT
            return launch @ line(freq, 0.1, z=z0, alpha=alpha * (factor if freq > 1e9 else 1)) @ launch

        text = plain(chain, (0.4e9, 20.9e9))
        return judged(text, "a.s2p", **STRIPLINE, tan_delta=0.01, length="100mm", tolerance="0.2%")

    assert (outcome(1).passed, "attenuation in 1 row" in repr(outcome(1))) == (True, True)
    assert [x.quantity for _, x in outcome(1.5).checks if not x.passed] == ["attenuation"]


@pytest.mark.parametrize(
    ("change", "spoilt"),
    [
        (lambda s: s * [[1, 1.001], [0.999, 1]], {"attenuation"}),
        (lambda s: s * [[1, 1 + 0.001j], [1 - 0.001j, 1]], {"eps_eff", "attenuation"}),
        (lambda s: s + np.diag([0.001, -0.001]), {"z0"}),
    ],
)
def test_the_errors_of_two_ends_do_not_cancel(judged, z0, change, spoilt):
    s = change(matrix(line(2e9, z=z0, alpha=0.01 * math.tau * 2e9 / LIGHT)))
    text = "# GHz S RI R 50\n2 " + " ".join(pair(x, "RI", ".12e") for x in s.ravel())
    for tolerance, wrong in (("0.01%", spoilt), ("40%", set())):
        outcome = judged(text, "a.s2p", **STRIPLINE, tan_delta=0.01, length="10mm", tolerance=tolerance)
        assert {x.quantity for _, x in outcome.checks if not x.passed} == wrong


def test_a_point_with_only_a_left_out_z0_can_fail_and_cannot_pass(saved, run, z0):
    def outcome(factor):
        def chain(freq):
            launch = shunt(2e-15j * math.tau * freq)
            return launch @ line(freq, 0.1, z=z0 * (factor if freq > 2e9 else 1), alpha=0) @ launch

        saved(plain(chain, (0.4e9, 20.4e9)), "a.s2p")
        status, out, _ = run(f"a.s2p {STRIPLINE_FLAGS} --length 100mm --column eps_eff=ignore --json")
        return status, [row["verdict"] for row in json.loads(out)["rows"]]

    assert (outcome(1), outcome(1.4)) == ((0, ["pass"]), (1, ["pass", "fail"]))


def test_a_left_out_z0_does_not_pass_beside_a_loss_that_is_not_due(saved, run, z0):
    def chain(freq):
        launch = shunt(5e-16j * math.tau * freq)
        return launch @ line(freq, 0.1, z=z0, alpha=0) @ launch

    # At full precision, the loss of some of these points comes out as exactly zero.
    for step in range(10):
        saved(plain(chain, (20.4e9 + 2e6 * step,), style=".17e"), "a.s2p")
        options = "--length 100mm --turns 13 --conductivity copper --column eps_eff=ignore"
        assert run(f"a.s2p {STRIPLINE_FLAGS} {options}")[1].splitlines()[-1].startswith("NOT JUDGED")


@pytest.mark.slow
def test_a_static_reference_takes_more_frequencies_than_the_limit_on_lines(judged, z0):
    text = plain(lambda freq: line(freq, z=z0, n=2, alpha=0), [1e9 + 1e5 * x for x in range(10_001)])
    assert judged(text, "a.s2p", **STRIPLINE, length="10mm", quasi_static=True)
