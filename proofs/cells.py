"""One cell of a table, and the rule that gives its verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

CellVerdict: TypeAlias = Literal["agrees", "close", "differs"]


@dataclass(frozen=True)
class Cell:
    """`computed` is what the table says it holds. `with_offset` adds the table's systematic offset.

    `converged` is the open line with no truncation, if the table offers it and it was asked for.
    """

    table: int
    place: Mapping[str, str]
    quantity: str
    printed: str
    computed: str
    with_offset: str
    verdict: CellVerdict
    converged: str | None = None

    @property
    def name(self) -> str:
        return ", ".join([self.quantity, *(f"{key} = {value}" for key, value in self.place.items())])


class PaperTable(NamedTuple):
    """`rows` has a call for each group of cells. `counts` and `differing` are the recorded verdicts."""

    title: str
    conventions: str
    offset: str
    rows: Sequence[Callable[[], list[Cell]]]
    counts: Mapping[CellVerdict, int]
    differing: Mapping[str, str]
    with_converged: Callable[[list[Cell]], list[Cell]] | None = None


def judge_cell(
    table: int,
    place: Mapping[str, str],
    quantity: str,
    printed: str,
    computed: float,
    with_offset: float,
    slack: int = 1,
) -> Cell:
    """`slack` is how many units of the last printed place may be left after the offset."""
    places = -int(Decimal(printed).as_tuple().exponent)
    unit = 10.0**-places
    verdict: CellVerdict = "differs"
    if abs(float(printed) - computed) <= unit / 2:
        verdict = "agrees"
    elif abs(float(printed) - with_offset) <= slack * unit:
        verdict = "close"
    return Cell(
        table,
        place,
        quantity,
        printed,
        f"{computed:.{places + 2}f}",
        f"{with_offset:.{places + 1}f}",
        verdict,
    )
