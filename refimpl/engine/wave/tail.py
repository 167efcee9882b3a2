"""T_s = ∫ J_μ J_ν k^−(2s+1) dμ beyond a point, in closed form for every s (Lemma 10).

In real space this is a power series in x − x′ and a logarithm, and both have closed-form moments.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import acb, acb_mat, arb, arb_mat, ctx

from refimpl.engine.balls import ball, plus_or_minus, precision, require

# The moments are tabulated for this many pairs of orders at a time, which bounds the memory.
_BLOCK = 96


class TailPlan(NamedTuple):
    """The tail starts at k = `edge`, or with walls after `edge` cells. T_s is wanted for s below `terms`, and
    each has `powers` terms of its series."""

    edge: float
    terms: int
    powers: int


class Tail:
    """For `size` orders μ, ν = `parity`, `parity` + 2, … Odd ones go with even m, half a cell on."""

    def __init__(self, box_width: Fraction | None, plan: TailPlan, size: int, parity: int = 0) -> None:
        require(plan.powers > plan.terms, "the power series outlasts the logarithms")
        require(box_width is None or plan.edge == int(plan.edge), "the tail starts at the edge of a cell")
        self.terms, self._size, self._parity = plan.terms, size, parity
        self._box_width, self._edge = box_width, plan.edge
        self.start = self._start()
        cuts = [
            plus_or_minus(power_series_error(box_width, self.start, s, plan.powers))
            for s in range(self.terms)
        ]
        pairs = [(q - l, q + l + parity) for q in range(size) for l in range(q + 1)]
        # The series alternates, and its terms grow to about exp(2·start) before they fall.
        bits = ctx.prec + math.ceil(2 * float(self.start) / math.log(2)) + 8
        with precision(bits):
            scales = [(-4) ** j / arb.fac_ui(2 * j) for j in range(plan.powers)]
            weights = self._power_weights(scales)
            values = [_binomials(j, 2 * size - 1 + parity) for j in range(plan.powers)]
            logs = [
                [-scales[s] / 4 * slope for slope in _binomial_slopes(s, values[s])]
                for s in range(self.terms)
            ]
        self._blocks = []
        for first in range(0, len(pairs), _BLOCK):
            block = pairs[first : first + _BLOCK]
            with precision(bits):
                moments = arb_mat(
                    [[b[r] * b[p] if p <= j else 0 for r, p in block] for j, b in enumerate(values)]
                )
                logarithms = arb_mat(
                    [
                        [d[r] * b[p] + b[r] * d[p] for r, p in block]
                        for b, d in zip(values, logs, strict=False)
                    ]
                )
                unsigned = weights * moments + logarithms
            self._blocks.append(unsigned + arb_mat([[cut] * len(block) for cut in cuts]))

    def matrices(self, expansions: Sequence[Sequence[Any]]) -> list[Any]:
        """Σ c_s T_s, for each list of coefficients c_s."""
        matrix_type: Any = acb_mat if isinstance(expansions[0][0], acb) else arb_mat
        coefficients = matrix_type(expansions)
        products = [(coefficients * block).tolist() for block in self._blocks]
        matrices = []
        for index in range(len(expansions)):
            entries = (entry for product in products for entry in product[index])
            matrix = matrix_type(self._size, self._size)
            for q in range(self._size):
                for l in range(q + 1):
                    matrix[q, l] = matrix[l, q] = (
                        -next(entries) if (q + l + self._parity) % 2 else next(entries)
                    )
            matrices.append(matrix)
        return matrices

    def _start(self) -> arb:
        if self._box_width is None:
            return arb(self._edge)
        return (2 * self._edge + self._parity) * arb.pi() / ball(self._box_width)

    def _power_weights(self, scales: list[arb]) -> arb_mat:
        """In row s and column j, the coefficient of ((x − x′)/2)^2j."""
        mellin = {n: self._mellin(2 * n + 1) for n in range(1 - len(scales), self.terms)}
        weights = arb_mat(
            [[scale * mellin[s - j] for j, scale in enumerate(scales)] for s in range(self.terms)]
        )
        for s in range(self.terms):
            weights[s, s] += scales[s] * (arb(2 * s + 1).digamma() - arb.const_log2()) / 2
        return weights

    def _mellin(self, power: int) -> arb:
        """Z(p) = ∫ k^−p dμ over the tail, continued in p. At the pole p = 1, its finite part."""
        if self._box_width is None:
            start = self._start()
            return -start.log() / 2 if power == 1 else start ** (1 - power) / (2 * (power - 1))
        step, first = 2 * arb.pi() / ball(self._box_width), arb(self._edge) + (1 + self._parity) / 2
        if power == 1:
            return -(first.digamma() + step.log()) / 2
        if power < 0:
            return step ** (1 - power) * first.bernoulli_poly(1 - power) / (2 * (power - 1))
        # Arb gives Hurwitz's zeta to an absolute accuracy.
        with precision(ctx.prec + math.ceil(power * math.log2(self._edge + 1))):
            zeta = arb(power).zeta(first)
        return step ** (1 - power) * zeta / 2


def power_series_error(box_width: Fraction | None, start: arb, s: int, powers: int) -> arb:
    """What cutting the series of T_s after `powers` terms can change (Lemma 10)."""
    if not start < powers:
        return arb.pos_inf()
    error = (2 * start) ** (2 * powers) / (4 * start ** (2 * s) * (1 - (start / powers) ** 2))
    if box_width is not None:
        a = ball(box_width)
        error += (
            2
            * arb.fac_ui(2 * powers - 2 * s - 1)
            * (2 / a) ** (2 * powers)
            * a ** (2 * s)
            / (1 - 4 / (a * a))
        )
    return error / arb.fac_ui(2 * powers)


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
