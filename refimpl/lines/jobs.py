"""From a line's options to its jobs, and from each job to its result."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

from refimpl.lines.batch import Job
from refimpl.lines.case import Case, read_cases
from refimpl.lines.notes import company_notes, leak_notes, rank_note
from refimpl.lines.planar_case import PlanarCase, read_planar_cases
from refimpl.lines.planar_limits import check_planar_limits
from refimpl.lines.solver import Solver, check_limits
from refimpl.lines.synthesis import UNKNOWN_WIDTH, Family, check_synthesis, each, find_width, read_targets
from refimpl.model.errors import InputError
from refimpl.model.layers import is_given
from refimpl.model.planar import Kind
from refimpl.model.quantity import Enclosure, Quantity, Status
from refimpl.model.solution import PAIR_FACTORS, STATIC_UNITS, WAVE_UNITS, StaticSolution, WaveSolution
from refimpl.model.sweep import check_grid
from refimpl.results.line import LineResult
from refimpl.results.pair import PairResult
from refimpl.results.result import Result
from refimpl.results.slot import SlotResult

# Microstrip on one substrate is the paper's line, and has limits and an engine of its own.
AnyCase: TypeAlias = Case | PlanarCase
CaseT = TypeVar("CaseT", Case, PlanarCase)


class _Solved(NamedTuple):
    """Every result's enclosure, and each mode's solution by the ending of its keys."""

    enclosures: dict[str, Enclosure]
    modes: dict[str, StaticSolution | WaveSolution]


def line_jobs(kind: Kind, *, z0: object = None, **options: Any) -> list[Job[Result]]:
    """One for each point. All are checked before any is returned."""
    sought = sought_size(kind)
    targets = read_targets(z0, options[sought], sought)
    cases = read_line_cases(kind, options | ({sought: UNKNOWN_WIDTH} if targets else {}))
    check_grid([cases, each(targets)])
    for case in cases:
        if targets:
            check_synthesis(_family(case, Solver()), case.settings.digits)
        else:
            _check(case)
    # A sweep may mix quasi-static and full-wave points, and its CSV needs the columns of both.
    columns: tuple[str, ...] = ()
    if len({case.freq == 0 for case in cases}) > 1:
        columns = (*([sought] if targets else []), *_units(cases[0], STATIC_UNITS | WAVE_UNITS))
    return [partial(_answer, case, target, columns) for case in cases for target in each(targets)]


def read_line_cases(kind: Kind, options: dict[str, Any]) -> list[AnyCase]:
    beyond_the_paper = ("layer", "cover", "mode")
    if kind != "microstrip" or any(is_given(options.get(name)) for name in beyond_the_paper):
        return [*read_planar_cases(kind, **options)]
    for name in ("height", "er"):
        if options[name] is None:
            raise InputError(f"{name} is required, unless layers are given.")
    return [*read_cases(**{name: value for name, value in options.items() if name not in beyond_the_paper})]


def sought_size(kind: Kind) -> str:
    """The size that a target impedance stands in for."""
    return "gap" if kind == "slotline" else "width"


def status_of(case: AnyCase, synthesised: bool = False) -> Status:
    """Only converged static capacitances are known to rise with the width."""
    tem = all(section.is_tem for section in case.line.sections().values()) and not case.rank
    dispersive = bool(case.freq) and not tem
    truncated = case.settings.order is not None
    proved = not (dispersive or truncated) if synthesised else truncated or not dispersive
    return "proved" if proved and case.settings.engine == "arb" else "estimated"


def _answer(case: AnyCase, target: Fraction | None, columns: tuple[str, ...], solver: Solver) -> Result:
    digits, inputs, sought = case.settings.digits, case.inputs(), sought_size(case.line.kind)
    units, found = _units(case, WAVE_UNITS if case.freq else STATIC_UNITS), None
    if target is not None:
        found = find_width(_family(case, solver), "z_diff" if "z_diff" in units else "z0", target, digits)
        inputs = {"z0": target} | {name: value for name, value in inputs.items() if name != sought}
        units[sought] = "" if case.bare_lengths else "m"
        case = _at(case, found[sought].midpoint)  # type: ignore[type-var]
    enclosures, modes = _solve(case, digits, solver)
    status = status_of(case, target is not None)
    common: dict[str, Any] = {
        "line": case.line.kind,
        "given": tuple(inputs.items()),
        "bare_lengths": case.bare_lengths,
        "notes": _notes(case, modes, solver),
        "quantities": tuple(
            (key, Quantity.rounded(x, digits, status, units[key])) for key, x in (found or enclosures).items()
        ),
        "columns": columns,
    }
    return _shaped(case, modes, common)


def _solve(case: AnyCase, digits: int, solver: Solver) -> _Solved:
    if isinstance(case, Case):
        modes = {"": solver.solve(case, digits)}
    else:
        sections = case.line.sections().items()
        modes = {
            ending: solver.solve_section(x, case.freq, case.settings, digits, case.rank)
            for ending, x in sections
        }
    enclosures = {key + ending: x for ending, mode in modes.items() for key, x in mode.enclosures.items()}
    for key, (source, factor) in PAIR_FACTORS.items() if len(modes) > 1 else ():
        enclosures[key] = Enclosure(*(factor * part for part in enclosures[source]))
    return _Solved(enclosures, modes)


def _units(case: AnyCase, of_one_mode: dict[str, str]) -> dict[str, str]:
    endings = case.line.sections()
    units = {key + ending: unit for ending in endings for key, unit in of_one_mode.items()}
    return units | (dict.fromkeys(PAIR_FACTORS, "ohm") if len(endings) > 1 else {})


def _notes(case: AnyCase, modes: dict[str, StaticSolution | WaveSolution], solver: Solver) -> tuple[str, ...]:
    if case.rank:
        return (rank_note(case.rank + 1),)
    notes: list[str] = []
    for ending, section in case.line.sections().items() if case.freq else ():
        notes += leak_notes(section)
        # For the paper's line, `modes` lists the others.
        if isinstance(case, PlanarCase) and not section.is_tem:
            eps_eff = modes[ending].enclosures["eps_eff"].midpoint
            notes += company_notes(section, case.freq, eps_eff, solver.tables)
    return tuple(notes)


def _shaped(case: AnyCase, modes: dict[str, StaticSolution | WaveSolution], common: dict[str, Any]) -> Result:
    """In a slot, the field is what the current is on a strip."""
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
        solve=lambda width, digits: _solve(_at(case, width), digits, solver).enclosures,
        check=lambda width: _check(_at(case, width)),
        scale=case.line.typical_width,
        name=sought_size(case.line.kind),
    )
