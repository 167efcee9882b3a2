"""A triangle's terms, and the fields that they give.

E_t = −e and η₀H_t = −n·ẑ × h, where e = a + ∇φ and h = a + ∇ψ. E_z is a multiple of ψ − φ. The first `LOW`
terms are three each of a, φ and ψ. The other outer ones follow, of φ and ψ, and then the inner ones of all.
"""

from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from refimpl.engine.meshed.corners import Floats, Integers
from refimpl.engine.rlgc.tables import tables

# They are real if the line has no loss and does not leak.
Numbers: TypeAlias = NDArray[Any]

LOW = 9
E_A, E_B, CURL, H_A, H_B, ALONG = range(6)
# The products of fields that the pencil sums: four for A, and then four for B.
PAIRS = ((E_A, E_A), (E_A, E_B), (E_B, E_B), (CURL, CURL), (H_A, H_A), (H_A, H_B), (H_B, H_B), (ALONG, ALONG))


class Degrees(NamedTuple):
    """The inner terms of φ and of a may stop short of the `highest`, which the sides and ψ have."""

    highest: int
    of_phi: int
    of_curl: int


class _Whole(NamedTuple):
    """All the terms up to one degree. Their `kinds` are 0 to 2 for a, φ and ψ. Outer ones have no degree."""

    kinds: Integers
    inner_degrees: Integers
    fields: csr_array
    rows: Integers
    columns: Integers
    entries: Floats


class Cell:
    """The forms are sparse. `entries` go by pair of fields, and stand at these `places` of a flat matrix."""

    def __init__(self, degrees: Degrees) -> None:
        self.degree, self.outer = degrees.highest, 3 + 6 * degrees.highest
        whole = _whole(degrees.highest)
        is_kept = (
            whole.inner_degrees <= np.array([degrees.of_curl, degrees.of_phi, degrees.highest])[whole.kinds]
        )
        self._fields, self.size = whole.fields[:, np.flatnonzero(is_kept)], int(is_kept.sum())
        self._of_b = self._fields[self._fields.shape[0] // 2 :]
        self._from_b = self._of_b.T.tocsr()
        kept, numbers = is_kept[whole.rows] & is_kept[whole.columns], np.cumsum(is_kept) - 1
        self.places = numbers[whole.rows[kept]] * self.size + numbers[whole.columns[kept]]
        self.entries = whole.entries.compress(kept, axis=1)

    def fields(self, terms: Numbers) -> Numbers:
        """By kind and orthonormal polynomial. The other axes are those of `terms`, in reverse."""
        return _times(self._fields, terms.T).reshape(6, -1, *terms.T.shape[1:])

    def times_b(self, terms: Numbers, weights: Numbers) -> Numbers:
        """The `weights` of B's forms go by form and cell."""
        aa, ab, bb, mass = weights
        a, b, along = _times(self._of_b, terms.T).reshape(3, -1, *terms.T.shape[1:])
        return _times(self._from_b, np.concatenate([aa * a + ab * b, ab * a + bb * b, mass * along])).T


cell = lru_cache(maxsize=300)(Cell)


def _times(matrix: csr_array, columns: Numbers) -> Numbers:
    """The matrix is real. SciPy would make a complex copy of it."""
    flat = np.ascontiguousarray(columns).reshape(len(columns), -1)
    return np.asarray(matrix @ flat.view(float)).view(flat.dtype).reshape(-1, *columns.shape[1:])


@cache
def _whole(degree: int) -> _Whole:
    (vector, curl), values = tables(True, degree), tables(False, degree).density.values[0]
    scalars, sides, all_degrees = len(values), 3 * degree, np.arange(2, degree + 1)
    # Each term's row in the tables.
    outer = [*[np.arange(3)] * 3, *[np.arange(3, sides)] * 2]
    groups = [*outer, np.arange(scalars, len(curl.values[0])), *[np.arange(sides, scalars)] * 2]
    rows, kinds = np.concatenate(groups), np.repeat([0, 1, 2, 1, 2, 0, 1, 2], list(map(len, groups)))
    counts = [3 + 2 * sides, *all_degrees, *all_degrees - 2, *all_degrees - 2]
    vectors = vector.values[:, rows] * ((kinds == 0) | (rows > 0))[:, None]
    fields = np.array(
        [
            *(vectors * (kinds != 2)[:, None]),
            curl.values[0, rows] * (kinds == 0)[:, None],
            *(vectors * (kinds != 1)[:, None]),
            values[np.where(kinds, rows, 0)] * np.array([0, -1, 1])[kinds, None],
        ]
    )
    forms = [fields[one] @ fields[other].T for one, other in PAIRS]
    forms = [x if one == other else x + x.T for x, (one, other) in zip(forms, PAIRS, strict=True)]
    places = np.nonzero(np.any(forms, axis=0))
    return _Whole(
        kinds,
        np.repeat([0, *np.tile(all_degrees, 3)], counts),
        csr_array(fields.swapaxes(1, 2).reshape(-1, len(rows))),
        places[0],
        places[1],
        np.array([x[places] for x in forms]),
    )
