"""Between the user and the engine of --rlgc: options, refusals, limits, names, notes and pictures."""

import json
import pickle
from fractions import Fraction

import numpy as np
import pytest

import refimpl
from refimpl.cli import main
from refimpl.lines.calls import CALLS
from refimpl.lines.methods import best_status, model_of
from refimpl.lines.return_notes import return_notes
from refimpl.model.causal import Causal
from refimpl.model.keys import RLGC, RLGC_KEYS
from refimpl.model.section_file import read_section, section_of
from refimpl.model.section_mapping import as_mapping

BARE = {"width": "0.3mm", "height": "0.17mm", "er": 4.2}
TRACE = BARE | {"thickness": "35um", "conductivity": "copper", "freq": "1MHz", "rlgc": True}
CAUSAL = {"tan_delta": 0.02, "dielectric_freq": "1GHz"}
NM = Fraction(1, 10**9)


def bars(count=1, **metal):
    shapes = [{"x": [2 * i, 2 * i + 1], "y": [1, 1.5], **metal} for i in range(count)]
    return {"unit": "um", "bottom": 0, "conductor": shapes}


def planned(call="microstrip", **options):
    """Checked, but not solved."""
    [request] = CALLS[call].requests(options)
    CALLS[call].plan([request])
    return request


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"freq": None}, "--rlgc needs a frequency: give --freq"),
        ({"freq": "0.5Hz"}, "under the limit of 1 Hz"),
        ({"quasi_static": True}, "two models"),
        ({"leaky": True}, "no radiation"),
        ({"order": 5}, "leave out --order"),
        ({"mode": 2}, "leave out --mode"),
        ({"engine": "mpmath"}, "leave out --engine"),
        ({"thickness": None}, "give --thickness"),
        ({"thickness": 0, "conductivity": None, "london_depth": "90nm"}, "kinetic inductance: give --thick"),
        ({"rlgc": False, "quasi_static": True, "london_depth": "90nm"}, "no London depth: leave out"),
        ({"rlgc": False, "quasi_static": True, **CAUSAL}, "no causal dielectric: leave out"),
        ({"london_depth": "0nm"}, "greater than zero"),
        ({"london_depth": "inf"}, "must be a finite"),
        ({"london_depth": "90"}, "without a unit"),
        ({"dielectric_freq": 0}, "greater than zero"),
        ({"dielectric_low": "1Hz"}, "give --dielectric-freq too"),
        ({**CAUSAL, "dielectric_high": "1kHz"}, "make the first less than the second"),
        ({**CAUSAL, "dielectric_high": 1e19}, "--dielectric-high is 1e.19 Hz, outside the limits"),
        ({**CAUSAL, "tan_delta": 0.2}, "the substrate would have an er of 0.50.* none is below 1"),
        ({**CAUSAL, "cover": "1mm:1:0.001"}, "the cover would have an er of 0.99"),
        ({"freq": "400THz"}, "skin depth in the strip is 3.3 nm, .* thickness: lower --freq"),
        ({"london_depth": "3nm"}, "check the unit of the London depth"),
        ({"width": "100mm", "thickness": "1um", "london_depth": "9nm"}, "of the signals' extent"),
    ],
)
def test_refusals_name_the_cause_and_a_way_on(changes, message):
    with pytest.raises(refimpl.InputError, match=message):
        planned(**TRACE | changes)


@pytest.mark.parametrize(
    "changes",
    [
        {"freq": "1Hz"},
        {"freq": "350THz"},
        {"london_depth": "3.6nm"},
        {**CAUSAL, "tan_delta": 0.17},
        {"digits": 10},
    ],
)
def test_what_is_just_within_the_limits_is_taken(changes):
    planned(**TRACE | changes)


def test_other_calls_refuse_it():
    with pytest.raises(refimpl.InputError, match="no quasi-static mode, and --rlgc needs one"):
        refimpl.slotline(gap="1mm", height="1mm", er=9.6, freq="9GHz", rlgc=True)
    for search in (refimpl.shield, refimpl.validity):
        with pytest.raises(refimpl.InputError, match=r"only perfect metal .* leave out --london-depth"):
            search(**BARE, london_depth="90nm")


def test_digits():
    assert (
        planned(**TRACE)["digits"] == planned("section", section=bars(), freq="1G", rlgc=True)["digits"] == 6
    )
    with pytest.raises(refimpl.AccuracyError, match="with --rlgc: ask for --digits 10"):
        planned(**TRACE, digits=11)


