"""Layers as users give them: "thickness:er" or "thickness:er:tan_delta", or the same as a sequence."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import Number, exact, quoted
from refimpl.model.losses import read_tan_delta
from refimpl.model.section import Layer
from refimpl.model.sweep import listed
from refimpl.model.units import Reading, read_length

MAX_LAYERS = 20

Layers: TypeAlias = str | Iterable[str | Sequence[Number | None]]


class Stack(NamedTuple):
    """The layers, how each thickness was written, and whether each states a loss tangent."""

    layers: tuple[Layer, ...]
    thicknesses: tuple[Reading, ...]
    stated: tuple[bool, ...]

    def with_loss(self, tan_delta: Fraction) -> tuple[Layer, ...]:
        """It goes to each layer that states none, unless that layer is air."""
        pairs = zip(self.layers, self.stated, strict=True)
        return tuple(x if stated or x.er == 1 else replace(x, tan_delta=tan_delta) for x, stated in pairs)

    def as_given(self) -> tuple[tuple[Fraction | None, ...], ...]:
        pairs = zip(self.layers, self.stated, strict=True)
        return tuple((x.thickness, x.er, x.tan_delta)[: 2 + stated] for x, stated in pairs)


def is_given(value: object) -> bool:
    return not (value is None or (isinstance(value, Sequence) and not value))


def read_stack(value: object, name: str) -> Stack:
    items = listed(value, name) if is_given(value) else []
    if any(isinstance(x, Set) for x in (value, *items)):
        raise InputError(f"the order of each {name} matters, so give a list and not a set.")
    if len(items) > MAX_LAYERS:
        raise InputError(f"{name} is given more than the limit of {MAX_LAYERS} times.")
    layers, thicknesses, stated = [], [], []
    for item in items:
        parts = item.split(":") if isinstance(item, str) else listed(item, name)
        if len(parts) not in (2, 3):
            raise InputError(
                f"each {name} is a thickness and an er, such as 0.1mm:3.5, and perhaps a loss tangent, not "
                f"{quoted(item)}."
            )
        thicknesses.append(read_length(parts[0], f"the thickness of a {name}"))
        stated.append(len(parts) == 3)
        loss = read_tan_delta(parts[2] if stated[-1] else 0, f"the loss tangent of a {name}").value
        layers.append(
            Layer(thicknesses[-1].value, exact(parts[1], f"the er of a {name}"), loss or Fraction(0))
        )
    return Stack(tuple(layers), tuple(thicknesses), tuple(stated))
