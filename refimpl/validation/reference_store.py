"""The reference for each distinct line, computed once. A line that fails does not stop the others."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from refimpl.lines.batch import Job, running
from refimpl.lines.jobs import line_jobs
from refimpl.lines.metals import inner_dispersion
from refimpl.lines.request import Request
from refimpl.lines.solver import Solver
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import InputError, LeakError, RefimplError
from refimpl.model.notes import Code, Note, has_code
from refimpl.results.progress import tracked
from refimpl.results.result import Result
from refimpl.validation.criteria import Criteria
from refimpl.validation.dispersion import is_negligible
from refimpl.validation.geometry import (
    Geometry,
    frequency_of,
    has_thin_twin,
    losses_of,
    request_for,
    static_line,
    thin_twin,
    with_leaky,
    with_rlgc,
    without,
)
from refimpl.validation.interpolation import interpolated
from refimpl.validation.model_choice import asks_for_rlgc, is_guided, needs_rlgc, prefers_rlgc
from refimpl.validation.reference import Reference
from refimpl.validation.stand_in import standing_in

_NO_DISPERSION = (
    "the reference has no dispersion for this line: give --rlgc or --quasi-static to judge without it"
)
# Each digit of the RLGC model is dear, and its radius is under a hundredth of the last one asked for.
# So it is with the full-wave solution on a mesh.
_SPARED_DIGITS, _RLGC_FEWEST_DIGITS, _GUIDED_FEWEST_DIGITS = 2, 4, 3


@dataclass(frozen=True, kw_only=True, repr=False)
class _Unsolved(Result):
    """An error as an answer, so that it ends no batch."""

    error: RefimplError


class ReferenceStore:
    def __init__(self, criteria: Criteria, workers: object = None, progress: bool = False) -> None:
        self._criteria, self._workers, self._progress = criteria, workers, progress
        self._known: dict[Geometry, Reference] = {}
        self._sweeper = Solver()
        # For a line without its frequency, the lowest at which the RLGC model was found not to do.
        self._dispersive_from: dict[Geometry, Fraction] = {}

    def get(self, geometry: Geometry) -> Reference:
        if not self._is_guided(geometry):
            if self._chooses_rlgc(geometry):
                return self._of_chosen_rlgc(geometry)
            if self._is_thick_wave(geometry):
                return self._of_thick_wave(geometry)
        if geometry not in self._known:
            self.compute({geometry: self._criteria.digits})
        return self._known[geometry]

    def get_cheaply(self, geometry: Geometry) -> Reference:
        """For a line that is only a guess. A leak is slow to follow on one over a wavelength wide."""
        is_dear = geometry not in self._known and _follows_leak(geometry) and self._is_wide(geometry)
        return self.get(with_leaky(geometry, False) if is_dear else geometry)

    def _is_wide(self, geometry: Geometry) -> bool:
        try:
            section = request_for(self._criteria.kind, geometry, 1, self._criteria.eta0).section
        except InputError:
            return False
        return (section.active_size * frequency_of(geometry) / SPEED_OF_LIGHT) ** 2 * section.highest_er > 1

    def compute(self, wanted: Mapping[Geometry, int]) -> None:
        """Solve each line to its digits, unless it is known to as many."""
        lines: list[tuple[Geometry, int]] = []
        guided = {line: wanted[line] for line in sorted(wanted, key=frequency_of) if self._is_guided(line)}
        self._interpolate(guided)
        self._solve(guided)
        for geometry, digits in wanted.items():
            if geometry in guided:
                continue
            is_chosen = self._chooses_rlgc(geometry)
            if has_thin_twin(geometry) and (is_chosen or self._is_thick_wave(geometry)):
                thin, enough = thin_twin(geometry), self._criteria.digits
                lines += [(static_line(thin), enough), (thin, enough)]
                geometry = geometry if is_chosen else static_line(geometry)
            lines.append((with_rlgc(geometry) if is_chosen else geometry, digits))
        most = _most_of_each(lines)
        for is_rlgc in (False, True):
            self._solve({line: digits for line, digits in most.items() if asks_for_rlgc(line) == is_rlgc})
        self._fall_back({line: digits for line, digits in most.items() if self._is_lost(line)})

    def _is_guided(self, geometry: Geometry) -> bool:
        """Whether the full-wave solution on a mesh is the reference. The RLGC model goes first if it can."""
        if not is_guided(geometry, self._criteria):
            return False
        if not self._chooses_rlgc(geometry):
            return True
        line, freq = without(geometry, "freq"), frequency_of(geometry)
        if freq < self._dispersive_from.get(line, math.inf):
            if is_negligible(self._weighed(Reference({}, 0), geometry), self._criteria):
                return False
            self._dispersive_from[line] = freq
        return True

    def _interpolate(self, wanted: Mapping[Geometry, int]) -> None:
        """Fill in what it can of each line's sweep, which is in order of frequency."""
        sweeps: dict[Geometry, dict[Fraction, Geometry]] = {}
        for geometry, digits in wanted.items():
            if geometry not in self._known or self._known[geometry].digits < digits:
                sweeps.setdefault(without(geometry, "freq"), {})[frequency_of(geometry)] = geometry
        for sweep in sweeps.values():
            freqs, digits = list(sweep), max(wanted[x] for x in sweep.values())
            # Every limit that depends on the frequency is an upper one.
            del freqs[bisect_left([*sweep.values()], True, key=partial(self._is_refused, digits=digits)) :]
            found = interpolated(freqs, partial(self._solved_at, sweep, digits))
            self._known |= {sweep[freq]: reference for freq, reference in found.items()}

    def _is_refused(self, geometry: Geometry, digits: int) -> bool:
        try:
            line_jobs([self._request(geometry, digits)[0]])
        except InputError:
            return True
        return False

    def _solved_at(
        self, sweep: Mapping[Fraction, Geometry], digits: int, freqs: Sequence[Fraction]
    ) -> list[Reference]:
        points = [sweep[freq] for freq in freqs]
        self._solve(dict.fromkeys(points, digits))
        return [self._known[x] for x in points]

    def _of_thick_wave(self, geometry: Geometry) -> Reference:
        """For a TEM line, and under the lowest frequency of the full-wave solution."""
        static = self.get(static_line(geometry))
        return static if static.failure else self._with_thin_twin(standing_in(static, geometry), geometry)

    def _of_chosen_rlgc(self, geometry: Geometry) -> Reference:
        """Past that model's limits, another stands in if it can."""
        found = self.get(with_rlgc(geometry))
        if found.failure and not needs_rlgc(geometry):
            other = self.get((("rlgc", False), *geometry))
            how = "The line is solved full-wave" if other.is_guided else "Loss is taken to first order"
            note = Note(f"{how}, as --rlgc fails: {found.failure}", Code.UNPROVED, 0, "rlgc")
            return other._replace(notes=(note, *other.notes)) if other.quantities else other
        return found if found.failure else self._weighed(found, geometry)

    def _weighed(self, found: Reference, geometry: Geometry) -> Reference:
        """With what tells the dispersion that the RLGC model leaves out."""
        with suppress(InputError):
            request, _ = self._request(with_rlgc(geometry), self._criteria.digits)
            found = found._replace(inner_dispersion=Fraction(inner_dispersion(request)))
        return self._with_thin_twin(found, geometry) if has_thin_twin(geometry) else found

    def _with_thin_twin(self, found: Reference, geometry: Geometry) -> Reference:
        thin = thin_twin(geometry)
        wave = self.get(thin)
        return found._replace(leak=wave.leak, thin=(standing_in(self.get(static_line(thin)), thin), wave))

    def _chooses_rlgc(self, geometry: Geometry) -> bool:
        """It does where the dispersion that this leaves out can be weighed, or there is none."""
        if not (prefers_rlgc(geometry) and self._criteria.kind.has_static_mode):
            return False
        try:
            return (
                has_thin_twin(geometry)
                or request_for(self._criteria.kind, geometry, 1, self._criteria.eta0).is_tem
            )
        except InputError:
            return False

    def _is_thick_wave(self, geometry: Geometry) -> bool:
        return (
            not dict(geometry).keys().isdisjoint(("thickness", "mask"))
            and has_thin_twin(geometry)
            and _is_dominant_wave(geometry)
            and self._criteria.kind.has_static_mode
        )

    def _is_lost(self, geometry: Geometry) -> bool:
        """Whether the search that follows a mode where it leaks has failed, and nothing else was tried."""
        known = self._known[geometry]
        return _follows_leak(geometry) and bool(known.failure) and not (known.refused or known.unsound)

    def _fall_back(self, lost: Mapping[Geometry, int]) -> None:
        """The search for a bound mode tells a line that may leak from one that is merely hard to solve."""
        self._solve({with_leaky(line, False): digits for line, digits in lost.items()})
        for line in lost:
            bound = self._known[with_leaky(line, False)]
            if bound.leak or has_code(bound.notes, Code.STATIC_LEAK):
                self._known[line] = self._known[line]._replace(unsound=True, leak=bound.leak)
            elif bound.quantities and "leaky" not in dict(line):
                self._known[line] = bound

    def _solve(self, wanted: Mapping[Geometry, int]) -> None:
        jobs: dict[Geometry, Job[Result]] = {}
        asked = dict(wanted)
        # In this order a sweep's frequencies are neighbours, and each root starts from the one before.
        for geometry in sorted(
            wanted, key=lambda line: [x if isinstance(x, Fraction) else 0 for _, x in line]
        ):
            try:
                request, digits = self._request(geometry, wanted[geometry])
                asked[geometry] = digits
                if geometry in self._known and self._known[geometry].digits >= digits:
                    continue
                is_unknown = not (has_thin_twin(geometry) or is_guided(geometry, self._criteria))
                if is_unknown and _is_dominant_wave(geometry) and not request.is_tem:
                    self._known[geometry] = Reference({}, digits, failure=_NO_DISPERSION, unsound=True)
                    continue
                # The validator weighs dispersion itself, against the tolerance.
                [job] = line_jobs([request], estimate_dispersion=False)
            except InputError as error:
                refusal = Reference({}, wanted[geometry], failure=str(error), refused=True)
                self._known.setdefault(geometry, refusal)
            else:
                jobs[geometry] = partial(_attempt, job)
        if not jobs:
            return
        with (
            self._running(jobs) as answers,
            tracked(len(jobs), self._progress and len(jobs) > 1) as advance,
        ):
            for geometry, answer in zip(jobs, answers, strict=True):
                if not isinstance(answer, _Unsolved):
                    is_on_mesh = is_guided(geometry, self._criteria)
                    self._known[geometry] = _solved(answer, geometry, asked[geometry], is_on_mesh)
                # Fewer digits, if they were reached before, still stand.
                elif geometry not in self._known:
                    self._known[geometry] = _failed(answer.error, wanted[geometry])
                advance()

    def _request(self, geometry: Geometry, digits: int) -> tuple[Request, int]:
        """With the digits that it stands for."""
        kind, eta0 = self._criteria.kind, self._criteria.eta0
        if asks_for_rlgc(geometry):
            request = request_for(kind, geometry, max(_RLGC_FEWEST_DIGITS, digits - _SPARED_DIGITS), eta0)
            return request, request["digits"] + _SPARED_DIGITS
        if is_guided(geometry, self._criteria):
            line = with_leaky(
                geometry, _is_dominant_wave(geometry) and bool(dict(geometry).get("leaky", True))
            )
            request = request_for(kind, line, max(_GUIDED_FEWEST_DIGITS, digits - _SPARED_DIGITS), eta0)
            return request, request["digits"] + _SPARED_DIGITS
        request = request_for(
            kind, with_leaky(geometry, True) if _follows_leak(geometry) else geometry, digits, eta0
        )
        return request, request["digits"]

    def _running(self, jobs: Mapping[Geometry, Job[Result]]) -> AbstractContextManager[Iterator[Result]]:
        """The frequencies of one RLGC line share its meshes, which workers would each make again."""
        if all(map(asks_for_rlgc, jobs)) and len({without(line, "freq") for line in jobs}) == 1:
            return nullcontext(job(self._sweeper) for job in jobs.values())
        return running(list(jobs.values()), self._workers, warm=True)


