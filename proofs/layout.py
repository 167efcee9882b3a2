"""A formula's pieces as rows of text, broken to a width, with marks where it differs from another."""

import unicodedata
from difflib import SequenceMatcher
from typing import NamedTuple

from .display import BAR, DOT, formula_pieces
from .record import Formula
from .spelling import Spelling

_INDENT = 4


class _Column(NamedTuple):
    """`rows` are the top, the middle, the bottom and the mark, all of one width."""

    rows: tuple[str, ...]
    cost: int | None = None
    is_factor: bool = False


def formula_rows(formula: Formula, other: Formula, width: int, spell: Spelling) -> tuple[list[str], int]:
    """The rows, and which of them has the left side. A blank row parts the lines of a long formula."""
    columns = _columns(formula, other, spell)
    lines = []
    while _length(columns) > width and (end := _best_break(columns, width)):
        lines.append(columns[:end])
        indent = [_column("", " " * (_INDENT - 1), "")]
        times = [_column("", spell("×"), "")] * columns[end].is_factor
        first = [] if columns[end].rows[1] == spell(DOT) else [columns[end]._replace(cost=None)]
        columns = [*indent, *times, *first, *columns[end + 1 :]]
    rows: list[str] = []
    for line in [*lines, columns]:
        joined = [" ".join(row).rstrip() for row in zip(*(column.rows for column in line), strict=True)]
        rows += [""] * bool(rows) + [row for row in joined if row]
    has_top = any(column.rows[0].strip() for column in (lines or [columns])[0])
    return rows, int(has_top)


def _columns(formula: Formula, other: Formula, spell: Spelling) -> list[_Column]:
    pieces = formula_pieces(formula)
    matcher = SequenceMatcher(None, [p[:3] for p in pieces], [p[:3] for p in formula_pieces(other)], False)
    shared = {start + step for start, _, size in matcher.get_matching_blocks() for step in range(size)}
    columns = []
    for number, (top, middle, bottom, cost) in enumerate(pieces):
        above, below = spell(top), spell(bottom)
        centre = spell(BAR * max(_width(above), _width(below)) if middle == BAR else middle)
        if middle == BAR and len(centre) == 1:
            # A bar this short would pass for a minus sign.
            centre *= 3
        rows = _column(above, centre, below, " " if number in shared else "^").rows
        columns.append(_Column(rows, cost, middle not in ("+", "−", formula.relation)))
    return columns


def _column(top: str, middle: str, bottom: str, mark: str = " ") -> _Column:
    width = max(map(_width, (top, middle, bottom)))

    def centred(text: str) -> str:
        spare = width - _width(text)
        return " " * (spare // 2) + text + " " * (spare - spare // 2)

    return _Column((centred(top), centred(middle), centred(bottom), mark * width))


def _best_break(columns: list[_Column], width: int) -> int:
    """The cheapest place that fits, or 0 if none does. A line is left nearly empty only as a last resort."""
    places = [
        (_length(columns[:end]) < width // 3, column.cost, -end)
        for end, column in enumerate(columns)
        if column.cost is not None and _length(columns[:end]) <= width
    ]
    return -min(places)[2] if places else 0


def _length(columns: list[_Column]) -> int:
    return sum(_width(column.rows[1]) + 1 for column in columns) - 1


def _width(text: str) -> int:
    """The tilde of α̃ takes no column."""
    return sum(not unicodedata.combining(character) for character in text)
