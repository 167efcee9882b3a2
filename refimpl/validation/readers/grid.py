"""Finding the table in rows of cells, among titles, units, comments and blank rows."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.results.words import counted
from refimpl.validation.cells import Cell, is_number, is_placeholder, text_of
from refimpl.validation.headings import read_heading
from refimpl.validation.limits import MAX_COLUMNS, MAX_PREAMBLE, check_columns, check_rows
from refimpl.validation.readers.sheet import Record, Sheet
from refimpl.validation.units import is_blank, is_unit

# Each row with its number in the file.
Grid: TypeAlias = Sequence[tuple[int, Sequence[Cell]]]

_COMMENT = ("#", "%", "!", "//", "```")
_RULE = re.compile(r"[-=:+_ ]{4,}")
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum):?", re.IGNORECASE)


class Layout(NamedTuple):
    """Indices into a grid: its row of headings if it has one, and the first row after that."""

    heading: int | None
    body: int
    recognised: int


def trimmed(cells: Sequence[Cell]) -> Sequence[Cell]:
    """Without empty cells at its end, so that a blank row has none."""
    end = len(cells)
    while end and isinstance(last := cells[end - 1], str) and not text_of(last):
        end -= 1
    return cells[:end]


def find_layout(grid: Grid, requests: Sequence[str]) -> Layout:
    """The headings are the row without numbers, above the data, in which most names are known."""
    named = {side.strip().casefold() for request in requests for side in request.split("=")}
    best, first_numbers = Layout(None, 0, 0), None
    for index, (_, cells) in enumerate(grid[:MAX_PREAMBLE]):
        texts = [text for text in _heading_texts(cells[:MAX_COLUMNS]) if text]
        numbers = sum(map(is_number, cells[:MAX_COLUMNS]))
        if numbers and not _is_comment(cells):
            if first_numbers is None:
                first_numbers = index
            if numbers > 1 and 2 * numbers > len(texts):
                break
            if best.heading is not None and best.recognised > 1:
                break
        elif not numbers and not _is_rule(cells) and not all(map(is_placeholder, texts)):
            known = sum(bool(read_heading(text).meanings) or text.casefold() in named for text in texts)
            wider = best.heading is None or len(cells) >= len(grid[best.heading][1])
            if known > best.recognised or (known == best.recognised and wider and first_numbers is None):
                best = Layout(index, index + 1, known)
    if best.heading is not None and not best.recognised:
        # One line of text over several columns is a title.
        widest = max((len(cells) for _, cells in grid[best.body :][:5]), default=0)
        if len(grid[best.heading][1]) == 1 < widest:
            return Layout(None, best.body, 0)
    return best


def to_sheet(format: str, grid: Grid, requests: Sequence[str], gaps_show: bool = True) -> Sheet:
    """`grid` has no blank rows. Unless `gaps_show`, a short row does not tell which cell it lacks."""
    for number, cells in grid:
        check_columns(len(cells), f"row {number}")
    layout = find_layout(grid, requests)
    body = list(grid[layout.body :])
    skipped = list(grid[: layout.body if layout.heading is None else layout.heading])
    repeats: list[Sequence[Cell]] = []
    if layout.heading is None:
        headings = [""] * max((len(cells) for _, cells in body if not _is_comment(cells)), default=0)
    else:
        repeats.append(grid[layout.heading][1])
        headings = _heading_texts(repeats[0])
        if body and (units := _units(body[0][1])):
            number, cells = body.pop(0)
            repeats.append(cells)
            headings = [_with_unit(*pair, number) for pair in zip_longest(headings, units, fillvalue="")]
        # Further down, dashes may stand for missing results.
        if body and len(headings) > 1 and _is_rule(body[0][1]):
            del body[0]
    records = []
    for number, cells in body:
        if _is_comment(cells) or (number == body[-1][0] and _TOTAL.fullmatch(text_of(cells[0]))):
            skipped.append((number, cells))
        elif cells not in repeats:
            if len(cells) > len(headings) or (len(cells) < len(headings) and not gaps_show):
                raise InputError(
                    f"row {number} has {counted(len(cells), 'cell')} under "
                    f"{counted(len(headings), 'heading')}: look for a stray separator or decimal comma."
                )
            records.append(Record(f"row {number}", [*cells, *[""] * (len(headings) - len(cells))]))
    check_rows(len(records))
    return Sheet(format, headings, records, _skipped(skipped))


def _with_unit(heading: str, unit: str, number: int) -> str:
    own = read_heading(heading).unit
    if own and unit and own.casefold() != unit.casefold():
        raise InputError(f"row {number}, column {quoted(heading)}: {quoted(unit)} is not the heading's unit.")
    return f"{heading} [{unit}]" if unit and not own else heading


def _heading_texts(cells: Sequence[Cell]) -> list[str]:
    texts = [text_of(cell) for cell in cells]
    return [texts[0].lstrip("#%! "), *texts[1:]]


def _is_comment(cells: Sequence[Cell]) -> bool:
    """A row such as "#1,0.5,49.8" is data with a label, and #N/A is a spreadsheet's missing value."""
    first = text_of(cells[0])
    if not first.startswith(_COMMENT):
        return False
    return not (
        re.fullmatch(r"#[\w/]+[!?]?|##+", first) and (first.isupper() or any(map(is_number, cells[1:])))
    )


def _is_rule(cells: Sequence[Cell]) -> bool:
    return all(isinstance(cell, str) and (not cell or _RULE.fullmatch(cell)) for cell in cells)


def _units(cells: Sequence[Cell]) -> list[str]:
    texts = [text.strip("[]() ") for text in _heading_texts(cells)]
    units = ["" if is_blank(text) else text for text in texts]
    return units if any(map(is_unit, units)) and not any(is_number(unit) for unit in units) else []


def _skipped(rows: Grid) -> list[str]:
    shown = [f"{number} {quoted(' '.join(filter(None, map(text_of, cells))))}" for number, cells in rows[:4]]
    more = f" and {len(rows) - len(shown)} more" if len(rows) > len(shown) else ""
    return [f"Rows not read, as titles, comments or totals: {', '.join(shown)}{more}."] if rows else []
