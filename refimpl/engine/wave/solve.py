"""The dominant mode of a full-wave line, and the quantities that follow from it."""

import math
from fractions import Fraction

from flint import arb

from refimpl.engine.balls import (
    ball,
    chebyshev_terms,
    enclosure,
    ohms,
    plus_or_minus,
    precision,
    require,
    working_bits,
)
from refimpl.engine.static import capacitances, shape_of, static_nats
from refimpl.engine.wave.dominant import Problem, locate
from refimpl.engine.wave.guide import Guide, Shape
from refimpl.engine.wave.layer_waves import surface_wave_bound
from refimpl.engine.wave.proof import Mode, prove
from refimpl.engine.wave.tables import Tables
from refimpl.model.accuracy import refine
from refimpl.model.constants import SPEED_OF_LIGHT, Eta0
from refimpl.model.microstrip import Microstrip
from refimpl.model.section import CrossSection
from refimpl.model.solution import WaveSolution

# The order is raised by this many nats' worth beyond one that should already be enough.
_SPARE_NATS = 8


def solve_wave(
    line: Microstrip,
    freq: Fraction,
    digits: int,
    order: int | None,
    eta0: Eta0,
    tables: Tables | None = None,
    guess: Fraction | None = None,
) -> WaveSolution:
    """Enclosures for the system of order K, proved. For the converged limit, truncation is estimated.

    A `guess` at Γ² only shortens the search: the root's rank is verified whatever it is.
    """
    if line.er == 1:
        return solve_tem(line.section(), freq, digits, order, eta0)
    shape, section, tables = Shape.of(line, freq), line.section().in_half_widths(), tables or Tables()

    def attempt(working_digits: int) -> WaveSolution:
        nats, margin = (working_digits + 1) * math.log(10), _margin(shape)
        with precision(working_bits(nats + margin)):
            surface_wave = surface_wave_bound(Guide(shape), margin)
            mode = _dominant(Problem(shape, section, order, surface_wave, margin, tables, guess), nats)
            return _quantities(mode, freq, eta0)

    return refine(attempt, digits)


def solve_tem(
    section: CrossSection, freq: Fraction, digits: int, order: int | None, eta0: Eta0
) -> WaveSolution:
    """In one dielectric the mode is TEM at every frequency, and its fields are the static ones."""
    er, line = section.below[0].er, section.in_air().in_half_widths()
    require(all(layer.er == er for layer in (*section.below, *section.above)), "there is one dielectric")

    def attempt(working_digits: int) -> WaveSolution:
        nats = static_nats(line, working_digits)
        with precision(working_bits(nats)):
            ((c_air, charge),) = capacitances([line], order, nats)
            impedance = 1 / (c_air * ball(er).sqrt())
            enclosures = _quantities(
                Mode(ball(er), impedance, impedance, charge, charge), freq, eta0
            ).enclosures
            return WaveSolution(enclosures, *[shape_of(charge, line.pattern)] * 2)

    return refine(attempt, digits)


def _dominant(problem: Problem, nats: float) -> Mode:
    enough = problem.order_for(nats + math.log(1 + problem.shape.radians))
    if problem.order is not None:
        return prove(problem, locate(problem, nats, enough), [enough], nats)[0]
    more = max(enough + 4, problem.order_for(nats + _SPARE_NATS + problem.margin / 2))
    coarse, fine = prove(problem, locate(problem, nats, more), [enough, more], nats)
    gamma2, power_current, voltage_current = (
        b + truncation_estimate(a, b) for a, b in zip(coarse[:3], fine[:3], strict=True)
    )
    return Mode(gamma2, power_current, voltage_current, fine.charge, fine.current)


def truncation_estimate(coarse: arb, fine: arb) -> arb:
    """The only estimated part of a converged result: the finer order errs by less than the two differ."""
    return plus_or_minus(fine - coarse)


def _margin(shape: Shape) -> float:
    """Errors in the matrices reach the results multiplied by about exp(margin). If not, it retries."""
    contrast = shape.er**2 / (shape.er - 1)
    margin = 1.3 * (math.log(contrast.numerator) - math.log(contrast.denominator))
    margin += 2 * math.log(2 + 4 / shape.depth) + 2 * math.log(1 + shape.radians)
    if shape.box_width is None and shape.lid_gap is not None:
        # Under a low lid the root closes on the parallel-plate wave as the square of the frequency.
        margin += 2 * math.log(1 + 1 / shape.radians)
    # Whole steps let the points of a sweep share their tables.
    return 2 * math.ceil(margin / 2)


def _quantities(mode: Mode, freq: Fraction, eta0: Eta0) -> WaveSolution:
    n, eta, wavelength_in_air = mode.gamma2.sqrt(), ohms(eta0), ball(SPEED_OF_LIGHT / freq)
    values = {
        "n": n,
        "eps_eff": mode.gamma2,
        "z0": eta * mode.power_current,
        "z0_over_eta0": mode.power_current,
        "beta": 2 * arb.pi() * n / wavelength_in_air,
        "wavelength": wavelength_in_air / n,
        "z0_pi": eta * mode.power_current,
        "z0_pv": eta * mode.voltage_current * mode.voltage_current / mode.power_current,
        "z0_vi": eta * mode.voltage_current,
    }
    enclosures = {key: enclosure(value) for key, value in values.items()}
    return WaveSolution(enclosures, chebyshev_terms(mode.charge), chebyshev_terms(mode.current))
