"""Sending a case to the engine that it asks for. Engines load on first use, so errors come at once."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from refimpl.lines.case import Case
from refimpl.lines.limits import check_static_limits, check_wave_limits
from refimpl.model.microstrip import Microstrip
from refimpl.model.quantity import Status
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


def status_of(case: Case) -> Status:
    truncation_is_estimated = case.freq and case.settings.order is None and case.line.er > 1
    return "estimated" if case.settings.engine == "mpmath" or truncation_is_estimated else "proved"


class Solver:
    """The points of one sweep or search share a solver, and so its Bessel tables and its last few roots."""

    def __init__(self) -> None:
        self._line: Microstrip | None = None
        self._roots: dict[Fraction, Fraction] = {}

    def forget_roots(self) -> None:
        self._roots = {}

    def solve(self, case: Case, digits: int) -> StaticSolution | WaveSolution:
        line, freq, order, eta0 = case.line, case.freq, case.settings.order, case.settings.eta0
        if case.settings.engine == "mpmath":
            from refimpl.series import static, wave

            return (
                wave.solve_wave(line, freq, digits, order, eta0)
                if freq
                else static.solve_static(line, digits, order, eta0)
            )
        if freq:
            return self._solve_wave(case, digits)
        from refimpl.engine.static import solve_static

        return solve_static(line.section(), digits, order, eta0)

    def _solve_wave(self, case: Case, digits: int) -> WaveSolution:
        from refimpl.engine.wave.solve import solve_wave

        line, freq, settings = case.line, case.freq, case.settings
        known = dict(list(self._roots.items())[-_ROOTS_KEPT:]) if line == self._line else {}
        guess = _extrapolated(known, freq) if known else None
        solution = solve_wave(line.section(), freq, digits, settings.order, settings.eta0, self._tables, guess)
        self._line, self._roots = line, known | {freq: solution.enclosures["eps_eff"].midpoint}
        return solution

    @cached_property
    def _tables(self) -> "Tables":
        from refimpl.engine.wave.tables import Tables

        return Tables()


def _extrapolated(known: Mapping[Fraction, Fraction], x: Fraction) -> Fraction:
    """The polynomial through the known points, at x."""
    terms = (
        y * math.prod((x - other) / (at - other) for other in known if other != at) for at, y in known.items()
    )
    return sum(terms, Fraction(0))


@lru_cache(maxsize=64)
def leaks_under_lid(line: Microstrip) -> bool:
    """Whether the quasi-TEM mode is faster than the parallel-plate wave, with no walls to hold that wave."""
    if line.box_width is not None or line.box_height is None or line.er == 1:
        return False
    from refimpl.engine.static import solve_static
    from refimpl.model.constants import CODATA_2022

    plates = line.box_height / (line.height / line.er + line.box_height - line.height)
    # In nearly air both are 1 + O(er − 1), so they differ only in later digits.
    digits = 4 + len(str(int(1 / (line.er - 1))))
    eps_eff = solve_static(line.section(), digits, None, CODATA_2022).enclosures["eps_eff"]
    return eps_eff.midpoint + eps_eff.radius < plates
