"""Another solver's matrices: their entries, and what an entry's error counts against."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any, SupportsFloat, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.keys import MATRIX_KEYS, RLGC, diagonal_of, split_entry
from refimpl.model.quantity import Enclosure, Quantity

# A reference value by its name, if there is one.
Lookup: TypeAlias = Callable[[str], Quantity | None]

MATRICES = tuple(name for name, key in MATRIX_KEYS.items() if key.indices == 2)
WRONG_SIGN = "it has the right size and the wrong sign"
_ROOT_BITS = 256


def entry_name(stem: str, *indices: int) -> str:
    return "_".join((stem, *map(str, indices)))


def stored_name(name: str) -> str:
    """A symmetric matrix keeps only the entries with i ≤ j."""
    stem, indices = split_entry(name)
    return entry_name(stem, *sorted(indices))


def is_array(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def entries_of(stem: str, array: Any) -> dict[str, Any]:
    """Each item of a square matrix, or of a list with one for each mode, under its name."""
    array = array.to_numpy() if hasattr(array, "to_numpy") else array
    rows = array.tolist() if hasattr(array, "tolist") else array
    if stem not in MATRICES:
        return {entry_name(stem, i): x for i, x in enumerate(rows, 1)}
    if not rows or not all(is_array(row) and len(row) == len(rows) for row in rows):
        raise InputError(f"the {stem} is not a square matrix: give a row and a column for each signal.")
    return {entry_name(stem, i, j): x for i, row in enumerate(rows, 1) for j, x in enumerate(row, 1)}


def scale_of(name: str, lookup: Lookup) -> Quantity | None:
    """The geometric mean of an entry's diagonal entries. None unless it is off it, and they count."""
    parts = [x for x in map(lookup, diagonal_of(name)) if x is not None and x.decimal > x.decimal_radius]
    if len(parts) != 2:
        return None
    low, high = (
        _root(
            Fraction(math.prod(Fraction(x.decimal) + side * Fraction(x.decimal_radius) for x in parts)),
            side > 0,
        )
        for side in (-1, 1)
    )
    digits = max(len(x.decimal.as_tuple().digits) for x in parts)
    return Quantity.rounded(Enclosure((high + low) / 2, (high - low) / 2), digits, parts[0].status)


def whole_diagonal(name: str, values: Mapping[str, SupportsFloat], freq: SupportsFloat) -> list[float]:
    """For an entry of R, L, G or C: its two diagonal entries of |R + jωL| or |G + jωC|, in its own unit."""
    stem, indices = split_entry(name)
    if len(indices) < 2 or stem not in RLGC or not float(freq):
        return []
    real, imag = RLGC[:2] if stem in RLGC[:2] else RLGC[2:]
    units = {real: 1, imag: math.tau * float(freq)}
    return [
        math.hypot(*(float(values.get(entry_name(x, i, i), 0)) * units[x] for x in units)) / units[stem]
        for i in indices
    ]


def has_wrong_sign(name: str, value: Fraction, lookup: Lookup) -> bool:
    """Whether one of a matrix's strongest couplings is about the negative of what it should be.

    A weak coupling hides within any tolerance of the diagonal. Far entries are left alone, since a sound
    solver's noise may turn their sign.
    """
    truth, stem = lookup(name), split_entry(name)[0]
    if truth is None or not diagonal_of(name) or abs(truth.decimal) <= truth.decimal_radius:
        return False
    if not Fraction(1, 2) <= -value / Fraction(truth.decimal) <= 2:
        return False
    size = 1
    while lookup(entry_name(stem, size + 1, size + 1)) is not None:
        size += 1
    couplings = (lookup(entry_name(stem, *pair)) for pair in combinations(range(1, size + 1), 2))
    return all(abs(x.decimal) <= 2 * abs(truth.decimal) for x in couplings if x is not None)


def _root(square: Fraction, upward: bool) -> Fraction:
    above = math.isqrt(square.numerator * square.denominator << 2 * _ROOT_BITS) + upward
    return Fraction(above, square.denominator << _ROOT_BITS)
