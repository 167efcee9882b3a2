"""The inputs of a case: from a spec's words to the exact text that a set stores, and from that to values."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias, cast

from refimpl.model.errors import InputError
from refimpl.model.exact import exact, spell
from refimpl.model.layers import read_stack
from refimpl.model.losses import read_conductivity, read_tan_delta
from refimpl.model.sweep import Reader, read_values
from refimpl.model.units import Reading, Written, first_bare_length, read_frequency, read_length, read_plain
from refimpl.reference.stacks import STACKS, ExactStack, exact_stack, stored_stack
from refimpl.results.inputs import LENGTHS, Input, display_text

# Several texts make one input of several parts, such as a stack of layers.
Stored: TypeAlias = str | tuple[str, ...]
Exact: TypeAlias = Fraction | bool | ExactStack | Stored

# A case leaves out an input that has its default, so an input added later changes no id. Never edit one.
DEFAULTS = {
    "box_width": "inf",
    "box_height": "inf",
    "freq": "0",
    "order": "converged",
    "min_gamma_squared": "0",
    "eta0": "codata2022",
    "grounded": "false",
    "floor": "inf",
}
# These are left out too, but never filled in: the CSV and `floats` of a case without them keep their keys.
UNSTATED = {"thickness": "0", "quasi_static": "false", "mode": "1"}
FLAGS = ("grounded", "quasi_static")


def stored_values(
    given: Mapping[str, Sequence[str]], stacks: Mapping[str, Sequence[Sequence[str]]], half_space: bool
) -> dict[str, list[Stored]]:
    """Every value of each input, with sweeps expanded, as exact text in SI units.

    With `half_space`, the height may be infinite.
    """
    readings = {name: read_values(x, name, _reader(name)) for name, x in given.items() if name not in FLAGS}
    layered = {name: [read_stack(x, name) for x in choices] for name, choices in stacks.items()}
    lengths = {name: values for name, values in readings.items() if name in LENGTHS}
    # Metal of no thickness needs no unit.
    lengths["thickness"] = [x for x in lengths.get("thickness", ()) if x.value]
    lengths |= {name: [size for x in choices for size in x.thicknesses] for name, choices in layered.items()}
    bare = first_bare_length(lengths) is not None
    if bare and any(reading.value for reading in readings.get("freq", ())):
        raise InputError('at a frequency every length needs a unit, such as "1mm".')
    stored: dict[str, list[Stored]] = {
        name: [_stored(name, x.value, half_space) for x in values] for name, values in readings.items()
    }
    stored |= {name: list(given[name]) for name in FLAGS if name in given}
    return stored | {name: [stored_stack(x) for x in choices] for name, choices in layered.items()}


def is_default(name: str, stored: Stored) -> bool:
    return stored in ((), DEFAULTS.get(name), UNSTATED.get(name))


def exact_value(name: str, stored: Stored) -> Exact:
    """A number as a fraction, a flag as a bool, layers as tuples; anything else, such as 120pi, as stored."""
    if name in FLAGS and stored in ("true", "false"):
        return stored == "true"
    try:
        return (
            exact_stack(name, stored) if name in STACKS and isinstance(stored, tuple) else exact(stored, name)
        )
    except InputError:
        return stored


def shown(name: str, stored: Stored) -> str:
    """For people: rounded, and in everyday units."""
    value = exact_value(name, stored)
    if value == stored:
        return stored if isinstance(stored, str) else " ".join(stored)
    return display_text(name, cast("Input", value), bare_lengths=False)


def _reader(name: str) -> Reader:
    if name in LENGTHS:
        return read_length
    readers: dict[str, Reader] = {
        "freq": read_frequency,
        "order": _read_order,
        "tan_delta": read_tan_delta,
        "conductivity": read_conductivity,
    }
    return readers.get(name, read_plain)


def _read_order(value: object, name: str) -> Reading:
    converged = str(value).strip().lower() == DEFAULTS["order"]
    return Reading(None, Written.AS_NUMBER) if converged else read_plain(value, name)


def _stored(name: str, value: Fraction | None, half_space: bool) -> str:
    if value is not None:
        return spell(value)
    if name == "height" and half_space:
        return "inf"
    if name not in DEFAULTS:
        raise InputError(f"{name} must be a finite number.")
    return DEFAULTS[name]
