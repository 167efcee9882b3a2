"""From a planar line's options to its jobs, and from each job to its result."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from refimpl.lines.batch import Job
from refimpl.lines.planar_case import PlanarCase, read_planar_cases
from refimpl.lines.planar_solver import check_planar_limits, solve_planar
from refimpl.lines.solver import Solver
from refimpl.lines.synthesis import UNKNOWN_WIDTH, Family, check_synthesis, each, find_width, read_targets
from refimpl.model.errors import InputError
from refimpl.model.planar import Kind
from refimpl.model.quantity import Quantity, Status
from refimpl.model.sweep import check_grid
from refimpl.results.line import LineResult
from refimpl.results.pair import PairResult
from refimpl.results.result import Result


def planar_jobs(kind: Kind, *, width: object, z0: object, **options: Any) -> list[Job[Result]]:
    """One for each point. All are checked before any is returned."""
    targets = read_targets(z0, width)
    cases = read_planar_cases(kind, width=UNKNOWN_WIDTH if targets else width, **options)
    check_grid([cases, each(targets)])
    if len({case.freq == 0 for case in cases}) > 1:
        raise InputError("for this line a sweep of freq cannot include 0.")
    for case in cases:
        if targets:
            check_synthesis(_family(case), case.settings.digits)
        else:
            check_planar_limits(case)
    return [partial(_solve, case, target) for case in cases for target in each(targets)]


def _solve(case: PlanarCase, target: Fraction | None, _solver: Solver) -> Result:
    digits, inputs, status = case.settings.digits, case.inputs(), _status(case, target)
    if target is None:
        enclosures, units, shapes = solve_planar(case, digits)
    else:
        key = "z_diff" if len(case.line.sections()) > 1 else "z0"
        enclosures = find_width(_family(case), key, target, digits)
        _, units, shapes = solve_planar(_at(case, enclosures["width"].midpoint), digits)
        units["width"] = "" if case.bare_lengths else "m"
        inputs = {"z0": target} | {name: value for name, value in inputs.items() if name != "width"}
    common: dict[str, Any] = {
        "line": case.line.kind,
        "given": tuple(inputs.items()),
        "bare_lengths": case.bare_lengths,
        "quantities": tuple(
            (key, Quantity.rounded(x, digits, status, units[key])) for key, x in enclosures.items()
        ),
    }
    if case.line.gap is None:
        return LineResult(**common, charge=shapes[""], current=shapes[""] if case.freq else ())
    return PairResult(**common, shapes=tuple((ending.lstrip("_"), terms) for ending, terms in shapes.items()))


def _status(case: PlanarCase, target: Fraction | None) -> Status:
    """A finite system's capacitance is not known to rise with the width."""
    return "estimated" if target is not None and case.settings.order is not None else "proved"


def _at(case: PlanarCase, width: Fraction) -> PlanarCase:
    return replace(case, line=replace(case.line, width=width))


def _family(case: PlanarCase) -> Family:
    return Family(
        solve=lambda width, digits: solve_planar(_at(case, width), digits).enclosures,
        check=lambda width: check_planar_limits(_at(case, width)),
        scale=case.line.gap or Fraction(sum(layer.thickness or 0 for layer in case.line.substrate)),
    )
