"""The usual causes of a mismatch, each tried against the numbers."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.model.constants import CODATA_2022, PAPER_ETA0, read_eta0
from refimpl.model.units import LENGTH_UNITS
from refimpl.results.inputs import LENGTHS
from refimpl.validation.checks import Check
from refimpl.validation.criteria import IMPEDANCES, Criteria
from refimpl.validation.kinds import Geometry
from refimpl.validation.references import References, without_frequency
from refimpl.validation.rows import Row, solved_as

_SAMPLE = 12
# A cause must take away three quarters of the error, and leave no more than a fair solver's own.
_SHARE_LEFT = Fraction(1, 4)
_FAIR_ERROR = Fraction(2, 100)
_POWER_OF_ETA0 = {"z0": 1, "z0_pi": 1, "z0_pv": 1, "z0_vi": 1, "inductance": 1, "capacitance": -1}


class Diagnosis(NamedTuple):
    """`residual` is the worst error that the cause leaves in the `rows_tried`, beyond their rounding."""

    cause: str
    quantity: str
    explanation: str
    residual: float
    rows_tried: int


class _Suspect(NamedTuple):
    """What a solver with this fault would give: `factor` times another result, or that of another line."""

    cause: str
    explanation: str
    quantity: str
    impedance: str
    factor: Fraction = Fraction(1)
    line: Callable[[Geometry], Geometry] = lambda geometry: geometry


def diagnose(rows: Sequence[Row], criteria: Criteria, references: References) -> tuple[Diagnosis, ...]:
    """For each result that does not pass, the cause that fits best, if any does."""
    by_name: dict[str, list[tuple[Row, Check]]] = {}
    for row in rows:
        for found in row.checks:
            if found.figure is not None:
                by_name.setdefault(found.quantity, []).append((row, found))
    diagnoses = []
    for name, pairs in by_name.items():
        if all(found.passed for _, found in pairs):
            continue
        pairs.sort(key=lambda pair: -_size(pair[1]))
        count = min(_SAMPLE, len(pairs))
        sample = [pairs[step * (len(pairs) - 1) // max(1, count - 1)] for step in range(count)]
        allowed = min(max(criteria.tolerance, _FAIR_ERROR), _size(pairs[0][1]) * _SHARE_LEFT)
        fits = [
            Diagnosis(suspect.cause, name, suspect.explanation, float(residual), count)
            for suspect in _suspects(name, sample[0][0], criteria)
            if (residual := _residual(suspect, sample, allowed, criteria, references)) is not None
        ]
        if fits:
            best = min(fits, key=lambda fit: fit.residual)
            # Only ratios matter to a static line, so a wrong width cannot be told from a wrong height.
            alike = [fit.explanation for fit in fits if fit.cause == best.cause]
            diagnoses.append(best._replace(explanation=", or ".join(alike)))
    return tuple(diagnoses)


def _size(found: Check) -> Fraction:
    return Fraction(1) if found.error is None else max(Fraction(0), abs(found.error) - found.doubt)


def _residual(
    suspect: _Suspect,
    sample: Sequence[tuple[Row, Check]],
    allowed: Fraction,
    criteria: Criteria,
    references: References,
) -> Fraction | None:
    """None as soon as one row does not fit. The worst row is first, so most suspects cost one solution."""
    if not allowed:
        return None
    worst = Fraction(0)
    for row, found in sample:
        reference = references.get(suspect.line(solved_as(row.geometry, criteria)))
        truth = reference.quantity(suspect.quantity, suspect.impedance)
        if truth is None or found.figure is None:
            return None
        predicted = Fraction(truth.decimal) * suspect.factor
        doubt = found.figure.rounding + Fraction(truth.decimal_radius) * suspect.factor
        worst = max(worst, (abs(found.figure.value - predicted) - doubt) / predicted)
        if worst > allowed:
            return None
    return worst


def _suspects(name: str, worst: Row, criteria: Criteria) -> Iterator[_Suspect]:
    same = _Suspect("", "", name, criteria.impedance)
    at_frequency = bool(worst.inputs["freq"]) and not criteria.quasi_static
    for eta0, shown in ((PAPER_ETA0, "120π"), (CODATA_2022, "376.730 ohm")):
        if name in _POWER_OF_ETA0 and eta0.name != criteria.eta0:
            factor = (_ohms(eta0.name) / _ohms(criteria.eta0)) ** _POWER_OF_ETA0[name]
            yield same._replace(
                cause="eta0", explanation=f"η0 = {shown}: try --eta0 {eta0.name}", factor=factor
            )
    if name in ("n", "eps_eff"):
        other = "eps_eff" if name == "n" else "n"
        explanation = f"{other} given in place of {name} (eps_eff is n²)"
        yield same._replace(cause="n_for_eps_eff", explanation=explanation, quantity=other)
    if at_frequency:
        for short, long in IMPEDANCES.items():
            if name in ("z0", "z0_over_eta0") and short != criteria.impedance:
                explanation = f"the {long} definition of impedance: try --impedance {short}"
                yield same._replace(cause="impedance", explanation=explanation, impedance=short)
        explanation = "a quasi-static result, at a frequency where dispersion matters: try --quasi-static"
        yield same._replace(cause="static", explanation=explanation, line=without_frequency)
    lengths = [key for key, value in worst.geometry if key in LENGTHS and value]
    groups = {f"the {key}": [key] for key in lengths} | ({"every length": lengths} if at_frequency else {})
    for subject, keys in groups.items():
        for meant, read in (("mil", "mm"), ("mm", "mil")):
            yield same._replace(
                cause="mil_for_mm",
                explanation=f"{subject} being in {meant} where it was read as {read}",
                line=_scaling(keys, LENGTH_UNITS[meant] / LENGTH_UNITS[read]),
            )


def _scaling(keys: Sequence[str], factor: Fraction) -> Callable[[Geometry], Geometry]:
    return lambda geometry: tuple((key, x * factor if x and key in keys else x) for key, x in geometry)


def _ohms(name: str) -> Fraction:
    eta0 = read_eta0(name)
    return eta0.factor * (Fraction(math.pi) if eta0.times_pi else 1)
