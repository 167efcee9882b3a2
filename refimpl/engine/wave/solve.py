"""The dominant mode of a full-wave line, and the quantities that follow from it."""

import math
from fractions import Fraction
from itertools import count

from flint import arb

from refimpl.engine.balls import ball, enclosure, ohms, plus_or_minus, precision, require, working_bits
from refimpl.engine.static import capacitances, shape_of, static_nats
from refimpl.engine.wave.guide import Guide, Shape
from refimpl.engine.wave.layer_waves import slowest_wave
from refimpl.engine.wave.problem import Problem
from refimpl.engine.wave.proof import Mode, prove
from refimpl.engine.wave.search import NoBoundMode, Uncoupled, locate
from refimpl.engine.wave.tables import Tables
from refimpl.model.accuracy import refine
from refimpl.model.constants import SPEED_OF_LIGHT, Eta0
from refimpl.model.errors import AccuracyError, LeakError
from refimpl.model.section import CrossSection, Pattern
from refimpl.model.solution import WaveSolution
from refimpl.model.units import frequency_text

# The order is raised by this many nats' worth beyond one that should already be enough.
_SPARE_NATS = 8


def solve_wave(
    section: CrossSection,
    freq: Fraction,
    digits: int,
    order: int | None,
    eta0: Eta0,
    tables: Tables | None = None,
    guess: Fraction | None = None,
    rank: int = 0,
) -> WaveSolution:
    """Enclosures for the system of order K, proved. For the converged limit, truncation is estimated.

    The mode has `rank` slower ones of its symmetry. A `guess` at Γ² only shortens the search.
    """
    require(not section.thickness, "the metal is thin")
    if section.is_tem and not rank:
        return solve_tem(section, freq, digits, order, eta0)
    shape, tables = Shape.of(section, freq), tables or Tables()
    retries = count()

    def attempt(working_digits: int) -> WaveSolution:
        nonlocal guess
        nats, margin = (working_digits + 1) * math.log(10), margin_of(shape) + 8 * next(retries)
        with precision(working_bits(nats + margin)):
            problem = Problem(shape, order, slowest_wave(Guide(shape), margin), margin, tables, guess, rank)
            solution = _quantities(_mode(problem, nats), section.pattern, freq, eta0)
        guess = solution.enclosures["eps_eff"].midpoint
        return solution

    name = section.pattern.mode_name + (f" {rank + 1}" if rank else "")
    try:
        return refine(attempt, digits)
    except NoBoundMode as missing:
        fate = "is cut off" if missing.wave is None else f"leaks into {missing.wave.name}"
        raise LeakError(f"at {frequency_text(freq)} the line has no bound {name}: it {fate}.") from None
    except Uncoupled as wave:
        raise AccuracyError(
            f"at {frequency_text(freq)} the {name} has crossed into a wave of the box, at eps_eff "
            f"{float(wave.gamma2):.6g}, that meets the line too weakly to have an impedance."
        ) from None


def solve_tem(
    section: CrossSection, freq: Fraction, digits: int, order: int | None, eta0: Eta0
) -> WaveSolution:
    """In one dielectric the mode is TEM at every frequency, and its fields are the static ones."""
    er, line = section.below[0].er, section.in_air().in_half_widths()
    require(section.is_tem, "there is one dielectric, and a static mode")

    def attempt(working_digits: int) -> WaveSolution:
        nats = static_nats(line, working_digits)
        with precision(working_bits(nats)):
            ((c_air, charge),) = capacitances([line], order, nats)
            impedance = 1 / (c_air * ball(er).sqrt())
            return _quantities(Mode(ball(er), impedance, impedance, charge, charge), line.pattern, freq, eta0)

    return refine(attempt, digits)


def _mode(problem: Problem, nats: float) -> Mode:
    enough = problem.size_for(nats + math.log(1 + problem.shape.radians), probed=True)
    if problem.order is not None:
        return prove(problem, locate(problem, nats, enough), [enough], nats)[0]
    more = max(enough + 2, problem.size_for(nats + _SPARE_NATS + problem.margin / 2, probed=True))
    coarse, fine = prove(problem, locate(problem, nats, more), [enough, more], nats)
    gamma2, power_current, voltage_current = (
        b + truncation_estimate(a, b) for a, b in zip(coarse[:3], fine[:3], strict=True)
    )
    return Mode(gamma2, power_current, voltage_current, fine.charge, fine.current)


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


def _quantities(mode: Mode, pattern: Pattern, freq: Fraction, eta0: Eta0) -> WaveSolution:
    n, eta, wavelength_in_air = mode.gamma2.sqrt(), ohms(eta0), ball(SPEED_OF_LIGHT / freq)
    power_voltage = mode.voltage_current * mode.voltage_current / mode.power_current
    usual = power_voltage if pattern is Pattern.SLOT else mode.power_current
    values = {
        "n": n,
        "eps_eff": mode.gamma2,
        "z0": eta * usual,
        "z0_over_eta0": usual,
        "beta": 2 * arb.pi() * n / wavelength_in_air,
        "wavelength": wavelength_in_air / n,
        "z0_pi": eta * mode.power_current,
        "z0_pv": eta * power_voltage,
        "z0_vi": eta * mode.voltage_current,
    }
    enclosures = {key: enclosure(value) for key, value in values.items()}
    return WaveSolution(enclosures, shape_of(mode.charge, pattern), shape_of(mode.current, pattern))
