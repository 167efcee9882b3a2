"""A mode's power and voltage from its fields, in double precision, sharing nothing with either engine.

The fields of each spectral component are found from Maxwell's equations with k0 = η0 = 1, and integrated
over y by quadrature. `current` and `charge` are those of a Solution; lengths are in metres. Results are
good to about 1e-9 for lines of ordinary proportions whose mode is not close to a pole.
"""

import math
from itertools import pairwise

import numpy as np

from refimpl.model.constants import SPEED_OF_LIGHT


def poynting_impedance(line, freq, n, current, charge):
    """2P/(η0 I²), where P is the integral of ½ Re(E × H*) over the cross-section."""
    return _integrate(line, freq, float(n), current, charge)[0]


def centre_impedance(line, freq, n, current, charge):
    """V/(η0 I), where V is the integral of −E_y from the ground plane to the strip's centre."""
    return _integrate(line, freq, float(n), current, charge)[1]


def _integrate(line, freq, n, current, charge):
    k0 = 2 * math.pi * float(freq) / SPEED_OF_LIGHT
    half_width = k0 * float(line.width) / 2
    nearest = min(line.height, line.lid_gap or line.height, line.wall_gap or line.height)
    cut = max(
        120, 20 * float(line.width / nearest), 30 * half_width * math.sqrt(line.er), 2 * len(current) ** 2
    )
    if line.box_width is None:
        t, weights = _gauss([0, *np.geomspace(half_width / 100, 4, 30), *np.arange(8, 14 * cut, 4)])
    else:
        step = math.pi * float(line.width / line.box_width)
        t = np.arange(step / 2, 14 * cut, step)
        weights = np.full_like(t, step)
    along, total = _transforms(t, current, charge)
    densities = _densities(line, k0, t / half_width, n, along, total)
    # A smooth cut removes the oscillating tail, and leaves an error in odd powers of 1/cut.
    erfc = np.vectorize(math.erfc)
    sums = [densities @ (weights * erfc(8 * (t / (scale * cut) - 1)) / 2) for scale in (1, 2, 4, 8)]
    for power in (1, 3, 5):
        sums = [(2**power * fine - coarse) / (2**power - 1) for coarse, fine in pairwise(sums)]
    return (sums[0] / (math.pi * half_width)).tolist()


def _transforms(t, *shapes):
    """The mean of Σ c_l T_2l(x) cos(tx) with Chebyshev's weight, over c_0, for each shape."""
    count = int(t[-1] / 3) + 2 * len(shapes[0]) + 40
    angles = (np.arange(count) + 0.5) * math.pi / (2 * count)
    values = np.array([np.cos(2 * np.outer(angles, range(len(c)))) @ np.array(c) / c[0] for c in shapes])
    parts = np.array_split(t, 1 + len(t) // 1000)
    return np.hstack([values @ np.cos(np.outer(np.cos(angles), part)) for part in parts]) / count


def _densities(line, k0, x, n, current, charge):
    """Power and voltage at each transverse wavenumber x. Axis u is along (x, n), and v is y × u."""
    chi = np.hypot(x, n)
    across = n * (charge - current) / x
    j_u, j_v = (x * across + n * current) / chi, (n * across - x * current) / chi
    layers = [
        (-1, float(line.er), k0 * float(line.height)),
        (1, 1.0, line.lid_gap and k0 * float(line.lid_gap)),
    ]

    def fields(layer, distance):
        """H_v and E_u for E_u = 1 at the strip's plane, then E_v and H_u for E_v = 1 there."""
        side, er, thickness = layer
        gamma = np.sqrt(chi**2 - er + 0j)
        direct = np.exp(-gamma * distance)
        echo = np.exp(-gamma * (2 * thickness - distance)) if thickness else 0
        scale = -np.expm1(-2 * gamma * thickness) if thickness else 1
        even, odd = (direct + echo) / scale, (direct - echo) / scale
        return 1j * side * er * even / gamma, odd, odd, 1j * side * gamma * even

    below, above = (fields(layer, 0) for layer in layers)
    transverse_magnetic, transverse_electric = j_u / (below[0] - above[0]), j_v / (above[3] - below[3])
    power, voltage = np.zeros_like(x), np.zeros_like(x)
    for layer in layers:
        side, er, thickness = layer
        depth = thickness or 40 / math.sqrt(chi[0] ** 2 - 1)
        panels = math.ceil(math.log(depth * x[-1], 2.5)) + 2
        for distance, weight in zip(*_gauss([0, *np.geomspace(1 / x[-1], depth, panels)]), strict=True):
            h_v, e_u, e_v, h_u = fields(layer, distance)
            h_v, e_u = transverse_magnetic * h_v, transverse_magnetic * e_u
            e_v, h_u = transverse_electric * e_v, transverse_electric * h_u
            e_x, e_y = (x * e_u + n * e_v) / chi, -chi * h_v / er
            h_x, h_y = (x * h_u + n * h_v) / chi, chi * e_v
            power += weight * (e_x * h_y.conj() - e_y * h_x.conj()).real
            if side < 0:
                voltage -= weight * e_y.real
    return np.array([power, voltage])


def _gauss(edges):
    nodes, weights = np.polynomial.legendre.leggauss(12)
    left, half = np.array(edges[:-1])[:, None], np.diff(edges)[:, None] / 2
    return (left + half * (1 + nodes)).ravel(), (half * weights).ravel()
