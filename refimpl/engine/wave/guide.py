"""The layered guide without its strip, at one frequency, and its three spectral kernels."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from flint import acb, acb_series, arb, arb_series

from refimpl.engine.balls import ball, series_length
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.microstrip import Microstrip


class Kernels(NamedTuple):
    """The kernels m, v and u of the vector potential, scalar potential and voltage, and m′ and v′ in z."""

    vector: Any
    scalar: Any
    voltage: Any
    vector_slope: Any = 0
    scalar_slope: Any = 0


class Shape(NamedTuple):
    """A line and its frequency, exactly. `cycles` is k0/2π. A lid gap or box width of None is infinite."""

    er: Fraction
    height: Fraction
    lid_gap: Fraction | None
    box_width: Fraction | None
    cycles: Fraction

    @classmethod
    def of(cls, line: Microstrip, freq: Fraction) -> "Shape":
        half = line.width / 2
        lid_gap, box_width = (
            None if size is None else size / half for size in (line.lid_gap, line.box_width)
        )
        return cls(line.er, line.height / half, lid_gap, box_width, freq * half / SPEED_OF_LIGHT)

    @property
    def depth(self) -> Fraction:
        return min(self.height, self.lid_gap or self.height)

    @property
    def radians(self) -> float:
        """Half the strip's width, as a phase in the substrate."""
        return 2 * math.pi * float(self.cycles) * math.sqrt(self.er)


class Guide:
    """A Shape in balls, at the working precision. Kernels are functions of z = k² + k0²Γ²."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.er, self.height, self.depth = ball(shape.er), ball(shape.height), ball(shape.depth)
        self.lid_gap = None if shape.lid_gap is None else ball(shape.lid_gap)
        self.k0 = 2 * arb.pi() * ball(shape.cycles)
        self.k0_squared = self.k0 * self.k0

    def offsets(self, gamma2: Any) -> tuple[Any, Any]:
        """γ² − k², in the substrate and in the air."""
        return self.k0_squared * (gamma2 - self.er), self.k0_squared * (gamma2 - 1)

    def kernels(self, below: Any, above: Any, slopes: bool = False) -> Kernels:
        """From γ² in the substrate and in the air."""
        return self._combine(below, self.height, above, self.lid_gap, slopes)

    def half_space_kernels(self, below: Any, above: Any, slopes: bool = False) -> Kernels:
        """The same with the ground plane and the lid taken away: the kernels' form at large k."""
        return self._combine(below, None, above, None, slopes)

    def laurent(self, gamma2: Any, terms: int) -> list[list[Any]]:
        """For each of m, v and u between half-spaces, the coefficients of k^−1, k^−3, …"""
        with series_length(terms):
            below, above = (_series_type(gamma2)([1, offset], prec=terms) for offset in self.offsets(gamma2))
            return [[series[s] for s in range(terms)] for series in self.half_space_kernels(below, above)[:3]]

    def admittances(self, gamma2: arb) -> tuple[arb, arb]:
        """TE and TM, at k = 0. Their zeros in Γ² are the waves of the layers, and the kernels' poles."""
        below, above = self.offsets(gamma2)
        down, up = _gamma_coth(below, self.height), _gamma_coth(above, self.lid_gap)
        return down + up, self.er * down / below + up / above

    def _combine(self, below: Any, height: arb | None, above: Any, gap: arb | None, slopes: bool) -> Kernels:
        t1, t2 = _tanh_over(below, height), _tanh_over(above, gap)
        p1, p2 = below * t1, above * t2
        te, tm = 1 / (t1 + t2), 1 / (p1 + self.er * p2)
        vector, share = t1 * t2 * te, (p1 + p2) * tm
        if not slopes:
            return Kernels(vector, vector * share, t1 * p2 * tm)
        s1, s2 = _tanh_over_slope(below, height, t1), _tanh_over_slope(above, gap, t2)
        vector_slope = (s1 * t2 * t2 + s2 * t1 * t1) * te * te
        share_slope = (self.er - 1) * ((t1 + below * s1) * p2 - p1 * (t2 + above * s2)) * tm * tm
        scalar_slope = vector_slope * share + vector * share_slope
        return Kernels(vector, vector * share, t1 * p2 * tm, vector_slope, scalar_slope)


def _tanh_over(square: Any, thickness: arb | None) -> Any:
    """τ = tanh(γt)/γ from γ². It is even in γ, so only a half-space has a branch: the decaying one, here."""
    if thickness is None:
        return square.rsqrt()
    x = square * thickness * thickness
    if not abs(x) > 0.25:
        return thickness * (x / 4).hypgeom_0f1(1.5) / (x / 4).hypgeom_0f1(0.5)
    if x.real.mid() > 0:
        root = x.sqrt()
        return thickness * root.tanh() / root
    root = (-x).sqrt()
    return thickness * root.tan() / root


def _gamma_coth(square: arb, thickness: arb | None) -> arb:
    """1/τ, in a form that stays finite where τ has a pole. A bisection can land exactly there."""
    if thickness is not None and square * thickness * thickness < -0.25:
        wavenumber = (-square).sqrt()
        return wavenumber * (wavenumber * thickness).cot()
    return arb(1 / _tanh_over(square, thickness))


def _tanh_over_slope(square: Any, thickness: arb | None, tau: Any) -> Any:
    """dτ/d(γ²). The short formula cancels near γ = 0, where the series takes over."""
    if thickness is None:
        return -tau / (2 * square)
    x = square * thickness * thickness
    if abs(x) > 0.25:
        return (thickness * (1 - square * tau * tau) - tau) / (2 * square)
    return (
        thickness
        * (thickness * thickness * (x / 4).hypgeom_0f1(2.5) / (3 * (x / 4).hypgeom_0f1(0.5)) - tau * tau)
        / 2
    )


def _series_type(number: Any) -> Any:
    return acb_series if isinstance(number, acb) else arb_series
