"""Meshed lines at a frequency: which results, notes and refusals they have. Their values are tested apart."""

import csv
import io
import pickle
from fractions import Fraction

import pytest

import refimpl
from refimpl import InputError, LeakError
from refimpl.cli import main
from refimpl.lines.calls import CALLS
from refimpl.lines.guided import guided_line
from refimpl.lines.methods import best_status, model_of
from refimpl.lines.solver import Solver
from refimpl.model.quantity import Enclosure
from refimpl.model.solution import Solution

BOARD = {"height": "1mm", "er": 4, "thickness": "35um", "freq": "10GHz"}
STRIP = {"width": "2mm", **BOARD}
SLOT = {"gap": "0.5mm", **BOARD, "er": 9.6}
STRIPLINE = {"width": "1mm", "box_height": "2mm", "er": 4, "thickness": "35um", "freq": "10GHz"}
LEAKY = {"width": "1.6mm", "gap": "0.3mm", "grounded": True, **BOARD}
ON_A_SUBSTRATE = 'unit = "mm"\nbottom = 0\n[[dielectric]]\ny = [0, 1]\ner = 4\n'
ONE = ON_A_SUBSTRATE + "[[conductor]]\nx = [-1, 1]\ny = [1, 1.035]\n"
TWO = ONE + "[[conductor]]\nx = [2, 3]\ny = [1, 1.035]\n"
LOSSLESS_MATRICES = [f"{x}_{at}" for x in ("capacitance", "inductance") for at in ("1_1", "1_2", "2_2")]
OF_ANY = ["n", "eps_eff", "z0", "z0_over_eta0", "beta", "wavelength"]
IMPEDANCES = ["z0_pi", "z0_pv", "z0_vi"]
PARTS = ["attenuation_dielectric", "attenuation_conductor"]


def request_for(call, **options):
    [request] = CALLS[call].requests(options)
    return request


def codes(result):
    return [note.code for note in result.notes]


def answer_with(monkeypatch, **fields):
    """The engine's every value is 3, and a mode that leaks has no parts of its loss."""
    keys = [*OF_ANY, *IMPEDANCES, "attenuation", "z0_imag", *([] if fields.get("leaks_into") else PARTS)]
    enclosures = dict.fromkeys(keys, Enclosure(Fraction(3), Fraction(1, 10**9)))
    monkeypatch.setattr(
        "refimpl.engine.guided.solve.solve_guided", lambda *_: Solution(enclosures, (), **fields)
    )


@pytest.mark.parametrize(
    ("call", "options", "keys"),
    [
        ("microstrip", STRIP, OF_ANY + IMPEDANCES),
        (
            "microstrip",
            {**STRIP, "tan_delta": 0.01, "conductivity": "copper"},
            [*OF_ANY, *IMPEDANCES, *PARTS, "attenuation", "z0_imag"],
        ),
        ("slotline", {**SLOT, "box_width": "5mm"}, [*OF_ANY, "z0_pv"]),
        ("section", {"section": ONE, "freq": "1GHz"}, [*OF_ANY, "z0_pi"]),
        (
            "section",
            {"section": TWO, "freq": "1GHz"},
            [*LOSSLESS_MATRICES, "eps_eff_1", "eps_eff_2", "beta_1", "beta_2"],
        ),
    ],
)
def test_the_results_are_estimated_to_six_digits(call, options, keys):
    request = request_for(call, **options)
    assert list(request.result_units) == keys
    assert {best_status(request, key) for key in keys} == {"estimated"}
    assert request["digits"] == 6


@pytest.mark.parametrize(
    ("options", "model"),
    [
        ({"tan_delta": 0.01}, "full-wave TEM, loss to first order"),
        ({"london_depth": "90nm"}, "full-wave, lossless, superconducting"),
        ({"tan_delta": 0.01, "dielectric_freq": "1GHz"}, "full-wave, loss to all orders, causal dielectrics"),
    ],
)
def test_a_line_in_one_dielectric_is_tem_unless_its_materials_need_more(options, model):
    request = request_for("stripline", **STRIPLINE, **options)
    assert model_of(request) == model
    assert (best_status(request, "z0") == "proved") == ("TEM" in model)


