"""A pandas DataFrame. Its numbers are taken as they are, since only text has been rounded for print."""

import numbers

import pandas

from refimpl.model.errors import InputError
from refimpl.validation.cells import Cell, python_figure
from refimpl.validation.limits import check_columns, check_rows
from refimpl.validation.readers.sheet import Record, Sheet


def read(frame: pandas.DataFrame) -> Sheet:
    check_rows(len(frame))
    check_columns(len(frame.columns), "the DataFrame")
    if frame.columns.nlevels > 1:
        raise InputError("the DataFrame has several levels of headings: flatten them to one.")
    table = with_named_index(frame)
    rows = table.itertuples(index=False, name=None)
    records = [Record(f"row {number}", list(map(_cell, row))) for number, row in enumerate(rows, 1)]
    return Sheet("DataFrame", list(map(str, table.columns)), records, is_from_python=True)


def with_named_index(frame: pandas.DataFrame) -> pandas.DataFrame:
    """A named index, such as the frequency, is a column too."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(levels) if levels else frame


def _cell(value: object) -> Cell:
    if pandas.isna(value) is True:
        return ""
    if isinstance(value, numbers.Number) and not isinstance(value, bool):
        try:
            return python_figure(value)
        except InputError:
            pass  # Infinity may be an input. Anything else is refused later, if its column is used.
    return str(value)
