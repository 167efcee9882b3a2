"""S-parameters: against closed forms, as scikit-rf reads them, and what is refused."""

import re
import sys
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import skrf

import refimpl
from refimpl.cli import main

from support import mp, real

STRIP = {"width": "1mm", "height": "1mm", "er": 9.6, "tan_delta": 0.02, "digits": 6}
STATIC = {"freq": "2GHz", "quasi_static": True}
COMMAND = "microstrip --width 1mm --height 1mm --er 9.6 --digits 3 --quasi-static"


def traces(*names, er=4):
    """Thin strips between planes, the lower half being the dielectric."""
    strips = [{"name": name, "x": [2 * i, 2 * i + 1], "y": 1} for i, name in enumerate(names)]
    slab = {"y": [0, 1], "er": er, "tan_delta": 0.02 * (er > 1)}
    return {"unit": "mm", "bottom": 0, "top": 2, "dielectric": [slab], "conductor": strips}


@pytest.fixture(scope="module")
def strip():
    return refimpl.microstrip(**STRIP, **STATIC)


@pytest.fixture(scope="module")
def three():
    return refimpl.section(traces("clock", "µ ! # Hz", ""), **STATIC, digits=3)


def test_matrices_that_are_not_passive_are_named(three):
    def negated(key, x):
        return replace(x, decimal=-x.decimal) if key == "conductance_2_2" else x

    assert "give out power" not in three.to_touchstone("1mm")
    assert "R or G is not positive" in with_values(three, negated).to_touchstone("1mm")


def numbers_in(text):
    rows = [line.split() for line in text.splitlines() if line[0] not in "!#"]
    parts = [mp.mpf(x) for row in rows for x in row][1:]
    return [mp.mpc(a, b) for a, b in zip(parts[::2], parts[1::2], strict=True)]


def bound_in(text):
    return float(re.search(r"Error bound: (\S+) on any S-parameter \(estimated\)", text)[1])


def closed_form(result, length, reference=50, end=""):
    alpha, beta, z0 = (real(result[key + end].decimal) for key in ("attenuation", "beta", "z0"))
    wave = mp.exp(-mp.mpc(alpha * mp.ln(10) / 20, beta) * real(length))
    step = (z0 - reference) / (z0 + reference)
    return [x / (1 - (step * wave) ** 2) for x in (step * (1 - wave**2), wave * (1 - step**2))]


def with_values(result, change):
    return replace(result, quantities=tuple((key, change(key, x)) for key, x in result.quantities))


def assert_reciprocal_and_passive(s):
    assert np.array_equal(s, s.transpose(0, 2, 1))
    assert np.linalg.svd(s, compute_uv=False).max() <= 1 + 1e-14


@pytest.mark.parametrize("length", ["1e-9", "0.05", "30", "1e9"])
@pytest.mark.parametrize("reference", [50, 7])
def test_every_printed_digit_is_the_closed_forms(strip, length, reference):
    s11, s21, s12, s22 = numbers_in(strip.to_touchstone(length + "m", reference))
    assert (s11, s21) == (s22, s12)
    for printed, exact in zip((s11, s21), closed_form(strip, length, reference), strict=True):
        for a, b in ((printed.real, exact.real), (printed.imag, exact.imag)):
            assert abs(a - b) <= 1e-19 * abs(b) + 1e-60


def test_a_pair_is_its_two_modes_with_the_near_ends_first():
    pair = refimpl.coupled(**STRIP, **STATIC, gap="0.3mm")
    even, odd = (np.array(closed_form(pair, "0.04", end=x), dtype=complex) for x in ("_even", "_odd"))
    (own, through), (near, far) = (even + odd) / 2, (even - odd) / 2
    s = pair.to_network("40mm").s
    assert s[0, 0] == pytest.approx([own, near, through, far], abs=1e-15)
    assert s[0, 3] == pytest.approx([far, through, near, own], abs=1e-15)
    assert_reciprocal_and_passive(s)


