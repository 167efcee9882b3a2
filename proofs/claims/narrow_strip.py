"""Eqs. (17) to (21): the limit W/h → 0."""

from collections.abc import Sequence
from functools import partial

import sympy
from sympy import KroneckerDelta, Sum, log, pi, sqrt

from refimpl import series

from ..averages import in_case
from ..notation import (
    I_,
    A,
    B,
    C,
    D,
    Expr,
    P,
    W,
    Z,
    a_,
    alpha_t,
    b_,
    capacitance,
    eps,
    eta0,
    eta_x,
    eta_z,
    f,
    h,
    j,
    k,
    l,
    n,
    named,
    q,
    q_eps,
    slowing,
    x_t,
)
from ..record import Claim, Formula, Statement, unfold
from ..steps import Steps
from ..termwise import pieces, summand
from . import lemmas
from .abbreviations import ALPHA_T, in_angles
from .image_series import EQ_13, EQ_14_CORRECTED, EQ_15
from .open_integrals import IMAGES, PREFACTOR, STRENGTH
from .power_series import EQ_16_CORRECTED
from .quasi_static import CORNER, EQ_4_CORRECTED, GALERKIN, PRODUCT, with_4
from .system import EQ_1, EQ_2A
from .ties import OPEN, PAIRS, computed, value_on

_NARROW = {**OPEN, "width": 1e-4}
_ZERO = sympy.S.Zero


def _check_entries(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_13, EQ_14_CORRECTED, EQ_15, lemmas.DOMINATED)
    steps.equal("the integrand of f_ql vanishes with α̃", summand(in_angles(EQ_15.right)).subs(alpha_t, 0), 0)
    without_images = EQ_14_CORRECTED.right.replace(f, lambda *_: _ZERO).doit()
    for ours, closed_form in zip(statement, EQ_13.statement[1:], strict=True):
        steps.termwise(
            "what is left of (14) is I_ql", ours.right, without_images.subs(I_(q, l), closed_form.right)
        )


def _tie_entries(statement: Statement, steps: Steps) -> None:
    for row, column in PAIRS:
        ours = value_on(_NARROW, statement[bool(row + column)].right, {q: row, l: column})
        steps.close("equals series.P_ql at W/h = 1e-4", ours, computed(series.P_ql, row, column, **_NARROW))


ENTRIES = Claim(
    "17.limit",
    "As W/h → 0, P becomes diagonal",
    [
        Formula(P(0, 0, eps), PREFACTOR * (log(2 / alpha_t) + Sum(STRENGTH * log(1 + 1 / k), IMAGES)), "≈"),
        Formula(P(q, l, eps), KroneckerDelta(q, l) / (4 * (eps + 1) * (q + l)), "→"),
    ],
    "The open line; q + l > 0 in the second line. The difference of the sides tends to zero",
    "proved",
    _check_entries,
    _tie_entries,
)


def _in_the_limit(expr: Expr) -> Expr:
    return unfold(with_4(expr), ENTRIES.statement[1:])


def _check_decoupled(statement: Statement, steps: Steps, rows: Sequence[Formula], index: Expr) -> None:
    steps.given(EQ_2A, EQ_4_CORRECTED, ENTRIES)
    for ours, row in zip(statement, rows, strict=True):
        diagonal = _ZERO
        for [(_, _, start, _)], term in pieces(row.left).items():
            for case in ("q > l", "q < l"):
                steps.equal("the terms of (2a) with l ≠ q vanish", in_case(_in_the_limit(term), case), 0)
            if index >= start:
                diagonal += term.subs({q: index, l: index})
        steps.equal("the terms with l = q are these", (ours.left - ours.right).subs(q, index), diagonal)


EQ_17 = Claim(
    "17",
    "Row 0 of the system as W/h → 0",
    [Formula(A(0, 0) * a_(0), _ZERO)],
    "The open line, at any order K",
    "proved",
    partial(_check_decoupled, rows=EQ_2A.statement[:1], index=_ZERO),
)

EQ_18 = Claim(
    "18",
    "The other rows as W/h → 0",
    [
        Formula(A(q, q) * a_(2 * q) + B(q, q) * b_(2 * q - 1), _ZERO),
        Formula(C(q, q) * a_(2 * q) + D(q, q) * b_(2 * q - 1), _ZERO),
    ],
    "The open line, at any order K; q ≥ 1",
    "proved",
    partial(_check_decoupled, rows=EQ_2A.statement, index=j),
)


def _check_determinant(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_18, EQ_4_CORRECTED, ENTRIES)
    pair = sympy.Matrix(
        [[row.left.coeff(each) for each in (a_(2 * q), b_(2 * q - 1))] for row in EQ_18.statement]
    )
    steps.equal("the determinant of (18)", statement[0].right, _in_the_limit(pair.det().subs(q, j)))
    steps.positive("it is negative, so never zero", -statement[0].right)


def _tie_determinant(statement: Statement, steps: Steps) -> None:
    first, second, third, last = (
        computed(series.system_coefficient, block, 2, 2, n=1.25, **_NARROW) for block in "ABCD"
    )
    ours = value_on(_NARROW, statement[0].right, {slowing: 1.25})
    steps.close("equals that of series.system_coefficient at W/h = 1e-4", ours, first * last - second * third)


