"""CSV, TSV, and columns set apart by spaces."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from refimpl.model.errors import InputError
from refimpl.validation.cells import Cell, is_number
from refimpl.validation.limits import MAX_COLUMNS, MAX_PREAMBLE, MAX_ROWS, check_rows
from refimpl.validation.readers.grid import find_layout, to_sheet, trimmed
from refimpl.validation.readers.sheet import Hints, Sheet

# In order of preference: a comma may be decimal, and a space may be anything.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_DECLARED = re.compile(r'\A"?sep=([\t;|,])"?[\t;|,]*$', re.IGNORECASE | re.MULTILINE)
# Quoted text, or a word with any unit in brackets after it.
_WORD = re.compile(r'"([^"\n]*)"|(\S+(?: (?:\[[^\[\]]{0,20}\]|\([^\W\d][^()]{0,20}\)))?)')
_SAMPLE_ROWS = MAX_PREAMBLE + 20


def read(text: str, hints: Hints) -> Sheet:
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text, candidate, hints))
    grid = list(islice(_rows(text, separator), MAX_ROWS + MAX_PREAMBLE + 1))
    check_rows(len(grid) - MAX_PREAMBLE)
    return to_sheet(f"table with {_SEPARATORS[separator]}", grid, hints.columns, gaps_show=separator != " ")


def _fit(text: str, separator: str, hints: Hints) -> tuple[int, int]:
    """How many headings this separator brings out, and then how many numbers under them."""
    grid: list[tuple[int, list[Cell]]] = []
    broken = False
    try:
        grid.extend(islice(_rows(text, separator), _SAMPLE_ROWS))
    except InputError:
        broken = True  # The rows before an open quote still tell the separator.
    layout = find_layout(grid, hints.columns)
    rows = [cells for _, cells in grid[layout.body :][:20]]
    if layout.heading is not None:
        rows = [cells for cells in rows if len(cells) <= len(grid[layout.heading][1])]
    numbers = sum(is_number(cell) for cells in rows for cell in cells[:MAX_COLUMNS])
    return layout.recognised if numbers or broken else 0, numbers or layout.recognised - MAX_COLUMNS


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[Cell]]]:
    for number, cells in _words(text) if separator == " " else _fields(text, separator):
        if row := list(trimmed(cells)):
            yield number, row


def _words(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(io.StringIO(text), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(line)]
        if len(words) > 1 and words[0] in ("#", "%", "!"):
            words[:2] = [" ".join(words[:2])]
        yield number, words


def _fields(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    # An open quote would swallow the rows after it, and the reader would not complain.
    end = "\ue000"
    lines = io.StringIO(f"{text}\n{end}")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells == [end]:
                return
            if cells and cells[-1].endswith(end):
                break
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        pass
    raise InputError(f"row {number} has a quote that is never closed, or a cell too long to read.")
