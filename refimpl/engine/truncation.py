"""From a trial charge with finitely many terms to the exact capacitance (Lemmas 6 to 8)."""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb

from refimpl.engine.balls import ball, plus_or_minus, require, square
from refimpl.engine.basis import basis_of
from refimpl.engine.galerkin import one_norm
from refimpl.engine.kernel import kernel_limit
from refimpl.model.strips import Strips

# The rows' bounds hold for any share below 1 of the distance to the nearest singularity.
_SHARE = Fraction(19, 20)


def capacitance(section: Strips, charge: Sequence[arb], potential: Sequence[arb]) -> arb:
    """The exact C/ε0, from any charge c and the leading entries of P·c, at least as many (Lemma 6)."""
    require(len(potential) >= len(charge), "the potential has every term that the charge has")
    energy = sum((c * p for c, p in zip(charge, potential, strict=False)), arb(0))
    lower = arb.pi() * (charge[0] - energy / 2)
    gap = level_energy(section, potential) + ripple_energy(section, potential)
    gap += omitted_energy(section, one_norm(charge), len(potential))
    return lower + gap / 2 + plus_or_minus(gap / 2)


def level_energy(section: Strips, potential: Sequence[arb]) -> arb:
    """The cost of the potential's mean missing 1 (Lemma 7)."""
    return _permittivity(section) * arb.pi() * square(1 - potential[0]) / _clear_ellipse(section)


def ripple_energy(section: Strips, potential: Sequence[arb]) -> arb:
    """The cost of the potential's computed higher terms (Lemma 7)."""
    xi, stride = _clear_ellipse(section), basis_of(section).stride
    terms = (stride * q * (stride * q * xi).coth() * square(p) for q, p in enumerate(potential[1:], 1))
    return 2 * arb.pi() * _permittivity(section) * sum(terms, arb(0))


def omitted_energy(section: Strips, charge_norm: arb, rows: int) -> arb:
    """The cost of all terms of the potential from q = `rows` on (Lemmas 7 and 8)."""
    norm = layer_rows(section, rows) + image_rows(section, rows)
    order = basis_of(section).stride * rows
    weight = 2 * arb.pi() * _permittivity(section) * (order * _clear_ellipse(section)).coth()
    return weight * square(ball(kernel_limit(section)) * charge_norm * norm)


def layer_rows(section: Strips, first: int) -> arb:
    """A bound on √(Σ n·max_l R_ql²) over the rows q ≥ `first`, of orders n ≥ 2 (Lemma 8)."""
    basis, reach = basis_of(section), 2 * ball(section.nearest_interface)
    tau = (ball(_SHARE) * reach).asinh()
    n, cosh = basis.stride * first, tau.cosh()
    size = (cosh / n + cosh * cosh / (reach * n * (n - 1))) / (ball(1 - _SHARE) * reach)
    return basis.copies * size * _geometric_norm(tau, first, basis.stride)


def image_rows(section: Strips, first: int) -> arb:
    """A bound on √(Σ n·max_l H_ql²) over the rows q ≥ `first` ≥ 1 (Lemmas 8 and 11)."""
    basis = basis_of(section)
    size, tau = basis.image_rows(first)
    return size * _geometric_norm(tau, first, basis.stride)


def _geometric_norm(tau: arb, first: int, stride: int) -> arb:
    """√(Σ n·exp(−2nτ)) over n = stride·q with q ≥ `first`."""
    ratio = (-2 * stride * tau).exp()
    return (-stride * first * tau).exp() * (stride * (first * (1 - ratio) + ratio)).sqrt() / (1 - ratio)


def _clear_ellipse(section: Strips) -> arb:
    """ξ0 of an ellipse with foci at the strip's edges that holds no other metal."""
    xi, width = ball(section.nearest_interface).asinh(), basis_of(section).clear_width()
    return xi if width is None else xi.min(width.acosh())


def _permittivity(section: Strips) -> arb:
    """That ellipse stays inside the two layers that touch the strip. For slots, see Lemma 12."""
    return ball(1 / kernel_limit(section))
