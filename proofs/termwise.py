"""An expression as a set of integrands, each under its own sums and integrals.

This takes sums and integrals to be linear and to commute. A proof that relies on it names the lemma why.
"""

from collections.abc import Callable, Iterable
from typing import TypeAlias

import sympy

from .notation import Expr

# Each operator is (Sum or Integral, variable, lower, upper).
Operators: TypeAlias = frozenset[tuple[Expr, Expr, Expr, Expr]]


def pieces(expr: Expr) -> dict[Operators, Expr]:
    found: dict[Operators, Expr] = {}
    for operators, integrand in _walk(sympy.sympify(expr)):
        found[operators] = found.get(operators, 0) + integrand
    return found


def _walk(expr: Expr) -> Iterable[tuple[Operators, Expr]]:
    nested = [part for part in expr.args if part.has(sympy.Sum, sympy.Integral)]
    if isinstance(expr, sympy.Sum | sympy.Integral):
        own = frozenset((expr.func, *limit) for limit in expr.limits)
        return [(own | operators, integrand) for operators, integrand in _walk(expr.function)]
    if expr.is_Add and nested:
        return [piece for term in expr.args for piece in _walk(term)]
    if expr.is_Mul and len(nested) == 1:
        outside = sympy.Mul(*(factor for factor in expr.args if factor is not nested[0]))
        return [(operators, outside * integrand) for operators, integrand in _walk(nested[0])]
    return [(frozenset(), expr)]


def summand(expr: Expr) -> Expr:
    """What stands under the one sum or integral of `expr`, with the factors outside it."""
    [integrand] = pieces(expr).values()
    return integrand


def describe(operators: Operators) -> str:
    signs = {sympy.Sum: "Σ", sympy.Integral: "∫"}
    return " ".join(sorted(f"{signs[kind]}({v} from {low} to {high})" for kind, v, low, high in operators))


def carry_out(expr: Expr, wanted: Iterable[tuple[Expr, ...]], rule: Callable[[Expr], Expr]) -> Expr:
    """Do the `wanted` operators wherever they all occur: `rule` gives the result from the integrand."""
    done, total = frozenset(wanted), sympy.S.Zero
    for operators, integrand in pieces(expr).items():
        if done <= operators:
            operators, integrand = operators - done, rule(integrand)
        for kind, *limit in sorted(operators, key=str):
            integrand = kind(integrand, tuple(limit)) if integrand != 0 else integrand
        total += integrand
    return total
