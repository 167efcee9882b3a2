"""The smallest shield that stands in for the open line: the question of the paper's Table 2."""

from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import Any, Literal, TypeAlias, Unpack, get_args, overload

from refimpl.lines.batch import Job, answer
from refimpl.lines.case import Case, LineOptions, read_cases
from refimpl.lines.crossing import NeverReached, ReachedAtStart, first_crossing
from refimpl.lines.deviation import (
    Compared,
    check_search_digits,
    deviation,
    percent,
    read_compared,
    read_errors,
)
from refimpl.lines.limits import MAX_BOX_OVER_HEIGHT, MAX_WIDTH_OVER_GAP
from refimpl.lines.solver import Solver, check_limits
from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.errors import AccuracyError, InputError
from refimpl.model.exact import Number, quoted
from refimpl.model.microstrip import Microstrip
from refimpl.model.quantity import Enclosure, Quantity, Status
from refimpl.model.sweep import Numbers, check_grid
from refimpl.results.result import Result
from refimpl.results.sweep import Sweep

Sought: TypeAlias = Literal["width", "height", "both"]

_SIZES = {"width": ("box_width",), "height": ("box_height",), "both": ("box_width", "box_height")}


@overload
def shield(  # type: ignore[overload-overlap]
    *,
    error: Number = ...,
    quantity: Compared = ...,
    find: Sought = ...,
    freq: Number | None = ...,
    **line: Unpack[LineOptions[Number]],
) -> Result: ...


@overload
def shield(
    *,
    error: Numbers = ...,
    quantity: Compared = ...,
    find: Sought = ...,
    freq: Numbers | None = ...,
    **line: Unpack[LineOptions[Numbers]],
) -> Sweep[Result]: ...


def shield(
    *,
    width: Numbers,
    height: Numbers,
    er: Numbers,
    error: Numbers = "0.1%",
    quantity: Compared = "nz",
    find: Sought = "width",
    box_width: Numbers | None = None,
    box_height: Numbers | None = None,
    freq: Numbers | None = None,
    digits: Numbers = DEFAULT_DIGITS,
    order: Numbers | None = None,
    progress: bool = False,
    workers: int | None = None,
) -> Result | Sweep[Result]:
    """The smallest shield in which, as in any larger one, the line is within `error` of the open line.

    Args:
        error: A share of the open line's value, as 0.001 or "0.1%".
        quantity: What is compared: "n", "z0", or their product "nz".
        find: The box's "width", its "height", or "both" with walls and lid equally far from the strip.
            A size that is not sought may be given; it is infinite otherwise.

    The other arguments are those of `microstrip`.

    Raises:
        InputError: An input is malformed, impossible or past a limit. Nothing was computed.
        AccuracyError: No shield within the limits has that error. The message says what was reached.
    """
    return answer(shield_jobs, locals())


def shield_jobs(*, error: object, quantity: str, find: str, **options: Any) -> list[Job[Result]]:
    cases, errors, compared = read_cases(**options), read_errors(error), read_compared(quantity)
    if find not in get_args(Sought):
        raise InputError(f"find must be width, height or both, not {quoted(find)}.")
    check_grid([cases, errors])
    for case in cases:
        for size in _SIZES[find]:
            if getattr(case.line, size) is not None:
                raise InputError(f"{size.replace('_', ' ')} is what the search finds, so leave it out.")
        if case.settings.engine != "arb":
            raise InputError("only the arb engine searches for a shield.")
        check_search_digits(case.settings.digits)
        check_limits(case)
    return [partial(_solve, case, share, compared, find) for case in cases for share in errors]


def _solve(case: Case, error: Fraction, compared: str, find: str, solver: Solver) -> Result:
    line, digits = case.line, case.settings.digits
    open_case = replace(case, line=replace(line, box_width=None, box_height=None))
    open_line = cache(lambda wanted: solver.solve(open_case, wanted).enclosures)

    def at_gap(gap: Fraction, wanted: int) -> Enclosure:
        shielded = solver.solve(replace(case, line=_shielded(line, gap, find)), wanted)
        return deviation(shielded.enclosures, open_line(wanted), compared)

    widest = (
        (MAX_BOX_OVER_HEIGHT * line.height - line.width) / 2
        if find != "height"
        else (MAX_BOX_OVER_HEIGHT - 1) * line.height
    )
    try:
        gap = first_crossing(at_gap, error, widest, line.width / MAX_WIDTH_OVER_GAP["wall"], digits)
    except ReachedAtStart as reached:
        raise AccuracyError(
            f"even the largest box, {MAX_BOX_OVER_HEIGHT} times the height, errs by "
            f"{percent(reached.deviation)} in {compared}."
        ) from None
    except NeverReached as never:
        raise AccuracyError(
            f"every box down to width/{MAX_WIDTH_OVER_GAP['wall']} from the strip errs by less in "
            f"{compared}: {percent(never.largest)} at most."
        ) from None

    # Static nZ is η0/C in air, which only rises as the shield recedes, so there is no other crossing.
    status: Status = (
        "proved" if compared == "nz" and not case.freq and case.settings.order is None else "estimated"
    )
    low, high = (_shielded(line, gap.midpoint + side * gap.radius, find) for side in (-1, 1))
    quantities = []
    for size in _SIZES[find]:
        smallest, largest = getattr(low, size), getattr(high, size)
        enclosure = Enclosure((smallest + largest) / 2, (largest - smallest) / 2)
        quantities.append(
            (size, Quantity.rounded(enclosure, digits, status, "" if case.bare_lengths else "m"))
        )
    inputs = case.inputs(without=(*_SIZES[find], "engine", "eta0"))
    inputs |= {
        "error": error,
        "quantity": compared,
        "find": find,
    }
    return Result(
        line="microstrip",
        given=tuple(inputs.items()),
        bare_lengths=case.bare_lengths,
        quantities=tuple(quantities),
    )


def _shielded(line: Microstrip, gap: Fraction, find: str) -> Microstrip:
    box_width = line.box_width if find == "height" else line.width + 2 * gap
    box_height = line.box_height if find == "width" else line.height + gap
    return replace(line, box_width=box_width, box_height=box_height)
