"""Whether two expressions are equal for all values: sympy's proof that they are, or a point where not."""

import cmath
import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import sympy
from sympy.core.function import AppliedUndef

from .factorials import KINDS, cancel_factorials
from .notation import Expr
from .numeric import Values, evaluate

_POINTS = 8
# So that a counterexample is a line that could be built.
_LEAST = {"eps": 1.3, "n": 1.1, "W": 1.0, "a": 2.0, "b": 2.0, "q_eps": 0.0}


def reduces_to_zero(left: Expr, right: Expr) -> bool:
    """False means only that sympy could not show it."""
    difference = left - right
    if difference == 0:
        return True
    if difference.has(*KINDS) and right != 0:
        return bool(sympy.simplify(cancel_factorials(left / right)) == 1)
    return any(reduce(difference) == 0 for reduce in _REDUCTIONS)


def _as_one_fraction(expr: Expr) -> Expr:
    return sympy.expand(sympy.together(expr).as_numer_denom()[0])


def _split_logarithms(expr: Expr) -> Expr:
    return expr.replace(sympy.log, lambda argument: sympy.expand_log(sympy.log(sympy.factor(argument))))


_REDUCTIONS: tuple[Callable[[Expr], Expr], ...] = (
    _as_one_fraction,
    lambda expr: _as_one_fraction(_split_logarithms(expr)),
    lambda expr: _as_one_fraction(expr.rewrite(sympy.coth, sympy.exp)),
    sympy.simplify,
)


def counterexample(left: Expr, right: Expr) -> str | None:
    for values, where in sample_points(left, right):
        first, second = complex(evaluate(left, values)), complex(evaluate(right, values))
        one_is_undefined = cmath.isfinite(first) != cmath.isfinite(second)
        if one_is_undefined or abs(first - second) > 1e-11 + 1e-6 * min(abs(first), abs(second)):
            return f"{number_text(first)} against {number_text(second)}{where}"
    return None


def sample_points(*exprs: Expr) -> Iterator[tuple[Values, str]]:
    """Values that meet the symbols' assumptions. A function with no definition gets an arbitrary one."""
    together = sympy.Tuple(*exprs)
    symbols = sorted(together.free_symbols, key=str)
    functions = {call.func: partial(_arbitrary, call.name) for call in together.atoms(AppliedUndef)}
    for point in range(_POINTS):
        values = {symbol: _value(symbol, point) for symbol in symbols}
        where = ", ".join(f"{symbol} = {value:g}" for symbol, value in values.items())
        yield {**values, **functions}, where and f" at {where}"


def _value(symbol: Expr, point: int) -> float:
    chance = random.Random(f"{symbol.name} {point}").random()
    if symbol.is_integer:
        # Many terms vanish until n reaches q + l.
        return int(3 * chance) + int(bool(symbol.is_positive)) + point % 4 * (str(symbol) == "n")
    return round(_LEAST.get(symbol.name, 0.3) + chance, 2)


def _arbitrary(name: str, *arguments: Any) -> Any:
    phases = random.Random(name)
    return 2 + np.sin(phases.random() + sum(phases.random() * argument for argument in arguments))


def number_text(number: complex) -> str:
    if not cmath.isfinite(number):
        return "no finite value"
    return f"{number.real:.6g}" if abs(number.imag) <= 1e-12 * abs(number) else f"{number:.6g}"
