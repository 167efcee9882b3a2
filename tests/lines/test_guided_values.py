"""Full-wave modes on a mesh, beside the proved thin and quasi-TEM values, closed forms and NGSolve."""

import json
import math
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from scipy.optimize import brentq

import refimpl
from refimpl.engine.guided.layout import Layout
from refimpl.engine.guided.line import identified
from refimpl.engine.guided.problem import Symmetry
from refimpl.engine.guided.solve import solve_guided
from refimpl.model.constants import CODATA_2022

from random_sections import as_section
from support import MM

FINITE_ELEMENTS = json.loads((Path(__file__).parents[1] / "data" / "thick_waves.json").read_text())["cases"]
BOXED = {"width": MM, "height": MM, "er": "9.6", "box_width": 5 * MM, "box_height": 3 * MM}
COPPER = {"thickness": "35um", "conductivity": "copper", "tan_delta": "0.02"}
KEYS = ("n", "z0_pi", "z0_pv", "z0_vi", "attenuation")


def guided(kind, line, freq, digits, ending=""):
    """On a mesh, even if the metal is thin."""
    section = as_section(getattr(refimpl, kind)(**line, describe=True))
    level, half, gap = section.signals[0].outline.y[0], line["width"] / 2, line.get("gap", 0)
    middle = gap / 2 + half if kind == "coupled" else Fraction(0)
    path = ((half, level), (half + gap, level)) if kind == "cpw" else ((middle, level), (middle, Fraction(0)))
    symmetry = {"": Symmetry.SINGLE, "_even": Symmetry.EVEN, "_odd": Symmetry.ODD}[ending]
    return solve_guided(
        section, Fraction(freq), digits, CODATA_2022, symmetry, path, may_leak=True
    ).enclosures


def random_line(seed):
    rng = random.Random(seed)

    def between(low, high):
        return Fraction(f"{10 ** rng.uniform(low, high):.2g}")

    kind = ("microstrip", "coupled", "cpw", "microstrip")[seed % 4]
    line = {"width": between(-1, 0.3) * MM, "height": MM, "er": between(0.3, 1.2)}
    line |= {"gap": between(-1, 0) * MM} if kind != "microstrip" else {}
    line |= {"grounded": seed % 8 == 2} if kind == "cpw" else {}
    line |= {"box_width": 7 * MM} if rng.random() < 0.3 else {}
    line |= {"box_height": 4 * MM} if rng.random() < 0.3 and kind != "cpw" else {}
    return kind, line, between(*((6, 10) if seed % 3 == 0 else (10, 10.77)))


@pytest.mark.parametrize("seed", [0, *(pytest.param(x, marks=pytest.mark.slow) for x in range(1, 20))])
def test_thin_metal_is_within_a_tenth_of_the_radius_of_the_proved_mode(seed):
    kind, line, freq = random_line(seed)
    ending = ("_even", "_odd")[seed // 4 % 2] if kind == "coupled" else ""
    proved, found = (
        getattr(refimpl, kind)(**line, freq=freq, leaky=True, digits=8),
        guided(kind, line, freq, 4, ending),
    )
    for key in KEYS:
        assert abs(found[key].midpoint - Fraction(proved[key + ending].decimal)) <= found[key].radius / 10


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "line", "freq"),
    [
        ("microstrip", {"width": MM, "height": MM, "er": 4}, 10**6),
        ("microstrip", {"width": MM, "height": MM, "er": "9.6"}, 6 * 10**10),
        ("cpw", {"width": MM, "gap": MM / 4, "height": MM, "er": 4, "grounded": True}, 10**10),
    ],
)
def test_copper_is_within_a_tenth_of_the_radius_of_more_digits(kind, line, freq):
    coarse, fine = (guided(kind, line | COPPER, freq, digits) for digits in (2, 4))
    assert all(abs(x.midpoint - fine[key].midpoint) <= x.radius / 10 for key, x in coarse.items())


@pytest.mark.slow
def test_the_thin_mode_is_the_limit_at_the_rate_t_log_t():
    thin = refimpl.microstrip(**BOXED, freq="15GHz").n
    slopes = [
        (float(guided("microstrip", BOXED | {"thickness": MM / count}, 15 * 10**9, 7)["n"].midpoint) - thin)
        * count
        for count in (10**2, 10**3, 10**4)
    ]
    assert slopes[2] - slopes[1] == pytest.approx(slopes[1] - slopes[0], rel=0.1)


