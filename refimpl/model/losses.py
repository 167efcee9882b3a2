"""Loss tangents and conductivities as users give them, and the results that they add."""

from fractions import Fraction

from refimpl.model.errors import InputError
from refimpl.model.exact import brief, exact, quoted, split_number
from refimpl.model.units import Reading, Written

MAX_TAN_DELTA = 1
# Case matters: mS/m is no metal.
_CONDUCTIVITY_UNITS = {"": 1, "S/m": 1, "MS/m": 10**6}

LOSS_UNITS = {
    "tan_delta_eff": "",
    "resistance": "ohm/m",
    "attenuation_dielectric": "dB/m",
    "attenuation_conductor": "dB/m",
    "attenuation": "dB/m",
}


def read_tan_delta(value: object, name: str) -> Reading:
    number = exact(value, name)
    if not 0 <= number <= MAX_TAN_DELTA:
        raise InputError(f"{name} must be from 0 to {MAX_TAN_DELTA}, not {brief(number)}.")
    return Reading(number, Written.AS_NUMBER)


def read_conductivity(value: object, name: str) -> Reading:
    number, unit = _with_unit(value, name) if isinstance(value, str) else (exact(value, name), "")
    if unit not in _CONDUCTIVITY_UNITS:
        raise InputError(f"{name} has the unknown unit {quoted(unit)}: use S/m or MS/m.")
    if number <= 0:
        raise InputError(f"{name} must be greater than zero.")
    return Reading(number * _CONDUCTIVITY_UNITS[unit], Written.AS_NUMBER)


def _with_unit(text: str, name: str) -> tuple[Fraction, str]:
    per_metre = text.rstrip().endswith("/m")
    number, unit = split_number(text.rstrip().removesuffix("/m"), name)
    return number, unit + "/m" * per_metre
