"""One exact pair in every order of ports, as Touchstone files and as tables."""

import itertools
import math
from functools import cache

import numpy as np
import pytest

import refimpl
from refimpl import InputError
from refimpl.validation.readers.s_headings import read_s_heading

LIGHT = 299792458
SWEEP, METRES = (1e9, 2.5e9, 4e9), 0.012
# In one dielectric, both modes' n is the root of er. That makes the order of the ports hardest to find.
SINGLE = {"line": "stripline", "width": "1mm", "box_height": "2mm", "er": 4, "length": "12mm"}
PAIR = SINGLE | {"gap": "0.3mm"}
TO_MODES = np.kron([[1, -1], [1, 1]], np.eye(2)) / math.sqrt(2)


@cache
def impedances():
    sizes = {"width": "1mm", "box_height": "2mm", "er": 4, "digits": 10}
    pair = refimpl.stripline(**sizes, gap="0.3mm")
    return float(pair.z0_even), float(pair.z0_odd), float(refimpl.stripline(**sizes).z0)


def two_port(freq, z0, ohms=50):
    angle, z = 2j * math.tau * freq * METRES / LIGHT, z0 / ohms
    through = 2 / (2 * np.cosh(angle) + (z + 1 / z) * np.sinh(angle))
    reflected = (z - 1 / z) / 2 * np.sinh(angle) * through
    return np.array([[reflected, through], [through, reflected]])


def pair(freq, odd_factor=1):
    """Its ports are the near and far ends of one strip, and then of the other."""
    even, odd = two_port(freq, impedances()[0]), two_port(freq, impedances()[1] * odd_factor)
    return np.block([[even + odd, even - odd], [even - odd, even + odd]]) / 2


def mixed(freq):
    """The differential ports come first."""
    return TO_MODES @ pair(freq) @ TO_MODES.T


def touchstone(matrix_at, head="# Hz S RI R 50", keeps=lambda i, j: True):
    lines = [head]
    for freq in SWEEP:
        for i, row in enumerate(matrix_at(freq)):
            numbers = (f"{x.real:.12e} {x.imag:.12e}" for j, x in enumerate(row) if keeps(i, j))
            lines.append(" ".join([f"{freq:g}" * (not i), *numbers]))
    return "\n".join(lines) + "\n"


def version_2(*keywords, options="# Hz S RI R 50"):
    return "\n".join(["[Version] 2.0", options, "[Number of Ports] 4", *keywords, "[Network Data]"])


@pytest.fixture
def four_port(judged):
    return lambda text, name="a.s4p", **more: judged(text, name, **PAIR | {"tolerance": 1e-6} | more)


def assert_exact(outcome, results=("eps_eff_even", "z0_even", "eps_eff_odd", "z0_odd")):
    assert (outcome.passed, outcome.quantities, len(outcome.checks)) == (True, results, 3 * len(results))
    assert outcome.max_error < 1e-7


@pytest.mark.parametrize(
    "others",
    [pytest.param(x, marks=[pytest.mark.slow] * (x[0] > 1)) for x in itertools.permutations((1, 2, 3))],
)
def test_every_order_of_ports_is_found(four_port, others):
    order = [0, *others]
    outcome = four_port(touchstone(lambda freq: pair(freq)[np.ix_(order, order)]))
    assert_exact(outcome)
    assert "found to be the ports {}-{},{}-{}".format(*(order.index(x) + 1 for x in range(4))) in repr(
        outcome
    )


@pytest.mark.slow
def test_the_order_that_is_given_is_used(four_port):
    assert_exact(four_port(touchstone(pair), ports="1-2,3-4"))
    assert not four_port(touchstone(pair), ports="1-2,4-3", turns=0, tolerance="1%")


@pytest.mark.slow
def test_an_order_in_doubt_is_asked_for(four_port):
    uncoupled = touchstone(lambda freq: np.kron(np.eye(2), two_port(freq, 50)))
    with pytest.raises(InputError, match=r"about as well as .* give --ports"):
        four_port(uncoupled)
    assert not four_port(uncoupled, ports="1-2,3-4")


@pytest.mark.slow
def test_one_wrong_mode_fails(four_port):
    outcome = four_port(touchstone(lambda freq: pair(freq, 1.0001)), tolerance=1e-5)
    assert {x.quantity for _, x in outcome.checks if not x.passed} == {"z0_odd"}


def test_a_conversion_of_modes_cannot_pass(four_port):
    def skewed(freq, where=SWEEP):
        return pair(freq) + np.diag([1, 1, -1, -1]) * 1e-3 * (freq in where)

    with pytest.raises(InputError, match="turns into the other"):
        four_port(touchstone(skewed))
    assert [row.passed for row in four_port(touchstone(lambda x: skewed(x, SWEEP[1:2]))).rows] == [1, 0, 1]
    assert four_port(touchstone(skewed), tolerance="1%")


