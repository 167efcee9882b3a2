"""The width or gap that gives a target impedance, and the line's results at that size."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from refimpl.lines.derive import Solved, solve, solve_impedance
from refimpl.lines.methods import check_limits
from refimpl.lines.request import Request
from refimpl.lines.searches.crossing import peak_of, rounded
from refimpl.lines.searches.root import Root
from refimpl.lines.solver import Solver
from refimpl.model.accuracy import MESHED_MAX_DIGITS_WITH, TooCoarse, refine
from refimpl.model.errors import AccuracyError, InputError, LeakError
from refimpl.model.exact import brief
from refimpl.model.keys import split_mode
from refimpl.model.quantity import ENCLOSED_EXTRA_DIGITS, Enclosure

MAX_DIGITS = 100
_OCTAVES = 30
_STEPS_IN_OCTAVE = 8
_EDGE_STEPS = 14
_LEAK_EDGE_STEPS = 6
# Where a typical size leaks, these powers of 4 times it are tried.
_LEAK_STEPS = (0, -1, 1, -2, 2, -3)
_SCAN_PLACES, _MESHED_SCAN_PLACES = 7, 2
_MOST_TRIES = 4


class _Found(NamedTuple):
    """`enclosures` are what must have the digits."""

    results: dict[str, Enclosure]
    enclosures: dict[str, Enclosure]


with_any_size = Request.with_any_size


def check_search(request: Request) -> None:
    if request["digits"] > MAX_DIGITS:
        raise InputError(
            f"digits is {request['digits']}, past the limit of {MAX_DIGITS} for finding a size: ask for "
            "fewer."
        )
    _allowed_size(request)


def find_size(request: Request, solver: Solver) -> Solved:
    """The size, found on the lossless line, and each result's range over the size's ball (Lemma 13)."""
    if request.is_to_all_orders:
        return _find_lossy_size(request, solver)
    digits, lossless, name = request["digits"], request.lossless(), request.sought
    target: Fraction = request["z0"]
    key = "z_diff" if "z_diff" in request.with_any_size().result_units else "z0"
    # A mesh has few digits to spare, so its size is enclosed only to the last digit that is printed.
    spare, ease = (-1, 30) if request.is_meshed else (2, 1)

    def results_at(line: Request, wanted: int, size: Fraction) -> Mapping[str, Enclosure]:
        return solve(line.at(size), wanted, solver).enclosures

    def ratio(size: Fraction, places: int) -> Fraction:
        if request.is_meshed:
            from refimpl.engine.meshed.solve import rough_impedance

            return rough_impedance(lossless.at(size).cross_section, places + 1, request.eta0) / target
        return results_at(lossless, max(1, places - 2), size)[key].midpoint / target

    def attempt(working_digits: int) -> _Found:
        places = working_digits + spare
        for _ in range(_MOST_TRIES):
            middle = root.near(places)
            size = Enclosure(middle, middle / 10**places)
            ends = _at_ends(partial(results_at, lossless, places - 2 + root.lost_places), size)
            one, other = (Enclosure(x[key].midpoint - target, x[key].radius) for x in ends)
            if one.midpoint * other.midpoint < 0 and all(abs(x.midpoint) > x.radius for x in (one, other)):
                hulls = _hulls(ends)
                found = {name: size} | {result: _widened(result, hulls) for result in hulls}
                return _Found(
                    found, {result: x._replace(radius=x.radius / ease) for result, x in found.items()}
                )
            root.add(middle, (ends[0][key].midpoint + ends[1][key].midpoint) / 2 / target)
            root.slope /= 3
        raise TooCoarse

    ratios: dict[Fraction, Fraction] = {}
    scan = _MESHED_SCAN_PLACES if request.is_meshed else _SCAN_PLACES
    bracket = _bracket(request, key, lambda size: ratios.setdefault(size, ratio(size, scan)) * target)
    root = Root(ratio, ratios, bracket, 3 * digits + 40)
    found = refine(attempt, digits).results
    line = request.at(found[name].midpoint)
    if line.features != lossless.features:
        found = _hulls(_at_ends(partial(results_at, request, digits), found[name])) | found
    # A meshed line has no charge to draw, and no notes on other modes.
    modes = {} if request.is_meshed else solve(line.lossless(), digits, solver).modes
    return Solved({result: found[result] for result in (name, *line.result_units)}, modes)


def _find_lossy_size(request: Request, solver: Solver) -> Solved:
    """Here loss moves the impedance, so the lossy line is searched for its real part."""
    digits, name = request["digits"], request.sought
    target: Fraction = request["z0"]
    key, places = "z_diff" if len(request.with_any_size().endings) > 1 else "z0", digits + 1

    def digits_for(wanted: int) -> int:
        """A full-wave solution has one guard digit, and a proved one has more."""
        if request.is_guided:
            return min(wanted, MESHED_MAX_DIGITS_WITH["dispersion"])
        return max(1, min(wanted + 1 - ENCLOSED_EXTRA_DIGITS, MESHED_MAX_DIGITS_WITH["--rlgc"]))

    def ratio(size: Fraction, wanted: int) -> Fraction:
        return solve_impedance(request.at(size), digits_for(wanted), solver) / target

    ratios: dict[Fraction, Fraction] = {}
    bracket = _bracket(request, key, lambda x: ratios.setdefault(x, ratio(x, _MESHED_SCAN_PLACES)) * target)
    root = Root(ratio, ratios, bracket, 3 * digits + 40)
    for _ in range(_MOST_TRIES):
        middle, wanted = root.near(places), digits_for(places + root.lost_places)
        size = Enclosure(middle, 2 * middle / 10**places)
        ends = [solve(request.at(middle + side * size.radius), wanted, solver) for side in (-1, 1)]
        one, other = (x.enclosures[key] for x in ends)
        if (one.midpoint > target) != (other.midpoint > target) and all(
            abs(x.midpoint - target) > x.radius for x in (one, other)
        ):
            found = {name: size} | _hulls([x.enclosures for x in ends])
            # The digits of z0_imag count against z0. Half of each bound is left for the rounding.
            own = (x for result, x in found.items() if split_mode(result)[0] != "z0_imag")
            if all(x._replace(radius=2 * x.radius).has_digits(digits) for x in own):
                return Solved(found, ends[0].modes)
            places += 1
            continue
        root.add(middle, (one.midpoint + other.midpoint) / 2 / target)
        root.slope /= 3
    raise AccuracyError(f"the impedance does not fix the {name} to {digits} digits: ask for fewer.")


def _allows(request: Request, size: Fraction) -> bool:
    try:
        check_limits(request.at(size))
    except InputError:
        return False
    return True


def _allowed_size(request: Request) -> Fraction:
    """One within the limits, near a typical one. Close walls can leave less than an octave."""
    section = request.with_any_size().section
    substrate = sum(layer.thickness or 0 for layer in section.below if layer.er > 1)
    finite = sum(layer.thickness or 0 for layer in section.layers)
    typical = Fraction(
        request["gap"] or request["width"] or substrate or finite or (section.box_width or 4) / 4
    )
    for step in sorted(range(-_OCTAVES * _STEPS_IN_OCTAVE, _OCTAVES * _STEPS_IN_OCTAVE), key=abs):
        if _allows(request, size := typical * rounded(Fraction(2 ** (step / _STEPS_IN_OCTAVE)), 3)):
            return size
    try:
        check_limits(request.at(typical))
    except InputError as error:
        raise InputError(f"no {request.sought} is within the limits; for a typical one, {error}") from None
    return typical


def _at_ends(
    results_at: Callable[[Fraction], Mapping[str, Enclosure]], size: Enclosure
) -> list[Mapping[str, Enclosure]]:
    return [results_at(size.midpoint + side * size.radius) for side in (-1, 1)]


def _hulls(ends: list[Mapping[str, Enclosure]]) -> dict[str, Enclosure]:
    """Results at both ends of a size's ball, and between them. Only Lemma 13 says which stay between."""
    narrow, wide = ends
    return {name: _hull(narrow[name], wide[name]) for name in narrow if name in wide}


