"""Sending a case to the engine that it asks for. Engines load on first use, so errors come at once."""

from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from refimpl.lines.case import Case
from refimpl.lines.limits import check_static_limits, check_wave_limits
from refimpl.model.microstrip import Microstrip
from refimpl.model.quantity import Status
from refimpl.model.solution import StaticSolution, WaveSolution

if TYPE_CHECKING:
    from refimpl.engine.wave.tables import Tables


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
    """The points of one sweep or search share a solver, and so its Bessel tables."""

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
            from refimpl.engine.wave.solve import solve_wave

            return solve_wave(line, freq, digits, order, eta0, self._tables)
        from refimpl.engine.static import solve_static

        return solve_static(line.section(), digits, order, eta0)

    @cached_property
    def _tables(self) -> "Tables":
        from refimpl.engine.wave.tables import Tables

        return Tables()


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
