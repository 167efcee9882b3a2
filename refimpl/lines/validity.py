"""The frequency up to which the quasi-static answer serves: the question of the paper's Table 3."""

from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import Any, Unpack, overload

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
from refimpl.lines.limits import GHZ_MM, MAX_FREQ_HEIGHT, MIN_FREQ_HEIGHT
from refimpl.lines.notes import static_leak
from refimpl.lines.solver import Solver, check_limits
from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.errors import AccuracyError, InputError
from refimpl.model.exact import Number
from refimpl.model.quantity import Enclosure, Quantity
from refimpl.model.sweep import Numbers, check_grid
from refimpl.results.result import Result
from refimpl.results.sweep import Sweep


@overload
def validity(  # type: ignore[overload-overlap]
    *, error: Number = ..., quantity: Compared = ..., **line: Unpack[LineOptions[Number]]
) -> Result: ...


@overload
def validity(
    *, error: Numbers = ..., quantity: Compared = ..., **line: Unpack[LineOptions[Numbers]]
) -> Sweep[Result]: ...


def validity(
    *,
    width: Numbers,
    height: Numbers,
    er: Numbers,
    error: Numbers = "1%",
    quantity: Compared = "nz",
    box_width: Numbers | None = None,
    box_height: Numbers | None = None,
    digits: Numbers = DEFAULT_DIGITS,
    order: Numbers | None = None,
    progress: bool = False,
    workers: int | None = None,
) -> Result | Sweep[Result]:
    """The lowest frequency at which the quasi-static value errs by `error`.

    Args:
        error: A share of the full-wave value, as 0.01 or "1%".
        quantity: What is compared: "n", the power–current impedance "z0", or their product "nz".

    The other arguments are those of `microstrip`.

    Raises:
        InputError: An input is malformed, impossible or past a limit. Nothing was computed.
        AccuracyError: No frequency within the limits has that error. The message says what was reached.
    """
    return answer(validity_jobs, locals())


def validity_jobs(*, error: object, quantity: str, **options: Any) -> list[Job[Result]]:
    cases, errors, compared = read_cases(**options), read_errors(error), read_compared(quantity)
    check_grid([cases, errors])
    for case in cases:
        if case.bare_lengths:
            raise InputError("the answer is a frequency, so every length needs a unit, such as mm.")
        if case.freq:
            raise InputError("freq is what the search finds, so leave it out.")
        if case.settings.engine != "arb":
            raise InputError("only the arb engine searches for a frequency.")
        check_search_digits(case.settings.digits)
        check_limits(replace(case, freq=GHZ_MM / case.line.height))
    return [partial(_solve, case, share, compared) for case in cases for share in errors]


def _solve(case: Case, error: Fraction, compared: str, solver: Solver) -> Result:
    if static_leak(case.line.section()):
        raise AccuracyError(
            "under this lid the quasi-TEM mode leaks into the parallel-plate wave, so no bound mode tends "
            "to it."
        )
    static = cache(lambda wanted: solver.solve(case, wanted).enclosures)

    def at_frequency(freq: Fraction, wanted: int) -> Enclosure:
        return deviation(static(wanted), solver.solve(replace(case, freq=freq), wanted).enclosures, compared)

    unit, digits = GHZ_MM / case.line.height, case.settings.digits
    # The deviation grows as the square of the frequency, so the scan can start well above the lowest.
    start = max(MIN_FREQ_HEIGHT, error / 1000)
    try:
        freq = first_crossing(at_frequency, error, start * unit, MAX_FREQ_HEIGHT * unit, digits)
    except ReachedAtStart as reached:
        raise AccuracyError(
            f"{compared} already errs by {percent(reached.deviation)} at {float(start * unit):.3g} Hz, "
            "where the search starts."
        ) from None
    except NeverReached as never:
        raise AccuracyError(
            f"{compared} errs by at most {percent(never.largest)} up to "
            f"{float(MAX_FREQ_HEIGHT * unit / 10**9):.4g} GHz, the highest frequency for this height."
        ) from None
    inputs = case.inputs(without=("freq", "engine", "eta0"))
    inputs |= {"error": error, "quantity": compared}
    quantities = (("freq", Quantity.rounded(freq, digits, "estimated", "Hz")),)
    return Result(line="microstrip", given=tuple(inputs.items()), bare_lengths=False, quantities=quantities)
