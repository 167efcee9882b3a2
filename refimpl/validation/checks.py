"""One of a user's figures against the reference, in exact arithmetic."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from functools import partial

from refimpl.model.keys import PAIR_KEYS, RLGC, key_of, split_entry, split_mode
from refimpl.model.matrices import WRONG_SIGN, has_wrong_sign, scale_of
from refimpl.model.quantity import Quantity
from refimpl.validation.cells import Absent, Figure
from refimpl.validation.complex_figures import (
    imaginary_share,
    impedance_flaw,
    is_far_from,
    neglected_in_l_and_c,
    real_part,
)
from refimpl.validation.criteria import IMPEDANCES, Criteria
from refimpl.validation.dispersion import dispersion_objection, dispersion_of
from refimpl.validation.limits import MAX_REFERENCE_DIGITS
from refimpl.validation.model_choice import is_in_rlgc
from refimpl.validation.reference import Reference, is_radiation
from refimpl.validation.wording import share

# Half a unit in the third significant digit. Coarser rounding would excuse almost anything.
_COARSE = Fraction(1, 200)
# A radius above this share of the tolerance, as thick metal's can be, is to blame for a doubtful verdict.
_BLURRED = Fraction(1, 10)
_RLGC_STEP, _BLIND_STEP = 2, 3


class Verdict(StrEnum):
    """From best to worst."""

    PASS = "pass"
    WITHIN_ROUNDING = "within rounding"
    NOT_JUDGED = "not judged"
    TOO_COARSE = "too coarse"
    FAIL = "fail"
    NOT_COMPUTED = "not computed"
    NO_REFERENCE = "no reference"
    MISSING = "missing"

    @property
    def passed(self) -> bool:
        return self in (Verdict.PASS, Verdict.WITHIN_ROUNDING)

    @property
    def severity(self) -> int:
        return list(Verdict).index(self)

    # Its name in release 0.1.0.
    rank = severity


@dataclass(frozen=True)
class Check:
    """`error` is figure/reference − 1. `doubt` is what the rounding and the radius could add to its size.

    `dispersion` is an estimate, where a model without any was chosen for thick metal at a frequency.
    A `flaw` fails the figure whatever its error. For an entry off a matrix's diagonal, `error` is
    (figure − reference)/`scale`, which is the geometric mean of its two diagonal entries.
    """

    quantity: str
    verdict: Verdict
    reason: str = ""
    figure: Figure | None = None
    reference: Quantity | None = None
    error: Fraction | None = None
    doubt: Fraction = Fraction(0)
    dispersion: Fraction | None = None
    flaw: str = ""
    scale: Quantity | None = None

    @property
    def base(self) -> Fraction:
        """What the error is a share of."""
        base = self.reference if self.scale is None else self.scale
        assert base is not None
        return abs(Fraction(base.decimal))

    @property
    def passed(self) -> bool:
        return self.verdict.passed

    @property
    def size(self) -> Fraction:
        """The error without its sign, or zero if there was nothing to compare."""
        return Fraction(0) if self.error is None else abs(self.error)

    @property
    def digits(self) -> float | None:
        """The digits of agreement that are certain, rounded down to a tenth."""
        if self.error is None:
            return None
        most = max(abs(self.error) + self.doubt, Fraction(1, 10**MAX_REFERENCE_DIGITS))
        return max(0, math.floor(-10 * math.log10(most))) / 10


def is_of_circuit(found: Check) -> bool:
    """Whether it compares an R, L, G or C, or an entry of one."""
    return found.error is not None and split_mode(split_entry(found.quantity)[0])[0] in RLGC


def check(
    name: str, figure: Figure | Absent, reference: Reference, criteria: Criteria, objection: str
) -> Check:
    """`objection` says why the reference's value, if it has one, is not that of the user's line."""
    truth = reference.quantity(name, criteria.impedance)
    if isinstance(figure, Absent):
        return Check(name, Verdict.MISSING, figure.reason, reference=truth)
    if reference.failure:
        verdict = Verdict.NO_REFERENCE if reference.refused else Verdict.NOT_COMPUTED
        verdict = Verdict.NOT_JUDGED if reference.unsound else verdict
        return Check(name, verdict, reference.failure.removesuffix("."), figure)
    if reference.is_rlgc and not is_in_rlgc(name):
        objection = f"the RLGC model has no {name}: leave that out, or judge it with --quasi-static"
    if objection:
        return Check(name, Verdict.NOT_JUDGED, objection, figure)
    if truth is None and reference.is_guided:
        return Check(name, Verdict.NOT_JUDGED, _lacking_on_a_mesh(name, reference, criteria), figure)
    if neglected_in_l_and_c(name, reference, criteria.impedance) > _BLURRED * criteria.tolerance:
        reason = f"the line has too much loss for n and z0 to give its {name}: give --rlgc"
        return Check(name, Verdict.NOT_JUDGED, reason, figure)
    if truth is None:
        return Check(name, Verdict.NO_REFERENCE, f"only {_having(name, reference)} has {name}", figure)
    if is_radiation(name) and not truth.decimal:
        if figure.value:
            return Check(name, Verdict.NOT_JUDGED, "the mode is bound, and has none of this loss", figure)
        return Check(name, Verdict.PASS, "the mode is bound", figure, truth)
    dispersion = dispersion_of(name, reference, criteria.impedance)
    if objection := dispersion_objection(dispersion, reference, criteria):
        return Check(name, Verdict.NOT_JUDGED, objection, figure, dispersion=dispersion)
    expected = imaginary_share(name, reference, criteria.impedance)
    flaw = _flaw(name, figure, expected or Fraction(0), reference)
    if (own := impedance_flaw(name, figure, reference, criteria)) is not None:
        flaw = own
    lookup = partial(reference.quantity, impedance=criteria.impedance)
    if (scale := scale_of(name, lookup)) is not None:
        flaw = WRONG_SIGN if has_wrong_sign(name, figure.value, lookup) else ""
        return replace(_compare(name, figure, truth, criteria, flaw, scale), dispersion=dispersion)
    truth = real_part(name, figure, truth, reference)
    if abs(truth.decimal) <= truth.decimal_radius:
        return Check(name, Verdict.NOT_JUDGED, "the reference cannot tell it from zero", figure, truth)
    found = _compare(name, figure, truth, criteria, "" if expected is None else flaw)
    if flaw and expected is None and found.passed:
        reason = "its imaginary part is large, and the reference has none to compare it with"
        return replace(found, verdict=Verdict.NOT_JUDGED, reason=reason)
    return replace(found, dispersion=dispersion)


def _flaw(name: str, figure: Figure, expected: Fraction, reference: Reference) -> str:
    if not is_far_from(name, figure, expected, reference):
        return ""
    if expected:
        whose = "leaky mode" if reference.is_leaky else "reference"
        return f"its imaginary part is far from the {whose}'s, which is {share(expected)} of the real part"
    return "its imaginary part is too large for a line of low loss"


def _compare(
    name: str, figure: Figure, truth: Quantity, criteria: Criteria, flaw: str, scale: Quantity | None = None
) -> Check:
    if criteria.exact:
        figure = figure._replace(rounding=Fraction(0))
    base = truth if scale is None else scale
    size, blur = abs(Fraction(base.decimal)), Fraction(base.decimal_radius)
    error, rounding = (figure.value - Fraction(truth.decimal)) / size, figure.rounding / size
    doubt = rounding + (Fraction(truth.decimal_radius) + abs(error) * blur) / (size - blur)
    verdict, reason = verdict_at(abs(error), figure, rounding, doubt, criteria.tolerance, flaw)
    return Check(name, verdict, reason, figure, truth, error, doubt, flaw=flaw, scale=scale)


def verdict_at(
    size: Fraction | float,
    figure: Figure,
    rounding: Fraction,
    doubt: Fraction,
    tolerance: Fraction,
    flaw: str,
) -> tuple[Verdict, str]:
    """The verdict on an error of this size, and its reason. `rounding` is the figure's part of `doubt`."""
    if size - doubt > tolerance:
        return Verdict.FAIL, ""
    if flaw:
        return Verdict.FAIL, flaw
    if size + doubt <= tolerance:
        return Verdict.PASS, ""
    if doubt - rounding > _BLURRED * tolerance:
        return Verdict.NOT_COMPUTED, f"the reference is known only to ±{share(doubt - rounding)}"
    coarse = figure.rounding > _COARSE * abs(figure.value) and size > tolerance
    verdict = Verdict.TOO_COARSE if coarse else Verdict.WITHIN_ROUNDING
    return verdict, f"known only to ±{share(doubt)}, it cannot show {share(tolerance)}"