DETERMINANT = Claim(
    "18.determinant",
    "The determinant of (18) is not zero",
    [
        Formula(
            named("A(q, q)*D(q, q) - B(q, q)*C(q, q)", "A_{q,q}D_{q,q} - B_{q,q}C_{q,q}"),
            -1 / (32 * pi**2 * slowing**2 * (eps + 1)),
            "→",
        )
    ],
    "q ≥ 1, and the corrected (4)",
    "proved",
    _check_determinant,
    _tie_determinant,
)


def _check_19(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_17, EQ_4_CORRECTED)
    ours = statement[0].right
    steps.equal("it makes A_00 vanish", with_4(EQ_17.statement[0].left).subs(slowing, ours), 0)
    # By (5), P_00 is a sum of squares.
    steps.positive("it is the positive root", ours.replace(P, lambda *_: sympy.Dummy(positive=True)))


def _on_open_line(expr: Expr) -> float:
    def entry(row: float, column: float, er: float) -> float:
        return computed(series.P_ql, int(row), int(column), **{**OPEN, "er": float(er)})

    return float(value_on(OPEN, expr, {P: entry}))


EQ_19 = Claim(
    "19",
    "The slowing factor of a narrow strip",
    [Formula(slowing, sqrt(P(0, 0, 1) / P(0, 0, eps)))],
    "K = 1, or W/h → 0",
    "proved",
    _check_19,
    lambda statement, steps: steps.close(
        "equals series.narrow_strip_n",
        _on_open_line(statement[0].right),
        computed(series.narrow_strip_n, **OPEN),
    ),
)


def _check_20(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_1, DETERMINANT)
    for ours, current in zip(statement, EQ_1.statement[:2], strict=True):
        [([(_, _, start, _)], term)] = pieces(current.right).items()
        later = term.subs(l, j).subs({a_(2 * j): 0, b_(2 * j - 1): 0})
        steps.equal("by (18), every term of (1) with l ≥ 1 vanishes", later, 0)
        steps.equal("this is the term l = 0", ours.right, term.subs(l, 0) if start == 0 else 0)


EQ_20 = Claim(
    "20",
    "The currents on a narrow strip",
    [Formula(eta_z, a_(0) / sqrt(1 - x_t**2)), Formula(eta_x, _ZERO)],
    "W/h → 0",
    "proved",
    _check_20,
)

_PAPERS_ETA0 = 120 * pi


def _check_21(statement: Statement, steps: Steps) -> None:
    steps.given(PRODUCT, GALERKIN, ENTRIES)
    exact, logarithmic = statement
    product = PRODUCT.right.subs(
        {capacitance(1): GALERKIN.right.subs(CORNER, 1 / P(0, 0, 1)), eta0: _PAPERS_ETA0}
    )
    steps.equal("nZ = η0/C(1), with P of size 1", slowing * exact.right, product)
    in_air = unfold(ENTRIES.right.subs({eps: 1, q_eps: 0}).doit(), [ALPHA_T])
    steps.equal(
        "the logarithm is the limit of P_00(1)", logarithmic.right, exact.right.subs(P(0, 0, 1), in_air)
    )


def _tie_21(statement: Statement, steps: Steps) -> None:
    for formula, logarithmic in zip(statement, (False, True), strict=True):
        expected = computed(series.narrow_strip_z0, **OPEN, eta0="120pi", logarithmic=logarithmic)
        steps.close(
            "equals series.narrow_strip_z0", _on_open_line(unfold(formula.right, EQ_19.statement)), expected
        )


EQ_21 = Claim(
    "21",
    "The impedance of a narrow strip",
    [Formula(Z, 240 / slowing * P(0, 0, 1)), Formula(Z, 60 / slowing * log(8 * h / W), "≈")],
    "K = 1 and η0 = 120π. In the second line the difference of the sides tends to zero with W/h",
    "proved",
    _check_21,
    _tie_21,
)


def _check_logarithm_error(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_21, EQ_14_CORRECTED, EQ_16_CORRECTED)
    first_term = summand(EQ_16_CORRECTED.statement[2].right).subs({n: 1, k: 1})
    in_air = EQ_14_CORRECTED.right.subs({eps: 1, q_eps: 0}).doit()
    rest = in_air.subs({I_(q, l): 0, f(q, l, 1): first_term})
    expected = unfold(EQ_21.right.subs(P(0, 0, 1), rest), [ALPHA_T])
    steps.equal("it is the first term of f_00 in (14) at ε = 1", statement[0].right, expected)


def _tie_logarithm_error(statement: Statement, steps: Steps) -> None:
    line = {**OPEN, "width": 0.1}
    exact, rough = (
        computed(series.narrow_strip_z0, **line, eta0="120pi", logarithmic=each) for each in (False, True)
    )
    ours = value_on(line, statement[0].right, {slowing: computed(series.narrow_strip_n, **line)})
    steps.close("matches series.narrow_strip_z0 at W/h = 0.1, to 1%", ours, exact - rough, 0.01)


LOGARITHM_ERROR = Claim(
    "21.error",
    "The leading error of the logarithmic form",
    [Formula(named("Z - Z_log", r"Z - Z_{\log}"), 15 * W**2 / (8 * slowing * h**2), "≈")],
    "The rest is O((W/h)⁴)",
    "proved",
    _check_logarithm_error,
    _tie_logarithm_error,
)

CLAIMS = (EQ_17, ENTRIES, EQ_18, DETERMINANT, EQ_19, EQ_20, EQ_21, LOGARITHM_ERROR)
