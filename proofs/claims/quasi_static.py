"""Eq. (4): the limit k0 → 0 of the system, and what follows from it at every order."""

from functools import cache, partial

import numpy as np
import sympy
from sympy import Function, I, Sum, cot, coth, pi, sqrt

import refimpl
from refimpl import series
from refimpl.series.slips import Slip

from ..notation import (
    B,
    Expr,
    Gamma,
    P,
    V,
    W,
    Z,
    a_,
    b,
    b_,
    beta_1,
    beta_2,
    capacitance,
    eps,
    eta0,
    j,
    k0,
    l,
    named,
    q,
    slowing,
    y,
)
from ..numeric import evaluate
from ..record import Claim, Formula, Refutation, Statement, unfold
from ..steps import Steps
from ..termwise import pieces, summand
from . import lemmas
from .abbreviations import ALPHA, J_QL
from .dispersion import EQ_2B, blocks_of, four_blocks
from .effects import effect_of
from .mode_sums import EQ_5, MODES
from .system import EQ_2A, system_matrix
from .ties import BOXED, computed, sizes, value_on


def symmetric(expr: Expr) -> Expr:
    """P_ql = P_lq, by (5)."""
    return expr.replace(P, lambda row, column, er: P(*sympy.ordered([row, column]), er))


def _at_zero_frequency(term: Expr) -> Expr:
    """The limit k0 → 0 of a term of (2b), by making it a continuous function of k0 and setting k0 = 0."""
    definitions = [each for each in EQ_2B.statement[4:] if each.left not in (beta_1, beta_2)]
    # For small k0, each β is iκ/k0, where κ is positive and continuous at k0 = 0.
    kappas = {beta: sympy.Dummy(positive=True) for beta in (beta_1, beta_2)}
    term = unfold(term, definitions).subs({beta: I * kappa / k0 for beta, kappa in kappas.items()})
    held = {part: sympy.Dummy() for part in term.atoms(coth, cot, sympy.besselj)}
    limit = sympy.together(term.xreplace(held)).subs(k0, 0).xreplace({new: old for old, new in held.items()})
    for beta, kappa in kappas.items():
        square = sympy.expand(-((k0 * unfold(beta, EQ_2B.statement[4:])) ** 2))
        limit = limit.subs(kappa, sqrt(square.subs(k0, 0)))
    return limit.subs(Gamma, slowing)


@cache
def _limits() -> list[Expr]:
    return [
        _at_zero_frequency(summand(unfold(each.right, EQ_2B.statement[1:2]))) for each in EQ_2B.statement[:4]
    ]


def _check_4(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_5, lemmas.LANDAU, lemmas.DOMINATED)
    for formula, limit in zip(statement, _limits(), strict=True):
        steps.termwise(
            f"{formula.left.name} is the limit of (2b), term by term",
            unfold(formula.right, [statement[1], *EQ_5.statement, J_QL, ALPHA]),
            Sum(limit, MODES),
        )


def _entry(statement: Statement, block: int, row: int, column: int) -> float:
    ours = unfold(statement[block].right, [statement[1], *EQ_5.statement])
    return float(value_on(BOXED, ours, {q: row, l: column, slowing: 1.25}))


def _tie_4(statement: Statement, steps: Steps, as_transcribed: bool) -> None:
    for block, name in enumerate("ABCD"):
        for pair in ((1, 1), (1, 2), (2, 2)):
            expected = computed(
                series.system_coefficient, name, *pair, n=1.25, **BOXED, as_transcribed=as_transcribed
            )
            text = "equals series.system_coefficient" + as_transcribed * " as transcribed"
            steps.close(text, _entry(statement, block, *pair), expected, 1e-4)


def _eq_4(extra: Expr) -> Statement:
    sign = (-1) ** (q + l) / pi
    return four_blocks(
        sign * (P(q, l, 1) - slowing**2 * P(q, l, eps)),
        sign * 2 * l * extra * P(q, l, eps),
        -sign * 4 * q * l / slowing**2 * P(q, l, eps),
    )


EQ_4_CORRECTED = Claim(
    "4.corrected",
    "B_ql has no factor n²",
    _eq_4(1),
    "n = Γ",
    "proved",
    _check_4,
    partial(_tie_4, as_transcribed=False),
)

EQ_4 = Claim(
    "4",
    "The limit k0 → 0 of (2b)",
    _eq_4(slowing**2),
    "n = Γ",
    "refuted",
    _check_4,
    partial(_tie_4, as_transcribed=True),
    Refutation(
        EQ_4_CORRECTED,
        "B_11 for W/h = 1.5, a/h = 5, b/h = 2.5, ε = 2 and n = 1.25, against (2b) at k0 h = 1e-6",
        lambda statement: _entry(statement, 1, 1, 1),
        lambda: float(
            evaluate(blocks_of(EQ_2B.statement)[B], {**sizes(BOXED), q: 1, l: 1, Gamma: 1.25, k0: 1e-6}).real
        ),
        lambda: effect_of(Slip.EQ_4),
    ),
    note="K = 1 does not use B, so (19) and (21) are unharmed.",
)


def with_4(expr: Expr) -> Expr:
    """Write out A, B, C and D by the corrected (4)."""
    first, second, transpose, last = EQ_4_CORRECTED.statement
    return unfold(expr, [transpose, first, second, last])


inverse = Function("P_inverse")
CORNER = named("inv(P)(0, 0)", r"\left(P(\varepsilon)^{-1}\right)_{0,0}")