@pytest.mark.parametrize(
    ("call", "sizes", "path"),
    [
        ("microstrip", {"width": "2mm"}, [(0, 1), (0, 0)]),
        ("coupled", {"width": "2mm", "gap": "4mm"}, [(3, 1), (3, 0)]),
        ("cpw", {"width": "2mm", "gap": "4mm", "floor": "2mm"}, [(1, 3), (5, 3)]),
        ("slotline", {"gap": "4mm"}, [(2, 1), (0, 1)]),
    ],
)
def test_the_voltage_is_taken_from_the_signal_to_the_ground(call, sizes, path):
    found = guided_line(request_for(call, **sizes, **BOARD)).path
    assert [(x * 1000, y * 1000) for x, y in found] == path


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"mode": 2}, "leave out --mode"),
        ({"order": 3}, "leave out --order"),
        ({"freq": "10kHz"}, "limit of 1 MHz.*--rlgc"),
        ({"er": 200}, "limit of 130"),
        ({"width": "90mm"}, "signals' extent is 6 wavelengths"),
        ({"height": "45mm"}, "substrate is 3 wavelengths thick"),
        ({"box_width": "300mm"}, "width is 20 wavelengths"),
        ({"box_height": "300mm"}, "height is 20 wavelengths"),
        ({"conductivity": 1e15}, "skin depth.*--quasi-static, which"),
        ({"conductivity": 50}, "100 times ωε₀"),
        ({"conductivity": 50, "rlgc": True}, "100 times ωε₀"),
        ({"conductivity": 1e-4, "rlgc": True, "freq": "1Hz"}, "1e7 times the signals' extent"),
        ({"london_depth": "90nm", "quasi_static": True}, "leave out --quasi-static"),
        ({"thickness": 0, "dielectric_freq": "1GHz"}, "give --thickness or --rlgc"),
    ],
)
def test_what_is_refused_is_refused_at_once(options, words, monkeypatch):
    monkeypatch.setattr("refimpl.lines.jobs.solve", None)
    with pytest.raises(InputError, match=words):
        refimpl.microstrip(**STRIP | options)


def test_too_many_digits_are_refused_at_once(monkeypatch):
    monkeypatch.setattr(Solver, "guided", None)
    with pytest.raises(refimpl.AccuracyError, match="--digits 8"):
        refimpl.microstrip(**STRIP, digits=9)
    with pytest.raises(refimpl.AccuracyError, match="--digits 6"):
        refimpl.microstrip(**BOARD, z0=50, digits=7)
    with pytest.raises(InputError, match="--digits 5"):
        refimpl.validity(**STRIP | {"freq": None}, digits=6)


@pytest.mark.slow
def test_a_sweep_of_two_signals_may_start_at_zero(tmp_path, capsys):
    (path := tmp_path / "two.toml").write_text(TWO)
    to_file = ["--touchstone", str(tmp_path / "two.s4p"), "--length", "1mm", "--workers", "1"]
    assert main(["section", str(path), "--freq", "0GHz:1GHz:2", "--digits", "2", *to_file]) == 0
    assert "z_diff" in capsys.readouterr().out
    assert "Model: full-wave" in (tmp_path / "two.s4p").read_text()


@pytest.mark.parametrize(
    ("rivals", "expected"),
    [
        (((2.0, 0.1),), []),
        (((2.0, 0.5),), ["other_modes", "close_modes"]),
        (((2.0, 1.5),), ["other_modes", "crossed_modes"]),
        (((2.0, 0.5), (3.5, 0.03)), ["other_modes", "crossed_modes"]),
    ],
)
def test_a_rival_is_noted_if_it_is_slower_or_strongly_excited(rivals, expected, monkeypatch):
    answer_with(monkeypatch, rivals=rivals)
    assert codes(refimpl.microstrip(**STRIP)) == expected


