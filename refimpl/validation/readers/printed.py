"""How far printing may have moved each number in a table that a program wrote."""

from collections.abc import Sequence
from typing import NamedTuple

# Past the range of a float, and so of any number that is read.
_MAX_PLACE = 300


class _Digits(NamedTuple):
    """`place` is the power of ten of the last digit, and `length` the number of significant digits."""

    place: int
    length: int
    is_padded: bool
    is_bare: bool


def half_unit(word: str) -> float:
    return _half(_digits(word).place)


def roundings(rows: Sequence[Sequence[str]]) -> list[list[float]]:
    """Half a unit in each number's last place, column by column.

    Many programs drop final zeros, and then 0.5 is as exact as its row and column. A bare 0 or 1 always is.
    """
    columns = [list(map(_digits, column)) for column in zip(*rows, strict=True)]
    keeps_zeros = any(x.is_padded for column in columns for x in column)
    finest = min(x.place for column in columns for x in column)
    longest = [max(x.length for x in row) for row in zip(*columns, strict=True)]
    halves = []
    for column in columns:
        most, least = max(x.length for x in column), min(x.place for x in column)
        places = (
            x.place if keeps_zeros else max(x.place + x.length - min(most, in_row), least)
            for x, in_row in zip(column, longest, strict=True)
        )
        halves.append([_half(finest if x.is_bare else at) for x, at in zip(column, places, strict=True)])
    return halves


def _digits(word: str) -> _Digits:
    mantissa, _, exponent = word.lower().lstrip("+-").partition("e")
    whole, _, decimals = mantissa.partition(".")
    place = int(max(-_MAX_PLACE, min(float(exponent), _MAX_PLACE))) if exponent else 0
    is_bare = not exponent and whole in ("0", "1") and decimals in ("", "0")
    is_padded = len(decimals) > 1 and decimals[-1] == "0"
    return _Digits(place - len(decimals), len((whole + decimals).lstrip("0")), is_padded, is_bare)


def _half(place: int) -> float:
    return 10.0**place / 2