def test_unequal_strips_cannot_pass_by_being_short(four_port):
    """At 10 MHz, an inductance that is 5% up on one strip and down on the other turns 0.01% of a mode."""

    def skewed(share):
        turned = 0.5j * share * 2 * math.tau * 1e7 * METRES / LIGHT
        return pair(1e7) + turned * np.kron(np.diag([1, -1]), [[1, -1], [-1, 1]])

    def text(share):
        return "# Hz S RI R 50\n1e7 " + " ".join(
            f"{x.real:.12e} {x.imag:.12e}" for x in skewed(share).ravel()
        )

    assert four_port(text(0.005), ports="1-2,3-4", tolerance="1%")
    with pytest.raises(InputError, match="turns into the other"):
        four_port(text(0.05), ports="1-2,3-4", tolerance="1%")


@pytest.mark.slow
def test_mixed_modes(four_port):
    stated = version_2("[Mixed-Mode Order] D1,3 D2,4 C1,3 C2,4")
    assert_exact(four_port(touchstone(mixed, stated)))
    assert_exact(four_port(touchstone(mixed, version_2("[Reference] 100 100 25 25"))))
    assert_exact(four_port(touchstone(mixed), ports="D1-2,C3-4"))
    order = [2, 0, 1, 3]
    shuffled = version_2("[Mixed-Mode Order] C1,2 D1,2 D3,4 C3,4")
    assert_exact(four_port(touchstone(lambda freq: mixed(freq)[np.ix_(order, order)], shuffled)))
    with pytest.raises(InputError, match="D1-2,C3-4"):
        four_port(touchstone(mixed))
    with pytest.raises(InputError, match="conflicts with the file"):
        four_port(touchstone(mixed, stated), ports="1-3,2-4")


def impedance_matrix(s, ohms):
    root = np.diag(np.sqrt(ohms))
    return root @ np.linalg.solve(np.eye(4) - s, np.eye(4) + s) @ root


@pytest.mark.slow
def test_other_forms_of_data(four_port):
    def z(freq):
        return impedance_matrix(pair(freq), [50] * 4)

    def renormalised(freq):
        root = np.diag(np.array([30, 40, 75, 60]) ** -0.5)
        return np.linalg.solve(root @ z(freq) @ root + np.eye(4), root @ z(freq) @ root - np.eye(4))

    modes = version_2("[Mixed-Mode Order] D1,3 D2,4 C1,3 C2,4", options="# Hz Z RI")
    for text in (
        touchstone(lambda freq: z(freq) / 50, "# Hz Z RI R 50"),
        touchstone(lambda freq: np.linalg.inv(z(freq)), version_2(options="# Hz Y RI")),
        touchstone(renormalised, version_2("[Reference] 30 40", "75 60")),
        touchstone(pair, version_2("[Matrix Format] Lower"), lambda i, j: j <= i),
        touchstone(pair, version_2("[Matrix Format] Upper"), lambda i, j: j >= i),
        touchstone(lambda freq: impedance_matrix(mixed(freq), [100, 100, 25, 25]), modes),
    ):
        assert_exact(four_port(text))


def test_refusals(four_port):
    good = touchstone(pair)
    for text, options, message in [
        (good, {"length": None}, "give the pair's --length"),
        (good, {"gap": None}, "this line is not one"),
        (good, {"ports": "1-2,2-4"}, "each of four ports once"),
        (good, {"ports": "D1-2,D3-4"}, "each of four ports once"),
        (good, {"reference": 75}, "its own reference"),
        (good, {"second": "a.s4p", "second_length": "1mm"}, "takes two-ports"),
        (touchstone(mixed, version_2("[Mixed-Mode Order] D1,3 D2,4 C1,2 C3,4")), {}, "each pair once"),
        (touchstone(lambda freq: pair(freq) * np.nan), {}, "does not show which ports"),
    ]:
        with pytest.raises(InputError, match=message):
            four_port(text, **options)


@pytest.mark.parametrize(
    ("heading", "ports", "part"),
    [
        ("re(S(2,1)) []", "2 1", "re"),
        ("S11_im", "1 1", "im"),
        ("dB(St(p_in,p_out)) []", "p_in p_out", "db"),
        ("cang_deg(S(2,1)) [deg]", "2 1", "deg"),
        ("S21 Log Mag(dB)", "2 1", "db"),
        ("S21 Mag(lin)", "2 1", "mag"),
        ("|S[2][1]| (dB)", "2 1", "db"),
        ("arg(S[2][1]) (deg.)", "2 1", "deg"),
        ("s_rad 12", "1 2", "rad"),
        ("abs(S11)", "1 1", "mag"),
        ("Sdc21 [°]", "d2 c1", "deg"),
        ("S21 group delay", None, None),
        ("Loss12", None, None),
    ],
)
def test_headings(heading, ports, part):
    found = read_s_heading(heading)
    assert (found and (" ".join(map("".join, found.ports)), found.part)) == (ports and (ports, part))


