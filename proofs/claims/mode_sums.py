"""Eqs. (5) to (8): P_ql and S_ql as sums over the modes of the box."""

import sympy
from sympy import KroneckerDelta, Sum, binomial, coth, dirichlet_eta, log, oo, pi, sin, tan

from refimpl import series

from ..averages import CASES, in_case, integrate_angles
from ..notation import Expr, J, M, P, S, W, a, alpha, alpha_t, b, delta, eps, h, j, l, m, n, phi, q, theta, y
from ..record import Claim, Formula, Statement, unfold
from ..steps import Steps
from ..termwise import carry_out, pieces, summand
from . import lemmas
from .abbreviations import ALPHA, ALPHA_T, DELTA, E_QL, J_QL
from .ties import BOXED, PAIRS, WALLED, computed, tied_to, value_on

MODES = (m, 1, oo)
ODD = sin(m * pi / 2) ** 2
_BRACKET = 1 / (eps * coth(m * pi * h / a) + coth(m * pi * (b - h) / a))
_WALLS = {"width": 1.5, "box_width": 5}

EQ_5 = Claim(
    "5",
    "P_ql as a sum over the modes of the box",
    [Formula(P(q, l, eps), Sum(ODD / m * _BRACKET * J(q, l, m * alpha), MODES))],
    "0 < W < a, 0 < h < b, ε ≥ 1",
    "definition",
    tie=tied_to(series.P_ql_mode_sum, BOXED),
)

EQ_7 = Claim(
    "7",
    "S_ql, the slowly converging part of P_ql",
    [Formula(S(q, l), Sum(unfold(J(q, l, m * alpha), [J_QL]) * ODD / m, MODES))],
    "0 < α < π/2",
    "definition",
    tie=tied_to(series.S_ql_mode_sum, _WALLS),
)


def _check_6(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_5, EQ_7, lemmas.LANDAU)
    ours = unfold(statement[0].right, [*EQ_7.statement, J_QL])
    steps.termwise("with (7) written out, term m is that of (5)", ours, unfold(EQ_5.right, [J_QL]))


EQ_6 = Claim(
    "6",
    "Eq. (5) with the limit of its bracket taken out",
    [
        Formula(
            P(q, l, eps),
            Sum(ODD / m * (_BRACKET - 1 / (eps + 1)) * J(q, l, m * alpha), MODES) + S(q, l) / (eps + 1),
        )
    ],
    "As for (5)",
    "proved",
    _check_6,
    tied_to(series.P_ql, BOXED, EQ_7.statement),
)


def _check_power_series(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_7, lemmas.BESSEL_PRODUCT, lemmas.INTERCHANGE, lemmas.ODD_COSINES, lemmas.LOG_TANGENT)
    steps.given(lemmas.UNIFORM, lemmas.ANGLE_INTEGRALS)
    angle, [cosines] = alpha * sympy.cos(theta) * sin(phi), lemmas.ODD_COSINES.statement
    product = J_QL.at(q, l, m * alpha)
    in_cosines = summand(EQ_7.right) / product * lemmas.BESSEL_PRODUCT.statement[0].at(q, l, m * alpha)

    def sum_over_modes(term: Expr) -> Expr:
        weight = term / cosines.left.function.subs(y, angle)
        steps.equal("term m is a multiple of cos(2mα cos θ sin φ)/m", weight, weight.subs(m, 1))
        return (weight * cosines.right.subs(log(tan(y)), lemmas.LOG_TANGENT.right)).subs(y, angle)

    summed = unfold(carry_out(Sum(in_cosines, MODES), [(Sum, *MODES)], sum_over_modes), [E_QL])
    first, others, moment = statement
    for case in CASES:
        ours = unfold((first if case == "q = l = 0" else others).right, [moment])
        steps.termwise(
            f"the logarithm and term n, for {case}",
            unfold(in_case(ours, case), [ALPHA]),
            unfold(integrate_angles(in_case(summed, case)), [ALPHA]),
        )


def _tie_power_series(statement: Statement, steps: Steps) -> None:
    first, others, moment = statement
    for row, column in PAIRS:
        ours = unfold((others if row + column else first).right, [moment])
        expected = computed(series.S_ql, row, column, **_WALLS)
        steps.close("equals series.S_ql", value_on(_WALLS, ours, {q: row, l: column}), expected)


def _wall_terms(row: Expr, column: Expr) -> Expr:
    return Sum(dirichlet_eta(2 * n) / n * (W / a) ** (2 * n) * M(row, column), (n, 1, oo)) / 2


POWER_SERIES = Claim(
    "7.series",
    "The power series of S_ql, which the paper only cites",
    [
        Formula(S(0, 0), log(4 / alpha) / 2 - _wall_terms(0, 0)),
        Formula(S(q, l), KroneckerDelta(q, l) / (4 * (q + l)) - _wall_terms(q, l)),
        Formula(
            M(q, l), (-1) ** (q + l) * binomial(2 * n, n - abs(q - l)) * binomial(2 * n, n - q - l) / 16**n
        ),
    ],
    "W < a; q + l > 0 in the second line. η is Dirichlet's eta function",
    "proved",
    _check_power_series,
    _tie_power_series,
)


def lidless_term() -> Expr:
    """Term m of (5) as b → ∞."""
    return summand(EQ_5.right).replace(
        lambda part: isinstance(part, coth) and part.has(b), lambda part: sympy.limit(part, b, oo)
    )


def two_sums(expr: Expr) -> tuple[Expr, Expr]:
    """The sums of (8): that over all modes, and that over the even ones."""
    every, even = sorted(expr.args, key=lambda part: (part.could_extract_minus_sign(), sympy.count_ops(part)))
    return every, even


def _check_8(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_5, lemmas.LANDAU, lemmas.DOMINATED)
    sums = two_sums(unfold(statement[0].right, statement[1:]))
    for each in sums:
        [[(_, _, start, _)]] = pieces(each)
        steps.equal("both sums start at m = 1", start, 1)
    every, even = map(summand, sums)
    limit = unfold(lidless_term(), [ALPHA])
    odd_mode = 2 * j - 1
    steps.equal(
        "for odd m, the first sum has the term of (5) at b = ∞",
        every.subs(m, odd_mode),
        limit.subs(m, odd_mode),
    )
    steps.equal(
        "for even m, the second sum cancels the first",
        every.subs(m, 2 * j),
        limit.subs(m, 2 * j) - even.subs(m, j),
    )


def _split_term(mode: Expr) -> Expr:
    return J(q, l, mode * delta * alpha_t) / (m * (eps * coth(mode * delta / 2) + 1))


EQ_8 = Claim(
    "8",
    "The limit b → ∞ of (5), as all modes less the even ones",
    [Formula(P(q, l, eps), Sum(_split_term(m), MODES) - Sum(_split_term(2 * m), MODES) / 2), DELTA, ALPHA_T],
    "No lid; 0 < W < a",
    "proved",
    _check_8,
    tied_to(series.P_ql_split_sum, WALLED),
)

CLAIMS = (EQ_5, EQ_6, EQ_7, POWER_SERIES, EQ_8)
