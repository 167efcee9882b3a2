"""The answer for one line."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from refimpl.model.errors import InputError
from refimpl.model.quantity import Quantity
from refimpl.results.inputs import Input, cell_text, display_text, exact_text, si_unit
from refimpl.results.tables import Table, csv_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

JSON_SCHEMA = 1


@dataclass(frozen=True, init=False, repr=False)
class Result(Mapping[str, Quantity]):
    """Quantities by name, as `result.z0` or `result["z0"]`, and the inputs that gave them."""

    line: str
    bare_lengths: bool
    _inputs: tuple[tuple[str, Input], ...]
    _quantities: tuple[tuple[str, Quantity], ...]
    _charge: tuple[float, ...]

    def __init__(
        self,
        line: str,
        inputs: Mapping[str, Input],
        quantities: Mapping[str, Quantity],
        *,
        bare_lengths: bool,
        charge: tuple[float, ...],
    ) -> None:
        vars(self).update(
            line=line,
            bare_lengths=bare_lengths,
            _inputs=tuple(inputs.items()),
            _quantities=tuple(quantities.items()),
            _charge=charge,
        )

    @property
    def inputs(self) -> Mapping[str, Any]:
        """The call's arguments, exact and in SI units. Passing them again gives the same quantities."""
        return MappingProxyType(dict(self._inputs))

    def charge_density(self, x: float) -> float:
        """The charge density over its mean, at x from −1 to 1 across the strip. It has no error bound."""
        if not -1 < x < 1:
            raise InputError(f"x must lie between the strip's edges at -1 and 1, not {x}.")
        angle = math.acos(x)
        series = math.fsum(term * math.cos(2 * l * angle) for l, term in enumerate(self._charge))
        return 2 / math.pi * series / math.sin(angle)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        units = {name: si_unit(name, self.bare_lengths) for name in self.inputs}
        return {
            "schema": JSON_SCHEMA,
            "line": self.line,
            "inputs": {name: exact_text(name, value) for name, value in self._inputs},
            "input_units": {name: unit for name, unit in units.items() if unit},
            "results": {key: quantity.to_dict() for key, quantity in self._quantities},
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    def to_row(self) -> dict[str, str]:
        """One row of `--csv`, by column."""
        places = self.inputs["digits"] + 10
        row = {name: cell_text(name, value, places) for name, value in self._inputs}
        row["length_unit"] = si_unit("width", self.bare_lengths)
        for key, quantity in self._quantities:
            row[key], row[f"{key}_radius"] = quantity.value_text, quantity.radius_text
        return row | {"status": self.status}

    def to_csv(self) -> str:
        row = self.to_row()
        return csv_text([row.keys(), row.values()])

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw the charge across the strip, and save it if `path` is given."""
        from refimpl.results.plots import charge_figure, saved

        return saved(charge_figure(self), path)

    @property
    def status(self) -> str:
        """The weakest status of any quantity."""
        return "proved" if all(quantity.status == "proved" for quantity in self.values()) else "estimated"

    def _caption(self, without: tuple[str, ...] = ()) -> str:
        shown = [
            f"{name} {display_text(name, value, self.bare_lengths)}"
            for name, value in self._inputs
            if value and name not in (*without, "digits")
        ]
        return f"{self.line}: {', '.join(shown)}"

    def _table(self) -> Table:
        rows = [(key, x.value_text, x.radius_text, x.unit, x.status) for key, x in self._quantities]
        return Table(self._caption(), ("quantity", "value", "radius", "unit", "status"), rows)

    def __getitem__(self, key: str) -> Quantity:
        return dict(self._quantities)[key]

    def __iter__(self) -> Iterator[str]:
        return (key for key, _ in self._quantities)

    def __len__(self) -> int:
        return len(self._quantities)

    def __getattr__(self, key: str) -> Quantity:
        if key.startswith("_"):
            raise AttributeError(key)
        if key not in self:
            raise AttributeError(f"this result has no {key!r}: it has {', '.join(self)}.")
        return self[key]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()
