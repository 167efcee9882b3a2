"""Dielectric and conductor loss, beside numerical derivatives, closed forms and finite elements."""

import csv
import io
import json
import math
from fractions import Fraction
from pathlib import Path

import pytest

import refimpl
from refimpl import InputError

from support import fraction, mp, real

FINITE_ELEMENTS = json.loads((Path(__file__).parents[1] / "data" / "thick_lines.json").read_text())["lines"]
DECIBELS = 20 / math.log(10)
BOARD = {"width": "1mm", "height": "1mm", "er": 4, "box_width": "6mm", "box_height": "4mm"}
COPPER = {"thickness": "35um", "conductivity": 5.8e7, "freq": "1GHz", "quasi_static": True}


def surface_resistance(freq, conductivity):
    return math.sqrt(math.pi * freq * 376.730313412 / 299_792_458 / conductivity)


def derivative(function, step):
    """At 0, to the fourth order."""
    near, far = ((function(k * step) - function(-k * step)) / real(2 * k * step) for k in (1, 2))
    return (4 * near - far) / 3


@pytest.mark.parametrize("order", [None, 3])
def test_the_static_filling_factor_is_the_other_engines_derivative(order):
    def log_eps_eff(share):
        line = refimpl.microstrip(**BOARD | {"er": 4 * (1 + share)}, engine="mpmath", order=order, digits=22)
        return mp.log(mp.mpf(line.eps_eff.value))

    found = refimpl.microstrip(**BOARD, tan_delta="1/50", order=order, digits=12).tan_delta_eff
    assert found.contains(fraction(derivative(log_eps_eff, Fraction(1, 10**5)) / 50))
    assert found.status == "proved"
    assert found.radius <= 1e-12 * found.value


def test_coplanar_waveguide_on_a_half_space_has_the_share_er_over_er_plus_1():
    line = refimpl.cpw(width=1, gap=1, height="inf", er=9, tan_delta=0.01, digits=40)
    assert line.tan_delta_eff.contains("0.009")


@pytest.mark.parametrize("thickness", [0, 0.3])
def test_the_filling_factors_sum_to_one(thickness):
    def share(lower, upper, cover):
        layers = {"layer": [(0.5, 3, lower), (0.5, 3, upper)], "cover": [("inf", 2, cover)]}
        return refimpl.coupled(width=1, gap=1, box_width=6, thickness=thickness, digits=6, **layers)

    shares = [share(*tangents) for tangents in ((1, 0, 0), (0, 1, 0), (0, 0, 1))]
    for key in ("tan_delta_eff_even", "tan_delta_eff_odd"):
        assert abs(sum(x[key].decimal for x in shares) - 1) <= sum(x[key].decimal_radius for x in shares)


@pytest.mark.parametrize(
    ("kind", "line"),
    [("microstrip", BOARD), ("slotline", {"gap": "1mm", "height": "1mm", "er": 9, "order": 5})],
)
def test_the_loss_at_a_frequency_is_the_derivative_of_beta(kind, line):
    def beta(share):
        return mp.mpf(
            getattr(refimpl, kind)(**line | {"er": line["er"] * (1 + share)}, freq="12GHz").beta.value
        )

    found = getattr(refimpl, kind)(**line, freq="12GHz", tan_delta="1/50", digits=10)
    nepers = derivative(beta, Fraction(1, 10**4)) / 50
    assert found.attenuation.contains(fraction(nepers * 20 / mp.log(10)))
    assert found.attenuation.status == "proved"


def test_the_loss_at_a_low_frequency_is_the_static_one():
    static, wave = refimpl.microstrip(**BOARD, tan_delta=0.02, freq=[0, 1000], digits=10)
    assert wave.tan_delta_eff.overlaps(static.tan_delta_eff)


def test_a_filled_line_has_a_plane_waves_loss():
    line = refimpl.stripline(width="1mm", box_height="2mm", er=4, tan_delta=0.02, freq="3GHz")
    assert line.attenuation.contains(fraction(mp.pi * 3 * 10**9 * 2 / 299_792_458 / 50 * 20 / mp.log(10)))
    assert line.status == "proved"
    assert "loss to first order" in line.model


def test_tan_delta_goes_to_each_dielectric_that_states_none():
    line = {"width": 1, "digits": 8}
    spread = refimpl.microstrip(layer=["0.2:1", "1:4"], cover=["0.5:3:0", "1:2"], tan_delta=0.02, **line)
    stated = refimpl.microstrip(layer=["0.2:1", "1:4:0.02"], cover=["0.5:3", "1:2:0.02"], **line)
    assert dict(spread) == dict(stated)


