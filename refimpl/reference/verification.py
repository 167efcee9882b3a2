"""Computing a set's cases again, and saying which disagree."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from refimpl.lines.workers import read_workers
from refimpl.model.options import OPTIONS
from refimpl.reference.case import Case, Failure, Query
from refimpl.reference.catalogue import Source, locate
from refimpl.reference.comparison import Objection, Verdict, inconsistencies, objections
from refimpl.reference.conventions import misstatements
from refimpl.reference.golden_set import GoldenSet
from refimpl.reference.loading import read_set
from refimpl.reference.pool import on_cores
from refimpl.reference.solving import solve, versions
from refimpl.reference.text import printable
from refimpl.results.progress import tracked
from refimpl.results.words import counted

# The most that the engine's limits allow are used.
_EXTRA_DIGITS = (3, 1, 0)


@dataclass(frozen=True)
class Finding:
    """The verdict on one case: "agrees", "disagrees" or "not checked"."""

    id: str
    label: str
    verdict: Verdict
    reasons: tuple[str, ...]


@dataclass(frozen=True, repr=False)
class Verification:
    """`faults` are those of the set as a whole, such as its checksum. `total` counts all its cases."""

    name: str
    total: int
    faults: tuple[str, ...]
    findings: tuple[Finding, ...]

    @property
    def disagreeing(self) -> tuple[Finding, ...]:
        return self._with("disagrees")

    @property
    def not_checked(self) -> tuple[Finding, ...]:
        return self._with("not checked")

    @property
    def passed(self) -> bool:
        """Whether every case asked for was computed again, and agrees."""
        return not (self.faults or self.disagreeing or self.not_checked)

    def to_dict(self) -> dict[str, Any]:
        return {
            "schema": 1,
            "name": self.name,
            "passed": self.passed,
            "total": self.total,
            "faults": list(self.faults),
            "cases": [{"id": x.id, "verdict": x.verdict, "reasons": list(x.reasons)} for x in self.findings],
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    def _with(self, verdict: Verdict) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.verdict == verdict)

    def __bool__(self) -> bool:
        """So that `assert verify(...)` can fail."""
        return self.passed

    def __repr__(self) -> str:
        outcome = "passed" if self.passed else "FAILED" if self.faults or self.disagreeing else "incomplete"
        counts = {
            "agree": len(self._with("agrees")),
            "disagree": len(self.disagreeing),
            "not checked": len(self.not_checked),
            "outside the sample": self.total - len(self.findings),
        }
        tally = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
        because = f": {'; '.join(self.faults)}" if self.faults else ""
        lines = [
            f"{x.verdict}: {x.id} ({x.label}): {'; '.join(x.reasons)}"
            for x in (*self.not_checked, *self.disagreeing)
        ]
        lines.append(f"{self.name}: {outcome}{because}. Of {counted(self.total, 'case')}, {tally}.")
        return "\n".join(map(printable, lines))


def verify_set(
    source: Source, sample: object, seed: object, engine: str | None, workers: object, progress: bool
) -> Verification:
    engine = None if engine is None else OPTIONS["engine"].one(engine).value
    count = read_workers(workers)
    golden, intact = read_set(locate(source, ".json"))
    chosen = {case.id: case for case in golden.sample(len(golden) if sample is None else sample, seed)}

    # What needs no solving is checked for every case, in the sample or not.
    raised: dict[str, list[Objection]] = {case.id: [] for case in golden}
    for case in golden:
        raised[case.id] += (
            Objection("disagrees", x) for x in inconsistencies(case, golden.conventions["eta0"])
        )
    for repeated in (key for key, times in Counter(case.id for case in golden).items() if times > 1):
        raised[repeated].append(Objection("disagrees", "its id appears more than once"))

    requests = [replace(Query(**case.asked()), engine=engine or case.engine) for case in chosen.values()]
    same_versions = golden.versions == dict(versions())
    running = on_cores(_solve_finer, requests, count)
    with running as arriving, tracked(len(requests), progress, "Verifying") as advance:
        for fresh in arriving:
            if isinstance(fresh, Failure):
                raised[fresh.id].append(Objection("not checked", fresh.error.rstrip(".")))
            else:
                raised[fresh.id] += objections(chosen[fresh.id], fresh, same_versions)
            advance()

    findings = [_finding(case, raised[case.id]) for case in golden if case.id in chosen or raised[case.id]]
    findings += [
        _finding(x, [Objection("not checked", f"it has no values, as {x.error.rstrip('.')}")])
        for x in golden.failures
    ]
    total = len(golden) + len(golden.failures)
    return Verification(golden.name, total, tuple(_faults(golden, intact)), tuple(findings))


def _solve_finer(request: Query) -> Case | Failure:
    """To more digits than were stored, so that the stored ball must hold the whole of the new one."""
    for extra in _EXTRA_DIGITS:
        outcome = solve(replace(request, digits=request.digits + extra))
        if isinstance(outcome, Case):
            break
    return outcome


def _finding(case: Query, raised: list[Objection]) -> Finding:
    verdicts = {objection.verdict for objection in raised}
    verdict: Verdict = "disagrees" if "disagrees" in verdicts else "not checked" if raised else "agrees"
    return Finding(case.id, case.label, verdict, tuple(x.reason for x in raised if x.verdict == verdict))


def _faults(golden: GoldenSet, intact: bool) -> Iterator[str]:
    if not intact:
        yield "the content does not match the checksum"
    yield from misstatements(golden.conventions, golden.cases)
