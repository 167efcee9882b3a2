"""Columns set apart by spaces, under headings that may have several words."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.results.words import counted
from refimpl.validation.cells import is_number
from refimpl.validation.headings import LABEL, read_heading
from refimpl.validation.limits import MAX_COLUMNS, MAX_PREAMBLE, check_columns
from refimpl.validation.readers.grid import (
    MARK,
    NO_NUMBER,
    Grid,
    Layout,
    Row,
    count_known,
    heading_texts,
    is_comment,
    miscount,
    units_in,
    usual,
)
from refimpl.validation.readers.positions import by_position
from refimpl.validation.readers.words import (
    Word,
    has_gaps,
    joined,
    labelled,
    names,
    phrases,
    values,
    words_in,
)

_RULE = re.compile(r"(?=.*(?:---|[=_─━]))[-=_+:─━\s]+")
_PLAIN = re.compile(r"(?:\s*+[+-]?[0-9][0-9.]*+(?:[eE][+-]?[0-9]+)?(?!\S))++\s*")
_FRAME_SIZE = re.compile(r"\[[0-9]+ rows x [0-9]+ columns\]")
_ROWS_TO_FIT = 30
_REMEDY = "put each heading in double quotes, or set the columns apart with tabs or commas"


class _Line(NamedTuple):
    """Its `words` leave out any comment `mark`. If it `is_plain`, each is a number and a cell."""

    number: int
    mark: str
    words: list[Word]
    is_data: bool
    is_plain: bool = False
    has_tabs: bool = False

    def row(self, cells: Sequence[str], fault: str = "") -> Row:
        first = f"{self.mark} {cells[0] if cells else ''}".strip()
        return Row(self.number, [first, *cells[1:]], fault)


def split(texts: Sequence[str], requests: Sequence[str]) -> tuple[Grid, Layout]:
    lines = _lines(texts)
    first = _first_data(lines)
    top, known = _heading_line(lines, first, requests)
    if top is not None and top + 1 < first and _names_the_index(lines, top + 1):
        lines[top : top + 2] = [lines[top]._replace(words=lines[top + 1].words + lines[top].words)]
    start = first if top is None else top + 1
    heading = None if top is None else lines[top]
    body = [x for i, x in enumerate(lines[start:]) if _is_row(x, heading, is_next=not i)]
    rows = {row.number: row for row in _table(heading, body)}
    if heading is not None:
        again = (x for x in lines[start:] if not x.is_data and _texts(x.words) == _texts(heading.words))
        rows |= {x.number: rows[heading.number]._replace(number=x.number) for x in again}
    grid = [rows.get(x.number) or x.row(_texts(_loosely(x))) for x in lines]
    return grid, Layout(top, start, known)


def _lines(texts: Sequence[str]) -> list[_Line]:
    lines: list[_Line] = []
    rules = set()
    for number, whole in enumerate(texts, 1):
        text = whole[: 200 * MAX_COLUMNS]
        words, mark = words_in(text), ""
        if _PLAIN.fullmatch(text):
            lines.append(_Line(number, mark, words, is_data=True, is_plain=True))
            continue
        if words and (found := MARK.match(text)) and is_comment(_texts(words)):
            mark, words = found[0].strip(), words_in(re.sub(r"\S", " ", found[0]) + text[found.end() :])
        bare = " ".join(_texts(words))
        if _RULE.fullmatch(bare):
            # Dashes may also stand for missing results. A rule closes a table only as it opened it.
            is_alone = len(words) == 1 and lines and len(lines[-1].words) > 1
            is_text = lines and not lines[-1].is_data and not all(x.is_value for x in lines[-1].words)
            is_under_text = is_text and (len(words) > 1 or len(bare) > 5)
            if not lines or "-" not in bare or is_alone or is_under_text or (bare in rules and len(bare) > 5):
                rules.add(bare)
                continue
        if words and not _FRAME_SIZE.fullmatch(bare):
            lines.append(_Line(number, mark, words, not mark and _is_data(words), has_tabs="\t" in text))
    return lines


def _is_data(words: Sequence[Word]) -> bool:
    """A heading may hold a number too: after "at", or as the only one in a phrase between gaps."""
    is_spread = has_gaps(words)
    for before, word in pairwise([Word("", 0, 0, True), *words]):
        starts_cell = word.is_apart or word.is_quoted or not before.text or before.is_value
        if is_number(word.text) and (starts_cell or not (is_spread or before.text in ("at", "@"))):
            return True
    return any(word.text.lower() in NO_NUMBER for word in words)


def _texts(words: Sequence[Word]) -> list[str]:
    return [word.text for word in words]


def _loosely(line: _Line) -> list[Word]:
    parts = phrases(line.words)
    return parts if len(parts) > 1 else names(line.words)


def _first_data(lines: Sequence[_Line]) -> int:
    """A title may have a number in it, but then a line without one follows, or it is mostly words."""
    numbered = [i for i, line in enumerate(lines[:MAX_PREAMBLE]) if line.is_data]
    for i in numbered:
        cells = labelled(values(lines[i].words[:MAX_COLUMNS], True), True)
        numbers = sum(is_number(x.text) for x in cells)
        if numbers > 1 and 2 * numbers > len(cells):
            return next(j for j in numbered if all(x.is_data for x in lines[j:i]))
    texts = [i for i, line in enumerate(lines[:MAX_PREAMBLE]) if count_known(_texts(names(line.words)))]
    above = next((i for i in texts if i not in numbered), -1)
    return next(
        (i for i in numbered if i > above), numbered[0] if numbered else min(len(lines), max(above, 0) + 1)
    )


def _heading_line(lines: Sequence[_Line], first: int, requests: Sequence[str]) -> tuple[int | None, int]:
    """The line above the data that fits it with the most known names, and how many those are."""
    sample = [line for line in lines[first : first + _ROWS_TO_FIT] if line.is_data]
    best: tuple[int | None, int] = (None, 0)
    refusal, unfit, is_nearest = None, 0, True
    for i in reversed(range(first)):
        line = lines[i]
        if line.is_data or (i and _is_units(line)) or (i and _names_the_index(lines, i)):
            continue
        try:
            top = _table(line, sample)[0]
        except InputError as error:
            known = count_known(_texts(names(line.words)[:MAX_COLUMNS]), requests)
            if best[0] is None and known > unfit:
                refusal, unfit = error, known
            is_nearest = False
            continue
        known = count_known(heading_texts(top.cells), requests)
        if known > best[1] or (best[0] is None and is_nearest):
            best = (i, known)
        is_nearest = False
    # A title may name a quantity or two, and a table with no headings has its columns named by number.
    by_number = any(side.strip().isdigit() for request in requests for side in request.split("="))
    if refusal and unfit > best[1] and not (by_number and unfit < 2):
        raise refusal
    return best


def _is_units(line: _Line) -> bool:
    return not count_known(_texts(line.words)) and bool(units_in(_texts(line.words)))


def _names_the_index(lines: Sequence[_Line], index: int) -> bool:
    """pandas prints an index's name on a line of its own, under the other headings."""
    if index + 1 == len(lines) or len(lines[index + 1].words) < 2:
        return False
    above, line = lines[index - 1 : index + 1]
    is_alone = len(phrases(line.words)) == 1 and not (above.mark or line.mark or line.is_data)
    return is_alone and line.words[0].start == 0 and line.words[-1].end < above.words[0].start


