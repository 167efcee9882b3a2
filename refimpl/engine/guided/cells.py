"""A triangle's terms, and the fields that they give.

E_t = −e and η₀H_t = −n·ẑ × h, where e = a + ∇φ and h = a + ∇ψ. E_z is a multiple of ψ − φ. The first `LOW`
terms are three each of a, φ and ψ. The other outer ones follow, of φ and ψ, and then the inner ones of all.
"""

from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from refimpl.engine.meshed.corners import Integers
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


class Cell:
    """The forms are sparse. `entries` go by pair of fields, and stand at these `places` of a flat matrix."""

    def __init__(self, degrees: Degrees) -> None:
        self.degree, self.outer = degrees.highest, 3 + 6 * degrees.highest
        fields = _fields(degrees)
        self._fields, self._of_b = vstack(fields, format="csr"), vstack(fields[H_A:], format="csr")
        self._from_b, self.size = self._of_b.T.tocsr(), self._fields.shape[1]
        forms = [(fields[one].T @ fields[other]).toarray() for one, other in PAIRS]
        forms = [x if one == other else x + x.T for x, (one, other) in zip(forms, PAIRS, strict=True)]
        self.places = np.flatnonzero(np.any(forms, axis=0))
        self.entries = np.array([x.take(self.places) for x in forms])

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


def _fields(degrees: Degrees) -> list[csr_array]:
    """By kind, with a row for each orthonormal polynomial and a column for each term."""
    (vector, curl), values = tables(True, degrees.highest), tables(False, degrees.highest).density.values[0]
    scalars, sides = len(values), 3 * degrees.highest

    def inner(degree: int) -> Integers:
        return sides + np.arange((degree - 1) * (degree - 2) // 2)

    # Each term's row in the tables, and whether it is of a, φ or ψ.
    curls = scalars + np.arange(degrees.of_curl * (degrees.of_curl + 1) // 2 - 1)
    groups = [
        *[np.arange(3)] * 3,
        *[np.arange(3, sides)] * 2,
        curls,
        inner(degrees.of_phi),
        inner(degrees.highest),
    ]
    rows, kinds = np.concatenate(groups), np.repeat([0, 1, 2, 1, 2, 0, 1, 2], list(map(len, groups)))
    vectors = vector.values[:, rows] * ((kinds == 0) | (rows > 0))[:, None]
    fields = [
        *(vectors * (kinds != 2)[:, None]),
        curl.values[0, rows] * (kinds == 0)[:, None],
        *(vectors * (kinds != 1)[:, None]),
        values[np.where(kinds, rows, 0)] * np.array([0, -1, 1])[kinds, None],
    ]
    return [csr_array(x.T) for x in fields]
