"""Eq. (16): the power series of f_ql, where it converges, and how to continue it."""

from collections.abc import Iterator
from functools import cache, partial

import sympy
from sympy import Rational, Sum, binomial, factorial2, ff, hyper, log, oo, rf

from refimpl import series
from refimpl.series.slips import Slip

from ..averages import CASES, in_case, integrate_angles
from ..factorials import cancel_factorials
from ..notation import RUNNING_PRODUCTS, Expr, W, alpha_t, f, h, i, j, k, l, n, named, q, y, z
from ..record import Claim, Formula, Refutation, Statement, unfold
from ..steps import Steps
from ..termwise import pieces, summand
from . import lemmas
from .abbreviations import ALPHA_T, in_angles
from .effects import effect_of
from .image_series import EQ_15, STRIP
from .ties import PAIRS, computed, value_on

_HALF = Rational(1, 2)
_LINE_OF_CASE = {"q > l": 0, "q < l": 0, "q = l > 0": 1, "q = l = 0": 2}


def _eq_16(corrected: bool) -> Statement:
    def falling_over_rising(count: Expr) -> Expr:
        return ff(n, count) / (rf(n + 1, count) if corrected else rf(n, count + 1))

    term = (
        (-1) ** (n + 1) / n * (factorial2(2 * n - 1) / factorial2(2 * n)) ** 2 * (2 * alpha_t / k) ** (2 * n)
    )
    apart = ff(n, abs(q - l)) / rf(n + 1, abs(q - l))
    sign = (-1) ** (q + l) if corrected else 1
    return [
        Formula(f(q, l, k), sign * Sum(term * falling_over_rising(q + l) * apart, (n, q + l, oo)) / 2),
        Formula(f(q, q, k), Sum(term * falling_over_rising(2 * q), (n, 2 * q, oo)) / 2),
        Formula(f(0, 0, k), Sum(term, (n, 1, oo)) / 2),
    ]


def _terms(statement: Statement) -> Iterator[tuple[str, Expr, Expr]]:
    """For each case of the indices: its name, the first n, and term n."""
    for case, line in _LINE_OF_CASE.items():
        [([(_, _, start, _)], term)] = pieces(in_case(statement[line].right, case)).items()
        yield case, start, term


def _check_16(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_15, lemmas.LOGARITHM, lemmas.UNIFORM, lemmas.ANGLE_INTEGRALS)
    expanded = in_angles(EQ_15.right.replace(log, lambda inner: lemmas.LOGARITHM.right.subs(y, inner - 1)))
    for case, start, term in _terms(statement):
        expected, first = summand(integrate_angles(in_case(expanded, case))), sum(CASES[case]) or 1
        steps.equal("the sum starts at n = max(1, q + l)", start, first)
        if first != 1:
            steps.equal("the terms of (15) before that vanish", expected.subs(n, first - j), 0)
        steps.equal(
            f"term n is that of (15), for {case}", term.subs(n, first + i), expected.subs(n, first + i)
        )


def _entry(statement: Statement, row: int, column: int, image: int) -> float:
    line = 0 if row != column else 1 if row else 2
    return float(value_on(STRIP, statement[line].right, {q: row, l: column, k: image}).real)


def _tie_16(statement: Statement, steps: Steps, as_transcribed: bool) -> None:
    for row, column in (*PAIRS, (2, 0)):
        expected = computed(series.f_ql, row, column, 2, **STRIP, as_transcribed=as_transcribed)
        text = "equals series.f_ql" + as_transcribed * " as transcribed"
        steps.close(text, _entry(statement, row, column, 2), expected)


_ASSUMPTIONS = f"W/h < 2k; q ≠ l in the first line and q > 0 in the second. {RUNNING_PRODUCTS}"

EQ_16_CORRECTED = Claim(
    "16.corrected",
    "For q + l > 0 the sign (−1)^(q+l) is needed, and the denominator starts at n + 1",
    _eq_16(corrected=True),
    _ASSUMPTIONS,
    "proved",
    _check_16,
    partial(_tie_16, as_transcribed=False),
)

