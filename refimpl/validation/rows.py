"""Judging every row, with the reference sharpened only where a row needs it."""

from collections.abc import Collection
from dataclasses import dataclass

from refimpl.model.keys import is_loss, split_mode
from refimpl.model.options import Value
from refimpl.validation.cells import EMPTY, UNRETURNED, Absent, Figure
from refimpl.validation.checks import Check, Verdict, check, digits_wanted
from refimpl.validation.claims import Claim, Claims
from refimpl.validation.criteria import Criteria
from refimpl.validation.geometry import (
    Geometry,
    frequency_of,
    without,
    without_dispersion,
    without_frequency,
    without_loss,
)
from refimpl.validation.losses import loss_objection
from refimpl.validation.reference import Reference
from refimpl.validation.reference_store import ReferenceStore, check_lines

_MAX_SHARPENINGS = 3


@dataclass(frozen=True)
class Row:
    """A row of the file, or a case. It has at least one check.

    `leak` says what becomes of a mode that is not bound. `static_stand_in` says that the quasi-static line
    judged the row, for that reason or because its metal is thick. `solved` is the line of its reference.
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
    for index, claim in enumerate(claims.rows):
        sharing.setdefault(_solved_as(claim, criteria), []).append(index)
    check_lines(sharing)
    rows: dict[int, Row] = {}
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
            more = max(digits_wanted(x, criteria.tolerance) for row in judged.values() for x in row.checks)
            if more > reference.digits >= digits:
                wanted[geometry] = more
    return tuple(rows[index] for index in range(len(claims.rows)))


def _solved_as(claim: Claim, criteria: Criteria) -> Geometry:
    """The simplest line that has the claim's results. To first order, loss changes no other result."""
    line, has_losses = claim.geometry, any(map(is_loss, claim.figures))
    inputs = dict(line)
    if not has_losses:
        line = without_loss(line)
    elif not (frequency_of(line) and "thickness" in inputs):
        line = without(line, "conductivity")
    if not (criteria.quasi_static or "quasi_static" in inputs):
        return line
    needs_freq = has_losses or any(split_mode(name)[0] in ("beta", "wavelength") for name in claim.figures)
    return without_dispersion(line) if needs_freq and frequency_of(line) else without_frequency(line)


def _is_due(name: str, figure: Figure | Absent, reference: Reference, objection: str) -> bool:
    """A table that mixes kinds of row, such as static and full-wave, is empty where a result does not exist.

    A loss that does not exist may also be written as zero.
    """
    if reference.failure:
        return True
    if figure in (EMPTY, UNRETURNED):
        return reference.expects(name) and not objection
    truth = reference.quantities.get(name)
    has_none = is_loss(name) and (truth is None or not truth.decimal)
    return not (has_none and isinstance(figure, Figure) and not figure.value)


def _row(
    claim: Claim, solved: Geometry, reference: Reference, criteria: Criteria, unmodelled: Collection[str]
) -> Row:
    objections = {name: loss_objection(name, claim.geometry, reference, unmodelled) for name in claim.figures}
    due = {name: x for name, x in claim.figures.items() if _is_due(name, x, reference, objections[name])}
    checks = tuple(
        check(name, figure, reference, criteria, objections[name])
        for name, figure in (due or claim.figures).items()
    )
    stood_in = reference.stands_in and (bool(reference.leak) or any(x.error is not None for x in checks))
    return Row(
        claim.place,
        claim.label,
        claim.geometry,
        claim.bare_lengths,
        checks,
        reference.notes,
        reference.leak,
        stood_in,
        solved,
    )