def _is_row(line: _Line, heading: _Line | None, is_next: bool) -> bool:
    if heading is not None and not line.is_data and _texts(line.words) == _texts(heading.words):
        return False
    return not line.mark or (is_next and heading is not None and _is_units(line))


def _table(heading: _Line | None, body: Sequence[_Line]) -> list[Row]:
    """The row of headings, if there is one, and then the others."""
    with_units = heading is None or not any("unit" in word.text.lower() for word in heading.words)
    fine = [line.words if line.is_plain else values(line.words, with_units) for line in body]
    data = [i for i, line in enumerate(body) if line.is_data] or range(len(body))
    is_spread = any(has_gaps(fine[i]) for i in data)
    coarse = [
        labelled(x, is_spread) if line.is_data and not line.is_plain else x
        for line, x in zip(body, fine, strict=True)
    ]
    n_fine, n_coarse = (usual(len(rows[i]) for i in data) for rows in (fine, coarse))
    if heading is None:
        has_labels = is_spread and all(len(phrases(fine[i])) == n_coarse for i in data)
        return _counted(body, coarse, n_coarse) if has_labels else _counted(body, fine, n_fine)
    finest = names(heading.words)
    check_columns(len(phrases(finest)), f"row {heading.number}")
    if not body:
        return [heading.row(_texts(_loosely(heading)))]
    by_words = [heading.row(_texts(finest)), *_counted(body, fine, len(finest))]
    words_fit = len(finest) == n_fine
    first = fine[data[0]]
    may_have_index = not heading.mark and first[0].end < finest[0].start and first[0].text.isdigit()
    is_tight = not (is_spread or has_gaps(finest) or may_have_index)
    is_plain = len(phrases(finest)) == len(finest) and all(line.is_plain for line in body)
    if words_fit and (is_tight or (is_plain and not _faults(by_words) and not may_have_index)):
        return by_words
    may_be_words = words_fit and _may_be_single_words(heading, first)
    regular = [i for i in range(len(body)) if len(coarse[i]) == n_coarse]
    table = None if is_tight else _in_line(heading, body, fine, regular)
    if table is None:
        # COMSOL leaves one space after a long heading, but ends each with a unit in brackets.
        by_units = joined(finest, lambda left, _: not left.text.endswith((")", "]")))
        fits = [
            (top, rows)
            for top in (phrases(finest), by_units, finest)
            for rows, count in ((coarse, n_coarse), (fine, n_fine))
            if len(top) == count
            and (top is not finest or may_be_words or len(phrases(finest)) == count)
            and not (may_have_index and len(phrases(finest)) < count > count_known(_texts(top)))
        ]
        if not fits:
            raise InputError(
                f"the headings in row {heading.number} cannot be matched to the {counted(n_coarse, 'cell')} "
                f"of the rows below: {_REMEDY}."
            )
        top, rows = fits[0]
        table = [heading.row(_texts(top)), *_counted(body, rows, len(top))]
        # Out of line, "feed 0.5" may as well be two cells, under a heading elsewhere that is two as well.
        if (
            may_be_words
            and len(top) < len(finest)
            and any(_holds_a_figure(x.text) for i in data for x in rows[i])
        ):
            return by_words
    if may_be_words and not may_have_index and _faults(table) > _faults(by_words) == 0:
        return by_words
    _check_longer_rows(heading, [x for x, row in zip(coarse, table[1:], strict=True) if row.fault], table[0])
    return by_words if _hides_columns(table, set(data), words_fit) else table


