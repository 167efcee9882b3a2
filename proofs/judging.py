"""Running a record's check, and the verdict that its steps earn."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from .record import Claim, Effect, Refutation, Statement
from .steps import Disagreement, Step, Steps, Undecided


class Counterexample(NamedTuple):
    where: str
    transcribed: float
    true: float


@dataclass(frozen=True)
class Judgement:
    """`verdict` is one that a record can hold, or else "undecided", "drifted" or "unsupported"."""

    verdict: str
    steps: tuple[Step, ...]
    ties: tuple[Step, ...] = ()
    rests_on: tuple[Claim, ...] = ()
    reason: str = ""
    counterexample: Counterexample | None = None
    effect: Effect | None = None


def run_check(claim: Claim, statement: Statement) -> Judgement:
    """What the check alone makes of `statement`. One numeric step is enough to forfeit "proved"."""
    steps, reason = Steps(), ""
    if claim.check is None:
        return Judgement("definition", ())
    try:
        claim.check(statement, steps)
        if not steps.taken:
            raise Undecided("the check took no step")
        verdict = "proved" if all(step.method == "symbolic" for step in steps.taken) else "checked"
    except Disagreement as found:
        verdict, reason = "refuted", str(found)
    except Undecided as found:
        verdict, reason = "undecided", str(found)
    return Judgement(verdict, tuple(steps.taken), rests_on=tuple(steps.rests_on), reason=reason)


@cache
def judge(claim: Claim) -> Judgement:
    """The check, then the tie to the code, the counterexample, and all that the check rests on."""
    found, ties = run_check(claim, claim.statement), Steps()
    verdict, reason, counterexample, effect = found.verdict, found.reason, None, None
    needed = list(found.rests_on)
    try:
        if verdict == "refuted" and claim.refutation is not None:
            counterexample = _counterexample(claim.statement, claim.refutation, ties)
            effect = claim.refutation.effect() if claim.refutation.effect else None
            needed.append(claim.refutation.correction)
        elif verdict == "refuted" == claim.verdict:
            raise Undecided("the record has no counterexample")
        if claim.tie is not None and verdict == claim.verdict:
            claim.tie(claim.statement, ties)
    except Disagreement as error:
        verdict, reason = "drifted", str(error)
    except Undecided as error:
        verdict, reason = "undecided", str(error)
    unsound = [
        other.id for other in needed if other.verdict == "refuted" or judge(other).verdict != other.verdict
    ]
    if unsound and verdict == claim.verdict:
        verdict, reason = "unsupported", f"it rests on {', '.join(unsound)}, which did not hold"
    return Judgement(verdict, found.steps, tuple(ties.taken), found.rests_on, reason, counterexample, effect)


def _counterexample(statement: Statement, refutation: Refutation, steps: Steps) -> Counterexample:
    """Terms that differ could still have equal sums, so a refutation needs whole values that differ."""
    wrong, true = refutation.value(statement), refutation.truth()
    mended = refutation.value(refutation.correction.statement)
    steps.close("the correction gives the true value in the counterexample", mended, true, 1e-6)
    if not abs(wrong - true) > 1e-4 * abs(true):
        raise Undecided("the counterexample does not tell the statement from the truth")
    return Counterexample(refutation.where, wrong, true)
