"""Proving that a finite system has its dominant root near an estimate, and enclosing it (Lemma 14)."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb

from refimpl.engine.balls import ball, plus_or_minus
from refimpl.engine.wave.dominant import Estimate, Problem
from refimpl.engine.wave.guide import Guide
from refimpl.engine.wave.integrals import SLOPES, VALUES, VOLTAGE
from refimpl.engine.wave.reduction import Reduced
from refimpl.engine.wave.system import system_matrix, system_slope
from refimpl.model.accuracy import TooCoarse


class Mode(NamedTuple):
    """Γ², the power–current and voltage–current impedances over η0, and the charge's and current's terms."""

    gamma2: arb
    power_current: arb
    voltage_current: arb
    charge: list[arb]
    current: list[arb]


def prove(problem: Problem, estimate: Estimate, orders: Sequence[int], nats: float) -> list[Mode]:
    """The dominant mode of the system of each order, by one step of interval Newton on shared matrices."""
    guide, centre = Guide(problem.shape), estimate.gamma2
    matrix = system_matrix(guide, centre, problem.parts(guide, centre, VALUES, max(orders), nats))
    values = [Reduced(matrix, order).value for order in orders]
    distance = sum((abs(value / estimate.slope) for value in values), arb(0))
    around = centre + plus_or_minus(2 * distance)
    if not is_above_every_pole(guide, around, problem.surface_wave):
        raise TooCoarse

    parts = problem.parts(guide, around, (*VALUES, *SLOPES, *VOLTAGE), max(orders), nats)
    matrix, matrix_slope = system_matrix(guide, around, parts), system_slope(guide, around, parts)
    modes = []
    for order, value in zip(orders, values, strict=True):
        reduced = Reduced(matrix, order)
        slope = reduced.slope(matrix_slope)
        root = centre - value / slope
        if not (slope < 0 and root.is_finite() and around.contains(root) and reduced.modes_passed() == 0):
            raise TooCoarse
        scale = 2 * root.sqrt() / arb.pi()
        mean_voltage = sum((parts["voltage"][0, l] * s for l, s in enumerate(reduced.charge)), arb(0))
        mean_of_cosine = (guide.offsets(root)[0] / 4).hypgeom_0f1(1)
        voltage_current = scale * mean_voltage / mean_of_cosine
        modes.append(Mode(root, -scale * slope, voltage_current, reduced.charge, reduced.current))
    return modes


def is_above_every_pole(guide: Guide, gamma2: arb, surface_wave: arb) -> bool:
    box_width = guide.shape.box_width
    lowest_k = arb(0) if box_width is None else arb.pi() / ball(box_width)
    return bool(gamma2 > 0 and lowest_k * lowest_k + guide.k0_squared * (gamma2 - surface_wave) > 0)
