"""A whole full-wave line by the paper's route: the dominant root of eq. (3), and its three impedances."""

from fractions import Fraction

from refimpl.model.accuracy import TooCoarse, refine
from refimpl.model.constants import Eta0
from refimpl.model.errors import AccuracyError
from refimpl.model.microstrip import Microstrip
from refimpl.model.quantity import ENCLOSED_EXTRA_DIGITS
from refimpl.model.solution import Solution
from refimpl.series import limits, static, wave_limits
from refimpl.series.dominant_root import dominant_root
from refimpl.series.elimination import lower_pairs
from refimpl.series.narrow_strip import ohms
from refimpl.series.precision import Context, Real, allowance, enclosure, working
from refimpl.series.reduction import decay
from refimpl.series.wave_mode import TrialRoot, probe
from refimpl.series.wave_system import WaveSystem


def check_limits(line: Microstrip, freq: Fraction, digits: int, order: int | None) -> None:
    """Raise InputError if `solve_wave` cannot do this in reasonable time."""
    limits.check_proportions(line)
    limits.check_order(order)
    wave_limits.check_frequency(line, freq)
    if line.er == 1:
        static.check_limits(line, digits, order)
    else:
        sizes = wave_limits.plan(line, freq, digits + ENCLOSED_EXTRA_DIGITS, order)
        wave_limits.check_work(line, freq, digits, order, sizes)


def solve_wave(line: Microstrip, freq: Fraction, digits: int, order: int | None, eta0: Eta0) -> Solution:
    """Estimated enclosures for the dominant mode at order K = `order`, or in the limit if that is None.

    Lengths are in metres and `freq` in hertz. docs/reference/series.md defines the impedances.
    """
    check_limits(line, freq, digits, order)
    if line.er == 1:
        return _in_air(line, digits, order, eta0)
    return refine(lambda wanted: _attempt(line, freq, wanted, order, eta0), digits)


def _in_air(line: Microstrip, digits: int, order: int | None, eta0: Eta0) -> Solution:
    """The mode is TEM, and sits on the branch point of eq. (2b)."""
    solution = static.solve_static(line, digits, order, eta0)
    known = {key: solution.enclosures[key] for key in ("n", "eps_eff", "z0", "z0_over_eta0")}
    known |= dict.fromkeys(("z0_pi", "z0_pv", "z0_vi"), known["z0"])
    return Solution(known, solution.charge, solution.charge)


def _attempt(line: Microstrip, freq: Fraction, digits: int, order: int | None, eta0: Eta0) -> Solution:
    size, carried = sizes = wave_limits.plan(line, freq, digits, order)
    if wave_limits.solve_work(line, freq, sizes) > 2 * wave_limits.MAX_WORK:
        raise AccuracyError("the digits asked for were not reached within the mpmath engine's limit of work.")
    with working(carried) as ctx:
        system = WaveSystem(ctx, lower_pairs(size), line, freq, line.er)
        floor, top = max(system.pole, ctx.one), system.guide.er
        root = dominant_root(ctx, lambda gamma2: probe(system, size, gamma2), floor, top)
        mode = TrialRoot(system, size, root)
        errors = mode.errors(decay(line) if order is None else None)

        # The residual's slope is −power. The ends of the interval are then checked, not trusted.
        radius = 2 * (abs(mode.forms.residual) + errors.residual) / abs(mode.forms.power)
        if not floor < root - 2 * radius < root + radius < top:
            raise TooCoarse
        low, high = TrialRoot(system, size, root - radius), TrialRoot(system, size, root + radius)
        if not (low.probe.just_below and high.probe.above):
            raise TooCoarse
        if min(low.probe.residual, -high.probe.residual) < errors.residual:
            raise TooCoarse

        centre, *ends = (_results(ctx, point, eta0) for point in (mode, low, high))
        power, voltage = errors.power / abs(mode.forms.power), errors.voltage / abs(mode.forms.voltage)
        relative = dict.fromkeys(("z0", "z0_over_eta0", "z0_pi"), power)
        relative |= {"z0_vi": voltage, "z0_pv": power + 2 * voltage}
        enclosures = {
            key: enclosure(
                value,
                max(abs(end[key] - value) for end in ends)
                + abs(value) * (relative.get(key, 0) + allowance(ctx)),
            )
            for key, value in centre.items()
        }
        return Solution(enclosures, *mode.shapes())


def _results(ctx: Context, mode: TrialRoot, eta0: Eta0) -> dict[str, Real]:
    n, eta = ctx.sqrt(mode.probe.gamma2), ohms(ctx, eta0)
    power_current, voltage_current = mode.impedances()
    return {
        "n": n,
        "eps_eff": mode.probe.gamma2,
        "z0": eta * power_current,
        "z0_over_eta0": power_current,
        "z0_pi": eta * power_current,
        "z0_pv": eta * voltage_current**2 / power_current,
        "z0_vi": eta * voltage_current,
    }
