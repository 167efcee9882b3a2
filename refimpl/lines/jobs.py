"""From a line's requests to its results: check them all, then solve each."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from refimpl.lines.batch import Job
from refimpl.lines.derive import solve
from refimpl.lines.guided import guided_line
from refimpl.lines.loss_notes import loss_notes
from refimpl.lines.methods import best_status, check_combination, check_limits, model_of
from refimpl.lines.mode_notes import is_counted, mode_notes
from refimpl.lines.model_notes import dispersion_notes, input_notes
from refimpl.lines.request import Request
from refimpl.lines.return_notes import return_notes
from refimpl.lines.searches.size import check_search, find_size
from refimpl.lines.solver import Solver
from refimpl.model.keys import diagonal_of, split_mode
from refimpl.model.matrices import whole_diagonal
from refimpl.model.quantity import Enclosure, Quantity, Status
from refimpl.model.section_text import canonical_text
from refimpl.model.solution import Solution
from refimpl.model.strips import Pattern
from refimpl.results.line import LineResult
from refimpl.results.pair import PairResult
from refimpl.results.result import Result
from refimpl.results.section import SectionResult
from refimpl.results.slot import SlotResult


def line_jobs(requests: Sequence[Request], estimate_dispersion: bool = True) -> list[Job[Result]]:
    """One for each request. All are checked before any is returned."""
    for request in requests:
        check_combination(request.with_any_size())
        (check_search if request.sought else check_limits)(request)
    # The points of a sweep may have different results, and its CSV needs the columns of all.
    columns: tuple[str, ...] = ()
    features = {frozenset(request.features) for request in requests}
    if any(request.is_guided for request in requests):
        columns = _guided_columns(requests)
    elif len(features) > 1:
        first = requests[0].with_any_size()
        columns = (*filter(None, [first.sought]), *first.units_with(frozenset().union(*features)))
    return [partial(_answer, request, columns, estimate_dispersion) for request in requests]


def _guided_columns(requests: Sequence[Request]) -> tuple[str, ...]:
    """Every result that any point may have, in the order of the table of keys."""
    first = requests[0].with_any_size()
    every = first.units_with({"leaky"}.union(*(request.features for request in requests)) - {"guided"})
    kinds = {(frozenset(x.features), x["box_width"] is None): x for x in requests}
    had = {key: None for x in kinds.values() for key in x.with_any_size().result_units}
    return tuple(dict.fromkeys((*filter(None, [first.sought]), *(x for x in every if x in had), *had)))


def _answer(request: Request, columns: tuple[str, ...], estimate_dispersion: bool, solver: Solver) -> Result:
    digits, heading = request["digits"], request.heading()
    results, modes = find_size(request, solver) if request.sought else solve(request, digits, solver)
    if request.sought:
        request = request.at(results[request.sought].midpoint)
    units = request.result_units | {request.sought: "" if request.bare_lengths else "m"}
    is_sure = is_counted(request, modes) and not any(mode.doubt for mode in modes.values())
    quantities = tuple(
        (
            key,
            _rounded(
                request, results, key, best_status(request, key) if is_sure else "estimated", units[key]
            ),
        )
        for key in results
    )
    notes = (
        *input_notes(request),
        *(dispersion_notes(request, results, solver) if estimate_dispersion else ()),
        *loss_notes(request, results),
        *return_notes(request),
        *mode_notes(request, modes, solver),
    )
    fields = {"model": model_of(request), "notes": notes, "quantities": quantities, "columns": columns}
    if request.is_guided:
        fields["guided"] = guided_line(request)
    elif request.is_meshed:
        fields["drawing"] = canonical_text(request.named_section)
    return _shaped(request, modes, heading | fields)


def _rounded(
    request: Request, results: Mapping[str, Enclosure], key: str, status: Status, unit: str
) -> Quantity:
    digits, (stem, ending) = request["digits"], split_mode(key)
    if request.is_to_all_orders and stem == "z0_imag" and any(results[key]):
        return Quantity.rounded_against(results["z0" + ending].midpoint, results[key], digits, status, unit)
    diagonal = [float(results[name].midpoint) for name in diagonal_of(key)]
    if request.is_guided and results[key].radius:
        diagonal = whole_diagonal(key, {name: x.midpoint for name, x in results.items()}, request["freq"])
    if diagonal and min(diagonal) > 0:
        scale = Fraction(math.prod(map(math.sqrt, diagonal)))
        return Quantity.rounded_against(scale, results[key], digits, status, unit)
    return Quantity.rounded(results[key], digits, status, unit)


def _shaped(request: Request, modes: Mapping[str, Solution], fields: dict[str, Any]) -> Result:
    """In a slot, the field is what the current is on a strip. A meshed line has no shape to give."""
    if request["section"]:
        return SectionResult(**fields)
    pattern, mode = request.section.pattern, modes.get("", Solution({}, ()))
    if pattern is Pattern.STRIP:
        return LineResult(**fields, charge=mode.charge, current=mode.current)
    if pattern is Pattern.SLOT:
        return SlotResult(**fields, field=mode.current)
    shapes = ((end.lstrip("_"), (pattern.is_slotted and x.current) or x.charge) for end, x in modes.items())
    return PairResult(**fields, shapes=tuple(pair for pair in shapes if pair[1]))