def _bracket(
    request: Request, key: str, impedance_at: Callable[[Fraction], Fraction]
) -> tuple[Fraction, Fraction]:
    """Walk the way that the impedance should go, and then the other: dispersion can turn it."""
    impedances: dict[Fraction, Fraction] = {}
    leaks: list[LeakError] = []
    name, target, allows = request.sought, request["z0"], partial(_allows, request)

    def is_bound(size: Fraction) -> bool:
        if size not in impedances and allows(size):
            try:
                impedances[size] = impedance_at(size)
            except LeakError as leak:
                leaks.append(leak)
        return size in impedances

    typical = _allowed_size(request)
    start = next(filter(is_bound, (typical * Fraction(4) ** step for step in _LEAK_STEPS)), None)
    if start is None:
        raise leaks[0]
    too_high = impedances[start] > target
    # The impedance falls as a strip widens, and rises as a gap does.
    likely = Fraction(4 if request.is_meshed else 2) ** (1 if too_high == (name == "width") else -1)
    for factor in (likely, 1 / likely):
        for size, beyond in pairwise(_walk(allows, is_bound, start, factor)):
            if (impedances[beyond] > target) != too_high:
                return size, beyond
    # Between walls the impedance turns, and the walk may have stepped over the turn.
    sizes, sign = sorted(impedances), -1 if too_high else 1
    nearest = max(range(len(sizes)), key=lambda index: sign * impedances[sizes[index]])
    if 0 < nearest < len(sizes) - 1:
        before, after = sizes[nearest - 1], sizes[nearest + 1]
        turn = peak_of(
            lambda size: sign * (impedances[size] if is_bound(size) else impedances[before]), before, after
        )
        if is_bound(turn) and (impedances[turn] > target) != too_high:
            return before, turn
    lowest, highest = (rounded(extreme(impedances.values()), 5) for extreme in (min, max))
    raise InputError(
        f"{key} of {brief(target)} ohm is out of reach, as {name}s within the limits"
        f"{' that have a bound mode' if leaks else ''} give {brief(lowest)} to {brief(highest)} ohm: aim for "
        "that range, or change another size."
    )