def _lacking_on_a_mesh(name: str, reference: Reference, criteria: Criteria) -> str:
    if reference.radiates(name) and split_mode(name)[0].startswith("attenuation_"):
        return "the mode both leaks and is lossy, so the reference has only its total attenuation"
    if reference.radiates(name) and split_mode(name)[0] == "tan_delta_eff":
        return "the mode leaks, so the reference does not set the dielectrics' loss apart"
    usual = criteria.kind.impedance
    if reference.quantity(name, usual) is not None:
        return (
            f"the full-wave reference has no {IMPEDANCES[criteria.impedance]} {name} for this line: give "
            f"--impedance {usual}"
        )
    way = "--rlgc" if is_in_rlgc(name) else "--quasi-static"
    remedy = f": give {way} to judge it without dispersion" * criteria.kind.has_static_mode
    return f"the full-wave reference for this line has no {name}{remedy}"


def _having(name: str, reference: Reference) -> str:
    """The kind of line that has a result which this one lacks."""
    mode, key, is_section = split_mode(name)[1], key_of(name), "capacitance_1_1" in reference.quantities
    if split_entry(name)[1]:
        return "a section at a frequency" if key and key.needs == "freq" else "a section with more signals"
    of_pair = bool(mode) or name in PAIR_KEYS
    if is_section and mode:
        return "an equal pair, such as --line coupled gives,"
    if is_section or of_pair != ("z_diff" in reference.quantities):
        return "a pair of strips" if of_pair else "a single strip"
    return "a quasi-static line" if key and key.needs == "static" else "a line at a frequency"


