"""Proving that a finite system has a root with the wanted number, and enclosing it (Lemma 20)."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from flint import arb, arb_mat

from refimpl.engine.balls import plus_or_minus
from refimpl.engine.wave.guide import Guide
from refimpl.engine.wave.layer_waves import poles_passed
from refimpl.engine.wave.problem import Problem
from refimpl.engine.wave.reduction import Reduced
from refimpl.engine.wave.search import Estimate
from refimpl.engine.wave.sheet_current import current_rows
from refimpl.engine.wave.system import system_matrix, system_slope
from refimpl.engine.wave.voltage import voltage_plan, voltage_row
from refimpl.model.accuracy import TooCoarse


class ProvedRoot(NamedTuple):
    """Γ², the power–current and voltage–current impedances over η0, and the charge's and current's terms."""

    gamma2: arb
    power_current: arb
    voltage_current: arb
    charge: list[arb]
    current: list[arb]


def prove(
    problem: Problem, estimate: Estimate, sizes: Sequence[int], log_accuracy: float
) -> list[ProvedRoot]:
    """The mode of the system of each size, by one step of interval Newton on shared matrices."""
    guide, centre = Guide(problem.shape), estimate.gamma2
    matrix = system_matrix(
        guide, centre, problem.parts(guide, centre, max(sizes), log_accuracy, slopes=False)
    )
    values = [Reduced(matrix, size).value for size in sizes]
    distance = sum((abs(value / estimate.slope) for value in values), arb(0))
    around, threshold = centre + plus_or_minus(2 * distance), problem.threshold(guide)
    if not around > (0 if threshold is None else threshold.gamma2):
        raise TooCoarse

    parts = problem.parts(guide, around, max(sizes), log_accuracy)
    matrix = system_matrix(guide, around, parts)
    poles, response = (
        poles_passed(guide, around),
        _response(problem, guide, around, parts.matrices, log_accuracy),
    )
    modes, slotted = [], guide.section.pattern.is_slotted
    for size, value in zip(sizes, values, strict=True):
        reduced = Reduced(matrix, size)
        slope = system_slope(guide, around, parts, reduced)
        root = centre - value / slope
        if not (slope < 0 and root.is_finite() and around.contains(root)):
            raise TooCoarse
        if reduced.signs_turned() + poles != problem.slower_modes:
            raise TooCoarse
        scale = 2 * root.sqrt() / arb.pi() * (guide.basis.copies if slotted else 1)
        by_power, direct = -scale * slope, scale * response(reduced)
        if slotted:
            # What was found for slots are admittances.
            by_power, direct = by_power / (direct * direct), 1 / direct
        modes.append(ProvedRoot(root, by_power, direct, reduced.charge, reduced.current))
    return modes


def _response(
    problem: Problem, guide: Guide, gamma2: arb, parts: Mapping[str, arb_mat], log_accuracy: float
) -> Callable[[Reduced], arb]:
    """To the solution with a_0 = 1: a strip's voltage, or the current beside a slot."""
    if guide.section.pattern.is_slotted:
        on_charge, on_t = current_rows(guide, gamma2, parts, log_accuracy + problem.margin)
        return lambda x: _dot(on_charge, x.charge) - guide.k0_squared * _dot(on_t[1:], x.transverse[1:])
    plan = voltage_plan(problem, guide, gamma2, log_accuracy)
    row = voltage_row(problem, guide, gamma2, parts["scalar"].nrows(), plan)
    return lambda x: _dot(row, x.charge)


def _dot(row: Sequence[arb], terms: Sequence[arb]) -> arb:
    return sum((entry * term for entry, term in zip(row, terms, strict=False)), arb(0))
