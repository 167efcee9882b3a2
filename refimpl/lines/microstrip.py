"""Microstrip, open or shielded, quasi-static or full-wave."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, Generic, TypedDict, Unpack, cast, overload

from refimpl.lines.batch import Job, answer
from refimpl.lines.case import Case, Value, read_cases
from refimpl.lines.planar_jobs import planar_jobs
from refimpl.lines.settings import Engine
from refimpl.lines.solver import Solver, check_limits, leaks_under_lid, status_of
from refimpl.lines.synthesis import UNKNOWN_WIDTH, Family, check_synthesis, each, find_width, read_targets
from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.errors import InputError
from refimpl.model.exact import Number
from refimpl.model.layers import Layers, is_given
from refimpl.model.quantity import Quantity
from refimpl.model.solution import STATIC_UNITS, WAVE_UNITS, WaveSolution
from refimpl.model.sweep import Numbers, check_grid
from refimpl.results.line import LineResult
from refimpl.results.sweep import Sweep

LEAK_NOTE = (
    "Under this lid the strip's quasi-TEM mode leaks into the parallel-plate wave. This is the bound mode, "
    "which at low frequency tends to that wave and not to the quasi-static line."
)


class _Options(TypedDict, Generic[Value], total=False):
    """For type checkers: each option one value, or each any number of them."""

    width: Value | None
    height: Value | None
    er: Value | None
    layer: Layers | None
    cover: Layers | None
    box_width: Value | None
    box_height: Value | None
    z0: Value | None
    freq: Value | None
    digits: Value
    order: Value | None
    engine: Engine
    eta0: Value
    progress: bool
    workers: int | None


@overload
def microstrip(
    **options: Unpack[_Options[Number]],
) -> LineResult: ...


@overload
def microstrip(
    **options: Unpack[_Options[Numbers]],
) -> Sweep[LineResult]: ...


def microstrip(
    *,
    width: Numbers | None = None,
    height: Numbers | None = None,
    er: Numbers | None = None,
    layer: Layers | None = None,
    cover: Layers | None = None,
    box_width: Numbers | None = None,
    box_height: Numbers | None = None,
    z0: Numbers | None = None,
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
        layer: Instead of height and er, a list of "thickness:er" from the ground plane up to the strip.
        cover: A list of "thickness:er" from the strip up.
        box_width: The distance a between the side walls. Left out, there are none.
        box_height: The distance b from the ground plane to the lid. Left out, there is none.
        z0: Instead of width, the impedance in ohms to find the width for.
        freq: The dominant even mode at this frequency. Left out or zero, the line is quasi-static.
        digits: Every radius is at most 10^−digits of its value.
        order: The paper's truncation K = 2L + 1, instead of the converged limit.
        engine: "arb" is ball arithmetic; "mpmath" evaluates the paper's series and estimates its errors.
        eta0: The impedance of free space: "codata2022", "120pi" or a number of ohms.
        progress: Show a progress bar on a terminal's stderr.
        workers: How many processes share a sweep. Left out, all cores where forking is safe, else one.

    Raises:
        InputError: An input is malformed, impossible or past a limit; or no width within the limits gives z0.
        AccuracyError: The digits asked for were not reached.
    """
    return answer(microstrip_jobs, locals(), warm=True)


def microstrip_jobs(
    *, width: object, z0: object = None, layer: object = None, cover: object = None, **options: Any
) -> list[Job[LineResult]]:
    """One for each point. All are checked before any is returned."""
    if is_given(layer) or is_given(cover):
        layered = planar_jobs("microstrip", width=width, z0=z0, layer=layer, cover=cover, **options)
        return cast("list[Job[LineResult]]", layered)
    for name in ("height", "er"):
        if options[name] is None:
            raise InputError(f"{name} is required, unless layers are given.")
    targets = read_targets(z0, width)
    cases = read_cases(width=UNKNOWN_WIDTH if targets else width, **options)
    check_grid([cases, each(targets)])
    for case in cases:
        if targets:
            check_synthesis(_family(case, Solver()), case.settings.digits)
        else:
            check_limits(case)
    # A sweep may mix quasi-static and full-wave points, and its CSV needs the columns of both.
    columns = (
        (*(["width"] if targets else []), *STATIC_UNITS | WAVE_UNITS)
        if len({x.freq == 0 for x in cases}) > 1
        else ()
    )
    return [partial(_solve, case, target, columns) for case in cases for target in each(targets)]


def _solve(case: Case, target: Fraction | None, columns: tuple[str, ...], solver: Solver) -> LineResult:
    digits, status, inputs = case.settings.digits, status_of(case), case.inputs()
    units = (WAVE_UNITS if case.freq else STATIC_UNITS) | {"width": "" if case.bare_lengths else "m"}
    found = None
    if target is not None:
        found = find_width(_family(case, solver), "z0", target, digits)
        inputs, case = {"z0": target, **case.inputs(without=["width"])}, _at(case, found["width"].midpoint)
        # Only converged static capacitances are known to rise with the width.
        status = "estimated" if case.settings.order is not None else status
    solution = solver.solve(case, digits)
    enclosures = found or solution.enclosures
    return LineResult(
        line="microstrip",
        given=tuple(inputs.items()),
        bare_lengths=case.bare_lengths,
        notes=(LEAK_NOTE,) if case.freq and leaks_under_lid(case.line) else (),
        quantities=tuple(
            (key, Quantity.rounded(x, digits, status, units[key])) for key, x in enclosures.items()
        ),
        columns=columns,
        charge=solution.charge,
        current=solution.current if isinstance(solution, WaveSolution) else (),
    )


def _at(case: Case, width: Fraction) -> Case:
    return replace(case, line=replace(case.line, width=width))


def _family(case: Case, solver: Solver) -> Family:
    return Family(
        solve=lambda width, digits: solver.solve(_at(case, width), digits).enclosures,
        check=lambda width: check_limits(_at(case, width)),
        scale=case.line.height,
    )
