"""A record's formulas as plain text, and as LaTeX that GitHub typesets."""

import re

import sympy
from sympy.core.function import AppliedUndef

from .notation import LATEX, Expr
from .record import Formula

_RELATIONS = {"=": "=", "≈": r"\approx", "→": r"\to", "≤": r"\le"}


def as_text(formula: Formula) -> str:
    return f"{formula.left} {formula.relation} {formula.right}".replace("**", "^")


def as_latex(formula: Formula) -> str:
    return f"{_latex(formula.left)} {_RELATIONS[formula.relation]} {_latex(formula.right)}"


def _latex(expr: Expr) -> str:
    names = dict(LATEX)

    def with_stand_ins(part: Expr) -> Expr:
        """Where sympy's own layout will not do, put a symbol whose name is the LaTeX wanted."""
        is_product = part.is_Mul and part.has(sympy.Sum, sympy.Integral)
        if is_product and part.as_coeff_Mul()[0] < 0:
            return -with_stand_ins(-part)
        if is_product or isinstance(part, AppliedUndef):
            stand_in = sympy.Symbol(f"~{part}")
            names[stand_in] = _product(part) if is_product else _call(part)
            return stand_in
        if not part.has(AppliedUndef, sympy.Sum, sympy.Integral):
            return part
        return part.func(*map(with_stand_ins, part.args))

    text = sympy.latex(with_stand_ins(expr), symbol_names=names, ln_notation=True)
    # GitHub refuses \operatorname.
    return str(text).replace(r"\operatorname", r"\mathrm")


def _product(product: Expr) -> str:
    """Factors stand before a sum or an integral; sympy would put it in the numerator of a fraction."""
    [large] = (factor for factor in product.args if factor.has(sympy.Sum, sympy.Integral))
    factors = sympy.Mul(*(factor for factor in product.args if factor is not large))
    inner = rf"\left[{_latex(large)}\right]" if large.is_Add else _latex(large)
    return f"{_latex(factors)} {inner}"


def _call(call: Expr) -> str:
    return re.sub(r"#(\d)", lambda found: _latex(call.args[int(found[1])]), LATEX[call.func])