EQ_16 = Claim(
    "16",
    "The power series of f_ql",
    _eq_16(corrected=False),
    _ASSUMPTIONS,
    "refuted",
    _check_16,
    partial(_tie_16, as_transcribed=True),
    Refutation(
        EQ_16_CORRECTED,
        "f_12 for k = 2 and W/h = 1.5, against the integral (15)",
        lambda statement: _entry(statement, 1, 2, 2),
        partial(computed, series.f_ql_integral, 1, 2, 2, **STRIP),
        lambda: effect_of(Slip.EQ_16),
    ),
    note="The line for f_00 is right.",
)


def _term_ratios() -> Iterator[tuple[str, Expr, Expr]]:
    """For each case of the corrected series: its name, first term, and ratio of terms i + 1 and i."""
    for case, start, term in _terms(EQ_16_CORRECTED.statement):
        yield case, term.subs(n, start), _ratio(term, start)


@cache
def _ratio(term: Expr, start: Expr) -> Expr:
    return sympy.factor(cancel_factorials(term.subs(n, start + i + 1) / term.subs(n, start + i)))


def _check_radius(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_16_CORRECTED, lemmas.GEOMETRIC)
    for case, _, ratio in _term_ratios():
        limit = sympy.cancel(ratio.subs(i, 1 / y)).subs(y, 0)
        steps.equal(f"the limit of the ratio, for {case}", statement[0].right, unfold(limit, [ALPHA_T]))


RADIUS = Claim(
    "16.radius",
    "The series converges for W/h < 2k and diverges for W/h > 2k",
    [Formula(named("term(n+1)/term(n)", r"\frac{t_{n+1}}{t_n}"), -((W / (2 * k * h)) ** 2), "→")],
    "t_n is term n of the corrected (16), and n → ∞",
    "proved",
    _check_radius,
    note="Eq. (14) needs k = 1, so (16) serves only up to W/h = 2. The paper's results go to W/h = 20.",
)


def _check_hypergeometric(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_16_CORRECTED, lemmas.CONTINUATION)
    others, first, argument = statement
    for case, leading, ratio in _term_ratios():
        ours = in_case(unfold((first if case == "q = l = 0" else others).right, [argument]), case)
        steps.equal(f"the first term, for {case}", ours.replace(hyper, lambda *_: sympy.S.One), leading)
        [function] = ours.atoms(hyper)
        upper, lower = (sympy.Mul(*(each + i for each in side)) for side in (function.ap, function.bq))
        steps.equal(f"the ratio of terms, for {case}", function.argument * upper / (lower * (i + 1)), ratio)
    steps.positive("z is positive", argument.right)


def _tie_hypergeometric(statement: Statement, steps: Steps) -> None:
    others, first, argument = statement
    wide = {"width": 20, "height": 1}
    for row, column in PAIRS[:3]:
        ours = unfold((others if row + column else first).right, [argument])
        steps.close(
            "equals series.f_ql at W/h = 20, ten times the radius",
            value_on(wide, ours, {q: row, l: column, k: 1}),
            computed(series.f_ql, row, column, 1, **wide),
        )


_S = q + l

HYPERGEOMETRIC = Claim(
    "16.hypergeometric",
    "The series is hypergeometric, which continues it to every W/h",
    [
        Formula(
            f(q, l, k),
            -binomial(2 * _S, 2 * q)
            * (z / 4) ** (2 * _S)
            / (2 * _S)
            * hyper([_S, _S + _HALF, _S + _HALF, _S + 1], [2 * q + 1, 2 * l + 1, 2 * _S + 1], -(z**2)),
        ),
        Formula(f(0, 0, k), z**2 / 8 * hyper([1, 1, 3 * _HALF, 3 * _HALF], [2, 2, 2], -(z**2))),
        Formula(z, 2 * alpha_t / k),
    ],
    "Any W/h; q + l > 0 in the first line",
    "proved",
    _check_hypergeometric,
    _tie_hypergeometric,
)

CLAIMS = (EQ_16, EQ_16_CORRECTED, RADIUS, HYPERGEOMETRIC)