def digits_wanted(found: Check, tolerance: Fraction, reference: Reference) -> int:
    """More digits for the reference if its radius blurs the error or the verdict, else 0."""
    if found.figure is None or found.reference is None:
        return 0
    if found.error is None:
        # On a mesh, R and G are known only to a share of ωL and ωC.
        return (reference.digits + _BLIND_STEP) * bool(reference.is_guided and found.reference.decimal_radius)
    radius = Fraction(found.reference.decimal_radius) / found.base
    rounding, error = found.figure.rounding / found.base, abs(found.error)
    # A far coupling is tiny, and so is its error, however poor the solver.
    blurs_error = found.scale is None and 1000 * radius > max(error, rounding)
    blurs_verdict = abs(abs(error - tolerance) - rounding) <= 2 * radius
    if not radius or not (blurs_error or blurs_verdict):
        return 0
    if reference.is_rlgc or reference.is_guided:
        # Their digits are too dear to spend on anything but the verdict.
        lacking = math.ceil(math.log10(radius / (_BLURRED * tolerance)))
        step = _RLGC_STEP if reference.is_rlgc else max(1, lacking)
        return (reference.digits + step) * (
            blurs_verdict and found.verdict not in (Verdict.PASS, Verdict.FAIL)
        )
    known = -math.log10(radius)
    if blurs_verdict or max(error, rounding) <= 2 * radius:
        # The error's size is unknown, and it may be as small as the figure's last digit.
        known = max(2 * known, -math.log10(rounding) if rounding else 17)
    return min(MAX_REFERENCE_DIGITS, math.ceil(known) + 3)
