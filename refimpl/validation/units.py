"""The units that a heading or a cell may carry, as multiples of SI units."""

import unicodedata
from decimal import Context
from fractions import Fraction

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.model.losses import read_conductivity
from refimpl.model.units import LENGTH_UNITS, read_frequency, read_length

DECIBELS_PER_NEPER = 20 / Fraction(Context(prec=70).ln(10))

_PREFIXES = {"": 0, "m": -3, "u": -6, "μ": -6, "n": -9, "p": -12, "f": -15}
_NO_UNIT = {"", "-", "1", "none", "unitless", "dimensionless"}
_SPELLED = {"inches": "in", "thou": "mil", "micron": "um", "microns": "um", "meter": "m", "metre": "m"}


def _per_length(numerators: dict[str, Fraction]) -> dict[str, Fraction]:
    return {
        f"{top}/{bottom}": size / length
        for top, size in numerators.items()
        for bottom, length in (LENGTH_UNITS | {"inch": LENGTH_UNITS["in"]}).items()
    }


def _prefixed(symbol: str) -> dict[str, Fraction]:
    return {prefix + symbol: Fraction(10) ** power for prefix, power in _PREFIXES.items()}


_UNITS = {
    "ohm": dict.fromkeys(("ohm", "ohms", "ω"), Fraction(1)) | dict.fromkeys(("kohm", "kω"), Fraction(1000)),
    "F/m": _per_length(_prefixed("f")),
    "H/m": _per_length(_prefixed("h")),
    "rad/m": _per_length({"rad": Fraction(1), "1": Fraction(1)}),
    "dB/m": _per_length({"db": Fraction(1), "np": DECIBELS_PER_NEPER}),
    "ohm/m": _per_length(dict.fromkeys(("ohm", "ohms", "ω"), Fraction(1))),
    "": {},
}


def is_blank(unit: str) -> bool:
    return unit.strip().lower() in _NO_UNIT


def size_of(unit: str, si_unit: str) -> Fraction:
    """How many of `si_unit` make one `unit`."""
    text = unicodedata.normalize("NFKC", unit).replace(" ", "").replace("_per_", "/")
    if si_unit in ("m", "Hz") and text.isalpha():
        read = read_length if si_unit == "m" else read_frequency
        size = read("1" + _SPELLED.get(text.lower(), text), "it").value
    elif si_unit == "S/m" and text.lower().endswith("s/m"):
        # Only the prefix's case matters.
        size = read_conductivity(f"1{text[:-3]}S/m", "it").value
    else:
        size = _UNITS.get(si_unit, {}).get(text.lower())
    if size is None:
        wanted = f"one like {si_unit}" if si_unit else "none"
        raise InputError(f"it has the unknown unit {quoted(unit)}, and takes {wanted}.")
    return size


def fits(unit: str, si_unit: str) -> bool:
    try:
        size_of(unit, si_unit)
    except InputError:
        return False
    return True


def is_unit(text: str) -> bool:
    return any(fits(text, si_unit) for si_unit in ("m", "Hz", "S/m", *_UNITS))