@pytest.mark.parametrize("name", [name for name in FINITE_ELEMENTS if not name.startswith("open")])
def test_thick_lines_agree_with_finite_elements(name):
    entry = FINITE_ELEMENTS[name]
    options = {key: x if isinstance(x, list | bool) else Fraction(x) for key, x in entry["options"].items()}
    options |= {
        key: [[*map(Fraction, x.split(":"))] for x in options[key]]
        for key in ("layer", "cover")
        if key in options
    }
    line = getattr(refimpl, entry["line"])(
        **options, tan_delta=1, conductivity=1, freq=1, quasi_static=True, digits=9
    )
    for ending in (key.removeprefix("filling") for key in entry if key.startswith("filling")):
        shares = zip(entry["er_of_layers"], entry[f"filling{ending}"], strict=True)
        filled = sum(float(share) for er, share in shares if Fraction(er) != 1)
        assert float(line[f"tan_delta_eff{ending}"]) == pytest.approx(filled, rel=1e-9)
        resistance = surface_resistance(1, 1) * float(entry[f"recession{ending}"])
        allowed = 2e-8 if name == "very thin microstrip" else 1e-9
        assert float(line[f"resistance{ending}"]) == pytest.approx(resistance, rel=allowed)


def test_conductor_loss_is_the_incremental_inductance():
    sizes = {"width": 1, "gap": 1, "thickness": Fraction(1, 5), "height": 1, "box_width": 7, "box_height": 3}
    growth = {"width": -2, "gap": 2, "thickness": -2, "height": 2, "box_width": 2, "box_height": 2}

    def inverse_capacitance(depth):
        receded = {name: size + growth[name] * depth for name, size in sizes.items()}
        return 1 / mp.mpf(refimpl.coupled(**receded, er=1).c_over_eps0_odd.value)

    line = refimpl.coupled(**sizes, er=4, conductivity=5.8e7, freq=1e6, quasi_static=True, digits=8)
    resistance = surface_resistance(1e6, 5.8e7) * float(derivative(inverse_capacitance, Fraction(1, 5000)))
    assert float(line.resistance_odd) == pytest.approx(resistance, rel=1e-8)
    assert float(line.attenuation_odd) == pytest.approx(
        DECIBELS * resistance / 2 / float(line.z0_odd), rel=1e-8
    )
    assert (line.z0_odd.status, line.attenuation_odd.status) == ("proved", "estimated")


def test_thin_copper_gets_a_warning():
    # Three skin depths are 35 µm at 32.09 MHz.
    low, high = refimpl.microstrip(**BOARD, **COPPER | {"freq": ["32MHz", "32.2MHz"]}, digits=3)
    assert (low.notes[-1].code, high.notes[-1].code) == ("thin_metal", "skin_depth")


def test_losses_add_and_scale_with_frequency():
    low, high = refimpl.microstrip(**BOARD, **COPPER | {"freq": ["1GHz", "4GHz"]}, tan_delta=0.01, digits=7)
    assert float(high.attenuation) == pytest.approx(
        4 * float(low.attenuation_dielectric) + 2 * float(low.attenuation_conductor), rel=1e-7
    )


def test_a_found_width_has_the_losses_of_that_width():
    line = BOARD | COPPER | {"tan_delta": 0.02, "digits": 4}
    found = refimpl.microstrip(**line | {"width": None}, z0=50)
    direct = refimpl.microstrip(**line | {"width": found.width.decimal})
    assert list(found) == ["width", *direct]
    assert float(found.attenuation) == pytest.approx(float(direct.attenuation), rel=1e-4)


@pytest.mark.slow
def test_a_sweep_from_zero_frequency_has_every_column(tmp_path):
    sweep = refimpl.microstrip(**BOARD, tan_delta=0.02, freq="0GHz:2GHz:3", quasi_static=True, digits=4)
    rows = list(csv.DictReader(io.StringIO(sweep.to_csv())))
    assert [bool(row["attenuation"]) for row in rows] == [False, True, True]
    assert "attenuation [dB/m]" in repr(sweep)
    assert sweep.plot(tmp_path / "loss.png").axes[-1].get_ylabel() == "attenuation (dB/m)"


@pytest.mark.parametrize("text", ["5.8e7", "58MS/m", "58 MS/m", "5.8e7 S/m"])
def test_ways_to_write_a_conductivity(text):
    line = refimpl.microstrip(**BOARD, **COPPER | {"conductivity": text}, digits=1)
    assert line.inputs["conductivity"] == 58_000_000


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"thickness": 0}, "diverges"),
        ({"thickness": None, "quasi_static": False}, "diverges"),
        ({"freq": None}, "needs a frequency"),
        ({"conductivity": 0}, "greater than zero"),
        ({"conductivity": "58mS/m"}, "unknown unit"),
        ({"tan_delta": -0.01}, "from 0 to 1"),
        ({"cover": "1mm:3:2"}, "loss tangent of a cover"),
        ({"quasi_static": "maybe"}, "true or false"),
    ],
)
def test_what_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        refimpl.microstrip(**BOARD | COPPER | options)
