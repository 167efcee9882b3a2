"""Factorisations of a sum of elements' symmetric matrices, by dense fronts.

SuperLU takes several times as long on these matrices, whose entries come in large dense blocks.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.linalg import get_lapack_funcs
from scipy.linalg.blas import dgemm, dtrsm
from scipy.linalg.lapack import dpotrf

from refimpl.engine.meshed.corners import Floats, Integers, Mask
from refimpl.model.accuracy import TooCoarse

# A front waits until it can eliminate this many unknowns, and this share of those that it passes on.
_FEWEST, _SHARE = 60, 0.5
# Several matrices share an assembly. Up to this many entries, it remembers where they go.
_KEPT_ENTRIES = 10**7


class NotPositive(Exception):
    """Rounding has made the matrix indefinite."""


class Front(NamedTuple):
    """It adds up its elements and what its children pass on. It eliminates `inner` and passes on `outer`."""

    elements: list[int]
    children: list[int]
    inner: Integers
    outer: Integers


class _Cluster:
    """Joined elements. `blocks` are those that it shares, and `done` those that it has to itself."""

    def __init__(self, element: int, blocks: set[int], done: list[int]) -> None:
        self.elements, self.blocks, self.done = [element], blocks, done
        self.children: list[int] = []
        self.shared: dict[int, int] = {}
        self.width = 0


def fronts_of(elements: Sequence[Sequence[int]], blocks: Sequence[range], first_edge: int) -> list[Front]:
    """Each element lists its blocks of unknowns. Those from `first_edge` on belong to at most two elements.

    The two neighbours that leave the shortest outline are joined first.
    """
    sizes, owners = [len(x) for x in blocks], defaultdict(list)
    for number, element in enumerate(elements):
        for block in element:
            owners[block].append(number)
    counts = {block: len(x) for block, x in owners.items()}
    clusters = {
        n: _Cluster(n, {x for x in element if counts[x] > 1}, [x for x in element if counts[x] == 1])
        for n, element in enumerate(elements)
    }
    for block, pair in owners.items():
        if block >= first_edge and len(pair) == 2:
            for one, other in (pair, pair[::-1]):
                clusters[one].shared[other] = clusters[one].shared.get(other, 0) + sizes[block] + 1
                clusters[one].width += sizes[block] + 1

    def unknowns(numbers: Sequence[int] | set[int]) -> Integers:
        return np.fromiter(chain.from_iterable([blocks[x] for x in numbers]), np.int64)

    fronts: list[Front] = []

    def close(cluster: _Cluster) -> None:
        fronts.append(
            Front(cluster.elements, cluster.children, unknowns(cluster.done), unknowns(cluster.blocks))
        )
        cluster.elements, cluster.children, cluster.done = [], [len(fronts) - 1], []

    offers = [
        (x.width + clusters[other].width - 2 * length, one, other)
        for one, x in clusters.items()
        for other, length in x.shared.items()
        if one < other
    ]
    heapq.heapify(offers)
    number = len(elements)
    while offers:
        width, one, other = heapq.heappop(offers)
        if one not in clusters or other not in clusters:
            continue
        joined, second = clusters.pop(one), clusters.pop(other)
        common = joined.blocks & second.blocks
        joined.blocks |= second.blocks
        for block in common:
            counts[block] -= 1
            if counts[block] == 1:
                joined.blocks.remove(block)
                joined.done.append(block)
        joined.elements += second.elements
        joined.children += second.children
        joined.done += second.done
        for neighbour, length in second.shared.items():
            joined.shared[neighbour] = joined.shared.get(neighbour, 0) + length
        del joined.shared[one], joined.shared[other]
        joined.width, clusters[number] = width, joined
        for neighbour, length in joined.shared.items():
            its = clusters[neighbour]
            its.shared.pop(one, None), its.shared.pop(other, None)
            its.shared[number] = length
            heapq.heappush(offers, (width + its.width - 2 * length, number, neighbour))
        number += 1
        if not joined.shared or sum([sizes[x] for x in joined.done]) >= max(_FEWEST, _SHARE * width):
            close(joined)
    for cluster in clusters.values():
        if cluster.elements:
            close(cluster)
    # Parts that share no edge may still share another block.
    if parts := [x for x in clusters.values() if x.blocks]:
        last = unknowns({block for x in parts for block in x.blocks})
        fronts.append(Front([], [child for x in parts for child in x.children], last, last[:0]))
    return fronts


class Assembly:
    """Where each entry of each front goes, for elements with these unknowns. Those not `free` are zero."""

    def __init__(
        self, fronts: list[Front], unknowns: Sequence[Integers], free: Mask, is_reused: bool = True
    ) -> None:
        self.free = free
        self.fronts = [x._replace(inner=x.inner[free[x.inner]], outer=x.outer[free[x.outer]]) for x in fronts]
        self._rows: list[list[Integers]] = []
        self._kept: dict[int, Integers] = {}
        self._room = _KEPT_ENTRIES * is_reused
        places = np.empty(len(free), dtype=np.int64)
        for elements, children, inner, outer in self.fronts:
            own = np.concatenate([inner, outer])
            # Held unknowns go to one more row and column, which are dropped.
            places.fill(len(own))
            places[own] = np.arange(len(own))
            parts = [unknowns[x] for x in elements] + [self.fronts[x].outer for x in children]
            self._rows.append([places[x] for x in parts])

    def eliminate(
        self, matrices: Sequence[np.ndarray], step: Callable[[Front, np.ndarray], np.ndarray]
    ) -> None:
        """Each `step` is given a front's matrix, and returns what that passes on."""
        passed: dict[int, np.ndarray] = {}
        for number, front in enumerate(self.fronts):
            parts = [matrices[x] for x in front.elements] + [passed.pop(x) for x in front.children]
            matrix = self._added(number, parts)[:-1, :-1]
            passed[number] = step(front, matrix) if len(front.inner) else matrix

    def _added(self, number: int, matrices: list[np.ndarray]) -> np.ndarray:
        """The front's matrix from its elements' and its children's, with the row and column to drop."""
        size = len(self.fronts[number].inner) + len(self.fronts[number].outer) + 1
        if (places := self._kept.get(number)) is None:
            places = np.concatenate([(x * size)[:, None] + x for x in self._rows[number]], axis=None)
            self._room -= len(places)
            if self._room > 0:
                self._kept[number] = places
        entries = np.concatenate(matrices, axis=None)
        total = np.zeros(size * size, dtype=entries.dtype)
        np.add.at(total, places, entries)
        return total.reshape(size, size)


