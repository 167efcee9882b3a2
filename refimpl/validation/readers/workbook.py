"""xlsx workbooks, through openpyxl. A formula gives the value that the spreadsheet stored with it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.validation.cells import Absent, Cell, plain_figure
from refimpl.validation.columns import listing
from refimpl.validation.limits import (
    MAX_COLUMNS,
    MAX_PREAMBLE,
    MAX_ROWS_WITH_BLANKS,
    MAX_UNPACKED_MEGABYTES,
    check_columns,
    check_rows,
)
from refimpl.validation.readers.grid import Grid, find_layout, to_sheet, trimmed
from refimpl.validation.readers.sheet import Hints, Sheet

_FILLED_ROW = re.compile(rb"</(?:\w+:)?row>")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")


def read(content: bytes, hints: Hints) -> Sheet:
    try:
        with warnings.catch_warnings(action="ignore"):
            grids = _grids(content, hints.sheet)
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML parsers raise.
        raise InputError("the file is damaged, or is an archive but not an xlsx workbook.") from None
    known = {name: find_layout(grid, hints.columns).recognised for name, grid in grids.items() if grid}
    if not known:
        return Sheet("xlsx", [], [])
    best = max(known, key=lambda name: known[name])
    tables = [name for name in known if known[name] >= min(2, known[best])]
    if len(tables) > 1:
        raise InputError(f"several sheets may hold results ({listing(tables)}): choose one with --sheet.")
    sheet = to_sheet(f"xlsx, sheet {quoted(best)}", grids[best], hints.columns)
    others = [name for name in known if name != best]
    return sheet._replace(notes=[*sheet.notes, *[f"Sheets not read: {listing(others)}."] * bool(others)])


def _grids(content: bytes, wanted: str | None) -> dict[str, Grid]:
    from openpyxl import load_workbook

    def opened(stored_values: bool) -> dict[str, Any]:
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=stored_values, keep_links=False)
        return {sheet.title: sheet for sheet in book.worksheets}

    has_formulas = _inspect(content)
    values = opened(True)
    formulas = opened(False) if has_formulas else {}
    if wanted is not None and wanted not in values:
        raise InputError(f"there is no sheet {quoted(wanted)}: the sheets are {listing(list(values))}.")
    return {x: _grid(sheet, formulas.get(x)) for x, sheet in values.items() if wanted in (None, x)}


def _inspect(content: bytes) -> bool:
    """Refuse a workbook past the limits before parsing it, and say whether it has formulas."""
    rows, has_formulas = 0, False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MEGABYTES * 10**6:
            raise InputError(f"the workbook unpacks to more than the limit of {MAX_UNPACKED_MEGABYTES} MB.")
        for member in archive.infolist():
            # Reading no more than the declared size holds a member to what was just checked.
            with archive.open(member) as file:
                part = file.read(member.file_size)
            rows += len(_FILLED_ROW.findall(part))
            has_formulas |= _FORMULA.search(part) is not None
    check_rows(rows - MAX_PREAMBLE)
    return has_formulas


def _grid(values: Any, formulas: Any) -> Grid:
    written = dict(_rows(formulas)) if formulas is not None else {}
    grid = []
    for number, row in _rows(values):
        cells = [_cell(*pair) for pair in zip(row, written.get(number, row), strict=True)]
        if filled := trimmed(cells):
            grid.append((number, filled))
    return grid


def _rows(sheet: Any) -> Iterator[tuple[int, tuple[object, ...]]]:
    # Some programs declare a wrong size, and openpyxl would drop the rows beyond it.
    sheet.reset_dimensions()
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > MAX_ROWS_WITH_BLANKS:
            check_rows(number)
        if any(row[MAX_COLUMNS:]):
            check_columns(len(row), f"row {number}")
        if row:
            yield number, row[:MAX_COLUMNS]


def _cell(value: object, written: object) -> Cell:
    if value is None:
        return (
            "" if written is None else Absent("its formula has no stored value: open and save the workbook")
        )
    if isinstance(value, int | float) and not isinstance(value, bool):
        try:
            return plain_figure(repr(value).removesuffix(".0"))
        except InputError:
            pass  # It is refused later, with its row and column, if that column is used.
    return str(value)
