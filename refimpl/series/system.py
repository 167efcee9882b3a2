"""The quasi-static Galerkin system: P_ql for any shield, and the coefficients of eq. (4)."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Literal, TypeAlias

from refimpl.model.microstrip import Microstrip
from refimpl.series.image_series import p_image_series
from refimpl.series.lid import p_under_lid
from refimpl.series.precision import Context, Pair, Real, real
from refimpl.series.slips import Slip
from refimpl.series.wall_series import p_accelerated

Block: TypeAlias = Literal["A", "B", "C", "D"]


def in_air(line: Microstrip) -> Microstrip:
    return replace(line, er=Fraction(1))


def p_entries(ctx: Context, pairs: Sequence[Pair], line: Microstrip, slips: Slip = Slip.NONE) -> list[Real]:
    """P_ql(ε) for each (q, l), by the paper's choice: eq. (6) between walls, eq. (14) for the open line."""
    if line.box_width is not None:
        return p_accelerated(ctx, pairs, line)
    if line.lid_gap is not None:
        return p_under_lid(ctx, pairs, line, line.lid_gap)
    return p_image_series(ctx, pairs, line, slips)


def coefficient(
    ctx: Context, block: Block, q: int, l: int, n: Fraction, line: Microstrip, slips: Slip = Slip.NONE
) -> Real:
    """Eq. (4): A_ql, B_ql, C_ql or D_ql at the slowing factor n.

    As transcribed, B_ql and hence C_ql have a factor n² that the limit k0 → 0 of eq. (2b) does not give.
    """
    [p] = p_entries(ctx, [(q, l)], line, slips)
    sign = (-1) ** (q + l) / ctx.pi
    if block == "A":
        [p_air] = p_entries(ctx, [(q, l)], in_air(line), slips)
        return sign * (p_air - real(ctx, n * n) * p)
    if block == "D":
        return -sign * real(ctx, 4 * q * l / (n * n)) * p
    spurious = real(ctx, n * n) if Slip.EQ_4 in slips else 1
    return sign * 2 * (l if block == "B" else q) * spurious * p
