"""Public calls for what the paper builds from P_ql: eqs. (4), (19) and (21). Inputs are those of `P_ql`."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import get_args

from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.constants import CODATA_2022, read_eta0
from refimpl.model.errors import InputError
from refimpl.model.exact import Number, brief, exact, quoted
from refimpl.model.microstrip import Microstrip
from refimpl.model.quantity import Quantity
from refimpl.series import limits
from refimpl.series.estimate import estimate_scaled, exact_zero, lost_in_p
from refimpl.series.inputs import read_digits, read_indices, read_line
from refimpl.series.narrow_strip import impedance, logarithmic_p, slowing_factor
from refimpl.series.precision import Context, Real, real
from refimpl.series.slips import slips_for
from refimpl.series.system import Block, coefficient, in_air, p_entries


def system_coefficient(
    block: Block,
    q: int,
    l: int,
    *,
    n: Number,
    width: Number,
    height: Number,
    er: Number,
    box_width: Number | None = None,
    box_height: Number | None = None,
    digits: int = DEFAULT_DIGITS,
    as_transcribed: bool = False,
) -> Quantity:
    """A_ql, B_ql, C_ql or D_ql of eq. (4) at the slowing factor `n`; `block` is the letter.

    As transcribed, B_ql and C_ql have a factor n² too many, and P_ql is as transcribed too.

    >>> refimpl.series.system_coefficient("A", 0, 0, n=2.5, width=1, height=1, er=9.6, digits=5)
    0.005138499 ± 4e-10 (estimated)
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
    # In these two cases, P_ql(1)/P_ql(ε) = (ε + 1)/2 for every q and l.
    if block == "A" and (line.er == 1 or line.lid_gap == line.height) and 2 * slowing**2 == line.er + 1:
        return exact_zero(digits)
    factor = (1 + 2 * q) * (1 + 2 * l) * (slowing**2 + slowing**-2)
    return estimate_scaled(
        lambda ctx: (
            coefficient(ctx, block, q, l, slowing, line, slips_for(as_transcribed)),
            real(ctx, factor),
        ),
        digits,
        lost=lost_in_p(q, l, line) + math.log10(factor),
        work=lambda bits: 2 * limits.p_entries_work(line, 1, max(q, l), bits),
        cause=limits.describe_entry(q, l, limits.describe_line(line)),
    )


def narrow_strip_n(
    *,
    width: Number,
    height: Number,
    er: Number,
    box_width: Number | None = None,
    box_height: Number | None = None,
    digits: int = DEFAULT_DIGITS,
    as_transcribed: bool = False,
) -> Quantity:
    """The slowing factor n = √(P_00(1)/P_00(ε)) of eq. (19). The radius is that of the formula, K = 1.

    >>> refimpl.series.narrow_strip_n(width=1, height=1, er=9.6, digits=5)
    2.539179 ± 4e-7 (estimated)
    """

    def formula(ctx: Context, p_air: Real, p_loaded: Real) -> tuple[Real, Real]:
        n = slowing_factor(ctx, p_air, p_loaded)
        return n, n / p_air + n / p_loaded

    return _from_p_00(
        formula, read_line(width, height, er, box_width, box_height), digits, as_transcribed, ""
    )


def narrow_strip_z0(
    *,
    width: Number,
    height: Number,
    er: Number,
    box_width: Number | None = None,
    box_height: Number | None = None,
    eta0: Number = CODATA_2022.name,
    logarithmic: bool = False,
    digits: int = DEFAULT_DIGITS,
    as_transcribed: bool = False,
) -> Quantity:
    """The impedance Z = 240 P_00(1)/n of eq. (21) in ohms, or its `logarithmic` form 60 ln(8h/W)/n.

    The paper's 240 and 60 are those of `eta0="120pi"`. The radius is that of the formula, K = 1.

    >>> refimpl.series.narrow_strip_z0(width=1, height=1, er=9.6, digits=5)
    49.79385 ± 5e-6 ohm (estimated)
    """
    line, convention = read_line(width, height, er, box_width, box_height), read_eta0(eta0)
    if logarithmic and line.width >= 8 * line.height:
        raise InputError("the logarithmic form of eq. (21) needs a width less than 8 times the height.")

    def formula(ctx: Context, p_air: Real, p_loaded: Real) -> tuple[Real, Real]:
        per_p = impedance(ctx, ctx.one, slowing_factor(ctx, p_air, p_loaded), convention)
        p = logarithmic_p(ctx, line) if logarithmic else p_air
        return per_p * p, per_p * (1 + p / p_air + p / p_loaded)

    return _from_p_00(formula, line, digits, as_transcribed, "ohm")


def _from_p_00(
    formula: Callable[[Context, Real, Real], tuple[Real, Real]],
    line: Microstrip,
    digits: int,
    as_transcribed: bool,
    unit: str,
) -> Quantity:
    def compute(ctx: Context) -> tuple[Real, Real]:
        [p_air] = p_entries(ctx, [(0, 0)], in_air(line), slips_for(as_transcribed))
        [p_loaded] = p_entries(ctx, [(0, 0)], line, slips_for(as_transcribed))
        return formula(ctx, p_air, p_loaded)

    return estimate_scaled(
        compute,
        read_digits(digits),
        lost=lost_in_p(0, 0, line),
        work=lambda bits: 2 * limits.p_entries_work(line, 1, 1, bits),
        cause=limits.describe_line(line),
        unit=unit,
    )
