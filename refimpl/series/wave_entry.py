"""The public call for one coefficient of eq. (2b)."""

import math
from fractions import Fraction
from typing import get_args

from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.errors import InputError
from refimpl.model.exact import Number, brief, exact, quoted
from refimpl.model.quantity import Quantity
from refimpl.model.units import first_bare_length, read_frequency, read_length
from refimpl.series import limits, wave_limits
from refimpl.series.estimate import estimate_scaled, exact_zero, lost_in_p
from refimpl.series.inputs import read_digits, read_indices, read_line
from refimpl.series.system import Block
from refimpl.series.wave_system import coefficient_and_scale


def wave_coefficient(
    block: Block,
    q: int,
    l: int,
    *,
    n: Number,
    freq: Number,
    width: Number,
    height: Number,
    er: Number,
    box_width: Number | None = None,
    box_height: Number | None = None,
    digits: int = DEFAULT_DIGITS,
) -> Quantity:
    """A_ql, B_ql, C_ql or D_ql of eq. (2b) at Γ = `n`; `block` is the letter. Without walls, its integral.

    Lengths and `freq` have units, or are numbers in SI. Unless the box is closed, `n` must be above every
    pole and branch point.

    >>> refimpl.series.wave_coefficient(
    ...     "A", 0, 0, n=2.5, freq="9GHz", width="1mm", height="1mm", er=9.6, digits=5
    ... )
    0.01835638 ± 5e-9 (estimated)
    """
    if not isinstance(block, str) or block not in get_args(Block):
        raise InputError(f"block must be A, B, C or D, not {quoted(block)}.")
    q, l = read_indices(q, l)
    for name, index, blocks in (("q", q, "CD"), ("l", l, "BD")):
        if index == 0 and block in blocks:
            raise InputError(f"{name} starts at 1 in block {block}, as the transverse current has no term 0.")
    slowing = exact(n, "n")
    if not Fraction(1, limits.MAX_ER) <= slowing <= limits.MAX_ER:
        raise InputError(f"n must be from 1e-6 to 1e6, not {brief(slowing)}.")
    line, digits = read_line(width, height, er, box_width, box_height), read_digits(digits)
    lengths = {"width": width, "height": height, "box width": box_width, "box height": box_height}
    if bare := first_bare_length({name: [read_length(value, name)] for name, value in lengths.items()}):
        raise InputError(f"{bare} needs a unit in a full-wave call.")
    hertz = read_frequency(freq, "freq").value
    assert hertz is not None
    wave_limits.check_frequency(line, hertz)
    # In air G^e = β² G^M, so the summand of A is (1 − Γ²) G^M.
    if block == "A" and line.er == 1 and slowing == 1 and line.box_width is not None:
        return exact_zero(digits)
    factor = (1 + 2 * q) * (1 + 2 * l) * (slowing**2 + slowing**-2)
    return estimate_scaled(
        lambda ctx: coefficient_and_scale(ctx, block, q, l, slowing, line, hertz),
        digits,
        lost=lost_in_p(q, l, line) + math.log10(factor),
        work=lambda bits: wave_limits.sums_work(line, hertz, slowing**2, 1, max(q, l) + 1, 4, bits),
        cause=limits.describe_entry(q, l, wave_limits.describe(line, hertz)),
    )
