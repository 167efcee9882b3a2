"""Public calls for the slowly converging forms, each evaluated as the paper writes it.

They give the same numbers as `P_ql`, `S_ql` and `f_ql` by other means, and take the same inputs.
"""

from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.exact import Number
from refimpl.model.quantity import Quantity
from refimpl.series import limits
from refimpl.series.estimate import estimate, lost_in_f, lost_in_p, lost_in_s
from refimpl.series.image_term import f_integral
from refimpl.series.inputs import read_digits, read_image, read_indices, read_line, read_walls
from refimpl.series.mode_sums import p_mode_sum, p_split_sum, s_mode_sum
from refimpl.series.open_integrals import p_image_integrals, p_integral


def P_ql_mode_sum(
    q: int,
    l: int,
    *,
    width: Number,
    height: Number,
    er: Number,
    box_width: Number,
    box_height: Number | None = None,
    digits: int = DEFAULT_DIGITS,
) -> Quantity:
    """P_ql(ε) by eq. (5), the sum over the odd modes of the box.

    >>> refimpl.series.P_ql_mode_sum(0, 0, width=1, height=1, er=9.6, box_width=11, digits=5)
    0.08168833 ± 3e-9 (estimated)
    """
    q, l = read_indices(q, l)
    line = read_line(width, height, er, box_width, box_height)
    return estimate(
        lambda ctx: p_mode_sum(ctx, q, l, line),
        read_digits(digits),
        lost=lost_in_p(q, l, line),
        work=lambda bits: limits.p_mode_sum_work(q, l, line, bits),
        cause=limits.describe_entry(q, l, limits.describe_line(line)),
    )


def S_ql_mode_sum(
    q: int, l: int, *, width: Number, box_width: Number, digits: int = DEFAULT_DIGITS
) -> Quantity:
    """S_ql(α) by eq. (7), the sum over the odd modes of the box.

    >>> refimpl.series.S_ql_mode_sum(0, 0, width=1, box_width=11, digits=5)
    1.665452 ± 7e-7 (estimated)
    """
    q, l = read_indices(q, l)
    fill = read_walls(width, box_width)
    return estimate(
        lambda ctx: s_mode_sum(ctx, q, l, fill),
        read_digits(digits),
        lost=lost_in_s(q, l, fill),
        work=lambda bits: limits.mode_sum_work(q, l, fill, 0.0, bits),
        cause=limits.describe_entry(q, l, limits.describe_fill(fill)),
    )


def P_ql_split_sum(
    q: int,
    l: int,
    *,
    width: Number,
    height: Number,
    er: Number,
    box_width: Number,
    digits: int = DEFAULT_DIGITS,
) -> Quantity:
    """P_ql(ε) between walls with no lid, by eq. (8): a sum over all modes less the sum over the even ones.

    >>> refimpl.series.P_ql_split_sum(0, 0, width=1, height=1, er=9.6, box_width=11, digits=5)
    0.08168833 ± 3e-9 (estimated)
    """
    q, l = read_indices(q, l)
    line = read_line(width, height, er, box_width)
    return estimate(
        lambda ctx: p_split_sum(ctx, q, l, line),
        read_digits(digits),
        lost=lost_in_p(q, l, line),
        work=lambda bits: 3 * limits.p_mode_sum_work(q, l, line, bits),
        cause=limits.describe_entry(q, l, limits.describe_line(line)),
    )


def P_ql_integral(
    q: int, l: int, *, width: Number, height: Number, er: Number, digits: int = DEFAULT_DIGITS
) -> Quantity:
    """P_ql(ε) of the open line by eq. (9), one integral of a product of Bessel functions.

    >>> refimpl.series.P_ql_integral(0, 0, width=1, height=1, er=9.6, digits=5)
    0.08176579 ± 6e-9 (estimated)
    """
    q, l = read_indices(q, l)
    line = read_line(width, height, er)
    return estimate(
        lambda ctx: p_integral(ctx, q, l, line),
        read_digits(digits),
        lost=lost_in_p(q, l, line),
        work=lambda bits: limits.integral_work(q, l, line, bits, images=False),
        cause=limits.describe_entry(q, l, limits.describe_line(line)),
    )


def P_ql_image_integrals(
    q: int, l: int, *, width: Number, height: Number, er: Number, digits: int = DEFAULT_DIGITS
) -> Quantity:
    """P_ql(ε) of the open line by eq. (10), one integral for each image.

    >>> refimpl.series.P_ql_image_integrals(0, 0, width=1, height=1, er=9.6, digits=5)
    0.08176579 ± 6e-9 (estimated)
    """
    q, l = read_indices(q, l)
    line = read_line(width, height, er)
    return estimate(
        lambda ctx: p_image_integrals(ctx, q, l, line),
        read_digits(digits),
        lost=lost_in_p(q, l, line),
        work=lambda bits: limits.integral_work(q, l, line, bits, images=True),
        cause=limits.describe_entry(q, l, limits.describe_line(line)),
    )


def f_ql_integral(
    q: int, l: int, k: int, *, width: Number, height: Number, digits: int = DEFAULT_DIGITS
) -> Quantity:
    """f_ql^(k) by eq. (15), the double integral over θ and φ.

    >>> refimpl.series.f_ql_integral(1, 1, 1, width=1, height=1, digits=5)
    -0.0003021658 ± 4e-11 (estimated)
    """
    q, l = read_indices(q, l)
    z = read_image(k, width, height)
    return estimate(
        lambda ctx: f_integral(ctx, q, l, z),
        read_digits(digits),
        lost=lost_in_f(q, l, z),
        work=lambda bits: limits.f_integral_work(q, l, z, bits),
        cause=limits.describe_entry(q, l, limits.describe_image(z)),
    )