FORMS = {
    "ri": {"re(S{})": np.real, "im(S{})": np.imag},
    "db": {"S{} (dB)": lambda x: 20 * np.log10(abs(x)), "S{} (deg)": lambda x: np.angle(x, deg=True)},
    "radians": {"mag(S{})": abs, "ang(S{}) [rad]": np.angle},
    "bare phase": {"|S{}|": abs, "phase(S{})": lambda x: np.angle(x, deg=True)},
    "complex": {"S{}": complex},
}


def table(matrix_at, entries, form="ri"):
    """`entries` has the place in the matrix of each name."""
    columns = [(x.format(name), at, part) for name, at in entries.items() for x, part in FORMS[form].items()]
    rows = [[f"{f / 1e9}", *(f"{part(matrix_at(f)[at]):.11f}" for _, at, part in columns)] for f in SWEEP]
    return "".join(",".join(row) + "\n" for row in [["Freq [GHz]", *(x[0] for x in columns)], *rows])


def numbered(rows, columns):
    return {f"{i + 1}{j + 1}": (i, j) for i in range(rows) for j in range(columns)}


def single(freq, ohms=50):
    return two_port(freq, impedances()[2], ohms)


@pytest.fixture
def line(judged):
    return lambda text, **more: judged(text, **SINGLE | {"tolerance": 1e-6} | more)


@pytest.mark.parametrize("form", FORMS)
def test_a_table_of_s_parameters(line, form):
    text = table(single, numbered(2, 2), form)
    outcome = line(text)
    assert_exact(outcome, ("eps_eff", "z0"))
    assert [row.place for row in outcome.rows] == ["row 2", "row 3", "row 4"]
    assert_exact(line(text.replace(",", ";").replace(".", ",")), ("eps_eff", "z0"))
    assert not line(text, width="1.001mm")


def test_a_tables_reference(line):
    text = table(lambda freq: single(freq, 75), numbered(2, 2))
    assert "taken to be referred to 50 ohm" in repr(failed := line(text))
    assert not failed
    assert line(text, reference="75ohm")


@pytest.mark.slow
def test_what_a_table_lacks_is_named(line, four_port):
    assert {"S12", "S22"} < {x.name for x in line(table(single, numbered(2, 1))).left_out}
    assert_exact(outcome := four_port(table(pair, numbered(4, 1)), "a.csv"))
    assert "12 S-parameters" in repr(outcome)
    assert_exact(four_port(table(pair, numbered(4, 4), "db"), "a.csv"))
    modes = {"dd11": (0, 0), "dd21": (1, 0), "cc11": (2, 2), "cc21": (3, 2)}
    assert_exact(four_port(table(mixed, modes), "a.csv"))


def test_a_tables_other_columns_and_bad_rows_count(line):
    head, *rows = table(single, numbered(2, 1)).splitlines()
    assert line("\n".join([head + ",W [mm]", *(x + ",1" for x in rows), "END"]))
    assert not line("\n".join([head + ",Er2", *(x + ",3.5" for x in rows)]))
    for bad in ("5,0.1,0.1,,0.5", "5,0.1,0.1,x,0.5", "5,1,2,3,4,5,6"):
        assert [row.passed for row in line("\n".join([head, *rows, bad])).rows] == [True, True, True, False]


def test_a_second_form_of_an_s_parameter_is_named_as_left_out(line):
    head, *rows = table(single, numbered(2, 2)).splitlines()
    outcome = line("\n".join([head + ",dB(S21)", *(x + ",-30" for x in rows)]))
    assert "dB(S21)" in [x.name for x in outcome.left_out]


def test_final_zeros_of_an_imaginary_part_do_not_widen_its_rounding(line):
    s = single(1e9)
    text = f"Freq [GHz],S11,S21\n1,{s[0, 0]:.11f},{s[1, 0].real:.11f}{s[1, 0].imag:+.3f}00000000j\n"
    assert not line(text)


def test_table_refusals(line):
    good = table(single, numbered(2, 1))
    for text, options, message in [
        (good, {"length": None}, "give the line's --length"),
        (good, {"ports": "1-3,2-4"}, "has fewer"),
        (good.replace("[GHz]", ""), {}, "has no unit"),
        (good.replace("im(S21)", "x"), {}, "real and imaginary parts"),
        (good + good.splitlines()[1], {}, "repeats the frequency"),
        (table(single, {"21": (1, 0)}), {}, "lacks S11"),
        (table(single, {"dd11": (0, 0), "dd21": (1, 0)}), {}, "of both modes"),
        (table(single, numbered(2, 1), "radians").replace(" [rad]", ""), {}, "degrees or radians"),
        ("f [GHz],S11,S21\n1,-20.5,-0.3\n", {}, "no phase"),
    ]:
        with pytest.raises(InputError, match=message):
            line(text, **options)
