"""The fundamental mode from eq. (2b)'s own record, in double precision. Its digits are not proved."""

import math
from typing import NamedTuple

import numpy as np

from .claims.system import blocks_to_matrix
from .notation import Expr, Gamma, k0, l, q
from .numeric import Values, evaluate
from .quadrature import Array

# c in mm·GHz: with lengths in mm and f in GHz, k0 = 2πf/c.
_SPEED_OF_LIGHT = 299.792458
_STEP = 1e-5


class Mode(NamedTuple):
    n: float
    z0: float


def wavenumber(gigahertz: float) -> float:
    return 2 * math.pi * gigahertz / _SPEED_OF_LIGHT


def matrix(blocks: dict[Expr, Expr], line: Values, order: int, reach: int) -> Array:
    """The matrix of (2a), from the expressions of A, B and D."""
    index = np.arange((order + 1) // 2)
    values = {**line, q: index[:, None], l: index}
    return blocks_to_matrix({name: evaluate(expr, values, reach).real for name, expr in blocks.items()})


def mode(
    blocks: dict[Expr, Expr], line: Values, gigahertz: float, order: int, guess: float, reach: int
) -> Mode:
    """Two of Newton's steps on 1/(M⁻¹)_00, whose slope at the root is −Z/η0, the power–current impedance."""
    root, slope = guess, math.nan
    for _ in range(2):
        around = root + _STEP * np.array([-1, 1]).reshape(2, 1, 1)
        matrices = matrix(blocks, {**line, k0: wavenumber(gigahertz), Gamma: around}, order, reach)
        below, above = 1 / np.linalg.inv(matrices)[:, 0, 0]
        slope = (above - below) / (2 * _STEP)
        root -= (above + below) / (2 * slope)
    return Mode(root, -120 * math.pi * slope)
