"""What this route refuses: extreme proportions, and anything that it predicts would take over a minute.

Work is counted from the sizes that the equations will use, and weighted to be roughly microseconds. No clock
is read, so a call that one machine accepts is accepted by all.
"""

import math
from fractions import Fraction

from refimpl.model.errors import InputError
from refimpl.model.exact import brief
from refimpl.model.microstrip import Microstrip
from refimpl.series.bessel import negligible_order
from refimpl.series.continuation import chebyshev_terms
from refimpl.series.hankel_tail import tail_start
from refimpl.series.image_term import LARGEST_SUMMED_Z, midpoint_nodes
from refimpl.series.kernel import nearest_plane, reach
from refimpl.series.lid import pole_free_radius
from refimpl.series.precision import nepers, power_terms
from refimpl.series.quadrature import node_count, nodes_per_panel
from refimpl.series.wall_series import fill_of

MAX_INDEX = 100
MAX_IMAGE = 10**6
MAX_ORDER = 401
MAX_ER = 10**6
MAX_RATIO = 10**9
MAX_WORK = 60e6


def check_proportions(line: Microstrip) -> None:
    if line.er > MAX_ER:
        raise InputError(f"er is {brief(line.er)}, past the mpmath engine's limit of {MAX_ER}.")
    for name, gap in _gaps(line).items():
        if not Fraction(1, MAX_RATIO) <= gap / line.width <= MAX_RATIO:
            raise InputError(f"{name} is past the mpmath engine's limits, 1e-9 to 1e9 times the width.")


def check_order(order: int | None) -> None:
    if order is not None and (order % 2 == 0 or not 1 <= order <= MAX_ORDER):
        raise InputError(f"order must be odd and from 1 to {MAX_ORDER} for the mpmath engine, not {order}.")


def check_work(work: float, digits: int, cause: str) -> None:
    if work > MAX_WORK:
        raise InputError(
            f"a {digits}-digit result with {cause} is past the mpmath engine's limit of a minute's work."
        )


def describe_line(line: Microstrip) -> str:
    """The proportions that drive the work, for a message."""
    name, gap = min(_gaps(line).items(), key=lambda item: item[1])
    text = f"the width {float(line.width / gap):.3g} times {name}"
    if line.box_width is not None:
        text += f" and the box width {float(line.box_width / gap):.3g} times it"
    return text


def describe_fill(fill: Fraction) -> str:
    return f"the width {brief(fill)} times the box width"


def describe_image(z: Fraction) -> str:
    return f"W/(hk) = {float(2 * z):.3g}"


def describe_entry(q: int, l: int, shape: str) -> str:
    return f"q = {q}, l = {l} and {shape}"


def p_entries_work(line: Microstrip, entries: int, size: int, bits: int) -> float:
    """For that many entries with indices below `size`, by the route that `p_entries` takes."""
    if line.box_width is not None:
        end = reach(line.width, nearest_plane(line), bits)
        modes = end / (math.pi * float(fill_of(line)))
        return _bessel_work(modes, end, entries, size, bits) + s_series_work(
            fill_of(line), entries, size, bits
        )
    work = _continuation_work(line.width / (2 * line.height), entries, size, bits)
    work += nepers(bits) * chebyshev_terms(line.width / (2 * line.height), bits) * _product(bits, bits)
    if line.lid_gap is not None:
        end = reach(line.width, line.lid_gap, bits)
        nodes = node_count(pole_free_radius(line, line.lid_gap), end, bits)
        work += _bessel_work(nodes, end, entries, size, bits) + _rule_work(bits)
    return work


def s_series_work(fill: Fraction, entries: int, size: int, bits: int) -> float:
    terms = power_terms(fill, bits)
    return terms * (_function(bits) + (entries + 6 * size) * _product(bits, bits)) + bits * _function(bits)


def f_series_work(z: Fraction, size: int, bits: int) -> float:
    if z <= LARGEST_SUMMED_Z:
        return (size + power_terms(z, bits)) * _function(bits) / 10
    return _continuation_work(z, 1, size, bits)


def f_integral_work(q: int, l: int, z: Fraction, bits: int) -> float:
    return midpoint_nodes(q, l, z, bits) ** 2 * _function(bits)


def mode_sum_work(q: int, l: int, fill: Fraction, settled: float, bits: int) -> float:
    """For a slow sum over odd m whose bracket is constant past t = `settled`."""
    step = math.pi * float(fill)
    end = max(settled, tail_start(q, l, step, bits))
    return _bessel_work(end / step, end, 1, max(q, l), bits) + _tail_work(bits)


def p_mode_sum_work(q: int, l: int, line: Microstrip, bits: int) -> float:
    return mode_sum_work(q, l, fill_of(line), reach(line.width, nearest_plane(line), bits), bits)


def integral_work(q: int, l: int, line: Microstrip, bits: int, *, images: bool) -> float:
    """For eq. (9), or with `images` for eq. (10)."""
    radius, settled = 3 * float(line.width / (4 * line.height)), reach(line.width, line.height, bits)
    spans = [(radius, max(settled, tail_start(q, l, 0.0, bits)))]
    if images and line.er != 1:
        spans += [(radius / k, settled / k) for k in range(1, math.ceil(nepers(bits) / math.acosh(3)) + 1)]
    heads = sum(_bessel_work(node_count(start, end, bits), end, 1, max(q, l), bits) for start, end in spans)
    return heads + _tail_work(bits) + _rule_work(bits)


def cholesky_work(size: int, bits: int) -> float:
    return size**3 / 6 * (1 + _product(bits, bits))


def _gaps(line: Microstrip) -> dict[str, Fraction]:
    gaps = {
        "the height": line.height,
        "the gap to the lid": line.lid_gap,
        "the gap to the walls": line.wall_gap,
    }
    return {name: gap for name, gap in gaps.items() if gap is not None}


def _continuation_work(z: Fraction, entries: int, size: int, bits: int) -> float:
    terms = chebyshev_terms(z, bits)
    # The coefficients of T_2j reach (1 + √2)^2j, which is 2.54 bits a term.
    length = max(bits, 2.54 * terms)
    return terms * (entries + 2 * size) * _product(length, length) + terms**2 * (0.1 + length / 15e3)


def _bessel_work(nodes: float, end: float, entries: int, size: int, bits: int) -> float:
    steps = negligible_order(0.6 * min(end, 1e12), bits)
    return nodes * (4 * _function(bits) + (2 * steps + entries + 4 * size) * _product(bits + 32, bits + 32))


def _rule_work(bits: int) -> float:
    return nodes_per_panel(bits) ** 2 * bits.bit_length() * _product(bits, bits)


def _tail_work(bits: int) -> float:
    return 10 * nepers(bits) ** 2 * (1 + _product(bits, bits))


def _product(left_bits: float, right_bits: float) -> float:
    """One multiplication and addition of Python integers."""
    return 0.07 + math.pow(left_bits * right_bits, 0.9) / 2.5e5


def _function(bits: int) -> float:
    """One elementary function in mpmath, with the arithmetic round it."""
    return 12 + 3 * math.sqrt(bits) * _product(bits, bits)
