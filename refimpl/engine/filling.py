"""The loss tangents of a thin quasi-static line, weighted by their exact filling factors (Lemma 29)."""

import math
from fractions import Fraction

from flint import arb

from refimpl.engine.balls import ball, enclosure, precision, working_bits
from refimpl.engine.static import capacitances, static_log_accuracy
from refimpl.model.accuracy import Enclosed, refine
from refimpl.model.quantity import Enclosure
from refimpl.model.strips import Strips


def static_tan_delta(section: Strips, digits: int, order: int | None) -> Enclosure:
    """Σ tan δ · ∂ ln C/∂ ln ε over the layers, proved."""
    line = section.in_half_widths()

    def attempt(working_digits: int) -> Enclosed:
        places = working_digits // 2 + 1
        step, log_accuracy = (
            Fraction(1, 10**places),
            static_log_accuracy(line, working_digits) + places * math.log(10),
        )
        with precision(working_bits(log_accuracy)):
            media = [line.along_losses(side * step) for side in (-1, 0, 1)]
            less, c, more = (solved.capacitance for solved in capacitances(media, order, log_accuracy))
            rate = (more - less) / ball(2 * step) * arb(1).union(ball(1 - step * step))
            return Enclosed({"rate": enclosure(ball(line.highest_tan_delta) * rate / c)})

    return refine(attempt, digits).enclosures["rate"]
