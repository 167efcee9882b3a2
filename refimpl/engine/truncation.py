"""From a trial charge with finitely many terms to the exact capacitance (Lemmas 6 to 8)."""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb

from refimpl.engine.balls import ball, plus_or_minus, require, square
from refimpl.engine.galerkin import one_norm
from refimpl.model.section import CrossSection

# The rows' bounds hold for any share below 1 of the distance to the nearest singularity.
_SHARE = Fraction(19, 20)


def capacitance(section: CrossSection, charge: Sequence[arb], potential: Sequence[arb]) -> arb:
    """The exact C/ε0, from any charge c and the leading entries of P·c, at least as many (Lemma 6)."""
    require(len(potential) >= len(charge), "the potential has every term that the charge has")
    energy = sum((c * p for c, p in zip(charge, potential, strict=False)), arb(0))
    lower = arb.pi() * (charge[0] - energy / 2)
    gap = level_energy(section, potential) + ripple_energy(section, potential)
    gap += omitted_energy(section, one_norm(charge), len(potential))
    return lower + gap / 2 + plus_or_minus(gap / 2)


def level_energy(section: CrossSection, potential: Sequence[arb]) -> arb:
    """The cost of the potential's mean missing 1 (Lemma 7)."""
    return _permittivity(section) * arb.pi() * square(1 - potential[0]) / _clear_ellipse(section)


def ripple_energy(section: CrossSection, potential: Sequence[arb]) -> arb:
    """The cost of the potential's computed higher terms (Lemma 7)."""
    xi = _clear_ellipse(section)
    total = sum((q * (2 * q * xi).coth() * square(p) for q, p in enumerate(potential[1:], 1)), arb(0))
    return 4 * arb.pi() * _permittivity(section) * total


def omitted_energy(section: CrossSection, charge_norm: arb, rows: int) -> arb:
    """The cost of all terms of the potential from q = `rows` on (Lemmas 7 and 8)."""
    norm = layer_rows(section, rows) + wall_rows(section, rows)
    limit = ball(1 / (section.below[0].er + section.above[0].er))
    weight = 4 * arb.pi() * _permittivity(section) * (2 * rows * _clear_ellipse(section)).coth()
    return weight * square(limit * charge_norm * norm)


def layer_rows(section: CrossSection, first: int) -> arb:
    """A bound on √(Σ q·max_l R_ql²) over q ≥ `first` ≥ 1 (Lemma 8)."""
    reach = 2 * ball(section.nearest_interface)
    tau = (ball(_SHARE) * reach).asinh()
    n, cosh = 2 * first, tau.cosh()
    size = (cosh / n + cosh * cosh / (reach * n * (n - 1))) / (ball(1 - _SHARE) * reach)
    return size * _geometric_norm(tau, first)


def wall_rows(section: CrossSection, first: int) -> arb:
    """A bound on √(Σ q·max_l H_ql²) over q ≥ `first` ≥ 1 (Lemma 8)."""
    if section.box_width is None:
        return arb(0)
    closeness = ball(2 / section.box_width)
    z = closeness ** ball(1 - _SHARE)
    tau = 2 * (z / closeness).sqrt().acosh()
    return -(1 - z * z).log() / 2 * _geometric_norm(tau, first)


def _geometric_norm(tau: arb, first: int) -> arb:
    """√(Σ q·exp(−4qτ)) over q ≥ `first`."""
    ratio = (-4 * tau).exp()
    return (-2 * first * tau).exp() * (first * (1 - ratio) + ratio).sqrt() / (1 - ratio)


def _clear_ellipse(section: CrossSection) -> arb:
    """ξ0 of an ellipse with foci at the strip's edges that holds no other metal."""
    xi = ball(section.nearest_interface).asinh()
    return xi if section.box_width is None else xi.min(ball(section.box_width / 2).acosh())


def _permittivity(section: CrossSection) -> arb:
    """That ellipse stays inside the two layers that touch the strip."""
    return ball(section.below[0].er + section.above[0].er)
