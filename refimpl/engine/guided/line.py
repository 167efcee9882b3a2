"""A line whose own modes are known to a few digits, and what surrounds them."""

import math
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple

from refimpl.engine.guided.lateral import Wave, lateral_waves, with_guiding_lines
from refimpl.engine.guided.layout import Layout
from refimpl.engine.guided.measures import Measures
from refimpl.engine.guided.pencil import Pencil
from refimpl.engine.guided.problem import Problem, Symmetry, problem_of
from refimpl.engine.guided.reach import exits
from refimpl.engine.guided.search import Found, most_excited, slowest_bound, slowness
from refimpl.engine.meshed.solve import rough_capacitances, working
from refimpl.model.accuracy import TooCoarse
from refimpl.model.causal import Causal
from refimpl.model.constants import Eta0
from refimpl.model.errors import AccuracyError, LeakError
from refimpl.model.section import Point, Section
from refimpl.model.solution import NEAR_LEAK
from refimpl.model.units import frequency_text

# The log accuracy at which modes are told apart.
ROUGH = 9.0
# At this k₀ times the signals' extent, the lateral waves have their static speeds.
_NEARLY_STATIC = 1e-7
_ROUNDING = 1e-9


class Line(NamedTuple):
    """The modes leak into the waves in `leaks`. At low frequency the line would leak into `static_leak`."""

    problem: Problem
    waves: list[Wave]
    rough: Found
    leaks: tuple[str, ...]
    static_leak: str | None
    has_loose_grounds: bool

    @property
    def near_wave(self) -> str | None:
        """The wave that a bound mode is barely slower than."""
        own = slowness(self.rough.eps_effs).min()
        if self.leaks or not self.waves or self.problem.has_walls or _is_tem(self.problem):
            return None
        is_near = own - self.waves[0].eps_eff < NEAR_LEAK * (own - min(self.problem.real_ers))
        return self.waves[0].name if is_near else None

    def measures(self, eps_effs: list[complex], log_accuracy: float) -> Measures:
        """On a mesh for modes with about these eps_eff."""
        layout = Layout(self.problem, self.waves, eps_effs, log_accuracy, bool(self.leaks))
        return Measures(Pencil(self.problem, layout))


class _Start:
    """The static mode. Only a mirrored line with a signal has one that is told from the others."""

    def __init__(self, section: Section, problem: Problem, ways_out: list[tuple[int, float]] | None) -> None:
        self._section, self._problem, self._ways_out = section, problem, ways_out
        self._is_known = problem.symmetry not in (Symmetry.WHOLE, Symmetry.SLOT)

    @cached_property
    def _eps_eff(self) -> float:
        loaded, air = rough_capacitances(self._section, 5, self._problem.symmetry.is_odd)
        return float(loaded / air)

    @cached_property
    def leak(self) -> str | None:
        """The wave that it leaks into as the frequency falls."""
        problem = self._problem
        # A superconductor's own inductance slows the line, by any amount.
        if not self._is_known or self._section.has_superconductor:
            return None
        waves = lateral_waves(problem._replace(k0=min(problem.k0, _NEARLY_STATIC)), self._ways_out)
        if not waves or waves[0].eps_eff < 1.001 * min(problem.real_ers):
            return None
        return waves[0].name if self._eps_eff < 1.0001 * waves[0].eps_eff else None

    @property
    def least_eps_eff(self) -> float:
        """A mode that is faster than this has not come from it."""
        if not self._is_known:
            return -math.inf
        return min(0.8 * self._eps_eff, 1.5 * self._eps_eff - 0.5 * max(self._problem.real_ers))


