"""Public calls for the paper's four functions, each by its fastest form.

Lengths are strings with units, bare strings, or numbers in metres; only their ratios matter. Every result
has `radius ≤ 10**-digits * abs(value)`.
"""

from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.exact import Number
from refimpl.model.quantity import Quantity
from refimpl.series import limits
from refimpl.series.estimate import estimate, exact_zero, lost_in_f, lost_in_p, lost_in_s
from refimpl.series.image_series import i_closed_form
from refimpl.series.image_term import f_series
from refimpl.series.inputs import read_digits, read_image, read_indices, read_line, read_walls
from refimpl.series.slips import slips_for
from refimpl.series.system import p_entries
from refimpl.series.wall_series import s_power_series


def P_ql(
    q: int,
    l: int,
    *,
    width: Number,
    height: Number,
    er: Number,
    box_width: Number | None = None,
    box_height: Number | None = None,
    digits: int = DEFAULT_DIGITS,
    as_transcribed: bool = False,
) -> Quantity:
    """P_ql(ε) for any shield: eq. (6) between walls, eq. (14) for the open line, (5)'s limit under a lid.

    The sum in (14) is subtracted, and f_ql is corrected. `as_transcribed` undoes both; it changes nothing
    for a line with walls or a lid, which does not depend on those forms.

    >>> refimpl.series.P_ql(0, 0, width=1, height=1, er=9.6, digits=5)
    0.08176579 ± 6e-9 (estimated)
    """
    q, l = read_indices(q, l)
    line = read_line(width, height, er, box_width, box_height)
    return estimate(
        lambda ctx: p_entries(ctx, [(q, l)], line, slips_for(as_transcribed))[0],
        read_digits(digits),
        lost=lost_in_p(q, l, line),
        work=lambda bits: limits.p_entries_work(line, 1, max(q, l), bits),
        cause=limits.describe_entry(q, l, limits.describe_line(line)),
    )


def S_ql(q: int, l: int, *, width: Number, box_width: Number, digits: int = DEFAULT_DIGITS) -> Quantity:
    """S_ql(α) of eq. (7), with α = πW/2a, by the power series in W/a that the paper cites.

    >>> refimpl.series.S_ql(0, 0, width=1, box_width=11, digits=5)
    1.665452 ± 7e-7 (estimated)
    """
    q, l = read_indices(q, l)
    fill = read_walls(width, box_width)
    return estimate(
        lambda ctx: s_power_series(ctx, [(q, l)], fill)[0],
        read_digits(digits),
        lost=lost_in_s(q, l, fill),
        work=lambda bits: limits.s_series_work(fill, 1, max(q, l), bits),
        cause=limits.describe_entry(q, l, limits.describe_fill(fill)),
    )


def I_ql(
    q: int, l: int, *, width: Number, height: Number, er: Number, digits: int = DEFAULT_DIGITS
) -> Quantity:
    """I_ql of eq. (13). Off the diagonal it is exactly zero.

    >>> refimpl.series.I_ql(1, 1, width=1, height=1, er=9.6, digits=5)
    0.2500000 ± 3e-8 (estimated)
    """
    q, l = read_indices(q, l)
    line, digits = read_line(width, height, er), read_digits(digits)
    if q != l:
        return exact_zero(digits)
    return estimate(lambda ctx: i_closed_form(ctx, q, l, line), digits, lost=3, work=lambda _: 0, cause="")


def f_ql(
    q: int,
    l: int,
    k: int,
    *,
    width: Number,
    height: Number,
    digits: int = DEFAULT_DIGITS,
    as_transcribed: bool = False,
) -> Quantity:
    """f_ql^(k) by the series of eq. (16), continued past its radius of convergence W/h = 2k.

    As transcribed, for q + l > 0, term n has one more factor 1/n and lacks the sign (−1)^(q+l).

    >>> refimpl.series.f_ql(1, 1, 1, width=1, height=1, digits=5)
    -0.0003021658 ± 4e-11 (estimated)
    """
    q, l = read_indices(q, l)
    z = read_image(k, width, height)
    return estimate(
        lambda ctx: f_series(ctx, q, l, z, as_transcribed),
        read_digits(digits),
        lost=lost_in_f(q, l, z),
        work=lambda bits: limits.f_series_work(z, max(q, l), bits),
        cause=limits.describe_entry(q, l, limits.describe_image(z)),
    )
