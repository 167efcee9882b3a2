"""The factors of A + shift·B, with each cell's inner terms eliminated."""

import numpy as np
from scipy.linalg import get_lapack_funcs

from refimpl.engine.guided.cells import Numbers
from refimpl.engine.guided.pencil import Batch, Pencil
from refimpl.engine.guided.unknowns import Joints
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
        inner, step = size - outer, max(1, _TERMS_IN_CACHE // size**2)
        self._inverses = np.empty((count * (inner <= _FEW_TERMS), inner, inner), dtype=kind)
        self._factors = []
        factorise, self._solve = get_lapack_funcs(("getrf", "getrs"), dtype=kind)
        self.inside = np.empty((count, outer, inner), dtype=kind)
        entries, whole = (
            cell.entries.astype(kind, copy=False),
            np.zeros((min(step, count), size * size), dtype=kind),
        )
        for some in (slice(first, first + step) for first in range(0, count, step)):
            inside, own_joints = (
                self.inside[some],
                Joints(joints.unknowns[some], joints.low[some], joints.signs[some]),
            )
            for form, values in zip(whole, weights[some] @ entries, strict=False):
                form[cell.places] = values
            forms = whole[: len(inside)].reshape(-1, size, size)
            if inner <= _FEW_TERMS:
                self._inverses[some] = np.linalg.inv(forms[:, outer:, outer:]).swapaxes(1, 2)
                inside[:] = forms[:, :outer, outer:] @ self._inverses[some]
            else:
                for form, own_inside in zip(forms, inside, strict=True):
                    self._factors.append(factorise(form[outer:, outer:].T)[:2])
                    own_inside[:] = self._solve(*self._factors[-1], form[:outer, outer:].T)[0].T
            condensed = forms[:, :outer, :outer] - inside @ forms[:, outer:, :outer]
            matrices.extend(own_joints.forces(own_joints.forces(condensed).swapaxes(1, 2)))

    def solve(self, loads: Numbers) -> Numbers:
        """By cell, vector and inner term."""
        if not self._factors:
            return np.asarray(loads @ self._inverses)
        return np.array(
            [self._solve(*factors, x.T)[0].T for factors, x in zip(self._factors, loads, strict=True)]
        )


class Shifted:
    def __init__(self, pencil: Pencil, shift: complex) -> None:
        self._pencil, self.shift = pencil, shift.real if pencil.is_real else shift
        weights, matrices = pencil.weights * np.repeat([1, self.shift], 4), list[Numbers]()
        self._inner = [_Inner(batch, weights[batch.cells], matrices) for batch in pencil.batches]
        self._factors = IndefiniteFactors(pencil.assembly, matrices)

    def solve(self, loads: Numbers) -> Numbers:
        """For each row."""
        pencil, found = self._pencil, np.empty_like(loads)
        forces = np.zeros((len(loads), len(pencil.assembly.free)), dtype=loads.dtype)
        parts = list(zip(pencil.parts(found), self._inner, strict=True))
        for (_, own), (((_, cell, _, joints), terms), inner) in zip(pencil.parts(loads), parts, strict=True):
            terms[..., cell.outer :] = inner.solve(on_inner := own[..., cell.outer :])
            on_unknowns = joints.forces(own[..., : cell.outer] - on_inner @ inner.inside.swapaxes(1, 2))
            for row, total in enumerate(forces):
                np.add.at(total, joints.unknowns.ravel(), on_unknowns[:, row].ravel())
        values = self._factors.solve(np.ascontiguousarray(forces.T)).T
        for ((_, cell, _, joints), terms), inner in parts:
            terms[..., : cell.outer] = outer = joints.terms(values)
            terms[..., cell.outer :] -= outer @ inner.inside
        return found
