"""An answer that is a set of named quantities."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, SupportsFloat

from refimpl.model.constants import read_eta0
from refimpl.model.errors import InputError
from refimpl.model.guided import GuidedLine
from refimpl.model.keys import MODES, PAIR_KEYS, RLGC, key_of, split_entry, split_mode
from refimpl.model.options import OPTIONS
from refimpl.model.quantity import Enclosure, Quantity
from refimpl.model.section_file import section_of
from refimpl.model.units import UNIT_SIZES
from refimpl.results.answer import Answer, SweepAxis
from refimpl.results.inputs import display_unit, length_unit
from refimpl.results.network import LineNetwork, MakesNetwork, Ports
from refimpl.results.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LABELS = {"z0": "impedance z0 (Ω)", "eps_eff": "effective permittivity"}
_HEADLINE = ("z_diff", "z0", "z0_even", "z0_odd", "eps_eff")
# For each panel of a plot of R, L, G, C and the loss: its unit, and the size of that.
_RLGC_PANELS = {
    "resistance": ("Ω/m", 1),
    "inductance": ("nH/m", 1e-9),
    "conductance": ("S/m", 1),
    "capacitance": ("pF/m", 1e-12),
    "attenuation": ("dB/m", 1),
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Answer, Mapping[str, Quantity], MakesNetwork):
    """Quantities by name, as `result.z0` or `result["z0"]`, and the inputs that gave them."""

    quantities: tuple[tuple[str, Quantity], ...]
    # The quantities that the CSV has columns for, if a sweep needs more than this result has.
    columns: tuple[str, ...] = field(default=(), compare=False)
    # The canonical text of a meshed line's section, which its plot shows.
    drawing: str = field(default="", compare=False)
    # In place of that, a meshed line whose full-wave modes its plot shows.
    guided: GuidedLine | None = field(default=None, compare=False)

    @property
    def status(self) -> str:
        """The weakest status of any quantity."""
        return "proved" if all(quantity.status == "proved" for quantity in self.values()) else "estimated"

    def _headline(self) -> list[str]:
        """What was asked for: a size that was sought, the impedance and the loss. A sweep shows these."""
        keys, found = self.columns or tuple(self), self._sizes_found()
        if self.inputs.get("rlgc"):
            # Of a pair, it is the odd mode; of more signals, the first.
            wanted = (*RLGC, "z_diff" if "z_diff" in keys else "z0", "attenuation")
            return found + [x + end for x in wanted for end in ("", "_odd", "_1_1", "_1") if x + end in keys]
        stems = ("attenuation", "tan_delta_eff")
        totals, tangents = ([key for key in keys if split_mode(key)[0] == stem] for stem in stems)
        return [*found, *(key for key in _HEADLINE if key in keys), *(totals or tangents)]

    def _sizes_found(self) -> list[str]:
        return [key for key in self.columns or self if key in OPTIONS and key != "z0"]

    def _listed_first(self) -> list[str]:
        if self.inputs.get("rlgc"):
            return self._sizes_found() + [
                x + end for x in (*RLGC, "z_diff", "z0", "z0_imag", "attenuation") for end in ("", *MODES)
            ]
        return self._headline()

    def _network(self, ports: Ports) -> LineNetwork:
        return LineNetwork([self], self.notes, ports)

    def _for_people(self, key: str) -> Quantity:
        """A length is in the unit that lengths were typed in. The bound widens to cover the new rounding."""
        x = self[key]
        unit = {"m": length_unit(dict(self.typed_units)), "Hz": "GHz"}.get(x.unit, x.unit)
        if unit == x.unit:
            return x
        scaled = Enclosure(*(Fraction(part) / UNIT_SIZES[unit] for part in (x.decimal, x.decimal_radius)))
        return Quantity.rounded(scaled, self.inputs["digits"], x.status, unit)

    def _findings(self) -> dict[str, Any]:
        return {"results": {key: quantity.to_dict() for key, quantity in self.quantities}}

    def _table(self) -> Table:
        shown = {key: self._for_people(key) for key in (*self._listed_first(), *self) if key in self}
        rows = [(key, x.value_text, x.radius_text, x.unit, x.status) for key, x in shown.items()]
        return Table(self._caption(), ("quantity", "value", "error bound", "unit", "status"), rows)

    def _unit_shown(self, key: str) -> str:
        # A result can be missing at a sweep's zero frequency.
        missing = None if key in self else key_of(key) or PAIR_KEYS.get(key)
        return missing.unit if missing else self._for_people(key).unit

    def _summary(self) -> Table:
        cells = {}
        for key in self._headline():
            x, unit = self._for_people(key) if key in self else None, self._unit_shown(key)
            cells[f"{key} [{unit}]" if unit else key] = f"{x.value_text} ± {x.radius_text}" if x else ""
        return Table("", (*cells, "status"), [(*cells.values(), self.status)])

    def _cells(self) -> Table:
        cells = {}
        for key in self.columns or self:
            x = self.get(key)
            cells[key], cells[f"{key}_radius"] = (x.value_text, x.radius_text) if x else ("", "")
        return Table("", (*cells, "status"), [(*cells.values(), self.status)])

    def _figure(self) -> "Figure":
        if not (self.drawing or self.guided):
            raise InputError("one such result has nothing to plot: sweep an option.")
        from refimpl.results.current_plot import current_figure
        from refimpl.results.field_plot import PAIR_DRIVES, field_figure
        from refimpl.results.mode_plot import mode_figure

        unit = display_unit("section", self.bare_lengths, dict(self.typed_units))
        caption = self._caption(without=("engine", "eta0", "model"))
        if self.guided:
            return mode_figure(caption, self.guided, unit, read_eta0(self.inputs["eta0"]))
        named, drives = section_of(self.drawing), PAIR_DRIVES if "z0_odd" in self else ()
        if self.inputs.get("rlgc") and named.section.has_inner_current:
            eta0 = read_eta0(self.inputs["eta0"])
            return current_figure(caption, named, unit, drives, self.inputs["freq"], eta0)
        return field_figure(caption, named, unit, drives)

    def _panels(self) -> Iterator[tuple[str, SupportsFloat, dict[str, str]]]:
        """For a sweep's plot: each panel's label, the size of its unit, and its results by their labels."""
        is_rlgc, target = self.inputs.get("rlgc"), self._label("z0") if "z0" in self.inputs else ""
        for key in self._sizes_found() if is_rlgc else [key for key in self._headline() if key != target]:
            unit = self._unit_shown(key)
            yield _LABELS.get(key, f"{key} ({unit})" if unit else key), UNIT_SIZES.get(unit, 1), {"": key}
        for stem, (unit, size) in _RLGC_PANELS.items() if is_rlgc else ():
            keys = {end[1:]: stem + end for end in ("", *MODES) if stem + end in self}
            for key in self:
                name, indices = split_entry(key)
                if name == stem and len(set(indices)) == 1:
                    keys[f"{'signal' if len(indices) == 2 else 'mode'} {indices[0]}"] = key
            yield f"{stem} ({unit})", size, keys

    @classmethod
    def _sweep_figure(cls, answers: Sequence[Self], swept: Sequence[str]) -> "Figure":
        from refimpl.results.plots import sweep_figure

        axis, first, panels = SweepAxis(answers, swept), answers[0], {}
        curves: dict[str, list[Self]] = {}
        for answer in answers:
            label = ", ".join(f"{name} {answer._shown(name)}" for name in swept if name != axis.name)
            curves.setdefault(label, []).append(answer)
        for ylabel, size, keys in first._panels():
            panels[ylabel] = {
                ", ".join(filter(None, (label, part))): [
                    (axis.position(x), x[key] / size) for x in curve if key in x
                ]
                for label, curve in curves.items()
                for part, key in keys.items()
            }
        return sweep_figure(axis.caption, axis.label, panels, axis.is_log)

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
