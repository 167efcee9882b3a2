"""Options with several values: lists, and sweeps written start:stop:count."""

import math
from collections.abc import Callable, Iterable, Mapping, Sized
from fractions import Fraction
from itertools import islice
from typing import Any, Protocol, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import Number, quoted, whole_number
from refimpl.model.units import Reading, Written, first_bare_length

MAX_POINTS = 10_000


class Frequencies(Protocol):
    """A scikit-rf `Frequency`."""

    @property
    def f(self) -> Any: ...


Numbers: TypeAlias = Number | Iterable[Number | None] | Frequencies
Reader: TypeAlias = Callable[[object, str], Reading]


def is_sweep(value: object) -> bool:
    return ":" in value if isinstance(value, str) else _is_collection(value)


def listed(value: object, name: str) -> list[object]:
    """The items of a collection, or the value alone."""
    if not _is_collection(value):
        return [value]
    if is_frequency_object(value):
        value = value.f  # type: ignore[attr-defined]
    assert isinstance(value, Iterable)
    items = list(islice(value, MAX_POINTS + 1))
    if not items:
        raise InputError(f"{name} has no values.")
    check_points(len(items))
    return items


def read_values(value: object, name: str, read: Reader) -> list[Reading]:
    """Every value of one option, in the order given."""
    readings: list[Reading] = []
    for item in listed(value, name):
        readings += (
            _read_sweep(item, name, read) if isinstance(item, str) and ":" in item else [read(item, name)]
        )
        check_points(len(readings))
    return readings


def check_grid(options: Iterable[Sized]) -> None:
    check_points(math.prod(map(len, options)))


def check_points(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(f"the sweep has more points than the limit of {MAX_POINTS}: split it up.")


def _read_sweep(text: str, name: str, read: Reader) -> list[Reading]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"a sweep of {name} is written start:stop:count, not {quoted(text)}.")
    first, last = read(parts[0], name), read(parts[1], name)
    count = whole_number(parts[2], f"the number of points in the sweep of {name}", 1, MAX_POINTS)
    first_bare_length({name: [first, last]})
    if not (isinstance(first.value, Fraction) and isinstance(last.value, Fraction)):
        raise InputError(f"a sweep of {name} must have finite numbers as its ends.")
    if count == 1 and first.value != last.value:
        raise InputError(f"a sweep of {name} needs at least 2 points to include both ends.")
    step = (last.value - first.value) / max(1, count - 1)
    spelling = last if last.unit or last.written is Written.BARE else first
    return [spelling._replace(value=first.value + index * step) for index in range(count)]


def is_frequency_object(value: object) -> bool:
    """Told by name, since importing scikit-rf takes a second."""
    return any(x.__name__ == "Frequency" and x.__module__.startswith("skrf") for x in type(value).__mro__)


def _is_collection(value: object) -> bool:
    scalar = isinstance(value, str | bytes | Mapping) or getattr(value, "shape", None) == ()
    return is_frequency_object(value) or (isinstance(value, Iterable) and not scalar)
