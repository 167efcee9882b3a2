"""Cancelling factorials with symbolic arguments, where sympy's gammasimp stops short."""

import sympy
from sympy import Rational, gamma

from .notation import Expr

KINDS = (sympy.binomial, sympy.ff, sympy.rf, sympy.factorial, sympy.factorial2)


def cancel_factorials(ratio: Expr) -> Expr:
    """Write each factorial through Γ in one normal form, so that equal ones cancel."""
    in_gamma = ratio.replace(lambda part: isinstance(part, KINDS), lambda part: part.rewrite(gamma))
    powers, rational = sympy.S.One, sympy.S.One
    for factor in sympy.Mul.make_args(in_gamma.replace(gamma, _normal_form)):
        base, power = factor.as_base_exp()
        if power.is_Integer:
            rational *= factor
        else:
            for part in sympy.Mul.make_args(base):
                primes = sympy.factorrat(part) if part.is_Rational else {part: 1}
                powers *= sympy.Mul(*(prime ** (times * power) for prime, times in primes.items()))
    merged = sympy.powsimp(powers, combine="exp")
    merged = merged.replace(sympy.Pow, lambda base, power: base ** sympy.expand(power))
    return sympy.Mul(*map(sympy.factor, sympy.Mul.make_args(rational))) * merged


def _normal_form(argument: Expr) -> Expr:
    """By Legendre's duplication and Γ(x + 1) = xΓ(x): coefficients not all even, and a constant in (0, 1]."""
    argument = sympy.expand(argument)
    constant, rest = argument.as_coeff_Add()
    if rest != 0 and (rest / 2).expand().is_integer:
        halves = _normal_form(argument / 2) * _normal_form(argument / 2 + Rational(1, 2))
        return 2 ** (argument - 1) * halves / sympy.sqrt(sympy.pi)
    shift = sympy.ceiling(constant) - 1
    return sympy.rf(argument - shift, shift) * gamma(argument - shift)
