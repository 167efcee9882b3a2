"""From a solver's claims to the outcome."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, zip_longest
from operator import not_
from pathlib import Path

from refimpl.lines.model_notes import OUNCE_NOTE
from refimpl.model.errors import InputError
from refimpl.model.keys import split_mode
from refimpl.results.words import counted
from refimpl.validation.checks import is_of_circuit
from refimpl.validation.claims import Claims, ColumnReading, LeftOut
from refimpl.validation.criteria import IMPEDANCES, Criteria
from refimpl.validation.diagnosis import Diagnosis, diagnose
from refimpl.validation.geometry import losses_of
from refimpl.validation.matrix_diagnosis import diagnose_matrices
from refimpl.validation.model_notes import model_notes, thickness_notes
from refimpl.validation.outcome import Validation
from refimpl.validation.reference import follows_definition
from refimpl.validation.reference_store import ReferenceStore
from refimpl.validation.row_notes import leak_notes, reference_notes
from refimpl.validation.rows import Row, judge
from refimpl.validation.set_aside import one_mode
from refimpl.validation.wording import share

_FLOAT_NOISE = 1e-12
_MOST_FAULTS_NOTED = 5


def run(
    parts: Sequence[tuple[Claims, Criteria, ReferenceStore]],
    places: Sequence[str],
    path: Path | None,
    solver_mode: object,
) -> Validation:
    """There is a part for each type of line. `places` gives the order of their rows."""
    rows: list[Row] = []
    notes: list[list[str]] = []
    diagnoses: list[Diagnosis] = []
    left_out: list[LeftOut] = []
    is_mixed = len(parts) > 1
    for claims, criteria, references in parts:
        judged = judge(claims, criteria, references)
        if claims.rows_are_modes:
            chosen, others = one_mode(judged, solver_mode)
            judged, left_out = (chosen,), [*left_out, *others]
        elif solver_mode is not None:
            raise InputError(
                "--solver-mode applies only to a table with a row for each mode, such as Palace's."
            )
        read = [row for row in judged if not row.is_unread]
        unread = [
            f"{row.place.capitalize()} is not judged: {row.checks[0].reason}."
            for row in judged
            if row.is_unread
        ]
        notes.append(
            [*claims.notes, *unread[:_MOST_FAULTS_NOTED], *_unit_notes(claims), *_notes(read, criteria)]
        )
        diagnoses += diagnose(read, criteria, references)
        diagnoses += diagnose_matrices(read, criteria, references, claims.typed_units)
        left_out += claims.left_out
        rows += (replace(row, line=criteria.line) for row in judged) if is_mixed else judged
    order = {place: index for index, place in enumerate(places)}
    return Validation(
        source=parts[0][0].source,
        path=path,
        format=parts[0][0].format,
        criteria=parts[0][1],
        columns=_merged([claims.columns for claims, _, _ in parts]),
        rows=tuple(sorted(rows, key=lambda row: order[row.place]) if is_mixed else rows),
        diagnoses=tuple(diagnoses),
        notes=tuple(
            dict.fromkeys(
                note if all(note in others for others in notes) else f"Of the {criteria.line} rows: {note}"
                for own, (_, criteria, _) in zip(notes, parts, strict=True)
                for note in own
            )
        ),
        left_out=tuple(dict.fromkeys(left_out)),
        typed_units=tuple(
            {name: x for claims, _, _ in parts[::-1] for name, x in claims.typed_units.items()}.items()
        ),
    )


def _merged(readings: Sequence[tuple[ColumnReading, ...]]) -> tuple[ColumnReading, ...]:
    """A column that one type of line uses is not listed again as unused by another."""
    if len(readings) == 1:
        return readings[0]
    every = dict.fromkeys(x for column in zip_longest(*readings) for x in column if x)
    return tuple(x for x in every if x.name or not any(y.name and y.column == x.column for y in every))


def _unit_notes(claims: Claims) -> Iterator[str]:
    if claims.typed_units.get("thickness") == "oz":
        yield OUNCE_NOTE


def _hangs_in_air(row: Row) -> bool:
    inputs = row.inputs
    layers = inputs.get("layer")
    lowest = layers[0][0] if isinstance(layers, tuple) else inputs.get("height")
    return lowest is not None and inputs.keys().isdisjoint(("grounded", "floor"))


def _needs_definition(row: Row) -> bool:
    is_static = (
        row.static_stand_in
        or row.is_rlgc
        or not row.inputs.keys().isdisjoint(("thickness", "section", "quasi_static"))
    )
    return (row.is_guided or not is_static) and any(
        follows_definition(found.quantity) or (row.is_guided and is_of_circuit(found)) for found in row.checks
    )


def _has_derived_l_or_c(row: Row) -> bool:
    has_its_own = row.static_stand_in or row.is_rlgc or row.is_guided or "quasi_static" in row.inputs
    return not has_its_own and any(
        split_mode(x.quantity)[0] in ("inductance", "capacitance") for x in row.checks
    )


def _notes(rows: Sequence[Row], criteria: Criteria) -> Iterator[str]:
    checks = [found for row in rows for found in row.checks]
    whole = [
        row.is_rlgc or (row.is_guided and not row.is_leaky and bool(losses_of(row.solved))) for row in rows
    ]
    figures = [
        x.figure
        for row in compress(rows, map(not_, whole))
        for x in row.checks
        if x.figure and x.figure.value
    ]
    imaginary = max((abs(x.imaginary / x.value) for x in figures if x.imaginary), default=0)
    if imaginary > _FLOAT_NOISE:
        yield f"Only real parts are judged. The imaginary parts reach {share(imaginary)} of them."
    if any(x.figure and x.figure.imaginary for row in compress(rows, whole) for x in row.checks):
        yield (
            "The errors shown are those of real parts. With loss to all orders, the imaginary part of a "
            "bound mode's z0 is held to the same tolerance, as a share of the real part."
        )
    yield from model_notes(rows)
    if any(found.scale is not None for found in checks):
        yield "An error off a matrix's diagonal counts against the geometric mean of its diagonal entries."
    if "floor" in criteria.kind.inputs and any(map(_hangs_in_air, rows)):
        yield "Without --grounded or --floor, only air lies below the substrate."
    if any(row.inputs["freq"] for row in rows):
        if criteria.quasi_static:
            yield (
                "Every row is judged against the quasi-static line, whatever its frequency, so dispersion "
                "counts as error."
            )
        elif any(map(_needs_definition, rows)):
            yield f"At a frequency, z0 is the {IMPEDANCES[criteria.impedance]} impedance."
    if any(row.inputs["freq"] and _has_derived_l_or_c(row) for row in rows) and not criteria.quasi_static:
        yield "At a frequency, the inductance is n·z0/c and the capacitance is n/(c·z0)."
    yield from thickness_notes(rows)
    yield from leak_notes(rows, criteria.kind.has_static_mode)
    statuses = [found.reference.status for found in checks if found.reference is not None]
    if estimated := statuses.count("estimated"):
        yield (
            f"The reference's error bound is estimated from observed convergence for {estimated} of "
            f"{counted(len(statuses), 'result')}; eta0 is {criteria.eta0}."
        )
    elif statuses:
        yield f"The reference's error bounds are proved; eta0 is {criteria.eta0}."
    yield from reference_notes(rows)