def _walk(
    allows: Callable[[Fraction], bool], is_bound: Callable[[Fraction], bool], size: Fraction, factor: Fraction
) -> Iterator[Fraction]:
    """From `size` by steps of `factor`, and then as near as can be to the limits or to a leak."""
    yield size
    while is_bound(size * factor):
        yield (size := size * factor)
    beyond = size * factor
    if not allows(beyond):
        *_, beyond = size, *_closing_in(allows, size, beyond, _EDGE_STEPS)
    if is_bound(beyond):
        yield beyond
    else:
        yield from _closing_in(is_bound, size, beyond, _LEAK_EDGE_STEPS)


def _closing_in(
    holds: Callable[[Fraction], bool], inside: Fraction, outside: Fraction, steps: int
) -> Iterator[Fraction]:
    for _ in range(steps):
        middle = (inside + outside) / 2
        if holds(middle):
            yield (inside := middle)
        else:
            outside = middle


def _hull(one: Enclosure, other: Enclosure) -> Enclosure:
    low = min(one.midpoint - one.radius, other.midpoint - other.radius)
    high = max(one.midpoint + one.radius, other.midpoint + other.radius)
    return Enclosure((low + high) / 2, (high - low) / 2)


def _widened(name: str, hulls: Mapping[str, Enclosure]) -> Enclosure:
    """Only what follows from n, a ratio of two monotonic capacitances, may stray from between its ends."""
    midpoint, radius = hulls[name]
    stem, ending = split_mode(name)
    air = hulls.get(f"c_air_over_eps0{ending}")
    if air is None or radius == 0 or stem not in ("n", "eps_eff", "beta", "wavelength"):
        return hulls[name]
    return Enclosure(midpoint, radius + (midpoint + radius) * 2 * air.radius / (air.midpoint - air.radius))
