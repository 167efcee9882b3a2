"""The sum over odd m in eq. (2b), or its integral without walls, for any summand F(x) and t = x k0 W/2.

Up to a `settled` t, F is evaluated at every node. Past it the ground and the lid no longer show, and x F(x)
is analytic in z = (settled/t)² for |z| < 16. There it is replaced by its interpolating polynomial, and the
sum of each power of z, which does not depend on Γ, is found once.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from operator import mul
from typing import NamedTuple, TypeAlias

from refimpl.model.microstrip import Microstrip
from refimpl.series.bessel import even_bessels
from refimpl.series.green import Guide
from refimpl.series.hankel_tail import tail_start
from refimpl.series.kernel import nearest_plane, reach
from refimpl.series.power_tails import power_tails
from refimpl.series.precision import Context, Pair, Real, fixed_bits, from_fixed, nepers, to_fixed
from refimpl.series.quadrature import panel_nodes

Node: TypeAlias = tuple[Real, Real]

_BATCH = 512
# The Bernstein ellipse of 0 ≤ z ≤ 1 through z = 16 has ρ = 62; this one stays well inside it.
_RHO = 45


class Layout(NamedTuple):
    """In t: the step between modes (0 without walls), and where the polynomial and Hankel's tail begin."""

    step: float
    settled: float
    end: float
    powers: int


def lay_out(line: Microstrip, phase: float, highest: int, bits: int) -> Layout:
    """`phase` is k0 W/2 times the larger of √ε and Γ, and `highest` the largest q or l."""
    step = 0.0 if line.box_width is None else math.pi * float(line.width / line.box_width)
    settled = max(4 * phase, math.hypot(phase, reach(line.width, nearest_plane(line), bits)))
    end = max(settled, tail_start(highest, highest, step, bits))
    return Layout(step, settled, end, math.ceil(nepers(bits) / math.log(_RHO)) + 1)


class Spectrum:
    """(1/k0 a) Σ F(α_m) J_2q(mα) J_2l(mα) over odd m, or (1/2π) ∫ F J_2q J_2l dx, for each (q, l)."""

    def __init__(self, ctx: Context, guide: Guide, pairs: Sequence[Pair], layout: Layout) -> None:
        self._ctx, self._guide, self._pairs, self._layout = ctx, guide, pairs, layout
        self._step = 2 * ctx.pi * guide.half_width / guide.box_width if layout.step else ctx.zero
        self._near: tuple[float, list[Node], list[tuple[int, ...]]] | None = None
        self._moments = self._far_moments()
        with ctx.workprec(2 * ctx.prec):
            points = [ctx.cospi(ctx.fdiv(2 * j + 1, 4 * layout.powers)) for j in range(layout.powers)]
            self._samples = [layout.settled / (guide.half_width * point) for point in points]
            self._to_powers = _inverse_vandermonde(ctx, [point**2 for point in points])

    def sums(self, summands: Callable[[Real], Sequence[Real]], clearance: Real) -> list[list[Real]]:
        """Indexed [summand][pair]. Without walls, the summands' singularities must have x² ≤ −`clearance`."""
        ctx, bits = self._ctx, fixed_bits(self._ctx)
        nodes, bessels = self._near_nodes(clearance)
        far = [[x * value for value in summands(x)] for x in self._samples]
        near = [[to_fixed(weight * value, bits) for value in summands(x)] for x, weight in nodes]
        results = []
        for index, values in enumerate(zip(*far, strict=True)):
            with ctx.workprec(2 * ctx.prec):
                polynomial = [to_fixed(ctx.fdot(row, values) / (2 * ctx.pi), bits) for row in self._to_powers]
            heads = self._products(bessels, [row[index] for row in near])
            tails = (sum(map(mul, polynomial, moments)) >> bits for moments in self._moments)
            results.append([from_fixed(ctx, a + b, bits) for a, b in zip(heads, tails, strict=True)])
        return results

    def _near_nodes(self, clearance: Real) -> tuple[list[Node], list[tuple[int, ...]]]:
        """The (x, weight) before `settled` and their Bessel table, kept until a pole comes too near."""
        ctx, scale = self._ctx, self._guide.half_width
        radius = math.inf if self._step else float(scale * ctx.sqrt(clearance))
        if self._near is None or radius < self._near[0]:
            radius *= 0.7
            settled = self._layout.settled
            nodes = list(self._modes(0, settled) if self._step else panel_nodes(ctx, radius, settled))
            scaled = [(t / scale, weight / (2 * ctx.pi * scale)) for t, weight in nodes]
            self._near = radius, scaled, self._bessels(nodes)
        return self._near[1:]

    def _far_moments(self) -> list[list[int]]:
        """Σ step · z^j J_2q J_2l/t past `settled`, in fixed point, indexed [pair][j]."""
        ctx, bits = self._ctx, fixed_bits(self._ctx)
        _, settled, end, powers = self._layout
        if self._step:
            nodes, start = self._modes(settled, end), (self._modes_before(end) + 0.5) * self._step
        else:
            nodes = ((settled + t, weight) for t, weight in panel_nodes(ctx, settled, end - settled))
            start = ctx.mpf(settled) + (end - settled)
        scales = [to_fixed((settled / start) ** (2 * j), bits) for j in range(powers)]
        moments = [
            [tail * scale >> bits for tail, scale in zip(tails, scales, strict=True)]
            for tails in power_tails(ctx, self._pairs, start, self._step, powers)
        ]
        while batch := list(islice(nodes, _BATCH)):
            bessels = self._bessels(batch)
            ratios = [to_fixed((settled / t) ** 2, bits) for t, _ in batch]
            weights = [to_fixed(weight / t, bits) for t, weight in batch]
            for j in range(powers):
                for row, total in zip(moments, self._products(bessels, weights), strict=True):
                    row[j] += total
                weights = [weight * z >> bits for weight, z in zip(weights, ratios, strict=True)]
        return moments

    def _modes_before(self, t: float) -> int:
        return math.ceil(t / self._layout.step)

    def _modes(self, first: float, last: float) -> Iterator[Node]:
        indices = range(self._modes_before(first), self._modes_before(last))
        return (((index + 0.5) * self._step, self._step) for index in indices)

    def _bessels(self, nodes: Iterable[Node]) -> list[tuple[int, ...]]:
        count, bits = max(map(max, self._pairs)) + 1, fixed_bits(self._ctx)
        return list(zip(*(even_bessels(t, count, bits) for t, _ in nodes), strict=True))

    def _products(self, bessels: Sequence[Sequence[int]], weights: Sequence[int]) -> list[int]:
        bits = fixed_bits(self._ctx)
        rows = {q for q, _ in self._pairs}
        weighted = {q: [w * j >> bits for w, j in zip(weights, bessels[q], strict=True)] for q in rows}
        return [sum(map(mul, weighted[q], bessels[l])) >> bits for q, l in self._pairs]


def _inverse_vandermonde(ctx: Context, points: Sequence[Real]) -> list[tuple[Real, ...]]:
    """Row j takes values at `points` to the coefficient of z^j in the polynomial through them."""
    product = [ctx.one]
    for point in points:
        product = [a - point * b for a, b in zip([*product, 0], [0, *product], strict=True)]
    columns = []
    for point in points:
        quotient = [ctx.one]
        for coefficient in product[1:-1]:
            quotient.append(coefficient + point * quotient[-1])
        scale = ctx.polyval(quotient, point)
        columns.append([coefficient / scale for coefficient in reversed(quotient)])
    return list(zip(*columns, strict=True))
