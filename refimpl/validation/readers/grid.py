"""Finding the table in rows of cells, among titles, units, comments and blank rows."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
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

COMMENT = ("#", "%", "!", "//", "```")
NO_NUMBER = ("nan", "n/a")
MARK = re.compile(r"\s*(?:[#%!]+|//)\s*")
_RULE = re.compile(r"[-=:+_ ]{4,}|[=_]+")
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum):?", re.IGNORECASE)
# CST numbers the runs of a sweep in its headings.
_RUN = re.compile(r" \([0-9]+\)(?= \[)")


class Row(NamedTuple):
    """`number` is its place in the file. With a `fault`, its cells are only a rough split."""

    number: int
    cells: Sequence[Cell]
    fault: str = ""


# It has no blank rows.
Grid: TypeAlias = Sequence[Row]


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


def usual(counts: Iterable[int]) -> int:
    """The commonest count, and of several the first."""
    return next((count for count, _ in Counter(counts).most_common(1)), 0)


def count_known(texts: Iterable[str], requests: Sequence[str] = ()) -> int:
    named = {side.strip().casefold() for request in requests for side in request.split("=")}
    texts = (text for text in map(text_of, texts) if text and not text.isdigit())
    return sum(bool(read_heading(text).meanings) or text.casefold() in named for text in texts)


def find_layout(grid: Grid, requests: Sequence[str]) -> Layout:
    """The headings are the row without numbers, above the data, in which most names are known."""
    best, first_numbers = Layout(None, 0, 0), None
    for index, row in enumerate(grid[:MAX_PREAMBLE]):
        cells = trimmed(row.cells[:MAX_COLUMNS])
        texts = [text for text in heading_texts(cells) if text]
        numbers = sum(map(is_number, cells)) + sum(text.lower() in NO_NUMBER for text in texts)
        known = count_known(texts, requests) if 2 * numbers < len(texts) else 0
        # A few headings may be numbers, such as "50 ohm".
        if numbers and known < numbers + 2:
            if is_comment(cells):
                continue
            if first_numbers is None:
                first_numbers = index
            if (numbers > 1 and 2 * numbers > len(texts)) or best.recognised > 1:
                break
        elif not is_rule(cells) and not all(map(is_placeholder, texts)):
            wider = best.heading is None or len(cells) >= len(trimmed(grid[best.heading].cells))
            if known > best.recognised or (known == best.recognised and wider and first_numbers is None):
                best = Layout(index, index + 1, known)
    if best.heading is not None and not best.recognised:
        # One line of text over several columns is a title.
        widest = max((len(trimmed(row.cells)) for row in grid[best.body :][:5]), default=0)
        if len(trimmed(grid[best.heading].cells)) == 1 < widest:
            return Layout(None, best.body, 0)
    return best


def to_sheet(
    format: str, grid: Grid, layout: Layout, width: int = 0, skipped: Grid = (), comments: bool = True
) -> Sheet:
    """The table has at least `width` columns, and maybe `comments` among its rows.

    The `skipped` rows were set aside earlier.
    """
    body = list(grid[layout.body :])
    unread = [*skipped, *grid[: layout.body if layout.heading is None else layout.heading]]
    repeats: list[list[str]] = []
    if layout.heading is None:
        headings = [""] * usual(len(row.cells) for row in body if not is_comment(row.cells))
    else:
        headings, repeats = _take_headings(grid[layout.heading], body)
    headings += [""] * (width - len(headings))
    are_commented = layout.heading is not None and is_comment(grid[layout.heading].cells)
    records = []
    for index, row in enumerate(body):
        cells, place = trimmed(row.cells), f"row {row.number}"
        check_columns(len(cells), place)
        is_remark = comments and is_comment(cells)
        if repeats and (is_remark or not any(map(is_number, cells))):
            if _as_repeated(cells) in repeats or (len(cells) == 1 < len(headings) and is_rule(cells)):
                continue
            if (are_commented or not is_remark) and _heads_a_table(body[index : index + 2], repeats[0]):
                raise InputError(
                    f"{place} starts another table, with other headings: give each table a file of its own."
                )
        if is_remark or (row is body[-1] and _TOTAL.fullmatch(text_of(cells[0]))):
            unread.append(row)
        elif row.fault or len(cells) > len(headings):
            fault = row.fault or (
                f"{miscount(len(cells), len(headings))}, so look for a stray separator or decimal comma"
            )
            records.append(Record(place, [""] * len(headings), fault))
        else:
            records.append(Record(place, [*cells, *[""] * (len(headings) - len(cells))]))
    check_rows(len(records))
    unread.sort(key=lambda row: row.number)
    set_aside = [Record(f"row {row.number}", trimmed(row.cells)) for row in unread]
    return Sheet(format, headings, records, _unread_note(unread), unread=set_aside)


def miscount(cells: int, headings: int) -> str:
    return f"it has {counted(cells, 'cell')} under {counted(headings, 'heading')}"


def heading_texts(cells: Sequence[Cell]) -> list[str]:
    """As typed, but for a comment mark before the first."""
    texts = [cell.strip() if isinstance(cell, str) else text_of(cell) for cell in cells]
    if texts and (mark := MARK.match(texts[0])):
        texts[0] = texts[0][mark.end() :]
    return texts


def is_comment(cells: Sequence[Cell]) -> bool:
    """A row such as "#1,0.5,49.8" is data with a label, and #N/A is a spreadsheet's missing value."""
    first = text_of(cells[0])
    if not first.startswith(COMMENT):
        return False
    if re.fullmatch(r"#N/A|#[A-Z/0]+[!?]", first):
        return False
    # A signal may be called !RESET.
    if re.fullmatch(r"[!%][^\W\d]\w*", first) and 2 * sum(map(is_number, cells[1:])) > len(cells):
        return False
    return not (re.fullmatch(r"#[\w/]+[!?]?|##+|#[0-9]+[ :-].*", first) and any(map(is_number, cells[1:])))


