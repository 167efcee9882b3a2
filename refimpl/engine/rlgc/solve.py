"""R, L, G and C to so many digits."""

import math
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from flint import acb, acb_mat, arb

from refimpl.engine.balls import ball, ohms
from refimpl.engine.meshed.drawing import Drawing, drawing_of
from refimpl.engine.meshed.outlines import outlines_of
from refimpl.engine.meshed.solve import MOST_LOG_ACCURACY, Outcome, asked_digits, working
from refimpl.engine.rlgc.metals import entered_metals, magnetic_drawing, omega_mu
from refimpl.engine.rlgc.results import results
from refimpl.engine.rlgc.series import Series, middle_of
from refimpl.engine.rlgc.shunt import Shunt, change_at, plan
from refimpl.model.accuracy import TooCoarse, refine
from refimpl.model.causal import Causal
from refimpl.model.constants import SPEED_OF_LIGHT, Eta0
from refimpl.model.keys import MODES
from refimpl.model.section import Section
from refimpl.model.solution import Solution

_Kept = TypeVar("_Kept")
_MARGIN = 1.5
# Each mode's attenuation is found from the whole of ZY, of which it is a small part.
_MARGIN_FOR_MODES = 4.0
# A mesh of more doubles than this is not kept beside a finer one.
_MOST_KEPT = 4e7


class Rlgc:
    """It keeps its last meshes, which the next point of a sweep may share."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[Hashable, dict[Hashable, Any]]] = {}

    def solve(
        self,
        section: Section,
        freq: Fraction,
        digits: int,
        eta0: Eta0,
        is_mirrored: bool,
        causal: Causal | None,
    ) -> dict[str, Solution]:
        """By each mode's ending. Lengths are in metres."""
        line, middle = (section, is_mirrored), middle_of(freq)
        electric, magnetic = self._keep("drawings", line, None, partial(_drawings, *line))
        # The inductance of perfect metal follows from its capacitance in air.
        is_perfect = not entered_metals(magnetic)
        endings = MODES if is_mirrored and len(section.signals) == 2 else ("",)
        signals, halves = (1, 2 // len(endings)) if is_mirrored else (len(section.signals), 1)
        spare, tried = _MARGIN + (signals > 1) * (_MARGIN_FOR_MODES + math.log(signals)), set()

        def attempt(working_digits: int) -> Outcome:
            log_accuracy = min(MOST_LOG_ACCURACY, asked_digits(digits, working_digits) * math.log(10) + spare)
            if log_accuracy in tried:
                raise TooCoarse
            tried.add(log_accuracy)
            outcome = Outcome({}, {})
            with working(MOST_LOG_ACCURACY + log_accuracy, signals):
                change = change_at(freq, causal)
                shares = plan(electric, change, log_accuracy)
                shunt = self._keep(
                    "shunt",
                    line,
                    shares,
                    partial(Shunt, electric, *shares, signals, len(endings), is_perfect),
                )
                series = partial(Series, magnetic, middle, eta0, log_accuracy, signals, len(endings))
                for is_odd, ending in zip((False, True), endings, strict=False):
                    if not is_perfect:
                        impedance = self._keep(
                            "series", (line, middle, eta0), log_accuracy, series
                        ).impedance(freq, is_odd)
                    else:
                        impedance = acb_mat(shunt.air[is_odd].inv()) * acb(0, omega_mu(freq, eta0))
                    omega_eps = 2 * arb.pi() * ball(freq / SPEED_OF_LIGHT) / ohms(eta0)
                    admittance = shunt.capacitance(change, is_odd) * acb(0, omega_eps)
                    outcome.add(ending, results(impedance / halves, admittance * halves, freq))
            return outcome

        return refine(attempt, digits).solutions

    def _keep(self, kind: str, problem: Hashable, accuracy: Hashable, make: Callable[[], _Kept]) -> _Kept:
        """At its first accuracy and its last, so that points that all need a second attempt still share."""
        if kind not in self._kept or self._kept[kind][0] != problem:
            self._kept[kind] = problem, {}
        kept = self._kept[kind][1]
        if accuracy not in kept:
            for number, old in enumerate(list(kept)):
                if number or (isinstance(kept[old], Series) and kept[old].numbers > _MOST_KEPT):
                    del kept[old]
            kept[accuracy] = make()
        found: _Kept = kept[accuracy]
        return found


def _drawings(section: Section, right_half: bool) -> tuple[Drawing, Drawing]:
    return drawing_of(section, outlines_of(section), right_half), magnetic_drawing(section, right_half)
