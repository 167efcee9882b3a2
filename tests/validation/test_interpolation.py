"""Interpolating a sweep's references: what it costs, and whether its radii hold."""

import math
import random
from fractions import Fraction

import pytest

from refimpl.model.quantity import Enclosure, Quantity
from refimpl.validation.interpolation import interpolated
from refimpl.validation.reference import Reference

FREQS = [Fraction(10**8 * step) for step in range(1, 201)]


def smooth(f):
    return {
        "n": 2 - 0.3 / (1 + (f / 15) ** 2) + 0.01 / math.sqrt(f),
        "z0": 50 + f**2 / (100 + f),
        "z0_imag": 0.4 - 0.3 / math.sqrt(f),
        "attenuation": math.sqrt(f) + 3 * f,
        "attenuation_radiation": 0,
    }


def crossing(f):
    return smooth(f) | {"n": max(smooth(f)["n"], 1.2 + f / 20)}


def leaking(f):
    return smooth(f) | {"attenuation_radiation": math.sqrt(max(0, f - 12.34))}


def jumping(f):
    return smooth(f) | {"z0": 50 + 0.2 * (f > 7.77)}


def failing(f):
    return {} if 9 < f < 13 else smooth(f)


def swept(model, freqs=FREQS):
    """The interpolated references, and how many solutions the whole sweep takes."""
    asked = set()

    def solve(nodes):
        asked.update(nodes)
        return [reference(model(float(x) / 1e9)) for x in nodes]

    def reference(values):
        sizes = {name: values["z0"] if name == "z0_imag" else abs(x) for name, x in values.items()}
        balls = {name: Enclosure(Fraction(x), Fraction(sizes[name]) / 10**4) for name, x in values.items()}
        quantities = {name: Quantity.rounded(x, 3, "estimated") for name, x in balls.items()}
        return Reference(quantities, 5, failure="" if values else "It failed.")

    found = interpolated(freqs, solve)
    assert (asked | set(found) == set(freqs) or not found, asked.isdisjoint(found)) == (True, True)
    return found, len(freqs) - len(found)


def assert_radii_hold(model, found):
    for freq, reference in found.items():
        truth = model(float(freq) / 1e9)
        assert (reference.is_interpolated, list(reference.quantities)) == (True, list(truth))
        for name, x in reference.quantities.items():
            assert (x.contains(Fraction(truth[name])), x.status) == (True, "estimated")
            assert x.decimal_radius <= 6e-3 * abs(truth["z0" if name == "z0_imag" else name])


@pytest.mark.parametrize(
    ("model", "most"), [(smooth, 20), (crossing, 55), (leaking, 75), (jumping, 40), (failing, 70)]
)
def test_every_radius_holds(model, most):
    found, cost = swept(model)
    assert cost <= most
    assert_radii_hold(model, found)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_a_step_a_kink_or_an_avoided_crossing_of_any_size_stays_within_the_radii(seed):
    rng = random.Random(seed)
    at, size, width = rng.uniform(0.3, 19.9), 10 ** rng.uniform(-3.7, -1.5), 10 ** rng.uniform(-2, 0)
    shape = [lambda x: x > 0, lambda x: max(0, x), lambda x: x + math.hypot(x, width)][seed % 3]
    bunched = sorted({Fraction(round(1e9 * x + rng.gauss(0, 1e7))) for x in range(1, 21) for _ in range(8)})

    def model(f):
        return smooth(f) | {"n": smooth(f)["n"] * (1 + size * shape(f - at))}

    assert_radii_hold(model, swept(model, bunched if seed % 2 else FREQS)[0])


def test_a_short_sweep_is_not_interpolated():
    assert swept(smooth, FREQS[:24]) == ({}, 24)
    assert swept(smooth, []) == ({}, 0)
