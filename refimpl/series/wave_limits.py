"""The sizes that the full-wave route will use, and what it refuses. Work is counted as in `limits`."""

import math
from fractions import Fraction
from typing import NamedTuple

from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import InputError
from refimpl.model.microstrip import Microstrip
from refimpl.series.bessel import negligible_order
from refimpl.series.kernel import nearest_plane
from refimpl.series.limits import _function, _product, _rule_work, _tail_work, describe_line
from refimpl.series.precision import nepers, working_bits
from refimpl.series.quadrature import node_count
from refimpl.series.reduction import converged_size
from refimpl.series.spectrum import lay_out

MIN_WAVELENGTHS = Fraction(1, 10**30)
MAX_WAVELENGTHS = 100
MAX_WORK = 120e6


class Plan(NamedTuple):
    """The size L + 1, and the digits to carry in the entries."""

    size: int
    carried: float


def check_frequency(line: Microstrip, freq: Fraction) -> None:
    if freq <= 0:
        raise InputError("freq must be greater than zero for the full-wave equations.")
    wavelengths = max(line.width, line.height) * freq / SPEED_OF_LIGHT
    if wavelengths < MIN_WAVELENGTHS or wavelengths**2 * line.er > MAX_WAVELENGTHS**2:
        raise InputError(
            "freq is past the mpmath engine's limits: the larger of width and height must be from 1e-30 "
            f"wavelengths in air to {MAX_WAVELENGTHS} in the substrate."
        )


def check_work(line: Microstrip, freq: Fraction, digits: int, order: int | None, sizes: Plan) -> None:
    if solve_work(line, freq, sizes) > MAX_WORK:
        cause = ("" if order is None else f"order {order} and ") + describe(line, freq)
        raise InputError(
            f"a {digits}-digit result with {cause} is past the mpmath engine's limit of two minutes' work."
        )


def describe(line: Microstrip, freq: Fraction) -> str:
    return f"{describe_line(line)}, at {float(freq):.3g} Hz,"


def plan(line: Microstrip, freq: Fraction, digits: int, order: int | None) -> Plan:
    """For ε > 1."""
    gap = min(nearest_plane(line), line.wall_gap or line.width)
    # The root has only ε − 1 to lie in, and the bounds on the entries' errors grow with ε.
    lost = 2 * math.log10(line.er * (1 + line.width / gap)) + 2 * _log10(line.er / (line.er - 1))
    phase = _phase(line, freq, line.er)
    depth = phase * float(2 * line.height / line.width)
    lost += 2 * math.log10(1 + max(phase, depth))
    if order is None:
        size = max(converged_size(line, digits + 2), _edge_size(phase, digits + 4)) + 1
        # A substrate that is thick in wavelengths delays the static rate of convergence.
        size += round(math.log1p(depth))
    else:
        size = (order + 1) // 2
    return Plan(size, digits + 3 + lost)


def solve_work(line: Microstrip, freq: Fraction, sizes: Plan) -> float:
    size, bits = sizes.size, working_bits(sizes.carried)
    # The secant method gains a factor of 1.6 in digits a step; the three final points cost three each.
    passes = 15 + math.log(sizes.carried, 1.6)
    algebra = (passes + 6) * (2 * size) ** 3 / 6 * (1 + _product(2 * bits, 2 * bits))
    return algebra + sums_work(line, freq, line.er, size * (size + 1) // 2, size, passes, bits)


def sums_work(
    line: Microstrip, freq: Fraction, top: Fraction, entries: int, size: int, passes: float, bits: int
) -> float:
    """For `passes` evaluations of that many entries with indices below `size`, at Γ² up to `top`."""
    phase = _phase(line, freq, max(line.er, top))
    step, settled, end, powers = lay_out(line, phase, size - 1, bits)
    if step:
        near, far = 1 + settled / step, (end - settled) / step
    else:
        near, far = (
            node_count(phase / 4, settled, bits),
            node_count(settled, max(settled, end - settled), bits),
        )
    product = _product(bits + 32, bits + 32)
    row = (entries + 2 * min(size, entries)) * product
    tables = (near + far) * (2 * _function(bits) + 2 * negligible_order(0.6 * min(end, 1e12), bits) * product)
    tails = 2 * _tail_work(bits) + entries * nepers(bits) ** 2 * product
    setup = tables + far * powers * row + tails + _rule_work(bits) + 6 * bits * _function(bits)
    return setup + passes * (near + powers) * (8 * _function(bits) + 3 * row)


def _edge_size(p: float, digits: int) -> int:
    """The size that resolves exp(px̃) across the strip, where p = √ε k0 W/2 bounds the decay in air."""
    size = 1
    while 2 * (math.hypot(2 * size, p) - p - 2 * size * math.asinh(2 * size / p)) > -digits * math.log(10):
        size += 1
    return size


def _phase(line: Microstrip, freq: Fraction, er: Fraction) -> float:
    return math.pi * float(line.width * freq / SPEED_OF_LIGHT) * math.sqrt(er)


def _log10(number: Fraction) -> float:
    return math.log10(number.numerator) - math.log10(number.denominator)
