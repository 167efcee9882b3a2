"""A whole quasi-static line by the paper's route.

Eliminating the transverse current from the corrected eq. (4) leaves n² = C(ε)/C(1), with
C/ε0 = (π/2)(P⁻¹)_00, so eq. (3) needs no search for a root.
"""

import math
from fractions import Fraction

from refimpl.model.accuracy import refine
from refimpl.model.constants import SPEED_OF_LIGHT, Eta0
from refimpl.model.microstrip import Microstrip
from refimpl.model.quantity import ENCLOSED_EXTRA_DIGITS, Enclosure
from refimpl.model.solution import Solution
from refimpl.series import limits
from refimpl.series.kernel import nearest_plane
from refimpl.series.narrow_strip import ohms
from refimpl.series.precision import Context, Real, allowance, enclosure, working, working_bits
from refimpl.series.reduction import converged_size, decay, p_matrix, reduce
from refimpl.series.slips import Slip, slips_for
from refimpl.series.system import in_air
from refimpl.series.transcribed_root import transcribed_root


def check_limits(line: Microstrip, digits: int, order: int | None) -> None:
    """Raise InputError if `solve_static` cannot do this in reasonable time."""
    _check_limits(line, digits, order, Slip.NONE)


def solve_static(
    line: Microstrip, digits: int, order: int | None, eta0: Eta0, as_transcribed: bool = False
) -> Solution:
    """Estimated enclosures for the system of order K = `order`, or for its limit if that is None.

    `as_transcribed` keeps the slip of eq. (4) and, on an open line, those of (14) and (16). The paper gives
    Z only for K = 1; at any order this takes nZ = η0 ε0/C(1), as eq. (21) does, and C = n² C(1).
    """
    return solve_with_slips(line, digits, order, eta0, slips_for(as_transcribed))


def solve_with_slips(line: Microstrip, digits: int, order: int | None, eta0: Eta0, slips: Slip) -> Solution:
    """`solve_static` with any choice of slips, to show what each does to n and Z."""
    _check_limits(line, digits, order, slips)
    return refine(lambda wanted: _attempt(line, wanted, order, eta0, slips), digits)


def _check_limits(line: Microstrip, digits: int, order: int | None, slips: Slip) -> None:
    limits.check_proportions(line)
    limits.check_order(order)
    size, carried = _plan(line, digits + ENCLOSED_EXTRA_DIGITS, order, slips)
    bits = working_bits(carried)
    matrices = 1 if line.er == 1 else 2
    solves = 25 if Slip.EQ_4 in slips else matrices
    work = matrices * limits.p_entries_work(line, size * (size + 1) // 2, size, bits)
    cause = ("" if order is None else f"order {order} and ") + limits.describe_line(line)
    limits.check_work(work + solves * limits.cholesky_work(size, bits), digits, cause)


def _plan(line: Microstrip, digits: int, order: int | None, slips: Slip) -> tuple[int, float]:
    """The size L + 1 of the matrices, and the digits to carry in their entries."""
    if Slip.EQ_4 in slips:
        # The root is ill conditioned by a factor of about n⁴.
        digits += math.ceil(2 * math.log10(line.er)) + 2
    size = converged_size(line, digits) if order is None else (order + 1) // 2
    # Entries have an absolute error, and are small when C is large.
    gap = min(nearest_plane(line), line.wall_gap or line.width)
    return size, digits + 2 + math.log10(line.er * (1 + line.width / gap))


def _attempt(line: Microstrip, digits: int, order: int | None, eta0: Eta0, slips: Slip) -> Solution:
    size, carried = _plan(line, digits, order, slips)
    rate = decay(line) if order is None else None
    with working(carried) as ctx:
        p_air = p_matrix(ctx, size, in_air(line), slips)
        air = loaded = reduce(ctx, p_air, allowance(ctx), rate)
        air_error = air.error / air.solution[0]
        eps_eff, eps_error = ctx.one, ctx.zero
        if line.er != 1:
            p_loaded = p_matrix(ctx, size, line, slips)
            loaded = reduce(ctx, p_loaded, allowance(ctx), rate)
            if Slip.EQ_4 in slips:
                eps_eff, radius = transcribed_root(ctx, p_air, p_loaded, rate)
                eps_error = radius / eps_eff
            else:
                eps_eff = loaded.solution[0] / air.solution[0]
                eps_error = air_error + loaded.error / loaded.solution[0]
        enclosures = _results(ctx, ctx.pi / 2 * air.solution[0], eps_eff, air_error + eps_error, eta0)
        if line.er == 1:
            enclosures["n"] = enclosures["eps_eff"] = Enclosure(Fraction(1), Fraction(0))
        # The transform of T_2l/√(1 − x²) is (−1)^l J_2l, a sign that P_ql leaves out.
        charge = tuple(float((-1) ** l * c / loaded.solution[0]) for l, c in enumerate(loaded.solution))
    return Solution(enclosures, charge)


def _results(ctx: Context, c_air: Real, eps_eff: Real, error: Real, eta0: Eta0) -> dict[str, Enclosure]:
    """No result holds C(1) or n² to a power beyond ±1, so the sum of their relative errors serves for all."""
    n, eta = ctx.sqrt(eps_eff), ohms(ctx, eta0)
    values = {
        "n": n,
        "eps_eff": eps_eff,
        "z0": eta / (n * c_air),
        "z0_over_eta0": 1 / (n * c_air),
        "capacitance": eps_eff * c_air / (eta * SPEED_OF_LIGHT),
        "inductance": eta / (c_air * SPEED_OF_LIGHT),
        "c_over_eps0": eps_eff * c_air,
        "c_air_over_eps0": c_air,
    }
    return {key: enclosure(value, value * (error + allowance(ctx))) for key, value in values.items()}
