"""What the validator must know of a line type. A new type is one more entry in KINDS."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from refimpl.lines.batch import Job
from refimpl.lines.microstrip import microstrip_jobs
from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.model.solution import STATIC_UNITS, WAVE_UNITS
from refimpl.model.sweep import Reader
from refimpl.model.units import read_frequency, read_length, read_plain
from refimpl.results.inputs import LENGTHS
from refimpl.results.result import Result

# A line's keywords and their exact values, in the order of `LineKind.inputs`. None is infinity.
Geometry: TypeAlias = tuple[tuple[str, Fraction | None], ...]


@dataclass(frozen=True)
class LineKind:
    name: str
    required: tuple[str, ...]
    defaults: Mapping[str, Fraction | None]
    static: Mapping[str, str]
    wave: Mapping[str, str]
    impedance: str
    jobs: Callable[..., Sequence[Job[Result]]]
    leaves_out: str

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*self.required, *self.defaults)

    @property
    def results(self) -> dict[str, str]:
        """Every result's SI unit."""
        return {**self.static, **self.wave}

    def geometry(self, values: Mapping[str, Fraction | None]) -> Geometry:
        complete = {**self.defaults, **values}
        return tuple((name, complete[name]) for name in self.inputs)


KINDS = {
    "microstrip": LineKind(
        name="microstrip",
        required=("width", "height", "er"),
        defaults={"box_width": None, "box_height": None, "freq": Fraction(0)},
        static=STATIC_UNITS,
        wave=WAVE_UNITS,
        impedance="pi",
        jobs=partial(microstrip_jobs, order=None),
        leaves_out="The reference leaves out metal thickness and all loss, and its er does not vary with "
        "frequency.",
    )
}


def read_kind(line: object) -> LineKind:
    if str(line).lower() not in KINDS:
        raise InputError(f"line must be {' or '.join(KINDS)}, not {quoted(line)}.")
    return KINDS[str(line).lower()]


def reader_of(name: str) -> Reader:
    return read_length if name in LENGTHS else read_frequency if name == "freq" else read_plain


def option_of(name: str) -> str:
    return "--" + name.replace("_", "-")
