"""The factors of A + shift·B, with each cell's inner terms eliminated."""

import numpy as np
from scipy.linalg import get_lapack_funcs
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from refimpl.engine.guided.cells import Cell, Numbers
from refimpl.engine.guided.pencil import Pencil
from refimpl.model.accuracy import TooCoarse

# Up to this many inner terms, one product with all the cells' inverses is faster than a solution for each.
_FEW_TERMS = 30
_TERMS_IN_CACHE = 100_000


class _Inner:
    """Of one batch. `inside` gives the inner terms from the outer ones, with the sign changed.

    It goes by cell, outer term and inner term.
    """

    def __init__(self, cell: Cell, weights: Numbers, condensed: Numbers) -> None:
        """It fills `condensed` with each cell's form in its outer terms."""
        count, kind, size, outer = len(weights), weights.dtype, cell.size, cell.outer
        inner, scales = size - outer, np.ones((count, size))
        self._scales = scales[:, outer:] = (abs(weights) @ cell.diagonals[:, outer:]) ** -0.5
        self._inverses = np.empty((count * (inner <= _FEW_TERMS), inner, inner), dtype=kind)
        self._factors = []
        factorise, self._solve = get_lapack_funcs(("getrf", "getrs"), dtype=kind)
        self.inside, step = np.empty((count, outer, inner), dtype=kind), max(1, _TERMS_IN_CACHE // size**2)
        entries, whole = (
            cell.entries.astype(kind, copy=False),
            np.zeros((min(step, count), size, size), dtype=kind),
        )
        for some in (slice(first, first + step) for first in range(0, count, step)):
            own = scales[some]
            forms = whole[: len(own)]
            forms[:, cell.rows, cell.columns] = (
                weights[some] @ entries * (own[:, cell.rows] * own[:, cell.columns])
            )
            links, inside = forms[:, :outer, outer:], self.inside[some]
            if inner <= _FEW_TERMS:
                self._inverses[some] = np.linalg.inv(forms[:, outer:, outer:])
                inside[:] = links @ self._inverses[some].swapaxes(1, 2)
            else:
                for form, link, own_inside in zip(forms, links, inside, strict=True):
                    self._factors.append(factorise(form[outer:, outer:].T)[:2])
                    own_inside[:] = self._solve(*self._factors[-1], link.T)[0].T
            condensed[some] = forms[:, :outer, :outer] - inside @ forms[:, outer:, :outer]
        self.inside *= self._scales[:, None]

    def solve(self, loads: Numbers) -> Numbers:
        loads = loads * self._scales
        if not self._factors:
            return np.asarray((self._inverses @ loads[..., None])[..., 0] * self._scales)
        found = [self._solve(*factors, x)[0] for factors, x in zip(self._factors, loads, strict=True)]
        return np.asarray(found * self._scales)


class Shifted:
    def __init__(self, pencil: Pencil, shift: complex) -> None:
        self._pencil, self._gather = pencil, pencil.outer_terms.T.tocsr()
        self.shift = shift.real if pencil.is_real else shift
        weights, self._inner = pencil.weights * np.repeat([1, self.shift], 4), []
        blocks, first = _blocks(pencil), 0
        for cells, cell, _ in pencil.batches:
            own = blocks.data[first : (first := first + len(cells) * cell.outer**2)]
            self._inner.append(_Inner(cell, weights[cells], own.reshape(len(cells), cell.outer, -1)))
        blocks = blocks @ pencil.outer_terms
        matrix = self._gather @ blocks
        del blocks
        self._scales = abs(matrix.diagonal()) ** -0.5
        matrix.data *= self._scales[matrix.indices] * np.repeat(self._scales, np.diff(matrix.indptr))
        try:
            # The matrix is symmetric, so its rows serve as its columns.
            self._factors = splu(
                csc_array(matrix.T), "MMD_AT_PLUS_A", diag_pivot_thresh=1e-4, options={"SymmetricMode": True}
            )
        except RuntimeError:
            raise TooCoarse from None

    def solve(self, loads: Numbers) -> Numbers:
        forces, found = [], np.empty_like(loads)
        for (batch, own), inner in zip(self._pencil.parts(loads), self._inner, strict=True):
            outer = batch.cell.outer
            found[batch.place].reshape(own.shape)[:, outer:] = inner.solve(own[:, outer:])
            forces.append(own[:, :outer] - (inner.inside @ own[:, outer:, None])[..., 0])
        shared = self._scales * self._factors.solve(
            self._scales * (self._gather @ np.concatenate(forces, axis=None))
        )
        terms, first = self._pencil.outer_terms @ shared, 0
        for (batch, own), inner in zip(self._pencil.parts(found), self._inner, strict=True):
            outer = batch.cell.outer
            own[:, :outer] = terms[first : (first := first + len(own) * outer)].reshape(-1, outer)
            own[:, outer:] -= (own[:, None, :outer] @ inner.inside)[:, 0]
        return found


def _blocks(pencil: Pencil) -> csr_array:
    """A matrix with an unfilled block on its diagonal for each cell's outer terms."""
    sizes = np.concatenate([np.full(len(x.cells), x.cell.outer, dtype=np.int32) for x in pencil.batches])
    lengths = np.repeat(sizes, sizes)
    ends = np.cumsum(lengths, dtype=np.int32)
    starts = np.repeat(np.cumsum(sizes, dtype=np.int32) - sizes, sizes)
    columns = np.arange(ends[-1], dtype=np.int32) + np.repeat(starts - (ends - lengths), lengths)
    return csr_array((np.empty(len(columns), dtype=pencil.weights.dtype), columns, np.insert(ends, 0, 0)))
