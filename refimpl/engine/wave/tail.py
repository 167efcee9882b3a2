"""T_s = ∫ B_n B_l k^−(2s+1) dμ beyond a point, for every s: the moments of the tail's series (Lemma 14)."""

from collections.abc import Sequence
from typing import Any

from flint import acb, acb_mat, arb, arb_mat

from refimpl.engine.balls import precision, require
from refimpl.engine.wave.tail_series import TailSeries

# The moments are tabulated for this many pairs of orders at a time, which bounds the memory.
_BLOCK = 96


class Tail:
    """`blocks` hold the lower triangle of each T_s, row by row, in their row s."""

    def __init__(self, blocks: Sequence[arb_mat], size: int) -> None:
        self.terms, self._blocks, self._size = blocks[0].nrows(), blocks, size
        self._places = [
            max(q, l) * (max(q, l) + 1) // 2 + min(q, l) for q in range(size) for l in range(size)
        ]

    @classmethod
    def of_single(cls, series: TailSeries, size: int, parity: int = 0) -> "Tail":
        """For B_l = J_μ with μ = `parity`, `parity` + 2, …"""
        return cls(_own_moments(series, range(parity, 2 * size, 2), False), size)

    def with_image(self, moments: Sequence[Sequence[arb]], sign: int) -> "Tail":
        blocks, first = [], 0
        for block in self._blocks:
            last = first + block.ncols()
            blocks.append(block + arb_mat([row[first:last] for row in moments]) * sign)
            first = last
        return Tail(blocks, self._size)

    @classmethod
    def of_one_in_pair(cls, series: TailSeries, size: int) -> "Tail":
        """For σ_n of every order, on itself."""
        return cls(_own_moments(series, range(size), True), size)

    def matrices(self, expansions: Sequence[Sequence[Any]]) -> list[Any]:
        """Σ c_s T_s, for each list of coefficients c_s."""
        matrix_type: Any = acb_mat if isinstance(expansions[0][0], acb) else arb_mat
        coefficients = matrix_type(expansions)
        triangles: list[list[Any]] = [[] for _ in expansions]
        for block in self._blocks:
            for triangle, row in zip(triangles, (coefficients * block).tolist(), strict=True):
                triangle += row
        return [
            matrix_type(self._size, self._size, [triangle[place] for place in self._places])
            for triangle in triangles
        ]


def _own_moments(series: TailSeries, orders: range, plain_signs: bool) -> list[arb_mat]:
    """∬ σ_μ σ_ν G_s(x − x′), which vanishes unless μ − ν is even.

    With `plain_signs` σ_μ is a multiple of T_μ; otherwise it has the sign that makes its transform J_μ.
    """
    require(series.reach >= 2, "the series reaches across the strip")
    count = orders[-1] + 1
    # A pair of mixed parity is sent to the zero at the end of each list.
    pairs = [
        (count, count) if (mu - nu) % 2 else ((mu - nu) // 2, (mu + nu) // 2)
        for index, mu in enumerate(orders)
        for nu in orders[: index + 1]
    ]

    def factors(values: list[arb]) -> tuple[list[arb], list[arb]]:
        signed = [-x if n % 2 else x for n, x in enumerate(values)]
        return [*(signed if plain_signs else values), arb(0)], [*signed, arb(0)]

    blocks = []
    with precision(series.bits):
        binomials = [_binomials(j, count) for j in range(series.plan.powers)]
        values = [factors(row) for row in binomials]
        logs = [
            factors([-series.scales[s] / 4 * slope for slope in _binomial_slopes(s, binomials[s])])
            for s in range(series.plan.terms)
        ]
    for first in range(0, len(pairs), _BLOCK):
        block = pairs[first : first + _BLOCK]
        with precision(series.bits):
            moments = arb_mat(
                [[b[r] * c[p] if p <= j else 0 for r, p in block] for j, (b, c) in enumerate(values)]
            )
            logarithms = arb_mat(
                [
                    [db[r] * c[p] + b[r] * dc[p] if p < count else 0 for r, p in block]
                    for (b, c), (db, dc) in zip(values, logs, strict=False)
                ]
            )
            summed = series.weights * moments + logarithms
        blocks.append(summed + arb_mat([[cut] * len(block) for cut in series.cuts]))
    return blocks


def _binomials(j: int, count: int) -> list[arb]:
    """b_j(n) = C(2j, j − n)/4^j, for n below `count`."""
    values = [arb.bin_uiui(2 * j, j) / arb(4) ** j]
    for n in range(min(count - 1, j)):
        values.append(values[n] * (j - n) / (j + n + 1))
    return values + [arb(0)] * (count - len(values))


def _binomial_slopes(j: int, values: list[arb]) -> list[arb]:
    """The derivatives of those in j, by the same recurrence."""
    slopes = [2 * values[0] * (arb(2 * j + 1).digamma() - arb(j + 1).digamma() - arb.const_log2())]
    for n in range(len(values) - 1):
        slopes.append((slopes[n] * (j - n) + values[n] - values[n + 1]) / (j + n + 1))
    return slopes
