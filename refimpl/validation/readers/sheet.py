"""What every reader is given, and what it hands back."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from refimpl.validation.cells import Cell


class Hints(NamedTuple):
    """The user's options that bear on reading. `expected_n` takes Hz, and is None with no mode."""

    columns: Sequence[str]
    sheet: str | None
    encoding: str | None
    length: object
    turns: object
    expected_n: Callable[[float], float | None]


class Record(NamedTuple):
    """`place` leads the user to the row, as in "row 7". There is one cell for each heading."""

    place: str
    cells: Sequence[Cell]


class Sheet(NamedTuple):
    """In a sheet from Python, lengths are in metres if none of them has a unit."""

    format: str
    headings: Sequence[str]
    records: Sequence[Record]
    notes: Sequence[str] = ()
    is_from_python: bool = False
