"""The paper's tables, recomputed cell by cell. A new table is one more entry of `TABLES`."""

from collections.abc import Callable
from functools import partial

from .cells import Cell, PaperTable, judge_cell
from .dispersion_table import DISPERSION_TABLE
from .paper_lines import TABLE_ER, SlowingAndImpedance, product_error, static_line
from .printed_tables import TABLE_1, TABLE_2
from .table_offset import EXPLANATION, offset_line

_DELTA_SLACK = 5
_TABLE_2_ORDER = 5


def _cells(
    table: int,
    place: dict[str, str],
    printed: str,
    width: str,
    order: int,
    gap: int | None,
    reference_order: int,
) -> list[Cell]:
    def figures(solve: Callable[[str, int, int | None], SlowingAndImpedance]) -> tuple[float, float, float]:
        line = solve(width, order, gap)
        return line.n, line.z0, product_error(line, solve(width, reference_order, None))

    columns = zip(
        ("n", "Z", "delta"),
        printed.split(),
        figures(static_line),
        figures(offset_line),
        (1, 1, _DELTA_SLACK),
        strict=False,
    )
    return [judge_cell(table, {"W/h": width, **place}, *column) for column in columns]


TABLES = {
    1: PaperTable(
        "The open line at orders K = 1, 3 and 5",
        f"Quasi-static, ε = {TABLE_ER}, η0 = 120π; δ = nZ/(nZ at K = 7) − 1, in percent.",
        EXPLANATION,
        [
            partial(_cells, 1, {"K": str(order)}, printed, width, order, None, 7)
            for width, row in TABLE_1.items()
            for order, printed in row.items()
        ],
        {"agrees": 14, "close": 40, "differs": 0},
        {},
    ),
    2: PaperTable(
        "The line between walls, as they move apart",
        f"Quasi-static, ε = {TABLE_ER}, η0 = 120π, no lid, a = W + S, and K = {_TABLE_2_ORDER}, which "
        "the paper leaves unsaid; δ = 1 − nZ/(nZ of the open line), in percent.",
        EXPLANATION,
        [
            partial(
                _cells, 2, {"S/h": str(gap or "inf")}, printed, width, _TABLE_2_ORDER, gap, _TABLE_2_ORDER
            )
            for width, row in TABLE_2.items()
            for gap, printed in row.items()
        ],
        {"agrees": 23, "close": 94, "differs": 2},
        {
            "n, W/h = 0.5, S/h = 10": "Two digits are swapped: 2.4689 fits, and gives the row's own δ.",
            "Z, W/h = 15, S/h = 100": "It exceeds the open line's 7.094, which walls cannot do. 7.093 fits.",
        },
    ),
    3: DISPERSION_TABLE,
}
