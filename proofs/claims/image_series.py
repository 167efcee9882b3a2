"""Eqs. (13) to (15): the open line as a series of images."""

from sympy import KroneckerDelta, Sum, log

from refimpl import series
from refimpl.series.image_series import p_image_series
from refimpl.series.inputs import read_line
from refimpl.series.precision import working
from refimpl.series.slips import Slip

from ..averages import CASES, in_case, integrate_angles
from ..notation import I_, P, alpha_t, eps, f, k, l, over_angles, q, u
from ..record import Claim, Formula, Refutation, Statement, unfold
from ..steps import Steps
from . import lemmas
from .abbreviations import in_angles
from .effects import effect_of
from .open_integrals import COUNTEREXAMPLE, EQ_12_CORRECTED, IMAGES, PREFACTOR, STRENGTH, true_p_00
from .ties import DIGITS, OPEN, PAIRS, computed, tied_to, value_on

STRIP = {"width": 1.5, "height": 1}
_CONSTANT = Sum(STRENGTH * log(1 + 1 / k), IMAGES)


def _check_13(statement: Statement, steps: Steps) -> None:
    steps.given(lemmas.ANGLE_INTEGRALS, lemmas.UNIFORM)
    integral, first, others = statement
    for case in CASES:
        closed_form = in_case((first if case == "q = l = 0" else others).right, case)
        value = integrate_angles(in_case(in_angles(integral.right), case))
        steps.termwise(f"the integral separates and has this value, for {case}", closed_form, value)


def _tie_13(statement: Statement, steps: Steps) -> None:
    integral, first, others = statement
    tied_to(series.I_ql, OPEN)([integral], steps)
    tied_to(series.I_ql, OPEN, pairs=PAIRS[:1])([first], steps)
    tied_to(series.I_ql, OPEN, pairs=PAIRS[1:])([others], steps)


EQ_13 = Claim(
    "13",
    "The closed form of I_ql",
    [
        Formula(I_(q, l), over_angles(-(log(u) - _CONSTANT))),
        Formula(I_(0, 0), log(2 / alpha_t) + _CONSTANT),
        Formula(I_(q, l), KroneckerDelta(q, l) / (2 * (q + l))),
    ],
    "All q, l ≥ 0; q + l > 0 in the last line",
    "proved",
    _check_13,
    _tie_13,
)


def _tie_15(statement: Statement, steps: Steps) -> None:
    for image, (row, column) in zip((1, 2, 3, 1), PAIRS, strict=True):
        ours = value_on(STRIP, statement[0].right, {q: row, l: column, k: image})
        steps.close(
            "equals series.f_ql_integral", ours, computed(series.f_ql_integral, row, column, image, **STRIP)
        )


EQ_15 = Claim(
    "15",
    "f_ql, the part of image k",
    [Formula(f(q, l, k), over_angles(log(1 + (u / k) ** 2)) / 2)],
    "k ≥ 1",
    "definition",
    tie=_tie_15,
)

_INTEGRALS = [EQ_13.statement[0], *EQ_15.statement]


def _check_14(statement: Statement, steps: Steps) -> None:
    steps.given(EQ_12_CORRECTED, EQ_13, EQ_15, lemmas.UNIFORM)
    ours = unfold(statement[0].right, _INTEGRALS)
    steps.termwise("with (13) and (15) written out, it is the corrected (12)", ours, EQ_12_CORRECTED.right)


def _eq_14(sign: int) -> Statement:
    images = Sum(STRENGTH * (f(q, l, k) - f(q, l, k + 1)), IMAGES)
    return [Formula(P(q, l, eps), PREFACTOR * (I_(q, l) + f(q, l, 1) + sign * images))]


def _entry(statement: Statement, row: int = 0, column: int = 0) -> float:
    return float(value_on(OPEN, unfold(statement[0].right, _INTEGRALS), {q: row, l: column}).real)


def _tie_14(statement: Statement, steps: Steps) -> None:
    with working(DIGITS) as ctx:
        entries = p_image_series(ctx, PAIRS, read_line(**OPEN), Slip.EQ_14)
    for pair, entry in zip(PAIRS, entries, strict=True):
        steps.close("equals refimpl.series with this slip alone", _entry(statement, *pair), float(entry))


EQ_14_CORRECTED = Claim(
    "14.corrected",
    "The sum over the images is subtracted",
    _eq_14(-1),
    "As for (9)",
    "proved",
    _check_14,
    tied_to(series.P_ql, OPEN, _INTEGRALS),
)

EQ_14 = Claim(
    "14",
    "P_ql of the open line from I_ql and f_ql",
    _eq_14(+1),
    "As for (9)",
    "refuted",
    _check_14,
    _tie_14,
    Refutation(EQ_14_CORRECTED, COUNTEREXAMPLE, _entry, true_p_00, lambda: effect_of(Slip.EQ_14)),
)

CLAIMS = (EQ_13, EQ_14, EQ_14_CORRECTED, EQ_15)
