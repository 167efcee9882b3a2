"""Lines split at a tab, semicolon, bar or comma, with quotes as spreadsheets write them."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.validation.cells import is_number, text_of
from refimpl.validation.limits import MAX_COLUMNS
from refimpl.validation.readers.grid import (
    MARK,
    Grid,
    Layout,
    Row,
    find_layout,
    is_comment,
    is_rule,
    miscount,
    trimmed,
    usual,
)
from refimpl.validation.units import is_unit

_STRAY_QUOTE = "it has a quote that is never closed, so close it or remove it"
_MOST_LINES_IN_A_ROW = 50
_BRACKET = re.compile(r"[(\[{]")


def split(lines: Sequence[str], separator: str, requests: Sequence[str]) -> tuple[Grid, Layout]:
    grid = [row for row in _rows(lines, separator) if trimmed(row.cells)]
    layout = find_layout(grid, requests)
    top = layout.body if layout.heading is None else layout.heading
    table = [i for i in range(top, len(grid)) if i == layout.heading or _is_data(grid[i])]
    if separator == "\t" and _pads_with_tabs([grid[i] for i in table]):
        for i in range(top, len(grid)):
            grid[i] = grid[i]._replace(cells=[cell for cell in grid[i].cells if cell])
    elif separator == "," and layout.heading is not None and len(table) > 1:
        grid[top] = _rejoined(grid[top], lines[grid[top].number - 1], [grid[i] for i in table[1:]])
        for i in _shifted(grid, table):
            count = miscount(len(grid[i].cells), len(grid[top].cells))
            grid[i] = grid[i]._replace(fault=f"{count}, so look for a decimal comma")
    return grid, layout


def check_headings(grid: Grid, layout: Layout) -> None:
    """Rows may stop short of the last heading. If all do, a separator may have cut a heading in two."""
    if layout.heading is None:
        return
    number, cells, _ = grid[layout.heading]
    texts = [text_of(cell) for cell in trimmed(cells)]
    widest = max((len(row.cells) for row in grid[layout.body :] if _is_data(row)), default=len(texts))
    for text in texts[1 : widest + 1] if widest < len(texts) else ():
        if text[:1].isdigit() or is_unit(text):
            raise InputError(
                f"row {number} has more headings than any row has cells, and {quoted(text)} may be the end "
                "of the heading before it: put each heading in double quotes."
            )


def _is_data(row: Row) -> bool:
    return not (row.fault or is_comment(row.cells)) and (is_number(row.cells[0]) or not is_rule(row.cells))


def _rows(lines: Sequence[str], separator: str) -> Iterator[Row]:
    index = 0
    while index < len(lines):
        line, taken = lines[index], 1
        cells = _cells(line, separator)
        if cells is None and not MARK.match(line):
            cells, taken = _over_several_lines(lines[index : index + _MOST_LINES_IN_A_ROW], separator)
        if cells is None:
            yield Row(index + 1, line.split(separator, MAX_COLUMNS), _STRAY_QUOTE)
        else:
            yield Row(index + 1, cells)
        index += taken


@cache
def _field(separator: str) -> re.Pattern[str]:
    """One cell and its end. A quote counts only at the start of a cell, as 5" is five inches."""
    s = re.escape(separator)
    space = "[ ]*+" if separator == "\t" else r"[ \t]*+"
    double = rf'"((?:[^"]++|"")*+)"( [^"{s}\n]*+)?'
    return re.compile(rf"""{space}(?:{double}|'([^'\n]*+)'|(?!")([^{s}\n]*+)){space}({s}|\Z)""")


def _cells(line: str, separator: str) -> list[str] | None:
    """None if its quotes do not pair up."""
    if '"' not in line and "'" not in line:
        cells = [cell.strip() for cell in line.split(separator)]
        return _bracketed(line, separator, cells) if separator in ",;" and _BRACKET.search(line) else cells
    # CST puts its comment mark outside the first heading's quotes.
    mark = MARK.match(line)
    lead = mark[0] if mark and line.startswith('"', mark.end()) else ""
    cells, position, field = [], len(lead), _field(separator)
    while match := field.match(line, position):
        double, rest, single, bare, end = match.groups()
        text = single or bare or "" if double is None else double.replace('""', '"') + (rest or "")
        cells.append(text.strip())
        if not end:
            return [lead.strip() + cells[0], *cells[1:]]
        position = match.end()
    return None


def _over_several_lines(lines: Sequence[str], separator: str) -> tuple[list[str] | None, int]:
    """A quoted cell may hold line breaks. But two stray quotes must not swallow the rows between them."""
    for end in range(2, len(lines) + 1):
        if '"' in lines[end - 1] and (cells := _cells("\n".join(lines[:end]), separator)):
            apart = (line.replace('"', "").split(separator) for line in lines[:end])
            rows = sum(len(parts) >= len(cells) and any(map(is_number, parts)) for parts in apart)
            return (cells, end) if rows < 2 else (None, 1)
    return None, 1


def _bracketed(line: str, separator: str, cells: list[str]) -> list[str]:
    """In a line of headings, a separator inside brackets is part of its heading, as in re(Z(1,1))."""
    if is_number(cells[0]) or is_number(cells[-1]) or len(cells) > 4 * MAX_COLUMNS:
        return cells
    joined: list[list[str]] = []
    depth = 0
    for part in line.split(separator):
        if depth <= 0:
            joined.append([])
        joined[-1].append(part)
        depth = max(depth, 0) + sum(map(part.count, "([{")) - sum(map(part.count, ")]}"))
    headings = [separator.join(parts).strip() for parts in joined]
    return cells if depth > 0 or any(map(is_number, headings)) else headings


def _pads_with_tabs(table: Grid) -> bool:
    """Whether runs of tabs only line the columns up: each row has as many filled cells, in other places."""
    places = {tuple(i for i, cell in enumerate(row.cells) if cell) for row in table}
    is_ragged = len({len(row.cells) for row in table}) > 1
    return len(places) > 1 and len(set(map(len, places))) == 1 and is_ragged


def _rejoined(top: Row, line: str, body: Grid) -> Row:
    """A space after only some commas shows those to be inside headings, as in "W, mm,Z0, ohm"."""
    cells = [cell.strip() for cell in re.split(r",(?! )", line)]
    fits = '"' not in line and 1 < len(cells) == max(len(row.cells) for row in body) < len(trimmed(top.cells))
    return top._replace(cells=cells) if fits else top


def _shifted(grid: Grid, table: Sequence[int]) -> list[int]:
    """The rows in which one comma too many has pushed a cell into a last column that is often empty."""
    top, *body = (grid[i].cells for i in table)
    width, last = usual(map(len, (top, *body))), len(trimmed(top))
    if width < len(top) or not any(len(cells) == width and len(trimmed(cells)) < last for cells in body):
        return []
    return [i for i in table[1:] if len(grid[i].cells) > width and len(trimmed(grid[i].cells)) == last]
