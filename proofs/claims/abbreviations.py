"""The short names that the paper defines once and then uses throughout."""

from sympy import besselj, cos, pi, sin

from ..notation import E, Expr, J, W, a, alpha, alpha_t, delta, eps, h, l, phi, q, q_eps, t, theta, u
from ..record import Formula, unfold

J_QL = Formula(J(q, l, t), besselj(2 * q, t) * besselj(2 * l, t))
ALPHA = Formula(alpha, pi * W / (2 * a))
DELTA = Formula(delta, 2 * pi * h / a)
ALPHA_T = Formula(alpha_t, W / (4 * h))
Q_EPS = Formula(q_eps, (eps - 1) / (eps + 1))
U = Formula(u, 2 * alpha_t * cos(theta) * sin(phi))
E_QL = Formula(E(q, l), cos(2 * (q - l) * theta) * cos(2 * (q + l) * phi))


def in_angles(expr: Expr) -> Expr:
    return unfold(expr, [U, E_QL])


def written_out(expr: Expr) -> Expr:
    """In terms of the line's own sizes."""
    return unfold(expr, [J_QL, U, E_QL, ALPHA, DELTA, ALPHA_T, Q_EPS])
