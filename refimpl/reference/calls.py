"""The calls that a set can hold. A new line type is one more entry of `CALLS`."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from refimpl.lines.any_case import AnyCase, read_line_cases
from refimpl.lines.losses import is_loss_proved
from refimpl.lines.planar_case import PlanarCase
from refimpl.lines.status import status_of
from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.errors import InputError
from refimpl.model.losses import LOSS_UNITS
from refimpl.model.planar import Kind
from refimpl.reference.inputs import FLAGS
from refimpl.reference.stacks import STACKS

_LINE = ("width", "height", "er")
_BOX = ("box_width", "box_height")
_SOLVING = ("freq", "order", "eta0")
_PAIR = ("width", "gap", "height", "er")
_BELOW = ("grounded", "floor")
_ANY_LINE = ("tan_delta", "mode")
_STATIC_LINE = ("thickness", "conductivity", "quasi_static")


@dataclass(frozen=True)
class Call:
    """The function of this name in `module`. The first of `engines` is its default.

    `line` is its type of line, if it solves one.
    """

    module: str
    required: tuple[str, ...]
    optional: tuple[str, ...]
    engines: tuple[str, ...]
    line: Kind | None = None

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*self.required, *self.optional)

    def missing(self, given: Collection[str]) -> list[str]:
        """Layers stand in place of height and er."""
        replaced = ("height", "er") if "layer" in given else ()
        return [name for name in self.required if name not in given and name not in replaced]


def needs_arb(given: Collection[str]) -> bool:
    """Whether these inputs make a line more than the paper's."""
    return any(name in given for name in (*STACKS, *_STATIC_LINE, *_ANY_LINE))


def _line(
    kind: Kind, required: tuple[str, ...], optional: tuple[str, ...], engines: tuple[str, ...] = ("arb",)
) -> Call:
    solving = (name for name in _SOLVING if name not in required)
    static = () if "freq" in required else _STATIC_LINE
    return Call("refimpl", required, (*optional, *static, *_ANY_LINE, *solving), engines, kind)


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


def provable(name: str, inputs: Mapping[str, Any], digits: int, engine: str) -> Callable[[str], bool]:
    """Says, without solving, whether a result of this call can be proved.

    Raises InputError for a call that this release cannot make.
    """
    case = _line_case(name, inputs, digits, engine)
    if case is None or status_of(case) != "proved":
        return lambda _key: False
    losses_too = not isinstance(case, PlanarCase) or is_loss_proved(case)
    return lambda key: losses_too or not key.startswith(tuple(LOSS_UNITS))


def default_digits(name: str, inputs: Mapping[str, Any]) -> int:
    """What the call gives unasked. Only thickness lowers it."""
    try:
        case = _line_case(name, inputs, None, "arb") if "thickness" in inputs else None
    except InputError:
        case = None  # Solving the case meets this again, and reports it.
    return DEFAULT_DIGITS if case is None else case.settings.digits


def _line_case(name: str, inputs: Mapping[str, Any], digits: int | None, engine: str) -> AnyCase | None:
    keywords = _keywords(name, inputs, digits, engine)
    call = CALLS[name]
    if call.line is None:
        return None
    left_out = {key: False if key in FLAGS else None for key in call.inputs}
    [case] = read_line_cases(call.line, left_out | {"engine": "arb", "eta0": "codata2022"} | keywords)
    return case


def _keywords(name: str, inputs: Mapping[str, Any], digits: int | None, engine: str) -> dict[str, Any]:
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
