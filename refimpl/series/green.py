"""G^e and G^M of eq. (2b), and what that equation sums. Wavenumbers are in units of k0, and x is α_m."""

from fractions import Fraction
from typing import NamedTuple

from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.microstrip import Microstrip
from refimpl.series.precision import Context, Real, real


class Guide(NamedTuple):
    """A line at one frequency: ε, and W/2, h, b − h and a, each times k0."""

    er: Real
    half_width: Real
    height: Real
    lid_gap: Real | None
    box_width: Real | None


def wavenumber(ctx: Context, freq: Fraction) -> Real:
    return 2 * ctx.pi * real(ctx, freq / SPEED_OF_LIGHT)


def guide_of(ctx: Context, line: Microstrip, freq: Fraction) -> Guide:
    lengths = (line.width / 2, line.height, line.lid_gap, line.box_width)
    return Guide(real(ctx, line.er), *(x and wavenumber(ctx, freq * x) for x in lengths))


def green(ctx: Context, guide: Guide, chi2: Real) -> tuple[Real, Real, Real]:
    """G^e, G^M and G^e/β_1² at χ², in a form that stays finite where β_1 or β_2 is zero."""
    beta1, beta2 = guide.er - chi2, 1 - chi2
    below, above = _beta_cot(ctx, beta1, guide.height), _beta_cot(ctx, beta2, guide.lid_gap)
    magnetic = 1 / (below + above)
    reduced = magnetic if guide.er == 1 else beta2 / (guide.er * below * beta2 + above * beta1)
    return reduced * beta1, magnetic, reduced


def summands(ctx: Context, guide: Guide, x: Real, gamma2: Real) -> tuple[Real, Real, Real, Real]:
    """What multiplies J_2q J_2l in A, in B/2l and in D/4ql at Γ², and in the voltage.

    The last is G^e/β_1²: in the substrate E_y goes as cos(β_1 k0 y), so div E = 0 makes its integral the
    divergence of the tangential field at the strip over β_1², and G^e gives that from the charge.
    """
    x2 = x * x
    chi2 = x2 + gamma2
    electric, magnetic, voltage = green(ctx, guide, chi2)
    return (
        (gamma2 * electric + x2 * magnetic) / chi2,
        (magnetic - electric) / chi2,
        (electric / gamma2 + magnetic / x2) / chi2,
        voltage,
    )


def highest_pole(ctx: Context, guide: Guide) -> Real:
    """The Γ² above which eq. (2b) has no pole or branch point: that of the lowest TM wave with no strip.

    That wave has χ² > 1 and β_1 k0 h < π/2, and the denominator of G^e has no other zero in this range.
    """
    low, high = max(ctx.one, guide.er - (ctx.pi / (2 * guide.height)) ** 2), guide.er
    while low < (middle := (low + high) / 2) < high:
        below = _beta_cot(ctx, guide.er - middle, guide.height)
        above = _beta_cot(ctx, 1 - middle, guide.lid_gap)
        if guide.er * below * (middle - 1) > above * (guide.er - middle):
            high = middle
        else:
            low = middle
    return high if guide.box_width is None else high - (ctx.pi / guide.box_width) ** 2


def _beta_cot(ctx: Context, beta_squared: Real, thickness: Real | None) -> Real:
    """β cot(β · thickness). A half-space takes the branch that decays, and needs β² ≤ 0."""
    if thickness is None:
        return ctx.sqrt(-beta_squared)
    if not beta_squared:
        return 1 / thickness
    size = ctx.sqrt(abs(beta_squared))
    return size / (ctx.tan if beta_squared > 0 else ctx.tanh)(size * thickness)
