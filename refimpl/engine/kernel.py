"""The spectral kernel g(k) of a layered medium: the bracket of eq. (5), for any stack of layers."""

from collections.abc import Callable
from typing import Any, TypeAlias

from flint import acb, arb

from refimpl.engine.balls import ball
from refimpl.model.section import CrossSection, Layer

_Stack: TypeAlias = list[tuple[arb | None, arb]]


class Kernel:
    """Built at the working precision. `limit` is g∞, the value of g at infinite k."""

    def __init__(self, section: CrossSection) -> None:
        self.limit = ball(1 / (section.below[0].er + section.above[0].er))
        self._stacks = (_outermost_first(section.below), _outermost_first(section.above))

    def excess(self, k: arb) -> arb:
        """g(k)/g∞ − 1, for k > 0."""
        g_over_k: arb = self._over_k(k, lambda thickness: (k * thickness).tanh() / k)
        return k * g_over_k / self.limit - 1

    def bound_near_zero(self, radius: arb) -> arb:
        """A bound on |g(k)/(k g∞)| for |k| ≤ radius. If it is finite, g/k is analytic there (Lemma 3)."""
        side = arb(0, radius.abs_upper())
        k = acb(side, side)

        def tanh_over_k(thickness: arb) -> acb:
            return thickness * (acb(0, 1) * k * thickness).sinc() / (k * thickness).cosh()

        g_over_k: acb = self._over_k(k, tanh_over_k)
        return g_over_k.abs_upper() / self.limit if g_over_k.is_finite() else arb.pos_inf()

    def _over_k(self, k: Any, tanh_over_k: Callable[[arb], Any]) -> Any:
        """g/k = 1/(y_below + y_above), in a form that has no removable singularity at k = 0."""
        total = 0
        for (outer_thickness, outer_er), *inner in self._stacks:
            y = outer_er * k if outer_thickness is None else outer_er / tanh_over_k(outer_thickness)
            for thickness, er in inner:
                assert thickness is not None, "only the outermost layer can be a half-space"
                t = tanh_over_k(thickness)
                y = er * (y + er * k * k * t) / (er + y * t)
            total += y
        return 1 / total


def _outermost_first(layers: tuple[Layer, ...]) -> _Stack:
    return [(None if x.thickness is None else ball(x.thickness), ball(x.er)) for x in reversed(layers)]
