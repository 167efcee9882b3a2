"""What a solver says, in one form whether it came from a file or a function."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from refimpl.validation.cells import Absent, Figure
from refimpl.validation.geometry import Geometry


class Claim(NamedTuple):
    """One row: a line, and the solver's results for it in SI units. `place` is as in "row 7"."""

    place: str
    label: str
    geometry: Geometry
    bare_lengths: bool
    figures: Mapping[str, Figure | Absent]


class ColumnReading(NamedTuple):
    """How one column, option or returned value was understood."""

    column: str
    name: str
    unit: str
    use: str


@dataclass(frozen=True)
class Claims:
    """`unmodelled` names what the source says of its metal and the reference lacks, such as roughness."""

    source: str
    format: str
    columns: tuple[ColumnReading, ...]
    rows: tuple[Claim, ...]
    notes: tuple[str, ...] = ()
    unmodelled: tuple[str, ...] = ()
