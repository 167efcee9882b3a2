"""A line as the ball engine sees it: a strip between two stacks of layers, with or without walls."""

from dataclasses import dataclass, replace
from fractions import Fraction

from refimpl.model.errors import InputError


@dataclass(frozen=True)
class Layer:
    """A dielectric layer. A thickness of None is a half-space."""

    thickness: Fraction | None
    er: Fraction


@dataclass(frozen=True)
class CrossSection:
    """Each stack runs from the metal outward, and ends in a half-space or else on a ground plane.

    The strip is centred between the walls. At least one stack ends on a ground plane.
    """

    width: Fraction
    below: tuple[Layer, ...]
    above: tuple[Layer, ...]
    box_width: Fraction | None = None

    def __post_init__(self) -> None:
        layers = (*self.below, *self.above)
        if not (self.below and self.above):
            raise InputError("there must be a layer on each side of the strip.")
        if any(layer.er <= 0 or (layer.thickness is not None and layer.thickness <= 0) for layer in layers):
            raise InputError("every layer's thickness and er must be greater than zero.")
        if any(layer.thickness is None for layer in (*self.below[:-1], *self.above[:-1])):
            raise InputError("only an outermost layer can be infinitely thick.")
        if self.below[-1].thickness is None and self.above[-1].thickness is None:
            raise InputError("the strip needs a ground plane.")
        if self.width <= 0 or (self.box_width is not None and self.box_width <= self.width):
            raise InputError("the strip must have a width, and fit between the walls.")

    @property
    def nearest_interface(self) -> Fraction:
        """From the metal to the nearest other interface or ground plane."""
        return min(stack[0].thickness for stack in (self.below, self.above) if stack[0].thickness is not None)

    def in_air(self) -> "CrossSection":
        def emptied(stack: tuple[Layer, ...]) -> tuple[Layer, ...]:
            return tuple(replace(layer, er=Fraction(1)) for layer in stack)

        return replace(self, below=emptied(self.below), above=emptied(self.above))

    def in_half_widths(self) -> "CrossSection":
        """The same line scaled so that the strip runs from −1 to 1."""

        def scaled(length: Fraction | None) -> Fraction | None:
            return None if length is None else 2 * length / self.width

        def scaled_stack(stack: tuple[Layer, ...]) -> tuple[Layer, ...]:
            return tuple(replace(layer, thickness=scaled(layer.thickness)) for layer in stack)

        below, above = scaled_stack(self.below), scaled_stack(self.above)
        return CrossSection(Fraction(2), below, above, scaled(self.box_width))