def test_a_lossy_mode_that_leaks_has_only_its_total_loss(monkeypatch):
    answer_with(monkeypatch)
    bound = refimpl.cpw(**LEAKY, leaky=True, tan_delta=0.01)
    assert (bound.attenuation_dielectric, bound.attenuation_radiation) == (3, 0)
    answer_with(monkeypatch, leaks_into=("a wave",))
    leaking = refimpl.cpw(**LEAKY, leaky=True, tan_delta=0.01)
    assert [key for key in leaking if key.startswith("attenuation")] == ["attenuation"]
    rows = list(csv.DictReader(io.StringIO(refimpl.Sweep([leaking, bound]).to_csv())))
    assert [bool(row["attenuation_dielectric"]) for row in rows] == [False, True]


@pytest.mark.slow
def test_a_sweep_from_zero_frequency_has_both_models():
    sweep = refimpl.microstrip(**STRIP | {"freq": "0GHz:1GHz:2"}, tan_delta=0.01, digits=2)
    assert [x.status for x in sweep] == ["proved", "estimated"]
    assert codes(sweep[1]) == []
    static, wave = csv.DictReader(io.StringIO(sweep.to_csv()))
    assert static["tan_delta_eff"]
    assert wave["z0_imag"]
    assert sweep.z0[1] == pytest.approx(sweep.z0[0], rel=0.01)
    assert "# Hz S RI R 50" in sweep.to_touchstone("10mm")
    assert pickle.loads(pickle.dumps(sweep[1])).plot().axes


@pytest.mark.slow
def test_a_leak_is_named_and_can_be_followed():
    with pytest.raises(LeakError, match=r"parallel-plate wave.*--box-width.*--leaky"):
        refimpl.cpw(**LEAKY, digits=2)
    line = refimpl.cpw(**LEAKY, digits=2, leaky=True)
    assert codes(line) == ["leaks"]
    assert line.attenuation_radiation == line.attenuation > 0


@pytest.mark.slow
def test_a_slotline_takes_the_options_of_a_board():
    thin = refimpl.slotline(**SLOT | {"thickness": 0}, digits=3)
    line = refimpl.slotline(**SLOT | {"thickness": "1um"}, etch="0.5um", mask="1um:3", digits=3)
    for key in IMPEDANCES:
        assert float(line[key]) == pytest.approx(float(thin[key]), rel=0.01)
    assert line.plot().axes


@pytest.mark.slow
def test_a_section_has_the_results_of_the_named_line():
    named, drawn = refimpl.microstrip(**STRIP, digits=3), refimpl.section(ONE, freq="10GHz", digits=3)
    assert float(drawn.z0) == pytest.approx(float(named.z0), rel=1e-3)
    two = refimpl.section(TWO, freq="10GHz", digits=2)
    assert two.eps_eff_1 > two.eps_eff_2
    assert [axes.get_title() for axes in two.plot().axes[:2]] == ["mode 1 of 2", "mode 2 of 2"]
    assert two.matrix("inductance").shape == (2, 2)


@pytest.mark.slow
def test_the_width_that_is_found_has_the_impedance_with_its_loss():
    lossy = BOARD | {"tan_delta": 0.2}
    found = refimpl.microstrip(**lossy, z0=50, digits=3)
    assert found.status == "estimated"
    assert found.width.radius < 1e-3 * found.width.value
    narrow, wide = (
        refimpl.microstrip(**lossy, width=found.width.decimal + side * found.width.decimal_radius, digits=5)
        for side in (-1, 1)
    )
    assert narrow.z0 > 50 > wide.z0


@pytest.mark.slow
def test_validity_is_where_the_thick_line_errs_by_so_much():
    line = STRIP | {"freq": None}
    freq = refimpl.validity(**line, error="5%", digits=2).freq
    static, wave = (refimpl.microstrip(**line | {"freq": x}, digits=4) for x in (0, freq.decimal))
    assert 1 - static.n * static.z0 / (wave.n * wave.z0) == pytest.approx(0.05, rel=0.02)
