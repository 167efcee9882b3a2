"""The frequency up to which the quasi-static answer serves: the question of the paper's Table 3."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial

from refimpl.lines.batch import Job
from refimpl.lines.derive import solve
from refimpl.lines.limits import GHZ_MM, PAPER_FREQ_HEIGHT
from refimpl.lines.methods import model_of
from refimpl.lines.mode_notes import static_leak
from refimpl.lines.request import Request
from refimpl.lines.searches.crossing import NeverReached, ReachedAtStart, first_crossing
from refimpl.lines.searches.deviation import check_paper_search, deviation
from refimpl.lines.solver import Solver
from refimpl.model.errors import AccuracyError, InputError
from refimpl.model.quantity import Enclosure, Quantity
from refimpl.results.result import Result
from refimpl.results.words import percent


def validity_jobs(requests: Sequence[Request]) -> list[Job[Result]]:
    for request in requests:
        if request.bare_lengths:
            raise InputError("the answer is a frequency, so every length needs a unit, such as mm.")
        if request["freq"]:
            raise InputError("freq is what the search finds, so leave it out.")
        check_paper_search(request.changed(freq=GHZ_MM / request["height"]), "a frequency")
    return [partial(_search, request) for request in requests]


def _search(request: Request, solver: Solver) -> Result:
    if static_leak(request.section):
        raise AccuracyError(
            "under this lid the quasi-TEM mode leaks into the parallel-plate wave, so no bound mode tends to "
            "it: add walls with --box-width, or raise --box-height."
        )
    error, compared, digits = request["error"], request["quantity"], request["digits"]
    static = cache(lambda wanted: solve(request, wanted, solver).enclosures)

    def at_frequency(freq: Fraction, wanted: int) -> Enclosure:
        return deviation(
            static(wanted), solve(request.changed(freq=freq), wanted, solver).enclosures, compared
        )

    unit, (lowest, highest) = GHZ_MM / request["height"], PAPER_FREQ_HEIGHT
    # The deviation grows as the square of the frequency, so the scan can start well above the lowest.
    start, end = max(lowest, error / 1000) * unit, highest * unit
    try:
        freq = first_crossing(at_frequency, error, start, end, digits)
    except ReachedAtStart as reached:
        raise AccuracyError(
            f"{compared} already errs by {percent(abs(reached.deviation), 3)} at {float(start):.3g} Hz, "
            "where the search starts: allow a larger --error."
        ) from None
    except NeverReached as never:
        raise AccuracyError(
            f"{compared} errs by at most {percent(never.largest, 3)} up to {float(end / 10**9):.4g} GHz, the "
            "highest frequency for this height: ask for a smaller --error."
        ) from None
    return Result(
        **request.heading(without=("freq", "engine", "eta0")),
        model=model_of(request.changed(freq=freq.midpoint)),
        quantities=(("freq", Quantity.rounded(freq, digits, "estimated", "Hz")),),
    )
