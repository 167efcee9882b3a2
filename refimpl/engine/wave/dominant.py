"""Finding the dominant mode's Γ². Nothing here is trusted: `proof.py` verifies the root and its rank."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_mat

from refimpl.engine.balls import ball, precision, working_bits
from refimpl.engine.wave.guide import Guide, Shape
from refimpl.engine.wave.integrals import SLOPES, VALUES
from refimpl.engine.wave.planning import choose_order, scales_of
from refimpl.engine.wave.reduction import Reduced
from refimpl.engine.wave.system import planned_integrals, system_matrix, system_slope, with_errors
from refimpl.engine.wave.tables import Tables
from refimpl.model.accuracy import TooCoarse
from refimpl.model.section import CrossSection

# A search aims at no more than this; each Newton step then doubles it.
_SEARCH_NATS = 32
_MOST_STEPS = 80


class Problem(NamedTuple):
    """`order` is K, or None for the converged limit. `margin` is what ill conditioning costs, in nats."""

    shape: Shape
    section: CrossSection
    order: int | None
    surface_wave: arb
    margin: float
    tables: Tables
    guess: Fraction | None = None

    def order_for(self, nats: float) -> int:
        return self.order or choose_order(self.section, self.shape.radians, nats)

    def parts(
        self, guide: Guide, gamma2: arb, names: Sequence[str], order: int, nats: float, bounded: bool = True
    ) -> dict[str, arb_mat]:
        """The kernels' matrices. A search needs no bounds on their errors."""
        plan = self.tables.plan(scales_of(guide, gamma2.mid(), self.surface_wave, nats + self.margin))
        parts = planned_integrals(guide, gamma2, names, order // 2 + 1, plan, self.tables)
        return with_errors(parts, guide, gamma2, self.surface_wave, plan) if bounded else parts


class Estimate(NamedTuple):
    gamma2: arb
    slope: arb


def locate(problem: Problem, nats: float, order: int) -> Estimate:
    """Γ² to about exp(−nats), and df/dΓ² near it."""
    start = None
    if nats > _SEARCH_NATS:
        half = nats / 2 + 2
        start = locate(problem, half, problem.order_for(half)).gamma2
    with precision(working_bits(nats + problem.margin)):
        guide = Guide(problem.shape)
        if start is None:
            return _search(problem, guide, nats, order)
        reduced, slope = _evaluate(problem, guide, start, nats, order)
        return Estimate((start - reduced.value / slope).mid(), slope)


def _search(problem: Problem, guide: Guide, nats: float, order: int) -> Estimate:
    """Newton's method, kept inside a bracket by counting the modes above each trial value."""
    floor, ceiling = problem.surface_wave, guide.er.mid()
    if problem.shape.box_width is not None:
        floor = (floor - (arb.pi() / (ball(problem.shape.box_width) * guide.k0)) ** 2).max(arb(1)).mid()
    low, high = floor, ceiling
    gamma2 = ((low + 2 * high) / 3).mid()
    if problem.guess is not None and low < ball(problem.guess) < high:
        gamma2 = ball(problem.guess).mid()
    for _ in range(_MOST_STEPS):
        reduced, slope = _evaluate(problem, guide, gamma2, nats, order)
        past_a_pole = reduced.modes_passed() > 0
        low, high = (gamma2, high) if past_a_pole or reduced.value.mid() > 0 else (low, gamma2)
        step = (reduced.value / slope).mid()
        clearance = gamma2 - floor
        if not past_a_pole and abs(step) < clearance.min(ceiling - gamma2) * math.exp(-nats / 2):
            return Estimate((gamma2 - step).mid(), slope)
        # Near the surface wave f goes as 1/√clearance, so the step is taken in that variable.
        shrink = 1 + step / (2 * clearance)
        gamma2 = (floor + clearance / (shrink * shrink)).mid() if shrink > 0 else high
        if past_a_pole or not low < gamma2 < high:
            # The root may hug either end of the first bracket.
            share = 7 / 8 if high == ceiling else 1 / 8 if low == floor else 1 / 2
            gamma2 = (low + (high - low) * share).mid()
    raise TooCoarse


def _evaluate(problem: Problem, guide: Guide, gamma2: arb, nats: float, order: int) -> tuple[Reduced, arb]:
    parts = problem.parts(guide, gamma2, (*VALUES, *SLOPES), order, nats, bounded=False)
    reduced = Reduced(system_matrix(guide, gamma2, parts).mid(), order)
    return reduced, reduced.slope(system_slope(guide, gamma2, parts).mid()).mid()
