"""The basis on −1 ≤ ξ ≤ 1: (1 − ξ)/2, (1 + ξ)/2, and the bubbles P_k − P_(k−2) for k from 2 (Lemma 26).

Each operation acts on the last axis, and keeps whole numbers whole.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from refimpl.engine.thick.squares import Integers


def doubled_values(terms: NDArray[Any]) -> NDArray[Any]:
    """Twice the function's Legendre coefficients."""
    values: NDArray[Any] = 2 * terms
    values[..., 0], values[..., 1] = terms[..., 1] + terms[..., 0], terms[..., 1] - terms[..., 0]
    values[..., :-2] -= 2 * terms[..., 2:]
    return values


def steps(terms: NDArray[Any]) -> NDArray[Any]:
    """The derivative's Legendre coefficients are these times `slope_scales`/2."""
    found = terms[..., 1:].copy()
    found[..., 0] -= terms[..., 0]
    return found


def odd_numbers(count: int) -> Integers:
    """P_l has the mean square 1/(2l + 1)."""
    return 2 * np.arange(count, dtype=np.int64) + 1


def slope_scales(degree: int) -> Integers:
    scales = 2 * odd_numbers(degree)
    scales[0] = 1
    return scales


def step_weights(degree: int) -> Integers:
    """Twice the integral of the derivative's square is Σ weight · step²."""
    return slope_scales(degree) ** 2 // odd_numbers(degree)


def doubled_slopes(degree: int) -> tuple[Integers, Integers]:
    """Row k holds twice the Legendre coefficients of N_k′; and of (1 + ξ)N_k′, for the basis function N_k."""
    slopes = np.zeros((degree + 1, degree + 1), dtype=np.int64)
    slopes[:, :-1] = steps(np.eye(degree + 1, dtype=np.int64)) * slope_scales(degree)
    stretched = slopes.copy()
    stretched[:2, 1] = -1, 1
    for k in range(2, degree + 1):
        stretched[k, k], stretched[k, k - 2] = 2 * k, 2 * (k - 1)
    return slopes, stretched
