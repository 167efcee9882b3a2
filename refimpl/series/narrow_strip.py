"""One basis function, which is enough for a narrow strip: eqs. (19) and (21)."""

from refimpl.model.constants import Eta0
from refimpl.model.errors import InputError
from refimpl.model.microstrip import Microstrip
from refimpl.series.precision import Context, Real, real
from refimpl.series.slips import Slip
from refimpl.series.system import in_air, p_entries


def slowing_factor(ctx: Context, line: Microstrip, slips: Slip = Slip.NONE) -> Real:
    """Eq. (19): n = √(P_00(1)/P_00(ε))."""
    p = _p_00(ctx, line, slips)
    if p <= 0:
        raise InputError("as transcribed, P_00 is negative for this line, so n is not real.")
    return ctx.sqrt(_p_00(ctx, in_air(line), slips) / p)


def impedance(
    ctx: Context, line: Microstrip, eta0: Eta0, logarithmic: bool = False, slips: Slip = Slip.NONE
) -> Real:
    """Eq. (21): Z = 240 P_00(1)/n, or its `logarithmic` approximation 60 ln(8h/W)/n.

    The paper's 240 Ω is 2η0/π with η0 = 120π; here η0 is the caller's.
    """
    p_air = (
        ctx.ln(real(ctx, 8 * line.height / line.width)) / 4
        if logarithmic
        else _p_00(ctx, in_air(line), slips)
    )
    return 2 * ohms(ctx, eta0) / ctx.pi * p_air / slowing_factor(ctx, line, slips)


def ohms(ctx: Context, eta0: Eta0) -> Real:
    return real(ctx, eta0.factor) * (ctx.pi if eta0.times_pi else 1)


def _p_00(ctx: Context, line: Microstrip, slips: Slip) -> Real:
    return p_entries(ctx, [(0, 0)], line, slips)[0]
