"""Table 3, the error of the quasi-static nZ at a frequency, and the conventions that it fits."""

from dataclasses import replace
from functools import partial

from .cells import Cell, PaperTable, judge_cell
from .paper_lines import dispersion, product_error
from .printed_tables import TABLE_3, TABLE_3_FREQUENCIES
from .table_offset import FAR_GAP

# Fitted: the paper gives no order for this table.
ORDER = 1
FLOOR = 0.001
_SLACK = 6


def quasi_static_errors(width: str, er: str, order: int | None, gap: int | None, digits: int) -> list[float]:
    """1 − n0 Z0/(nZ) in percent, at each frequency of the table."""
    still, *moving = dispersion(width, order, gap, er, ("0", *TABLE_3_FREQUENCIES), digits)
    return [product_error(still, line) for line in moving]


def row_cells(width: str, er: str, printed: str, order: int = ORDER, gap: int | None = FAR_GAP) -> list[Cell]:
    columns = zip(
        TABLE_3_FREQUENCIES, printed.split(), quasi_static_errors(width, er, order, gap, 9), strict=True
    )
    return [
        judge_cell(
            3, {"W/h": width, "er": er, "f_n": frequency}, "delta", figure, error, max(error, FLOOR), _SLACK
        )
        for frequency, figure, error in columns
    ]


def with_converged(row: list[Cell]) -> list[Cell]:
    """Beside each cell, the open line with no truncation."""
    errors = quasi_static_errors(row[0].place["W/h"], row[0].place["er"], None, None, 6)
    return [replace(cell, converged=f"{error:.3f}") for cell, error in zip(row, errors, strict=True)]


DISPERSION_TABLE = PaperTable(
    "The error of the quasi-static approximation",
    f"δ = 1 − n0 Z0/(nZ), in percent, with n0 Z0 quasi-static, Z the power–current impedance, K = {ORDER}, "
    f"no lid and walls at S/h = {FAR_GAP}. The paper states neither the impedance, the order nor the walls: "
    "we chose the first two to fit, and the walls are those fitted to Tables 1 and 2. A converged value is "
    "that of the open line with no truncation, and is the one to use.",
    f"Table 3 prints no δ below {FLOOR}, and scatters to both sides of the computed values by up to about "
    "0.005, the fifth digit of nZ. That suggests numerical error in the paper's nZ, which we cannot confirm. "
    f"A close δ is within {_SLACK / 1000} of the computed one, raised to that floor. We set this tolerance "
    "from the scatter; the cells that differ miss by more than twice as much.",
    [
        partial(row_cells, width, er, printed)
        for width, rows in TABLE_3.items()
        for er, printed in rows.items()
    ],
    {"agrees": 44, "close": 143, "differs": 5},
    {
        "delta, W/h = 1, er = 20, f_n = 4": "Two digits are swapped: 2.538 fits.",
        "delta, W/h = 6, er = 9.6, f_n = 3": "About 1.80 fits. It may be 1.803 with two digits swapped.",
        "delta, W/h = 6, er = 9.6, f_n = 5": "About 3.96 fits. No slip of one digit explains it.",
        "delta, W/h = 10, er = 9.6, f_n = 2": "About 1.15 fits. It may be 1.157 with one digit changed.",
        "delta, W/h = 10, er = 9.6, f_n = 4": "About 3.19 fits. It may be 3.193 with one digit changed.",
    },
    with_converged,
)
