"""Solutions of y = y₀ + t·Sy for many complex t, from one symmetric operator S."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import solve_banded

from refimpl.engine.meshed.corners import Complexes, Floats

_MOST_STEPS = 120


class Lanczos:
    """Each column of y₀ has its own Krylov space, which grows as it is needed.

    S is not stored: a cycle through it would keep a whole mesh's factors in memory.
    """

    def __init__(self, start: Floats) -> None:
        self._vectors: list[Floats] = []
        self._diagonal: list[Floats] = []
        self._lengths: list[Floats] = []
        self._add(start)

    def solve(self, operator: Callable[[Floats], Floats], t: complex, residual: float) -> Complexes:
        """The result does not depend on how far earlier calls went."""
        for steps in range(1, _MOST_STEPS):
            if steps > len(self._diagonal):
                self._grow(operator)
            weights = np.array([self._weights(t, steps, x) for x in range(len(self._lengths[0]))]).T
            if abs(t * self._lengths[steps] * weights[-1]).max() <= residual:
                break
        real, imag = np.zeros((2, *self._vectors[0].shape))
        for vector, weight in zip(self._vectors, weights, strict=False):
            real += vector * weight.real
            imag += vector * weight.imag
        return np.asarray(real + 1j * imag)

    def _weights(self, t: complex, steps: int, column: int) -> Complexes:
        lengths, diagonal = (
            np.array(x)[:, column] for x in (self._lengths[: steps + 1], self._diagonal[:steps])
        )
        bands = np.array([-t * lengths[:-1], 1 - t * diagonal, -t * lengths[1:]])
        found: Complexes = solve_banded(
            (1, 1), bands, np.eye(1, steps, dtype=complex)[0] * lengths[0], check_finite=False
        )
        return found

    def _grow(self, operator: Callable[[Floats], Floats]) -> None:
        ahead = operator(self._vectors[-1])
        if self._diagonal:
            ahead -= self._vectors[-2] * self._lengths[-1]
        self._diagonal.append((ahead * self._vectors[-1]).sum(axis=0))
        self._add(ahead - self._vectors[-1] * self._diagonal[-1])

    def _add(self, vector: Floats) -> None:
        self._lengths.append(np.linalg.norm(vector, axis=0))
        self._vectors.append(vector / np.maximum(self._lengths[-1], 1e-300))