@pytest.mark.slow
def test_the_quasi_tem_mode_is_the_limit_as_the_square_of_the_frequency():
    misses = []
    for freq in (10**8, 3 * 10**8):
        rlgc, found = (
            refimpl.microstrip(**BOXED, **COPPER, freq=freq, rlgc=True, digits=6),
            guided("microstrip", BOXED | COPPER, freq, 5),
        )
        misses.append(float(found["n"].midpoint) / rlgc.n - 1)
        for key in ("attenuation", "z0", "z0_imag"):
            assert float(found[key].midpoint) == pytest.approx(float(rlgc[key]), rel=2e-3)
        parts = found["attenuation_dielectric"].midpoint + found["attenuation_conductor"].midpoint
        assert abs(parts - found["attenuation"].midpoint) < found["attenuation"].radius
    assert misses[1] / misses[0] == pytest.approx(9, rel=0.05)


def test_a_line_in_one_dielectric_is_tem():
    line = {"width": MM, "thickness": MM / 5, "er": 4, "box_width": 3 * MM, "box_height": 2 * MM}
    static, found = refimpl.stripline(**line), guided("stripline", line, 2 * 10**10, 4)
    assert abs(found["n"].midpoint - 2) < found["n"].radius / 10
    assert all(
        abs(found[key].midpoint - Fraction(static.z0.decimal)) < found[key].radius / 10 for key in KEYS[1:4]
    )


@pytest.mark.slow
def test_a_partly_filled_waveguide():
    """A slot as wide as its box, but for fins that are far too short to matter."""
    fin = {"x": ["1.499", "1.5"], "y": 1}
    box = {
        "unit": "mm",
        "left": -1.5,
        "right": 1.5,
        "bottom": 0,
        "top": 4,
        "dielectric": [{"y": [0, 1], "er": 6}],
    }
    path, k0 = ((Fraction("1.499") * MM, MM), (Fraction(0), MM)), 2 * math.pi * 40 / 299.792458
    found = solve_guided(
        as_section(box | {"conductor": [fin]}), Fraction(4 * 10**10), 5, CODATA_2022, Symmetry.SLOT, path
    )

    def mismatch(eps_eff):
        inside, outside = k0 * math.sqrt(6 - eps_eff), k0 * math.sqrt(eps_eff - 1)
        return inside / math.tan(inside) + outside / math.tanh(3 * outside)

    assert float(found.enclosures["eps_eff"].midpoint) == pytest.approx(brentq(mismatch, 1.001, 5), rel=2e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", FINITE_ELEMENTS)
def test_finite_elements_agree_to_eight_digits(name):
    case = FINITE_ELEMENTS[name]
    section, theirs, path = as_section(case["section"]), case["modes"], None
    symmetries = {0: [Symmetry.SLOT], 1: [Symmetry.SINGLE], 2: [Symmetry.EVEN, Symmetry.ODD]}
    symmetries = symmetries.get(len(section.signals), [Symmetry.WHOLE])
    if not section.signals:
        (edge, _), (level, _) = section.conductors[-1].outline
        section = replace(section, conductors=tuple(replace(x, is_ground=False) for x in section.conductors))
        path = (edge, level), (Fraction(0), level)
    found = [
        solve_guided(section, Fraction(case["freq"]), 6, CODATA_2022, x, path).enclosures for x in symmetries
    ]
    modes = (
        [(x, "") for x in found] if len(found) == len(theirs) else [(found[0], f"_{k}") for k in (1, 2, 3)]
    )
    for (ours, ending), mode in zip(modes, theirs, strict=True):
        mode = mode | {"attenuation": mode["alpha"] * 20 / math.log(10)}
        for key in mode.keys() & {"beta", "attenuation", "z0_pi"}:
            x = ours[key + ending]
            assert abs(x.midpoint - Fraction(mode[key])) <= x.radius / 10 <= 1.001e-8 * mode[key]


@pytest.mark.slow
def test_the_circuit_of_unequal_signals_tends_to_the_quasi_tem_one():
    metal = {"y": [0.3, 0.4], "conductivity": 5.8e7}
    mapping = {
        "unit": "mm",
        "bottom": 0,
        "dielectric": [{"y": [0, 0.3], "er": 4, "tan_delta": 0.02}],
        "conductor": [metal | {"x": [-0.6, -0.1]}, metal | {"x": [0.1, 0.4]}],
    }
    proved = refimpl.section(mapping, freq=10**6, rlgc=True, digits=4)
    found = solve_guided(as_section(mapping), Fraction(10**6), 3, CODATA_2022).enclosures
    assert len(found) == 18
    assert all(abs(x.midpoint - Fraction(proved[key].decimal)) < x.radius / 10 for key, x in found.items())


@pytest.mark.slow
def test_the_circuit_of_equal_signals_has_their_even_and_odd_modes():
    line, freq = BOXED | {"gap": MM / 2, "thickness": MM / 10, "tan_delta": "0.1"}, 10**10
    section = as_section(refimpl.coupled(**line, describe=True))
    whole = solve_guided(section, Fraction(freq), 4, CODATA_2022).enclosures
    for ending, sign in (("_even", 1), ("_odd", -1)):
        r, l, g, c = (
            float(whole[f"{key}_1_1"].midpoint + sign * whole[f"{key}_1_2"].midpoint)
            for key in ("resistance", "inductance", "conductance", "capacitance")
        )
        mode, omega = guided("coupled", line, freq, 4, ending), 2 * math.pi * freq
        z0 = complex(mode["z0"].midpoint, mode["z0_imag"].midpoint)
        gamma = complex(mode["attenuation"].midpoint * math.log(10) / 20, mode["beta"].midpoint)
        assert complex(r, omega * l) == pytest.approx(gamma * z0, rel=2e-6)
        assert complex(g, omega * c) == pytest.approx(gamma / z0, rel=2e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "line", "words"),
    [
        (
            "microstrip",
            {"width": MM, "height": MM, "box_height": "1.1mm", "freq": "40GHz"},
            "At low frequency",
        ),
        ("cpw", {"width": MM / 2, "gap": MM / 4, "height": "0.635mm", "freq": "60GHz"}, "barely slower"),
    ],
)
def test_notes_on_leaks_are_as_for_thin_metal(kind, line, words):
    for thickness in (0, MM / 10000):
        notes = getattr(refimpl, kind)(**line, er="9.6", thickness=thickness, digits=2).notes
        assert sum(words in note for note in notes) == 1


