"""What the nodes and the tail's expansion can miss, in any entry of any kernel's matrix (Lemmas 11 to 13)."""

from collections.abc import Callable
from functools import partial
from typing import Any

from flint import arb

from refimpl.engine.spectrum import Ellipse, Spectrum
from refimpl.engine.wave.guide import Guide, Kernels


def reach(guide: Guide, gamma2: Any) -> arb:
    """R: a bound on √|γ² − k²| in both layers, for every Γ² within 1 of `gamma2`."""
    below, above = guide.offsets(gamma2)
    largest: arb = abs(below).upper().max(abs(above).upper())
    return (largest + guide.k0_squared).sqrt()


def laurent_error(guide: Guide, gamma2: Any, start: arb, terms: int) -> arb:
    """From using only `terms` powers of 1/k² beyond `start` (Lemma 11). It holds for the derivatives too."""
    ratio = 10 * (reach(guide, gamma2) / start) ** 2 / 9
    return 7 * ratio**terms / (4 * terms * (1 - ratio)) if ratio < 1 else arb.pos_inf()


def cutoff_error(guide: Guide, gamma2: Any, cutoff: arb) -> arb:
    """From ignoring the ground plane and the lid beyond `cutoff` (Lemma 12), for the derivatives too."""
    radius = reach(guide, gamma2)
    decay = (2 * guide.depth * (cutoff * cutoff - radius * radius).sqrt()).expm1()
    if not (decay > 20 and cutoff * cutoff > 2 * radius * radius):
        return arb.pos_inf()
    return 30 / (guide.depth * cutoff * decay)


def rule_error(
    guide: Guide, gamma2: arb, surface_wave: arb, spectrum: Spectrum, edge: float, slope: bool
) -> arb:
    """From the Gauss rules (Lemma 13). No wave of the layers has a Γ² above `surface_wave`."""

    def size(ellipse: Ellipse, start: float) -> arb:
        if start == 0:
            return size_near_zero(guide, gamma2, surface_wave, ellipse.centre + ellipse.major, slope)
        if start < edge:
            return size_on_ellipse(guide, guide.kernels, gamma2, surface_wave, ellipse, slope)
        parts = (guide.kernels, guide.half_space_kernels)
        return sum((size_on_ellipse(guide, part, gamma2, guide.er, ellipse, slope) for part in parts), arb(0))

    return sum(
        (spectrum.rule_error(panel, partial(size, start=panel.start)) for panel in spectrum.panels), arb(0)
    )


def size_near_zero(guide: Guide, gamma2: arb, top: arb, radius: arb, slope: bool) -> arb:
    """A bound on the integrand for |k| ≤ radius. The kernels are singular only for z ≤ k0²·top."""
    return _size(guide, guide.kernels, gamma2, top, -radius * radius, arb(1), slope) * (2 * radius).exp()


def size_on_ellipse(
    guide: Guide, kernels: Callable[[arb, arb], Kernels], gamma2: arb, top: arb, ellipse: Ellipse, slope: bool
) -> arb:
    """A bound on the integrand inside an ellipse in the right half-plane."""
    centre, major, minor = ellipse
    left = centre - major
    shortfall = (guide.k0_squared * (top - gamma2)).upper().max(arb(0))
    if not (left > 0 and left * left > shortfall):
        return arb.pos_inf()
    secant_squared = 1 + minor * minor / (left * (centre + major))
    tilt = (secant_squared * (left * left + shortfall) / (left * left - shortfall)).sqrt()
    return _size(guide, kernels, gamma2, top, left * left, tilt, slope) * (2 * minor).exp()


def _size(
    guide: Guide,
    kernels: Callable[[arb, arb], Kernels],
    gamma2: arb,
    top: arb,
    square: arb,
    tilt: arb,
    slope: bool,
) -> arb:
    """Every kernel is made of Stieltjes functions, so its values at the real point k² = `square` bound it."""
    clearance = square + guide.k0_squared * (gamma2 - top)
    if not clearance > 0:
        return arb.pos_inf()
    below, above = guide.offsets(gamma2)
    m, _, u, _, _ = kernels(square + below, square + above)
    z = square + guide.k0_squared * gamma2
    size: arb = tilt * tilt * (m + u + guide.k0_squared * (m + guide.er * u) / z)
    return 2 * tilt * guide.k0_squared / clearance * size if slope else size
