"""Integrals over the wavenumber k, or with walls sums over k = mπ/a, panel by panel, with their errors."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import arb

from refimpl.engine.balls import ball
from refimpl.engine.gauss import Rule, gram_rule, legendre_rule, midpoint_rule
from refimpl.engine.kernel import Kernel
from refimpl.model.section import CrossSection


class Panel(NamedTuple):
    """A stretch of the spectrum, its number of nodes, and the Bernstein ellipse that bounds their error.

    With walls, the ends count cells of length 2π/a, and one node to a cell is the plain sum.
    """

    start: float
    stop: float
    points: int
    rho: float


class Spectrum:
    """The measure dμ of docs/bounds.md, cut into panels that run end to end from zero."""

    def __init__(self, section: CrossSection, panels: Sequence[Panel]) -> None:
        assert [panel.start for panel in panels] == [0, *(panel.stop for panel in panels[:-1])]
        assert all(panel.start < panel.stop and panel.rho > 1 for panel in panels)
        self._panels = panels
        self._discrete = section.box_width is not None
        self._unit = arb(1) if section.box_width is None else 2 * arb.pi() / ball(section.box_width)
        self._depth = ball(section.nearest_interface)

    def nodes(self) -> Iterator[tuple[arb, arb]]:
        """Pairs of k and weight, for ∫ F dμ."""
        for panel in self._panels:
            centre, half = self._centre_and_half(panel)
            for node, weight in self._rule(panel):
                yield centre + half * node, half * weight

    def error(self, kernel: Kernel) -> arb:
        """How far the nodes can miss ∫ F_ql dμ, for any q and l (Lemma 5)."""
        total = cutoff_error(self._unit * self._panels[-1].stop, self._depth)
        for panel in self._panels:
            if self._is_plain_sum(panel):
                continue
            centre, half = self._centre_and_half(panel)
            rho = arb(panel.rho)
            if panel.start == 0:
                size = size_near_zero(kernel, centre + half * (rho + 1 / rho) / 2, self._depth)
            else:
                size = size_on_ellipse(centre, half, rho, self._depth)
            total += 4 * half * size * rho ** (1 - 2 * panel.points) / (rho - 1)
        return total

    def _centre_and_half(self, panel: Panel) -> tuple[arb, arb]:
        start, stop = self._unit * panel.start, self._unit * panel.stop
        return (start + stop) / 2, (stop - start) / 2

    def _is_plain_sum(self, panel: Panel) -> bool:
        return self._discrete and panel.points == panel.stop - panel.start

    def _rule(self, panel: Panel) -> Rule:
        if self._is_plain_sum(panel):
            return midpoint_rule(panel.points)
        assert panel.points % 2 == 0
        if not self._discrete:
            return legendre_rule(panel.points)
        cells = panel.stop - panel.start
        assert cells == int(cells) > panel.points
        return gram_rule(panel.points, int(cells))


def size_near_zero(kernel: Kernel, radius: arb, depth: arb) -> arb:
    """A bound on every |F_ql| in the disc |k| ≤ radius (Lemma 3)."""
    growth = (2 * radius).exp()
    return (kernel.bound_near_zero(radius) + 1 / radius) * growth + (2 * depth * radius).exp() / radius


def size_on_ellipse(centre: arb, half: arb, rho: arb, depth: arb) -> arb:
    """A bound on every |F_ql| inside a panel's Bernstein ellipse (Lemma 3)."""
    left = centre - half * (rho + 1 / rho) / 2
    if not left > 0:
        return arb.pos_inf()
    return 3 * (half * (rho - 1 / rho)).exp() / (left * (2 * depth * left).expm1())


def cutoff_error(cutoff: arb, depth: arb) -> arb:
    """A bound on every ∫ |F_ql| dμ beyond the last panel (Lemma 5)."""
    return 3 / (4 * depth * cutoff * (2 * depth * cutoff).expm1())
