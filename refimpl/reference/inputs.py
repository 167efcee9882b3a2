"""The inputs of a case: from a spec's words to the exact text that a set stores, and from that to values."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import exact, spell
from refimpl.model.sweep import Reader, read_values
from refimpl.model.units import Reading, Written, first_bare_length, read_frequency, read_length, read_plain
from refimpl.results.inputs import LENGTHS, display_text

# Several texts make one input of several parts, such as a stack of layers.
Stored: TypeAlias = str | tuple[str, ...]
Exact: TypeAlias = Fraction | Stored

# A case leaves out an input that has its default, so an input added later changes no id. Never edit one.
DEFAULTS = {
    "box_width": "inf",
    "box_height": "inf",
    "freq": "0",
    "order": "converged",
    "min_gamma_squared": "0",
    "eta0": "codata2022",
}


def stored_values(given: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """Every value of each input, with sweeps expanded, as exact text in SI units."""
    readings = {name: read_values(words, name, _reader(name)) for name, words in given.items()}
    lengths = {name: values for name, values in readings.items() if name in LENGTHS}
    bare = first_bare_length(lengths) is not None
    if bare and any(reading.value for reading in readings.get("freq", ())):
        raise InputError('at a frequency every length needs a unit, such as "1mm".')
    return {name: [_stored(name, x.value) for x in values] for name, values in readings.items()}


def exact_value(name: str, stored: Stored) -> Exact:
    """A number as a fraction; anything else, such as 120pi, as it is stored."""
    try:
        return exact(stored, name)
    except InputError:
        return stored


def shown(name: str, stored: Stored) -> str:
    """For people: rounded, and in everyday units."""
    value = exact_value(name, stored)
    if isinstance(value, Fraction):
        return display_text(name, value, bare_lengths=False)
    return value if isinstance(value, str) else " ".join(value)


def _reader(name: str) -> Reader:
    if name in LENGTHS:
        return read_length
    return {"freq": read_frequency, "order": _read_order}.get(name, read_plain)


def _read_order(value: object, name: str) -> Reading:
    converged = str(value).strip().lower() == DEFAULTS["order"]
    return Reading(None, Written.AS_NUMBER) if converged else read_plain(value, name)


def _stored(name: str, value: Fraction | None) -> str:
    if value is not None:
        return spell(value)
    if name not in DEFAULTS:
        raise InputError(f"{name} must be a finite number.")
    return DEFAULTS[name]
