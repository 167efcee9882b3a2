"""The double integrals over θ and φ in closed form, for symbolic indices, from the one-variable lemmas."""

import sympy
from sympy import Integral, pi

from .claims.lemmas import ANGLE_INTEGRALS
from .notation import Expr, d, i, j, l, phi, q, theta
from .termwise import carry_out

# Every pair of indices falls under one of these, with d ≥ 1.
CASES = {"q > l": (l + d, l), "q < l": (q, q + d), "q = l > 0": (d, d), "q = l = 0": (0, 0)}


def in_case(expr: Expr, case: str) -> Expr:
    return expr.subs(dict(zip((q, l), CASES[case], strict=True)), simultaneous=True)


def integrate_angles(expr: Expr) -> Expr:
    """What no lemma covers stays an integral."""
    return carry_out(expr, [(Integral, angle, 0, pi / 2) for angle in (theta, phi)], _separate)


def _separate(integrand: Expr) -> Expr:
    total = sympy.S.Zero
    # Forcing is safe: cos θ and sin φ are positive inside the square.
    split = sympy.expand_power_base(sympy.expand_log(integrand, force=True))
    for term in sympy.Add.make_args(sympy.expand_mul(split)):
        rest, in_theta = term.as_independent(theta, as_Add=False)
        constant, in_phi = rest.as_independent(phi, as_Add=False)
        total += constant * _look_up(in_theta) * _look_up(in_phi.subs(phi, theta))
    return total


def _look_up(integrand: Expr) -> Expr:
    waves = [wave.args[0] for wave in integrand.atoms(sympy.cos) if wave.args[0] != theta]
    harmonic = abs(sympy.expand(waves[0] / (2 * theta))) if waves else sympy.S.Zero
    if harmonic.is_integer:
        indices = {i: harmonic, j: harmonic} if harmonic.is_positive else {i: harmonic}
        for formula in ANGLE_INTEGRALS.statement:
            if sympy.expand_mul(formula.left.function.xreplace(indices)) == integrand:
                return formula.right.xreplace(indices)
    return Integral(integrand, (theta, 0, pi / 2))
