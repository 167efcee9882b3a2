"""An answer that is a set of named quantities."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

from refimpl.model.errors import InputError
from refimpl.model.quantity import Quantity
from refimpl.results.answer import Answer
from refimpl.results.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Answer, Mapping[str, Quantity]):
    """Quantities by name, as `result.z0` or `result["z0"]`, and the inputs that gave them."""

    quantities: tuple[tuple[str, Quantity], ...]
    # The quantities that the CSV has columns for, if a sweep needs more than this result has.
    columns: tuple[str, ...] = field(default=(), compare=False)

    @property
    def status(self) -> str:
        """The weakest status of any quantity."""
        return "proved" if all(quantity.status == "proved" for quantity in self.values()) else "estimated"

    def _headline(self) -> Sequence[str]:
        """The quantities that a sweep shows."""
        return tuple(self)

    def _losses(self) -> list[str]:
        """The losses that a sweep shows: attenuation, if any of its points has a frequency."""
        keys = self.columns or tuple(self)
        totals = [key for key in keys if key in ("attenuation", "attenuation_even", "attenuation_odd")]
        return totals or [key for key in keys if key.startswith("tan_delta_eff")]

    def _findings(self) -> dict[str, Any]:
        return {"results": {key: quantity.to_dict() for key, quantity in self.quantities}}

    def _table(self) -> Table:
        rows = [(key, x.value_text, x.radius_text, x.unit, x.status) for key, x in self.quantities]
        return Table(self._caption(), ("quantity", "value", "radius", "unit", "status"), rows)

    def _summary(self) -> Table:
        shown = [(key, self.get(key)) for key in self._headline()]
        # Only attenuation can be missing, at a sweep's zero frequency.
        headings = [f"{key} [{unit}]" if (unit := x.unit if x else "dB/m") else key for key, x in shown]
        cells = (f"{x.value_text} ± {x.radius_text}" if x else "" for _, x in shown)
        return Table("", (*headings, "status"), [(*cells, self.status)])

    def _cells(self) -> Table:
        cells = {}
        for key in self.columns or self:
            x = self.get(key)
            cells[key], cells[f"{key}_radius"] = (x.value_text, x.radius_text) if x else ("", "")
        return Table("", (*cells, "status"), [(*cells.values(), self.status)])

    def _figure(self) -> "Figure":
        raise InputError("one such result has nothing to plot: sweep an option.")

    @classmethod
    def _sweep_figure(cls, answers: Sequence[Self], swept: Sequence[str]) -> "Figure":
        from refimpl.results.plots import sweep_figure

        return sweep_figure(answers, swept, answers[0]._headline())

    def __getitem__(self, key: str) -> Quantity:
        return dict(self.quantities)[key]

    def __iter__(self) -> Iterator[str]:
        return (key for key, _ in self.quantities)

    def __len__(self) -> int:
        return len(self.quantities)

    def __getattr__(self, key: str) -> Quantity:
        if key.startswith("_") or key == "quantities":
            raise AttributeError(key)
        if key not in self:
            raise AttributeError(f"this result has no {key!r}: it has {', '.join(self)}.")
        return self[key]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]