def by_chain_matrix(result, length):
    from scipy.linalg import expm

    omega, count = 2 * np.pi * float(result.inputs["freq"]), len(result.signals)
    shunt = 1j * omega * result.matrix("capacitance")
    shunt += result.matrix("conductance") if "conductance_1_1" in result else 0
    zero, one = np.zeros((count, count)), np.eye(count)
    chain = expm(
        length * np.block([[zero, 1j * omega * result.matrix("inductance") / 50], [shunt * 50, zero]])
    )
    waves = np.block([[one, one], [one, -one]])
    t = waves @ chain @ waves / 2
    through = np.linalg.inv(t[:count, :count])
    return np.vstack([t[count:, :count] @ through, through])


def test_three_signals_match_the_chain_matrix(three):
    s = three.to_network(0.1).s
    assert s[0, :, :3] == pytest.approx(by_chain_matrix(three, 0.1), abs=1e-12)
    assert_reciprocal_and_passive(s)


def test_degenerate_modes_lose_no_power():
    in_air = refimpl.section(traces("a", "b", er=1), freq="2GHz", digits=3)
    [s] = in_air.to_network("1m").s
    assert s[:, :2] == pytest.approx(by_chain_matrix(in_air, 1), abs=1e-11)
    assert s.conj().T @ s == pytest.approx(np.eye(4), abs=1e-14)


@pytest.mark.parametrize(("length", "reference"), [("1mm", 50), ("0.3m", 50), ("0.3m", 5), ("1000m", 500)])
@pytest.mark.parametrize("line", ["strip", "three"])
def test_the_error_bound_holds_within_the_results_bounds_and_is_not_slack(request, line, length, reference):
    result, random = request.getfixturevalue(line), np.random.default_rng(1)
    text = result.to_touchstone(length, reference)

    def moved(_key, x):
        return replace(x, decimal=x.decimal + int(random.choice([-1, 1])) * x.decimal_radius)

    others = (numbers_in(with_values(result, moved).to_touchstone(length, reference)) for _ in range(8))
    worst = max(abs(a - b) for other in others for a, b in zip(other, numbers_in(text), strict=True))
    assert worst <= bound_in(text)
    # Along a line that nothing gets through, errors cancel that the bound adds up.
    assert bound_in(text) <= (1e4 if length == "1000m" else 30) * worst


def test_scikit_rf_reads_it_back_and_names_stay_on_their_lines(three, tmp_path):
    text = three.to_touchstone("20mm", "75ohm", tmp_path / "bus.S6P")
    read, made = skrf.Network(tmp_path / "bus.S6P"), three.to_network("20mm", 75)
    assert read.s == pytest.approx(made.s, abs=1e-16)
    assert (list(read.f), set(read.z0.flat)) == ([2e9], {75})
    assert read.port_names[::3] == ["near end of signal 1 (clock)", "far end of signal 1 (clock)"]
    assert made.port_names[1] == "near end of signal 2 (µ ! # Hz)"
    assert text.isascii()
    assert [line for line in text.splitlines() if "Hz" in line and line[0] != "!"] == ["# Hz S RI R 75"]
    assert max(len(line.split()) for line in text.splitlines() if line[0] != "!") == 9
    assert f"! Model: {three.model}\n" in text


def test_frequencies_rise_and_zero_is_a_through():
    sweep = refimpl.microstrip(**STRIP, freq=["3GHz", 0, "1GHz", "3GHz"])
    network = sweep.to_network("10mm")
    assert list(network.f) == [0, 1e9, 3e9]
    assert network.s[0].tolist() == [[0, 1], [1, 0]]
    assert network.s[2, 0] == pytest.approx(np.array(closed_form(sweep[0], "0.01"), dtype=complex))


@pytest.mark.parametrize("imag", ["-5", "-0.1", "0.1", "5"])
def test_a_complex_impedance_is_kept_as_far_as_it_is_passive(strip, imag):
    part = replace(strip.z0, decimal=Decimal(imag))
    leaky = replace(strip, quantities=(*strip.quantities, ("z0_imag", part)))
    network = leaky.to_network("1mm")
    assert_reciprocal_and_passive(network.s)
    [[[_, b], [c, _]]] = network.a
    most = strip.z0 * strip.attenuation * np.log(10) / 20 / strip.beta
    assert np.sqrt(b / c).imag == pytest.approx(np.clip(float(imag), -most, most))
    assert ("z0_imag was cut" in network.comments) == (abs(float(imag)) > most)


