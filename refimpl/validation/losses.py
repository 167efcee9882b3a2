"""Which of a solver's losses can be compared with the reference's."""

from collections.abc import Collection
from dataclasses import replace

from refimpl.model.keys import causes_of, is_loss, split_mode
from refimpl.model.notes import Code, has_code
from refimpl.validation.claims import LEFT_OUT_USE, Claims, LeftOut
from refimpl.validation.geometry import Geometry, losses_of
from refimpl.validation.reference import Reference


def without_unfounded_losses(claims: Claims, insisted: Collection[str]) -> Claims:
    """A loss that no row gives the grounds for is left out with a note, unless nothing else is there."""
    names = dict.fromkeys(name for row in claims.rows for name in row.figures)
    losses = [name for name in names if is_loss(name) and name not in insisted]
    given = {loss for row in claims.rows for loss in losses_of(row.geometry)} if losses else set()
    reasons = {name: why for name in losses if (why := _unfounded(name, given, claims.unmodelled))}
    if not reasons or len(reasons) == len(names):
        return claims
    return replace(
        claims,
        rows=tuple(
            row._replace(figures={name: x for name, x in row.figures.items() if name not in reasons})
            for row in claims.rows
        ),
        columns=tuple(x._replace(use=LEFT_OUT_USE) if x.name in reasons else x for x in claims.columns),
        notes=(*claims.notes, *(f"The {name} is not compared, as {why}." for name, why in reasons.items())),
        left_out=(*claims.left_out, *(LeftOut(name, "result", why) for name, why in reasons.items())),
    )


def loss_objection(name: str, geometry: Geometry, reference: Reference, unmodelled: Collection[str]) -> str:
    """Why the reference's loss is not this result's, if it is not."""
    if not is_loss(name):
        return ""
    given, truth = losses_of(geometry), reference.quantity(name, "pi")
    if why := _unfounded(name, given, unmodelled):
        return why
    if "conductivity" in causes_of(name) and "conductivity" in given:
        if "thickness" not in dict(geometry):
            return "conductor loss diverges at zero thickness"
        if has_code(reference.notes, Code.THIN_METAL):
            return "the metal is under three skin depths across"
    if reference.leak and split_mode(name)[0] == "attenuation":
        return "the mode leaks, and the reference has no radiation loss"
    return "the line has none of this loss" if truth is not None and not truth.decimal else ""


def _unfounded(name: str, given: set[str], unmodelled: Collection[str]) -> str:
    if given.isdisjoint(causes_of(name)):
        return f"no {' or '.join(causes_of(name))} is given"
    if "conductivity" in causes_of(name) and unmodelled:
        return f"the reference leaves out the {' and '.join(unmodelled)}"
    return ""
