"""Lengths and frequencies, read into exact SI values."""

import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from refimpl.model.errors import InputError
from refimpl.model.exact import brief, exact, quoted, split_number, tidy

LENGTH_UNITS = {
    "m": Fraction(1),
    "cm": Fraction(1, 10**2),
    "mm": Fraction(1, 10**3),
    "um": Fraction(1, 10**6),
    "μm": Fraction(1, 10**6),
    "nm": Fraction(1, 10**9),
    "mil": Fraction(254, 10**7),
    "in": Fraction(254, 10**4),
}
FREQUENCY_UNITS = {
    "Hz": Fraction(1),
    "kHz": Fraction(10**3),
    "MHz": Fraction(10**6),
    "GHz": Fraction(10**9),
    "THz": Fraction(10**12),
}
_ALIASES = {"mils": "mil", "inch": "in"}
# Units match in any case, except these, where the SI reading is not the likely one.
_AMBIGUOUS = {"mHz", "Mm"}


class Written(Enum):
    """How a value came: it decides which values may be used together."""

    WITH_UNIT = "with unit"
    BARE = "bare"
    AS_NUMBER = "as a Python number, hence SI"


class Reading(NamedTuple):
    """A value in SI units, or as given if it was bare. None is infinity."""

    value: Fraction | None
    written: Written


def read_length(value: object, name: str) -> Reading:
    if value is None or _is_infinity(value):
        return Reading(None, Written.AS_NUMBER)
    return _read(value, name, LENGTH_UNITS)


def read_thickness(value: object, name: str) -> Reading:
    """Zero needs no unit."""
    reading = read_length(value, name)
    return reading._replace(written=Written.AS_NUMBER) if reading.value == 0 else reading


def read_frequency(value: object, name: str) -> Reading:
    reading = _read(0 if value is None else value, name, FREQUENCY_UNITS)
    if reading.value == 0:
        return Reading(Fraction(0), Written.AS_NUMBER)
    if reading.written is Written.BARE:
        raise InputError(f"{name} {quoted(value)} needs a unit: {', '.join(FREQUENCY_UNITS)}.")
    return reading


def frequency_text(freq: Fraction) -> str:
    return f"{brief(freq / FREQUENCY_UNITS['GHz'])} GHz"


def read_plain(value: object, name: str) -> Reading:
    return Reading(exact(value, name), Written.AS_NUMBER)


def first_bare_length(lengths: Mapping[str, Iterable[Reading]]) -> str | None:
    """The name of a length that has no unit, if there is one. A mix of bare lengths and units is refused."""
    first: dict[Written, str] = {}
    for name, readings in lengths.items():
        for reading in readings:
            first.setdefault(reading.written, name)
    if Written.BARE in first and Written.WITH_UNIT in first:
        raise InputError(
            f"a {first[Written.BARE]} without a unit is mixed with a {first[Written.WITH_UNIT]} that has "
            "one: give every length a unit, or none."
        )
    return first.get(Written.BARE)


def _read(value: object, name: str, units: Mapping[str, Fraction]) -> Reading:
    if not isinstance(value, str):
        return Reading(exact(value, name), Written.AS_NUMBER)
    number, unit = split_number(value, name)
    if not unit:
        return Reading(number, Written.BARE)
    wanted = _ALIASES.get(unit.lower(), unit.lower())
    for known, factor in units.items():
        if known.lower() == wanted and unit not in _AMBIGUOUS:
            return Reading(number * factor, Written.WITH_UNIT)
    raise InputError(f"{name} has the unknown unit {quoted(unit)}: use one of {', '.join(units)}.")


def _is_infinity(value: object) -> bool:
    if isinstance(value, numbers.Rational) or not isinstance(value, str | Decimal | numbers.Real):
        return False
    return tidy(str(value)).lower().removeprefix("+") in {"inf", "infinity", "∞"}
