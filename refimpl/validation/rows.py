"""Judging every row, with the reference sharpened only where a row needs it."""

from collections.abc import Sequence
from dataclasses import dataclass

from refimpl.validation.cells import EMPTY, UNRETURNED
from refimpl.validation.checks import Check, Verdict, check, digits_wanted
from refimpl.validation.claims import Claim
from refimpl.validation.criteria import Criteria
from refimpl.validation.inputs import Geometry, Value, without_frequency
from refimpl.validation.reference import Reference
from refimpl.validation.references import References, check_lines

_MAX_SHARPENINGS = 3


@dataclass(frozen=True)
class Row:
    """A row of the file, or a case. It has at least one check.

    `leak` says what becomes of a mode that is not bound, and `static_stand_in` that the row was therefore
    judged by the quasi-static line.
    """

    place: str
    label: str
    geometry: Geometry
    bare_lengths: bool
    checks: tuple[Check, ...]
    notes: tuple[str, ...]
    leak: str = ""
    static_stand_in: bool = False

    @property
    def inputs(self) -> dict[str, Value]:
        return dict(self.geometry)

    @property
    def verdict(self) -> Verdict:
        return max((found.verdict for found in self.checks), key=lambda verdict: verdict.rank)

    @property
    def passed(self) -> bool:
        return self.verdict.passed


def solved_as(geometry: Geometry, criteria: Criteria) -> Geometry:
    return without_frequency(geometry) if criteria.quasi_static else geometry


def judge(claims: Sequence[Claim], criteria: Criteria, references: References) -> tuple[Row, ...]:
    sharing: dict[Geometry, list[int]] = {}
    for index, claim in enumerate(claims):
        sharing.setdefault(solved_as(claim.geometry, criteria), []).append(index)
    check_lines(sharing)
    rows: dict[int, Row] = {}
    wanted = dict.fromkeys(sharing, criteria.digits)
    for _ in range(1 + _MAX_SHARPENINGS):
        references.compute(wanted)
        asked, wanted = wanted, {}
        for geometry, digits in asked.items():
            reference = references.get(geometry)
            judged = {index: _row(claims[index], reference, criteria) for index in sharing[geometry]}
            rows |= judged
            more = max(digits_wanted(x, criteria.tolerance) for row in judged.values() for x in row.checks)
            if more > reference.digits >= digits:
                wanted[geometry] = more
    return tuple(rows[index] for index in range(len(claims)))


def _row(claim: Claim, reference: Reference, criteria: Criteria) -> Row:
    # A table that mixes kinds of row, such as static and full-wave, is empty where a result does not exist.
    due = {
        name: figure
        for name, figure in claim.figures.items()
        if figure not in (EMPTY, UNRETURNED) or reference.failure or reference.expects(name)
    }
    checks = tuple(
        check(name, figure, reference, criteria) for name, figure in (due or claim.figures).items()
    )
    stood_in = bool(reference.leak and reference.quantities)
    return Row(
        claim.place,
        claim.label,
        claim.geometry,
        claim.bare_lengths,
        checks,
        reference.notes,
        reference.leak,
        stood_in,
    )
