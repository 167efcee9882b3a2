"""The reference for each distinct line, computed once. A line that fails does not stop the others."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from refimpl.lines.batch import Job, running
from refimpl.lines.solver import Solver
from refimpl.model.errors import InputError, RefimplError
from refimpl.model.quantity import Enclosure, Quantity
from refimpl.results.progress import tracked
from refimpl.results.result import Result
from refimpl.validation.criteria import Criteria
from refimpl.validation.inputs import Geometry
from refimpl.validation.kinds import split_mode
from refimpl.validation.limits import MAX_LINES


class Reference(NamedTuple):
    """With no quantities, `failure` says why: the line was `refused`, or else its digits were not reached."""

    quantities: Mapping[str, Quantity]
    digits: int
    notes: tuple[str, ...] = ()
    failure: str = ""
    refused: bool = False

    def quantity(self, name: str, impedance: str) -> Quantity | None:
        """What a user's `name` is held against, if this kind of solution has it."""
        found = self.quantities
        if "z0_pi" not in found:
            # The definitions of impedance agree in the quasi-static limit.
            stem, mode = split_mode(name)
            return found.get("z0" + mode if stem in ("z0_pi", "z0_pv", "z0_vi") else name)
        chosen = found[f"z0_{impedance}"]
        if name == "z0_over_eta0" and chosen != found["z0"]:
            parts = (found[name], chosen, found["z0"])
            a, b, c = (Fraction(part.decimal) for part in parts)
            spread = 2 * sum(Fraction(part.decimal_radius) / Fraction(part.decimal) for part in parts)
            return Quantity.rounded(Enclosure(a * b / c, a * b / c * spread), self.digits, chosen.status)
        return chosen if name == "z0" else found.get(name)


def check_lines(geometries: Iterable[Geometry]) -> None:
    if len(set(geometries)) > MAX_LINES:
        raise InputError(f"there are more distinct lines than the limit of {MAX_LINES}: split them up.")


def without_frequency(geometry: Geometry) -> Geometry:
    return tuple((name, Fraction(0) if name == "freq" else value) for name, value in geometry)


class References:
    def __init__(self, criteria: Criteria, workers: object = None, progress: bool = False) -> None:
        self._criteria, self._workers, self._progress = criteria, workers, progress
        self._known: dict[Geometry, Reference] = {}

    def get(self, geometry: Geometry) -> Reference:
        if geometry not in self._known:
            self.compute({geometry: self._criteria.digits})
        return self._known[geometry]

    def compute(self, wanted: Mapping[Geometry, int]) -> None:
        """Solve each line to its digits, unless it is known to as many."""
        jobs: dict[Geometry, Job[Result]] = {}
        # In this order a sweep's frequencies are neighbours, and each root starts from the one before.
        for geometry in sorted(
            wanted, key=lambda line: [x if isinstance(x, Fraction) else 0 for _, x in line]
        ):
            digits = wanted[geometry]
            if geometry in self._known and self._known[geometry].digits >= digits:
                continue
            try:
                job = self._criteria.kind.job(geometry, digits, self._criteria.eta0)
            except InputError as error:
                self._known.setdefault(geometry, Reference({}, digits, failure=str(error), refused=True))
            else:
                jobs[geometry] = partial(_attempt, job)
        if not jobs:
            return
        with (
            running(list(jobs.values()), self._workers, warm=True) as answers,
            tracked(len(jobs), self._progress and len(jobs) > 1) as advance,
        ):
            for geometry, answer in zip(jobs, answers, strict=True):
                if answer.quantities:
                    self._known[geometry] = Reference(dict(answer.quantities), wanted[geometry], answer.notes)
                else:
                    # Fewer digits, if they were reached before, still stand.
                    self._known.setdefault(geometry, Reference({}, wanted[geometry], failure=answer.notes[0]))
                advance()


def _attempt(job: Job[Result], solver: Solver) -> Result:
    try:
        return job(solver)
    except RefimplError as error:
        return Result(line="", given=(), bare_lengths=False, notes=(str(error),), quantities=())