@pytest.mark.parametrize(
    ("changes", "model"),
    [
        ({}, "quasi-TEM, current inside the metal, loss to all orders"),
        (CAUSAL, "quasi-TEM, current inside the metal, loss to all orders, causal dielectrics"),
        (
            {"conductivity": None, "london_depth": "90nm"},
            "quasi-TEM, current inside the metal, lossless, superconducting",
        ),
        ({"conductivity": None, "thickness": None}, "quasi-TEM, lossless, metal of no thickness"),
    ],
)
def test_the_model_is_named_and_every_result_is_proved(changes, model):
    request = planned(**TRACE | changes)
    assert model_of(request) == model
    assert {key: best_status(request, key) for key in request.result_units} == dict.fromkeys(
        RLGC_KEYS, "proved"
    )


def test_the_keys_of_pairs_and_sections():
    pair = planned("coupled", **TRACE, gap="0.2mm").result_units
    assert set(pair) == {key + end for key in RLGC_KEYS for end in ("_even", "_odd")} | {"z_diff", "z_common"}
    matrices = {f"{key}_{ij}" for key in RLGC for ij in ("1_1", "1_2", "2_2")}
    modes = {f"{key}_{k}" for key in ("beta", "attenuation", "eps_eff") for k in (1, 2)}
    two = planned("section", section=bars(2), freq="1G", rlgc=True).result_units
    assert set(two) == matrices | modes | {"z_diff", "z_common"}


def test_the_causal_models_corners_have_defaults():
    assert planned(**TRACE, **CAUSAL).causal == Causal(10**9, 10**3, 10**12)
    assert planned(**TRACE, **CAUSAL, dielectric_low="1k") == planned(**TRACE, **CAUSAL)
    assert planned(**TRACE).causal is None


def test_describe_keeps_the_london_depth():
    line = TRACE | {"london_depth": "90nm"}
    text = refimpl.microstrip(**line, describe=True)
    assert "plane_london_depth = 0.00009\n" in text
    drawn, read = (
        planned(**line).cross_section,
        planned("section", section=text, freq="1M", rlgc=True).cross_section,
    )
    assert read.plane_london_depth == read.signals[0].london_depth == drawn.signals[0].london_depth == 90 * NM
    mapping = as_mapping(section_of(read_section(text).value))
    assert read_section(mapping).value == read_section(text).value
    assert "london" not in refimpl.microstrip(**TRACE, describe=True)


def test_the_option_fills_in_the_depths_that_a_section_lacks():
    section = bars(2)
    section["conductor"][0]["london_depth"] = 0.05
    found = planned("section", section=section, london_depth="90nm", freq="1G", rlgc=True).cross_section
    assert [x.london_depth for x in found.conductors] == [50 * NM, 90 * NM]
    assert found.plane_london_depth == 90 * NM


@pytest.mark.parametrize(
    ("section", "options", "message"),
    [
        (bars(london_depth="90nm"), {}, "no London depth: give --freq"),
        (bars() | {"plane_london_depth": 1}, {"freq": "1G", "quasi_static": True}, "no London depth"),
        (bars(london_depth="90nm", y=1), {"freq": "1G", "rlgc": True}, "conductor 1 has no thickness"),
        (bars(conductivity="gold", y=1), {"freq": "1G", "rlgc": True}, "conductor 1 has no thickness"),
        (bars() | {"bottom": None, "plane_london_depth": 1}, {}, "plane_london_depth has no plane"),
        (bars(london_depth="inf"), {}, "must be finite"),
        (bars(london_depth="1oz"), {}, "unknown unit"),
    ],
)
def test_a_sections_refusals(section, options, message):
    with pytest.raises(refimpl.InputError, match=message):
        planned("section", section=section, **options)


@pytest.mark.parametrize(
    ("call", "changes", "codes"),
    [
        ("microstrip", {"freq": "1GHz"}, []),
        ("microstrip", {}, ["deep_plane"]),
        ("microstrip", {"freq": "1kHz"}, ["deep_plane", "wide_return"]),
        ("microstrip", {"freq": "1kHz", "conductivity": None}, []),
        ("cpw", {"gap": "0.1mm", "freq": "1MHz"}, []),
        ("cpw", {"gap": "0.1mm", "freq": "10kHz"}, ["wide_return"]),
        ("cpw", {"gap": "0.1mm", "freq": "10kHz", "etch": "10um"}, ["wide_return"]),
        ("cpw", {"gap": "0.1mm", "freq": "10kHz", "ground_width": "1mm"}, []),
    ],
)
def test_notes_on_endless_grounds(call, changes, codes):
    assert [note.code for note in return_notes(planned(call, **TRACE | changes))] == codes


def test_the_first_order_rule_names_the_flag():
    line = TRACE | {"rlgc": False, "quasi_static": True, "freq": "100kHz"}
    notes = refimpl.microstrip(**line, digits=1).notes
    assert [note.code for note in notes if "Give --rlgc" in note] == ["high_loss", "thin_metal"]


