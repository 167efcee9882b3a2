"""The answers for several lines."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, TypeVar, overload

from refimpl.model.errors import InputError
from refimpl.results.answer import Answer
from refimpl.results.inputs import display_text
from refimpl.results.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AnswerT = TypeVar("AnswerT", bound=Answer, covariant=True)


@dataclass(frozen=True, init=False, repr=False)
class Sweep(Sequence[AnswerT]):
    """A sequence of answers, one for each combination of the inputs."""

    _answers: tuple[AnswerT, ...]

    def __init__(self, answers: Iterable[AnswerT]) -> None:
        vars(self).update(_answers=tuple(answers))

    @property
    def swept(self) -> tuple[str, ...]:
        """The names of the inputs that vary."""
        inputs = [answer.inputs for answer in self]
        return tuple(
            name for first in inputs[:1] for name in first if any(x[name] != first[name] for x in inputs)
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """Every note on any answer, once."""
        return tuple(dict.fromkeys(note for answer in self for note in answer.notes))

    def to_json(self) -> str:
        """One JSON object a line."""
        return "\n".join(answer.to_json() for answer in self)

    def to_csv(self) -> str:
        return "".join(answer.to_csv(header=index == 0) for index, answer in enumerate(self))

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw the answers against the swept input, and save the figure if `path` is given."""
        from refimpl.results.figures import saved

        if not self:
            raise InputError("the sweep has no results to plot.")
        first, swept = self[0], self.swept
        return saved(first._sweep_figure(self, swept) if swept else first._figure(), path)

    def _table(self) -> Table:
        if not self:
            return Table("no results", (), [])
        swept, first = self.swept, self[0]
        rows = [
            (*(display_text(name, answer.inputs[name], answer.bare_lengths) for name in swept), *row)
            for answer in self
            for row in answer._summary().rows
        ]
        return Table(first._caption(without=swept), (*swept, *first._summary().headings), rows)

    @overload
    def __getitem__(self, index: int) -> AnswerT: ...

    @overload
    def __getitem__(self, index: slice) -> "Sweep[AnswerT]": ...

    def __getitem__(self, index: int | slice) -> "AnswerT | Sweep[AnswerT]":
        return Sweep(self._answers[index]) if isinstance(index, slice) else self._answers[index]

    def __len__(self) -> int:
        return len(self._answers)

    def __repr__(self) -> str:
        return self._table().text(self.notes)

    def _repr_html_(self) -> str:
        return self._table().html(self.notes)
