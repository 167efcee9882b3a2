"""The reference for each distinct line, computed once. A line that fails does not stop the others."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from refimpl.lines.batch import Job, running
from refimpl.lines.jobs import line_jobs
from refimpl.lines.solver import Solver
from refimpl.model.errors import InputError, LeakError, RefimplError
from refimpl.results.progress import tracked
from refimpl.results.result import Result
from refimpl.validation.criteria import Criteria
from refimpl.validation.geometry import (
    Geometry,
    frequency_of,
    is_plain,
    request_for,
    static_line,
    without_thickness,
)
from refimpl.validation.leaks import leak_from_the_start, standing_in
from refimpl.validation.reference import Reference


@dataclass(frozen=True, kw_only=True, repr=False)
class _Unsolved(Result):
    """An error as an answer, so that it ends no batch."""

    error: RefimplError


class ReferenceStore:
    def __init__(self, criteria: Criteria, workers: object = None, progress: bool = False) -> None:
        self._criteria, self._workers, self._progress = criteria, workers, progress
        self._known: dict[Geometry, Reference] = {}
        # The lines that their static values stand in for, and why.
        self._leaks: dict[Geometry, str] = {}

    def get(self, geometry: Geometry) -> Reference:
        if self._is_thick_wave(geometry):
            return self._of_thick_wave(geometry)
        if geometry not in self._known and geometry not in self._leaks:
            self.compute({geometry: self._criteria.digits})
        if geometry in self._leaks:
            return standing_in(self._known[static_line(geometry)], geometry, self._leaks[geometry])
        return self._known[geometry]

    def compute(self, wanted: Mapping[Geometry, int]) -> None:
        """Solve each line to its digits, unless it is known to as many."""
        lines: list[tuple[Geometry, int]] = []
        for geometry, digits in wanted.items():
            if self._is_thick_wave(geometry):
                thin, enough = without_thickness(geometry), self._criteria.digits
                lines += [(static_line(geometry), digits), (static_line(thin), enough), (thin, enough)]
            else:
                lines.append((geometry, digits))
        self._compute(_most_of_each(lines))

    def _compute(self, wanted: Mapping[Geometry, int]) -> None:
        for geometry in wanted:
            is_new = geometry not in self._known and geometry not in self._leaks
            if (
                is_new
                and self._may_stand_in(geometry)
                and (leak := leak_from_the_start(self._criteria.kind, geometry))
            ):
                self._leaks[geometry] = leak
        self._solve({line: digits for line, digits in wanted.items() if line not in self._leaks})
        self._solve(_most_of_each((static_line(x), wanted[x]) for x in wanted if x in self._leaks))

    def _of_thick_wave(self, geometry: Geometry) -> Reference:
        static, thin = self.get(static_line(geometry)), without_thickness(geometry)
        if static.failure:
            return static
        if (wave := self.get(thin)).leak:
            return standing_in(static, geometry, wave.leak)
        thin_static = standing_in(self.get(static_line(thin)), thin)
        return standing_in(static, geometry)._replace(thin=(thin_static, wave))

    def _is_quasi_tem_wave(self, geometry: Geometry) -> bool:
        """Whether this is, at a frequency, the mode that starts from the static one."""
        is_other = not dict(geometry).keys().isdisjoint(("mode", "quasi_static"))
        return frequency_of(geometry) > 0 and self._criteria.kind.has_static_mode and not is_other

    def _is_thick_wave(self, geometry: Geometry) -> bool:
        return "thickness" in dict(geometry) and self._is_quasi_tem_wave(geometry)

    def _may_stand_in(self, geometry: Geometry) -> bool:
        return self._is_quasi_tem_wave(geometry) and not is_plain(self._criteria.kind, geometry)

    def _solve(self, wanted: Mapping[Geometry, int]) -> None:
        jobs: dict[Geometry, Job[Result]] = {}
        kind, asked = self._criteria.kind, dict(wanted)
        # In this order a sweep's frequencies are neighbours, and each root starts from the one before.
        for geometry in sorted(
            wanted, key=lambda line: [x if isinstance(x, Fraction) else 0 for _, x in line]
        ):
            try:
                request = request_for(kind, geometry, wanted[geometry], self._criteria.eta0)
                digits = asked[geometry] = request["digits"]
                if geometry in self._known and self._known[geometry].digits >= digits:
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
            running(list(jobs.values()), self._workers, warm=True) as answers,
            tracked(len(jobs), self._progress and len(jobs) > 1) as advance,
        ):
            for geometry, answer in zip(jobs, answers, strict=True):
                if not isinstance(answer, _Unsolved):
                    self._known[geometry] = Reference(dict(answer.quantities), asked[geometry], answer.notes)
                # Fewer digits, if they were reached before, still stand.
                elif geometry not in self._known:
                    self._record_failure(geometry, wanted[geometry], answer.error)
                advance()

    def _record_failure(self, geometry: Geometry, digits: int, error: RefimplError) -> None:
        leaks = isinstance(error, LeakError) and not is_plain(self._criteria.kind, geometry)
        leak = error.fate if isinstance(error, LeakError) and leaks else ""
        if leaks and self._may_stand_in(geometry):
            self._leaks[geometry] = leak
        else:
            self._known[geometry] = Reference({}, digits, failure=str(error), refused=leaks, leak=leak)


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
