"""G_s(w) = ∫ k^−(2s+1) cos kw dμ beyond a point: a power series in w and a logarithm (Lemma 14)."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, repeat
from operator import mul
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from refimpl.engine.balls import ball, plus_or_minus, precision, require


class TailPlan(NamedTuple):
    """The tail starts at k = `edge`, or with walls after `edge` cells. G_s is wanted for s below `terms`, and
    each has `powers` terms of its series."""

    edge: float
    terms: int
    powers: int


class Walls(NamedTuple):
    """With `even_m` the spectrum's points are at m = 2, 4, …, and its cells lie half a cell further out."""

    box_width: Fraction | None
    even_m: bool = False


class TailSeries:
    """For 0 < w ≤ `reach`. Row s of `weights` has the coefficients of (w/2)^2j, and `cuts` what they omit."""

    def __init__(self, walls: Walls, plan: TailPlan, reach: Fraction = Fraction(2)) -> None:
        require(plan.powers > plan.terms, "the power series outlasts the logarithms")
        require(
            walls.box_width is None or plan.edge == int(plan.edge), "the tail starts at the edge of a cell"
        )
        self.walls, self.plan, self.reach = walls, plan, reach
        self.start = self._start()
        self.cuts = [
            plus_or_minus(power_series_error(walls.box_width, self.start, s, plan.powers, ball(reach)))
            for s in range(plan.terms)
        ]
        # The series alternates, and its terms grow to about exp(reach·start) before they fall.
        self.bits = ctx.prec + math.ceil(reach * float(self.start) / math.log(2)) + 8
        with precision(self.bits):
            self.scales = [(-4) ** j / arb.fac_ui(2 * j) for j in range(plan.powers)]
            self.weights = self._power_weights()

    def values(self, distances: Sequence[arb]) -> list[list[arb]]:
        """A row for each s. With walls, a distance past a/2 is measured from the next image instead."""
        terms, powers = self.plan.terms, self.plan.powers
        box_width = None if self.walls.box_width is None else ball(self.walls.box_width)
        limit = ball(self.reach).lower()
        columns, logarithms = [], []
        for distance in distances:
            folded = box_width is not None and (2 * distance - box_width).mid() > 0
            half = (box_width - distance if box_width is not None and folded else distance) / 2
            require(bool(0 < 2 * half <= limit), "the distance is within the series' reach")
            sign = arb(-1 if folded and not self.walls.even_m else 1)
            columns.append(list(accumulate(repeat(half * half, powers - 1), mul, initial=sign)))
            logarithms.append(half.log())
        sums = (self.weights * arb_mat(columns).transpose()).tolist()
        return [
            [
                total - factor * column[s] * logarithm
                for total, column, logarithm in zip(sums[s], columns, logarithms, strict=True)
            ]
            for s, factor in enumerate(scale / 2 for scale in self.scales[:terms])
        ]

    def _start(self) -> arb:
        box_width, even_m = self.walls
        if box_width is None:
            return arb(self.plan.edge)
        return (2 * self.plan.edge + even_m) * arb.pi() / ball(box_width)

    def _power_weights(self) -> arb_mat:
        scales, terms = self.scales, self.plan.terms
        mellin = {n: self._mellin(2 * n + 1) for n in range(1 - len(scales), terms)}
        weights = arb_mat([[scale * mellin[s - j] for j, scale in enumerate(scales)] for s in range(terms)])
        for s in range(terms):
            weights[s, s] += scales[s] * (arb(2 * s + 1).digamma() - arb.const_log2()) / 2
        return weights

    def _mellin(self, power: int) -> arb:
        """Z(p) = ∫ k^−p dμ over the tail, continued in p. At the pole p = 1, its finite part."""
        (box_width, even_m), edge = self.walls, self.plan.edge
        if box_width is None:
            start = self._start()
            return -start.log() / 2 if power == 1 else start ** (1 - power) / (2 * (power - 1))
        step, first = 2 * arb.pi() / ball(box_width), arb(edge) + (1 + even_m) / 2
        if power == 1:
            return -(first.digamma() + step.log()) / 2
        if power < 0:
            return step ** (1 - power) * first.bernoulli_poly(1 - power) / (2 * (power - 1))
        # Arb gives Hurwitz's zeta to an absolute accuracy.
        with precision(ctx.prec + math.ceil(power * math.log2(edge + 1))):
            zeta = arb(power).zeta(first)
        return step ** (1 - power) * zeta / 2


def power_series_error(box_width: Fraction | None, start: arb, s: int, powers: int, reach: arb) -> arb:
    """What cutting the series of G_s after `powers` terms can change, for w up to `reach` (Lemma 14)."""
    ratio = reach * start / (2 * powers)
    if not ratio < 1:
        return arb.pos_inf()
    error = (reach * start) ** (2 * powers) / (4 * start ** (2 * s) * (1 - ratio * ratio))
    if box_width is not None:
        a = ball(box_width)
        share = reach / a
        if not share < 1:
            return arb.pos_inf()
        error += (
            2
            * arb.fac_ui(2 * powers - 2 * s - 1)
            * share ** (2 * powers)
            * a ** (2 * s)
            / (1 - share * share)
        )
    return error / arb.fac_ui(2 * powers)
