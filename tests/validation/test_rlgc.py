"""The RLGC model as the reference: when it is chosen, what it judges, and the mistakes that it shows."""

from functools import cache

import pytest

import refimpl
from refimpl import InputError
from refimpl.validation.headings import read_heading
from refimpl.validation.units import size_of

SIZES = {"width": "0.2mm", "box_height": "0.5mm", "er": 4, "thickness": "35um", "tan_delta": 0.02}
COPPER = SIZES | {"conductivity": "copper"}
RLGC = {
    "resistance": "R [ohm/m]",
    "inductance": "L [H/m]",
    "conductance": "G [S/m]",
    "capacitance": "C [F/m]",
}
EQUAL_PAIR = {
    "unit": "um",
    "bottom": 0,
    "top": 500,
    "dielectric": [{"y": [0, 500], "er": 4, "tan_delta": 0.02}],
    "conductor": [{"x": x, "y": [230, 270], "conductivity": 5.8e7} for x in ([-250, -50], [50, 250])],
}


@cache
def solved(freq, **options):
    return refimpl.stripline(**COPPER | options, freq=freq, rlgc=True, digits=4)


def table(results, headings):
    """`results` is by frequency."""
    rows = ([freq, *(f"{float(x[name]):.6e}" for name in headings)] for freq, x in results.items())
    return "".join(",".join(row) + "\n" for row in [["f", *headings.values()], *rows])


@pytest.fixture
def stripline(judged):
    return lambda text, name="a.csv", **more: judged(text, name, line="stripline", **COPPER | more)


def causes(outcome):
    return {x.quantity: x.cause for x in outcome.diagnoses}


def test_headings_and_units():
    assert read_heading("Rodd [mohm/mm]").meanings == ("resistance_odd",)
    assert read_heading("G_even (uS/m)").meanings == ("conductance_even",)
    assert [size_of(x, "ohm/m") for x in ("mΩ/mm", "kohm/m", "MOhm/m", "MOHM/MM")] == [1, 1000, 10**6, 1]


def test_refusals(stripline):
    with pytest.raises(InputError, match="only one of them"):
        stripline("f,z0\n1GHz,50\n", rlgc=True, quasi_static=True)
    with pytest.raises(InputError, match="needs a frequency"):
        stripline("z0\n50\n", rlgc=True)


@pytest.mark.parametrize("material", [{"london_depth": "90nm"}, {"dielectric_freq": "1GHz"}])
def test_the_static_line_does_not_drop_a_material(stripline, material):
    [(_, check)] = stripline("f,n\n1GHz,2.000\n", **material, quasi_static=True).checks
    assert check.verdict == "no reference"


@pytest.mark.slow
def test_it_is_chosen_for_lossy_metal(stripline):
    text = table({x: solved(x) for x in ("1MHz", "2MHz")}, RLGC)
    outcome = stripline(text, tolerance=1e-4)
    assert (outcome.passed, outcome.status, outcome.quantities) == (True, "proved", tuple(RLGC))
    assert "In 2 rows, the reference is the RLGC model." in repr(outcome)
    assert outcome.to_dict()["rows"][0]["rlgc"] is True
    assert outcome.to_csv().splitlines()[1].endswith(",true")
    old = stripline(text, rlgc=False)
    assert (old.passed, old.rows[0].is_rlgc) == (False, False)
    assert causes(old) == {"inductance": "internal_inductance"}


@pytest.mark.slow
def test_bare_letters_and_direct_current(stripline):
    text = table({"0": solved("1MHz"), "1MHz": solved("1MHz")}, {x: y[0] for x, y in RLGC.items()})
    outcome = stripline(text, rlgc=True)
    assert (outcome.passed, outcome.quantities) == (True, tuple(RLGC))
    assert [x.name for x in outcome.left_out] == ["row 2 (0 Hz)"]


@pytest.mark.slow
def test_dispersion_stops_the_choice(judged):
    line = {"width": "3mm", "height": "1.6mm", "er": 4.5, "thickness": "1oz", "conductivity": "copper"}
    text = "f,eps_eff\n10GHz,3.372\n"
    [(_, check)] = judged(text, **line).checks
    assert (check.verdict, check.reference.status) == ("fail", "estimated")
    assert judged(text, **line, rlgc=True)


@pytest.mark.slow
def test_the_dispersion_that_the_metal_causes_stops_the_choice(judged):
    line = {"width": "0.2mm", "box_height": "1mm", "er": 10, "thickness": "200nm", "freq": "20GHz"}
    kinetic = line | {"london_depth": "4um"}
    text = "".join(f"{refimpl.stripline(**kinetic, rlgc=x, digits=2).z0:.2f}\n" for x in (True, False))
    rows = judged("Z0\n" + text, line="stripline", **kinetic).rows
    assert [(row.verdict, row.is_guided) for row in rows] == [("fail", True), ("pass", True)]
    # A resistive line in one dielectric has no full-wave solution to turn to.
    [(_, check)] = judged("Z0\n50\n", line="stripline", **line, conductivity=1e6).checks
    assert (check.verdict, "dispersion" in check.reason) == ("not judged", True)