def test_a_leaky_line_and_a_slotline_make_passive_networks():
    board = {"gap": "0.15mm", "height": "0.635mm", "er": 10.2, "digits": 3}
    leaky = refimpl.cpw(**board, width="0.3mm", grounded=True, leaky=True, freq="1GHz")
    for line in (leaky, refimpl.slotline(**board, freq="10GHz", tan_delta=0.001)):
        for length in ("0.1mm", "20mm"):
            assert_reciprocal_and_passive(line.to_network(length).s)
        loss = -20 * np.log10(abs(line.to_network("1m", line.z0).s[0, 1, 0]))
        assert loss == pytest.approx(line.attenuation, rel=1e-3)


def test_the_command_writes_the_file_and_still_prints(tmp_path, capsys):
    path = tmp_path / "line.s2p"
    flags = f"--freq 1GHz:4GHz:3:log --length 2in --reference 25 --workers 1 --touchstone {path}"
    assert main(f"{COMMAND} {flags}".split()) == 0
    assert "2 GHz" in capsys.readouterr().out
    assert "! Line: microstrip, 0.0508 m long\n! Inputs, in SI units: width 0.001," in path.read_text()
    assert list(skrf.Network(path).f) == [1e9, 2e9, 4e9]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--freq 1G --touchstone a.s2p", "give --length"),
        ("--freq 1G --length 1mm", "give --touchstone FILE too"),
        ("--freq 1G --reference 75", "--reference is for S-parameters"),
        ("--touchstone a.s2p --length 1mm", "need a frequency"),
        ("--freq 1G --touchstone a.s4p --length 1mm", "2 ports, .* must end in .s2p"),
        ("--freq 1G --touchstone no/a.s2p --length 1mm", "folder does not exist"),
        ("--freq 1G --touchstone a.s2p --length 5", "have a unit"),
        ("--freq 1G --touchstone a.s2p --length inf", "must be finite"),
        ("--freq 1G --touchstone a.s2p --length 0mm", "length must be from"),
        ("--freq 1G --touchstone a.s2p --length 1mm --reference -50", "reference must be from"),
        ("--freq 1G --touchstone a.s2p --length 1mm --width 2mm", "--width is swept"),
        ("--freq 1G --touchstone a.s2p --length 1mm --describe", "only a section file"),
        ("--freq 1G --touchstone a.s2p --length 1mm --currents", "--currents"),
    ],
)
def test_the_command_refuses_before_it_solves(flags, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("refimpl.lines.jobs.solve", None)
    assert main(f"{COMMAND} {flags}".split()) == 2
    assert re.search(message, capsys.readouterr().err)
    assert not list(tmp_path.iterdir())


def test_a_size_found_at_each_frequency_is_no_one_line(capsys):
    command = "microstrip --z0 50 --height 1mm --er 4 --freq 1G:2G:2 --touchstone a.s2p --length 1mm"
    assert main(command.split()) == 2
    assert "finds a size for each frequency" in capsys.readouterr().err


def test_python_refuses_what_is_no_network(strip, monkeypatch):
    for answer, message in (
        (refimpl.microstrip(**STRIP), "need a frequency"),
        (refimpl.microstrip(**STRIP | {"er": [4, 5]}, **STATIC), "--er is swept"),
        (refimpl.Sweep([]), "only a line's results"),
        (replace(strip, quantities=(("freq", strip.n),)), "only a line's results"),
    ):
        with pytest.raises(refimpl.InputError, match=message):
            answer.to_network(Fraction(1))
    monkeypatch.setitem(sys.modules, "skrf", None)
    with pytest.raises(ImportError, match="pip install scikit-rf"):
        strip.to_network("1mm")