def _check_capacitance(statement: Statement, steps: Steps) -> None:
    stripline = {"width": 1, "height": 1, "box_height": 2, "er": 2}
    entries = [
        [computed(series.P_ql, *sorted((row, column)), **stripline) for row in range(4)]
        for column in range(4)
    ]
    ours = evaluate(statement[0].right, {CORNER: np.linalg.inv(entries)[0, 0]})
    modulus = sympy.tanh(pi * W / (2 * b)) ** 2
    exact = evaluate(
        2 * (eps + 1) * sympy.elliptic_k(modulus) / sympy.elliptic_k(1 - modulus), sizes(stripline)
    )
    steps.close("at K = 7 it is the conformal map's value for a stripline with W = h", ours, exact)


GALERKIN = Claim(
    "lemma.capacitance",
    "Galerkin's capacitance, in units of ε0: P is the matrix of the potential on the strip",
    [Formula(capacitance(eps), pi / 2 * CORNER)],
    "P is positive definite, as by (5) it is a Gram matrix",
    "checked",
    _check_capacitance,
)


def _with_corners(expr: Expr) -> Expr:
    return expr.replace(capacitance, lambda er: GALERKIN.right.subs(CORNER, inverse(er)))


def _check_ratio(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_2A, EQ_4_CORRECTED, GALERKIN)
    # A change of unknowns that can be undone: c_l for each a_2l, and w_l for each b_2l−1. Put w_0 = c_0.
    c, w = Function("c"), Function("w")
    unknowns = {a_(2 * l): (-1) ** l * c(l), b_(2 * l - 1): (-1) ** l * slowing**2 * (c(l) - w(l)) / (2 * l)}
    in_air, loaded = P(q, l, 1) * c(l), P(q, l, eps) * w(l)
    rows = {
        "the first line of (2a) is P(1) c = n² P(ε) w": (in_air - slowing**2 * loaded) / pi,
        "the second is (P(ε) w)_q = 0 for q ≥ 1": 2 * q * loaded / pi,
    }
    for formula, (text, expected) in zip(EQ_2A.statement, rows.items(), strict=True):
        row = with_4(formula.left)
        terms = {start: symmetric(term).subs(unknowns) for [(_, _, start, _)], term in pieces(row).items()}
        expected = symmetric((-1) ** q * expected)
        steps.equal(f"{text}: column l ≥ 1", (terms[0] + terms[1]).subs(l, j), expected.subs(l, j))
        steps.equal(f"{text}: column 0", terms[0].subs(l, 0), expected.subs(l, 0).subs(w(0), c(0)))
    # Hence P(ε) w = V e_0 and P(1) c = n² V e_0, with V ≠ 0 unless all the unknowns vanish.
    [root] = sympy.solve(y * V * inverse(1) - V * inverse(eps), y)
    steps.equal("so c_0 = w_0 exactly when n² has this value", _with_corners(statement[0].right), root)


_LINE = {"width": 3, "height": 1, "er": 9.6}


@cache
def _solved(er: float) -> refimpl.Result:
    return refimpl.microstrip(width=_LINE["width"], height=1, er=er, order=3, digits=10, eta0="120pi")


def _on_line(expr: Expr) -> float:
    values = {
        eps: _LINE["er"],
        eta0: 120 * np.pi,
        capacitance: lambda er: float(_solved(float(er)).c_over_eps0),
    }
    return float(evaluate(expr, values))


def _tie_ratio(statement: Statement, steps: Steps) -> None:
    square = _on_line(statement[0].right)
    entries = system_matrix(EQ_2A.statement, 1).applyfunc(
        lambda entry: computed(
            series.system_coefficient, entry.name, *map(int, entry.args), n=square**0.5, **_LINE
        )
    )
    singular = np.linalg.svd(np.array(entries, float), compute_uv=False)
    steps.close("the matrix of series.system_coefficient is singular there, at K = 3", singular[-1], 0)


CAPACITANCE_RATIO = Claim(
    "4.capacitance",
    "With the corrected (4), the root of (3) is a ratio of capacitances",
    [Formula(named("n^2", "n^2"), capacitance(eps) / capacitance(1))],
    "Any order K",
    "proved",
    _check_ratio,
    _tie_ratio,
)

# The impedance of a quasi-static line: 1/(vC), with C in units of ε0.
IMPEDANCE = Formula(Z, eta0 * slowing / capacitance(eps))


def _check_product(statement: Statement, steps: Steps) -> None:
    steps.given(CAPACITANCE_RATIO)
    product = sympy.expand(slowing * IMPEDANCE.right).subs(slowing**2, CAPACITANCE_RATIO.right)
    steps.equal("Z = 1/(vC) = η0 n/C(ε), and n² = C(ε)/C(1)", statement[0].right, product)
    steps.equal("its derivative in ε is zero", statement[0].right.diff(eps), 0)


def _tie_product(statement: Statement, steps: Steps) -> None:
    for er in (2, 9.6, 20):
        product = float(_solved(er).n) * float(_solved(er).z0)
        steps.close(
            "equals nZ of refimpl.microstrip for ε = 2, 9.6 and 20", _on_line(statement[0].right), product
        )


PRODUCT = Claim(
    "4.product",
    "The product nZ does not depend on ε, and so neither does δ(nZ) in Tables 1 and 2",
    [Formula(named("n*Z", "nZ"), eta0 / capacitance(1))],
    "Any order K and any shield; the corrected (4)",
    "proved",
    _check_product,
    _tie_product,
)

CLAIMS = (EQ_4, EQ_4_CORRECTED, CAPACITANCE_RATIO, PRODUCT, GALERKIN)
