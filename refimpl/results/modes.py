"""The modes of a closed box."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, overload

from refimpl.model.exact import brief, spell
from refimpl.model.quantity import Quantity
from refimpl.results.answer import Answer, SweepAxis
from refimpl.results.tables import Table
from refimpl.results.words import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PARTS = ("gamma_squared", "gamma_squared_imag")
_REAL_LABEL = r"Re $\Gamma^2$"


@dataclass(frozen=True)
class Mode:
    """`symmetry` is that of the longitudinal current: "even", as in the paper, or "odd". Γ is β/k0."""

    symmetry: str
    gamma_squared: Quantity
    gamma_squared_imag: Quantity

    @property
    def kind(self) -> str:
        if self.gamma_squared_imag.decimal:
            return "complex"
        if not self.gamma_squared.decimal:
            return "cutoff"
        return "propagating" if self.gamma_squared.decimal > 0 else "evanescent"


@dataclass(frozen=True, kw_only=True, repr=False)
class Modes(Answer, Sequence[Mode]):
    """Highest first. The search went up to `max_real` in Re Γ², and to ±`max_imag` in Im Γ²."""

    modes: tuple[Mode, ...]
    max_real: Fraction
    max_imag: Fraction

    def _findings(self) -> dict[str, Any]:
        lowest = self.inputs["min_gamma_squared"]
        region = {"real": (lowest, self.max_real), "imag": (-self.max_imag, self.max_imag)}
        return {
            "modes": [
                {
                    "symmetry": mode.symmetry,
                    "kind": mode.kind,
                    **{part: getattr(mode, part).to_dict() for part in _PARTS},
                }
                for mode in self
            ],
            "region": {part: [spell(end) for end in ends] for part, ends in region.items()},
        }

    def _table(self) -> Table:
        lowest = brief(self.inputs["min_gamma_squared"])
        region = f"real part from {lowest} to {self.max_real}, imaginary part within ±{self.max_imag}"
        count = f"{counted(len(self), 'mode')} with gamma_squared's {region}"
        return self._summary()._replace(caption=f"{self._caption(without=['min_gamma_squared'])}\n{count}")

    def _summary(self) -> Table:
        rows = [
            (
                mode.symmetry,
                mode.kind,
                *(f"{x.value_text} ± {x.radius_text}" for x in _parts(mode)),
                mode.gamma_squared.status,
            )
            for mode in self
        ]
        return Table("", ("symmetry", "kind", *_PARTS, "status"), rows)

    def _cells(self) -> Table:
        headings = [name for part in _PARTS for name in (part, f"{part}_radius")]
        rows = [
            (
                mode.symmetry,
                mode.kind,
                *(text for x in _parts(mode) for text in (x.value_text, x.radius_text)),
                mode.gamma_squared.status,
            )
            for mode in self
        ]
        return Table("", ("symmetry", "kind", *headings, "status"), rows)

    def _figure(self) -> "Figure":
        from refimpl.results.plots import ModePoint, modes_figure

        points = [ModePoint(x.symmetry, x.kind == "complex", *map(float, _parts(x))) for x in self]
        return modes_figure(self._caption(), _REAL_LABEL, r"Im $\Gamma^2$", points)

    @classmethod
    def _sweep_figure(cls, answers: Sequence[Self], swept: Sequence[str]) -> "Figure":
        from refimpl.results.plots import ModePoint, modes_figure

        axis = SweepAxis(answers, swept)
        points = [
            ModePoint(x.symmetry, x.kind == "complex", axis.position(modes), float(x.gamma_squared))
            for modes in answers
            for x in modes
        ]
        return modes_figure(axis.caption, axis.label, _REAL_LABEL, points)

    @overload
    def __getitem__(self, index: int) -> Mode: ...

    @overload
    def __getitem__(self, index: slice) -> tuple[Mode, ...]: ...

    def __getitem__(self, index: int | slice) -> Mode | tuple[Mode, ...]:
        return self.modes[index]

    def __len__(self) -> int:
        return len(self.modes)


def _parts(mode: Mode) -> tuple[Quantity, Quantity]:
    return mode.gamma_squared, mode.gamma_squared_imag
