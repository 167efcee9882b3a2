"""From a line's options to its jobs, and from each job to its result."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeGuard, TypeVar

from refimpl.lines.any_case import AnyCase, Modes, read_line_cases
from refimpl.lines.batch import Job
from refimpl.lines.case import Case
from refimpl.lines.losses import added_units, solve_mode
from refimpl.lines.planar_case import PlanarCase
from refimpl.lines.planar_limits import check_planar_limits
from refimpl.lines.solver import Solver, check_limits
from refimpl.lines.status import line_notes, result_statuses
from refimpl.lines.synthesis import (
    UNKNOWN_WIDTH,
    Family,
    across_width,
    check_synthesis,
    each,
    find_width,
    read_targets,
)
from refimpl.model.planar import Kind
from refimpl.model.quantity import Enclosure, Quantity
from refimpl.model.solution import PAIR_FACTORS, STATIC_UNITS, WAVE_UNITS, WaveSolution
from refimpl.model.sweep import check_grid
from refimpl.results.line import LineResult
from refimpl.results.pair import PairResult
from refimpl.results.result import Result
from refimpl.results.slot import SlotResult

CaseT = TypeVar("CaseT", Case, PlanarCase)


class _Solved(NamedTuple):
    """Every result's enclosure, and each mode's solution by the ending of its keys."""

    enclosures: dict[str, Enclosure]
    modes: Modes


def line_jobs(kind: Kind, *, z0: object = None, **options: Any) -> list[Job[Result]]:
    """One for each point. All are checked before any is returned."""
    sought = sought_size(kind)
    targets = read_targets(z0, options[sought], sought)
    cases = read_line_cases(kind, options | ({sought: UNKNOWN_WIDTH} if targets else {}), bool(targets))
    check_grid([cases, each(targets)])
    for case in cases:
        if targets:
            check_synthesis(_family(case, Solver()), case.settings.digits)
        else:
            _check(case)
    # A sweep may mix quasi-static and full-wave points, and its CSV needs the columns of both.
    columns: tuple[str, ...] = ()
    if len({case.freq == 0 for case in cases}) > 1:
        columns = (*([sought] if targets else []), *_units(cases[0], _of_any_mode(cases)))
    return [partial(_answer, case, target, columns) for case in cases for target in each(targets)]


def sought_size(kind: Kind) -> str:
    """The size that a target impedance stands in for."""
    return "gap" if kind == "slotline" else "width"


def _answer(case: AnyCase, target: Fraction | None, columns: tuple[str, ...], solver: Solver) -> Result:
    digits, inputs, sought = case.settings.digits, case.inputs(), sought_size(case.line.kind)
    units = _units(case, _of_any_mode([case]))
    if target is None:
        enclosures, modes = _solve(case, digits, solver)
    else:
        key = "z_diff" if "z_diff" in units else "z0"
        enclosures, modes = _solve_for(case, key, target, solver)
        inputs = {"z0": target} | {name: value for name, value in inputs.items() if name != sought}
        units[sought] = "" if case.bare_lengths else "m"
        case = _at(case, enclosures[sought].midpoint)  # type: ignore[type-var]
    statuses = result_statuses(case, enclosures, target is not None, modes)
    common: dict[str, Any] = {
        "line": case.line.kind,
        "given": tuple(inputs.items()),
        "bare_lengths": case.bare_lengths,
        "notes": line_notes(case, modes, solver),
        "quantities": tuple(
            (key, Quantity.rounded(x, digits, statuses[key], units[key])) for key, x in enclosures.items()
        ),
        "columns": columns,
    }
    return _shaped(case, modes, common)


def _solve_for(case: Any, key: str, target: Fraction, solver: Solver) -> _Solved:
    """The search is on the lossless line."""
    digits, sought = case.settings.digits, sought_size(case.line.kind)
    found = find_width(_family(case, solver), key, target, digits)
    width = found[sought]
    if isinstance(case, PlanarCase) and case.has_loss:
        found = across_width(lambda x: _solve(_at(case, x), digits, solver).enclosures, width) | found
        found = {name: found[name] for name in (sought, *_units(case, _of_any_mode([case])))}
    if _is_thick(case):
        # Thick metal has no charge to draw, and no notes on other modes.
        return _Solved(found, {})
    return _Solved(found, _solve(_lossless(_at(case, width.midpoint)), digits, solver).modes)


def _solve(case: AnyCase, digits: int, solver: Solver) -> _Solved:
    if isinstance(case, Case):
        modes = {"": solver.solve(case, digits)}
    else:
        modes = {ending: solve_mode(case, x, digits, solver) for ending, x in case.line.sections().items()}
    enclosures = {key + ending: x for ending, mode in modes.items() for key, x in mode.enclosures.items()}
    for key, (source, factor) in PAIR_FACTORS.items() if len(modes) > 1 else ():
        enclosures[key] = Enclosure(*(factor * part for part in enclosures[source]))
    return _Solved(enclosures, modes)


def _of_any_mode(cases: Sequence[AnyCase]) -> dict[str, str]:
    """The units of every result that a mode of any of these cases has."""
    static, wave = (any(bool(case.wave_freq) is is_wave for case in cases) for is_wave in (False, True))
    units = (STATIC_UNITS if static else {}) | (WAVE_UNITS if wave else {})
    highest = max(cases, key=lambda case: case.freq)
    return units | (added_units(highest) if isinstance(highest, PlanarCase) else {})


def _units(case: AnyCase, of_one_mode: dict[str, str]) -> dict[str, str]:
    endings = case.line.sections()
    units = {key + ending: unit for ending in endings for key, unit in of_one_mode.items()}
    return units | (dict.fromkeys(PAIR_FACTORS, "ohm") if len(endings) > 1 else {})


def _shaped(case: AnyCase, modes: Modes, common: dict[str, Any]) -> Result:
    """In a slot, the field is what the current is on a strip."""
    if _is_thick(case):
        if case.line.gap is None:
            return LineResult(**common, charge=(), current=())
        return PairResult(**common, shapes=())
    currents = {ending: x.current if isinstance(x, WaveSolution) else () for ending, x in modes.items()}
    if case.line.kind == "slotline":
        return SlotResult(**common, field=currents[""])
    if case.line.kind == "cpw":
        return PairResult(**common, shapes=(("", currents[""] or modes[""].charge),))
    if len(modes) > 1:
        return PairResult(**common, shapes=tuple((end.lstrip("_"), x.charge) for end, x in modes.items()))
    return LineResult(**common, charge=modes[""].charge, current=currents[""])


def _check(case: AnyCase) -> None:
    if isinstance(case, Case):
        check_limits(case)
    else:
        check_planar_limits(case)


def _at(case: CaseT, width: Fraction) -> CaseT:
    return replace(case, line=replace(case.line, width=width))


def _lossless(case: AnyCase) -> AnyCase:
    return case.lossless() if isinstance(case, PlanarCase) else case


def _is_thick(case: AnyCase) -> TypeGuard[PlanarCase]:
    return isinstance(case, PlanarCase) and bool(case.line.thickness)


def _family(case: Any, solver: Solver) -> Family:
    return Family(
        solve=lambda width, digits: _solve(_lossless(_at(case, width)), digits, solver).enclosures,
        check=lambda width: _check(_at(case, width)),
        scale=case.line.typical_width,
        name=sought_size(case.line.kind),
        frugal=_is_thick(case),
    )
