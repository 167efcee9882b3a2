"""A table in text, and the choice of what sets its cells apart."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from refimpl.model.errors import InputError
from refimpl.validation.cells import Cell, Figure, Notation, is_number, is_placeholder, text_of
from refimpl.validation.limits import MAX_COLUMNS, MAX_PREAMBLE, MAX_ROWS, check_columns, check_rows
from refimpl.validation.readers import aligned, cst, ruled, separated
from refimpl.validation.readers.grid import (
    COMMENT,
    Grid,
    Layout,
    heading_texts,
    is_comment,
    is_rule,
    to_sheet,
    trimmed,
    usual,
)
from refimpl.validation.readers.sheet import Hints, Sheet
from refimpl.validation.units import is_unit

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_NAMED = {"tab": "\t", "\\t": "\t", "space": " "}
_DECLARED = re.compile(r'\A"?sep=([\t;|, ]|tab|\\t|space)"?[\t;|, ]*$', re.IGNORECASE | re.MULTILINE)
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_NUMBER = re.compile(r"(?<![\w(\[])[0-9]")
_QUOTED = re.compile(r'"[^"]*"')
# A line that leaves a quote open, with what follows until it is closed.
_MULTILINE = re.compile(r'^(?:[^"\n]*+"[^"\n]*+")*+[^"\n]*+"[^"]*+"', re.MULTILINE)
_SAMPLE_LINES = MAX_PREAMBLE + 50
_SAMPLE_WIDTH = 50 * MAX_COLUMNS


class _Trial(NamedTuple):
    """How well a separator splits the first rows. `top` is the headings' line, or 0 if there are none."""

    separator: str
    top: int = 0
    known: int = 0
    numbers: int = 0
    width: int = 0
    is_regular: bool = False
    is_glued: bool = False
    splits_rows: bool = False


def read(text: str, hints: Hints) -> Sheet:
    text, separator = _COLOUR.sub("", text), None
    if declared := _DECLARED.match(text):
        separator, text = _NAMED.get(declared[1].lower(), declared[1]), text[declared.end() :]
    lines = text.split("\n")
    _check_length(lines)
    sample = [line[:_SAMPLE_WIDTH] for line in lines if line.strip()][:_SAMPLE_LINES]
    if separator in (None, "|") and ruled.recognises(sample):
        _check_width(lines, "|")
        return ruled.read(lines, hints.columns)
    separator = separator or _choose(sample, hints.columns)
    _check_width(lines, separator)
    grid, layout = _split(lines, separator, hints.columns)
    if separator != " ":
        separated.check_headings(grid, layout)
    return cst.with_parameters(to_sheet(f"table with {_SEPARATORS[separator]}", grid, layout), lines)


def _split(lines: Sequence[str], separator: str, requests: Sequence[str]) -> tuple[Grid, Layout]:
    return aligned.split(lines, requests) if separator == " " else separated.split(lines, separator, requests)


def _check_length(lines: Sequence[str]) -> None:
    """Splitting a long file takes seconds, so its rows are first counted roughly, and never too high."""
    if len(lines) <= MAX_ROWS:
        return
    if any(line.count('"') % 2 for line in lines):
        lines = _MULTILINE.sub(lambda run: run[0].replace("\n", " "), "\n".join(lines)).split("\n")
    filled = [line for line in lines if line.strip(' \t,;|"-+=')]
    check_rows(len(filled) - MAX_PREAMBLE - sum(not line.isascii() and line[1:2] in "─━═" for line in filled))
    is_data = [not line.startswith(COMMENT) and _NUMBER.search(line) is not None for line in filled]
    start = max((i for i, found in enumerate(is_data[:MAX_PREAMBLE]) if not found), default=0)
    check_rows(sum(is_data[start:]) - ("total" in filled[-1].lower() if filled else 0))


