"""The calls that a set can hold. A new line type is one more entry of `CALLS`."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

from refimpl.lines.any_case import read_line_cases
from refimpl.lines.status import status_of
from refimpl.model.errors import InputError
from refimpl.model.planar import Kind
from refimpl.reference.stacks import STACKS

_LINE = ("width", "height", "er")
_BOX = ("box_width", "box_height")
_SOLVING = ("freq", "order", "eta0")
_PAIR = ("width", "gap", "height", "er")
_BELOW = ("grounded", "floor")


@dataclass(frozen=True)
class Call:
    """The function of this name in `module`. The first of `engines` is its default.

    `proves` says, without solving, whether a call with these keywords can give a proved value.
    """

    module: str
    required: tuple[str, ...]
    optional: tuple[str, ...]
    engines: tuple[str, ...]
    proves: Callable[[dict[str, Any]], bool] = lambda _keywords: False

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*self.required, *self.optional)

    def missing(self, given: Collection[str]) -> list[str]:
        """Layers stand in place of height and er."""
        replaced = ("height", "er") if "layer" in given else ()
        return [name for name in self.required if name not in given and name not in replaced]


def is_layered(given: Collection[str]) -> bool:
    return any(name in given for name in STACKS)


def _line_proves(kind: Kind, keywords: dict[str, Any]) -> bool:
    left_out = {name: False if name == "grounded" else None for name in CALLS[kind].inputs}
    [case] = read_line_cases(kind, left_out | {"engine": "arb", "eta0": "codata2022"} | keywords)
    return status_of(case) == "proved"


def _line(
    kind: Kind, required: tuple[str, ...], optional: tuple[str, ...], engines: tuple[str, ...] = ("arb",)
) -> Call:
    solving = (name for name in _SOLVING if name not in required)
    return Call("refimpl", required, (*optional, *solving), engines, partial(_line_proves, kind))


CALLS: dict[str, Call] = {
    "microstrip": _line("microstrip", _LINE, (*STACKS, *_BOX), ("arb", "mpmath")),
    "coupled": _line("coupled", _PAIR, (*STACKS, *_BOX)),
    "cpw": _line("cpw", _PAIR, (*STACKS, *_BELOW, *_BOX)),
    "slotline": _line("slotline", ("gap", "height", "er", "freq"), (*STACKS, *_BELOW, *_BOX)),
    "stripline": _line("stripline", ("width", "box_height", "er"), ("gap", "height", *STACKS, "box_width")),
    "modes": Call("refimpl", (*_LINE, *_BOX, "freq"), ("order", "min_gamma_squared"), ("arb",)),
    "P_ql": Call("refimpl.series", ("q", "l", *_LINE), _BOX, ("mpmath",)),
    "S_ql": Call("refimpl.series", ("q", "l", "width", "box_width"), (), ("mpmath",)),
    "I_ql": Call("refimpl.series", ("q", "l", *_LINE), (), ("mpmath",)),
    "f_ql": Call("refimpl.series", ("q", "l", "k", "width", "height"), (), ("mpmath",)),
}


def evaluate(name: str, inputs: Mapping[str, Any], digits: int, engine: str) -> Any:
    """One public call for one point: a sweep's warm start could change a last digit."""
    keywords = _keywords(name, inputs, digits, engine)
    return getattr(import_module(CALLS[name].module), name)(**keywords)


def can_prove(name: str, inputs: Mapping[str, Any], digits: int, engine: str) -> bool:
    """Raises InputError for a call that this release cannot make."""
    keywords = _keywords(name, inputs, digits, engine)
    return CALLS[name].proves(keywords)


def _keywords(name: str, inputs: Mapping[str, Any], digits: int, engine: str) -> dict[str, Any]:
    """Names from a file only ever select from `CALLS`."""
    if name not in CALLS:
        raise InputError(f"this release of refimpl has no call {name}.")
    call = CALLS[name]
    if engine not in call.engines:
        raise InputError(f"the {engine} engine does not compute {name}.")
    for key, value in inputs.items():
        if key not in call.inputs:
            raise InputError(f"{name} takes no {key} in this release of refimpl.")
        if key in STACKS:
            if not value or not isinstance(value, tuple):
                raise InputError(f"{key} must be a list of one or more layers.")
        elif isinstance(value, tuple) or (isinstance(value, str) and ":" in value):
            raise InputError(f"{key} must be one value.")
    if missing := call.missing(inputs):
        raise InputError(f"{name} needs a finite, non-zero {missing[0]}.")
    return {**inputs, "digits": digits, **({"engine": engine} if len(call.engines) > 1 else {})}
