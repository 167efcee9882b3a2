"""From a line's options to its jobs, and from each job to its result."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

from refimpl.lines.batch import Job
from refimpl.lines.case import Case, read_cases
from refimpl.lines.losses import added_units, is_loss_proved, loss_notes, solve_mode
from refimpl.lines.notes import company_notes, leak_notes, rank_note
from refimpl.lines.planar_case import PlanarCase, read_planar_cases
from refimpl.lines.planar_limits import check_planar_limits
from refimpl.lines.solver import Solver, check_limits
from refimpl.lines.synthesis import (
    UNKNOWN_WIDTH,
    Family,
    across_width,
    check_synthesis,
    each,
    find_width,
    read_targets,
)
from refimpl.model.errors import InputError
from refimpl.model.layers import is_given
from refimpl.model.losses import LOSS_UNITS
from refimpl.model.planar import Kind
from refimpl.model.quantity import Enclosure, Quantity, Status
from refimpl.model.solution import PAIR_FACTORS, STATIC_UNITS, WAVE_UNITS, StaticSolution, WaveSolution
from refimpl.model.sweep import check_grid, read_values
from refimpl.model.units import read_length
from refimpl.results.line import LineResult
from refimpl.results.pair import PairResult
from refimpl.results.result import Result
from refimpl.results.slot import SlotResult

# Microstrip on one substrate is the paper's line, and has limits and an engine of its own.
AnyCase: TypeAlias = Case | PlanarCase
CaseT = TypeVar("CaseT", Case, PlanarCase)

_BEYOND_THE_PAPER = ("layer", "cover", "mode", "thickness", "tan_delta", "conductivity", "quasi_static")


class _Solved(NamedTuple):
    """Every result's enclosure, and each mode's solution by the ending of its keys."""

    enclosures: dict[str, Enclosure]
    modes: dict[str, StaticSolution | WaveSolution]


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


def read_line_cases(kind: Kind, options: dict[str, Any], searching: bool = False) -> list[AnyCase]:
    if kind != "microstrip" or any(_departs(name, options.get(name)) for name in _BEYOND_THE_PAPER):
        return [*read_planar_cases(kind, searching=searching, **options)]
    for name in ("height", "er"):
        if options[name] is None:
            raise InputError(f"{name} is required, unless layers are given.")
    return [*read_cases(**{name: value for name, value in options.items() if name not in _BEYOND_THE_PAPER})]


def _departs(name: str, value: object) -> bool:
    """Whether this option makes a microstrip more than the paper's."""
    if name == "thickness" and value is not None:
        return any(reading.value != 0 for reading in read_values(value, name, read_length))
    return is_given(value) and not (name == "quasi_static" and value is False)


def sought_size(kind: Kind) -> str:
    """The size that a target impedance stands in for."""
    return "gap" if kind == "slotline" else "width"


def status_of(case: AnyCase, synthesised: bool = False) -> Status:
    """Only converged static capacitances are known to rise with the width."""
    tem = all(section.is_tem for section in case.line.sections().values()) and not case.rank
    dispersive = bool(case.wave_freq) and not tem
    truncated = case.settings.order is not None
    proved = not (dispersive or truncated) if synthesised else truncated or not dispersive
    return "proved" if proved and case.settings.engine == "arb" else "estimated"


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
    common: dict[str, Any] = {
        "line": case.line.kind,
        "given": tuple(inputs.items()),
        "bare_lengths": case.bare_lengths,
        "notes": _notes(case, modes, solver),
        "quantities": tuple(
            (key, Quantity.rounded(x, digits, _status(case, key, target is not None), units[key]))
            for key, x in enclosures.items()
        ),
        "columns": columns,
    }
    return _shaped(case, modes, common)


def _status(case: AnyCase, key: str, synthesised: bool) -> Status:
    is_loss = key.removesuffix("_even").removesuffix("_odd") in LOSS_UNITS
    if is_loss and isinstance(case, PlanarCase) and (synthesised or not is_loss_proved(case)):
        return "estimated"
    return status_of(case, synthesised)


def _solve_for(case: Any, key: str, target: Fraction, solver: Solver) -> _Solved:
    """The search is on the lossless line."""
    digits = case.settings.digits
    found = find_width(_family(case, solver), key, target, digits)
    width = found[sought_size(case.line.kind)]
    if isinstance(case, PlanarCase) and case.has_loss:
        found = across_width(lambda x: _solve(_at(case, x), digits, solver).enclosures, width) | found
        found = {
            name: found[name] for name in (sought_size(case.line.kind), *_units(case, _of_any_mode([case])))
        }
    thick = isinstance(case, PlanarCase) and case.line.thickness
    # Thick metal has no charge to draw, and no notes on other modes.
    return _Solved(
        found, {} if thick else _solve(_at(case, width.midpoint), digits, solver, losses=False).modes
    )


def _solve(case: AnyCase, digits: int, solver: Solver, losses: bool = True) -> _Solved:
    if isinstance(case, Case):
        modes = {"": solver.solve(case, digits)}
    else:
        case = case if losses else case.lossless()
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


def _notes(case: AnyCase, modes: dict[str, StaticSolution | WaveSolution], solver: Solver) -> tuple[str, ...]:
    notes = loss_notes(case) if isinstance(case, PlanarCase) else []
    if case.rank:
        return (rank_note(case.rank + 1), *notes)
    for ending, section in case.line.sections().items() if case.wave_freq else ():
        notes += leak_notes(section)
        # For the paper's line, `modes` lists the others.
        if isinstance(case, PlanarCase) and not section.is_tem:
            eps_eff = modes[ending].enclosures["eps_eff"].midpoint
            notes += company_notes(section, case.freq, eps_eff, solver.tables)
    return tuple(notes)


def _shaped(case: AnyCase, modes: dict[str, StaticSolution | WaveSolution], common: dict[str, Any]) -> Result:
    """In a slot, the field is what the current is on a strip."""
    if isinstance(case, PlanarCase) and case.line.thickness:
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


def _family(case: Any, solver: Solver) -> Family:
    return Family(
        solve=lambda width, digits: _solve(_at(case, width), digits, solver, losses=False).enclosures,
        check=lambda width: _check(_at(case, width)),
        scale=case.line.typical_width,
        name=sought_size(case.line.kind),
        frugal=isinstance(case, PlanarCase) and bool(case.line.thickness),
    )
