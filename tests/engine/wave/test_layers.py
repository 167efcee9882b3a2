"""The kernels and the waves of the layers, against transfer matrices in floats."""

import cmath
from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from refimpl.engine.balls import precision
from refimpl.engine.spectrum import Ellipse
from refimpl.engine.wave import errors
from refimpl.engine.wave.guide import Guide, Shape
from refimpl.engine.wave.layer_waves import slowest_wave, waves_above
from refimpl.engine.wave.plate_waves import plate_waves
from refimpl.engine.wave.stacks import height_integral
from refimpl.model.strips import Layer, Pattern, Strips

from support import log_uniform

layers = st.builds(Layer, log_uniform(-0.7, 0.7), log_uniform(0, 1.3))
stacks = st.lists(layers, min_size=1, max_size=3).map(tuple)
patterns = st.sampled_from([Pattern.STRIP, Pattern.SLOT])


def guide_for(below, above, pattern=Pattern.STRIP, cycles=Fraction(1, 20)):
    return Guide(Shape(Strips(Fraction(2), below, above, None, pattern), cycles))


def carried(stack, z, k0, tm):
    """The wave and its flux at the metal, and ∫φ/ε, from a ground plane."""
    wave, flux, total = (1, 0, 0) if tm else (0, 1, 0)
    for layer in reversed(stack):
        gamma = cmath.sqrt(z - k0**2 * float(layer.er)) or 1e-9
        weight, phase = float(layer.er) if tm else 1, gamma * float(layer.thickness)
        before = flux
        wave, flux = (
            wave * cmath.cosh(phase) + flux * weight * cmath.sinh(phase) / gamma,
            wave * gamma * cmath.sinh(phase) / weight + flux * cmath.cosh(phase),
        )
        total += (flux - before) / gamma**2
    return wave, flux, total


def kernels(below, above, pattern, z, k0):
    (h1, h2), (y1, y2) = (
        [flux / wave for wave, flux, _ in (carried(stack, z, k0, tm) for stack in (below, above))]
        for tm in (False, True)
    )
    falling, rising = (
        (1 / y1 + 1 / y2, h1 + h2) if pattern.is_slotted else (1 / (h1 + h2), y1 * y2 / (y1 + y2))
    )
    return falling, (k0**2 * falling + rising) / z


def resonances(below, above, pattern, z, k0, tm):
    (a, da, _), (b, db, _) = (carried(stack, z, k0, tm) for stack in (below, above))
    if pattern.is_slotted:
        return [x.real for x in ((da, db) if tm else (a, b))]
    return [(a * db + b * da).real]


@given(stacks, stacks, patterns, log_uniform(-3, 1), st.floats(0.5, 19))
def test_the_kernels_and_their_slopes(below, above, pattern, k, gamma2):
    with precision(200):
        guide, step, square = guide_for(below, above, pattern), arb(2) ** -70, arb(float(k) ** 2)
        medium, k0 = guide.at(arb(gamma2)), float(guide.k0)
        here, up, down = (medium.kernels(square + x, True) for x in (0, step, -step))
        for index in (0, 1):
            assert abs((up[index] - down[index]) / (2 * step) / here[index + 2] - 1) < 1e-20
        z = float(square) + k0**2 * gamma2
        assert [float(x) for x in here[:2]] == pytest.approx(kernels(below, above, pattern, z, k0), rel=1e-6)
        wave, _, total = carried(below, z, k0, True)
        assert float(height_integral(medium.below, square)) == pytest.approx(total / wave, rel=1e-6)


@given(stacks, stacks, patterns, st.floats(0.01, 3), st.floats(0, 6.28), st.booleans())
def test_the_kernels_keep_within_their_bound(below, above, pattern, clearance, angle, first):
    with precision(80):
        guide = guide_for(below, above, pattern)
        top, k0 = slowest_wave(guide, 5).gamma2, float(guide.k0)
        minor = 0.9 * k0 * clearance**0.5 if first else 0.6
        ellipse = Ellipse(arb(0.5 if first else 1.0), arb(0.9 + first * minor), arb(minor))
        region = errors.region_of(ellipse, guide.k0_squared * clearance, first)
        size = float(errors.kernel_size(guide.at(top + clearance), region))
    k = float(ellipse.centre) + complex(
        float(ellipse.major) * cmath.cos(angle), minor * cmath.sin(angle).real
    )
    assert max(map(abs, kernels(below, above, pattern, k * k + k0**2 * (float(top) + clearance), k0))) <= size


@given(stacks, stacks, patterns, st.booleans())
def test_the_count_of_waves_matches_a_scan_for_changes_of_sign(below, above, pattern, tm):
    with precision(80):
        guide = guide_for(below, above, pattern, Fraction(1, 8))
        counted = waves_above(guide.at(arb(-1.0137)), arb(0), "TM" if tm else "TE")
        top, k0 = float(slowest_wave(guide, 5).gamma2), float(guide.k0)
    grid = [-1.0137 + 0.0107 * i for i in range(2100)]
    values = [resonances(below, above, pattern, k0**2 * x, k0, tm) for x in grid]
    changes = [
        x
        for x, these, those in zip(grid, values, values[1:], strict=False)
        for a, b in zip(these, those, strict=True)
        if a * b < 0
    ]
    assert counted == len(changes)
    assert max(changes, default=0) < top


@given(st.integers(2, 8), st.sampled_from([1, 2, 4, Fraction("9.6"), 20]), st.integers(5, 60))
def test_the_plates_waves_match_a_scan_for_changes_of_sign(box_height, er, ghz):
    """Whole numbers make a bisection land on the poles of tanh, and make poles coincide."""
    below, above = (Layer(Fraction(2), Fraction(er)),), (Layer(Fraction(2 * box_height - 2), Fraction(1)),)
    with precision(100):
        guide = guide_for(below, above, cycles=Fraction(ghz * 500_000, 299_792_458))
        found = [[float(x) for x in waves if x > -3.0001] for waves in plate_waves(guide, arb(-3.0001))]
    k0, grid = float(guide.k0), [-3.0001 + 0.00731 * i for i in range(int((er + 3.1) / 0.00731))]
    for tm, waves in enumerate(found):
        values = [resonances(below, above, Pattern.STRIP, k0**2 * x, k0, tm)[0] for x in grid]
        changes = [x for x, a, b in zip(grid, values, values[1:], strict=False) if a * b < 0]
        assert waves == pytest.approx(changes, abs=0.008)
