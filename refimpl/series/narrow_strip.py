"""One basis function, which is enough for a narrow strip: eqs. (19) and (21)."""

from refimpl.model.constants import Eta0
from refimpl.model.errors import InputError
from refimpl.model.microstrip import Microstrip
from refimpl.series.precision import Context, Real, real


def slowing_factor(ctx: Context, p_air: Real, p_loaded: Real) -> Real:
    """Eq. (19): n = √(P_00(1)/P_00(ε))."""
    if p_loaded <= 0:
        raise InputError("as transcribed, P_00 is negative for this line, so n is not real.")
    return ctx.sqrt(p_air / p_loaded)


def impedance(ctx: Context, p_air: Real, n: Real, eta0: Eta0) -> Real:
    """Eq. (21): Z = 240 P_00(1)/n. The paper's 240 Ω is 2η0/π with η0 = 120π; here η0 is the caller's."""
    return 2 * ohms(ctx, eta0) / ctx.pi * p_air / n


def logarithmic_p(ctx: Context, line: Microstrip) -> Real:
    """¼ ln(8h/W): the limit of P_00(1) as W/h → 0, which gives the right-hand side of eq. (21)."""
    return ctx.ln(real(ctx, 8 * line.height / line.width)) / 4


def ohms(ctx: Context, eta0: Eta0) -> Real:
    return real(ctx, eta0.factor) * (ctx.pi if eta0.times_pi else 1)
