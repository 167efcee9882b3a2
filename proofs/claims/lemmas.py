"""The classical results that the proofs take as given. Each is checked numerically, as it is stated here."""

from collections.abc import Sequence

import numpy as np
from sympy import (
    Abs,
    Integral,
    Limit,
    Rational,
    Sum,
    besselj,
    binomial,
    chebyshevt,
    chebyshevu,
    cos,
    coth,
    dirichlet_eta,
    exp,
    hyper,
    log,
    oo,
    pi,
    sin,
    tan,
)

from ..bessel import bessel_j
from ..notation import (
    Expr,
    J,
    a,
    alpha,
    alpha_t,
    b,
    delta,
    g,
    g_slope,
    i,
    j,
    k,
    l,
    m,
    n,
    over_angles,
    phi,
    q,
    q_eps,
    t,
    theta,
    u,
    w,
    x,
    y,
    z,
)
from ..numeric import Values, evaluate
from ..quadrature import Array
from ..record import Claim, Formula, Statement, unfold
from ..steps import Steps
from .abbreviations import J_QL, in_angles

_HALF = Rational(1, 2)


def _lemma(
    name: str,
    title: str,
    statement: Statement,
    assumptions: str,
    points: Sequence[Values],
    tolerance: float = 1e-7,
    reach: int = 256,
) -> Claim:
    def check(statement: Statement, steps: Steps) -> None:
        for point in points:
            where = ", ".join(f"{key} = {value}" for key, value in point.items() if not callable(value))
            for formula in statement:
                left, right = (
                    evaluate(in_angles(unfold(side, [J_QL])), point, reach) for side in formula[:2]
                )
                steps.close(f"both sides at {where}", left, right, tolerance)

    return Claim(f"lemma.{name}", title, statement, assumptions, "checked", check)


def _quarter_turn(integrand: Expr) -> Expr:
    return Integral(integrand, (theta, 0, pi / 2))


BESSEL_PRODUCT = _lemma(
    "bessel-product",
    "Neumann's and Bessel's integrals, combined",
    [Formula(J(q, l, t), over_angles(cos(2 * t * cos(theta) * sin(phi))))],
    "t real",
    [{q: 0, l: 0, t: 0.7}, {q: 2, l: 1, t: 3.5}, {q: 1, l: 1, t: 2}],
)

CHEBYSHEV_TRANSFORM = _lemma(
    "chebyshev-transform",
    "Fourier transforms of the weighted Chebyshev polynomials",
    [
        Formula(
            _quarter_turn(chebyshevt(2 * i, cos(theta)) * cos(t * cos(theta))),
            pi / 2 * (-1) ** i * besselj(2 * i, t),
        ),
        Formula(
            _quarter_turn(sin(theta) ** 2 * chebyshevu(2 * j - 1, cos(theta)) * sin(t * cos(theta))),
            -pi * (-1) ** j * j * besselj(2 * j, t) / t,
        ),
    ],
    "i ≥ 0, j ≥ 1",
    [{i: 0, j: 1, t: 1.5}, {i: 1, j: 2, t: 3}],
)

ANGLE_INTEGRALS = _lemma(
    "angle-integrals",
    "Fourier coefficients of the powers and logarithms of sine and cosine",
    [
        Formula(_quarter_turn(1), pi / 2),
        Formula(_quarter_turn(cos(2 * j * theta)), 0 * j),
        Formula(_quarter_turn(log(cos(theta))), -pi / 2 * log(2)),
        Formula(_quarter_turn(log(sin(theta))), -pi / 2 * log(2)),
        Formula(_quarter_turn(log(cos(theta)) * cos(2 * j * theta)), -pi * (-1) ** j / (4 * j)),
        Formula(_quarter_turn(log(sin(theta)) * cos(2 * j * theta)), -pi / (4 * j)),
        Formula(
            _quarter_turn(cos(theta) ** (2 * n) * cos(2 * i * theta)), pi / 2 * binomial(2 * n, n - i) / 4**n
        ),
        Formula(
            _quarter_turn(sin(theta) ** (2 * n) * cos(2 * i * theta)),
            pi / 2 * (-1) ** i * binomial(2 * n, n - i) / 4**n,
        ),
    ],
    "i ≥ 0; j, n ≥ 1",
    [{i: 0, j: 1, n: 1}, {i: 1, j: 2, n: 3}, {i: 2, j: 3, n: 5}, {i: 3, j: 4, n: 2}],
)

FRULLANI = _lemma(
    "frullani",
    "Frullani's integral with a cosine",
    [
        Formula(
            Integral((exp(-a * x) - exp(-b * x)) * cos(w * x) / x, (x, 0, oo)),
            log((b**2 + w**2) / (a**2 + w**2)) / 2,
        )
    ],
    "a, b ≥ 0, w > 0",
    [{a: 1.5, b: 1, w: 0.4}, {a: 0, b: 1, w: 1.3}],
)

GEOMETRIC = _lemma(
    "geometric", "The geometric series", [Formula(Sum(y**k, (k, 1, oo)), y / (1 - y))], "|y| < 1", [{y: -0.4}]
)

LOGARITHM = _lemma(
    "logarithm",
    "Mercator's series",
    [Formula(log(1 + y), Sum((-1) ** (n + 1) * y**n / n, (n, 1, oo)))],
    "|y| ≤ 1, y ≠ −1",
    [{y: 0.3}, {y: 0.5}],
)

ODD_COSINES = _lemma(
    "odd-cosines",
    "The Fourier series of ln tan",
    [Formula(Sum(sin(m * pi / 2) ** 2 * cos(2 * m * y) / m, (m, 1, oo)), -log(tan(y)) / 2)],
    "0 < y < π/2",
    [{y: 0.4}, {y: 1.1}],
)

