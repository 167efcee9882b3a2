"""Layers as users give them: "thickness:er", or a pair."""

from collections.abc import Iterable, Sequence, Set
from typing import NamedTuple, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import Number, exact, quoted
from refimpl.model.section import Layer
from refimpl.model.sweep import listed
from refimpl.model.units import Reading, read_length

MAX_LAYERS = 20

Layers: TypeAlias = str | Iterable[str | Sequence[Number | None]]


class Stack(NamedTuple):
    """The layers, and how each thickness was written."""

    layers: tuple[Layer, ...]
    thicknesses: tuple[Reading, ...]


def is_given(value: object) -> bool:
    return not (value is None or (isinstance(value, Sequence) and not value))


def read_stack(value: object, name: str) -> Stack:
    items = listed(value, name) if is_given(value) else []
    if any(isinstance(x, Set) for x in (value, *items)):
        raise InputError(f"the order of each {name} matters, so give a list and not a set.")
    if len(items) > MAX_LAYERS:
        raise InputError(f"{name} is given more than the limit of {MAX_LAYERS} times.")
    layers, thicknesses = [], []
    for item in items:
        parts = item.split(":") if isinstance(item, str) else listed(item, name)
        if len(parts) != 2:
            raise InputError(f"each {name} is a thickness and an er, such as 0.1mm:3.5, not {quoted(item)}.")
        thicknesses.append(read_length(parts[0], f"the thickness of a {name}"))
        layers.append(Layer(thicknesses[-1].value, exact(parts[1], f"the er of a {name}")))
    return Stack(tuple(layers), tuple(thicknesses))