@pytest.mark.slow
def test_one_point_from_the_command(capsys, tmp_path):
    flags = "--width 0.3mm --height 0.17mm --er 4.2 --thickness 35um --conductivity copper --freq 1M --rlgc"
    assert main(f"microstrip {flags} --digits 2 --json --plot {tmp_path / 'current.png'}".split()) == 0
    printed = json.loads(capsys.readouterr().out)
    results = printed["results"]
    assert (printed["inputs"]["rlgc"], printed["note_codes"]) == ("true", ["deep_plane"])
    assert {x["status"] for x in results.values()} == {"proved"}
    assert (results["conductance"]["value"], results["conductance"]["radius"]) == ("0", "0")
    assert len({len(results[key]["value"].partition(".")[2]) for key in ("z0", "z0_imag")}) == 1
    assert (tmp_path / "current.png").stat().st_size


@pytest.mark.slow
@pytest.mark.parametrize(
    ("call", "options", "size", "key"),
    [
        ("microstrip", {"width": None, "z0": 50}, "width", "z0"),
        ("coupled", {"zdiff": 90, "freq": "100MHz"}, "gap", "z_diff"),
    ],
)
def test_the_size_that_is_found_has_the_real_impedance(call, options, size, key):
    solve, line = getattr(refimpl, call), TRACE | options
    found = solve(**line, digits=2)
    assert {x.status for x in found.values()} == {"estimated"}
    assert repr(found).splitlines()[3].startswith(size)
    target = line.pop("z0", None) or line.pop("zdiff")
    middle, radius = found[size].decimal, found[size].decimal_radius
    one, other = (solve(**line | {size: f"{middle + x}m"}, digits=3)[key] - target for x in (-radius, radius))
    assert one * other < 0


@pytest.mark.slow
def test_a_note_weighs_the_dispersion_that_the_metal_causes():
    line = {"width": "0.2mm", "box_height": "1mm", "er": 10, "thickness": "200nm", "london_depth": "4um"}
    wave, model = (refimpl.stripline(**line, freq="10GHz", rlgc=x, digits=2) for x in (False, True))
    [note] = (x for x in model.notes if x.code == "dispersion")
    assert 0.01 < abs(model.z0 / wave.z0 - 1) < note.size


@pytest.mark.slow
def test_perfect_metal_has_exact_zeros_a_note_on_dispersion_and_a_picture_of_its_field():
    line = refimpl.microstrip(**BARE, freq="60GHz", rlgc=True, digits=2)
    assert [(line[key].decimal, line[key].decimal_radius) for key in ("resistance", "z0_imag")] == [
        (0, 0)
    ] * 2
    [note] = line.notes
    assert note.code == "dispersion"
    assert note.endswith("Leave out --rlgc to include it.")
    assert pickle.loads(pickle.dumps(line)) == line
    assert len(line.plot().axes) == 1


@pytest.mark.slow
def test_a_pairs_sweep_has_its_table_its_plot_and_its_network():
    sweep = refimpl.coupled(**TRACE | {"freq": "10k:1M:3:log"}, gap="0.2mm", tan_delta=0.02, digits=2)
    assert repr(sweep).splitlines()[2].split()[:2] == ["freq", "resistance_odd"]
    panels = sweep.plot().axes
    assert [axes.get_ylabel().split()[0] for axes in panels] == [*RLGC, "attenuation"]
    assert [(axes.get_xscale(), len(axes.lines)) for axes in panels] == [("log", 2)] * 5
    assert (panels[2].get_yscale(), panels[3].get_yscale()) == ("log", "linear")
    # A short line reflects (Z/50 − 50Y)/2 for each metre.
    s = sweep.to_network("1mm").s
    assert (s[:, 0, 0] - s[:, 0, 1]).real * 1e5 == pytest.approx(
        sweep.resistance_odd - 50**2 * sweep.conductance_odd, rel=1e-3
    )
    assert np.linalg.svd(s, compute_uv=False).max() < 1


@pytest.mark.slow
def test_a_section_gives_matrices_and_draws_each_signals_current():
    two = refimpl.section(bars(2, conductivity="gold"), freq="1GHz", rlgc=True, digits=2)
    assert two.matrix("resistance").diagonal() == pytest.approx([1 / (4.1e7 * 0.5e-12)] * 2, rel=1e-2)
    assert not two.matrix("conductance").any()
    assert "attenuation_1" in repr(refimpl.Sweep([two]))
    assert two.to_network("1mm").nports == 4
    assert [axes.get_title() for axes in two.plot().axes][2] == "signal 2 of 2 carrying 1 A, to scale"