def _is_dominant_wave(geometry: Geometry) -> bool:
    is_wave = frequency_of(geometry) > 0 and not asks_for_rlgc(geometry)
    return is_wave and dict(geometry).keys().isdisjoint(("mode", "quasi_static"))


def _follows_leak(geometry: Geometry) -> bool:
    """Unless the input says otherwise, the line's own mode is the reference, bound or not."""
    return _is_dominant_wave(geometry) and has_thin_twin(geometry) and bool(dict(geometry).get("leaky", True))


def _solved(result: Result, geometry: Geometry, digits: int, is_on_mesh: bool) -> Reference:
    from refimpl.validation.equivalent_circuit import equal_modes, with_circuit

    found, freq = dict(result.quantities), frequency_of(geometry)
    if asks_for_rlgc(geometry):
        return Reference(found | equal_modes(found, freq, digits), digits, result.notes, is_rlgc=True)
    leaks = [note for note in result.notes if has_code([note], Code.LEAKS)]
    leak = ", and ".join(map(_clause, leaks))
    if has_code(result.notes, Code.NOT_PHYSICAL):
        cause = "the mode is in the gap between leaking and being bound, where its root is not physical"
        return Reference({}, digits, failure=cause, unsound=True, leak=leak)
    if has_code(result.notes, Code.LOOSE_GROUNDS):
        cause = (
            "its grounds do not all touch, and a full-wave solution leaves them floating: add --rlgc or "
            "--quasi-static to judge it with the grounds joined"
        )
        return Reference({}, digits, failure=cause, unsound=True, leak=leak)
    notes = tuple(note for note in result.notes if note not in leaks)
    if is_on_mesh:
        found = with_circuit(found, freq, digits, losses_of(geometry))
    return Reference(found, digits, notes, leak=leak, is_guided=is_on_mesh)


def _failed(error: RefimplError, digits: int) -> Reference:
    if isinstance(error, LeakError):
        return Reference({}, digits, failure=str(error), refused=True, leak=error.fate)
    return Reference({}, digits, failure=str(error))


def _clause(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:].removesuffix(".")


def _most_of_each(lines: Iterable[tuple[Geometry, int]]) -> dict[Geometry, int]:
    most: dict[Geometry, int] = {}
    for line, digits in lines:
        most[line] = max(digits, most.get(line, 0))
    return most


def _attempt(job: Job[Result], solver: Solver) -> Result:
    try:
        return job(solver)
    except RefimplError as error:
        return _Unsolved(line="", given=(), bare_lengths=False, notes=(), quantities=(), error=error)
