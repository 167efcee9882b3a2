"""Which of a solver's losses can be compared with the reference's."""

from collections.abc import Collection
from dataclasses import replace

from refimpl.model.keys import LOSSES, causes_of, diagonal_of, is_loss, split_entry, split_mode
from refimpl.model.notes import Code, has_code
from refimpl.validation.claims import LEFT_OUT_USE, Claims, LeftOut
from refimpl.validation.criteria import Criteria
from refimpl.validation.entries import group_of
from refimpl.validation.geometry import Geometry, losses_of
from refimpl.validation.model_choice import solved_as
from refimpl.validation.reference import Reference, is_radiation
from refimpl.validation.reference_store import ReferenceStore


def without_unfounded_losses(
    claims: Claims, insisted: Collection[str], criteria: Criteria, references: ReferenceStore
) -> Claims:
    """A loss that no row gives the grounds for is left out with a note, unless nothing else is there."""
    names = dict.fromkeys(name for row in claims.rows for name in row.figures)
    losses = [name for name in names if is_loss(name) and name not in insisted]
    given = {loss for row in claims.rows for loss in losses_of(row.geometry)} if losses else set()
    # A leak is a cause of loss that no input shows.
    waiting = [name for name in losses if "leaky" in causes_of(name) and given.isdisjoint(causes_of(name))]
    lines = _references(claims, criteria, references) if waiting else []
    reasons = {
        name: why
        for name in losses
        if (why := _unfounded(name, given.union(*(_leak(name, x) for x in lines)), claims.unmodelled))
    }
    if not reasons or len(reasons) == len(names):
        return claims
    groups = {group_of(name): why for name, why in reasons.items()}
    return replace(
        claims,
        rows=tuple(
            row._replace(figures={name: x for name, x in row.figures.items() if name not in reasons})
            for row in claims.rows
        ),
        columns=tuple(x._replace(use=LEFT_OUT_USE) if x.name in reasons else x for x in claims.columns),
        notes=(*claims.notes, *(f"The {name} is not compared, as {why}." for name, why in groups.items())),
        left_out=(*claims.left_out, *(LeftOut(name, "result", why) for name, why in groups.items())),
    )


def loss_objection(name: str, geometry: Geometry, reference: Reference, unmodelled: Collection[str]) -> str:
    """Why the reference's loss is not this result's, if it is not."""
    if not is_loss(name):
        return ""
    given, truth = losses_of(geometry) | _leak(name, reference), reference.quantity(name, "pi")
    if reference.thin and reference.radiates(name) and "leaky" in causes_of(name):
        return "the mode leaks, and the reference that stands in for it has no radiation loss"
    if why := _unfounded(name, given, unmodelled):
        return why
    if "conductivity" in causes_of(name) and "conductivity" in given:
        if dict(geometry).keys().isdisjoint(("thickness", "section")):
            return "conductor loss diverges at zero thickness"
        if has_code(reference.notes, Code.THIN_METAL):
            return "the metal is under three skin depths across"
    if reference.radiates(name) and split_mode(split_entry(name)[0])[0] in ("resistance", "conductance"):
        return "the mode leaks, and solvers differ in how much of its radiation they count in this"
    is_zero = truth is not None and not (truth.decimal or truth.decimal_radius or diagonal_of(name))
    return "the line has none of this loss" if is_zero and not is_radiation(name) else ""


def _references(claims: Claims, criteria: Criteria, references: ReferenceStore) -> list[Reference]:
    """Judging the rows needs the same ones, so none is solved for nothing."""
    rows = (row for row in claims.rows if not row.fault)
    lines = (solved_as(row.geometry, row.figures, criteria) for row in rows)
    references.compute(wanted := dict.fromkeys(lines, criteria.digits))
    return [references.get(line) for line in wanted]


def _leak(name: str, reference: Reference) -> set[str]:
    """A bound mode's radiation is known too, as zero, but that is no ground for a total attenuation."""
    is_known = is_radiation(name) and name in reference.quantities
    return {"leaky"} if is_known or reference.unsound or reference.radiates(name) else set()


def _unfounded(name: str, given: set[str], unmodelled: Collection[str]) -> str:
    if given.isdisjoint(causes_of(name)):
        if is_radiation(name):
            return "only the full-wave reference for the dominant mode has radiation"
        return f"no {' or '.join(x for x in causes_of(name) if x in LOSSES)} is given"
    if "conductivity" in causes_of(name) and unmodelled:
        return f"the reference leaves out the {' and '.join(unmodelled)}"
    return ""
