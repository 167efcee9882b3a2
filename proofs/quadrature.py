"""Nodes and weights for the sums and integrals of the records, in double precision."""

import math
from functools import cache, lru_cache
from typing import Any, TypeAlias

import numpy as np

Array: TypeAlias = Any
Rule: TypeAlias = tuple[Array, Array]

# Enough for a ratio of 1/2 to reach 1e-12; with more, the factorials of (16) overflow.
GEOMETRIC_TERMS = 40


def _taper(position: Array) -> Array:
    """Weights that sum a tail like that of J²/t, whose parts either oscillate or are even powers of 1/t.

    A smooth cut at `position` 1 removes the first kind. Cuts at 2 and 4 then cancel the errors in 1/t and
    1/t³ that the second kind leaves.
    """
    erfc = np.vectorize(math.erfc)
    return sum(c * erfc(12 * (position / cut - 0.6)) for c, cut in ((1, 1), (-10, 2), (16, 4))) / 14


@lru_cache(maxsize=64)
def slow_sum(reach: int) -> Rule:
    offsets = np.arange(4.0 * reach)
    return offsets, _taper((offsets + 1) / reach)


def plain_sum(count: int) -> Rule:
    return np.arange(float(count)), np.ones(count)


@cache
def half_line() -> Rule:
    """Gauss–Legendre panels, for an integrand that varies on a scale of about 1."""
    reach = 128
    edges = np.concatenate([[0, 0.1, 0.3, 0.6, 1], np.arange(2, 4 * reach + 1, 2)])
    points, weights = np.polynomial.legendre.leggauss(12)
    halves = np.diff(edges)[:, None] / 2
    nodes = (edges[:-1, None] + halves * (1 + points)).ravel()
    return nodes, (halves * weights).ravel() * _taper(nodes / reach)


@cache
def unit_interval() -> Rule:
    """The tanh-sinh rule, which bears a logarithm at either end."""
    step = 1 / 14
    s = step * np.arange(-42, 43)
    nodes = 1 / (1 + np.exp(-np.pi * np.sinh(s)))
    return nodes, step * np.pi * np.cosh(s) * nodes * (1 - nodes)
