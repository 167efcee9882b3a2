"""The evaluator and the algebra under the checks, against mpmath and sympy."""

import numpy as np
import pytest
import sympy
from sympy import Integral, Sum, besselj, binomial, factorial2, ff, oo, rf

from refimpl.proofs.bessel import bessel_j
from refimpl.proofs.factorials import cancel_factorials
from refimpl.proofs.notation import i, j, m, n, x
from refimpl.proofs.numeric import evaluate

from support import mp


@pytest.mark.parametrize("order", [0, 1, 6, 12])
def test_bessel_functions_on_both_sides_of_the_switch(order):
    points = [-3.0, 0.0, 0.1, 7.0, 29.9, 30.1, 500.0]
    assert bessel_j(order, points) == pytest.approx(
        [float(mp.besselj(order, each)) for each in points], abs=1e-11
    )


def test_slow_sums_and_integrals():
    assert evaluate(Integral(besselj(1, x) ** 2 / x, (x, 0, oo)), {}) == pytest.approx(0.5, abs=1e-8)
    assert evaluate(Sum(1 / m**2, (m, 1, oo)), {}) == pytest.approx(np.pi**2 / 6, abs=1e-9)


@pytest.mark.parametrize(
    "expr",
    [
        binomial(2 * n + 2 * i, n) / 4**n,
        factorial2(2 * n - 1) / factorial2(2 * n + 4),
        ff(n + j + i, j) * (-1) ** (n + j) / rf(n + 1, 2 * j + 3),
        sympy.factorial(4 * n + 1) * (2 * x / 3) ** (2 * n),
    ],
)
def test_the_normal_form_of_factorials_keeps_their_value(expr):
    normal = cancel_factorials(expr)
    for point in ({n: 1, i: 0, j: 1, x: 2}, {n: 4, i: 3, j: 2, x: 5}):
        assert sympy.simplify(normal.subs(point) - expr.subs(point)) == 0