def _counted(body: Sequence[_Line], rows: Sequence[Sequence[Word]], width: int) -> list[Row]:
    """Spaces do not show which cell a short row lacks."""
    remedy = "so write nan for an empty cell, and quote a label of several words"
    return [
        line.row(_texts(row), "" if len(row) == width else f"{miscount(len(row), width)}, {remedy}")
        for line, row in zip(body, rows, strict=True)
    ]


def _in_line(
    heading: _Line, body: Sequence[_Line], rows: Sequence[Sequence[Word]], regular: Sequence[int]
) -> list[Row] | None:
    """If some rows are out of line, the `regular` ones may still show the columns."""
    for chosen in (range(len(body)), regular):
        if found := by_position(names(heading.words), [rows[i] for i in chosen]):
            cells = dict(zip(chosen, found[1:], strict=True))
            if not any(is_number(cell) for row in found[1:] for cell in row[not found[0][0] :]):
                return None
            fault = "its cells are not in line with the headings, so align them"
            return [
                heading.row(found[0]),
                *(
                    x.row(cells[i]) if i in cells else x.row(_texts(rows[i]), fault)
                    for i, x in enumerate(body)
                ),
            ]
    return None


def _holds_a_figure(label: str) -> bool:
    """Unlike the 2 of "run 2", which only counts."""
    return not is_number(label) and any(is_number(x) and not x.isdigit() for x in label.split())


def _faults(table: Sequence[Row]) -> int:
    return sum(bool(row.fault) for row in table)


def _may_be_single_words(heading: _Line, row: Sequence[Word]) -> bool:
    """Whether each word may head a column, although the line has wider gaps too.

    Not if the row keeps to wide gaps and seems to have a last column with no heading.
    """
    finest = names(heading.words)
    if not has_gaps(finest) or not all(word.is_apart for word in row[1:]):
        return True
    overhangs = heading.has_tabs or (row[-1].start > finest[-1].end and by_position(finest, [row[:-1]]))
    for part in phrases(finest):
        words = [x.text for x in finest if part.start <= x.start < part.end]
        if len(words) > 1 and (
            count_known([part.text]) or (overhangs and 0 < count_known(words) < len(words))
        ):
            return False
    return True


def _check_longer_rows(heading: _Line, rows: Sequence[Sequence[Word]], top: Row) -> None:
    """A row with two values under one heading may be the only row that has no empty cell."""
    words = iter(names(heading.words))
    for text in filter(None, heading_texts(top.cells)) if rows else ():
        own = list(islice(words, len(names(words_in(text)))))
        for row in rows if len(own) > 1 and not count_known([text]) else ():
            under = [x for x in row if x.is_value and x.start < own[-1].end and own[0].start < x.end]
            if len(row) > len(top.cells) and len(under) > 1:
                raise _one_or_several(text, top.number)


def _one_or_several(heading: str, number: int) -> InputError:
    return InputError(f"{quoted(heading)} in row {number} may be one heading or several: {_REMEDY}.")


def _hides_columns(table: Sequence[Row], data: set[int], words_fit: bool) -> bool:
    """Whether a heading such as "name W", over cells such as "feed 0.5", is two. If in doubt, it asks."""
    top, *body = table
    rows = [row.cells for i, row in enumerate(body) if i in data and not row.fault]
    for i, whole in enumerate(heading_texts(top.cells)):
        cells = [row[i] for row in rows]
        words = _texts(names(words_in(whole)))
        parts = [x for x in (str(cell).split() for cell in cells) if len(x) > 1 and any(map(is_number, x))]
        if len(words) < 2 or not parts:
            continue
        if any(map(is_number, cells)) or read_heading(whole).meanings == (LABEL,):
            continue
        kinds = [read_heading(word).meanings for word in words]
        is_known = is_number(parts[0][-1]) and (kinds[-1] not in ((), (LABEL,)) or words[:-1] == ["name"])
        is_measured = kinds[-1] != (LABEL,) and any(_holds_a_figure(str(cell)) for cell in cells)
        if is_known or is_measured:
            if words_fit and (is_measured or all(kinds)):
                return True
            raise _one_or_several(whole, top.number)
    return False
