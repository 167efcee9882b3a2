"""Layers and covers as a set stores them: a list of "thickness:er[:tan_delta]", exact and in metres."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from refimpl.model.exact import spell
from refimpl.model.layers import Stack, read_stack

STACKS = ("layer", "cover")

# A thickness of None is infinite. A loss tangent is there only if the layer states one.
ExactStack: TypeAlias = tuple[tuple[Fraction | None, ...], ...]


def stored_stack(stack: Stack) -> tuple[str, ...]:
    return tuple(":".join("inf" if x is None else spell(x) for x in layer) for layer in stack.as_given())


def exact_stack(name: str, stored: Sequence[str]) -> ExactStack:
    return read_stack(stored, name).as_given()
