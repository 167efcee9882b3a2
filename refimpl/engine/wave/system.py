"""The matrix of eq. (2a), enclosed, in a symmetric form that stays well conditioned as k0 → 0.

The unknowns are a_0, a_1, t_1, a_2, t_2, …: the current η_z has terms a_l, and the charge a_l + t_l. So each
smaller system is a leading block. For slots the current and the charge are magnetic.
"""

from collections.abc import Mapping
from typing import Any

from flint import arb, arb_mat

from refimpl.engine.balls import ball, plus_or_minus
from refimpl.engine.wave import errors
from refimpl.engine.wave.guide import Guide
from refimpl.engine.wave.integrals import SLOPES, VALUES, Integrals, Rule, integrals
from refimpl.engine.wave.planning import Plan
from refimpl.engine.wave.reduction import Reduced
from refimpl.engine.wave.stacks import stiffnesses
from refimpl.model.strips import Pattern


def planned_integrals(guide: Guide, gamma2: arb, rule: Rule, slopes: bool) -> Integrals:
    """Each kernel's integrals as the rule computes them, for every Γ² in the ball `gamma2`."""
    parts = integrals(guide.at(gamma2), rule, slopes)
    if guide.section.box_width is not None and guide.section.pattern.has_even_m:
        _add_uniform_term(parts.matrices, guide, gamma2, arb.pi() / ball(2 * guide.section.box_width))
    return parts


def with_errors(parts: Integrals, guide: Guide, gamma2: arb, top: arb, plan: Plan) -> Integrals:
    """Those integrals, widened to hold the exact ones."""
    balls = {
        slope: plus_or_minus(
            errors.total_error(guide, gamma2, top, plan, errors.slope_size if slope else errors.kernel_size)
        )
        for slope in {name in SLOPES for name in parts.matrices}
    }
    matrices = {
        name: matrix + arb_mat([[balls[name in SLOPES]] * matrix.ncols()] * matrix.nrows())
        for name, matrix in parts.matrices.items()
    }
    return parts._replace(matrices=matrices)


def system_matrix(guide: Guide, gamma2: arb, parts: Integrals) -> arb_mat:
    vector, scalar, transverse = (parts.matrices[name] for name in VALUES)
    cross = scalar * -gamma2
    return arb_mat(
        interleaved(vector + cross, cross, cross, cross + transverse * (gamma2 * guide.k0_squared))
    )


def system_slope(guide: Guide, gamma2: arb, parts: Integrals, solution: Reduced) -> arb:
    """df/dΓ²: the form of the matrix's derivative."""
    charge, transverse = solution.charge, solution.transverse
    return (
        parts.form("vector_slope", solution.current)
        - (parts.form("scalar", charge) + gamma2 * parts.form("scalar_slope", charge))
        + guide.k0_squared
        * (parts.form("transverse", transverse) + gamma2 * parts.form("transverse_slope", transverse))
    )


def interleaved(aa: Any, at: Any, ta: Any, tt: Any, parity: int = 0) -> list[list[Any]]:
    """Rows of the whole system from its four blocks. Only odd modes of one strip have a t_0."""
    blocks = [[aa.tolist(), at.tolist()], [ta.tolist(), tt.tolist()]]
    unknowns = [(l, kind) for l in range(aa.nrows()) for kind in (0, 1) if parity or (l, kind) != (0, 1)]
    return [[blocks[row][column][q][l] for l, column in unknowns] for q, row in unknowns]


def _add_uniform_term(parts: Mapping[str, arb_mat], guide: Guide, gamma2: arb, weight: arb) -> None:
    """The term m = 0. Only a TE wave fits between the walls without varying, and one unknown meets it."""
    medium = guide.at(gamma2)
    (h1, _, dh1, _), (h2, _, dh2, _) = (stiffnesses(stack, arb(0), True) for stack in medium[:2])
    te, te_slope = h1 + h2, (dh1 + dh2) * guide.k0_squared
    if guide.section.pattern is Pattern.SLOT:
        name, index, value, slope = "vector", 0, -te / guide.k0_squared, -te_slope / guide.k0_squared
    else:
        # For the two strips, B_1/k tends to ½.
        name, index, value, slope = "transverse", 1, 1 / (2 * te), -te_slope / (2 * te * te)
    for key, term in ((name, value), (f"{name}_slope", slope)):
        if key in parts and index < parts[key].nrows():
            parts[key][index, index] += weight * term
