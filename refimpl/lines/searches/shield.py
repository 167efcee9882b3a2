"""The smallest shield that stands in for the open line: the question of the paper's Table 2."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial

from refimpl.lines.batch import Job
from refimpl.lines.derive import solve
from refimpl.lines.limits import MAX_WIDTH_OVER_WALL_GAP, PAPER_MAX_BOX_OVER_HEIGHT
from refimpl.lines.methods import model_of
from refimpl.lines.request import Request
from refimpl.lines.searches.crossing import NeverReached, ReachedAtStart, first_crossing
from refimpl.lines.searches.deviation import check_paper_search, deviation
from refimpl.lines.solver import Solver
from refimpl.model.errors import AccuracyError, InputError
from refimpl.model.options import OPTIONS
from refimpl.model.quantity import Enclosure, Quantity, Status
from refimpl.results.result import Result
from refimpl.results.words import percent

_SIZES = {"width": ("box_width",), "height": ("box_height",), "both": ("box_width", "box_height")}


def shield_jobs(requests: Sequence[Request]) -> list[Job[Result]]:
    for request in requests:
        for size in _SIZES[request["find"]]:
            if request[size] is not None:
                raise InputError(f"{OPTIONS[size].words} is what the search finds, so leave it out.")
        check_paper_search(request, "a shield")
    return [partial(_search, request) for request in requests]


def _search(request: Request, solver: Solver) -> Result:
    width, height, digits, compared = (request[name] for name in ("width", "height", "digits", "quantity"))
    sought, unshielded = _SIZES[request["find"]], request.changed(box_width=None, box_height=None)
    open_line = cache(lambda wanted: solve(unshielded, wanted, solver).enclosures)

    def box_at(gap: Fraction) -> dict[str, Fraction]:
        sizes = {"box_width": width + 2 * gap, "box_height": height + gap}
        return {name: sizes[name] for name in sought}

    def at_gap(gap: Fraction, wanted: int) -> Enclosure:
        shielded = solve(request.changed(**box_at(gap)), wanted, solver)
        return deviation(shielded.enclosures, open_line(wanted), compared)

    largest = PAPER_MAX_BOX_OVER_HEIGHT * height
    widest = (largest - width) / 2 if "box_width" in sought else largest - height
    try:
        gap = first_crossing(at_gap, request["error"], widest, width / MAX_WIDTH_OVER_WALL_GAP, digits)
    except ReachedAtStart as reached:
        raise AccuracyError(
            f"even the largest box, {PAPER_MAX_BOX_OVER_HEIGHT} times the height, errs by "
            f"{percent(abs(reached.deviation), 3)} in {compared}: allow a larger --error, or leave out the "
            "size of the box that you gave."
        ) from None
    except NeverReached as never:
        raise AccuracyError(
            f"every box down to width/{MAX_WIDTH_OVER_WALL_GAP} from the strip errs by less in {compared}, "
            f"{percent(never.largest, 3)} at most: ask for a smaller --error."
        ) from None

    # Static nZ is η0/C in air, which only rises as the shield recedes, so there is no other crossing.
    is_monotonic = compared == "nz" and not request["freq"] and request["order"] is None
    status: Status = "proved" if is_monotonic else "estimated"
    low, high = (box_at(gap.midpoint + side * gap.radius) for side in (-1, 1))
    found = {name: Enclosure((low[name] + high[name]) / 2, (high[name] - low[name]) / 2) for name in sought}
    unit = "" if request.bare_lengths else "m"
    return Result(
        **request.heading(without=(*sought, "engine", "eta0")),
        model=model_of(request),
        quantities=tuple((name, Quantity.rounded(x, digits, status, unit)) for name, x in found.items()),
    )
