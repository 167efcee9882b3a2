"""Against closed forms, finite elements and the paper's tables."""

from fractions import Fraction

import pytest
from hypothesis import given

from refimpl import microstrip

from support import fraction, log_uniform, mp, real, stripline_capacitance


@pytest.mark.parametrize(("width", "er"), [("0.001", "1"), ("1", "9.6"), ("7", "100000")])
def test_a_lid_at_twice_the_height_gives_stripline_to_100_digits(width, er):
    result = microstrip(width=width, height=1, er=er, box_height=2, digits=100)
    assert result.c_air_over_eps0.contains(fraction(stripline_capacitance(Fraction(width) / 2)))
    assert result.eps_eff.contains((Fraction(er) + 1) / 2)
    assert result.c_air_over_eps0.radius < 1e-100 * result.c_air_over_eps0.value


@given(log_uniform(-2, 1), log_uniform(-1, 1))
def test_a_centred_strip_in_a_box_has_its_elliptic_closed_form(width, gap):
    box_width = width * (1 + 2 * gap)
    # The sine amplitude maps a quarter of the box onto a quadrant.
    m = mp.mfrom(q=mp.exp(-mp.pi * 2 / real(box_width)))
    k = mp.ellipfun("sn", mp.ellipk(m) * real(width / box_width), m=m)
    truth = 4 * mp.ellipk(k**2) / mp.ellipk(1 - k**2)
    result = microstrip(width=width, height=1, er=1, box_width=box_width, box_height=2, digits=25)
    assert result.c_over_eps0.contains(fraction(truth))


def test_rautio_standard_stripline():
    result = microstrip(width="1.4423896", height="0.5", er=1, box_height=1, eta0="376.7303136", digits=30)
    assert f"{result.z0:.28f}" == "49.9999997608057319353998933238"


def test_finite_elements():
    result = microstrip(width="1mm", height="1mm", er=9.6, box_width="11mm", box_height="6mm")
    assert f"{result.eps_eff:.12f}" == "6.311335204683"
    assert f"{result.z0:.10f}" == "49.1484061267"


def test_capacitance_and_inductance_give_the_speed_and_impedance():
    result = microstrip(width=2, height=1, er=4.4)
    c, l = float(result.capacitance), float(result.inductance)
    assert (l / c) ** 0.5 == pytest.approx(float(result.z0), rel=1e-14)
    assert (l * c) ** 0.5 * 299_792_458 == pytest.approx(float(result.n), rel=1e-14)
    assert c / float(result.c_over_eps0) == pytest.approx(8.8541878188e-12, rel=1e-10, abs=0)


# W/h: n and Z at K = 1, 3 and 5.
TABLE_1 = {
    1: [(2.5392, 49.826), (2.5394, 49.817), (2.5394, 49.817)],
    3: [(2.6768, 26.197), (2.6865, 25.990), (2.6865, 25.990)],
    5: [(2.7374, 18.315), (2.7671, 17.851), (2.7671, 17.851)],
    10: [(2.7971, 10.890), (2.8685, 10.123), (2.8686, 10.122)],
    15: [(2.8229, 7.932), (2.9182, 7.099), (2.9189, 7.094)],
    20: [(2.8383, 6.305), (2.9483, 5.476), (2.9495, 5.470)],
}
# By W/h, then by S/h.
SIDE_ROOM = [10, 20, 30, 50, 100, None]
TABLE_2_N = {
    0.5: [2.4869, 2.4779, 2.4797, 2.4806, 2.4810, 2.4811],
    1: [2.5244, 2.5353, 2.5375, 2.5387, 2.5393, 2.5394],
    2: [2.6067, 2.6199, 2.6229, 2.6245, 2.6253, 2.6255],
    4: [2.7088, 2.7244, 2.7282, 2.7305, 2.7316, 2.7319],
    10: [2.8416, 2.8580, 2.8630, 2.8663, 2.8681, 2.8687],
    15: [2.8917, 2.9072, 2.9123, 2.9160, 2.9181, 2.9189],
    20: [2.9230, 2.9373, 2.9424, 2.9462, 2.9487, 2.9495],
}
TABLE_2_Z = {
    0.5: [66.854, 67.133, 67.189, 67.217, 67.230, 67.232],
    1: [49.478, 49.725, 49.776, 49.803, 49.815, 49.817],
    2: [33.649, 33.849, 33.893, 33.918, 33.929, 33.931],
    4: [20.931, 21.073, 21.108, 21.128, 21.138, 21.141],
    10: [10.009, 10.078, 10.099, 10.113, 10.120, 10.122],
    15: [7.016, 7.061, 7.076, 7.087, 7.098, 7.094],
    20: [5.411, 5.443, 5.454, 5.463, 5.468, 5.469],
}


def misses(printed, **line):
    result = microstrip(height=1, er=9.6, eta0="120pi", digits=7, **line)
    return [
        key
        for key, value, reach in zip(("n", "z0"), printed, (5e-4, 3e-3), strict=True)
        if abs(float(result[key]) - value) > reach
    ]


def test_table_1():
    found = {
        (width, order, key)
        for width, row in TABLE_1.items()
        for order, cell in zip((1, 3, 5), row, strict=True)
        for key in misses(cell, width=width, order=order)
    }
    assert found == set()


def test_table_2_but_for_its_misprints():
    found = {
        (width, room, key)
        for width in TABLE_2_N
        for room, *cell in zip(SIDE_ROOM, TABLE_2_N[width], TABLE_2_Z[width], strict=True)
        for key in misses(cell, width=width, box_width=room and width + room)
    }
    assert found == {(0.5, 10, "n"), (15, 100, "z0")}
