"""Eqs. (9) to (12): the open line, from the limit a → ∞ to integrals over two angles."""

from functools import partial

import sympy
from sympy import Integral, KroneckerDelta, Sum, cos, coth, exp, log, oo, pi

from refimpl import series

from ..averages import CASES, in_case
from ..notation import (
    Expr,
    J,
    P,
    a,
    alpha_t,
    b,
    delta,
    eps,
    g_slope,
    h,
    k,
    l,
    m,
    named,
    over_angles,
    q,
    q_eps,
    t,
    u,
    w,
    x,
    y,
)
from ..record import Claim, Effect, Formula, Refutation, Statement, unfold
from ..steps import Steps
from ..termwise import carry_out, summand
from . import lemmas
from .abbreviations import ALPHA, ALPHA_T, DELTA, E_QL, J_QL, Q_EPS, U
from .effects import effect_of_shift
from .mode_sums import EQ_5, EQ_8, lidless_term, two_sums
from .ties import OPEN, computed, tied_to, value_on

HALF_LINE = (x, 0, oo)
IMAGES = (k, 1, oo)
PREFACTOR = 1 / (2 * (eps + 1))
STRENGTH = (-1) ** k * q_eps**k


def _check_9(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_8, lemmas.EULER_MACLAURIN)
    first, second, *definitions = statement
    limit = sympy.S.Zero
    for each, spacing in zip(two_sums(EQ_8.right), (delta, 2 * delta), strict=True):
        integrand = summand(each).subs(m, x / spacing) / spacing
        steps.equal("each sum of (8) is a Riemann sum of a function free of δ", integrand.diff(delta), 0)
        limit += Integral(integrand, HALF_LINE)
    steps.termwise("their limits add up to the first form", first.right, limit)
    steps.termwise("the second form has the same integrand", unfold(second.right, definitions), limit)


def _tie_9(statement: Statement, steps: Steps) -> None:
    first, second, *definitions = statement
    for form in (first, second):
        tied_to(series.P_ql_integral, OPEN)([form, *definitions], steps)


EQ_9 = Claim(
    "9",
    "The limit a → ∞ of (8)",
    [
        Formula(P(q, l, eps), Integral(J(q, l, alpha_t * x) / (x * (eps * coth(x / 2) + 1)), HALF_LINE) / 2),
        Formula(
            P(q, l, eps),
            PREFACTOR * Integral((1 - exp(-x)) / (1 + q_eps * exp(-x)) * J(q, l, alpha_t * x) / x, HALF_LINE),
        ),
        Q_EPS,
    ],
    "No lid and no walls; ε ≥ 1",
    "proved",
    _check_9,
    _tie_9,
)


def _check_wall_error(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_5, EQ_9, lemmas.EULER_MACLAURIN)
    integrand = 2 * summand(EQ_9.right)
    steps.equal(
        "at b = ∞, term 2m − 1 of (5) is δ g((2m − 1)δ), where (9) is half the integral of g",
        unfold(lidless_term().subs(m, 2 * m - 1), [ALPHA]),
        unfold(delta * integrand.subs(x, (2 * m - 1) * delta), [DELTA, ALPHA_T]),
    )
    product = J(q, l, alpha_t * x)
    kernel = sympy.series((integrand / product).rewrite(exp), x, 0, 2).removeO()
    correction = lemmas.EULER_MACLAURIN.statement[1].right.as_independent(g_slope(0), as_Add=True)[1]
    for case in CASES:
        slope = (kernel * in_case(unfold(product, [J_QL]), case)).diff(x).subs(x, 0)
        expected = unfold(correction.subs(g_slope(0), slope), [DELTA])
        steps.equal(f"the term in g′(0), for {case}", in_case(statement[0].right, case), expected)


def _tie_wall_error(statement: Statement, steps: Steps) -> None:
    wide = {**OPEN, "box_width": 100}
    difference = computed(series.P_ql, 0, 0, **wide) - computed(series.P_ql, 0, 0, **OPEN)
    ours = value_on(wide, statement[0].right, {q: 0, l: 0})
    steps.close("matches series.P_ql at a = 100h, to 1%", ours, difference, 0.01)


WALL_ERROR = Claim(
    "9.error",
    "The leading error of walls at a finite distance",
    [
        Formula(
            named("P_walls - P_open", r"P_{q,l}\big|_a - P_{q,l}\big|_\infty"),
            -KroneckerDelta(q + l, 0) * pi**2 * h**2 / (12 * eps**2 * a**2),
            "≈",
        )
    ],
    "No lid. The rest is O(a⁻⁴)",
    "proved",
    _check_wall_error,
    _tie_wall_error,
    note="Only P_00 moves at this order, and by an amount that does not depend on W.",
)


def _check_10(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_9, lemmas.GEOMETRIC, lemmas.UNIFORM)
    ratio = -q_eps * exp(-x)
    steps.positive("q_ε < 1, so the series converges", unfold(1 - q_eps, [Q_EPS]))

    def sum_images(term: Expr) -> Expr:
        scaled = k * term.subs(x, k * x)
        first = scaled.subs(k, 1)
        steps.equal("after x → kx, the terms are geometric in −q_ε e^−x", scaled, first * ratio ** (k - 1))
        return first / ratio * lemmas.GEOMETRIC.right.subs(y, ratio)

    summed = carry_out(
        statement[0].right,
        [(Sum, *IMAGES), (Integral, *HALF_LINE)],
        lambda term: Integral(sum_images(term), HALF_LINE),
    )
    steps.termwise("their sum is the integrand of (9)", summed, EQ_9.statement[1].right)


