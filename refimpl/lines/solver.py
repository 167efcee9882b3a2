"""Sending a case to the engine that it asks for. Engines load on first use, so errors come at once."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from refimpl.lines.case import Case
from refimpl.lines.limits import check_static_limits, check_wave_limits
from refimpl.lines.settings import Settings
from refimpl.model.section import CrossSection, Pattern
from refimpl.model.solution import StaticSolution, WaveSolution

if TYPE_CHECKING:
    from refimpl.engine.wave.tables import Tables

_ROOTS_KEPT = 5


def check_limits(case: Case) -> None:
    line, freq, settings = case.line, case.freq, case.settings
    if freq:
        check_wave_limits(line, freq, settings.digits)
    check_static_limits(line, settings.digits)
    if settings.engine == "mpmath":
        from refimpl.series import static, wave

        if freq:
            wave.check_limits(line, freq, settings.digits, settings.order)
        else:
            static.check_limits(line, settings.digits, settings.order)


class Solver:
    """The points of one sweep or search share a solver, and so its Bessel tables and its last few roots."""

    def __init__(self) -> None:
        self._roots: dict[tuple[Pattern, int], tuple[CrossSection, dict[Fraction, Fraction]]] = {}
        self._thick: dict[Pattern, tuple[object, StaticSolution]] = {}

    def forget_roots(self) -> None:
        self._roots = {}

    def solve(self, case: Case, digits: int) -> StaticSolution | WaveSolution:
        line, freq, order, eta0 = case.line, case.freq, case.settings.order, case.settings.eta0
        if case.settings.engine == "arb":
            return self.solve_section(line.section(), freq, case.settings, digits)
        from refimpl.series import static, wave

        if freq:
            return wave.solve_wave(line, freq, digits, order, eta0)
        return static.solve_static(line, digits, order, eta0)

    def solve_section(
        self, section: CrossSection, freq: Fraction, settings: Settings, digits: int, rank: int = 0
    ) -> StaticSolution | WaveSolution:
        if not freq:
            from refimpl.engine.static import solve_static

            return solve_static(section, digits, settings.order, settings.eta0)
        from refimpl.engine.wave.solve import solve_wave

        last, roots = self._roots.get((section.pattern, rank), (None, {}))
        known = dict(list(roots.items())[-_ROOTS_KEPT:]) if section == last else {}
        guess = _extrapolated(known, freq) if known else roots.get(freq)
        if guess is not None and not section.rules_out_backward_waves(guess):
            # Several roots may have this rank, and which is found must not depend on the sweep.
            guess = None
        solution = solve_wave(section, freq, digits, settings.order, settings.eta0, self.tables, guess, rank)
        self._roots[section.pattern, rank] = section, known | {freq: solution.enclosures["eps_eff"].midpoint}
        return solution

    def solve_thick(
        self, section: CrossSection, settings: Settings, digits: int, recession: bool
    ) -> StaticSolution:
        """The points of a sweep in frequency or conductivity share one solution."""
        from refimpl.engine.thick.solve import solve_thick

        key = (section, digits, settings.eta0, recession)
        if self._thick.get(section.pattern, (None,))[0] != key:
            self._thick[section.pattern] = key, solve_thick(*key)
        return self._thick[section.pattern][1]

    @cached_property
    def tables(self) -> "Tables":
        from refimpl.engine.wave.tables import Tables

        return Tables()


def _extrapolated(known: Mapping[Fraction, Fraction], x: Fraction) -> Fraction:
    """The polynomial through the known points, at x."""
    terms = (
        y * math.prod((x - other) / (at - other) for other in known if other != at) for at, y in known.items()
    )
    return sum(terms, Fraction(0))
