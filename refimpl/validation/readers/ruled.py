"""Tables drawn with bars and rules: Markdown, org-mode, and the boxes that terminals print."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from refimpl.model.errors import InputError
from refimpl.validation.cells import is_number
from refimpl.validation.limits import MAX_COLUMNS
from refimpl.validation.readers.grid import Layout, Row, count_known, heading_texts, miscount, to_sheet
from refimpl.validation.readers.sheet import Sheet

_BARS = "|│┃║┆"
_BAR = re.compile(rf"(?<!\\)[{_BARS}]")
_RULE = re.compile(r"(?=.*[-=–—\u2500-\u257f])[-=–—:+| \t\u2500-\u257f]+")
_JOINT = re.compile(r"[|+\u2502-\u254f\u2551-\u257f]")
_QUOTATION = re.compile(r"\A(?:\s*>)+")
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,3}|`+|\$)(\S(?:.*\S)?)\1|\"([^\"]*)\"")
_LONGEST_CELL = 1000


class _Table(NamedTuple):
    top: Row
    body: list[Row]


def recognises(lines: Sequence[str]) -> bool:
    """A line with a bar in it, and under that a rule with a joint."""
    texts = [_bare(line) for line in lines]
    return any(_starts(line, below) and _may_head(_cells(line)) for line, below in pairwise(texts))


def read(lines: Sequence[str], requests: Sequence[str]) -> Sheet:
    tables, skipped = _tables([_bare(line) for line in lines])
    known = [count_known(heading_texts(table.top.cells), requests) for table in tables]
    best = tables[known.index(max(known))]
    grid = [best.top]
    for table, count in zip(tables, known, strict=True):
        if table.top.cells == best.top.cells:
            grid += table.body
        elif count >= min(2, max(known)) or (count and len(table.top.cells) == len(best.top.cells)):
            raise InputError(
                f"rows {best.top.number} and {table.top.number} start tables with different headings: "
                "give each table a file of its own."
            )
        else:
            skipped += [table.top, *table.body]
    layout = Layout(0, 1, max(known))
    return to_sheet("table with bars", grid, layout, len(best.top.cells), skipped, comments=False)


def _tables(lines: Sequence[str]) -> tuple[list[_Table], list[Row]]:
    """The tables, and the text around them."""
    tables: list[_Table] = []
    skipped = []
    is_inside = is_under_headings = False
    for number, (line, below) in enumerate(zip(lines, [*lines[1:], ""], strict=True), 1):
        # Further down, dashes may stand for missing results.
        if _is_rule(line) and (is_under_headings or not is_inside or not _may_be_missing(line)):
            is_under_headings = False
            continue
        cells, has_bar = _cells(line), _BAR.search(line) is not None
        parts = cells if has_bar else re.split(r"[\s,;]+", line)
        numbers = sum(map(is_number, parts))
        is_under_headings = not is_inside and _starts(line, below) and _may_head(cells)
        if is_under_headings:
            tables.append(_Table(Row(number, cells), []))
            is_inside = True
        elif tables and ((is_inside or numbers) if has_bar else (is_inside and 2 * numbers >= len(parts))):
            if any(cells):
                width = len(tables[-1].top.cells)
                tables[-1].body.append(Row(number, cells, _fault(cells, width)))
        else:
            is_inside = False
            if line and not line.startswith(("```", "~~~")):
                skipped.append(Row(number, [line]))
    return tables, skipped


def _starts(line: str, below: str) -> bool:
    if not _is_rule(below) or _is_rule(line) or not _BAR.search(line):
        return False
    return bool(_JOINT.search(below) or (line[0] in _BARS and line[-1] in _BARS))


def _may_head(cells: Sequence[str]) -> bool:
    numbers = sum(map(is_number, cells[:MAX_COLUMNS]))
    return not numbers or count_known(cells[:MAX_COLUMNS]) > numbers


def _fault(cells: Sequence[str], width: int) -> str:
    return "" if len(cells) >= width else f"{miscount(len(cells), width)}, so look for a missing bar"


def _bare(line: str) -> str:
    return _QUOTATION.sub("", line).strip()


def _is_rule(line: str) -> bool:
    return _RULE.fullmatch(line) is not None and bool(line.strip(f"{_BARS} \t"))


def _may_be_missing(line: str) -> bool:
    return _BAR.search(line) is not None and re.search(r"[-–—] | [-–—]|\|-\|", line) is not None


def _cells(line: str) -> list[str]:
    cells = _BAR.split(line)
    cells = cells[not cells[0] : len(cells) - (len(cells) > 1 and not cells[-1])]
    return [_plain(cell.strip().replace("\\|", "|")) for cell in cells]


def _plain(cell: str) -> str:
    while len(cell) < _LONGEST_CELL and (match := _EMPHASIS.fullmatch(cell)) and cell.strip("*_"):
        if match[1] and match[1] in match[2]:
            break
        cell = match[2] or match[3]
    return cell.replace("\\_", "_").replace("\\[", "[").replace("\\]", "]")
