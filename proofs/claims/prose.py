"""What the paper says in words about convergence. Each range is sampled, so these are never proved."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import combinations

from sympy import FiniteSet, Rational

from refimpl import series

from ..full_wave import Mode
from ..notation import Expr, P, eps, named
from ..paper_lines import product_error, static_line
from ..record import Claim, Formula, Refutation, Statement
from ..steps import Steps
from .quasi_static import EQ_4_CORRECTED, symmetric, with_4
from .system import EQ_2A, system_matrix
from .ties import computed

_NARROW = ("0.1", "0.5", "1")
_WIDTHS = (*_NARROW, "3", "5", "10", "15", "20")
_ENDS = ("0.1", "3", "20")
_ERS = ("1.01", "9.6", "20")
_DELTA = named("delta(nZ) in %", r"\delta(nZ),\ \%")
_CHANGE = named("relative change in n and Z", r"\max\left(|\Delta n|/n,\ |\Delta Z|/Z\right)")


def _bound(
    name: str,
    title: str,
    size: Expr,
    bound: Expr,
    sampled: str,
    values: Callable[[], Iterable[float]],
    note: str = "",
) -> Claim:
    def check(statement: Statement, steps: Steps) -> None:
        steps.at_most("over the sample", max(values()), float(statement[0].right))

    return Claim(f"text.{name}", title, [Formula(size, bound, "≤")], sampled, "checked", check, note=note)


def _listed(values: Iterable[str]) -> str:
    return ", ".join(values)


def _change(line: Mode, reference: Mode) -> float:
    return max(abs(ours / theirs - 1) for ours, theirs in zip(line, reference, strict=True))


def _order_errors(order: int, widths: Iterable[str]) -> list[float]:
    return [product_error(static_line(width, order), static_line(width, 7)) for width in widths]


def _coupling(width: str) -> list[float]:
    def entry(row: int, column: int) -> float:
        return computed(series.P_ql, row, column, width=width, height=1, er=9.6)

    return [
        abs(entry(row, column)) / (entry(row, row) * entry(column, column)) ** 0.5
        for row, column in combinations(range(3), 2)
    ]


_COUPLING = named("|P(q, l)|/sqrt(P(q, q)*P(l, l))", r"|P_{q,l}|\big/\sqrt{P_{q,q}P_{l,l}}")

_BOUNDS = (
    _bound(
        "order-1",
        "K = 1 is within 0.01% up to W/h = 1",
        _DELTA,
        Rational(1, 100),
        f"Against K = 7, at W/h = {_listed(_NARROW)}",
        partial(_order_errors, 1, _NARROW),
    ),
    _bound(
        "order-3",
        "K = 3 is within 0.1% up to W/h = 20",
        _DELTA,
        Rational(1, 10),
        f"Against K = 7, at W/h = {_listed(_WIDTHS)}",
        partial(_order_errors, 3, _WIDTHS),
    ),
    _bound(
        "order-5",
        "From K = 5 on, five digits stay the same",
        _CHANGE,
        Rational(5, 10**5),
        f"K = 5 against K = 15, at W/h = {_listed(_ENDS)} and ε = {_listed(_ERS)}",
        lambda: (
            _change(static_line(width, 5, er=er), static_line(width, 15, er=er))
            for width in _ENDS
            for er in _ERS
        ),
        "Five digits are read as a relative 5e-5.",
    ),
    _bound(
        "walls",
        "Walls at S/h = 150 to 250 give the open line to four or five digits",
        _CHANGE,
        Rational(5, 10**4),
        f"K = 5, at S/h = 150 and 250, W/h = {_listed(_ENDS)} and ε = {_listed(_ERS)}",
        lambda: (
            _change(static_line(width, 5, gap, er), static_line(width, 5, er=er))
            for width in _ENDS
            for er in _ERS
            for gap in (150, 250)
        ),
        "Four digits are read as a relative 5e-4.",
    ),
    _bound(
        "diagonal",
        "The matrices are nearly diagonal, for a narrow strip",
        _COUPLING,
        Rational(1, 50),
        f"q < l ≤ 2 and ε = 9.6, at W/h = {_listed(_NARROW)}",
        lambda: (value for width in _NARROW for value in _coupling(width)),
        "The paper gives neither a figure nor a range, so the bound is ours.",
    ),
    _bound(
        "diagonal-wide",
        "For a wide strip the diagonal leads only modestly",
        _COUPLING,
        Rational(1, 2),
        "q < l ≤ 2 and ε = 9.6, at W/h = 20",
        partial(_coupling, "20"),
        "The bound is ours. The entries off the diagonal are not negligible here: K = 1 errs by 11% in nZ.",
    ),
)


def _entries_at_order_3() -> Expr:
    matrix = with_4(system_matrix(EQ_2A.statement, 1))
    return FiniteSet(*(entry for entry in symmetric(matrix).atoms(P) if entry.has(eps)))


def _check_entries(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_2A, EQ_4_CORRECTED)
    steps.same_set(
        "these are the P_ql in the matrix of (2a) at K = 3", statement[0].right, _entries_at_order_3()
    )


_NEEDED = named("entries needed", r"\text{entries needed}")

ENTRIES_CORRECTED = Claim(
    "text.entries.corrected",
    "K = 3 needs no P_02",
    [Formula(_NEEDED, FiniteSet(P(0, 0, eps), P(0, 1, eps), P(1, 1, eps)))],
    "P_ql = P_lq. Each is also needed at ε = 1",
    "proved",
    _check_entries,
)

ENTRIES = Claim(
    "text.entries",
    "K = 3 needs P_00, P_11, P_01 and P_02",
    [Formula(_NEEDED, FiniteSet(P(0, 0, eps), P(1, 1, eps), P(0, 1, eps), P(0, 2, eps)))],
    "P_ql = P_lq",
    "refuted",
    _check_entries,
    lambda statement, steps: steps.same_set(
        "it is the correction and P_02",
        statement[0].right,
        FiniteSet(*ENTRIES_CORRECTED.right.args, P(0, 2, eps)),
    ),
    Refutation(
        ENTRIES_CORRECTED,
        "the number of functions, against that in the matrix",
        lambda statement: len(statement[0].right),
        lambda: len(_entries_at_order_3()),
    ),
    note="P_02 first appears at K = 5. Computing it needlessly does no harm to n or Z.",
)

CLAIMS = (*_BOUNDS, ENTRIES, ENTRIES_CORRECTED)