def identified(
    section: Section,
    freq: Fraction,
    eta0: Eta0,
    symmetry: Symmetry,
    path: tuple[Point, Point] | None,
    may_leak: bool,
    causal: Causal | None,
) -> Line:
    with working(40, 1):
        pose = partial(problem_of, freq=freq, eta0=eta0, symmetry=symmetry, path=path, causal=causal)
        problem, has_grounds = pose(section), any(x.is_ground for x in section.conductors)
        ways_out = exits(problem) if has_grounds and not problem.is_closed else None
        waves = lateral_waves(problem, ways_out)
        if (lined := with_guiding_lines(section, problem, waves)) != section:
            problem = pose(lined)
        start = _Start(section, problem, ways_out)
        rough, has_loose_grounds = _rough(problem, waves, start, may_leak, freq)
    fastest = math.inf if _is_tem(problem) else slowness(rough.eps_effs).min() * (1 + _ROUNDING)
    leaks = tuple(wave.name for wave in waves if wave.eps_eff > fastest)
    if symmetry is Symmetry.SLOT and rough.eps_effs[0].real < 0:
        raise _not_guided(symmetry, 1, freq, None)
    if leaks and not may_leak:
        raise _not_guided(symmetry, len(rough.eps_effs), freq, leaks[0])
    return Line(problem, waves, rough, leaks, None if may_leak else start.leak, has_loose_grounds)


def _is_tem(problem: Problem) -> bool:
    """Such a mode is as slow as the waves beside it, and does not leak into them."""
    return problem.symmetry is not Symmetry.SLOT and len(set(problem.real_ers)) == 1


def _rough(
    problem: Problem, waves: list[Wave], start: _Start, may_leak: bool, freq: Fraction
) -> tuple[Found, bool]:
    """A mirrored line's modes never cross, so its only static mode becomes its slowest bound one.

    That fails if it starts by leaking between plates. A stretched mesh finds any mode, bound or not.
    Also say whether some grounds are not joined, and so have static modes of their own.
    """
    ers = problem.real_ers
    shift, bound_above = complex(0.35 * min(ers) + 0.66 * max(ers)), max([0.0, *(x.eps_eff for x in waves)])
    guess = complex(waves[0].eps_eff + 0.02 * max(ers) if waves else shift)
    has_plates = any(x.is_between_plates and x.eps_eff > 1.001 * min(ers) for x in waves)
    may_start_leaking = may_leak and (start.leak or (problem.symmetry is Symmetry.SLOT and has_plates))
    may_be_bound = bound_above < 0.9999 * max(ers)
    is_unbound = problem.symmetry is Symmetry.SLOT and not may_be_bound
    try:
        if problem.symmetry is not Symmetry.WHOLE and may_be_bound and not may_start_leaking:
            pencil = Pencil(problem, Layout(problem, waves, [guess], ROUGH, is_stretched=False))
            if pencil.voltages <= 1 and (found := slowest_bound(Measures(pencil), bound_above, max(ers))):
                return found, False
            is_unbound = pencil.voltages <= 1
        pencil = Pencil(problem, Layout(problem, waves, [guess], ROUGH, is_stretched=bound_above > 0))
        measures = Measures(pencil)
        has_loose_grounds = pencil.voltages > len(measures.sources)
        fastest = -math.inf if has_loose_grounds else start.least_eps_eff
        return most_excited(measures, shift, fastest), has_loose_grounds
    except TooCoarse:
        if is_unbound and bound_above and not may_leak:
            raise _not_guided(problem.symmetry, 1, freq, waves[0].name) from None
        raise AccuracyError(
            "the line's own mode could not be told from the others at this frequency: lower --freq."
        ) from None


def _not_guided(symmetry: Symmetry, modes: int, freq: Fraction, wave: str | None) -> LeakError:
    """With no `wave` to leak into, the mode is cut off."""
    mode = {Symmetry.EVEN: "even mode", Symmetry.ODD: "odd mode"}.get(symmetry, "mode")
    subject = f"the {mode}" if modes == 1 else "a mode"
    fate = f"{subject} leaks into {wave}" if wave else f"{subject} is below its cutoff"
    return LeakError(f"at {frequency_text(freq)} {fate}.", fate=fate, is_cut_off=not wave)
