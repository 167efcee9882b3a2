"""A line's inputs one by one: numbers, the flag `grounded`, and stacks of layers."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.model.layers import read_stack
from refimpl.model.sweep import Reader
from refimpl.model.units import Reading, Written, first_bare_length, read_frequency, read_length, read_plain
from refimpl.results.inputs import LENGTHS

FLAG = "grounded"
STACKS = ("layer", "cover")
# Inputs that are no number, and so have no unit and no sweep.
STRUCTURE = (FLAG, *STACKS)

# None is infinity.
Value: TypeAlias = Fraction | bool | tuple[tuple[Fraction | None, Fraction], ...] | None
# A line's keywords and their exact values, in the order of `LineKind.inputs`.
Geometry: TypeAlias = tuple[tuple[str, Value], ...]

_FLAGS = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)
_SPACE_BEFORE_UNIT = re.compile(r"(?<=[0-9]) (?=[^\W\d]{1,8}:)")


class Given(NamedTuple):
    """An input's value, and how its lengths were written."""

    value: Value
    written: Written


def reader_of(name: str) -> Reader:
    return read_length if name in LENGTHS else read_frequency if name == "freq" else read_plain


def read_input(name: str, value: object) -> Given:
    if isinstance(value, Given | Reading):
        return Given(*value)
    if name == FLAG:
        if str(value).lower() not in _FLAGS:
            raise InputError(f"{name} must be true or false, not {quoted(value)}.")
        return Given(_FLAGS[str(value).lower()], Written.AS_NUMBER)
    if name not in STACKS:
        return Given(*reader_of(name)(value, name.replace("_", " ")))
    layers, thicknesses, _ = read_stack(value, name)
    first_bare_length({name: thicknesses})
    written = next((x.written for x in thicknesses if x.written is not Written.AS_NUMBER), Written.AS_NUMBER)
    return Given(tuple((x.thickness, x.er) for x in layers), written)


def read_stack_cell(name: str, text: str, unit: str) -> Given:
    """Layers set apart by spaces or " + ". A unit after the last, or else `unit`, is for bare thicknesses."""
    items = [word for word in _SPACE_BEFORE_UNIT.sub("", text).split() if word != "+"]
    if len(items) > 1 and items[-1].isalpha():
        unit = items.pop()
    return read_input(name, [re.sub(r"(?<=[0-9.])(?=:)", lambda _: unit, item, count=1) for item in items])


def lengths_of(given: Mapping[str, Given]) -> dict[str, Written]:
    """How each finite length was written."""
    return {
        name: x.written
        for name, x in given.items()
        if name in (*LENGTHS, *STACKS) and x.value not in (None, ())
    }


def frequency_of(geometry: Geometry) -> Fraction:
    freq = dict(geometry)["freq"]
    assert isinstance(freq, Fraction)
    return freq


def without_frequency(geometry: Geometry) -> Geometry:
    return tuple((name, Fraction(0) if name == "freq" else value) for name, value in geometry)


def option_of(name: str) -> str:
    return "--" + name.replace("_", "-")
