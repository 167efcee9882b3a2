"""Which mode a mesh gives, and whether it is said to leak."""

import pytest

import refimpl
from refimpl.model.notes import Code, has_code

pytestmark = pytest.mark.slow

TRACE = {"x": [-0.3, 0.3], "y": [0.2, 0.235]}
BOARD = {"unit": "mm", "bottom": 0, "dielectric": [{"y": [0, 0.2], "er": 4.3}]}
FILM = {"width": "0.1mm", "height": "0.5mm", "er": 9.8, "thickness": "20nm", "conductivity": 5e5}
CHIP = {"width": "5um", "height": "5um", "er": 3.2, "thickness": "2um", "conductivity": "copper"}


@pytest.mark.parametrize(("low", "is_loose"), [(0.2, True), (0, False)])
def test_a_ground_that_touches_no_other_is_noted(low, is_loose):
    section = BOARD | {"conductor": [TRACE, {"x": [0.6, 0.65], "y": [low, 0.235], "ground": True}]}
    found, joined = refimpl.section(section, freq="1MHz", digits=3), refimpl.section(section, digits=3)
    assert has_code(found.notes, Code.LOOSE_GROUNDS) == is_loose
    assert (float(found.z0) != pytest.approx(float(joined.z0), rel=1e-3)) == is_loose


@pytest.mark.parametrize(
    ("line", "freq", "share"),
    [
        (FILM | {"box_width": "20mm", "box_height": "6mm"}, "10GHz", 0.3),
        (FILM, "1GHz", 0.02),
        (CHIP | {"tan_delta": 0.02}, "5MHz", 1e-3),
        (CHIP | {"tan_delta": 0.02, "box_width": "50um", "box_height": "30um"}, "1MHz", 1e-3),
    ],
)
def test_a_resistive_line_has_its_own_mode(line, freq, share):
    found, near = (refimpl.microstrip(**line, freq=freq, rlgc=rlgc, digits=2) for rlgc in (False, True))
    for key in ("beta", "attenuation", "z0"):
        assert float(found[key]) == pytest.approx(float(near[key]), rel=share)


def test_a_resistive_signal_beside_a_copper_one():
    metal = [
        {"x": [0, 0.1], "y": [0.2, 0.201], "conductivity": 1e6},
        TRACE | {"x": [0.3, 0.6], "conductivity": 5.8e7},
    ]
    section = BOARD | {"conductor": metal}
    found, near = (refimpl.section(section, freq="10MHz", rlgc=rlgc, digits=2) for rlgc in (False, True))
    for key in ("beta_1", "beta_2", "attenuation_1", "attenuation_2"):
        assert float(found[key]) == pytest.approx(float(near[key]), rel=2e-3)


def test_a_line_in_one_dielectric_never_leaks():
    line = {"width": "0.1mm", "box_height": "0.3mm", "er": 4.3, "thickness": "18um", "tan_delta": 0.02}
    for found in refimpl.stripline(**line, dielectric_freq="1GHz", freq="1GHz:8GHz:8", digits=2, workers=1):
        assert 4 < float(found.eps_eff) < 4.31


@pytest.mark.parametrize("metal", [{}, {"conductivity": 5.8e7}])
def test_waves_behind_a_solid_ground_do_not_count(metal):
    ground = {"x": ["-inf", "inf"], "y": [-0.035, 0], "ground": True} | metal
    top = {"unit": "mm", "dielectric": [{"y": [0, 0.2], "er": 3.5}], "conductor": [TRACE, ground]}
    stack = top | {"bottom": -1, "dielectric": [*top["dielectric"], {"y": [-1, -0.035], "er": 4.5}]}
    alone, stacked = (refimpl.section(x, freq="5GHz", digits=3) for x in (top, stack))
    assert float(stacked.eps_eff) == pytest.approx(float(alone.eps_eff), rel=2e-4)


def test_waves_behind_a_film_of_ground_count():
    ground = {"x": ["-inf", "inf"], "y": [-0.001, 0], "ground": True, "conductivity": 5.8e7}
    layers = [{"y": [0, 0.2], "er": 3.5}, {"y": [-1, -0.001], "er": 4.5}]
    with pytest.raises(refimpl.LeakError, match="parallel-plate"):
        refimpl.section(
            {"unit": "mm", "bottom": -1, "dielectric": layers, "conductor": [TRACE, ground]}, freq="5GHz"
        )


def test_a_false_mode_of_the_rough_mesh_is_not_taken():
    line = {
        "width": "61um",
        "gap": "25um",
        "height": "inf",
        "er": 23,
        "cover": ["0.15mm:8.9"],
        "box_width": "1mm",
    }
    found = refimpl.cpw(**line, thickness="1um", freq="38GHz", digits=2)
    assert float(found.eps_eff) == pytest.approx(15.747, rel=1e-3)
    assert not has_code(found.notes, Code.CROSSED_MODES)


def test_an_anisotropic_half_space_between_walls():
    """Its slowest wave has E along y, at eps_eff 11.6 − (λ/2a)² = 6.44."""
    line = {
        "width": "0.1mm",
        "gap": "0.05mm",
        "height": "inf",
        "er": 9.4,
        "er_normal": 11.6,
        "box_width": "1.2mm",
    }
    assert float(refimpl.cpw(**line, freq="55GHz", digits=3).eps_eff) > 6.44


def test_a_slotline_with_no_bound_mode_names_its_leak():
    with pytest.raises(refimpl.LeakError, match="parallel-plate"):
        refimpl.slotline(gap="0.27mm", height="0.084mm", er=20, thickness="5um", grounded=True, freq="17GHz")


def test_a_superconductor_far_slower_than_its_substrate():
    line = {
        "width": "100um",
        "gap": "60um",
        "height": "inf",
        "er": 11.45,
        "thickness": "100nm",
        "london_depth": "5um",
    }
    found, near = (refimpl.cpw(**line, freq="1GHz", rlgc=rlgc, digits=2) for rlgc in (False, True))
    assert float(found.eps_eff) == pytest.approx(float(near.eps_eff), rel=0.02)
    assert float(found.eps_eff) > 40