@pytest.mark.slow
def test_a_mesh_whose_split_edge_meets_a_layer():
    line = {"width": MM, "gap": MM / 4, "height": MM, "er": 4} | COPPER
    section = as_section(refimpl.coupled(**line, freq="10GHz", describe=True))
    odd = identified(section, Fraction(10**10), CODATA_2022, Symmetry.ODD, None, False, None)
    for log_accuracy in (28.13, 31.46, 31.83):
        places = Layout(odd.problem, odd.waves, odd.rough.eps_effs, log_accuracy, False).mesh.places
        assert len(set(places.tolist())) == len(places)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "line", "freq", "ending"),
    [
        # A wave of the slab is not taken for a bound mode.
        ("cpw", {"width": MM * 63 / 100, "gap": MM * 79 / 100, "er": 11}, 38, ""),
        ("cpw", {"width": MM * 13 / 10, "gap": MM * 53 / 1000, "er": 16}, 42, ""),
        (
            "coupled",
            {"width": MM * 13 / 100, "gap": MM * 74 / 1000, "er": "7.5", "box_height": "1.7mm"},
            50,
            "_even",
        ),
    ],
)
def test_a_mode_near_the_waves_of_the_layers_is_the_proved_one(kind, line, freq, ending):
    line, freq = line | {"height": MM}, freq * 10**9
    proved, found = (
        getattr(refimpl, kind)(**line, freq=freq, leaky=True, digits=5),
        guided(kind, line, freq, 2, ending),
    )
    assert abs(found["n"].midpoint - Fraction(proved["n" + ending].decimal)) < found["n"].radius / 10


@pytest.mark.slow
def test_a_mode_far_faster_than_the_static_one_is_not_the_lines_own():
    """Its slots have a leaky mode at eps_eff 5.25. The line's own goes from 11 to 15.7."""
    line = {"width": "4.1mm", "gap": "62um", "height": MM, "er": 17, "grounded": True, "thickness": "1um"}
    with pytest.raises(refimpl.AccuracyError, match="could not be told from the others"):
        refimpl.cpw(**line, freq="17GHz", leaky=True, digits=2)


@pytest.mark.slow
def test_a_wide_leaking_line_says_that_it_may_have_other_modes():
    line = {
        "width": MM,
        "gap": MM / 4,
        "height": MM,
        "er": 10,
        "grounded": True,
        "thickness": "5um",
        "digits": 2,
    }
    for freq, count in (("5GHz", 0), ("33GHz", 1)):
        assert (
            sum("half a wavelength" in x for x in refimpl.cpw(**line, freq=freq, leaky=True).notes) == count
        )
