"""The complex capacitance, with dielectric loss to all orders (Lemma 29)."""

import math
from fractions import Fraction

from flint import acb, acb_mat

from refimpl.engine.balls import ball
from refimpl.engine.meshed.bracket import Brackets
from refimpl.engine.meshed.drawing import Drawing
from refimpl.engine.meshed.filling import interpolation
from refimpl.engine.meshed.solve import MOST_LOG_ACCURACY
from refimpl.model.causal import Causal

# Smaller shares than this would lose more in their differences than they gain.
_LEAST_REACH = 0.02
_MOST_SHARES = 40


def change_at(freq: Fraction, causal: Causal | None) -> acb:
    """Each permittivity is er·(1 + change·tan δ)."""
    if causal is None:
        return acb(0, -1)
    here, there = (
        acb(ball(causal.high), ball(x)).log() - acb(ball(causal.low), ball(x)).log()
        for x in (freq, causal.freq)
    )
    return (here - there.real) / -there.imag


def plan(drawing: Drawing, change: acb, log_accuracy: float) -> tuple[tuple[Fraction, ...], int]:
    """The shares to raise the dielectrics by, and their log accuracy. A sweep's points mostly agree."""
    tangents = {x.tan_delta for x in drawing.media}
    if len(tangents) == 1:
        return (Fraction(1),), math.ceil(log_accuracy)
    s, rough = change * ball(max(tangents)), complex(change)
    # The conductance comes from the imaginary part alone, and the lossy dielectrics may hold little field.
    log_accuracy += 1 + 4 * math.ceil(math.log(abs(rough) / abs(rough.imag)) / 4 - 0.01)
    reach = _LEAST_REACH * 3 ** math.ceil(math.log(max(1, abs(complex(s)) / _LEAST_REACH), 3) - 0.01)
    for count in range(2, _MOST_SHARES + 1, 2):
        low, high = -min(reach, 0.5), reach
        places = (
            (low + high + (high - low) * math.cos((j + 0.5) * math.pi / count)) / 2 for j in range(count)
        )
        shares = tuple(Fraction(2 * math.floor(x * 10**4) + 1, 2 * 10**4) for x in places)
        # The bound for the worst point within the reach is the same for a whole sweep.
        weights, error = interpolation(
            shares, acb(0, max(reach / 3, abs(complex(s)))) if rough.real == 0 else acb(0, reach)
        )
        if max(float(error), float(interpolation(shares, s)[1])) < math.exp(-log_accuracy):
            break
    growth = sum(float(abs(x)) / abs(share) for x, share in zip(weights, shares, strict=True))
    return shares, min(MOST_LOG_ACCURACY, math.ceil(log_accuracy + math.log(growth)))


class Shunt:
    """For each mode, the matrices from which the capacitance at any frequency follows."""

    def __init__(
        self,
        drawing: Drawing,
        shares: tuple[Fraction, ...],
        log_accuracy: float,
        signals: int,
        modes: int,
        wants_air: bool,
    ) -> None:
        brackets = Brackets(drawing, log_accuracy, signals)
        self._fillings = [brackets.filling(bool(mode), shares) for mode in range(modes)]
        self.air = [brackets.air(bool(mode)) for mode in range(modes) if wants_air]

    def capacitance(self, change: acb, is_odd: bool) -> acb_mat:
        """Over ε₀."""
        found = self._fillings[is_odd]
        return acb_mat(found.capacitance) + found.rate(change) * change
