"""Judging every row, with the reference sharpened only where a row needs it."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from refimpl.model.keys import causes_of, is_loss
from refimpl.model.options import Value
from refimpl.results.words import percent
from refimpl.validation.cells import EMPTY, UNRETURNED, Absent, Figure
from refimpl.validation.checks import Check, Verdict, check, digits_wanted, is_of_circuit, verdict_at
from refimpl.validation.claims import Claim, Claims, Doubt, Fault
from refimpl.validation.criteria import Criteria
from refimpl.validation.geometry import Geometry, with_rlgc
from refimpl.validation.losses import loss_objection
from refimpl.validation.model_choice import solved_as
from refimpl.validation.reference import Reference, is_radiation
from refimpl.validation.reference_store import ReferenceStore

_MAX_SHARPENINGS = 3


@dataclass(frozen=True)
class Row:
    """A row of the file, or a case. It has at least one check.

    `leak` says what becomes of a mode that is not bound, and `is_leaky` that this mode is the reference.
    `static_stand_in` says that the quasi-static line judged thick metal at a frequency. `solved` is
    the line of its reference. `line` is its type, in a table of several types. A row that `is_unread` has no
    inputs. `is_rlgc` says that the reference is the RLGC model, whether it was asked for or chosen.
    `is_guided` says that it is the full-wave solution on a mesh, which may be interpolated in frequency.
    """

    place: str
    label: str
    geometry: Geometry
    bare_lengths: bool
    checks: tuple[Check, ...]
    notes: tuple[str, ...]
    leak: str = ""
    static_stand_in: bool = False
    solved: Geometry = ()
    line: str = ""
    is_unread: bool = False
    is_leaky: bool = False
    is_rlgc: bool = False
    is_guided: bool = False
    is_interpolated: bool = False

    @property
    def inputs(self) -> dict[str, Value]:
        return dict(self.geometry)

    @property
    def verdict(self) -> Verdict:
        return max((found.verdict for found in self.checks), key=lambda verdict: verdict.severity)

    @property
    def passed(self) -> bool:
        return self.verdict.passed


def judge(claims: Claims, criteria: Criteria, references: ReferenceStore) -> tuple[Row, ...]:
    sharing: dict[Geometry, list[int]] = {}
    rows: dict[int, Row] = {}
    for index, claim in enumerate(claims.rows):
        if claim.fault:
            rows[index] = _unread(claim, claim.fault)
        else:
            results = [*claim.figures, *dict(claim.blurred)]
            sharing.setdefault(solved_as(claim.geometry, results, criteria), []).append(index)
    wanted = dict.fromkeys(sharing, criteria.digits)
    for _ in range(1 + _MAX_SHARPENINGS):
        references.compute(wanted)
        asked, wanted = wanted, {}
        for geometry, digits in asked.items():
            reference = references.get(geometry)
            judged = {
                index: _row(claims.rows[index], geometry, reference, criteria, claims.unmodelled)
                for index in sharing[geometry]
            }
            rows |= judged
            checks = (found for row in judged.values() for found in row.checks)
            more = max((digits_wanted(found, criteria.tolerance, reference) for found in checks), default=0)
            if more > reference.digits >= digits:
                wanted[geometry] = more
    rows |= _with_quasi_tem_spared(rows, criteria, references)
    # A row whose only results are blurred has nothing to show unless one fails.
    return tuple(rows[index] for index in range(len(claims.rows)) if rows[index].checks)


def _with_quasi_tem_spared(
    rows: Mapping[int, Row], criteria: Criteria, references: ReferenceStore
) -> dict[int, Row]:
    """Most tables of R, L, G and C are of the quasi-TEM model. One that is right in it is not to blame."""

    def is_suspect(found: Check) -> bool:
        return found.verdict is Verdict.FAIL and is_of_circuit(found)

    def spared(found: Check, reference: Reference) -> Check:
        if not (is_suspect(found) and found.figure):
            return found
        if not check(found.quantity, found.figure, reference, criteria, "").passed:
            return found
        reason = "it fits the quasi-TEM model, which leaves out dispersion: give --rlgc to judge it by that"
        return replace(found, verdict=Verdict.NOT_JUDGED, reason=reason)

    lines = {
        index: with_rlgc(row.geometry)
        for index, row in rows.items()
        if row.is_guided and "rlgc" not in row.inputs and any(map(is_suspect, row.checks))
    }
    references.compute(dict.fromkeys(lines.values(), criteria.digits))
    return {
        index: replace(rows[index], checks=tuple(spared(x, references.get(line)) for x in rows[index].checks))
        for index, line in lines.items()
    }


def _unread(claim: Claim, fault: Fault) -> Row:
    checks = tuple(Check(name, Verdict.NOT_JUDGED, fault.reason) for name in claim.figures)
    return Row(claim.place, claim.label, claim.geometry, False, checks, (), is_unread=True)


def _doubted(found: Check, doubts: Sequence[Doubt], tolerance: Fraction) -> Check:
    """A verdict stands only if no input that was left out could turn it."""
    if doubts and found.passed and found.error is None:
        reason = f"{doubts[0].column} is left out, and could make the mode leak: {doubts[0].remedy}"
        return replace(found, verdict=Verdict.NOT_JUDGED, reason=reason)
    if not doubts or found.figure is None or found.reference is None or found.error is None:
        return found
    reach = math.inf if is_loss(found.quantity) else sum(doubt.reach for doubt in doubts)
    if not reach:
        return found
    shift, rounding = reach * float(1 + found.size), found.figure.rounding / found.base
    (nearest, _), (farthest, why) = (
        verdict_at(size, found.figure, rounding, found.doubt, tolerance, found.flaw)
        for size in (max(found.size - shift, 0), found.size + shift)
    )
    if nearest is farthest or found.verdict is Verdict.NOT_JUDGED:
        return found
    if nearest.passed and farthest.passed:
        return replace(found, verdict=farthest, reason=why)
    worst = max(doubts, key=lambda doubt: doubt.reach)
    how_far = f"by about {percent(reach, 1)}" if reach < 1 else "past the tolerance"
    reason = f"{worst.column} is left out, and could move it {how_far}: {worst.remedy}"
    return replace(
        found, verdict=Verdict.NOT_JUDGED, reason=reason, doubt=found.doubt + Fraction(min(reach, 1))
    )


def _is_due(name: str, figure: Figure | Absent, reference: Reference, objection: str) -> bool:
    """A table that mixes kinds of row, such as static and full-wave, is empty where a result does not exist.

    A loss that does not exist may also be written as zero.
    """
    if reference.failure:
        return True
    truth = reference.quantity(name, "pi")
    has_none = is_loss(name) and (
        truth is None or not (truth.decimal or (reference.is_guided and truth.decimal_radius))
    )
    # A loss that the line has, and that the solution on a mesh does not set apart, is not zero.
    has_none &= not (reference.is_guided and truth is None and not objection)
    if figure in (EMPTY, UNRETURNED):
        return reference.expects(name) and not (objection or has_none)
    # Zero is a claim about radiation, wherever the reference or the thin line knows of that.
    if (is_radiation(name) and not objection) or ("leaky" in causes_of(name) and reference.radiates(name)):
        return True
    return not (has_none and isinstance(figure, Figure) and abs(figure.value) <= figure.rounding)


def _row(
    claim: Claim, solved: Geometry, reference: Reference, criteria: Criteria, unmodelled: Collection[str]
) -> Row:
    objections = {name: loss_objection(name, claim.geometry, reference, unmodelled) for name in claim.figures}
    due = {name: x for name, x in claim.figures.items() if _is_due(name, x, reference, objections[name])}
    checks = tuple(
        _doubted(check(name, figure, reference, criteria, objections[name]), claim.doubts, criteria.tolerance)
        for name, figure in (due or claim.figures).items()
    )
    blurred = (
        check(name, figure, reference, criteria, loss_objection(name, claim.geometry, reference, unmodelled))
        for name, figure in claim.blurred
    )
    checks += tuple(
        _doubted(x, claim.doubts, criteria.tolerance) for x in blurred if x.verdict is Verdict.FAIL
    )
    is_compared = any(x.error is not None for x in checks)
    return Row(
        claim.place,
        claim.label,
        claim.geometry,
        claim.bare_lengths,
        checks,
        reference.notes,
        reference.leak,
        is_compared and reference.thin is not None and not reference.is_rlgc,
        solved,
        is_leaky=reference.is_leaky,
        is_rlgc=is_compared and reference.is_rlgc,
        is_guided=reference.is_guided,
        is_interpolated=reference.is_interpolated,
    )
