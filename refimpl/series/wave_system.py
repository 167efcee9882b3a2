"""The coefficients of eq. (2b) and their derivatives in Γ², for any shield."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.model.errors import InputError
from refimpl.model.microstrip import Microstrip
from refimpl.series.green import guide_of, highest_pole, summands
from refimpl.series.precision import Context, Pair, Real, real
from refimpl.series.spectrum import Spectrum, lay_out
from refimpl.series.system import Block


class Sums(NamedTuple):
    """For each pair: A_ql, B_ql/2l, D_ql/4ql and the voltage's sum, all without the sign (−1)^(q+l)."""

    a: list[Real]
    b: list[Real]
    d: list[Real]
    voltage: list[Real]


class WaveSystem:
    """Eq. (2b) for one line and frequency, at any Γ² up to the larger of ε and `top`."""

    def __init__(
        self, ctx: Context, pairs: Sequence[Pair], line: Microstrip, freq: Fraction, top: Fraction
    ) -> None:
        self.ctx, self.guide, self._pairs = ctx, guide_of(ctx, line, freq), pairs
        self.pole = highest_pole(ctx, self.guide)
        phase = float(self.guide.half_width * ctx.sqrt(real(ctx, max(line.er, top))))
        layout = lay_out(line, phase, max(map(max, pairs)), ctx.prec)
        self._spectrum = Spectrum(ctx, self.guide, pairs, layout)

    def sums(self, gamma2: Real) -> Sums:
        return self._sum(lambda x: summands(self.ctx, self.guide, x, gamma2), gamma2)

    def slopes(self, gamma2: Real) -> Sums:
        """d/dΓ² of `sums`. Each summand is differenced at twice the precision, which leaves it in full."""
        ctx = self.ctx
        step = ctx.eps * gamma2

        def differences(x: Real) -> list[Real]:
            with ctx.workprec(2 * ctx.prec + 20):
                upper, lower = (summands(ctx, self.guide, x, gamma2 + shift) for shift in (step, -step))
                return [(a - b) / (2 * step) for a, b in zip(upper, lower, strict=True)]

        return self._sum(differences, gamma2)

    def error_scale(self, gamma2: Real, sums: Sums, slopes: Sums) -> Real:
        """How many times the `allowance` an entry's error is. Near a pole, rounding χ² is what matters."""
        value, slope = (max(abs(entry) for block in blocks for entry in block) for blocks in (sums, slopes))
        return gamma2 + 1 / gamma2 + value + (gamma2 + self.guide.er) * slope

    def _sum(self, terms: Callable[[Real], Sequence[Real]], gamma2: Real) -> Sums:
        a, b, d, voltage = self._spectrum.sums(terms, gamma2 - self.pole)
        # D has no row or column 0, and the integral that would stand at (0, 0) diverges.
        d = [entry if all(pair) else self.ctx.zero for entry, pair in zip(d, self._pairs, strict=True)]
        return Sums(a, b, d, voltage)


def coefficient(
    ctx: Context, block: Block, q: int, l: int, n: Fraction, line: Microstrip, freq: Fraction
) -> Real:
    """Eq. (2b): A_ql, B_ql, C_ql or D_ql at Γ = n. Without walls it is the paper's integral."""
    return coefficient_and_scale(ctx, block, q, l, n, line, freq)[0]


def coefficient_and_scale(
    ctx: Context, block: Block, q: int, l: int, n: Fraction, line: Microstrip, freq: Fraction
) -> tuple[Real, Real]:
    """`coefficient`, and how many times the `allowance` its error is."""
    system, gamma2 = WaveSystem(ctx, [(q, l)], line, freq, n * n), real(ctx, n * n)
    if gamma2 <= system.pole and (line.box_width is None or line.box_height is None):
        raise InputError(
            f"n must be above {float(ctx.sqrt(system.pole)):.12g}, that of the slowest wave with no strip, "
            "unless the box is closed."
        )
    sums = system.sums(gamma2)
    factor, [total] = {
        "A": (1, sums.a),
        "B": (2 * l, sums.b),
        "C": (2 * q, sums.b),
        "D": (4 * q * l, sums.d),
    }[block]
    return (-1) ** (q + l) * factor * total, factor * system.error_scale(gamma2, sums, system.slopes(gamma2))
