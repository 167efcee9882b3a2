"""Every small misprint of a record: a sign, a factor or an index. Its checks should catch each one."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from .claims.abbreviations import J_QL
from .deciding import counterexample
from .judging import run_check
from .notation import Expr
from .record import Claim, Formula, Statement, unfold
from .steps import Disagreement, Steps
from .termwise import pieces


class Mutant(NamedTuple):
    kind: str
    change: str
    statement: Statement


def mutants(claim: Claim) -> Iterator[Mutant]:
    """Changes that leave the value alone, such as the sign of an even function's argument, are left out."""
    for line, formula in enumerate(claim.statement):
        seen = {formula}
        for kind, change, changed in _changed_formulas(formula):
            if changed not in seen and not all(map(_same_value, formula[:2], changed[:2])):
                seen.add(changed)
                statement = [*claim.statement[:line], changed, *claim.statement[line + 1 :]]
                yield Mutant(kind, f"line {line + 1}: {change}", statement)


def objection(claim: Claim, statement: Statement) -> str | None:
    """The disagreement that a changed statement meets, if any. A check that cannot decide gives none.

    A proof must object by itself. A definition has no proof, and a refuted record fails its check whatever it
    says, so those two answer to their ties.
    """
    if claim.verdict in ("proved", "checked"):
        found = run_check(claim, statement)
        return found.reason if found.verdict == "refuted" else None
    try:
        if claim.tie is not None:
            claim.tie(statement, Steps())
    except Disagreement as found_by_tie:
        return str(found_by_tie)
    return None


def _changed_formulas(formula: Formula) -> Iterator[tuple[str, str, Formula]]:
    left, right, relation = formula
    if relation == "≤":
        # A looser bound would still be true.
        yield "sign", "the bound negated", formula._replace(right=-right)
        yield "factor", "a tenth of the bound", formula._replace(right=right / 10)
        return
    for kind, change, changed in _changes(right, whole=True):
        yield kind, change, formula._replace(right=changed)
    if not _is_name(left):
        # An equation with zero on the right may be scaled freely.
        for kind, change, changed in _changes(left, whole=right != 0):
            yield kind, change, formula._replace(left=changed)


def _is_name(expr: Expr) -> bool:
    is_entry = isinstance(expr, AppliedUndef) and all(argument.is_Atom for argument in expr.args)
    return bool(expr.is_Symbol or is_entry or isinstance(expr, sympy.Limit))


def _changes(expr: Expr, whole: bool) -> Iterator[tuple[str, str, Expr]]:
    """`whole` says that this part is a term or an argument, so its sign and size are its own."""
    if whole and isinstance(expr, sympy.Expr) and expr != 0:
        yield "sign", f"{expr} negated", -expr
        yield "factor", f"{expr} doubled", 2 * expr
    if (expr.is_Symbol and expr.is_integer) or (whole and expr == 0):
        yield "index", f"{expr} raised by one", expr + 1
    for place, part in enumerate(expr.args):
        for kind, change, changed in _changes_of_part(expr, place, part):
            yield kind, change, expr.func(*expr.args[:place], changed, *expr.args[place + 1 :])


def _changes_of_part(expr: Expr, place: int, part: Expr) -> Iterator[tuple[str, str, Expr]]:
    if isinstance(expr, sympy.Sum | sympy.Integral) and place:
        variable, lower, upper = part
        yield "index", f"{variable} from {lower + 1}", (variable, lower + 1, upper)
    elif _is_index(expr, place) and not part.is_Add:
        yield "index", f"{part} raised by one in {expr}", part + 1
    else:
        is_term = expr.is_Add or isinstance(expr, sympy.Function | sympy.Tuple)
        yield from _changes(part, whole=is_term and not _is_index(expr, place))


def _is_index(expr: Expr, place: int) -> bool:
    takes_indices = isinstance(expr, AppliedUndef | sympy.KroneckerDelta | sympy.factorial2)
    return bool(takes_indices and expr.args[place].is_integer)


def _same_value(first: Expr, second: Expr) -> bool:
    if first == second or isinstance(first, sympy.Set):
        return bool(first == second)
    ours, theirs = (pieces(unfold(side, [J_QL])) for side in (first, second))
    return ours.keys() == theirs.keys() and not any(counterexample(ours[key], theirs[key]) for key in ours)