@pytest.mark.slow
def test_a_loss_in_parts_is_of_the_first_order(stripline):
    text = "f,alpha_c [dB/m]\n1GHz,2.6\n"
    assert stripline(text, tolerance="10%").rows[0].static_stand_in
    assert stripline(text, rlgc=True).rows[0].verdict == "not judged"


@pytest.mark.slow
def test_the_imaginary_part_of_z0_is_judged(stripline):
    line = solved("1MHz")
    z0 = complex(line.z0, line["z0_imag"])
    text = "f,z0\n" + "".join(f"1MHz,{x:.5f}\n" for x in (z0, z0.conjugate(), z0 + 0.1j))
    assert [row.verdict for row in stripline(text, tolerance="0.1%").rows] == ["pass", "fail", "fail"]


@pytest.mark.slow
def test_missing_internal_inductance_is_diagnosed(stripline):
    outside = solved("100MHz", conductivity=None)
    text = table({"100MHz": dict(solved("100MHz").items()) | {"inductance": outside["inductance"]}}, RLGC)
    assert causes(stripline(text)) == {"inductance": "no_internal_inductance"}


@pytest.mark.slow
def test_a_causal_dielectric_is_diagnosed(stripline):
    perfect, freqs = {"conductivity": None, "thickness": 0}, ("10MHz", "1GHz", "20GHz")
    results = {x: solved(x, **perfect, dielectric_freq="10GHz") for x in freqs}
    text = table(results, {"eps_eff": "eps_eff"})
    [found] = stripline(text, **perfect).diagnoses
    assert (found.cause, "--dielectric-freq 10GHz" in found.explanation) == ("causal", True)
    assert stripline(text, **perfect, dielectric_freq="10GHz", tolerance=1e-4)


@pytest.mark.slow
def test_a_pair_by_mode_and_by_matrix(stripline):
    pair = solved("10MHz", gap="0.1mm")
    results = dict(pair.items()) | {"mutual": (pair["inductance_even"] - pair["inductance_odd"]) / 2}
    headings = {"resistance_odd": "Rodd [ohm/m]", "conductance_even": "Geven [S/m]", "mutual": "L12 [H/m]"}
    outcome = stripline(table({"10MHz": results}, headings), gap="0.1mm", tolerance=1e-4)
    assert (outcome.passed, len(outcome.checks)) == (True, 3)


@pytest.mark.slow
def test_a_sections_matrices_and_modes(judged):
    made = refimpl.section(EQUAL_PAIR, freq="10MHz", rlgc=True, digits=4)
    assert judged(made.to_csv(), tolerance=1e-3)
    outcome = judged(made.to_touchstone("1m"), "a.s4p", section=EQUAL_PAIR, length="1m", tolerance=1e-3)
    assert (outcome.passed, len(outcome.checks)) == (True, 6)
    static = refimpl.section(EQUAL_PAIR, digits=4)
    text = table({"10MHz": static}, {f"inductance_{x}": f"L{x} [H/m]" for x in ("1_1", "1_2", "2_2")})
    assert causes(judged(text, section=EQUAL_PAIR)) == {"inductance": "no_internal_inductance"}


@pytest.mark.slow
def test_a_superconductor_in_a_column(judged):
    line = {"width": "10um", "gap": "6um", "height": "inf", "er": 11.45, "thickness": "200nm"}
    made = refimpl.cpw(**line, london_depth="90nm", freq="5GHz", rlgc=True, digits=4)
    text = "london_depth [nm],L [H/m]\n" + "".join(f"{x},{float(made.inductance):.5e}\n" for x in (90, 120))
    outcome = judged(text, line="cpw", **line, freq="5GHz", rlgc=True, tolerance="0.1%")
    assert [row.verdict for row in outcome.rows] == ["pass", "fail"]


@pytest.mark.slow
def test_its_own_touchstone_file_passes_and_no_other(stripline):
    """The phase at 1 kHz is far from in proportion to that at the next point."""
    made = refimpl.stripline(**COPPER, freq="1kHz:2GHz:5", rlgc=True, digits=5, workers=1)
    options = {"name": "a.s2p", "length": "50mm", "rlgc": True, "tolerance": 1e-4}
    outcome = stripline(made.to_touchstone("50mm"), **options)
    assert (outcome.passed, len(outcome.checks)) == (True, 15)
    wrong = stripline(made.to_touchstone("50mm"), **options, conductivity="57.9MS/m")
    assert wrong.rows[0].verdict == "fail"
    # A launch would delay the wave as much, but would move the impedance too.
    assert stripline(made.to_touchstone("50mm"), **options, er=3.9992).rows[-1].verdict == "fail"
