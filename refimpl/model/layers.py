"""Layers as users give them: "thickness:er" or "thickness:er:tan_delta", or the same as a sequence."""

from collections.abc import Iterable, Sequence, Set
from fractions import Fraction
from typing import Any, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import Number, exact, quoted
from refimpl.model.strips import Layer
from refimpl.model.sweep import listed
from refimpl.model.units import Reading, Written, first_bare_length, read_length, read_tan_delta

MAX_LAYERS = 20

Layers: TypeAlias = str | Iterable[str | Sequence[Number | None]]
# Each layer's thickness, which is None if infinite; its er; and its loss tangent if it states one.
Stack: TypeAlias = tuple[tuple[Any, ...], ...]


def read_stack(value: object, name: str) -> Reading:
    """The value is a `Stack`."""
    is_empty = value is None or (isinstance(value, Sequence) and not value)
    items = [] if is_empty else listed(value, name)
    if any(isinstance(x, Set) for x in (value, *items)):
        raise InputError(f"the order of each {name} matters, so give a list and not a set.")
    if len(items) > MAX_LAYERS:
        raise InputError(f"{name} is given more than the limit of {MAX_LAYERS} times: merge similar layers.")
    stack, thicknesses = [], []
    for item in items:
        parts = item.split(":") if isinstance(item, str) else listed(item, name)
        if len(parts) not in (2, 3):
            raise InputError(
                f"each {name} is a thickness and an er, such as 0.1mm:3.5, and perhaps a loss tangent, not "
                f"{quoted(item)}."
            )
        thicknesses.append(read_length(parts[0], f"the thickness of a {name}"))
        losses = (read_tan_delta(x, f"the loss tangent of a {name}").value for x in parts[2:])
        stack.append((thicknesses[-1].value, exact(parts[1], f"the er of a {name}"), *losses))
    first_bare_length({name: thicknesses})
    spelling = next((x for x in thicknesses if x.written is not Written.AS_NUMBER), Reading(None))
    return spelling._replace(value=tuple(stack))


def layers_of(stack: Stack, tan_delta: Fraction) -> tuple[Layer, ...]:
    """`tan_delta` goes to each layer that states none, unless that layer is air."""
    return tuple(Layer(*x) if len(x) == 3 or x[1] == 1 else Layer(x[0], x[1], tan_delta) for x in stack)
