"""Microstrip, open or shielded, quasi-static or full-wave."""

from functools import partial
from typing import Any, Unpack, overload

from refimpl.lines.batch import Job, answer
from refimpl.lines.case import Case, LineOptions, read_cases
from refimpl.lines.settings import Engine
from refimpl.lines.solver import Solver, check_limits, leaks_under_lid, status_of
from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.exact import Number
from refimpl.model.quantity import Quantity
from refimpl.model.solution import STATIC_UNITS, WAVE_UNITS, WaveSolution
from refimpl.model.sweep import Numbers
from refimpl.results.line import LineResult
from refimpl.results.sweep import Sweep

LEAK_NOTE = (
    "Under this lid the strip's quasi-TEM mode leaks into the parallel-plate wave. This is the bound mode, "
    "which at low frequency tends to that wave and not to the quasi-static line."
)


@overload
def microstrip(  # type: ignore[overload-overlap]  # a string is both one value and an iterable
    *,
    freq: Number | None = ...,
    engine: Engine = ...,
    eta0: Number = ...,
    **line: Unpack[LineOptions[Number]],
) -> LineResult: ...


@overload
def microstrip(
    *,
    freq: Numbers | None = ...,
    engine: Engine = ...,
    eta0: Numbers = ...,
    **line: Unpack[LineOptions[Numbers]],
) -> Sweep[LineResult]: ...


def microstrip(
    *,
    width: Numbers,
    height: Numbers,
    er: Numbers,
    box_width: Numbers | None = None,
    box_height: Numbers | None = None,
    freq: Numbers | None = None,
    digits: Numbers = DEFAULT_DIGITS,
    order: Numbers | None = None,
    engine: Engine = "arb",
    eta0: Numbers = "codata2022",
    progress: bool = False,
    workers: int | None = None,
) -> LineResult | Sweep[LineResult]:
    """A strip of zero thickness on a grounded substrate, open or shielded.

    Strings read as on the command line ("0.6mm", "1/3"), and numbers are SI. If any option is a list or a
    sweep ("1mm:2mm:5"), the answer is a `Sweep` over every combination; otherwise it is one `Result`.

    Args:
        width: The strip's width W.
        height: The substrate's thickness h.
        er: The substrate's relative permittivity.
        box_width: The distance a between the side walls. Left out, there are none.
        box_height: The distance b from the ground plane to the lid. Left out, there is none.
        freq: The dominant even mode at this frequency. Left out or zero, the line is quasi-static.
        digits: Every radius is at most 10^−digits of its value.
        order: The paper's truncation K = 2L + 1, instead of the converged limit.
        engine: "arb" is ball arithmetic; "mpmath" evaluates the paper's series and estimates its errors.
        eta0: The impedance of free space: "codata2022", "120pi" or a number of ohms.
        progress: Show a progress bar on a terminal's stderr.
        workers: How many processes share a sweep. Left out, all cores where forking is safe, else one.

    Raises:
        InputError: An input is malformed, impossible or past a limit. Nothing was computed.
        AccuracyError: The digits asked for were not reached.
    """
    options = dict(locals())
    del options["progress"], options["workers"]
    return answer(microstrip_jobs(**options), options.values(), progress, workers, warm=True)


def microstrip_jobs(**options: Any) -> list[Job[LineResult]]:
    """One for each point. All are checked before any is returned."""
    cases = read_cases(**options)
    for case in cases:
        check_limits(case)
    # A sweep may mix quasi-static and full-wave points, and its CSV needs the columns of both.
    columns = {**STATIC_UNITS, **WAVE_UNITS} if len({case.freq == 0 for case in cases}) > 1 else {}
    return [partial(_solve, case, tuple(columns)) for case in cases]


def _solve(case: Case, columns: tuple[str, ...], solver: Solver) -> LineResult:
    digits, status = case.settings.digits, status_of(case)
    solution = solver.solve(case, digits)
    units = WAVE_UNITS if case.freq else STATIC_UNITS
    return LineResult(
        line="microstrip",
        given=tuple(case.inputs().items()),
        bare_lengths=case.bare_lengths,
        notes=(LEAK_NOTE,) if case.freq and leaks_under_lid(case.line) else (),
        quantities=tuple(
            (key, Quantity.rounded(solution.enclosures[key], digits, status, unit))
            for key, unit in units.items()
        ),
        columns=columns,
        charge=solution.charge,
        current=solution.current if isinstance(solution, WaveSolution) else (),
    )
