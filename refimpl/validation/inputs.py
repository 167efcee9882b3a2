"""A line's inputs one by one: numbers, flags, and stacks of layers."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.model.layers import read_stack
from refimpl.model.losses import read_conductivity, read_tan_delta
from refimpl.model.sweep import Reader
from refimpl.model.units import Reading, Written, first_bare_length, read_frequency, read_length, read_plain
from refimpl.results.inputs import LENGTHS

FLAGS = ("grounded", "quasi_static")
STACKS = ("layer", "cover")
LOSSES = ("tan_delta", "conductivity")
# Inputs that are no number, and so have no unit and no sweep.
STRUCTURE = (*FLAGS, *STACKS)

# None is infinity. A layer is a thickness, an er and, if it states one, a loss tangent.
Value: TypeAlias = Fraction | bool | tuple[tuple[Fraction | None, ...], ...] | None
# A line's keywords and their exact values, in the order of `LineKind.inputs`.
Geometry: TypeAlias = tuple[tuple[str, Value], ...]

_READERS: dict[str, Reader] = {
    "freq": read_frequency,
    "tan_delta": read_tan_delta,
    "conductivity": read_conductivity,
}
_TRUTHS = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)
_SPACE_BEFORE_UNIT = re.compile(r"(?<=[0-9]) (?=[^\W\d]{1,8}:)")


class Given(NamedTuple):
    """An input's value, and how its lengths were written."""

    value: Value
    written: Written


def reader_of(name: str) -> Reader:
    return read_length if name in LENGTHS else _READERS.get(name, read_plain)


def read_input(name: str, value: object) -> Given:
    if isinstance(value, Given | Reading):
        return Given(*value)
    if name in FLAGS:
        if str(value).lower() not in _TRUTHS:
            raise InputError(f"{name} must be true or false, not {quoted(value)}.")
        return Given(_TRUTHS[str(value).lower()], Written.AS_NUMBER)
    if name not in STACKS:
        return Given(*reader_of(name)(value, name.replace("_", " ")))
    stack = read_stack(value, name)
    first_bare_length({name: stack.thicknesses})
    ways = (x.written for x in stack.thicknesses if x.written is not Written.AS_NUMBER)
    return Given(stack.as_given(), next(ways, Written.AS_NUMBER))


def read_stack_cell(name: str, text: str, unit: str) -> Given:
    """Layers set apart by spaces or " + ". A unit after the last, or else `unit`, is for bare thicknesses."""
    items = [word for word in _SPACE_BEFORE_UNIT.sub("", text).split() if word != "+"]
    if len(items) > 1 and items[-1].isalpha():
        unit = items.pop()
    return read_input(name, [re.sub(r"^[^:]*[0-9.](?=:)", lambda bare: bare[0] + unit, x) for x in items])


def lengths_of(given: Mapping[str, Given]) -> dict[str, Written]:
    """How each finite length was written. Metal of no thickness needs no unit."""
    return {
        name: x.written
        for name, x in given.items()
        if name in (*LENGTHS, *STACKS) and x.value not in (None, ()) and (x.value or name != "thickness")
    }


def frequency_of(geometry: Geometry) -> Fraction:
    freq = dict(geometry)["freq"]
    assert isinstance(freq, Fraction)
    return freq


def option_of(name: str) -> str:
    return "--" + name.replace("_", "-")
