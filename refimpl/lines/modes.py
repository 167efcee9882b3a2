"""Every mode of a microstrip line in a closed box."""

from fractions import Fraction
from functools import partial
from typing import Any, Unpack, overload

from refimpl.lines.batch import Job, answer
from refimpl.lines.case import Case, LineOptions, finite, read_cases
from refimpl.lines.limits import check_mode_limits
from refimpl.lines.solver import Solver, check_limits
from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.errors import InputError
from refimpl.model.exact import Number
from refimpl.model.quantity import Quantity
from refimpl.model.sweep import Numbers, check_grid, read_values
from refimpl.model.units import read_plain
from refimpl.results.modes import Mode, Modes
from refimpl.results.sweep import Sweep


@overload
def modes(  # type: ignore[overload-overlap]
    *, freq: Number, min_gamma_squared: Number = ..., **line: Unpack[LineOptions[Number]]
) -> Modes: ...


@overload
def modes(
    *, freq: Numbers, min_gamma_squared: Numbers = ..., **line: Unpack[LineOptions[Numbers]]
) -> Sweep[Modes]: ...


def modes(
    *,
    width: Numbers,
    height: Numbers,
    er: Numbers,
    box_width: Numbers | None = None,
    box_height: Numbers | None = None,
    freq: Numbers,
    min_gamma_squared: Numbers = 0,
    digits: Numbers = DEFAULT_DIGITS,
    order: Numbers | None = None,
    progress: bool = False,
    workers: int | None = None,
) -> Modes | Sweep[Modes]:
    """Every mode of a closed box with Re Γ² ≥ `min_gamma_squared`, where Γ = β/k0, highest first.

    The other arguments are those of `microstrip`; the box and the frequency are required.

    Raises:
        InputError: An input is malformed, impossible or past a limit. Nothing was computed.
        AccuracyError: The modes found do not add up to their count, or miss the digits asked for.
    """
    return answer(modes_jobs, locals())


def modes_jobs(*, min_gamma_squared: object, **options: Any) -> list[Job[Modes]]:
    cases = read_cases(**options)
    limits = finite(read_values(min_gamma_squared, "min gamma squared", read_plain), "min gamma squared")
    check_grid([cases, limits])
    for case in cases:
        if case.line.box_width is None or case.line.box_height is None:
            raise InputError("only a closed box has a list of modes: give both box width and box height.")
        if not case.freq:
            raise InputError("modes need a frequency above zero.")
        if case.settings.engine != "arb":
            raise InputError("only the arb engine searches for modes.")
        check_limits(case)
        check_mode_limits(case.line, case.freq, min(limits), case.settings.digits, case.settings.order)
    return [partial(_solve, case, lowest) for case in cases for lowest in limits]


def _solve(case: Case, lowest: Fraction, _solver: Solver) -> Modes:
    from refimpl.engine.wave.modes import solve_modes

    digits = case.settings.digits
    solution = solve_modes(case.line, case.freq, lowest, digits, case.settings.order)
    found = (
        Mode(symmetry, *(Quantity.rounded(part, digits, "estimated") for part in parts))
        for symmetry, *parts in solution.modes
    )
    return Modes(
        line="microstrip",
        given=(*case.inputs(without=("engine", "eta0")).items(), ("min_gamma_squared", lowest)),
        bare_lengths=False,
        modes=tuple(found),
        max_real=Fraction(solution.highest_real),
        max_imag=Fraction(solution.highest_imag),
    )
