"""What every answer has: the inputs that gave it, and its forms as text, JSON, CSV and a plot."""

import json
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

from refimpl.results.inputs import Input, cell_text, display_text, exact_text, si_unit
from refimpl.results.tables import Table, csv_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

JSON_SCHEMA = 1


@dataclass(frozen=True, kw_only=True, repr=False)
class Answer(ABC):
    """`notes` say what a user should know before relying on the numbers."""

    line: str
    given: tuple[tuple[str, Input], ...]
    bare_lengths: bool
    notes: tuple[str, ...] = ()

    @property
    def inputs(self) -> Mapping[str, Any]:
        """The call's arguments, exact and in SI units. Passing them again gives the same quantities."""
        return MappingProxyType(dict(self.given))

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        units = {name: si_unit(name, self.bare_lengths) for name in self.inputs}
        return {
            "schema": JSON_SCHEMA,
            "line": self.line,
            "inputs": {name: exact_text(name, value) for name, value in self.given},
            "input_units": {name: unit for name, unit in units.items() if unit},
            **self._findings(),
            **({"notes": list(self.notes)} if self.notes else {}),
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    def to_csv(self, header: bool = True) -> str:
        places = self.inputs["digits"] + 10
        inputs = [
            *(cell_text(name, value, places) for name, value in self.given),
            si_unit("width", self.bare_lengths),
        ]
        _, headings, rows = self._cells()
        names = [f"{name}_target" if name in headings else name for name in self.inputs]
        return csv_text([[*names, "length_unit", *headings]] * header + [[*inputs, *row] for row in rows])

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw this answer, and save the figure if `path` is given."""
        from refimpl.results.figures import saved

        return saved(self._figure(), path)

    def _caption(self, without: Sequence[str] = ()) -> str:
        shown = [
            f"{name} {display_text(name, value, self.bare_lengths)}"
            for name, value in self.given
            if value and name not in (*without, "digits")
        ]
        return f"{self.line}: {', '.join(shown)}"

    def __repr__(self) -> str:
        return self._table().text(self.notes)

    def _repr_html_(self) -> str:
        return self._table().html(self.notes)

    @abstractmethod
    def _findings(self) -> dict[str, Any]:
        """The keys of the JSON object that follow the inputs."""

    @abstractmethod
    def _table(self) -> Table:
        """For people."""

    @abstractmethod
    def _summary(self) -> Table:
        """This answer's rows in a sweep's table."""

    @abstractmethod
    def _cells(self) -> Table:
        """This answer's rows of CSV, without the inputs."""

    @abstractmethod
    def _figure(self) -> "Figure": ...

    @classmethod
    @abstractmethod
    def _sweep_figure(cls, answers: Sequence[Self], swept: Sequence[str]) -> "Figure": ...
