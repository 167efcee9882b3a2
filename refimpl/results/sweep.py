"""The answers for several lines."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, overload

from refimpl.results.inputs import display_text
from refimpl.results.result import Result
from refimpl.results.tables import Table, csv_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADLINE_KEYS = ("n", "eps_eff", "z0")


@dataclass(frozen=True, init=False, repr=False)
class Sweep(Sequence[Result]):
    """A sequence of results, one for each combination of the inputs."""

    _results: tuple[Result, ...]

    def __init__(self, results: Iterable[Result]) -> None:
        vars(self).update(_results=tuple(results))

    @property
    def swept(self) -> tuple[str, ...]:
        """The names of the inputs that vary."""
        inputs = [result.inputs for result in self]
        return tuple(
            name for first in inputs[:1] for name in first if any(x[name] != first[name] for x in inputs)
        )

    def to_json(self) -> str:
        """One JSON object a line."""
        return "\n".join(result.to_json() for result in self)

    def to_csv(self) -> str:
        rows = [result.to_row() for result in self]
        return csv_text([*(row.keys() for row in rows[:1]), *(row.values() for row in rows)])

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw z0 and eps_eff against the swept input, and save the figure if `path` is given."""
        from refimpl.results.plots import saved, sweep_figure

        return saved(sweep_figure(self), path)

    def _table(self) -> Table:
        if not self:
            return Table("no results", (), [])
        swept, first = self.swept, self[0]
        headings = [f"{key} [{first[key].unit}]" if first[key].unit else key for key in _HEADLINE_KEYS]
        rows = [
            (
                *(display_text(name, result.inputs[name], result.bare_lengths) for name in swept),
                *(f"{result[key].value_text} ± {result[key].radius_text}" for key in _HEADLINE_KEYS),
                result.status,
            )
            for result in self
        ]
        return Table(first._caption(without=swept), (*swept, *headings, "status"), rows)

    @overload
    def __getitem__(self, index: int) -> Result: ...

    @overload
    def __getitem__(self, index: slice) -> "Sweep": ...

    def __getitem__(self, index: int | slice) -> "Result | Sweep":
        return Sweep(self._results[index]) if isinstance(index, slice) else self._results[index]

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()
