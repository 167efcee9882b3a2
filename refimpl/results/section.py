"""The result for any cross-section."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.model.keys import MATRIX_KEYS, split_entry
from refimpl.model.section_file import section_of
from refimpl.results.result import Result

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True, kw_only=True, repr=False)
class SectionResult(Result):
    """One signal has a single line's results. More have matrices, under keys such as inductance_1_2."""

    @property
    def signals(self) -> tuple[str, ...]:
        """Their names, in the order of their numbers. One that has none is ""."""
        named = section_of(self.inputs["section"])
        return tuple(map(named.name_of, named.section.signals))

    def matrix(self, name: str) -> "NDArray[Any]":
        """A whole symmetric matrix, such as "capacitance", as floats in SI units with no error bound."""
        import numpy

        count = len(self.signals)
        stems = dict.fromkeys(split_entry(key)[0] for key in self)
        known = [stem for stem in stems if stem in MATRIX_KEYS and MATRIX_KEYS[stem].indices == 2]
        if not known:
            raise InputError(
                "one signal's full-wave result has no matrices: use its beta and z0, or give rlgc=True."
            )
        if name not in known:
            raise InputError(f"this result has no matrix {quoted(name)}: it has {', '.join(known)}.")
        if count == 1:
            return numpy.array([[float(self[name])]])
        numbers = range(1, count + 1)
        return numpy.array(
            [[float(self[f"{name}_{min(i, j)}_{max(i, j)}"]) for j in numbers] for i in numbers]
        )

    def _headline(self) -> list[str]:
        """Of several modes, a sweep shows the slowest and the fastest, and the first signal's losses."""
        if self.inputs.get("rlgc"):
            return super()._headline()
        last = len(self.signals)
        keys = self.columns or self
        losses = ["attenuation_1"] if "attenuation_1" in keys else ["resistance_1_1", "conductance_1_1"]
        wanted = ("z_common", "eps_eff_1", f"eps_eff_{last}", "beta_1", *losses)
        return [*super()._headline(), *(key for key in wanted if key in keys)]

    def _listed_first(self) -> list[str]:
        """The modes come before the matrices, and no entry leaves its matrix."""
        if len(self.signals) == 1:
            return self._headline()
        return sorted(self, key=lambda key: len(split_entry(key)[1]))

    def _label(self, name: str) -> str:
        return "" if name == "section" else name