LOG_TANGENT = _lemma(
    "log-tangent",
    "The power series of ln tan, from Euler's products; η is Dirichlet's eta function",
    [Formula(log(tan(y)), log(y) + Sum(dirichlet_eta(2 * n) * (2 * y / pi) ** (2 * n) / n, (n, 1, oo)))],
    "0 < y < π/2",
    [{y: 0.4}, {y: 0.9}],
)


def _check_landau(statement: Statement, steps: Steps) -> None:
    [(left, right, _)] = statement
    grid = {i: np.arange(9)[:, None], t: np.linspace(0.01, 60, 6000)}
    steps.at_most("left less right, for i ≤ 8 and t ≤ 60", float(evaluate(left - right, grid).max()), 0)
    steps.close("the bound is attained", evaluate(left / right, grid).max(), 1, 1e-3)


LANDAU = Claim(
    "lemma.landau",
    "Landau's bound on the Bessel functions",
    [Formula(t ** Rational(1, 3) * Abs(besselj(i, t)), Rational(3929, 5000), "≤")],
    "i ≥ 0, t > 0",
    "checked",
    _check_landau,
    note="The terms of every sum over modes are therefore O(m^(−5/3)), so such sums may be regrouped.",
)

DOMINATED = _lemma(
    "dominated-convergence",
    "A limit passes under a sum or an integral that has a summable bound",
    [
        Formula(
            Limit(Sum(J(q, l, m * alpha) / (m * (1 + coth(m * b))), (m, 1, oo)), b, oo),
            Sum(J(q, l, m * alpha) / (2 * m), (m, 1, oo)),
        ),
        Formula(Limit(over_angles(log(2 + (z * cos(theta)) ** 2)), z, 0), over_angles(log(2))),
    ],
    "The bound comes from Landau's lemma or from |q_ε| < 1. Two instances are shown",
    [{q: 0, l: 0, alpha: 0.4}, {q: 1, l: 0, alpha: 0.7}],
)


def _integrand_in_air(point: Array) -> Array:
    return bessel_j(0, point / 2) ** 2 * np.where(point == 0, 1, -np.expm1(-point) / point)


def _slope_in_air(point: Array) -> Array:
    return (_integrand_in_air(point + 1e-4) - _integrand_in_air(point - 1e-4)) / 2e-4


EULER_MACLAURIN = _lemma(
    "euler-maclaurin",
    "Riemann sums tend to the integral, with Euler and Maclaurin's corrections",
    [
        Formula(
            delta * Sum(g(m * delta), (m, 1, oo)),
            Integral(g(x), (x, 0, oo)) - delta * g(0) / 2 - delta**2 * g_slope(0) / 12,
            "≈",
        ),
        Formula(
            delta * Sum(g((2 * m - 1) * delta), (m, 1, oo)),
            Integral(g(x), (x, 0, oo)) / 2 + delta**2 * g_slope(0) / 12,
            "≈",
        ),
    ],
    "g is smooth on [0, ∞), and its derivatives are integrable. The error is O(δ⁴). "
    "The check takes the integrand of (9) in air",
    [{delta: 0.1, g: _integrand_in_air, g_slope: _slope_in_air}],
    tolerance=2e-6,
    reach=1024,
)

UNIFORM = _lemma(
    "uniform-convergence",
    "A series with a geometric bound may be integrated term by term",
    [
        Formula(
            Integral((1 - exp(-x)) * J(q, l, alpha_t * x) / (x * (1 + exp(x) / q_eps)), (x, 0, oo)),
            -Sum(
                (-q_eps) ** k * Integral(exp(-k * x) * (1 - exp(-x)) * J(q, l, alpha_t * x) / x, (x, 0, oo)),
                (k, 1, oo),
            ),
        ),
        Formula(over_angles(u**2 / (1 - u**2)), Sum(over_angles(u ** (2 * n)), (n, 1, oo))),
    ],
    "0 ≤ q_ε < 1, or 2α̃ < 1. Two instances are shown",
    [{q: 1, l: 0, alpha_t: 0.3, q_eps: 0.3}],
)

INTERCHANGE = _lemma(
    "interchange",
    "The integral over x, and the sum over m, pass under the integrals over θ and φ",
    [
        Formula(
            Integral((1 - exp(-x)) * J(q, l, alpha_t * x) / x, (x, 0, oo)), over_angles(log(1 + u**-2) / 2)
        ),
        Formula(
            Sum(sin(m * pi / 2) ** 2 * J(q, l, m * alpha_t) / m, (m, 1, oo)),
            over_angles(-log(tan(u / 2)) / 2),
        ),
    ],
    "They converge only conditionally, but their partial values are O(1 + |ln u|), which is integrable",
    [{q: 0, l: 0, alpha_t: 0.6}, {q: 1, l: 0, alpha_t: 0.8}],
)

CONTINUATION = _lemma(
    "continuation",
    "Analytic functions that agree for small z agree for all z > 0",
    [
        Formula(
            over_angles(log(1 + (z * cos(theta) * sin(phi)) ** 2) / 2),
            z**2 / 8 * hyper([1, 1, 3 * _HALF, 3 * _HALF], [2, 2, 2], -(z**2)),
        )
    ],
    "Both are analytic off the cut z² ≤ −1. The instance shown has q = l = 0",
    [{q: 0, l: 0, z: 3}],
)

CLAIMS = (
    BESSEL_PRODUCT,
    CHEBYSHEV_TRANSFORM,
    ANGLE_INTEGRALS,
    FRULLANI,
    GEOMETRIC,
    LOGARITHM,
    ODD_COSINES,
    LOG_TANGENT,
    LANDAU,
    DOMINATED,
    EULER_MACLAURIN,
    UNIFORM,
    INTERCHANGE,
    CONTINUATION,
)
