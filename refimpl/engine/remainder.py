"""How far the panels' nodes can miss the remainder ∫ F_ql dμ of P, for any q and l (Lemmas 3 and 5)."""

from flint import arb

from refimpl.engine.kernel import Kernel
from refimpl.engine.spectrum import Ellipse, Spectrum


def remainder_error(spectrum: Spectrum, kernel: Kernel, depth: arb, extent: arb) -> arb:
    """The basis's transforms grow at most as exp(extent·|Im k|)."""
    first, *later = spectrum.panels
    total = spectrum.rule_error(first, lambda e: size_near_zero(kernel, e.centre + e.major, depth, extent))
    for panel in later:
        total += spectrum.rule_error(panel, lambda ellipse: size_on_ellipse(ellipse, depth, extent))
    return total + cutoff_error(spectrum.cutoff, depth)


def size_near_zero(kernel: Kernel, radius: arb, depth: arb, extent: arb) -> arb:
    """A bound on every |F_ql| in the disc |k| ≤ radius."""
    growth = (2 * extent * radius).exp()
    return (kernel.bound_near_zero(radius) + 1 / radius) * growth + (2 * depth * radius).exp() / radius


def size_on_ellipse(ellipse: Ellipse, depth: arb, extent: arb) -> arb:
    """A bound on every |F_ql| inside an ellipse."""
    left = ellipse.centre - ellipse.major
    if not left > 0:
        return arb.pos_inf()
    return 3 * (2 * extent * ellipse.minor).exp() / (left * (2 * depth * left).expm1())


def cutoff_error(cutoff: arb, depth: arb) -> arb:
    """A bound on every ∫ |F_ql| dμ beyond the last panel."""
    return 3 / (4 * depth * cutoff * (2 * depth * cutoff).expm1())
