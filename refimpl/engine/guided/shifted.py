"""The factors of A + shift·B, with each cell's inner terms eliminated."""

import numpy as np
from scipy.linalg import get_lapack_funcs

from refimpl.engine.guided.cells import Numbers
from refimpl.engine.guided.pencil import Batch, Pencil
from refimpl.engine.meshed.fronts import IndefiniteFactors

# Up to this many inner terms, one product with all the cells' inverses is faster than a solution for each.
_FEW_TERMS = 30
_TERMS_IN_CACHE = 100_000


class _Inner:
    """Of one batch. `inside` gives the inner terms from the outer ones, with the sign changed.

    It goes by cell, outer term and inner term.
    """

    def __init__(self, batch: Batch, weights: Numbers, matrices: list[Numbers]) -> None:
        """It adds each cell's form in its unknowns to the `matrices`."""
        cell, joints = batch.cell, batch.joints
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
            own_joints = joints._make(x[some] for x in joints)
            condensed = forms[:, :outer, :outer] - inside @ forms[:, outer:, :outer]
            matrices.extend(own_joints.forces(own_joints.forces(condensed).swapaxes(1, 2)))
        self.inside *= self._scales[:, None]

    def solve(self, loads: Numbers) -> Numbers:
        loads = loads * self._scales
        if not self._factors:
            return np.asarray((self._inverses @ loads[..., None])[..., 0] * self._scales)
        found = [self._solve(*factors, x)[0] for factors, x in zip(self._factors, loads, strict=True)]
        return np.asarray(found * self._scales)


class Shifted:
    def __init__(self, pencil: Pencil, shift: complex) -> None:
        self._pencil, self.shift = pencil, shift.real if pencil.is_real else shift
        weights, matrices = pencil.weights * np.repeat([1, self.shift], 4), list[Numbers]()
        self._inner = [_Inner(batch, weights[batch.cells], matrices) for batch in pencil.batches]
        self._factors = IndefiniteFactors(pencil.assembly, matrices)

    def solve(self, loads: Numbers) -> Numbers:
        forces, found = np.zeros(len(self._pencil.assembly.free), dtype=loads.dtype), np.empty_like(loads)
        for ((_, cell, place, joints), own), inner in zip(self._pencil.parts(loads), self._inner, strict=True):
            on_outer, on_inner = own[:, : cell.outer], own[:, cell.outer :]
            found[place].reshape(own.shape)[:, cell.outer :] = inner.solve(on_inner)
            on_outer = on_outer - (inner.inside @ on_inner[..., None])[..., 0]
            np.add.at(forces, joints.unknowns.ravel(), joints.forces(on_outer[:, None]).ravel())
        values = self._factors.solve(forces)
        for ((_, cell, _, joints), own), inner in zip(self._pencil.parts(found), self._inner, strict=True):
            own[:, : cell.outer] = outer = joints.terms(values)
            own[:, cell.outer :] -= (outer[:, None] @ inner.inside)[:, 0]
        return found
