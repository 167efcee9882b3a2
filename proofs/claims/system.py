"""Eqs. (1) and (2a): the currents, and the linear system for their coefficients."""

import numpy as np
import sympy
from sympy import I, Integral, Sum, besselj, chebyshevt, chebyshevu, cos, oo, pi, sin, sqrt

from ..notation import A, B, C, D, Expr, Gamma, W, a, a_, b_, eta_x, eta_z, k0, l, q, t, theta, x, x_t
from ..numeric import evaluate
from ..record import Claim, Formula, Statement
from ..steps import Steps

# The transform of term l of each current, over π J_2l(t), at the wavenumber k0 α_m = 2t/W.
SPECTRUM_Z = (-1) ** l
SPECTRUM_X = -((-1) ** l) * 2 * l * k0 * W / (2 * Gamma * t)


def truncated(expr: Expr, last: int) -> Expr:
    """Keep the terms up to l = `last`."""

    def terms(body: Expr, limit: Expr) -> Expr:
        return sympy.Add(*(body.subs(l, index) for index in range(limit[1], last + 1)))

    return expr.replace(Sum, terms)


def _tie_1(statement: Statement, steps: Steps) -> None:
    along, across, position = statement
    values = {t: 2.5, k0: 0.7, W: 1.3, Gamma: 2.1, a_: lambda index: 1 + index, b_: lambda index: 2 + index}
    for current, wave, spectrum in (
        (along, cos, a_(2 * l) * SPECTRUM_Z),
        (across, lambda angle: I * sin(angle), b_(2 * l - 1) * SPECTRUM_X),
    ):
        # With x̃ = cos θ the edges are no longer singular.
        on_circle = truncated(current.right, 2).xreplace({1 - x_t**2: sin(theta) ** 2, x_t: cos(theta)})
        density = on_circle * abs(sin(theta))
        ours = evaluate(Integral(density * wave(t * cos(theta)), (theta, 0, pi / 2)), values)
        expected = evaluate(Sum(pi / 2 * spectrum * besselj(2 * l, t), (l, 0, 2)), values)
        steps.close("the Fourier transforms are the amplitudes in (2b), for l ≤ 2", ours, expected)
    for side in (-1, 1):
        steps.equal("x̃ is ±1 at the edges of the strip", position.right.subs(x, (a + side * W) / 2), side)


EQ_1 = Claim(
    "1",
    "The currents on the strip, in weighted Chebyshev polynomials",
    [
        Formula(eta_z, Sum(a_(2 * l) * chebyshevt(2 * l, x_t), (l, 0, oo)) / sqrt(1 - x_t**2)),
        Formula(
            eta_x,
            -I
            * k0
            * W
            / (2 * Gamma)
            * sqrt(1 - x_t**2)
            * Sum(b_(2 * l - 1) * chebyshevu(2 * l - 1, x_t), (l, 1, oo)),
        ),
        Formula(x_t, (x - a / 2) / (W / 2)),
    ],
    "Even modes; |x̃| ≤ 1",
    "definition",
    tie=_tie_1,
)


def system_matrix(statement: Statement, last: int) -> Expr:
    """The matrix of (2a) at order K = 2 `last` + 1."""
    along, across = (truncated(formula.left, last) for formula in statement)
    rows = [along.subs(q, row) for row in range(last + 1)] + [
        across.subs(q, row) for row in range(1, last + 1)
    ]
    unknowns = [a_(2 * index) for index in range(last + 1)] + [b_(2 * index + 1) for index in range(last)]
    return sympy.Matrix([[row.coeff(unknown) for unknown in unknowns] for row in rows])


def blocks_to_matrix(blocks: dict[Expr, np.ndarray]) -> np.ndarray:
    """The same matrix from A, B and D, each given for all q, l from 0. Leading axes pass through."""
    coupling = blocks[B][..., 1:]
    return np.block([[blocks[A], coupling], [coupling.swapaxes(-1, -2), blocks[D][..., 1:, 1:]]])


def _tie_2a(statement: Statement, steps: Steps) -> None:
    for formula in statement:
        steps.equal("the system is homogeneous", formula.right, 0)
    chance = np.random.default_rng(0)
    blocks = {name: chance.random((3, 3)) for name in (A, B, D)}
    tables = {**blocks, C: blocks[B].T}
    entries = {name(*place): table[place] for name, table in tables.items() for place in np.ndindex(3, 3)}
    ours = (
        system_matrix(statement, 2).xreplace(entries).replace(lambda part: part.func in tables, lambda _: 0)
    )
    steps.close(
        "at K = 5 it is the block matrix that the other checks solve",
        np.array(ours, float),
        blocks_to_matrix(blocks),
    )


def _row(along: Expr, across: Expr) -> Formula:
    left = Sum(along(q, l) * a_(2 * l), (l, 0, oo)) + Sum(across(q, l) * b_(2 * l - 1), (l, 1, oo))
    return Formula(left, sympy.S.Zero)


EQ_2A = Claim(
    "2a",
    "The linear system for the coefficients of the currents",
    [_row(A, B), _row(C, D)],
    "q ≥ 0 in the first line and q ≥ 1 in the second",
    "definition",
    tie=_tie_2a,
)

CLAIMS = (EQ_1, EQ_2A)