_DIRECT = (1 - exp(-x)) / x
_IMAGE = (exp(-(1 + 1 / k) * x) - exp(-x)) / x

EQ_10 = Claim(
    "10",
    "Eq. (9) in powers of q_ε",
    [
        Formula(
            P(q, l, eps),
            PREFACTOR
            * (
                Integral(_DIRECT * J(q, l, alpha_t * x), HALF_LINE)
                - Sum(STRENGTH * Integral(_IMAGE * J(q, l, alpha_t * x / k), HALF_LINE), IMAGES)
            ),
        )
    ],
    "As for (9)",
    "proved",
    _check_10,
    tied_to(series.P_ql_image_integrals, OPEN, pairs=[(0, 0), (1, 0)]),
)


def _check_11(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_10, lemmas.BESSEL_PRODUCT, lemmas.INTERCHANGE)
    first, angle, weight = statement
    [product] = lemmas.BESSEL_PRODUCT.statement
    [wave] = product.right.atoms(cos) - {cos(each) for each in product.right.variables}
    steps.equal(
        "ux is the argument of the lemma's cosine", angle.right * x, wave.args[0].subs(t, alpha_t * x)
    )
    steps.termwise(
        "it is (10) with each J_ql replaced by its double integral",
        unfold(first.right, [angle, weight]),
        unfold(EQ_10.right, [product, E_QL]),
    )


EQ_11 = Claim(
    "11",
    "Eq. (10) with the Bessel functions as integrals over two angles",
    [
        Formula(
            P(q, l, eps),
            PREFACTOR
            * (
                over_angles(Integral(_DIRECT * cos(u * x), HALF_LINE))
                - Sum(STRENGTH * over_angles(Integral(_IMAGE * cos(u * x / k), HALF_LINE)), IMAGES)
            ),
        ),
        U,
        E_QL,
    ],
    "As for (9)",
    "proved",
    _check_11,
)


def _check_12(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_11, lemmas.FRULLANI)
    [frullani] = lemmas.FRULLANI.statement

    def integrate(integrand: Expr) -> Expr:
        instance = {a: 1 + 1 / k, b: 1, w: u / k} if integrand.has(k) else {a: 0, b: 1, w: u}
        pattern = frullani.left.function.subs(instance)
        factor = (integrand / pattern).subs(x, 1)
        factor = sympy.simplify(factor)
        steps.equal("each integral over x in (11) is Frullani's", integrand, factor * pattern)
        return factor * frullani.right.subs(instance)

    expected = carry_out(EQ_11.right, [(Integral, *HALF_LINE)], integrate)
    steps.termwise("the logarithms are the values of those integrals", statement[0].right, expected)


def _eq_12(constant: Expr) -> Statement:
    direct = over_angles((log(1 + u**2) - log(u**2)) / 2)
    image = over_angles((log(1 + (u / k) ** 2) - log(1 + (u / (k + 1)) ** 2) - constant) / 2)
    return [Formula(P(q, l, eps), PREFACTOR * (direct - Sum(STRENGTH * image, IMAGES)))]


EQ_12_CORRECTED = Claim(
    "12.corrected",
    "The last logarithm is that of (1 + 1/k)²",
    _eq_12(log((1 + 1 / k) ** 2)),
    "As for (9)",
    "proved",
    _check_12,
    tied_to(series.P_ql, OPEN),
)

# What the slip adds to P_00. Every other E_ql averages to zero.
_SHIFT = PREFACTOR * Sum(STRENGTH * (log(1 + k**-2) / 2 - log(1 + 1 / k)), IMAGES)


def _tie_12(statement: Statement, steps: Steps) -> None:
    slip = statement[0].right - EQ_12_CORRECTED.right
    steps.termwise("it differs from the correction in that logarithm alone", slip, over_angles(_SHIFT))


def _effect_of_12() -> Effect:
    # At ε = 9.6 the terms fall too slowly for the evaluator's fixed count.
    shift = PREFACTOR * Sum(summand(_SHIFT) / PREFACTOR, (k, 1, 200))
    return effect_of_shift(lambda er: float(value_on({"er": er}, shift, {})))


COUNTEREXAMPLE = "P_00 for W/h = 1.5 and ε = 2, against the integral (9)"
true_p_00 = partial(computed, series.P_ql_integral, 0, 0, **OPEN)

EQ_12 = Claim(
    "12",
    "Eq. (11) with the integrals over x done",
    _eq_12(log(1 + (1 / k) ** 2)),
    "As for (9)",
    "refuted",
    _check_12,
    _tie_12,
    Refutation(
        EQ_12_CORRECTED,
        COUNTEREXAMPLE,
        lambda statement: float(value_on(OPEN, statement[0].right, {q: 0, l: 0})),
        true_p_00,
        _effect_of_12,
    ),
    note="The slip goes no further: (13) has the right logarithm.",
)

CLAIMS = (EQ_9, WALL_ERROR, EQ_10, EQ_11, EQ_12, EQ_12_CORRECTED)
