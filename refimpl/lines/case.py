"""One microstrip line at one frequency, read from a user's options."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, ClassVar, Generic, NotRequired, TypedDict, TypeVar

from refimpl.lines.settings import Engine, Settings, read_settings
from refimpl.model.errors import InputError
from refimpl.model.microstrip import Microstrip
from refimpl.model.sweep import check_grid, read_values
from refimpl.model.units import Reading, first_bare_length, read_frequency, read_length, read_plain
from refimpl.results.inputs import Input

Value = TypeVar("Value")


class LineOptions(TypedDict, Generic[Value]):
    """The keywords that every call takes, for type checkers: each one value, or each any number of them."""

    width: Value
    height: Value
    er: Value
    box_width: NotRequired[Value | None]
    box_height: NotRequired[Value | None]
    digits: NotRequired[Value]
    order: NotRequired[Value | None]
    progress: NotRequired[bool]
    workers: NotRequired[int | None]


@dataclass(frozen=True)
class Case:
    line: Microstrip
    freq: Fraction
    settings: Settings
    bare_lengths: bool

    rank: ClassVar[int] = 0

    @property
    def wave_freq(self) -> Fraction:
        return self.freq

    def inputs(self, without: Sequence[str] = ()) -> dict[str, Input]:
        """As the keywords of a call."""
        every = {**vars(self.line), "freq": self.freq, **vars(self.settings), "eta0": self.settings.eta0.name}
        return {name: value for name, value in every.items() if name not in without}


def read_cases(
    *,
    width: object,
    height: object,
    er: object,
    box_width: object,
    box_height: object,
    digits: object,
    order: object,
    freq: object = None,
    engine: Engine = "arb",
    eta0: object = "codata2022",
) -> list[Case]:
    """Every combination of the values given, the later options varying faster."""
    given = {"width": width, "height": height, "box width": box_width, "box height": box_height}
    lengths = {name: read_values(value, name, read_length) for name, value in given.items()}
    bare = first_bare_length(lengths) is not None
    sizes: list[Sequence[Any]] = [
        finite(lengths["width"], "width"),
        finite(lengths["height"], "height"),
        finite(read_values(er, "er", read_plain), "er"),
        [reading.value for reading in lengths["box width"]],
        [reading.value for reading in lengths["box height"]],
    ]
    frequencies = read_frequencies(freq, bare)
    all_settings = read_settings(digits, order, engine, eta0)
    check_grid([*sizes, frequencies, all_settings])
    lines = [Microstrip(*values) for values in product(*sizes)]
    return [Case(*values, bare) for values in product(lines, frequencies, all_settings)]


def read_frequencies(freq: object, bare_lengths: bool) -> list[Fraction]:
    frequencies = finite(read_values(freq, "freq", read_frequency), "freq")
    if min(frequencies) < 0:
        raise InputError("freq must not be negative.")
    if bare_lengths and any(frequencies):
        raise InputError("at a frequency every length needs a unit, such as mm.")
    return frequencies


def finite(readings: Sequence[Reading], name: str) -> list[Fraction]:
    values = [reading.value for reading in readings if reading.value is not None]
    if len(values) < len(readings):
        raise InputError(f"{name} must be a finite number.")
    return values