class Factors:
    """Cholesky's, of the sum of these elements' matrices with the diagonal raised by the share `shift`."""

    def __init__(self, assembly: Assembly, matrices: Sequence[Floats], shift: float) -> None:
        self._steps: list[tuple[Integers, Integers, Floats, Floats]] = []
        self._free, self._shift = assembly.free, shift
        assembly.eliminate(matrices, self._step)

    def _step(self, front: Front, matrix: Floats) -> Floats:
        split = len(front.inner)
        np.einsum("ii->i", matrix)[:split] *= 1 + self._shift
        factor, failed = dpotrf(matrix[:split, :split].T, 1, 0)
        if failed:
            raise NotPositive
        link = dtrsm(1.0, factor, matrix[:split, split:].T, side=1, lower=1, trans_a=1)
        self._steps.append((front.inner, front.outer, factor, link))
        rest = matrix[split:, split:]
        return dgemm(-1.0, link, link, 1.0, rest.T, trans_b=1).T if len(rest) else rest

    def solve(self, forces: Floats) -> Floats:
        """For each column."""
        x = forces * self._free[:, None]
        for inner, outer, factor, link in self._steps:
            x[inner] = part = dtrsm(1.0, factor, x.take(inner, 0), lower=1)
            x[outer] = x.take(outer, 0) - link.dot(part)
        for inner, outer, factor, link in reversed(self._steps):
            x[inner] = dtrsm(1.0, factor, x.take(inner, 0) - link.T.dot(x.take(outer, 0)), lower=1, trans_a=1)
        return x


class IndefiniteFactors:
    """The matrices may be complex. Rows are exchanged only within a front."""

    def __init__(self, assembly: Assembly, matrices: Sequence[np.ndarray]) -> None:
        self._steps: list[tuple[Integers, Integers, Floats, tuple[np.ndarray, Integers], np.ndarray]] = []
        self._factorise, self._solve = get_lapack_funcs(("getrf", "getrs"), dtype=matrices[0].dtype)
        self._free = assembly.free
        assembly.eliminate(matrices, self._step)

    def _step(self, front: Front, matrix: np.ndarray) -> np.ndarray:
        split = len(front.inner)
        scales = abs(matrix.diagonal()[:split]) ** -0.5
        *factors, failed = self._factorise(
            (matrix[:split, :split] * scales * scales[:, None]).T, overwrite_a=1
        )
        if failed:
            raise TooCoarse
        link = (matrix[split:, :split] * scales).T
        if link.size:
            link = self._solve(*factors, link, overwrite_b=1)[0] * scales[:, None]
        self._steps.append((front.inner, front.outer, scales[:, None], (factors[0], factors[1]), link))
        return np.asarray(matrix[split:, split:] - matrix[split:, :split] @ link)

    def solve(self, forces: np.ndarray) -> np.ndarray:
        """For each column."""
        x = forces * self._free[:, None]
        for inner, outer, scales, factors, link in self._steps:
            x[outer] = x.take(outer, 0) - link.T.dot(own := x.take(inner, 0))
            x[inner] = self._solve(*factors, own * scales)[0] * scales
        for inner, outer, _, _, link in reversed(self._steps):
            x[inner] = x.take(inner, 0) - link.dot(x.take(outer, 0))
        return np.asarray(x)
