"""The paper's δ: how far a model's n, Z or nZ lies from the true one, as a share of the true one."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal, TypeAlias, get_args

from refimpl.lines.case import finite
from refimpl.model.errors import InputError
from refimpl.model.exact import brief, exact_share, quoted
from refimpl.model.quantity import Enclosure
from refimpl.model.sweep import read_values
from refimpl.model.units import Reading, Written

Compared: TypeAlias = Literal["n", "z0", "nz"]

MIN_ERROR = Fraction(1, 10**12)
MAX_ERROR = Fraction(1, 2)
MAX_SEARCH_DIGITS = 30
_KEYS = {"n": ("n",), "z0": ("z0",), "nz": ("n", "z0")}


def read_errors(error: object) -> list[Fraction]:
    errors = finite(read_values(error, "error", _read_share), "error")
    for share in errors:
        if not MIN_ERROR <= share <= MAX_ERROR:
            raise InputError(
                f"error must be from {brief(MIN_ERROR)} to 50%, not {brief(share)}: write one percent as 1% "
                "or 0.01."
            )
    return errors


def read_compared(quantity: str) -> str:
    name = {"z": "z0"}.get(str(quantity).lower(), str(quantity).lower())
    if name not in get_args(Compared):
        raise InputError(f"quantity must be n, z0 or nz, not {quoted(quantity)}.")
    return name


def check_search_digits(digits: int) -> None:
    if digits > MAX_SEARCH_DIGITS:
        raise InputError(f"digits is {digits}, past the limit of {MAX_SEARCH_DIGITS} for a search.")


def deviation(model: Mapping[str, Enclosure], truth: Mapping[str, Enclosure], compared: str) -> Enclosure:
    """model/truth − 1, with its sign. The values are positive, so the ends of their balls bound the ratio."""
    low = high = Fraction(1)
    for key in _KEYS[compared]:
        (a, a_radius), (b, b_radius) = model[key], truth[key]
        low, high = low * (a - a_radius) / (b + b_radius), high * (a + a_radius) / (b - b_radius)
    return Enclosure((low + high) / 2 - 1, (high - low) / 2)


def percent(share: Fraction) -> str:
    return f"{float(100 * abs(share)):.3g}%"


def _read_share(value: object, name: str) -> Reading:
    return Reading(exact_share(value, name), Written.AS_NUMBER)