def is_rule(cells: Sequence[Cell]) -> bool:
    texts = [text for text in heading_texts(cells) if text]
    return bool(texts) and all(map(_RULE.fullmatch, texts))


def units_in(cells: Sequence[Cell]) -> list[str]:
    """Nothing, unless this is a row of units."""
    texts = [text_of(text).strip("[]() ") for text in heading_texts(trimmed(cells))]
    units = ["" if is_blank(text) else text for text in texts]
    return units if not any(map(is_number, units)) and any(map(is_unit, units)) else []


def _take_headings(top: Row, body: list[Row]) -> tuple[list[str], list[list[str]]]:
    """The headings, and the rows that may come again with them. Units and a rule are taken from `body`."""
    if top.fault:
        raise InputError(f"the headings in row {top.number} cannot be split: {top.fault}.")
    headings, repeats = heading_texts(trimmed(top.cells)), [_as_repeated(top.cells)]
    check_columns(len(headings), f"row {top.number}")
    if body and (units := units_in(body[0].cells)):
        number, cells, fault = body.pop(0)
        if fault:
            raise InputError(f"the units in row {number} cannot be matched to the headings: {fault}.")
        repeats.append(_as_repeated(cells))
        headings = [_with_unit(*pair, number) for pair in zip_longest(headings, units, fillvalue="")]
    # Further down, dashes may stand for missing results.
    if body and len(headings) > 1 and is_rule(body[0].cells):
        rule = body.pop(0).cells
        if "-" not in text_of(rule[0]):
            repeats.append(_as_repeated(rule))
    return headings, repeats


def _as_repeated(cells: Sequence[Cell]) -> list[str]:
    return [_RUN.sub("", text) for text in heading_texts(trimmed(cells))]


def _heads_a_table(rows: Grid, headings: Sequence[str]) -> bool:
    """Whether the first of these two rows is new headings, so that the old do not hold below it."""
    texts = _as_repeated(rows[0].cells)
    if len(rows) < 2 or any(is_number(text) or text.lower() in NO_NUMBER for text in texts):
        return False
    likely = sum(bool(text) and (text in headings or count_known([text]) > 0) for text in texts)
    if is_comment(rows[0].cells) and not (len(texts) > 1 and is_rule(rows[1].cells)):
        return len(texts) == len(headings) < 2 * likely
    return likely > 1 or (likely == 1 and len(texts) == len(headings))


def _with_unit(heading: str, unit: str, number: int) -> str:
    own = read_heading(heading).unit
    if own and unit and own.casefold() != unit.casefold():
        raise InputError(f"row {number}, column {quoted(heading)}: {quoted(unit)} is not the heading's unit.")
    return f"{heading} [{unit}]" if unit and not own else heading


def _unread_note(rows: Grid) -> list[str]:
    shown = [f"{row.number} {quoted(' '.join(filter(None, map(text_of, row.cells))))}" for row in rows[:4]]
    more = f" and {len(rows) - len(shown)} more" if len(rows) > len(shown) else ""
    return [f"Rows not read, as titles, comments or totals: {', '.join(shown)}{more}."] if rows else []
