"""The line that the options describe, as a guide to reading a network file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from refimpl.lines.guided_checks import LOWEST_FREQ
from refimpl.model.errors import InputError
from refimpl.model.options import OPTIONS, Value
from refimpl.validation.criteria import Criteria, read_fixed
from refimpl.validation.geometry import (
    Geometry,
    geometry_of,
    has_thin_twin,
    is_plain,
    thin_twin,
    without,
    without_frequency,
    without_loss,
    without_thickness,
)
from refimpl.validation.model_choice import asks_for_rlgc, is_guided, prefers_rlgc, solved_as
from refimpl.validation.reference import Reference
from refimpl.validation.reference_store import ReferenceStore


@dataclass(frozen=True)
class LineGuide:
    criteria: Criteria
    options: Mapping[str, object]
    references: ReferenceStore

    @cached_property
    def follows_loss(self) -> bool:
        line = self._at(LOWEST_FREQ)
        is_to_all_orders = asks_for_rlgc(line) or prefers_rlgc(line) or is_guided(line, self.criteria)
        return is_to_all_orders and not self.criteria.quasi_static

    def prepare(self, freqs: Iterable[float]) -> None:
        """A whole sweep is far quicker than its points one by one, and judging the rows needs the same."""
        if self.follows_loss:
            lines = (solved_as(self._at(freq), (), self.criteria) for freq in freqs)
            self.references.compute(dict.fromkeys(lines, self.criteria.digits))

    def value(self, name: str, freq: float) -> float | None:
        """None where a slotline has no mode. A line that is past every limit gives 1, and cannot pass."""
        if (reference := self._reference(freq)) is None:
            return 1.0 if self.criteria.kind.has_static_mode else None
        for impedance in (self.criteria.impedance, self.criteria.kind.impedance):
            if (found := reference.quantity(name, impedance)) is not None:
                return float(found)
        if name == "n":
            raise InputError(
                "a two-port is a single line, and this has several signals: give a pair's four-port file."
            )
        raise InputError(
            "a four-port is judged as a pair of equal strips, and this line is not one: give --line coupled, "
            "a stripline with --gap, or a --section with two signals that are alike."
        )

    def _reference(self, freq: float) -> Reference | None:
        """Unless it `follows_loss`, thickness and loss move the phase too little to matter here."""
        given = self._at(freq)
        plain = without(given, "rlgc", "dielectric_freq", "dielectric_low", "dielectric_high", "london_depth")
        wave = without_loss(plain if self.follows_loss else without_thickness(plain))
        lines = [without_frequency(wave)]
        if self.follows_loss and freq:
            lines.insert(0, solved_as(given, (), self.criteria))
        elif is_guided(wave, self.criteria):
            lines[:0] = [thin_twin(wave)] if has_thin_twin(wave) else []
        elif not self.criteria.quasi_static or is_plain(self.criteria.kind, wave):
            lines.insert(0, (("rlgc", False), *wave) if prefers_rlgc(wave) else wave)
        return next((x for x in map(self.references.get, lines) if x.quantities), None)

    def _at(self, freq: float) -> Geometry:
        return geometry_of(self.criteria.kind, self._values | {"freq": Fraction(f"{freq:.15g}")})

    @cached_property
    def _values(self) -> dict[str, Value]:
        fixed = read_fixed(self.criteria.kind, self.options)
        if missing := self.criteria.kind.missing({*fixed, "freq"}):
            raise InputError(f"S-parameters do not give the {missing[0]}: add {OPTIONS[missing[0]].flag}.")
        return {name: reading.value for name, reading in fixed.items()}
