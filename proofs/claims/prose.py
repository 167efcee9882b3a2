"""What the paper says in words about convergence. Each range is sampled, so these are never proved."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import combinations

from sympy import FiniteSet, Integer, Rational

from refimpl import series

from ..notation import Expr, P, eps, named
from ..paper_lines import TABLE_ER, SlowingAndImpedance, dispersion, product_error, static_line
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


def _change(line: SlowingAndImpedance, reference: SlowingAndImpedance) -> float:
    return max(abs(ours / theirs - 1) for ours, theirs in zip(line, reference, strict=True))


def _order_errors(order: int, widths: Iterable[str]) -> list[float]:
    return [product_error(static_line(width, order), static_line(width, 7)) for width in widths]


def _order_error_at(frequency: int, order: int, width: str) -> float:
    [line], [reference] = (
        dispersion(width, each, None, TABLE_ER, (str(frequency),), 7) for each in (order, 7)
    )
    return product_error(line, reference)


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
        "order-1-dispersive",
        "At f_n = 15, K = 1 is within 0.05% up to W/h = 1",
        _DELTA,
        Rational(5, 100),
        f"The open line with ε = {TABLE_ER}, against K = 7, at W/h = {_listed(_NARROW)}",
        lambda: (_order_error_at(15, 1, width) for width in _NARROW),
        "The bound is ours, and five times the quasi-static one.",
    ),
    _bound(
        "order-5-dispersive",
        "At f_n = 15, K = 5 is within 0.03% up to W/h = 20",
        _DELTA,
        Rational(3, 100),
        f"The open line with ε = {TABLE_ER}, against K = 7, at W/h = {_listed(_ENDS)}",
        lambda: (_order_error_at(15, 5, width) for width in _ENDS),
        "The bound is ours. Convergence is still fast, but K = 5 no longer gives five digits.",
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

_REACH = named(
    "highest whole f_n with K = 3 within 0.1%",
    r"\text{highest whole } f_n \text{ with } \delta(nZ) \le 0.1\%",
)
_REACH_LINE = f"K = 3 against K = 7, on the open line with W/h = 20 and ε = {TABLE_ER}"


def _reach_of_order_3() -> int:
    """Searched only as far as the paper's 15."""
    return next((each - 1 for each in range(1, 16) if _order_error_at(each, 3, "20") > 0.1), 15)


def _check_reach(statement: Statement, steps: Steps) -> None:
    steps.close(
        "the bound holds at f_n = 1, 2, … up to this one", int(statement[0].right), _reach_of_order_3()
    )


def _tie_reach(statement: Statement, steps: Steps) -> None:
    steps.positive("it is a frequency", statement[0].right)
    steps.close("there K = 3 errs by 0.87%", _order_error_at(int(statement[0].right), 3, "20"), 0.87, 0.01)


REACH_CORRECTED = Claim(
    "text.convergence.corrected",
    "At W/h = 20, K = 3 keeps its 0.1% only up to f_n = 3",
    [Formula(_REACH, Integer(3))],
    _REACH_LINE,
    "checked",
    _check_reach,
)

REACH = Claim(
    "text.convergence",
    "Convergence in K hardly depends on frequency up to f_n = 15",
    [Formula(_REACH, Integer(15))],
    _REACH_LINE,
    "refuted",
    _check_reach,
    _tie_reach,
    Refutation(
        REACH_CORRECTED,
        "the highest whole f_n up to which K = 3 is within 0.1% at W/h = 20",
        lambda statement: int(statement[0].right),
        _reach_of_order_3,
    ),
    note="The paper gives no figure for this claim. We read it as saying that its quasi-static bound for "
    "K = 3 still holds. At f_n = 15 that order errs by 0.87%, against 0.077% at no frequency. In a looser "
    "sense the claim stands, since K = 5 is still within 0.03%.",
)

CLAIMS = (*_BOUNDS, REACH, REACH_CORRECTED, ENTRIES, ENTRIES_CORRECTED)
