"""Energies as weighted sums of the squares of whole numbers, and their enclosure (Lemma 28)."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from refimpl.engine.balls import plus_or_minus

Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

# A function's terms are whole multiples of 1/ONE.
ONE = 2**57
_ROUNDINGS_IN_A_TERM = 16
# About this many terms matter at any one size.
_TERMS_OF_A_SIZE = 300


class Squares:
    """Element e has the energy factor(e) · Σ_ij terms[e, i, j]² · over[i]/under[j], in units of 1/ONE².

    `factor` gives a ball, and `factors` are the same positive numbers, each within eight roundings.
    """

    def __init__(
        self, terms: Integers, over: Integers, under: Integers, factors: Floats, factor: Callable[[int], arb]
    ) -> None:
        self.terms, self._over, self._under = terms, over, under
        self._factors, self._factor = factors, factor

    @cached_property
    def weighted(self) -> Floats:
        """Half the derivative of the energy in each term."""
        weighted: Floats = self.terms * (self._over[:, None] / self._under) * self._factors[:, None, None]
        return weighted

    @cached_property
    def _shares(self) -> Floats:
        return self.weighted * self.terms

    @property
    def by_element(self) -> Floats:
        """With no error bound."""
        energies: Floats = self._shares.sum(axis=(1, 2)) / float(ONE) ** 2
        return energies

    def enclosed(self, error: float) -> arb:
        """The whole energy. The largest terms are summed in balls, so that the radius is about `error`."""
        rounding = (self._over.size * self._under.size + _ROUNDINGS_IN_A_TERM) * 2.0**-52
        heavy = self._shares > error * float(ONE) ** 2 / rounding / _TERMS_OF_A_SIZE
        light = arb(math.fsum(np.where(heavy, 0.0, self._shares).sum(axis=(1, 2)).tolist()))
        total = light + plus_or_minus(light * rounding)
        over, under = self._over.tolist(), self._under.tolist()
        sums: dict[int, fmpq] = {}
        for (e, i, j), term in zip(np.argwhere(heavy).tolist(), self.terms[heavy].tolist(), strict=True):
            sums[e] = fmpq(term * term * over[i], under[j]) + sums.get(e, 0)
        return sum((self._factor(e) * arb(x) for e, x in sums.items()), total) / ONE**2


def energy_of(parts: Sequence[Squares], tolerance: float) -> arb:
    """To about the relative `tolerance`."""
    error = tolerance * sum(float(part.by_element.sum()) for part in parts) / len(parts)
    return sum((part.enclosed(error) for part in parts), arb(0))
