"""The impedances that the system (2a) gives at one Γ², and the errors that its entries and order leave."""

from collections.abc import Sequence
from typing import NamedTuple

from refimpl.series.dominant_root import Probe
from refimpl.series.elimination import Elimination, assemble, position
from refimpl.series.precision import Context, Real, allowance
from refimpl.series.wave_system import WaveSystem

_TAIL_MARGIN = 100


class Forms(NamedTuple):
    """For a_0 = 1: the first equation's residual, −vᵀ (dM/dΓ²) v, and the voltage's sum over the charge."""

    residual: Real
    power: Real
    voltage: Real


def probe(system: WaveSystem, size: int, gamma2: Real) -> Probe:
    elimination = Elimination(system.ctx, assemble(system.sums(gamma2), size))
    return Probe(gamma2, elimination.surplus, elimination.reduce(size)[1])


class TrialRoot:
    """The solution at L + 1 = `size` and a Γ² at or very near a root."""

    def __init__(self, system: WaveSystem, size: int, gamma2: Real) -> None:
        self._system, self._size, self._gamma2 = system, size, gamma2
        sums, slopes = system.sums(gamma2), system.slopes(gamma2)
        self._entry_error = allowance(system.ctx) * system.error_scale(gamma2, sums, slopes)
        self._elimination = Elimination(system.ctx, assemble(sums, size))
        self._slope = assemble(slopes, size)
        # The charge has the coefficients a_2l − 2l b_2l−1/Γ², by continuity.
        self._voltage = [
            sums.voltage[position((i + 1) // 2, 0)] / (-gamma2 if i % 2 else 1) for i in range(2 * size - 1)
        ]
        self._vector, self.forms = self._solve(size)
        self.probe = Probe(gamma2, self._elimination.surplus, self.forms.residual)

    def impedances(self) -> tuple[Real, Real]:
        """Power–current and voltage–current, over η0."""
        ctx, guide = self._system.ctx, self._system.guide
        twice_n = 2 * ctx.sqrt(self._gamma2)
        mean_cosine = ctx.besselj(0, guide.half_width * ctx.sqrt(abs(guide.er - self._gamma2)))
        return twice_n * self.forms.power, twice_n * self.forms.voltage / mean_cosine

    def shapes(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The Chebyshev coefficients of the charge and of η_z."""
        current, transverse = self._vector[::2], [0, *self._vector[1::2]]
        charge = [a - b / self._gamma2 for a, b in zip(current, transverse, strict=True)]
        return _signed(charge), _signed(current)

    def errors(self, rate: float | None) -> Forms:
        """Of `forms`, at this Γ². With `rate`, the line's `decay`, they cover the orders left out too."""
        errors = self._entry_errors()
        if rate is None:
            return errors
        ctx = self._system.ctx
        orders = [self._solve(size)[1] for size in range(self._size // 2, self._size)] + [self.forms]
        columns = zip(errors, zip(*orders, strict=True), strict=True)
        return Forms(*(error + _orders_left_out(ctx, values, rate) for error, values in columns))

    def _solve(self, size: int) -> tuple[list[Real], Forms]:
        ctx = self._system.ctx
        vector, residual = self._elimination.reduce(size)
        power = -ctx.fdot(vector, self._slope_times(vector))
        return vector, Forms(residual, power, ctx.fdot(vector, self._voltage[: len(vector)]))

    def _slope_times(self, vector: Sequence[Real]) -> list[Real]:
        return [self._system.ctx.fdot(row[: len(vector)], vector) for row in self._slope[: len(vector)]]

    def _entry_errors(self) -> Forms:
        """To first order, a change δM moves the residual by vᵀ δM v, and gᵀv by −(M⁻¹g)ᵀ δM v."""
        ctx = self._system.ctx
        length = ctx.fsum(self._vector, absolute=True)
        power, voltage = (
            ctx.fsum(self._elimination.solve(gradient[1:]), absolute=True)
            for gradient in (self._slope_times(self._vector), self._voltage)
        )
        steepness = 1 + 1 / (self._gamma2 - self._system.pole)
        error = self._entry_error * length
        return Forms(error * length, error * (steepness * length + 2 * power), error * (1 + voltage))


def _orders_left_out(ctx: Context, values: Sequence[Real], rate: float) -> Real:
    """Continue geometrically what each order changed, as `reduction` does.

    The last change counts in full, since at high frequency the static rate sets in late.
    """
    ratio = ctx.exp(-4 * rate)
    changes = [abs(values[-1 - i] - values[-2 - i]) * ratio**i for i in range(len(values) - 1)]
    return _TAIL_MARGIN * max(changes) / (1 - ratio)


def _signed(coefficients: Sequence[Real]) -> tuple[float, ...]:
    return tuple(float((-1) ** l * c) for l, c in enumerate(coefficients))