def _check_width(lines: Sequence[str], separator: str) -> None:
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_COLUMNS and not line.startswith(COMMENT):
            bare = _QUOTED.sub("x", line[: 100 * _SAMPLE_WIDTH]).strip(f"{separator} ")
            if separator != " ":
                count = bare.count(separator) + 1
            elif len(words := bare.split(None, 8 * MAX_COLUMNS)) > MAX_COLUMNS:
                count = max(sum(map(is_number, words[:-1])) + 1, len(words) // 7)
            else:
                continue
            check_columns(count, f"row {number}")


def _choose(lines: Sequence[str], requests: Sequence[str]) -> str:
    """One that gives a regular table wins over spaces, unless it leaves numbers stuck together."""
    *marks, spaces = [_trial(lines, separator, requests) for separator in _SEPARATORS]
    if marks[-1].known < 2 and _has_decimal_commas(lines):
        del marks[-1]
    regular = [x for x in (*marks, spaces) if x.is_regular]
    # A split that takes a title for the headings, or finds none, yields to one that finds them.
    regular = [x for x in regular if not any(y.top > x.top and y.known > x.known for y in regular)]
    clean = [x for x in regular if not x.is_glued]
    rivals = (
        [x for x in clean if x is not spaces] or clean or [x for x in regular if x is not spaces] or regular
    )
    if all(x.width < 2 for x in rivals):
        for trial in marks:
            _check_width(lines, trial.separator)
    if not rivals:
        # The rows will be named as faulty, under the likeliest headings.
        best = max(marks, key=lambda x: (x.width > 1, x.known, x.numbers))
        has_headings = best.known > spaces.known or (best.top > 0 and not spaces.width)
        return best.separator if best.width > 1 and best.splits_rows and has_headings else " "
    best = max(rivals, key=lambda x: (x.known, x.numbers))
    for other in rivals:
        if other is not best and (best.known < max(2, other.known + 1) or other.numbers > best.numbers):
            raise InputError(_question(best.separator, other.separator))
    if best.separator == "," and _may_be_one_column(lines, best, requests):
        raise InputError(_question(",", ";").replace("or at semicolons", "or be one with decimal commas"))
    return best.separator


def _has_decimal_commas(lines: Sequence[str]) -> bool:
    """Whether spaces alone set the numbers apart, as in "0,5  67,2"."""
    rows = [(line, line.split()[:MAX_COLUMNS]) for line in lines if not line.startswith(COMMENT)]
    found = 0
    for line, words in rows:
        numbers = [word for word in words if _is_one_number(word)]
        if numbers and any(x.strip(",") != x and not x[:1].isalpha() for x in words):
            return False
        found += any("," in x for x in numbers) and (len(numbers) > 1 or "  " in line.strip())
    others = sum(any("," in x and is_number(x) and not _is_one_number(x) for x in words) for _, words in rows)
    return found > 0 and found >= others


def _question(*separators: str) -> str:
    first, second = (_SEPARATORS[x] for x in separators)
    answers = " or ".join(f"sep={'tab' if x == chr(9) else x}" for x in separators)
    return (
        f"the columns may be split at {first} or at {second}: say which in a new first line, {answers} alone."
    )


def _may_be_one_column(lines: Sequence[str], trial: _Trial, requests: Sequence[str]) -> bool:
    """With no headings, 49,79 is two cells only if the second is given a meaning."""
    sides = {side.strip() for request in requests for side in request.split("=")}
    rows = [line.strip() for line in lines if line.strip()[:1].isdigit()]
    is_doubtful = not trial.top and "1" in sides and "2" not in sides
    return is_doubtful and all(re.fullmatch(r"[0-9]+(?:,[0-9]+)?", row) for row in rows)


def _trial(lines: Sequence[str], separator: str, requests: Sequence[str]) -> _Trial:
    if separator != " " and not any(separator in line for line in lines):
        return _Trial(separator)
    try:
        grid, layout = _split(lines, separator, requests)
    except InputError:
        return _Trial(separator)
    body = [x for x in grid[layout.body :] if not is_comment(x.cells) and not is_rule(x.cells)]
    top = None if layout.heading is None else grid[layout.heading]
    headings = heading_texts(trimmed(top.cells)) if top else []
    width = len(headings) or usual(len(row.cells) for row in body)
    least = 1 if separator == " " else 2
    rows = [x.cells for x in body if not x.fault and len(x.cells) >= least and len(trimmed(x.cells)) <= width]
    counts = [sum(map(_is_one_number, cells[:MAX_COLUMNS])) for cells in rows[:20]]
    numbered = sum(any(_NUMBER.search(text_of(cell)) for cell in row.cells) for row in body)
    is_regular = (len(top.cells) if top else width) >= least and any(counts) and 2 * len(rows) >= numbered
    is_glued = any(
        _is_glued(text_of(cell), headings[i] if i < len(headings) else "", separator)
        for cells in rows[:20]
        for i, cell in enumerate(cells[:MAX_COLUMNS])
    )
    if separator == "\t":
        # A number under a gap between headings shows that the tabs only line things up.
        gaps = [i for i, heading in enumerate(headings) if i and not heading]
        is_glued |= any(is_number(x) for cells in rows[:20] for i in gaps for x in cells[i : i + 1])
    split = sum(len(x.cells) > 1 and bool(x.fault or any(map(_is_one_number, x.cells))) for x in body[:20])
    splits_rows = 2 * split > min(numbered, 20) or (not body and layout.recognised > 1)
    line = top.number if top else 0
    return _Trial(separator, line, layout.recognised, sum(counts), width, is_regular, is_glued, splits_rows)


def _is_one_number(cell: Cell) -> bool:
    """Unlike "1," or "0.5,49.8", which only a wrong split leaves."""
    if not is_number(cell) or text_of(cell).endswith(","):
        return False
    try:
        figure = Notation.of([], "point").read(cell)
    except InputError:
        return False
    return isinstance(figure, Figure) and (not figure.unit or is_unit(figure.unit))


def _are_values(words: Sequence[str]) -> bool:
    """Whether they are several numbers, beside one label at most."""
    values = [word for word in words if _is_one_number(word) or is_placeholder(word)]
    return len(values) > 1 and len(values) >= len(words) - 1


def _is_glued(cell: str, heading: str, separator: str) -> bool:
    """Whether another separator would split this cell into numbers, and its heading with it."""
    if _is_one_number(cell):
        return False
    for other in (x for x in ("\t", ";", "|", ",", "  ") if x[0] != separator and x in cell):
        is_split_too = not heading or other in heading
        if is_split_too and (cell == other or any(map(_is_one_number, cell.split(other)))):
            return True
    words = cell.split()
    return len(words) > 1 and (not heading or " " in heading) and _are_values(words)
