"""The spectral kernel g(k) of a layered medium: the bracket of eq. (5), for any stack of layers.

Slots are the dual of strips, and their kernel is 1/g.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from flint import acb, arb

from refimpl.engine.balls import ball
from refimpl.model.strips import Layer, Pattern, Strips

_Stack: TypeAlias = list[tuple[arb | None, arb]]


class Kernel:
    """Built at the working precision. `limit` is the kernel's value at infinite k."""

    def __init__(self, section: Strips) -> None:
        self.limit = ball(kernel_limit(section))
        self._slots = section.pattern is Pattern.SLOTS
        self._stacks = (_outermost_first(section.below), _outermost_first(section.above))

    def excess(self, k: arb) -> arb:
        """The kernel over its limit, less 1, for k > 0."""
        y: arb = self._admittance(k, lambda thickness: (k * thickness).tanh() / k)
        return (y / k if self._slots else k * (1 / y)) / self.limit - 1

    def bound_near_zero(self, radius: arb) -> arb:
        """A bound on the kernel over k and its limit, for |k| = radius.

        If it is finite, then g/k, or for slots k/g, is analytic in that disc (Lemma 3).
        """
        side = arb(0, radius.abs_upper())
        k = acb(side, side)

        def tanh_over_k(thickness: arb) -> acb:
            return thickness * (acb(0, 1) * k * thickness).sinc() / (k * thickness).cosh()

        y: acb = self._admittance(k, tanh_over_k)
        analytic, power = (y, 2) if self._slots else (1 / y, 0)
        return analytic.abs_upper() / radius**power / self.limit if analytic.is_finite() else arb.pos_inf()

    def _admittance(self, k: Any, tanh_over_k: Callable[[arb], Any]) -> Any:
        """k/g = y_below + y_above, in a form that has no removable singularity at k = 0."""
        total = 0
        for (outer_thickness, outer_er), *inner in self._stacks:
            y = outer_er * k if outer_thickness is None else outer_er / tanh_over_k(outer_thickness)
            for thickness, er in inner:
                assert thickness is not None, "only the outermost layer can be a half-space"
                t = tanh_over_k(thickness)
                y = er * (y + er * k * k * t) / (er + y * t)
            total += y
        return total


def kernel_limit(section: Strips) -> Fraction:
    touching = section.below[0].er + section.above[0].er
    return touching if section.pattern is Pattern.SLOTS else 1 / touching


def _outermost_first(layers: tuple[Layer, ...]) -> _Stack:
    return [(None if x.thickness is None else ball(x.thickness), ball(x.er)) for x in reversed(layers)]
