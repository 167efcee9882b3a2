"""Layers and covers as a set stores them: a list of "thickness:er", exact and in metres."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from refimpl.model.exact import spell
from refimpl.model.layers import Stack, read_stack

STACKS = ("layer", "cover")

# A thickness of None is infinite.
ExactStack: TypeAlias = tuple[tuple[Fraction | None, Fraction], ...]


def stored_stack(stack: Stack) -> tuple[str, ...]:
    return tuple(
        f"{'inf' if x.thickness is None else spell(x.thickness)}:{spell(x.er)}" for x in stack.layers
    )


def exact_stack(name: str, stored: Sequence[str]) -> ExactStack:
    return tuple((x.thickness, x.er) for x in read_stack(stored, name).layers)
