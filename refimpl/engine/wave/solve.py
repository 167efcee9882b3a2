"""The dominant mode of a full-wave line, and the quantities that follow from it."""

import math
from fractions import Fraction
from itertools import count

from flint import arb

from refimpl.engine.balls import ball, enclosure, ohms, plus_or_minus, precision, require, working_bits
from refimpl.engine.static import capacitances, shape_of, static_log_accuracy
from refimpl.engine.wave.guide import Guide, Shape
from refimpl.engine.wave.layer_waves import slowest_wave
from refimpl.engine.wave.problem import Problem
from refimpl.engine.wave.proof import ProvedRoot, prove
from refimpl.engine.wave.search import NoBoundMode, Uncoupled, locate
from refimpl.engine.wave.tables import Tables
from refimpl.model.accuracy import refine
from refimpl.model.constants import Eta0
from refimpl.model.errors import AccuracyError, LeakError
from refimpl.model.solution import Solution
from refimpl.model.strips import Pattern, Strips
from refimpl.model.units import frequency_text

# The order is raised beyond one that should already be enough, to gain e to this power.
_SPARE_LOG_ACCURACY = 8


def solve_wave(
    section: Strips,
    freq: Fraction,
    digits: int,
    order: int | None,
    eta0: Eta0,
    tables: Tables | None = None,
    guess: Fraction | None = None,
    slower_modes: int = 0,
) -> Solution:
    """Enclosures for the system of order K, proved. For the converged limit, truncation is estimated.

    `slower_modes` of its symmetry come before the mode. A `guess` at Γ² only shortens the search.
    """
    require(not section.thickness, "the metal is thin")
    if section.is_tem and not slower_modes:
        return solve_tem(section, digits, order, eta0)
    shape, tables = Shape.of(section, freq), tables or Tables()
    retries = count()

    def attempt(working_digits: int) -> Solution:
        nonlocal guess
        log_accuracy, margin = (working_digits + 1) * math.log(10), margin_of(shape) + 8 * next(retries)
        with precision(working_bits(log_accuracy + margin)):
            problem = Problem(
                shape, order, slowest_wave(Guide(shape), margin), margin, tables, guess, slower_modes
            )
            solution = _quantities(_mode(problem, log_accuracy), section.pattern, eta0)
        guess = solution.enclosures["eps_eff"].midpoint
        return solution

    name = section.pattern.mode_name + (f" {slower_modes + 1}" if slower_modes else "")
    try:
        return refine(attempt, digits)
    except NoBoundMode as missing:
        fate = "is cut off" if missing.wave is None else f"leaks into {missing.wave.name}"
        fate = f"the line has no bound {name}: it {fate}"
        raise LeakError(
            f"at {frequency_text(freq)} {fate}.", fate=fate, is_cut_off=not missing.wave
        ) from None
    except Uncoupled as wave:
        raise AccuracyError(
            f"at {frequency_text(freq)} the {name} has crossed into a wave of the box, at eps_eff "
            f"{float(wave.gamma2):.6g}, that meets the line too weakly to have an impedance."
        ) from None


def solve_tem(section: Strips, digits: int, order: int | None, eta0: Eta0) -> Solution:
    """In one dielectric the mode is TEM at every frequency, and its fields are the static ones."""
    er, line = section.below[0].er, section.in_air().in_half_widths()
    require(section.is_tem, "there is one dielectric, and a static mode")

    def attempt(working_digits: int) -> Solution:
        log_accuracy = static_log_accuracy(line, working_digits)
        with precision(working_bits(log_accuracy)):
            ((c_air, charge),) = capacitances([line], order, log_accuracy)
            impedance = 1 / (c_air * ball(er).sqrt())
            return _quantities(ProvedRoot(ball(er), impedance, impedance, charge, charge), line.pattern, eta0)

    return refine(attempt, digits)


def _mode(problem: Problem, log_accuracy: float) -> ProvedRoot:
    enough = problem.size_for(log_accuracy + math.log(1 + problem.shape.radians), probed=True)
    if problem.order is not None:
        return prove(problem, locate(problem, log_accuracy, enough), [enough], log_accuracy)[0]
    more = max(
        enough + 2, problem.size_for(log_accuracy + _SPARE_LOG_ACCURACY + problem.margin / 2, probed=True)
    )
    coarse, fine = prove(problem, locate(problem, log_accuracy, more), [enough, more], log_accuracy)
    gamma2, power_current, voltage_current = (
        b + truncation_estimate(a, b) for a, b in zip(coarse[:3], fine[:3], strict=True)
    )
    return ProvedRoot(gamma2, power_current, voltage_current, fine.charge, fine.current)


def truncation_estimate(coarse: arb, fine: arb) -> arb:
    """The only estimated part of a converged result: the finer order errs by less than the two differ."""
    return plus_or_minus(fine - coarse)


def margin_of(shape: Shape) -> float:
    """Errors in the matrices reach the results multiplied by about exp(margin). If not, it retries."""
    section, highest = shape.section, shape.section.highest_er
    contrast = highest**2 / (highest - section.lowest_er or highest)
    margin = 1.3 * (math.log(contrast.numerator) - math.log(contrast.denominator))
    margin += 2 * math.log(2 + 4 / section.nearest_interface) + 2 * math.log(1 + shape.radians)
    margin += math.log(section.span / 2) + (5 if section.pattern.is_slotted else 0)
    if section.box_width is None and all(stack[-1].thickness for stack in (section.below, section.above)):
        # Under a low lid the root closes on the parallel-plate wave as the square of the frequency.
        margin += 2 * math.log(1 + 1 / shape.radians)
    # Whole steps let the points of a sweep share their tables.
    return 2 * math.ceil(margin / 2)


def _quantities(mode: ProvedRoot, pattern: Pattern, eta0: Eta0) -> Solution:
    eta = ohms(eta0)
    power_voltage = mode.voltage_current * mode.voltage_current / mode.power_current
    usual = power_voltage if pattern is Pattern.SLOT else mode.power_current
    values = {
        "n": mode.gamma2.sqrt(),
        "eps_eff": mode.gamma2,
        "z0": eta * usual,
        "z0_over_eta0": usual,
        "z0_pi": eta * mode.power_current,
        "z0_pv": eta * power_voltage,
        "z0_vi": eta * mode.voltage_current,
    }
    enclosures = {key: enclosure(value) for key, value in values.items()}
    return Solution(enclosures, shape_of(mode.charge, pattern), shape_of(mode.current, pattern))
