"""From a solver's claims to the outcome."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path

from refimpl.model.errors import InputError
from refimpl.model.options import OPTIONS
from refimpl.model.units import Reading
from refimpl.results.words import counted
from refimpl.validation.claims import Claims
from refimpl.validation.criteria import IMPEDANCES, Criteria
from refimpl.validation.diagnosis import diagnose
from refimpl.validation.geometry import (
    geometry_of,
    is_plain,
    without_frequency,
    without_loss,
    without_thickness,
)
from refimpl.validation.model_notes import model_notes, thickness_notes
from refimpl.validation.outcome import Validation
from refimpl.validation.reference import follows_definition
from refimpl.validation.reference_store import ReferenceStore
from refimpl.validation.row_notes import leak_notes, reference_notes
from refimpl.validation.rows import Row, judge
from refimpl.validation.wording import share

_FLOAT_NOISE = 1e-12


def run(claims: Claims, criteria: Criteria, references: ReferenceStore, path: Path | None) -> Validation:
    rows = judge(claims, criteria, references)
    return Validation(
        source=claims.source,
        path=path,
        format=claims.format,
        criteria=criteria,
        columns=claims.columns,
        rows=rows,
        diagnoses=diagnose(rows, criteria, references),
        notes=(*claims.notes, *_notes(rows, criteria)),
    )


def expected_n(
    criteria: Criteria, fixed: Mapping[str, Reading], references: ReferenceStore, freq: float
) -> float | None:
    """The slowing factor of the line that the options describe, to guide the unwrapping of a phase.

    None where a slotline has no mode. Thickness and loss move it too little to matter here.
    """
    if missing := criteria.kind.missing({*fixed, "freq"}):
        raise InputError(f"a Touchstone file does not give the {missing[0]}: add {OPTIONS[missing[0]].flag}.")
    values = {name: reading.value for name, reading in fixed.items()}
    geometry = geometry_of(criteria.kind, values | {"freq": Fraction(f"{freq:.15g}")})
    geometry = without_loss(without_thickness(geometry))
    static = without_frequency(geometry)
    only_static = criteria.quasi_static and not is_plain(criteria.kind, geometry)
    for line in (static,) if only_static else (geometry, static):
        if found := references.get(line).quantities:
            if "n" not in found:
                raise InputError(
                    "--length takes a single line as a two-port, and a pair of strips is not one."
                )
            return float(found["n"])
    # The line is past every limit, and no row of it can pass.
    return 1.0 if criteria.kind.has_static_mode else None


def _hangs_in_air(row: Row) -> bool:
    inputs = row.inputs
    layers = inputs.get("layer")
    lowest = layers[0][0] if isinstance(layers, tuple) else inputs.get("height")
    return lowest is not None and inputs.keys().isdisjoint(("grounded", "floor"))


def _needs_definition(row: Row) -> bool:
    is_static = row.static_stand_in or not row.inputs.keys().isdisjoint(("thickness", "quasi_static"))
    return not is_static and any(follows_definition(found.quantity) for found in row.checks)


def _notes(rows: Sequence[Row], criteria: Criteria) -> Iterator[str]:
    checks = [found for row in rows for found in row.checks]
    figures = [found.figure for found in checks if found.figure and found.figure.value]
    imaginary = max((abs(x.imaginary / x.value) for x in figures if x.imaginary), default=0)
    if imaginary > _FLOAT_NOISE:
        yield f"Only real parts are judged. The imaginary parts reach {share(imaginary)} of them."
    yield from model_notes(rows)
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
    yield from thickness_notes(rows)
    yield from leak_notes(rows)
    statuses = [found.reference.status for found in checks if found.reference]
    if estimated := statuses.count("estimated"):
        yield (
            f"The reference's error bound is estimated from observed convergence for {estimated} of "
            f"{counted(len(statuses), 'result')}; eta0 is {criteria.eta0}."
        )
    elif statuses:
        yield f"The reference's error bounds are proved; eta0 is {criteria.eta0}."
    yield from reference_notes(rows)
