"""∫ J_μ J_ν k^−(2s+1) dμ beyond a point, in closed form for every s (Lemma 10).

In real space this is a power series in x − x′ and a logarithm, and both have closed-form moments.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import acb, acb_mat, arb, arb_mat, ctx

from refimpl.engine.balls import ball, precision, require


class Tail:
    """For the orders `parity`, `parity` + 2, … (`size` of them) and s below `terms`.

    Without walls the tail starts at k = `edge`. With walls it starts after `edge` whole cells. Odd orders go
    with even m, so their cells lie half a cell further out.
    """

    def __init__(
        self, box_width: Fraction | None, edge: float, terms: int, powers: int, size: int, parity: int = 0
    ) -> None:
        require(powers > terms, "the power series outlasts the logarithms")
        require(box_width is None or edge == int(edge), "the tail starts at the edge of a cell")
        self.terms, self._size, self._parity = terms, size, parity
        self._box_width, self._edge = box_width, edge
        # The series alternates, and its terms grow to about exp(2·start) before they fall.
        self.bits = ctx.prec + math.ceil(2 * float(self.start()) / math.log(2)) + 8
        with precision(self.bits):
            self._scales = [(-4) ** j / arb.fac_ui(2 * j) for j in range(powers)]
            self._power_weights = self._mellin_table(powers)
            columns = [_binomials(j, 2 * size - 1 + parity, j < terms) for j in range(powers)]
            self._values = [values[:size] for values, _ in columns]
            self._slopes = [slopes[:size] for _, slopes in columns[:terms]]
            self._right = arb_mat(
                [values for values, _ in columns] + [slopes for _, slopes in columns[:terms]]
            )
        start = self.start()
        self._cut_errors = [power_series_error(box_width, start, s, powers) for s in range(terms)]
        self._masses = [start ** (-2 * s) / (4 * s) for s in range(1, terms)]

    def start(self) -> arb:
        if self._box_width is None:
            return arb(self._edge)
        return (2 * self._edge + self._parity) * arb.pi() / ball(self._box_width)

    def matrix(self, coefficients: Sequence[Any]) -> tuple[Any, arb]:
        """The tail of Σ c_s k^−(2s+1), and a bound on its error. Give c_0 to `self.bits` bits."""
        require(len(coefficients) == self.terms, "there is a coefficient for each term")
        # The cancellation would amplify the later coefficients' radii, so those go into the error.
        exact = [coefficients[0], *(c.mid() for c in coefficients[1:])]
        error = sum((abs(c) * bound for c, bound in zip(exact, self._cut_errors, strict=True)), arb(0))
        error += coefficient_error(coefficients[1:], self._masses)
        matrix_type: Any = acb_mat if any(isinstance(c, acb) for c in exact) else arb_mat
        with precision(self.bits):
            powers = (self._power_weights * matrix_type(self.terms, 1, exact)).entries()
            logs = [-c * scale / 4 for c, scale in zip(exact, self._scales, strict=False)]
            left = [[weight * b for b in values] for weight, values in zip(powers, self._values, strict=True)]
            for s, (weight, slopes) in enumerate(zip(logs, self._slopes, strict=True)):
                left[s] = [entry + weight * slope for entry, slope in zip(left[s], slopes, strict=True)]
                left.append([weight * b for b in self._values[s]])
            table = (matrix_type(left).transpose() * self._right).tolist()
        orders, parity = range(self._size), self._parity
        rows = [[table[abs(q - l)][q + l + parity] for l in orders] for q in orders]
        signed = [
            [-x if (q + l + parity) % 2 else +x for l, x in enumerate(row)] for q, row in enumerate(rows)
        ]
        return matrix_type(signed), error

    def _mellin_table(self, powers: int) -> arb_mat:
        """In row j and column s, what c_s gives to the coefficient of ((x − x′)/2)^2j."""
        mellin = {n: self._mellin(2 * n + 1) for n in range(1 - powers, self.terms)}
        return arb_mat(
            [
                [
                    scale
                    * (
                        mellin[s - j] + (arb(2 * s + 1).digamma() - arb(2).log()) / 2
                        if s == j
                        else mellin[s - j]
                    )
                    for s in range(self.terms)
                ]
                for j, scale in enumerate(self._scales)
            ]
        )

    def _mellin(self, power: int) -> arb:
        """Z(p) = ∫ k^−p dμ over the tail, continued in p. At the pole p = 1, its finite part."""
        if self._box_width is None:
            start = self.start()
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


def coefficient_error(coefficients: Sequence[Any], masses: Sequence[arb]) -> arb:
    """What taking each coefficient at its midpoint can change."""
    return sum(
        ((c.real.rad() + c.imag.rad()) * mass for c, mass in zip(coefficients, masses, strict=True)), arb(0)
    )


def power_series_error(box_width: Fraction | None, start: arb, s: int, powers: int) -> arb:
    """What cutting the series of the s-th integral after `powers` terms can change (Lemma 10)."""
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


def _binomials(j: int, count: int, with_slopes: bool) -> tuple[list[arb], list[arb]]:
    """b_j(n) = C(2j, j − n)/4^j for n below `count`, and its derivative in j."""
    values = [arb.bin_uiui(2 * j, j) / arb(4) ** j]
    for n in range(min(count - 1, j)):
        values.append(values[n] * (j - n) / (j + n + 1))
    values += [arb(0)] * (count - len(values))
    if not with_slopes:
        return values, []
    slopes = [2 * values[0] * (arb(2 * j + 1).digamma() - arb(j + 1).digamma() - arb(2).log())]
    for n in range(count - 1):
        slopes.append((slopes[n] * (j - n) + values[n] - values[n + 1]) / (j + n + 1))
    return values, slopes
